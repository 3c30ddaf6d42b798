//! Deciding, over and over, whether this station is the active one, and making it so.
//!
//! The [`rules`] decide, from what the [`lease`] task and the other stations last said. Nothing here
//! waits for either.

mod lease;
mod rules;
mod standby;
mod standby_monitor;

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{bail, ensure};
use store::{StoredWatch, Term};
use tokio::sync::watch as latest;
use tokio::time::{sleep, timeout};
use tokio_util::sync::CancellationToken;
use tokio_util::task::AbortOnDropHandle;

pub(super) use self::lease::StartPolicy;
use self::lease::{LeaseTask, LeaseView, Orders};
use self::rules::{Decision, Evidence, LeaseIs, OthersAre};
use self::standby::StandingBy;
use self::standby_monitor::StandbyMonitor;
use super::active::{ActiveWatch, Simulation, Start};
use super::messages::{LeaseGrant, Message};
use super::parts::Parts;
use super::peers::{PeerAnswers, Peers};
use super::state::graver::{self, Lineage};
use super::state::{NO_TERM, WatchState};

const TURN_EVERY: Duration = Duration::from_millis(50);
/// A longer gap between turns means that this process was frozen. Each turn also allows the radios
/// to transmit for this long. So a station that wakes from a freeze stays off the air until it
/// knows that no standby has taken over.
const FROZEN_AFTER: Duration = Duration::from_secs(1);
/// How long a station that has the lease waits for the stored watch before it starts from its own.
const READ_PATIENCE: Duration = Duration::from_secs(2);
/// Of that, how long goes on storing a spool first, so that the history is whole from the start.
const DRAIN_PATIENCE: Duration = Duration::from_millis(750);
const READ_DEADLINE: Duration = Duration::from_secs(30);
const READ_AGAIN_AFTER: Duration = Duration::from_millis(500);
/// How long a start waits to hear from the other stations, when the lease is free.
const FIRST_ANSWER_WITHIN: Duration = Duration::from_secs(1);
const MERGE_ROADS_EVERY: Duration = Duration::from_millis(250);

const UNREADABLE: &str = "A stored alert, dispatch or vessel cannot be read, and is not under \
                          watch. The station's own log has it, and so does the database.";

enum Role {
    Standby(StandingBy),
    Active {
        active: ActiveWatch,
        /// The term in which it joined its history to the database's, if it has done so.
        joined: Option<Term>,
    },
}

/// A read of the stored watch that is under way, for a station that has taken the lease.
struct PendingRead {
    term: Term,
    began: Instant,
    /// The last event of our own state, which the database is asked about.
    asked_id: u64,
    task: AbortOnDropHandle<StoredWatch>,
}

/// What a [`PendingRead`] found.
struct Takeover {
    term: Term,
    stored: WatchState,
    /// Whether the database's log has the last event of our own state.
    has_own_last_event: bool,
}

pub(super) struct Election {
    parts: Arc<Parts>,
    peers: Arc<Peers>,
    lease: LeaseTask,
    standby_monitor: StandbyMonitor,
    simulation: Option<Box<dyn Simulation>>,
    pending_read: Option<PendingRead>,
    /// When this station began to listen for an active one: at its start, on stepping down, or on
    /// waking from a freeze. Silence before then proves nothing.
    listening_since: Instant,
    /// When it woke from being frozen, until it has found out whether it was replaced.
    woke_at: Option<Instant>,
    outranked_since: Option<Instant>,
    roads_merged_at: Instant,
    /// Becomes true when this station first knows whether it is active or the standby.
    decided: latest::Sender<bool>,
}

impl Election {
    pub(super) fn new(
        parts: Arc<Parts>,
        peers: Arc<Peers>,
        start_policy: StartPolicy,
        simulation: Option<Box<dyn Simulation>>,
    ) -> Self {
        Self {
            lease: LeaseTask::start(parts.clone(), peers.clone(), start_policy),
            parts,
            peers,
            standby_monitor: StandbyMonitor::new(),
            simulation,
            pending_read: None,
            listening_since: Instant::now(),
            woke_at: None,
            outranked_since: None,
            roads_merged_at: Instant::now(),
            decided: latest::Sender::new(false),
        }
    }

    pub(super) fn decided(&self) -> latest::Receiver<bool> {
        self.decided.subscribe()
    }

    /// Stands by and keeps the watch by turns, until `shutdown`.
    pub(super) async fn run(mut self, shutdown: CancellationToken) -> anyhow::Result<()> {
        let mut role = self.stand_by();
        while !shutdown.is_cancelled() {
            let slept_at = Instant::now();
            let _ = timeout(TURN_EVERY, self.lease.changed()).await;
            if slept_at.elapsed() > FROZEN_AFTER {
                (self.woke_at, self.listening_since) = (Some(Instant::now()), Instant::now());
                self.standby_monitor.restart_timers();
            }
            role = self.turn(role).await?;
        }
        let last_event_id = match role {
            Role::Active { active, joined } => {
                active.end("stopped").await.filter(|_| joined.is_some())
            }
            Role::Standby(_) => None,
        };
        self.lease.end(last_event_id).await;
        Ok(())
    }

