//! What a radar says of one of its tracked targets, before anyone has judged it.

use serde::{Deserialize, Serialize};

use crate::Position;

/// One scan's news of one target that a radar tracks.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Plot {
    /// The radar's own number for the target. It is given to another once this one is lost.
    pub number: u16,
    /// How far the radar has got with it.
    pub status: PlotStatus,
    /// Where it is. `None` if the target is lost, or the radar did not say.
    pub place: Option<PlotPlace>,
    /// Its speed, if the radar is tracking it and says.
    pub speed_kn: Option<f64>,
    /// Its true course, likewise.
    pub course_deg: Option<f64>,
}

/// How far a radar has got with a target.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum PlotStatus {
    /// It has an echo, which may yet prove to be nothing.
    Acquiring,
    /// It follows the echo from scan to scan.
    Tracking,
    /// It has given the target up.
    Lost,
}

/// Where a radar puts a target.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum PlotPlace {
    /// From the antenna.
    Polar {
        /// How far off it is.
        range_m: f64,
        /// The step to which that was rounded.
        step_m: f64,
        /// Its true bearing.
        bearing_deg: f64,
    },
    /// On a bearing that counts from a heading, which the radar has not given.
    NoHeading,
    /// On the earth.
    Position(Position),
}

impl Plot {
    /// A plot with no motion. A lost target's place is dropped, since senders fill it with junk.
    pub fn new(number: u16, status: PlotStatus, place: Option<PlotPlace>) -> Self {
        let place = place.filter(|_| status != PlotStatus::Lost);
        Self { number, status, place, speed_kn: None, course_deg: None }
    }

    /// The same plot with a speed and course, which mean something only while it is being tracked.
    #[must_use]
    pub fn moving(self, speed_kn: Option<f64>, course_deg: Option<f64>) -> Self {
        if self.status == PlotStatus::Tracking {
            Self { speed_kn, course_deg, ..self }
        } else {
            self
        }
    }
}
