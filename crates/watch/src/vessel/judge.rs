//! From a report to alerts.

use std::time::Duration;

use super::{Cancelled, Contact, Watched};
use crate::desk::{Desk, Finding, Subject, words};
use crate::rules::{self, Hazard, Outlook, Sighting};
use crate::site::{Bridge, Site, Xy};
use crate::track::{Fix, Leg, Track};
use crate::{
    Cause, Event, EventKind, Place, Priority, Quality, Record, Report, Rule, SetAside, TrackPoint,
    rounded,
};

/// A vessel that is only passing is remembered this often: after a takeover it will soon report.
const REMEMBER_INTERVAL: Duration = Duration::from_secs(60);
/// A tug, or a vessel under alert, is remembered at nearly every fix.
const REMEMBER_CLOSELY: Duration = Duration::from_secs(5);

/// A cancelled alert comes back when the vessel has closed on the bridge by this much, or by a
/// quarter of what room it had.
const RETURN_M: f64 = 100.0;

/// How long a vessel must look safe before its alert is rectified. A course can swing off the
/// bridge and back in a moment, so it is given longest.
fn calm_needed(cause: Cause, priority: Priority, bridge: &Bridge) -> Duration {
    Duration::from_secs_f64(match cause {
        Cause::LostContact if priority < Priority::Alarm => 0.0,
        Cause::Course => (bridge.warning_time_s / 5.0).clamp(30.0, 180.0),
        _ => 30.0,
    })
}

impl Watched {
    pub(crate) fn handle_report(
        &mut self,
        report: Report,
        site: &Site,
        desk: &mut Desk,
    ) -> Result<(), SetAside> {
        let taken = match &mut self.track {
            Some(track) => track.take(&report, &site.plane, desk.settings.rule == Rule::Predictive),
            None => {
                self.track = Some(Track::start(&report, &site.plane));
                Ok(Leg::Appeared)
            }
        };
        let leg = match taken {
            Ok(leg) => leg,
            Err(why) => {
                self.store_stray(report, why, site, desk);
                return Err(why);
            }
        };
        let from = match leg {
            Leg::From(point) => Some(point),
            Leg::Appeared => None,
        };
        let (had_entered, was_lost) = (self.entered, self.is_lost());
        self.heard = desk.out.now;
        self.contact = Contact::Live { until: desk.out.now };
        self.locate(site);
        self.keep_logbook(leg, site, &mut desk.out);
        self.judge(from, site, desk);
        self.expect_next_fix(site, desk);

        let alerted = desk.of_vessel(&self.id).next().is_some();
        if alerted {
            self.log_position(site, desk);
        }
        if alerted || self.entered {
            self.store(report, site, desk);
        }
        let interval =
            if alerted || self.tug.is_some() { REMEMBER_CLOSELY } else { REMEMBER_INTERVAL };
        let due =
            was_lost || self.remembered_at.is_none_or(|at| desk.out.now.since(at) >= interval);
        if self.entered != had_entered || (due && (self.entered || self.tug.is_some())) {
            self.remember(desk);
        }
        Ok(())
    }

    /// Judges the last fix afresh, after a change to the site, the vessel's size or its permit.
    pub(crate) fn reconsider(&mut self, site: &Site, desk: &mut Desk) {
        self.locate(site);
        if !self.is_lost() {
            self.judge(None, site, desk);
        }
        self.set_poll_rate(site, desk);
    }

    fn locate(&mut self, site: &Site) {
        let Some(track) = &self.track else { return };
        self.place = site.place_of(track.fix.point, self.hull().half_length_m);
        let since = self.adrift_since.unwrap_or(track.fix.time);
        self.adrift_since = rules::has_lost_way(track).then_some(since);
    }

    fn judge(&mut self, from: Option<Xy>, site: &Site, desk: &mut Desk) {
        let Some(track) = &self.track else { return };
        let sighting = Sighting {
            place: self.place,
            from,
            wait_s: self.wait_s(track),
            adrift_s: self.adrift_since.map_or(0.0, |since| track.fix.time.seconds_since(since)),
        };
        let mut cancelled = std::mem::take(&mut self.cancelled);
        for bridge in &site.bridges {
            let outlook = Outlook::new(site, bridge, track, self.hull());
            let subject = Subject::bridge(&self.id, &bridge.name);
            if self.is_exempt(bridge) || self.has_permit() {
                desk.rectify(&subject);
                continue;
            }
            let hazard = rules::hazard(desk.settings.rule, &outlook, &sighting);
            cancelled
                .retain_mut(|c| c.bridge != bridge.name || c.holds(hazard, &outlook, &sighting));
            let overruled = cancelled.iter().any(|cancelled| cancelled.bridge == bridge.name);
            match hazard {
                Some(hazard) if !overruled => self.raise(hazard, &outlook, desk),
                _ => self.calm(&subject, &outlook, &sighting, desk),
            }
        }
        self.cancelled = cancelled;
    }

