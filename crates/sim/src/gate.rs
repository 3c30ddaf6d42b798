//! A road gate that takes a few seconds to move, in place of a real device.

use std::time::Duration;

use station::Station;
use units::Moment;
use watch::SignalPlan;

const READ_INTERVAL: Duration = Duration::from_secs(1);
/// How many readings its arm takes to come down, or to go up.
const TRAVEL_STEPS: u8 = 5;
const AUTOMATIC_WITHIN: Duration = Duration::from_secs(120);

/// The station's only signal.
#[derive(Debug, Default)]
pub struct Gate {
    is_driven: bool,
    /// How far its arm has come down.
    steps: u8,
    next_reading: Option<Moment>,
}

impl Gate {
    /// What to tell the station of it.
    pub fn plan() -> SignalPlan {
        let mut plan = SignalPlan::new("Toll gate", "simulated");
        plan.automatic_within = Some(AUTOMATIC_WITHIN);
        plan
    }

    /// When to call [`handle_timeout`](Self::handle_timeout).
    pub fn poll_timeout(&self) -> Moment {
        self.next_reading.unwrap_or(Moment::EPOCH)
    }

    /// Moves as the station wants, and is read back.
    pub fn handle_timeout(&mut self, now: Moment, station: &mut Station) {
        if now < self.poll_timeout() {
            return;
        }
        self.next_reading = Some(now + READ_INTERVAL);
        let Some(drive) = station.signal_drives().next() else { return };
        self.is_driven = drive.level.unwrap_or(self.is_driven);
        self.steps = match self.is_driven {
            true => (self.steps + 1).min(TRAVEL_STEPS),
            false => self.steps.saturating_sub(1),
        };
        // The gate reads as it did before until its arm has finished moving.
        let is_down = if self.is_driven { self.steps == TRAVEL_STEPS } else { self.steps > 0 };
        station.handle_signal_reading(now, 0, drive.reading(Some(is_down), None));
    }
}
