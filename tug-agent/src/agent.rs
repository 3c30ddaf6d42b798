//! Joins the tug's end of the link to its receivers, radio, klaxon and clock.

use std::time::Duration;

use anyhow::{Context, Result};
use devices::{Event, Radio};
use link::{Tug, TugEvent};
use tokio::time::{Instant, sleep, timeout};
use units::Moment;

use crate::klaxon::{Klaxon, KlaxonEvent};
use crate::radio_status::{Connection, RadioStatus};
use crate::receivers::Receivers;
use crate::settings::Settings;

/// The longest that a step takes, so that the status line and the watchdog stay current.
const LONGEST_STEP: Duration = Duration::from_secs(1);

/// Most klaxons start or fail at once, so the reply to an order waits this long to say which. That
/// saves a second poll, and is over before the first slot opens.
const KLAXON_OUTCOME_WAIT: Duration = Duration::from_millis(30);

pub(crate) struct Agent {
    pub(crate) tug: Tug,
    pub(crate) receivers: Receivers,
    pub(crate) radio: Radio,
    pub(crate) klaxon: Klaxon,
    pub(crate) radio_status: RadioStatus,
    /// When the agent started, by the wall clock and by the monotonic clock.
    start_moment: Moment,
    start_instant: Instant,
}

impl Agent {
    pub(crate) fn start(settings: Settings) -> Result<Self> {
        let now = Moment::from_utc(chrono::Utc::now());
        let seed = link::random_seed().context("the system gave no random numbers")?;
        let mut tug = Tug::new(settings.credential, settings.klaxon.limit, seed, now);
        tug.set_klaxon_fitted(settings.klaxon.is_set());
        Ok(Self {
            tug,
            receivers: Receivers::open(settings.receivers),
            radio: Radio::open(settings.radio, settings.baud, settings.keying),
            klaxon: Klaxon::connect(settings.klaxon),
            radio_status: RadioStatus::default(),
            start_moment: now,
            start_instant: Instant::now(),
        })
    }

    /// The time on a clock that setting the computer's own does not move.
    pub(crate) fn now(&self) -> Moment {
        self.start_moment + self.start_instant.elapsed()
    }

    /// Waits for one thing to happen, and does all that follows from it.
    pub(crate) async fn step(&mut self) {
        let due = self.tug.poll_timeout().map(|deadline| deadline.since(self.now()));
        tokio::select! {
            event = self.radio.next() => self.handle_radio(event),
            (index, event) = self.receivers.next() => {
                self.receivers.handle(self.now(), index, event, &mut self.tug);
            }
            event = self.klaxon.next() => self.handle_klaxon(event),
            () = sleep(due.map_or(LONGEST_STEP, |due| due.min(LONGEST_STEP))) => {}
        }
        self.tug.handle_timeout(self.now());
        self.handle_events().await;
        while let Some(frame) = self.tug.poll_transmit(self.now()) {
            self.radio.transmitter().send(frame);
        }
        self.handle_events().await;
    }

    /// Leaves the radio unkeyed and the klaxon quiet.
    pub(crate) async fn stop(self) {
        drop(self.radio);
        self.klaxon.disconnect().await;
    }

    fn handle_radio(&mut self, event: Event<Vec<u8>>) {
        match event {
            Event::Up => {
                tracing::info!("the radio is connected");
                self.radio_status.connection = Connection::Up;
                self.tug.handle_radio_connected(self.now());
            }
            Event::Down(why) => {
                tracing::warn!("the radio: {why}");
                self.radio_status.connection = Connection::Down(why);
            }
            Event::Data(frame) => {
                self.radio_status.frames_heard += 1;
                self.tug.handle_frame(self.now(), &frame);
            }
        }
    }

    async fn handle_events(&mut self) {
        while let Some(event) = self.tug.poll_event() {
            tracing::debug!(?event);
            match event {
                TugEvent::Polled => self.radio_status.polled = true,
                TugEvent::Called => {
                    self.radio_status.polled = false;
                    self.radio_status.calls += u64::from(self.radio_status.is_up());
                }
                TugEvent::Klaxon { on } => {
                    tracing::info!("klaxon {}", if on { "on" } else { "off" });
                    self.klaxon.switch(on);
                    self.tug.handle_klaxon_switching();
                    if let Ok(outcome) = timeout(KLAXON_OUTCOME_WAIT, self.klaxon.next()).await {
                        self.handle_klaxon(outcome);
                    }
                }
            }
        }
    }

    fn handle_klaxon(&mut self, event: KlaxonEvent) {
        match event {
            KlaxonEvent::Switched => self.tug.handle_klaxon_switched(),
            KlaxonEvent::Failed(why) => {
                tracing::error!("the klaxon failed: {why}");
                self.tug.handle_klaxon_failure();
            }
            KlaxonEvent::Fitted(fitted) => self.tug.set_klaxon_fitted(fitted),
        }
    }
}
