//! Putting the station together, and taking it apart in order.

use std::convert::Infallible;
use std::fs;
use std::io;
use std::net::{SocketAddr, TcpListener};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Context;
use sd_notify::NotifyState;
use store::{Identity, Location, Store};
use tokio::signal::unix::{SignalKind, signal};
use tokio::sync::broadcast;
use tokio::task::JoinSet;
use tokio::time::timeout;
use tokio_util::sync::CancellationToken;
use uuid::Uuid;

use super::accounts::{Accounts, SavedAccounts};
use super::active::Simulation;
use super::clock::Clock;
use super::election::{Election, StartPolicy};
use super::handle::Handle;
use super::health::Health;
use super::home::{Home, host_name};
use super::journal::{self, JournalWriter, Spool};
use super::messages::CurrentWatch;
use super::parts::Parts;
use super::peers::{self, Peers, SavedPeers};
use super::site::{SavedSite, Sites};
use super::state::{SharedState, WatchState, snapshot};
use super::status::{StationStatus, Status};
use super::{disk, inputs, systemd, telemetry};
use crate::api;
use crate::outlets::PlotterPort;
use crate::settings::Setup;
use crate::tail::Tail;
use crate::tasks::Tasks;

/// Loading a site may log an event for each of thousands of vessels at once.
const MAX_UNREAD_EVENTS: usize = 16_384;
/// How long a start waits for a database that neither answers nor refuses.
const DATABASE_PATIENCE: Duration = Duration::from_millis(2500);
/// The same when there is no snapshot to start from.
const FIRST_PATIENCE: Duration = Duration::from_secs(4);
/// The same again for a private database, which may have to be created first.
const FIRST_PRIVATE_PATIENCE: Duration = Duration::from_secs(30);
/// How long a stop waits for a private database, whose disk may have hung.
const CLOSE_DEADLINE: Duration = Duration::from_secs(70);

/// A station that has its address and its directory, and is ready to run.
pub(crate) struct Server {
    setup: Setup,
    listener: TcpListener,
    url: String,
    home: Home,
    store: Store,
    shutdown: CancellationToken,
}

/// What a station finds on its own disk. A part that is missing or unreadable is absent.
struct Snapshot {
    /// The names of the parts that could not be read, as the alert gives them.
    damaged: Vec<&'static str>,
    state: Option<WatchState>,
    accounts: Option<SavedAccounts>,
    site: Option<SavedSite>,
    peers: Option<SavedPeers>,
}

impl Server {
    /// Binds the address. From here on, SIGINT and SIGTERM stop it cleanly.
    pub(crate) async fn open(setup: Setup) -> anyhow::Result<Self> {
        let (settings, shutdown) = (&setup.settings, on_signal()?);
        let listener = TcpListener::bind(&settings.listen)
            .with_context(|| format!("cannot listen on {}", settings.listen))?;
        let url = format!("{}://{}", settings.http.scheme(), reachable(listener.local_addr()?));
        let store = Store::unopened(&settings.location()?)?;
        let data_dir = settings.data_dir()?;
        let home = (Home::claim(&data_dir).await)
            .with_context(|| format!("cannot use the data directory {}", data_dir.display()))?;
        Ok(Self { setup, listener, url, home, store, shutdown })
    }

    /// Its database, which has not been opened.
    pub(crate) fn store(&self) -> &Store {
        &self.store
    }

    /// Where a browser reaches it.
    pub(crate) fn url(&self) -> &str {
        &self.url
    }

    /// Drops all that an earlier run left, for a database that is not that run's.
    pub(crate) fn forget_earlier_runs(&self) -> io::Result<()> {
        for entry in fs::read_dir(&self.home.path)? {
            let path = entry?.path();
            if path.is_dir() { fs::remove_dir_all(path)? } else { fs::remove_file(path)? }
        }
        Ok(())
    }

    /// Runs until it is told to stop.
    pub(crate) async fn run(self) -> anyhow::Result<()> {
        self.run_with(1.0, None).await
    }

    /// Runs at `speed` times real time. With a simulation, it is marked as a demo.
    pub(crate) async fn run_with(
        self,
        speed: f64,
        simulation: Option<Box<dyn Simulation>>,
    ) -> anyhow::Result<()> {
        let store = self.store.clone();
        let outcome = self.serve(Clock::new(speed), simulation).await;
        let _ = timeout(CLOSE_DEADLINE, store.close()).await;
        outcome
    }