    fn stand_by(&mut self) -> Role {
        self.listening_since = Instant::now();
        Role::Standby(StandingBy::begin(self.parts.clone(), self.peers.clone()))
    }

    async fn turn(&mut self, role: Role) -> anyhow::Result<Role> {
        let (view, heard) = (self.lease.view(), self.peers.heard());
        if let Some(why) = view.fatal.as_ref().filter(|_| !*self.decided.borrow()) {
            bail!("{why}");
        }
        let is_expected = !self.peers.urls().is_empty() || !view.stations.is_empty();
        self.standby_monitor.review(&view, &heard, is_expected, &self.parts.health);
        let is_active = matches!(role, Role::Active { .. });
        let decision = rules::decide(self.evidence(is_active, &view, &heard));
        // An active station renews the lease only while its loop runs, so that a standby takes over
        // from one that has hung. A standby renews a lease that it has just taken.
        let renew = match &role {
            Role::Active { active, .. } => active.watch.last_event_id(),
            Role::Standby(_) => view.term.map(|_| 0),
        };
        let may_take = decision == Decision::TakeLease && (renew.is_some() || !is_active);
        self.lease.order(Orders { renew, take: view.holder.clone().filter(|_| may_take) });

        match role {
            Role::Standby(standby) => self.turn_as_standby(standby, decision, &view, &heard).await,
            Role::Active { active, .. } if decision == Decision::StepDown => {
                self.pending_read = None;
                active.end("stepped down: another station has the watch").await;
                Ok(self.stand_by())
            }
            Role::Active { active, joined } => {
                self.turn_as_active(active, joined, &view, &heard).await
            }
        }
    }

    fn evidence(&mut self, is_active: bool, view: &LeaseView, heard: &PeerAnswers) -> Evidence {
        let others = match heard {
            _ if self.peers.urls().is_empty() => OthersAre::None,
            PeerAnswers { is_known: false, .. }
                if self.listening_since.elapsed() < FIRST_ANSWER_WITHIN =>
            {
                OthersAre::Unknown
            }
            _ if heard.active().is_some() => OthersAre::Active,
            PeerAnswers { silent: 0, answered_at: Some(_), .. } => OthersAre::Gone,
            _ => OthersAre::Silent,
        };
        let is_outranked =
            !is_active && others != OthersAre::Active && !heard.reports.is_empty() && {
                let rank = self.peers.own_report().rank();
                heard.reports.iter().any(|(_, report)| report.rank() > rank)
            };
        self.outranked_since =
            is_outranked.then(|| self.outranked_since.unwrap_or_else(Instant::now));
        let watched_at = heard.kept_watch_at.max(view.renewed_at).unwrap_or(self.listening_since);
        Evidence {
            is_active,
            lease: view.lease,
            others,
            unwatched_for: watched_at.max(self.listening_since).elapsed(),
            outranked_for: self.outranked_since.map(|since| since.elapsed()),
        }
    }

    async fn turn_as_standby(
        &mut self,
        mut standby: StandingBy,
        decision: Decision,
        view: &LeaseView,
        heard: &PeerAnswers,
    ) -> anyhow::Result<Role> {
        let read = self.read_stored(view).await;
        let is_slow =
            self.pending_read.as_ref().is_some_and(|read| read.began.elapsed() > READ_PATIENCE);
        if read.is_none() && !is_slow && decision != Decision::WatchWithoutLease {
            heard.active().into_iter().for_each(|(_, active)| standby.test_devices(active));
            let is_kept_elsewhere = match view.lease {
                LeaseIs::Held { is_renewed, .. } if is_renewed => true,
                LeaseIs::Unknown | LeaseIs::Ours => false,
                _ => heard.active().is_some(),
            };
            if is_kept_elsewhere && !*self.decided.borrow() {
                // The API opens once the role is decided, and an account may have been revoked
                // since the snapshot was saved.
                self.parts.accounts.catch_up().await;
                tracing::info!("standing by");
                self.decided.send_replace(true);
            }
            return Ok(Role::Standby(standby));
        }
        standby.end().await;
        let (own, ids) = (self.parts.state.read(WatchState::clone), self.peers.event_ids());
        let joined = read.as_ref().map(|takeover| takeover.term);
        let start = match read {
            Some(Takeover { term, stored, has_own_last_event }) => {
                let lineage = graver::lineage(&own, &stored, has_own_last_event, term.number);
                let mut grant = self.grant(term, stored.clone());
                let state;
                (state, grant.other) = match lineage {
                    Lineage::OwnIsAhead => (own, None),
                    Lineage::StoredIsAhead => (stored, None),
                    Lineage::OwnIsLater => (own, Some(stored)),
                    Lineage::Diverged => (stored, Some(own)),
                };
                Start { state, ids, first_event_id: grant.first_event_id, grant: Some(grant) }
            }
            None => {
                let reserved = view.term.map(|term| term.first_event_id);
                let first_event_id =
                    ids.first(own.last_event_id(), reserved, self.parts.clock.date());
                Start { state: own, ids, first_event_id, grant: None }
            }
        };
        let active = ActiveWatch::begin(self.parts.clone(), start, self.simulation.take())?;
        self.decided.send_replace(true);
        Ok(Role::Active { active, joined })
    }

