//! Lost contact: what a silent vessel may be doing by now.

use super::{Hazard, Outlook};
use crate::site::{Bridge, Site, Xy};
use crate::track::Track;
use crate::{Cause, Priority, Source};

const FAR_OFF: Hazard = Hazard::new(Priority::Caution, Cause::LostContact, "gives no fix");
const COULD_REACH: Hazard =
    Hazard::new(Priority::Warning, Cause::LostContact, "gives no fix, and could reach the zone");
const RECKONED_INSIDE: Hazard = Hazard::new(
    Priority::Alarm,
    Cause::LostContact,
    "gives no fix, and by dead reckoning has entered the zone",
);

/// Unseen, a vessel strays from its reckoning by up to this share of its run: about 30 degrees.
const STRAY: f64 = 0.5;
/// Wind and current may set it this fast for as long as it is silent.
const DRIFT_MPS: f64 = 0.25;
/// One that gave a single fix may be going anywhere at a tow's usual speed.
const UNKNOWN_MPS: f64 = 2.5;
/// The straying is allowed for over this many warning times. Given long enough, anything afloat
/// could reach the zone, and every silence would sound.
const STRAY_WARNING_TIMES: f64 = 2.0;

/// How long a tug is reckoned. Its equipment is never switched off, so its silence matters.
const TUG_HORIZON_S: f64 = 3.0 * 3600.0;
/// Transponders fade and are switched off all day long, so theirs is a few warning times.
const AIS_HORIZON_WARNING_TIMES: f64 = 4.0;
/// A vessel whose last course took it out of the area this soon has simply left.
const LEAVING_S: f64 = 600.0;

/// A track, some time after its last fix.
#[derive(Clone, Copy)]
pub(crate) struct Silence<'a> {
    site: &'a Site,
    track: &'a Track,
    elapsed_s: f64,
}

impl<'a> Silence<'a> {
    pub(crate) fn new(site: &'a Site, track: &'a Track, elapsed_s: f64) -> Self {
        Self { site, track, elapsed_s }
    }

    fn is_ais(&self) -> bool {
        self.track.fix.source == Source::Ais
    }

    fn horizon_s(&self) -> f64 {
        let warning_times = self.site.bridges.iter().map(|bridge| bridge.warning_time_s);
        let ais_s = AIS_HORIZON_WARNING_TIMES * warning_times.fold(300.0, f64::max);
        if self.is_ais() { ais_s } else { TUG_HORIZON_S }
    }

    fn after(&self, run_s: f64) -> Xy {
        self.track.estimate.point() + self.track.way().unwrap_or_default() * run_s
    }

    /// Whether the last fix is too old to reckon from.
    pub(crate) fn is_stale(&self) -> bool {
        self.elapsed_s > self.horizon_s()
    }

    pub(crate) fn reckoned(&self) -> Xy {
        self.after(self.elapsed_s.min(self.horizon_s()))
    }

    pub(crate) fn has_left(&self) -> bool {
        !self.site.watched.contains(self.after(self.elapsed_s.min(LEAVING_S)))
    }

    /// How far from its reckoning the vessel may be by now.
    fn stray_m(&self, bridge: &Bridge) -> f64 {
        let estimate = &self.track.estimate;
        let steering_s = self.elapsed_s.min(STRAY_WARNING_TIMES * bridge.warning_time_s);
        let drifting_s = self.elapsed_s.min(self.horizon_s());
        match (self.track.way(), self.track.speed_mps()) {
            (Some(way), _) => (STRAY * way.norm() * steering_s).max(DRIFT_MPS * drifting_s),
            // It seemed to lie still, but a slow drift hides in the noise of the fixes.
            (None, Some(speed_mps)) => {
                (speed_mps + estimate.velocity_sigma_mps() + DRIFT_MPS) * drifting_s
            }
            (None, None) => UNKNOWN_MPS * steering_s,
        }
    }

    pub(crate) fn hazard(&self, outlook: &Outlook<'_>) -> Option<Hazard> {
        let (bridge, track) = (outlook.bridge, self.track);
        let (from, reckoned) = (track.estimate.point(), self.reckoned());
        let way = track.way().unwrap_or_default();
        let closing = way.dot(&(outlook.nearest.point - from)) > 0.0;
        let in_zone = bridge.zone.contains(track.fix.point);
        if self.is_ais() && !closing && !in_zone {
            return None;
        }
        if in_zone || !bridge.zone.stretches(from, reckoned).is_empty() {
            return Some(RECKONED_INSIDE);
        }
        let due =
            outlook.meeting.is_some_and(|m| m.soonest_s - self.elapsed_s < bridge.warning_time_s);
        // Transponders fade too often to sound for every one that might have turned.
        let strayed = || !self.is_ais() && bridge.zone.clearance_m(reckoned) < self.stray_m(bridge);
        if due || strayed() {
            return Some(COULD_REACH);
        }
        // One caution is enough, however many bridges there are.
        (self.site.nearest_bridge(from).0.name == bridge.name).then_some(FAR_OFF)
    }
}
