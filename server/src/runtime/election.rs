//! Deciding, over and over, whether this station is the active one.
//!
//! The holder of the lease renews it twice a second, provided that its watch loop answers. A
//! standby takes over when it has seen no renewal for [`TAKEOVER_AFTER`]. An active station that
//! cannot reach the database carries on, since a watch kept twice is safer than none.

use std::collections::HashMap;
use std::pin::pin;
use std::time::{Duration, Instant};

use anyhow::Context;
use store::{Holder, Identity, Lease, Peer, Term};
use tokio::sync::oneshot;
use tokio::time::{Interval, MissedTickBehavior, interval, timeout};
use tokio_util::sync::CancellationToken;
use uuid::Uuid;
use watch::Fault;

use super::duty::Simulation;
use super::handle::Handle;
use super::shift::{Briefing, Shift};
use super::status::StandbyState;
use crate::settings::Settings;

const BEAT_EVERY: Duration = Duration::from_millis(500);
const BEAT_DEADLINE: Duration = Duration::from_millis(1500);
const TAKEOVER_AFTER: Duration = Duration::from_secs(5);
/// How long the outcome of a beat is good for. It spans two beats that time out, and ends before
/// any standby could have taken over.
const VERDICT_LASTS: Duration = Duration::from_millis(4500);
const LOOP_DEADLINE: Duration = Duration::from_secs(1);
const TAKE_DEADLINE: Duration = Duration::from_secs(4);
const BRIEFING_DEADLINE: Duration = Duration::from_secs(120);
const FAILURES_FOR_OUTAGE: u32 = 3;
/// Counted in our own beats, so that an outage which we share does not count.
const BEATS_FOR_LOST_STANDBY: u32 = 20;

pub(super) struct Election {
    handle: Handle,
    settings: Settings,
    me: Identity,
    lease: Lease,
    ticks: Interval,
    failures: u32,
    peers: Peers,
    simulation: Option<Box<dyn Simulation>>,
    /// Dropped when it is first known whether this station is active.
    undecided: Option<oneshot::Sender<()>>,
}

impl Election {
    /// The receiver ends when it is first known whether this station is active.
    pub(super) fn new(
        handle: Handle,
        settings: Settings,
        me: Identity,
        lease: Lease,
        simulation: Option<Box<dyn Simulation>>,
    ) -> (Self, oneshot::Receiver<()>) {
        let mut ticks = interval(BEAT_EVERY);
        ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
        let (undecided, decided) = oneshot::channel();
        let (failures, peers, undecided) = (0, Peers::default(), Some(undecided));
        (
            Self { handle, settings, me, lease, ticks, failures, peers, simulation, undecided },
            decided,
        )
    }

    /// Stands by and keeps the watch by turns, until `shutdown`.
    pub(super) async fn run(mut self, shutdown: CancellationToken) -> anyhow::Result<()> {
        while let Some((term, briefing)) = shutdown.run_until_cancelled(self.stand_by()).await {
            let simulation = self.simulation.take();
            let shift = Shift::begin(&self.handle, &self.settings, term, briefing, simulation)?;
            self.undecided = None;
            if let Some(deposed) = shutdown.run_until_cancelled(self.hold(&shift)).await {
                deposed?;
                shift.end("stepped down: another station has the watch").await;
            } else if let Some(last_event_id) = shift.end("stopped").await {
                // If this fails, a standby takes over a few seconds later all the same.
                let _ = timeout(BEAT_DEADLINE, self.lease.release(last_event_id)).await;
                break;
            }
        }
        Ok(())
    }

    /// Returns with the lease in hand.
    async fn stand_by(&mut self) -> (Term, Briefing) {
        let mut unchanged: Option<(Holder, Instant)> = None;
        // The lock on our directory shows that this station's last process is dead.
        let mut restarting = self.undecided.is_some();
        loop {
            self.ticks.tick().await;
            let Some(holder) = self.beat(None).await else {
                // The holder gets its full time again, since it may have shared the outage.
                unchanged = None;
                continue;
            };
            let since = unchanged.filter(|(seen, _)| *seen == holder).map(|(_, since)| since);
            let since = since.unwrap_or_else(Instant::now);
            let ours = restarting && holder.station == Some(self.me.station);
            let free = holder.run.is_none_or(|run| run == self.me.run);
            if (ours || free || since.elapsed() >= TAKEOVER_AFTER)
                && let Some(charge) = self.take(&holder).await
            {
                return charge;
            }
            restarting = ours;
            unchanged = Some((holder, since));
            if self.undecided.take().is_some() {
                tracing::info!("standing by");
            }
        }
    }