    pub(super) fn raise(&self, hazard: Hazard, outlook: &Outlook<'_>, desk: &mut Desk) {
        let Hazard { priority, cause, words } = hazard;
        let bridge = &outlook.bridge.name;
        let which =
            if outlook.site.bridges.len() > 1 { format!(" ({bridge})") } else { String::new() };
        let finding =
            Finding { priority, cause, message: format!("{} {words}{which}.", self.label()) };
        let at = self.whereabouts(outlook.impact(&desk.out));
        desk.report(&Subject::bridge(&self.id, bridge), finding, at);
    }

    /// Winds down the alert, if there is one, of a vessel that shows no hazard.
    fn calm(&self, subject: &Subject, outlook: &Outlook<'_>, sighting: &Sighting, desk: &mut Desk) {
        let Some(open) = desk.get(subject) else { return };
        let (cause, priority) = (open.alert.cause, open.alert.priority);
        let lingers = rules::lingers(cause, outlook, sighting);
        desk.follow(subject, self.whereabouts(outlook.impact(&desk.out)));
        let over = desk.change(subject, |open, out| {
            open.calm_since = (!lingers).then_some(open.calm_since.unwrap_or(out.now));
            let needed = calm_needed(cause, priority, outlook.bridge);
            open.calm_since.is_some_and(|since| out.now.since(since) >= needed)
        });
        if over == Some(true) {
            desk.rectify(subject);
        }
    }

    fn log_position(&self, site: &Site, desk: &mut Desk) {
        let Some(motion) = self.track.as_ref().map(|track| track.motion(&site.plane)) else {
            return;
        };
        let alarms = desk.of_vessel(&self.id).map(|(_, open)| open);
        let alarm = alarms.filter(|open| open.is_active()).max_by_key(|open| open.alert.priority);
        let Some(open) = alarm.filter(|open| open.alert.priority == Priority::Alarm) else {
            return;
        };
        let impact = words::impact(&open.alert.impact, desk.out.utc_now());
        let event = open.event(EventKind::Position, format!("{} reports.{impact}", self.label()));
        desk.out.log(Event {
            speed_kn: motion.speed_kn.map(|speed_kn| rounded(speed_kn, 1)),
            course_deg: motion.course_deg.map(f64::round),
            ..event
        });
    }

    fn store(&self, mut report: Report, site: &Site, desk: &mut Desk) {
        if let Some(track) = &self.track {
            report.motion = track.motion(&site.plane);
        }
        store(report, desk);
    }

    /// A late fix completes the history. A wild one is kept as doubtful, since it may prove true.
    fn store_stray(&self, mut report: Report, why: SetAside, site: &Site, desk: &mut Desk) {
        let inside = site.place_of(Fix::of(&report, &site.plane).point, 0.0) != Place::Outside;
        if why == SetAside::Wild {
            report.quality = Quality::Doubtful;
        }
        if inside && why != SetAside::Duplicate {
            store(report, desk);
        }
    }
}

fn store(report: Report, desk: &mut Desk) {
    desk.out.records.push_back(Record::Position(TrackPoint {
        vessel: report.vessel,
        time: desk.out.utc(report.time),
        lat: report.position.lat,
        lon: report.position.lon,
        speed_kn: report.motion.speed_kn.map(|speed_kn| speed_kn as f32),
        course_deg: report.motion.course_deg.map(|course_deg| course_deg as f32),
        error_m: (report.covariance + report.bias).two_drms_m() as f32,
        source: report.source,
        quality: report.quality,
        loran: report.loran,
    }));
}

impl Cancelled {
    /// The operator's word stands while the vessel is still in the same trouble and comes no nearer.
    fn holds(
        &mut self,
        hazard: Option<Hazard>,
        outlook: &Outlook<'_>,
        sighting: &Sighting,
    ) -> bool {
        self.farthest_m = self.farthest_m.max(outlook.distance_m);
        let Some(hazard) = hazard else {
            let causes = [Cause::Zone, Cause::Course, Cause::Stopped];
            return causes.into_iter().any(|cause| rules::lingers(cause, outlook, sighting));
        };
        let noise_m = 3.0 * outlook.track.estimate.point_sigma_m();
        let closed_m = self.farthest_m - outlook.distance_m;
        hazard.priority <= self.priority && closed_m < RETURN_M.min(self.farthest_m / 4.0) + noise_m
    }
}
