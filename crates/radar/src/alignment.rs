//! Measures a radar's misalignment, by comparing its echoes with vessels that report their own
//! positions.

use std::collections::VecDeque;

use geometry::Xy;
use serde::{Deserialize, Serialize};
use track::VesselId;

use crate::tuning::*;

/// What a radar adds to every true bearing and range.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Misalignment {
    /// Clockwise.
    pub bearing_deg: f64,
    /// Outward.
    pub range_m: f64,
}

impl Misalignment {
    /// Removes this error from a line of sight, which is the vector from the antenna to a plot.
    pub(crate) fn taken_from(self, sight: Xy) -> Xy {
        let outward = sight.unit().unwrap_or_default();
        (sight - outward * self.range_m).turned(-self.bearing_deg.to_radians())
    }

    pub(crate) fn less(self, other: Self) -> Self {
        Self {
            bearing_deg: self.bearing_deg - other.bearing_deg,
            range_m: self.range_m - other.range_m,
        }
    }

    pub(crate) fn is_notable(self) -> bool {
        self.size() >= NOTABLE_SHARE
    }

    /// Its size, where 1 is the least that is reported as a misalignment.
    fn size(self) -> f64 {
        (self.bearing_deg / MISALIGNED_DEG).abs().max((self.range_m / MISALIGNED_M).abs())
    }
}

#[derive(Clone, Debug)]
struct Comparison {
    vessel: VesselId,
    sight: Xy,
    error: Misalignment,
}

/// The latest comparisons of one radar with AIS, and what they show.
#[derive(Clone, Debug, Default)]
pub struct Alignment {
    comparisons: VecDeque<Comparison>,
    measured: Option<Misalignment>,
    /// Whether the comparisons have ever included enough from one vessel and enough from others.
    /// Once true, it stays true.
    has_several_vessels: bool,
    /// The error as it stood when it was last found to be out, or to have changed.
    out_by: Option<Misalignment>,
}

impl Alignment {
    /// Adds a comparison. `sight` is the vector from the antenna to where a vessel says that it
    /// was, and `echo` the vector to its echo. `corrected` has already been taken off the echo, so
    /// it is added back to give the radar's whole error.
    pub fn compare(&mut self, vessel: &VesselId, sight: Xy, echo: Xy, corrected: Misalignment) {
        if sight.norm() < LEAST_RANGE_M {
            return;
        }
        let error = Misalignment {
            bearing_deg: sight.angle_to(echo).to_degrees() + corrected.bearing_deg,
            range_m: echo.norm() - sight.norm() + corrected.range_m,
        };
        if self.comparisons.len() == MOST_COMPARISONS {
            self.comparisons.pop_front();
        }
        self.comparisons.push_back(Comparison { vessel: vessel.clone(), sight, error });
        let all = || self.comparisons.iter();
        let of_this_vessel = all().filter(|other| other.vessel == *vessel).count();
        let of_others = self.comparisons.len() - of_this_vessel;
        self.has_several_vessels |= of_this_vessel.min(of_others) >= LEAST_COMPARISONS / 2;
        let is_spread = all().any(|other| other.sight.distance(sight) > LEAST_SPREAD_M);
        if self.comparisons.len() >= LEAST_COMPARISONS && (self.has_several_vessels || is_spread) {
            self.measure();
        }
    }

    fn measure(&mut self) {
        let median = |part: fn(&Misalignment) -> f64| {
            let mut parts = Vec::from_iter(self.comparisons.iter().map(|it| part(&it.error)));
            let middle = parts.len() / 2;
            let (_, median, _) = parts.select_nth_unstable_by(middle, f64::total_cmp);
            *median
        };
        let measured = Misalignment {
            bearing_deg: median(|it| it.bearing_deg),
            range_m: median(|it| it.range_m),
        };
        self.measured = Some(measured);
        self.out_by = match self.out_by {
            _ if !measured.is_notable() => None,
            Some(was) if !measured.less(was).is_notable() => Some(was),
            None if measured.size() < 1.0 => None,
            _ => Some(measured),
        };
    }

    /// The radar's error, once enough has been compared.
    pub fn measured(&self) -> Option<Misalignment> {
        self.measured
    }

    /// The same, if it is worth putting right. This holds still while the error changes little.
    pub fn out_by(&self) -> Option<Misalignment> {
        self.out_by
    }

    /// What to take off each plot. One vessel's word is not enough, since it may be
    /// its AIS that is out.
    pub fn correction(&self) -> Misalignment {
        let is_sure = self.out_by.is_some() && self.has_several_vessels;
        self.measured.filter(|_| is_sure).unwrap_or_default()
    }
}