    async fn take(&mut self, seen: &Holder) -> Option<(Term, Briefing)> {
        let term = timeout(TAKE_DEADLINE, self.lease.take(seen)).await.ok()?.ok()??;
        let handle = self.handle.clone();
        let mut briefing = pin!(timeout(BRIEFING_DEADLINE, Briefing::read(&handle)));
        let briefing = loop {
            tokio::select! {
                           briefing = &mut briefing => break briefing.ok()?,
                           _ = self.ticks.tick() => {
            self.beat(Some(term.first_event_id)).await?;
            }
                       }
        };
        let complain = |error: &_| tracing::error!(%error, "cannot read the state of the watch");
        Some((term, briefing.inspect_err(complain).ok()?))
    }

    /// Returns when another station has the lease.
    async fn hold(&mut self, shift: &Shift) -> anyhow::Result<()> {
        loop {
            let began = Instant::now();
            let answer = timeout(LOOP_DEADLINE, shift.jobs().ask(|duty| duty.last_event_id)).await;
            let last_event_id =
                answer.ok().transpose().ok().context("the watch's loop has failed")?;
            if self.beat(last_event_id).await.is_some_and(|now| now.run != Some(self.me.run)) {
                return Ok(());
            }
            if last_event_id.is_some() {
                shift.jobs().tell(move |duty| duty.on_air.end = began + VERDICT_LASTS);
            }
            self.ticks.tick().await;
        }
    }

    /// One beat, which also shows whether the database and the other stations are there.
    async fn beat(&mut self, last_event_id: Option<u64>) -> Option<Holder> {
        let answer = timeout(BEAT_DEADLINE, self.lease.beat(last_event_id)).await;
        let answer = answer.context("no answer").and_then(|answer| Ok(answer?));
        self.failures = if answer.is_ok() { 0 } else { self.failures.saturating_add(1) };
        self.handle.state().status.database.ok = self.failures < FAILURES_FOR_OUTAGE;
        match answer {
            Ok((holder, peers)) => {
                self.note_peers(peers);
                return Some(holder);
            }
            Err(error) if self.failures == FAILURES_FOR_OUTAGE => {
                tracing::error!(%error, "the database cannot be reached");
            }
            Err(_) => {}
        }
        None
    }

    fn note_peers(&mut self, peers: Vec<Peer>) {
        let set_up = self.settings.peers.iter().map(ToString::to_string);
        let mut urls: Vec<_> = set_up.chain(peers.iter().filter_map(|p| p.url.clone())).collect();
        urls.iter_mut().for_each(|url| url.truncate(url.trim_end_matches('/').len()));
        urls.sort();
        urls.dedup();
        let (standby, fault) = self.peers.judge(&peers, !self.settings.peers.is_empty());
        self.handle.set_fault("standby", fault);
        let station = &mut self.handle.state().status.station;
        (station.standby, station.peers) = (standby, urls);
    }
}

/// Watches the other stations' beats.
#[derive(Default)]
struct Peers {
    beats: HashMap<Uuid, i64>,
    beats_since_sign_of_life: u32,
    ever_alive: bool,
}

impl Peers {
    fn judge(&mut self, peers: &[Peer], expected: bool) -> (StandbyState, Option<Fault>) {
        let moved = |peer: &Peer| self.beats.get(&peer.id).is_some_and(|&beat| beat != peer.beat);
        let alive = peers.iter().any(moved);
        self.beats = peers.iter().map(|peer| (peer.id, peer.beat)).collect();
        self.ever_alive |= alive;
        let wanted = expected || !peers.is_empty();
        self.beats_since_sign_of_life =
            if alive || !wanted { 0 } else { self.beats_since_sign_of_life.saturating_add(1) };

        let message = "There is no standby station. If this one fails, nothing keeps the watch.";
        match (self.beats_since_sign_of_life >= BEATS_FOR_LOST_STANDBY, self.ever_alive) {
            (true, true) => (StandbyState::Lost, Some(Fault::warning(message))),
            (true, false) => (StandbyState::Lost, Some(Fault::caution(message))),
            (false, true) if wanted => (StandbyState::Ready, None),
            (false, _) => (StandbyState::None, None),
        }
    }
}
