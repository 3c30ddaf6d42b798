//! What the threats are worked out from.

use geometry::{Hull, Pose, Xy};
use site::{Passage, Place, Site};
use track::{Estimate, Source, Track};

use super::tuning::{MOST_WAIT_S, NOISY_M, SPARSE_WAIT_S};

/// A target's hull, and how much of it is guessed.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Body {
    /// The hull to sweep, with any gaps filled in by what is typical.
    pub(crate) hull: Hull,
    /// The part of that which somebody has stated.
    pub(crate) stated: Hull,
    /// How much further the bow may reach, if the antenna is not where it is taken to be.
    pub(crate) bow_doubt_m: f64,
}

impl Body {
    /// The same, for a hull that may be going either end first.
    pub(crate) fn either_end_first(self) -> Self {
        let Hull { bow_m, stern_m, port_m, starboard_m, .. } = self.hull;
        Self { hull: self.hull.joined(Hull::new([stern_m, bow_m, starboard_m, port_m])), ..self }
    }
}

/// How high a vessel reaches.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Height {
    pub(crate) air_draft_m: f64,
    /// The level of the water that it floats on.
    pub(crate) water_m: f64,
}

impl Height {
    /// What it would have to spare under a passage, if that has a clearance.
    pub(crate) fn spare_m(self, passage: &Passage) -> Option<f64> {
        Some(passage.clearance_m? - self.water_m - self.air_draft_m)
    }

    pub(crate) fn is_over(self, passage: &Passage) -> bool {
        self.spare_m(passage).is_some_and(|spare_m| spare_m < 0.0)
    }
}

/// Why a track has no fresh fix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Silence {
    /// None has come.
    NoFix,
    /// The same one keeps coming.
    Frozen,
    /// Those that come are far away.
    Jumped,
}

/// One track of a target, as things stand now.
#[derive(Clone, Copy)]
pub(crate) struct Sighting<'a> {
    pub(crate) site: &'a Site,
    pub(crate) track: &'a Track,
    pub(crate) body: Body,
    pub(crate) place: Place,
    /// The fix before, if this one has just come and the vessel could have sailed from there.
    pub(crate) from: Option<Xy>,
    /// How old the fix is.
    pub(crate) age_s: f64,
    /// How long the next may be in coming.
    pub(crate) wait_s: f64,
    /// Present when the track is being reckoned.
    pub(crate) silence: Option<Silence>,
    /// Whether the fix was already overdue when it came, as from a feed that runs late.
    pub(crate) is_late: bool,
    /// How long the vessel has been without steerage.
    pub(crate) adrift_s: f64,
    /// For how much of that it has been moving.
    pub(crate) drifting_s: f64,
    /// Whether it was seen under way before that.
    pub(crate) was_under_way: bool,
    pub(crate) is_tug: bool,
    /// Whether it is an echo that has only turned off the course of a vessel whose reports are on time.
    pub(crate) is_between_reports: bool,
    pub(crate) is_breakaway: bool,
    pub(crate) is_radar_only: bool,
    pub(crate) has_permit: bool,
}

impl<'a> Sighting<'a> {
    pub(crate) fn estimate(&self) -> &'a Estimate {
        self.track.estimate()
    }

    /// Where the hull lies. With nothing to show which way it points, it points where it goes.
    pub(crate) fn pose(&self) -> Pose {
        Pose::new(self.estimate().point, self.track.likely_facing().unwrap_or(Xy::NORTH))
    }

    /// How much older the fix is than the next should have let it get. Each rule allows for the usual
    /// wait as a fix comes, so only this much comes off the time that it sees left.
    pub(crate) fn overdue_s(&self) -> f64 {
        let allowed_s = match self.wait_s {
            _ if self.silence.is_some() => 0.0,
            ..SPARSE_WAIT_S => self.wait_s.min(MOST_WAIT_S),
            wait_s => wait_s,
        };
        (self.age_s - allowed_s).max(0.0)
    }

    /// Whether its source both claims and shows an error as small as a satellite's.
    pub(crate) fn is_precise(&self) -> bool {
        self.estimate().fix_sigma_m.max(self.track.fix().total_error().sigma_m()) < NOISY_M
    }

    /// Whether it is known only by AIS or radar, which lose vessels for harmless reasons all day long.
    pub(crate) fn is_passer_by(&self) -> bool {
        !self.is_tug && matches!(self.track.fix().source, Source::Ais | Source::Radar)
    }
}
