//! The causes in the 1977 paper's table of accidents, as voyages on Lake Pontchartrain.

use std::fmt;
use std::time::Duration;

use link::TugNumber;
use units::Moment;

use crate::tow::Tow;
use crate::{Trouble, Voyage};

/// A way to hit the Causeway, or in one case not to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scenario {
    /// The crew sleeps, and the tug holds its course at 3 to 10 knots.
    Asleep,
    /// The crew steers for a channel by a compass that is 20 to 35 degrees out.
    BadCompass,
    /// The engine stops in a lane, and the tow drifts down on the bridge.
    EngineFailure,
    /// A squall sets a tow that is running along the bridge on to it.
    Weather,
    /// The crew leaves a stopped tug, which drifts, and whose radio dies ten minutes later.
    Abandoned,
    /// An ordinary crossing by a channel, which should raise nothing.
    Transit,
}

/// A voyage, and how it truly ends.
#[derive(Clone, Debug, PartialEq)]
pub struct Trial {
    /// The voyage.
    pub voyage: Voyage,
    /// The mile at which its track ends on the bridge, if it does.
    pub strike_mile: Option<f64>,
}

impl fmt::Display for Scenario {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Asleep => "asleep",
            Self::BadCompass => "bad-compass",
            Self::EngineFailure => "engine-failure",
            Self::Weather => "weather",
            Self::Abandoned => "abandoned",
            Self::Transit => "transit",
        })
    }
}

impl Scenario {
    /// Every scenario.
    pub const ALL: [Self; 6] = [
        Self::Asleep,
        Self::BadCompass,
        Self::EngineFailure,
        Self::Weather,
        Self::Abandoned,
        Self::Transit,
    ];

    /// One voyage of this kind. The seed picks its place, side, speed and timing.
    pub fn trial(self, tug: TugNumber, start: Moment, seed: u64) -> Trial {
        let mut tow = Tow::new(tug, start, seed);
        let mut radio_dies = None;
        match self {
            Self::Asleep => tow.asleep(),
            Self::BadCompass => tow.bad_compass(),
            Self::EngineFailure => tow.engine_failure(),
            Self::Weather => tow.weather(),
            Self::Abandoned => radio_dies = Some(tow.abandoned() + Duration::from_secs(600)),
            Self::Transit => tow.transit(),
        }
        let strike_mile = (self != Self::Transit).then_some(tow.mile());
        let track = tow.track(0.0);
        let (end, mut voyage) = (track.end(), Voyage::new(tug, track));
        if let Some(dies) = radio_dies {
            voyage = voyage.with(Trouble::RadioDead, dies..end);
        }
        Trial { voyage, strike_mile }
    }
}
