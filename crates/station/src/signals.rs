//! The road signals. These calls are all passed on to the watch.

use units::Moment;
use watch::{Drive, Event, Reading, Refusal, Signal, SignalCommand, SignalPlan};

use crate::Station;

impl Station {
    /// See [`watch::Watch::set_signals`]. Call it before [`Station::restore`].
    pub fn set_signals(&mut self, now: Moment, plans: Vec<SignalPlan>, past: &[Event]) {
        self.watch.set_signals(now, plans, past);
    }

    /// See [`watch::Watch::adopt_signals`].
    pub fn adopt_signals(&mut self, now: Moment, past: &[Event]) {
        self.watch.adopt_signals(now, past);
    }

    /// The signals, in the order in which they were given.
    pub fn signals(&self, now: Moment) -> Vec<Signal> {
        self.watch.signals(now)
    }

    /// The place of a signal in that order.
    pub fn signal_named(&self, name: &str) -> Result<usize, Refusal> {
        self.watch.signal_named(name)
    }

    /// What each one's device is to be made to do, in the same order.
    pub fn signal_drives(&self) -> impl Iterator<Item = Drive> {
        self.watch.signal_drives()
    }

    /// Takes a reading of the signal that has this place.
    pub fn handle_signal_reading(&mut self, now: Moment, index: usize, reading: Reading) {
        self.watch.handle_signal_reading(now, index, reading);
    }

    /// Carries out a command in `actor`'s name, and returns the signals that it was for.
    pub fn handle_signal_command(
        &mut self,
        now: Moment,
        actor: &str,
        command: SignalCommand,
    ) -> Result<Vec<Signal>, Refusal> {
        self.watch.handle_signal_command(now, actor, command)
    }
}
