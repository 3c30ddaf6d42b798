//! The station's time.

use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};
use std::time::{Duration, Instant};

use chrono::{DateTime, TimeDelta, Utc};
use units::Moment;

/// Less than this is the jitter of reading two clocks, or too little to matter in a log.
const SMALLEST_STEP: TimeDelta = TimeDelta::seconds(1);

/// Counts on from the time at which it was made, whatever is done to the system's clock.
///
/// Deadlines use [`Clock::now`]. Dates add [`Clock::offset`], which follows the system's clock.
#[derive(Clone, Debug)]
pub(super) struct Clock {
    made_at: Instant,
    origin: Moment,
    speed: f64,
    offset_ms: Arc<AtomicI64>,
}

impl Clock {
    /// A clock that runs `speed` times as fast as a real one.
    pub(super) fn new(speed: f64) -> Self {
        let origin = Moment::from_utc(Utc::now());
        Self { made_at: Instant::now(), origin, speed, offset_ms: Arc::default() }
    }

    pub(super) fn speed(&self) -> f64 {
        self.speed
    }

    pub(super) fn now(&self) -> Moment {
        self.origin + self.made_at.elapsed().mul_f64(self.speed)
    }

    /// The real time until `moment`.
    pub(super) fn until(&self, moment: Moment) -> Duration {
        moment.since(self.origin).div_f64(self.speed).saturating_sub(self.made_at.elapsed())
    }

    /// How far the system's clock has been set forward since this one was made.
    pub(super) fn offset(&self) -> TimeDelta {
        TimeDelta::milliseconds(self.offset_ms.load(Ordering::Relaxed))
    }

    /// The date and time to show.
    pub(super) fn date(&self) -> DateTime<Utc> {
        self.now().plus_seconds(self.offset().as_seconds_f64()).to_utc()
    }

    /// Takes up any step in the system's clock since the last call, and returns its size.
    pub(super) fn follow_system(&self) -> Option<TimeDelta> {
        let before = self.made_at.elapsed();
        let system = Utc::now();
        // A process that was stopped between the two readings would see a step that never was.
        let at_once = self.made_at.elapsed() - before < Duration::from_millis(100);
        let step = system - (self.origin + before).to_utc() - self.offset();
        (at_once && step.abs() >= SMALLEST_STEP).then(|| {
            self.offset_ms.fetch_add(step.num_milliseconds(), Ordering::Relaxed);
            step
        })
    }
}
