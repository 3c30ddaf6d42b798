//! What a station does to be ready while it stands by.

use std::sync::Arc;
use std::time::{Duration, Instant};

use chrono::Utc;
use devices::SignalDevice;
use tokio::task::JoinSet;
use tokio::time::{sleep, timeout};
use watch::{Fault, Record};

use crate::runtime::home::host_name;
use crate::runtime::inputs;
use crate::runtime::messages::Standby;
use crate::runtime::parts::Parts;
use crate::runtime::peers::{Peers, Report};
use crate::runtime::state::graver::{self, Lineage};
use crate::runtime::state::{Cursor, NO_TERM, Update, WatchState};
use crate::tasks::Tasks;

/// Changes that come close together share a request.
const FOLLOW_GAP: Duration = Duration::from_millis(10);
const LOOK_EVERY: Duration = Duration::from_millis(250);
const READ_EVERY: Duration = Duration::from_secs(2);
const READ_DEADLINE: Duration = Duration::from_secs(10);
/// A controller may take few connections, so a standby makes one only briefly, and this often.
const TEST_SIGNALS_EVERY: Duration = Duration::from_secs(30);
/// The first test waits, since a station that is starting stands by for a moment.
const TEST_SIGNALS_AFTER: Duration = Duration::from_secs(5);
/// A device closes on a task of its own, and must have done so before it is opened again.
const DEVICES_CLOSE_WITHIN: Duration = Duration::from_millis(20);

/// The tasks of a standby.
pub(super) struct StandingBy {
    parts: Arc<Parts>,
    tasks: JoinSet<Result<(), Standby>>,
    is_testing: bool,
}

impl StandingBy {
    pub(super) fn begin(parts: Arc<Parts>, peers: Arc<Peers>) -> Self {
        let mut tasks = JoinSet::new();
        tasks.start(follow_state(parts.clone(), peers));
        tasks.start(follow_site(parts.clone()));
        tasks.start(test_signals(parts.clone()));
        Self { parts, tasks, is_testing: false }
    }

    /// Opens the devices that can be tried without troubling the active station, to hear only.
    pub(super) fn test_devices(&mut self, active: &Report) {
        // A station of the first release does not say which devices it has.
        if !self.is_testing && !active.host.is_empty() {
            self.is_testing = true;
            let may_test = |spec: &str| may_test(spec, &active.devices, active.host == host_name());
            inputs::open(&self.parts, None, may_test, &mut self.tasks);
        }
    }

    pub(super) async fn end(mut self) {
        self.tasks.shutdown().await;
        self.parts.health.forget_faults();
        if self.is_testing {
            sleep(DEVICES_CLOSE_WITHIN).await;
        }
    }
}

/// Whether a standby may open a device, given the devices of the active station.
///
/// A device that both stations name may accept only one connection, so the standby could take it
/// from the active station. A radio with push-to-talk on a serial line is never opened: opening the
/// port raises its control lines for a moment, which would key the transmitter.
fn may_test(spec: &str, theirs: &[String], is_same_host: bool) -> bool {
    fn address(spec: &str) -> &str {
        spec.split('?').next().unwrap_or(spec)
    }
    let is_remote = (spec.contains("tcp://") || spec.starts_with("gpsd://"))
        && !["//localhost", "//127.", "//[::1]"].iter().any(|own| spec.contains(own));
    let is_named_by_both = theirs.iter().any(|other| address(other) == address(spec));
    !(spec.contains("ptt=") || (is_named_by_both && (is_remote || is_same_host)))
}

/// Keeps the state in step with the active station's, or failing that with the database's.
async fn follow_state(parts: Arc<Parts>, peers: Arc<Peers>) -> Result<(), Standby> {
    let (mut cursor, mut read_at, mut read_until) = (Cursor::default(), Instant::now(), None);
    loop {
        if let Some((url, _)) = peers.heard().active()
            && let Ok(update) = peers.client.changes(url, cursor).await
        {
            (cursor, read_at) = (update.cursor, Instant::now());
            apply_update(&parts, update);
            sleep(FOLLOW_GAP).await;
            continue;
        }
        if read_at.elapsed() >= READ_EVERY && parts.store.is_open() {
            if let Ok(Ok(true)) = timeout(READ_DEADLINE, read_stored(&parts, &mut read_until)).await
            {
                cursor = Cursor::default();
            }
            read_at = Instant::now();
        }
        sleep(LOOK_EVERY).await;
    }
}

fn apply_update(parts: &Parts, Update { origin, records, .. }: Update) {
    let Some(origin) = origin else { return parts.state.apply(records) };
    let mut state = WatchState::of(records);
    state.origin = origin;
    // The active station's state replaces ours, but it may lack a road closure that we know of: it
    // may have started without the database, or our records may not be stored yet. Such a closure
    // is kept, so that the active station learns of it from our report.
    if state.origin.term == NO_TERM || parts.health.status().database.spooled > 0 {
        let own = WatchState::of(parts.state.read(WatchState::closed_roads));
        let kept = graver::merge(&state, &own, Utc::now()).adopted.dispatches;
        kept.into_iter()
            .for_each(|dispatch| state.apply(&Arc::new(Record::Dispatch(dispatch.into()))));
    }
    parts.state.replace(state);
}

/// Returns whether the state was replaced. `read_until` is the newest event of the last reading.
async fn read_stored(parts: &Parts, read_until: &mut Option<u64>) -> store::Result<bool> {
    let newest = Some(parts.store.newest_event_id().await?);
    if newest == *read_until {
        return Ok(false);
    }
    let own = parts.state.read(WatchState::clone);
    let stored = parts.store.stored_watch(own.last_event_id()).await?;
    let (is_stored, stored) = (stored.has_event, WatchState::stored(stored));
    let is_ahead = graver::lineage(&own, &stored, is_stored, NO_TERM) == Lineage::StoredIsAhead;
    *read_until = newest;
    if is_ahead {
        parts.state.replace(stored);
    }
    Ok(is_ahead)
}

/// Reads each signal's controller, to show that a takeover could work it. Nothing is written.
async fn test_signals(parts: Arc<Parts>) -> Result<(), Standby> {
    sleep(TEST_SIGNALS_AFTER).await;
    loop {
        for signal in parts.settings.signals.iter().filter(|signal| signal.device.is_remote()) {
            let equipment = signal.plan().equipment();
            let error = SignalDevice::new(&signal.device, &signal.name).read().await.err();
            let message = error.map(|why| format!("The {equipment} cannot be read: {why}."));
            parts.health.set_fault(&equipment, message.map(Fault::warning));
        }
        sleep(TEST_SIGNALS_EVERY).await;
    }
}

async fn follow_site(parts: Arc<Parts>) -> Result<(), Standby> {
    loop {
        sleep(LOOK_EVERY * 2).await;
        if parts.store.is_open() {
            let _ = timeout(READ_DEADLINE, parts.sites.refresh()).await;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_standby_leaves_alone_what_it_might_take_from_the_active_station_or_key() {
        let theirs = ["tcp://ais:5631?silence_s=9", "serial:///dev/ttyS0", "udp://0.0.0.0:10110"];
        let theirs = theirs.map(str::to_owned);
        for spec in ["serial:///dev/ttyS0", "udp://0.0.0.0:10110"] {
            assert!(may_test(spec, &theirs, false) && !may_test(spec, &theirs, true));
        }
        assert!(!may_test("tcp://ais:5631", &theirs, false));
        assert!(may_test("kiss+tcp://tnc:8001", &theirs, true));
        assert!(!may_test("audio://default?ptt=rts:/dev/ttyS1", &theirs, false));
    }
}
