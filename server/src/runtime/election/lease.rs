//! The election's dealings with the database, in a task of their own so that they delay no decision.

use std::convert::Infallible;
use std::sync::Arc;
use std::time::{Duration, Instant};

use store::event_ids::GIVEN_SLOTS;
use store::{Holder, Lease, Peer, Term};
use tokio::sync::watch as latest;
use tokio::task::JoinHandle;
use tokio::time::{sleep, timeout};
use tokio_util::sync::CancellationToken;

use super::rules::LeaseIs;
use crate::runtime::parts::Parts;
use crate::runtime::peers::Peers;

const BEAT_EVERY: Duration = Duration::from_millis(250);
const BEAT_DEADLINE: Duration = Duration::from_millis(1500);
/// A holder that lives renews at least this often.
const RENEWAL_LASTS: Duration = Duration::from_millis(600);
/// How long the database must have failed before the operator is told.
const OUTAGE_AFTER: Duration = Duration::from_millis(1500);
/// A private database may take this long to start after a crash, with nothing wrong.
const USUAL_RECOVERY: Duration = Duration::from_secs(20);
const REVIVE_EVERY: Duration = Duration::from_secs(2);

/// What the election wants done with the lease.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Orders {
    /// Renew the lease, if it is ours, and reserve the ids after this one.
    pub(super) renew: Option<u64>,
    /// Take the lease, unless it has changed from this.
    pub(super) take: Option<Holder>,
}

/// What the last look at the database found.
#[derive(Clone, Debug)]
pub(super) struct LeaseView {
    /// When that look began.
    pub(super) began: Instant,
    pub(super) lease: LeaseIs,
    pub(super) holder: Option<Holder>,
    /// Present while the lease is ours.
    pub(super) term: Option<Term>,
    /// When another station was last seen to renew it.
    pub(super) renewed_at: Option<Instant>,
    pub(super) stations: Vec<Peer>,
    /// Why the database cannot be opened, if waiting will not help. It ends a station that has not
    /// yet decided on its role.
    pub(super) fatal: Option<String>,
}

/// What a starting station does when the database does not open.
#[derive(Clone, Copy)]
pub(in crate::runtime) struct StartPolicy {
    /// How long the station waits for it.
    pub(in crate::runtime) patience: Duration,
    /// Whether the station has saved accounts from an earlier run. If it has none, an error other
    /// than an outage probably means that the settings are wrong, and ends the start.
    pub(in crate::runtime) has_snapshot: bool,
    pub(in crate::runtime) is_private: bool,
}

pub(super) struct LeaseTask {
    orders: latest::Sender<Orders>,
    view: latest::Receiver<LeaseView>,
    stop: CancellationToken,
    task: JoinHandle<Option<Lease>>,
}

impl LeaseTask {
    pub(super) fn start(parts: Arc<Parts>, peers: Arc<Peers>, start_policy: StartPolicy) -> Self {
        let (orders, stop) = (latest::Sender::default(), CancellationToken::new());
        let (sender, view) = latest::channel(LeaseView {
            began: Instant::now(),
            lease: LeaseIs::Unknown,
            holder: None,
            term: None,
            renewed_at: None,
            stations: Vec::new(),
            fatal: None,
        });
        let mut heartbeat = Heartbeat {
            parts,
            peers,
            start_policy,
            orders: orders.subscribe(),
            view: sender,
            lease: None,
            term: None,
            unchanged: None,
            failing_since: None,
        };
        let stopped = stop.clone();
        let task = tokio::spawn(async move {
            stopped.run_until_cancelled(heartbeat.run()).await;
            heartbeat.lease
        });
        Self { orders, view, stop, task }
    }

    pub(super) fn view(&self) -> LeaseView {
        self.view.borrow().clone()
    }

    /// Waits until the database has been looked at again.
    pub(super) async fn changed(&mut self) {
        if self.view.changed().await.is_err() {
            std::future::pending().await
        }
    }

    /// An order to take the lease is carried out at once, and the rest at the next beat.
    pub(super) fn order(&self, orders: Orders) {
        self.orders.send_if_modified(|old| {
            let is_new_take = orders.take.is_some() && orders.take != old.take;
            *old = orders;
            is_new_take
        });
    }

    /// Stops. With the id of the last event, it also lets the lease go.
    pub(super) async fn end(self, last_event_id: Option<u64>) {
        self.stop.cancel();
        if let (Ok(Some(lease)), Some(id)) = (self.task.await, last_event_id) {
            // If this fails, a standby takes over a moment later all the same.
            let _ = timeout(BEAT_DEADLINE, lease.release(id)).await;
        }
    }
}

struct Heartbeat {
    parts: Arc<Parts>,
    peers: Arc<Peers>,
    start_policy: StartPolicy,
    orders: latest::Receiver<Orders>,
    view: latest::Sender<LeaseView>,
    lease: Option<Lease>,
    term: Option<Term>,
    /// The lease as it was last seen, and since when it has been so.
    unchanged: Option<(Holder, Instant)>,
    failing_since: Option<Instant>,
}

