//! Where an echo has lately been, to set beside a report that is minutes old.

use geometry::{Plane, Xy};
use serde::{Deserialize, Serialize};
use track::Estimate;
use units::Moment;

use crate::tuning::{TRAIL_S, TRAIL_SPACING_S};

/// Oldest first.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Trail(Vec<(Moment, Xy)>);

impl Trail {
    pub(crate) fn push(&mut self, Estimate { time, point, .. }: &Estimate) {
        if self.0.last().is_none_or(|(last, _)| time.seconds_since(*last) >= TRAIL_SPACING_S) {
            self.0.retain(|(then, _)| time.seconds_since(*then) <= TRAIL_S);
            self.0.push((*time, Xy::new(point.x.round(), point.y.round())));
        }
    }

    /// Where it was at `time`, or if that is before the trail, where and when the trail starts.
    pub(crate) fn at(&self, time: Moment, latest: &Estimate) -> (Moment, Xy) {
        let next = self.0.partition_point(|(then, _)| *then <= time);
        let (end, to) = self.0.get(next).copied().unwrap_or((latest.time, latest.point));
        match next.checked_sub(1).map(|index| self.0[index]) {
            None => (end, to),
            Some(_) if time >= end => (
                time,
                to + latest.velocity_if_moving().unwrap_or_default() * time.seconds_since(end),
            ),
            Some((start, from)) => {
                (time, from.lerp(to, time.seconds_since(start) / end.seconds_since(start)))
            }
        }
    }

    pub(crate) fn relocate(&mut self, place: impl Fn(Xy) -> Xy) {
        self.0.iter_mut().for_each(|(_, point)| *point = place(*point));
    }

    pub(crate) fn rebase(&mut self, from: &Plane, to: &Plane, seconds: f64) {
        for (time, point) in &mut self.0 {
            (*time, *point) = (time.plus_seconds(seconds), to.project(from.position(*point)));
        }
    }
}
