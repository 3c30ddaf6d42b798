//! How far a radar is out, by the vessels that also say where they are.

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
    /// The true line of sight to what the radar puts at the end of this one.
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
        self.size() >= TRUE_AGAIN
    }

    /// Its size, where 1 is worth a technician's visit.
    fn size(self) -> f64 {
        (self.bearing_deg / OUT_DEG).abs().max((self.range_m / OUT_M).abs())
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
    has_several_vessels: bool,
    /// The error as it stood when it was last found to be out, or to have changed.
    out_by: Option<Misalignment>,
}

impl Alignment {
    /// Takes the lines of sight from the antenna to where a vessel says that it was and to its echo,
    /// from which `corrected` had been taken.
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
        self.has_several_vessels = all().filter(|other| other.vessel != *vessel).count()
            >= LEAST_COMPARISONS / 2
            && all().filter(|other| other.vessel == *vessel).count() >= LEAST_COMPARISONS / 2
            || self.has_several_vessels;
        let is_spread = all().any(|other| other.sight.distance(sight) > LEAST_SPREAD_M);
        if self.comparisons.len() >= LEAST_COMPARISONS && (self.has_several_vessels || is_spread) {
            self.measure();
        }
    }

    fn measure(&mut self) {
        let median = |part: fn(&Misalignment) -> f64| {
            let mut parts = Vec::from_iter(self.comparisons.iter().map(|it| part(&it.error)));
            let middle = parts.len() / 2;
            *parts.select_nth_unstable_by(middle, f64::total_cmp).1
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
