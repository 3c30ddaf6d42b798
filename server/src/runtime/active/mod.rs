//! One period as the active station, from taking over to stepping down.

mod histories;
mod pictures;
mod radios;
mod recorder;
mod signals;
mod upkeep;
mod watch_loop;

use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use tokio::sync::{Notify, watch as latest};
use tokio::task::JoinSet;
use tokio::time::timeout;
use watch::{Event, EventKind};

use self::radios::Radios;
pub(crate) use self::radios::Simulation;
pub(super) use self::watch_loop::Start;
use self::watch_loop::WatchLoop;
use super::inputs;
use super::messages::{self, Message, Standby, WatchReceiver, WatchSender};
use super::parts::Parts;
use crate::tasks::Tasks;

const LAST_EVENT_DEADLINE: Duration = Duration::from_secs(10);

/// The watch's loop, its open devices and its upkeep.
pub(super) struct ActiveWatch {
    parts: Arc<Parts>,
    pub(super) watch: WatchSender,
    may_transmit_until: latest::Sender<Instant>,
    tasks: JoinSet<Result<(), Standby>>,
}

impl ActiveWatch {
    pub(super) fn begin(
        parts: Arc<Parts>,
        start: Start,
        simulation: Option<Box<dyn Simulation>>,
    ) -> anyhow::Result<Self> {
        let (may_transmit_until, allowed_until) = latest::channel(Instant::now());
        let (watch, WatchReceiver { messages, consoles, heartbeat }) =
            messages::channel(allowed_until.clone());
        let (mut tasks, update_wanted) = (JoinSet::new(), Arc::new(Notify::new()));
        let transmitters = inputs::open(&parts, Some(&watch), |_| true, &mut tasks);
        let signals = signals::start(&parts.settings.signals, &watch, &mut tasks);
        let radios = Radios::new(transmitters, simulation, allowed_until);
        let watch_loop =
            WatchLoop::new(parts.clone(), start, radios, signals, update_wanted.clone())?;
        thread::Builder::new()
            .name("watch".into())
            .spawn(move || watch_loop.run(&messages, &heartbeat))?;

        tasks.start(pictures::send(watch.clone(), update_wanted, consoles));
        tasks.start(upkeep::purge(parts.clone()));
        tasks.start(upkeep::merge_late_records(parts.clone(), watch.clone()));
        tasks.start(upkeep::log_consoles(parts.clone(), watch.clone()));
        parts.health.update(|status| status.station.active = true);
        parts.watch.set(Some(watch.clone()));
        Ok(Self { parts, watch, may_transmit_until, tasks })
    }

    pub(super) fn allow_transmitting_until(&self, until: Instant) {
        self.may_transmit_until.send_replace(until);
    }

    /// Closes the devices, logs `why`, and waits for the journal. Returns the last event's id,
    /// unless the loop has hung.
    pub(super) async fn end(mut self, why: &str) -> Option<u64> {
        let Parts { watch, health, state, me, .. } = &*self.parts;
        self.allow_transmitting_until(Instant::now());
        watch.set(None);
        health.update(|status| status.station.active = false);
        self.tasks.shutdown().await;
        pictures::measure(&Default::default());
        health.forget_faults();
        let event = Event::new(EventKind::Station, format!("{} {why}", me.name));
        let ended =
            timeout(LAST_EVENT_DEADLINE, self.watch.ask(|answer| Message::End(event, answer)))
                .await;
        health.update(|status| status.watch = station::Status::default());
        let (last_event_id, receipt) = ended.ok()?.ok()?;
        let _ = tokio::join!(
            timeout(LAST_EVENT_DEADLINE, receipt.outcome),
            state.copied(receipt.cursor)
        );
        Some(last_event_id)
    }
}