    async fn turn_as_active(
        &mut self,
        active: ActiveWatch,
        mut joined: Option<Term>,
        view: &LeaseView,
        heard: &PeerAnswers,
    ) -> anyhow::Result<Role> {
        ensure!(!active.watch.has_ended(), "the watch's loop has failed");
        let is_contested = matches!(view.lease, LeaseIs::Held { .. });
        // After a freeze, transmit nothing until a later look at the database has failed to find
        // the lease in another station's hands.
        self.woke_at = self.woke_at.filter(|&woke_at| view.began < woke_at || is_contested);
        if self.woke_at.is_none() && active.watch.last_event_id().is_some() {
            active.allow_transmitting_until(Instant::now() + FROZEN_AFTER);
        }
        // The answers are not waited for, since the loop may have hung.
        if view.term != joined
            && let Some(Takeover { term, stored, has_own_last_event }) =
                self.read_stored(view).await
        {
            let lineage = self
                .parts
                .state
                .read(|own| graver::lineage(own, &stored, has_own_last_event, term.number));
            let other = (lineage != Lineage::OwnIsAhead).then(|| stored.clone());
            let grant = Box::new(LeaseGrant { other, ..self.grant(term, stored) });
            drop(active.watch.ask(|done| Message::LeaseTaken(grant, done)));
            joined = Some(term);
        }
        if let Some(roads) =
            self.roads_to_merge(heard).filter(|_| active.watch.last_event_id().is_some())
        {
            drop(active.watch.ask(|answer| Message::Merge(roads.into(), answer)));
        }
        Ok(Role::Active { active, joined })
    }

    /// The roads that other stations know to be closed, where the database may not have told us:
    /// either we have not read it, or they have records that it lacks.
    fn roads_to_merge(&mut self, heard: &PeerAnswers) -> Option<WatchState> {
        let is_unjoined = self.parts.state.read(|state| state.origin.term == NO_TERM);
        let reports = heard.reports.iter().map(|(_, report)| report);
        let relevant =
            reports.filter(|report| is_unjoined || report.is_active || report.has_unstored);
        let roads: Vec<_> = relevant.flat_map(|report| report.closed_roads.clone()).collect();
        (!roads.is_empty() && self.roads_merged_at.elapsed() >= MERGE_ROADS_EVERY).then(|| {
            self.roads_merged_at = Instant::now();
            WatchState::of(roads)
        })
    }

    fn grant(&self, term: Term, stored: WatchState) -> LeaseGrant {
        let (ids, seen) =
            (self.peers.event_ids(), self.parts.state.read(WatchState::last_event_id));
        let first_event_id = ids.first(seen, Some(term.first_event_id), self.parts.clock.date());
        LeaseGrant { term: term.number, first_event_id, ids, stored, other: None }
    }

    /// While the lease is ours, starts reading the stored watch in the background, and returns it
    /// once that has finished. It never waits for the database.
    async fn read_stored(&mut self, view: &LeaseView) -> Option<Takeover> {
        self.pending_read.take_if(|pending_read| Some(pending_read.term) != view.term);
        let (term, last_id) = (view.term?, self.parts.state.read(WatchState::last_event_id));
        self.pending_read.get_or_insert_with(|| {
            let task = AbortOnDropHandle::new(tokio::spawn(read_for_takeover(
                self.parts.clone(),
                last_id,
            )));
            PendingRead { term, began: Instant::now(), asked_id: last_id, task }
        });
        let pending_read =
            self.pending_read.take_if(|pending_read| pending_read.task.is_finished())?;
        let stored = pending_read.task.await.ok()?;
        self.parts.health.lose(stored.unreadable, UNREADABLE);
        let has_own_last_event = stored.has_event && pending_read.asked_id == last_id;
        Some(Takeover { term, stored: WatchState::stored(stored), has_own_last_event })
    }
}

/// Brings the site and the accounts up to date too, since the watch is about to start from them.
async fn read_for_takeover(parts: Arc<Parts>, own_event_id: u64) -> StoredWatch {
    let _ = timeout(DRAIN_PATIENCE, parts.health.spool_drained()).await;
    loop {
        let read = async {
            let (stored, site, ()) = tokio::join!(
                parts.store.take_over(own_event_id),
                parts.sites.refresh(),
                parts.accounts.catch_up()
            );
            site.and(stored)
        };
        match timeout(READ_DEADLINE, read).await {
            Ok(Ok(stored)) => return stored,
            Ok(Err(error)) => tracing::error!(%error, "cannot read the state of the watch"),
            Err(_) => tracing::error!("the state of the watch did not come"),
        }
        sleep(READ_AGAIN_AFTER).await;
    }
}
