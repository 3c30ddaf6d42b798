//! A vessel as people see it.

use units::Ellipse;

use super::Watched;
use crate::desk::Desk;
use crate::rules::Outlook;
use crate::site::Site;
use crate::{ErrorEllipse, Impact, Motion, Reckoning, Vessel, rounded};

impl Watched {
    pub(crate) fn view(&self, site: &Site, desk: &Desk) -> Vessel {
        let fix = self.track.as_ref().map(|track| &track.fix);
        let motion =
            self.track.as_ref().map_or(Motion::default(), |track| track.motion(&site.plane));
        let outlook =
            self.track.as_ref().and_then(|track| Outlook::foremost(site, track, self.hull()));
        let meeting = outlook.filter(|outlook| outlook.meeting.is_some());
        let ordinary = meeting.filter(|outlook| outlook.is_ordinary(self.place));
        let reckoned =
            self.silence(site, desk).map(|silence| site.plane.position(silence.reckoned()));
        let active = desk.of_vessel(&self.id).filter(|(_, open)| open.is_active());
        Vessel {
            id: self.id.clone(),
            particulars: self.particulars.clone(),
            lat: fix.map(|fix| rounded(fix.position.lat, 6)),
            lon: fix.map(|fix| rounded(fix.position.lon, 6)),
            time: fix.map(|fix| desk.out.utc(fix.time)),
            source: fix.map(|fix| fix.source),
            quality: fix.map(|fix| fix.quality),
            ellipse: fix.map(|fix| ellipse(fix.total_error().ellipse())),
            speed_kn: motion.speed_kn.map(|speed_kn| rounded(speed_kn, 1)),
            course_deg: motion.course_deg.map(|course_deg| rounded(course_deg, 1)),
            heading_deg: motion.heading_deg,
            reckoned: reckoned
                .map(|at| Reckoning { lat: rounded(at.lat, 5), lon: rounded(at.lon, 5) }),
            place: fix.map(|_| self.place),
            bridge: outlook.map(|outlook| outlook.bridge.name.to_string()),
            bridge_distance_m: outlook.map(|outlook| outlook.distance_m.round()),
            impact: meeting.map_or(Impact::default(), |outlook| outlook.impact(&desk.out)),
            passage: ordinary.and_then(|outlook| Some(outlook.passage()?.name.clone())),
            priority: active.map(|(_, open)| open.alert.priority).max(),
            poll_interval_s: self.tug.as_ref().map(|tug| tug.poll_interval_s),
            klaxon: self.tug.as_ref().map(|tug| tug.klaxon),
            permit: self.permit.as_ref().map(|(permit, _)| permit.clone()),
            checked_in: self.checked_in.clone(),
            exempt: site.bridges.iter().all(|bridge| self.is_exempt(bridge)),
        }
    }
}

fn ellipse(Ellipse { major_m, minor_m, bearing_deg }: Ellipse) -> ErrorEllipse {
    ErrorEllipse {
        major_m: major_m.round(),
        minor_m: minor_m.round(),
        bearing_deg: bearing_deg.round(),
    }
}
