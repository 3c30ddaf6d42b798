//! The other stations: where they are, and speaking to them directly.

mod client;
mod report;
pub(super) mod routes;

use std::convert::Infallible;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use futures_util::future::join_all;
use serde::{Deserialize, Serialize};
use store::event_ids::EventIds;
use tokio::sync::watch as latest;
use tokio::time::sleep;
use uuid::Uuid;

use self::client::{Client, Failure};
pub(super) use self::report::Report;
use super::disk::{self, Disk};
use super::home::host_name;
use super::parts::Parts;

/// The `v1` is the version of the file's format.
const FILE_NAME: &str = "peers.v1.json";
const ASK_EVERY: Duration = Duration::from_millis(250);
const SAVE_AGAIN_AFTER: Duration = Duration::from_secs(1);

/// What the database has told this station of itself and the others.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct SavedPeers {
    /// This station's slot for event ids.
    pub(super) slot: Option<u8>,
    /// The bearer token for the peer routes.
    pub(super) key: Option<Uuid>,
    pub(super) urls: Vec<String>,
}

impl SavedPeers {
    pub(super) fn read(home: &Path) -> io::Result<Option<Self>> {
        disk::read_json(&home.join(FILE_NAME))
    }
}

/// What came of the last round of asking.
#[derive(Clone, Debug, Default)]
pub(super) struct PeerAnswers {
    /// Whether a round has finished yet.
    pub(super) is_known: bool,
    /// The stations that answered, by URL.
    pub(super) reports: Vec<(String, Report)>,
    /// How many others neither answered nor refused the connection. These may still be running.
    pub(super) silent: usize,
    /// When any station last answered, and when one last said that it keeps the watch.
    pub(super) answered_at: Option<Instant>,
    pub(super) kept_watch_at: Option<Instant>,
}

impl PeerAnswers {
    pub(super) fn active(&self) -> Option<&(String, Report)> {
        self.reports.iter().find(|(_, report)| report.is_active)
    }
}

pub(super) struct Peers {
    parts: Arc<Parts>,
    pub(super) client: Client,
    saved: latest::Sender<SavedPeers>,
    heard: latest::Sender<PeerAnswers>,
}

impl Peers {
    pub(super) fn new(parts: Arc<Parts>, saved: SavedPeers) -> Self {
        let (client, saved) = (Client::default(), latest::Sender::new(saved));
        let peers = Self { parts, client, saved, heard: latest::Sender::default() };
        peers.update_saved(|_| ());
        peers
    }

    /// Changes what is known from the database, and passes that on to the client, the status and
    /// the disk.
    pub(super) fn update_saved(&self, change: impl FnOnce(&mut SavedPeers)) {
        self.saved.send_if_modified(|saved| {
            let before = saved.clone();
            change(saved);
            *saved != before
        });
        self.client.set_key(self.saved.borrow().key);
        let urls = self.urls();
        self.parts.health.update(|status| status.station.peers = urls);
    }

    /// Those in the settings, and those that the database has named.
    pub(super) fn urls(&self) -> Vec<String> {
        let set_up = self.parts.settings.peers.iter().map(ToString::to_string);
        let mut urls: Vec<_> = set_up.chain(self.saved.borrow().urls.clone()).collect();
        urls.iter_mut().for_each(|url| url.truncate(url.trim_end_matches('/').len()));
        urls.sort();
        urls.dedup();
        urls
    }

    pub(super) fn event_ids(&self) -> EventIds {
        EventIds::new(self.parts.me.station, self.saved.borrow().slot)
    }

    pub(super) fn heard(&self) -> PeerAnswers {
        self.heard.borrow().clone()
    }

    /// What this station says of itself.
    pub(super) fn own_report(&self) -> Report {
        let Parts { me, watch, state, health, .. } = &*self.parts;
        let (watch, status, faults) = (watch.get().ok(), health.status(), health.faults());
        let faults = faults.borrow().clone().into_iter();
        Report {
            station: me.station,
            host: host_name().to_owned(),
            is_active: watch.is_some(),
            keeps_watch: watch.is_some_and(|watch| watch.last_event_id().is_some()),
            knows_until: state.read(|state| Some(state.recent_events().next_back()?.time)),
            has_unstored: status.database.spooled > 0,
            closed_roads: state.read(|state| state.closed_roads()),
            devices: status.devices.into_iter().map(|device| device.name).collect(),
            faults: faults.filter_map(|(equipment, fault)| Some((equipment, fault?))).collect(),
        }
    }

    /// Keeps asking the others how they are, and keeps the list of them saved in `home`.
    pub(super) async fn keep(self: Arc<Self>, home: PathBuf) -> Infallible {
        tokio::select! {
            never = self.keep_asking() => never,
            never = self.keep_saved(Disk::new(home.join(FILE_NAME))) => never,
        }
    }

    async fn keep_asking(&self) -> Infallible {
        loop {
            let urls = self.urls();
            let answers = join_all(urls.iter().map(|url| self.ask(url))).await;
            self.heard.send_modify(|heard| {
                (heard.is_known, heard.silent) = (true, 0);
                heard.reports.clear();
                for (url, answer) in urls.into_iter().zip(answers) {
                    match answer {
                        // We have reached ourselves. Stations on two machines that both listen on
                        // loopback give the same URL, and this says nothing of the other.
                        Ok(report) if report.station == self.parts.me.station => heard.silent += 1,
                        Ok(report) => heard.reports.push((url, report)),
                        Err(Failure::Refused) => {}
                        Err(_) => heard.silent += 1,
                    }
                }
            });
            if !self.parts.health.database_answers() {
                for (url, _) in self.heard().reports {
                    let summary = self.client.accounts(&url).await;
                    summary
                        .into_iter()
                        .for_each(|summary| self.parts.accounts.merge_peer_summary(summary));
                }
            }
            sleep(ASK_EVERY).await;
        }
    }

    /// Asks one station. The time of its answer is recorded at once, since the round may go on
    /// waiting for a slower station.
    async fn ask(&self, url: &str) -> Result<Report, Failure> {
        let report = self.client.report(url).await?;
        if report.station != self.parts.me.station {
            self.heard.send_modify(|heard| {
                heard.answered_at = Some(Instant::now());
                heard.kept_watch_at =
                    heard.answered_at.filter(|_| report.keeps_watch).or(heard.kept_watch_at);
            });
        }
        Ok(report)
    }

    async fn keep_saved(&self, path: Disk<PathBuf>) -> Infallible {
        let mut saved = self.saved.subscribe();
        saved.mark_changed();
        loop {
            // It fails only when the sender has gone, and we hold that.
            let _ = saved.changed().await;
            let copy = saved.borrow_and_update().clone();
            if copy == SavedPeers::default() {
                continue;
            }
            let outcome = path.run(move |path| disk::write_json(path, &copy)).await;
            self.parts.health.set_saved(FILE_NAME, &outcome);
            if outcome.is_err() {
                saved.mark_changed();
                sleep(SAVE_AGAIN_AFTER).await;
            }
        }
    }
}
