//! Sets aside the frames and reports that cannot be used.

use std::fmt::Display;

use units::Moment;
use watch::{Event, EventKind, Rejection, VesselId};

use crate::Station;

impl Station {
    pub(crate) fn set_aside(&mut self, now: Moment, vessel: VesselId, why: Rejection) {
        // The first three are the ordinary business of AIS feeds, and only counted.
        let (name, remarkable) = match why {
            Rejection::Duplicate => ("duplicate", false),
            Rejection::Late => ("late_fix", false),
            Rejection::Null => ("null_position", false),
            Rejection::Wild => ("wild_jump", true),
            Rejection::Frozen => ("frozen_position", true),
            Rejection::Contradicted => ("ais_contradicted", true),
            Rejection::TooManyVessels => ("too_many_vessels", true),
            _ => ("other", true),
        };
        if remarkable {
            self.reject(now, Some(vessel), name, &why);
        } else {
            self.tally.count(name);
        }
    }

    pub(crate) fn reject(
        &mut self,
        now: Moment,
        vessel: Option<VesselId>,
        name: &'static str,
        why: &dyn Display,
    ) {
        if self.tally.count(name).should_log(now, &vessel) {
            let from = vessel.as_ref().map(|id| format!(" from {id}")).unwrap_or_default();
            let event =
                Event::new(EventKind::ReportRejected, format!("Set aside a report{from}: {why}."));
            self.watch.log(now, Event { vessel, reason: Some(why.to_string()), ..event });
        }
    }
}
