//! Making room when the watch is full.

use std::time::Duration;

use units::Moment;

use super::Watch;
use super::droppable::Droppable;
use crate::target::Target;
use crate::{Fault, VesselId};

/// The most vessels under watch at once.
pub const MAX_VESSELS: usize = 50_000;

/// The `equipment` of the alert for there being more.
const VESSEL_LIST: &str = "vessel list";
/// Looking through every target takes a while, so one look lists this many that can be dropped, and
/// the list is used for this long.
const LISTED_AT_ONCE: usize = 1000;
const GOOD_FOR: Duration = Duration::from_secs(5);

impl Watch {
    /// Puts a vessel under watch if it is not. When the watch is full, one that is `distance_m` from
    /// a bridge takes the place of one that is farther off.
    pub(super) fn admit(&mut self, id: &VesselId, distance_m: impl FnOnce(&Self) -> f64) {
        if self.targets.contains_key(id) {
            return;
        }
        if self.targets.len() < MAX_VESSELS || self.make_room(distance_m(self)) {
            self.targets
                .insert(id.clone(), Box::new(Target::new(id.clone(), self.response.out.now)));
        }
    }

    fn make_room(&mut self, distance_m: f64) -> bool {
        let message = format!(
            "More than {MAX_VESSELS} vessels are heard, so those farthest from the bridge are not \
             watched. Narrow the feeds to this area, and check them for false reports."
        );
        self.response.set_station_fault(VESSEL_LIST, Some(Fault::warning(message)));
        if self.droppable.good_until <= self.response.out.now {
            self.list_droppable();
        }
        while let Some((listed_m, id)) =
            self.droppable.targets.pop_if(|(far_m, _)| *far_m > distance_m)
        {
            if self.droppable.targets.is_empty() {
                self.droppable.good_until = Moment::default();
            }
            if self
                .targets
                .get(&id)
                .is_some_and(|t| self.can_drop(t) && t.bridge_distance_m >= listed_m / 2.0)
            {
                self.with_target(&id, |target, site, response| {
                    target.log_departure("was dropped to make room", site, &mut response.out);
                });
                self.forget(&id);
                return true;
            }
        }
        false
    }

    fn can_drop(&self, target: &Target) -> bool {
        !target.is_tug() && self.response.episodes.of_target(&target.id).next().is_none()
    }

    fn list_droppable(&mut self) {
        let droppable = self.targets.values().filter(|target| self.can_drop(target));
        let mut targets: Vec<_> =
            droppable.map(|target| (target.bridge_distance_m, target.id.clone())).collect();
        let order = |a: &(f64, VesselId), b: &(f64, VesselId)| {
            a.0.total_cmp(&b.0).then_with(|| a.1.cmp(&b.1))
        };
        if let Some(kept) = targets.len().checked_sub(LISTED_AT_ONCE) {
            targets.select_nth_unstable_by(kept, order);
            targets.drain(..kept);
        }
        targets.sort_by(order);
        self.droppable = Droppable { targets, good_until: self.response.out.now + GOOD_FOR };
    }

    /// Ends the alert once there is plenty of room again.
    pub(super) fn review_capacity(&mut self) {
        if self.targets.len() < MAX_VESSELS / 10 * 9 {
            self.response.set_station_fault(VESSEL_LIST, None);
        }
    }
}