impl Heartbeat {
    async fn run(&mut self) -> Infallible {
        self.open().await;
        let mut revived_at = Instant::now();
        loop {
            let began = Instant::now();
            // The first beat has this station to register as well.
            let deadline = BEAT_DEADLINE * if self.lease.is_some() { 1 } else { 2 };
            match timeout(deadline, self.beat()).await {
                Ok(Ok((holder, stations))) => self.note_answer(began, holder, stations),
                Ok(Err(error)) => self.note_failure(began, cause(&error)),
                Err(_) => self.note_failure(began, "no answer".into()),
            }
            if self.failing_since.is_some() && revived_at.elapsed() >= REVIVE_EVERY {
                revived_at = Instant::now();
                if let Ok(Err(error)) = timeout(BEAT_DEADLINE, self.parts.store.revive()).await {
                    tracing::error!(%error, "the private database cannot be started");
                }
            }
            let _ =
                timeout(BEAT_EVERY.saturating_sub(began.elapsed()), self.orders.changed()).await;
        }
    }

    /// Returns when the database has answered, and its tables are up to date.
    async fn open(&mut self) {
        let store = self.parts.store.clone();
        loop {
            let (began, mut attempt) = (Instant::now(), std::pin::pin!(store.try_open()));
            let mut patience = self.start_policy.patience;
            let outcome = loop {
                match timeout(patience, &mut attempt).await {
                    Ok(outcome) => break outcome,
                    Err(_) if self.start_policy.is_private && began.elapsed() < USUAL_RECOVERY => {
                        self.note_unreachable(Instant::now());
                    }
                    Err(_) => self.note_failure(Instant::now(), "no answer".into()),
                }
                patience = BEAT_DEADLINE;
            };
            let Err(error) = outcome else { return };
            // Starting a Postgres that cannot run is too much work to try again at once.
            let is_local =
                matches!(error, store::Error::File { .. } | store::Error::Program { .. });
            let is_passing = is_local || error.is_outage();
            if error.is_unsuitable() || !(is_passing || self.start_policy.has_snapshot) {
                self.view.send_modify(|view| view.fatal = Some(error.to_string()));
            }
            self.note_failure(began, cause(&error));
            sleep(if is_local { REVIVE_EVERY } else { BEAT_EVERY }).await;
        }
    }

    async fn beat(&mut self) -> store::Result<(Holder, Vec<Peer>)> {
        let lease = match &mut self.lease {
            Some(lease) => lease,
            None => {
                let lease =
                    Lease::register(self.parts.store.clone(), self.parts.me.clone()).await?;
                let membership = lease.join(GIVEN_SLOTS).await?;
                self.peers.update_saved(|saved| {
                    (saved.slot, saved.key) = (membership.slot, Some(membership.peer_key))
                });
                self.lease.insert(lease)
            }
        };
        let Orders { renew, take } = self.orders.borrow_and_update().clone();
        if let Some(seen) = take
            && let Some(term) = lease.take(&seen).await?
        {
            self.term = Some(term);
        }
        lease.beat(renew).await
    }

    fn note_answer(&mut self, began: Instant, holder: Holder, stations: Vec<Peer>) {
        let me = &self.parts.me;
        self.failing_since = None;
        self.parts.health.set_unreachable(None);
        self.peers.update_saved(|saved| {
            saved.urls = stations.iter().filter_map(|s| s.url.clone()).collect()
        });

        let (last, is_ours) = (self.unchanged.take(), holder.run == Some(me.run));
        let has_renewed =
            last.as_ref().is_some_and(|(last, _)| last.run == holder.run && *last != holder);
        let since =
            last.filter(|(last, _)| *last == holder).map_or_else(Instant::now, |(_, at)| at);
        let still_for = began.saturating_duration_since(since);
        let earlier = self.view.borrow().renewed_at;
        let renewed_at = if has_renewed && !is_ours { Some(Instant::now()) } else { earlier };
        let is_renewed = renewed_at.is_some_and(|at| at >= since) && still_for < RENEWAL_LASTS;
        // A lease in this station's name but from another process is free: we hold the lock on the
        // station's directory, so that process is dead. The exception is a copied directory, which
        // gives two live stations one id. Then the lease is seen to be renewed.
        let is_left_over = holder.station == Some(me.station) && renewed_at.is_none();
        self.term = self.term.filter(|_| is_ours);
        let lease = match self.term {
            Some(_) => LeaseIs::Ours,
            None if is_ours || is_left_over || holder.run.is_none() => LeaseIs::Free { still_for },
            None => LeaseIs::Held { still_for, is_renewed },
        };
        self.unchanged = Some((holder.clone(), since));
        let (holder, term) = (Some(holder), self.term);
        self.view.send_replace(LeaseView {
            began,
            lease,
            holder,
            term,
            renewed_at,
            stations,
            fatal: None,
        });
    }

    fn note_failure(&mut self, began: Instant, why: String) {
        // Start timing the lease afresh. The outage may have kept its holder from renewing it too.
        self.unchanged = None;
        // One failure is not reported as an outage. It may only be a deadline that passed while
        // this process was frozen.
        let is_outage = self.failing_since.is_some_and(|since| since.elapsed() >= OUTAGE_AFTER);
        self.failing_since.get_or_insert(began);
        if is_outage || !self.parts.store.is_open() {
            if self.parts.health.database_answers() {
                tracing::error!(error = why, "the database cannot be used");
            }
            self.parts.health.set_unreachable(Some(why));
        }
        self.note_unreachable(began);
    }

    fn note_unreachable(&self, began: Instant) {
        self.view.send_modify(|view| {
            (view.began, view.lease) = (began, LeaseIs::Unreachable);
            (view.holder, view.term) = (None, None);
        });
    }
}

/// An error's words, for a sentence that has named the database already.
fn cause(error: &store::Error) -> String {
    error.to_string().trim_start_matches("database: ").to_owned()
}