    async fn serve(
        self,
        clock: Clock,
        simulation: Option<Box<dyn Simulation>>,
    ) -> anyhow::Result<()> {
        let metrics = telemetry::start_metrics()?;
        let snapshot = Snapshot::read(&self.home.path).await;
        let start_policy = start_policy(&self.setup.settings.location()?, &snapshot)?;
        // These outlast the rest, since the last thing that a station does is to log its stop.
        let mut background = JoinSet::new();
        let (parts, peers) =
            self.start_parts(clock, simulation.is_some(), snapshot, &mut background);
        let Self { setup, listener, url, home: _home, store, shutdown } = self;
        let Setup { settings, outlets, .. } = setup;

        let handle = Handle { parts: parts.clone(), metrics };
        let (tail, keep_tail) = Tail::new(&handle, store.clone());
        background.start(keep_tail);
        if let Some(address) = &settings.plotter_listen {
            background.start(PlotterPort::bind(address).await?.run(handle.clone()));
        }
        let election = Election::new(parts, peers.clone(), start_policy, simulation);
        let mut decided = election.decided();
        let api = api::Dependencies {
            station: handle.clone(),
            store: store.clone(),
            tail: tail.clone(),
            pagers: outlets.pagers.clone(),
            settings: settings.http.clone(),
            shutdown: shutdown.clone(),
        };
        let api = api::prepare(listener, api, decided.clone(), peers::routes::router(peers))?;
        let announce = async {
            if decided.wait_for(|decided| *decided).await.is_ok() {
                tracing::info!(url, "listening");
                systemd::notify(NotifyState::Ready);
            }
        };
        let all = async {
            let (election, api, (), ()) = tokio::join!(
                stopping_all(&shutdown, election.run(shutdown.clone())),
                stopping_all(&shutdown, api),
                announce,
                outlets.run(handle, store, tail, shutdown.clone()),
            );
            election.and(api)
        };
        let outcome = tokio::select! {
            outcome = all => outcome,
            Some(Err(error)) = background.join_next() => Err(error.into()),
        };
        background.shutdown().await;
        outcome
    }

    /// Makes the parts that last as long as the process, and starts the work that keeps them.
    fn start_parts(
        &self,
        clock: Clock,
        demo: bool,
        snapshot: Snapshot,
        tasks: &mut JoinSet<Infallible>,
    ) -> (Arc<Parts>, Arc<Peers>) {
        let Self { setup: Setup { settings, site, locator, .. }, store, home, .. } = self;
        let (me, home) = (self.identity(), || home.path.clone());
        let status = Status {
            speed: clock.speed(),
            demo,
            version: env!("CARGO_PKG_VERSION"),
            station: StationStatus { name: me.name.clone(), ..StationStatus::default() },
            devices: inputs::list(settings),
            ..Status::default()
        };
        let health = Health::new(clock.clone(), status);
        health.set_unread(&snapshot.damaged);
        let spool = Spool::new(&home(), u64::from(settings.records.spool_mib) << 20);
        let writer = JournalWriter::new(store.clone(), me.clone(), spool, health.clone());
        let accounts =
            Accounts::new(store.clone(), health.clone(), snapshot.accounts.unwrap_or_default());
        let sites = Sites::new(
            store.clone(),
            health.clone(),
            site.clone(),
            snapshot.site.unwrap_or_default(),
        );
        let parts = Arc::new(Parts {
            me,
            settings: settings.clone(),
            locator: locator.clone(),
            clock,
            store: store.clone(),
            health: health.clone(),
            journal: writer.journal.clone(),
            state: SharedState::new(snapshot.state.unwrap_or_default()),
            accounts: Arc::new(accounts),
            sites: Arc::new(sites),
            air_drafts: tokio::sync::watch::Sender::new(self.setup.air_drafts.clone()),
            watch: CurrentWatch::default(),
            events: broadcast::Sender::new(MAX_UNREAD_EVENTS),
        });
        let peers = Arc::new(Peers::new(parts.clone(), snapshot.peers.unwrap_or_default()));
        tasks.start(writer.run());
        tasks.start(snapshot::keep(home(), parts.state.clone(), health.clone()));
        tasks.start(parts.accounts.clone().keep(home(), settings.http.session_idle()));
        tasks.start(parts.sites.clone().keep_saved(home()));
        tasks.start(peers.clone().keep(home()));
        if let Some(path) = settings.air_drafts.clone() {
            tasks.start(super::air_drafts::keep(path, parts.air_drafts.clone(), health.clone()));
        }
        tasks.start(health.review());
        tasks.start(systemd::feed_watchdog(parts.watch.clone()));
        (parts, peers)
    }

