//! What the watch is told by vessels and equipment.

use units::{Moment, Position};

use super::{MAX_VESSELS, Watch};
use crate::desk::{Subject, Whereabouts};
use crate::vessel::{Tug, Watched};
use crate::{
    Cause, Event, Fault, Gear, Impact, Motion, Particulars, Place, Report, SetAside, Site, Source,
    VesselId,
};

/// Room that vessels far away cannot take from those near the bridge.
const RESERVED_FOR_THE_AREA: usize = MAX_VESSELS / 5;
const MAX_SPEED_KN: f64 = 102.0;
/// The most that AIS can express.
const MAX_LENGTH_M: f64 = 1022.0;
const MAX_BEAM_M: f64 = 126.0;

impl Watch {
    /// Takes a fix, or says why it did not move the vessel.
    pub fn handle_report(&mut self, now: Moment, mut report: Report) -> Result<(), SetAside> {
        self.advance(now);
        let Position { lat, lon } = report.position;
        let covariance = report.covariance + report.bias;
        let measured = covariance.ee > 0.0 && covariance.two_drms_m().is_finite();
        if Position::new(lat, lon).is_err() || (lat, lon) == (0.0, 0.0) || !measured {
            return Err(SetAside::Null);
        }
        // A fix cannot be from the future, and one that is dated so must not block those after it.
        report.time = report.time.min(self.desk.out.now);
        report.motion = plausible(report.motion);

        let id = report.vessel.clone();
        self.admit(&id, |site| site.place(report.position) != Place::Outside);
        self.with_vessel(&id, |vessel, site, desk| vessel.handle_report(report, site, desk))
            .unwrap_or(Err(SetAside::TooManyVessels))
    }

    /// Drops a vessel's track if a source that has proved false is leading it, so that the next
    /// report starts afresh.
    pub fn disown(&mut self, id: &VesselId, source: Source) {
        self.with_vessel(id, |vessel, _, _| {
            vessel.track.take_if(|track| track.fix.source == source)
        });
    }

    /// Adds to what is known of a vessel's name, kind and size.
    pub fn handle_particulars(&mut self, now: Moment, id: &VesselId, news: Particulars) {
        self.advance(now);
        self.admit(id, |_| false);
        self.with_vessel(id, |vessel, site, desk| {
            vessel.note_heard(desk);
            let size = |size_m: Option<f64>, most_m| size_m.filter(|&m| m > 0.0 && m <= most_m);
            let news = Particulars {
                name: news.name.filter(|name| !name.is_empty()),
                length_m: size(news.length_m, MAX_LENGTH_M),
                beam_m: size(news.beam_m, MAX_BEAM_M),
                ..news
            };
            let merged = news.or(&vessel.particulars);
            if merged != vessel.particulars {
                vessel.particulars = merged;
                vessel.reconsider(site, desk);
            }
        });
    }

    /// Says that a vessel is on the station's own radio: it is a tug, which can be polled and has
    /// a klaxon.
    pub fn handle_tug(&mut self, now: Moment, id: &VesselId) {
        self.advance(now);
        self.admit(id, |_| true);
        self.with_vessel(id, |vessel, site, desk| {
            vessel.note_heard(desk);
            if vessel.tug.is_none() {
                vessel.tug = Some(Tug::new(&desk.out));
                vessel.set_poll_rate(site, desk);
                vessel.remember(desk);
            }
        });
    }

    /// Says how a tug reports its klaxon, which stops by itself after a time.
    pub fn handle_klaxon_state(&mut self, now: Moment, id: &VesselId, sounding: bool) {
        self.handle_klaxon(now, id, sounding, false);
    }

    /// Says that a tug has confirmed the order to turn its klaxon on or off.
    pub fn handle_klaxon_confirmed(&mut self, now: Moment, id: &VesselId, on: bool) {
        self.handle_klaxon(now, id, on, true);
    }

    fn handle_klaxon(&mut self, now: Moment, id: &VesselId, sounding: bool, confirmation: bool) {
        self.advance(now);
        self.with_vessel(id, |vessel, site, desk| {
            vessel.handle_klaxon(sounding, confirmation, desk);
            vessel.set_poll_rate(site, desk);
        });
    }

    /// Raises, changes or rectifies the alert for a piece of the station's equipment.
    pub fn set_fault(&mut self, now: Moment, equipment: &str, fault: Option<Fault>) {
        self.advance(now);
        let subject = Subject::equipment(equipment);
        self.desk.set_fault(&subject, Cause::Equipment, fault, Whereabouts::default());
    }

    /// The same for a vessel's equipment. The fault's message is to follow the vessel's name.
    pub fn set_vessel_fault(
        &mut self,
        now: Moment,
        id: &VesselId,
        gear: Gear,
        fault: Option<Fault>,
    ) {
        self.advance(now);
        self.with_vessel(id, |vessel, _, desk| {
            let named = |fault: Fault| Fault {
                message: format!("{}: {}", vessel.label(), fault.message),
                ..fault
            };
            let cause =
                if gear == Gear::Position { Cause::PositionDoubt } else { Cause::Equipment };
            let at = vessel.whereabouts(Impact::default());
            desk.set_fault(&Subject::gear(id, gear), cause, fault.map(named), at);
        });
    }

    /// Numbers and dates an event from elsewhere, and adds it to the log.
    pub fn log(&mut self, now: Moment, event: Event) {
        self.advance(now);
        self.desk.out.log(event);
    }

    /// Makes room for a new vessel, if there is any.
    fn admit(&mut self, id: &VesselId, matters: impl FnOnce(&Site) -> bool) {
        let room = MAX_VESSELS.saturating_sub(self.vessels.len());
        if !self.vessels.contains_key(id)
            && (room > RESERVED_FOR_THE_AREA || (room > 0 && matters(&self.site)))
        {
            self.vessels.insert(id.clone(), Box::new(Watched::new(id.clone(), self.desk.out.now)));
        }
    }
}

/// A figure that is out of range is unknown; the rest are used.
fn plausible(motion: Motion) -> Motion {
    let angle = |degrees: Option<f64>| degrees.filter(|degrees| (0.0..360.0).contains(degrees));
    Motion {
        speed_kn: motion.speed_kn.filter(|speed_kn| (0.0..MAX_SPEED_KN).contains(speed_kn)),
        course_deg: angle(motion.course_deg),
        heading_deg: angle(motion.heading_deg),
    }
}