    fn identity(&self) -> Identity {
        let settings = &self.setup.settings;
        let port = self.listener.local_addr().map_or(0, |address| address.port());
        Identity {
            station: self.home.id,
            run: Uuid::now_v7(),
            name: settings.name.clone().unwrap_or_else(|| format!("{}:{port}", host_name())),
            url: Some(settings.url.as_ref().map_or(self.url.clone(), ToString::to_string)),
            site_digest: self.setup.site.digest.to_vec(),
        }
    }
}

impl Snapshot {
    async fn read(home: &Path) -> Self {
        let (state, accounts, site, peers) = tokio::join!(
            read_part(home, "the watch", read_state),
            read_part(home, "the accounts", SavedAccounts::read),
            read_part(home, "the site", SavedSite::read),
            read_part(home, "the other stations", SavedPeers::read),
        );
        let (state, has_lost_some) = state.ok().flatten().unzip();
        let parts = [
            ("alerts and closed roads", has_lost_some != Some(false)),
            ("accounts and tugs", accounts.is_err()),
            ("site", site.is_err()),
        ];
        Self {
            state,
            accounts: accounts.ok().flatten(),
            site: site.ok().flatten(),
            peers: peers.ok().flatten(),
            damaged: parts
                .into_iter()
                .filter_map(|(part, is_damaged)| is_damaged.then_some(part))
                .collect(),
        }
    }
}

async fn read_part<T: Send + 'static>(
    home: &Path,
    part: &str,
    read: fn(&Path) -> io::Result<Option<T>>,
) -> io::Result<Option<T>> {
    let home = home.to_owned();
    let complain = |error: &_| tracing::error!(%error, "cannot read the snapshot of {part}");
    disk::once(move || read(&home)).await.inspect_err(complain)
}

/// The watch's state, and whether part of it is lost.
fn read_state(home: &Path) -> io::Result<Option<(WatchState, bool)>> {
    let complain = |error: &_| tracing::error!(%error, "cannot read the snapshot of the watch");
    let read = snapshot::read(home).inspect_err(complain);
    let (mut state, has_lost_some) =
        read.map_or((WatchState::default(), true), Option::unwrap_or_default);
    journal::catch_up(home, &mut state);
    Ok(Some((state, has_lost_some)))
}

fn start_policy(location: &Location, snapshot: &Snapshot) -> anyhow::Result<StartPolicy> {
    let has_snapshot = snapshot.accounts.is_some();
    let patience = match location {
        _ if has_snapshot => DATABASE_PATIENCE,
        Location::Url(_) => FIRST_PATIENCE,
        Location::Private(_) => location.check().map(|()| FIRST_PRIVATE_PATIENCE)?,
    };
    Ok(StartPolicy { patience, has_snapshot, is_private: matches!(location, Location::Private(_)) })
}

/// Runs a server's future. Work that is stuck in the kernel, on a dead disk or printer, is then
/// left behind and not waited for.
pub(crate) fn block_on(serve: impl Future<Output = anyhow::Result<()>>) -> anyhow::Result<()> {
    let runtime = tokio::runtime::Runtime::new()?;
    let outcome = runtime.block_on(serve);
    runtime.shutdown_background();
    outcome
}

/// Does one part's work. When that ends, well or badly, the others are told to stop.
async fn stopping_all<T>(shutdown: &CancellationToken, work: impl Future<Output = T>) -> T {
    let _stop = shutdown.drop_guard_ref();
    work.await
}

fn on_signal() -> anyhow::Result<CancellationToken> {
    let mut interrupt = signal(SignalKind::interrupt())?;
    let mut terminate = signal(SignalKind::terminate())?;
    // By default SIGXFSZ ends a process that passes its limit on the size of files. Once a handler
    // is installed the write fails instead, as it would on a full disk.
    drop(signal(SignalKind::from_raw(nix::libc::SIGXFSZ))?);
    let shutdown = CancellationToken::new();
    let token = shutdown.clone();
    tokio::spawn(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
        systemd::notify(NotifyState::Stopping);
        token.cancel();
    });
    Ok(shutdown)
}

/// An address that a browser can use, which `0.0.0.0` is not.
fn reachable(address: SocketAddr) -> String {
    match address.ip().is_unspecified() {
        true => format!("{}:{}", host_name(), address.port()),
        false => address.to_string(),
    }
}
