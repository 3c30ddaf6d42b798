//! AIS messages as reports and particulars.

use nmea::{AisMessage, AisPosition, AisStatic};
use units::{Covariance, Moment, Position};
use watch::{Motion, Particulars, Report, SetAside, Source, VesselKind};

use crate::Station;
use crate::fixes::{SATELLITE_FRESH_S, parted_m};

/// A long-range report is rounded to a tenth of a minute, and may be several seconds old.
const COARSE_SIGMA_M: f64 = 100.0;
/// A tug's own fixes overrule its transponder for as long as they keep coming.
const OVERRULED_FOR_S: f64 = 600.0;

/// A registered tug's AIS. Anyone can send that, so the tug's own reports are checked against it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Transponder {
    time: Moment,
    position: Position,
    /// When the tug's own fix last contradicted it.
    overruled: Option<Moment>,
}

impl Station {
    /// How far a tug's transponder is from its own fix, if that is too far for both to be right.
    pub(crate) fn check_transponder(&mut self, own: &Report) -> Option<f64> {
        let transponder = self.transponders.get_mut(&own.vessel)?;
        let fresh = own.time.seconds_since(transponder.time) < SATELLITE_FRESH_S;
        let apart_m = parted_m(own, transponder.position).filter(|_| fresh);
        transponder.overruled = apart_m.map(|_| own.time);
        apart_m
    }

    /// Takes an AIS message from any feed.
    pub fn handle_ais(&mut self, now: Moment, measured_at: Moment, message: &AisMessage) {
        match message {
            AisMessage::Static(details) => self.handle_ais_static(now, details),
            AisMessage::Position(report) => {
                if let Some(details) = &report.particulars {
                    self.handle_ais_static(now, details);
                }
                self.handle_ais_position(now, measured_at, report);
            }
        }
    }

    fn handle_ais_static(&mut self, now: Moment, details: &AisStatic) {
        let id = self.register.vessel_of(details.mmsi);
        let heard = Particulars {
            name: details.name.clone(),
            mmsi: Some(details.mmsi),
            kind: details.ship_type.and_then(VesselKind::from_ship_type),
            length_m: details.length_m,
            beam_m: details.beam_m,
        };
        // The register knows the tow; the transponder may know only the tug.
        let registered = self.register.get(&id).map(|tug| tug.particulars.clone());
        self.handle_particulars(now, id, registered.unwrap_or_default().or(&heard));
    }

    fn handle_ais_position(&mut self, now: Moment, time: Moment, ais: &AisPosition) {
        let id = self.register.vessel_of(ais.mmsi);
        let Some(position) = ais.position else { return self.set_aside(now, id, SetAside::Null) };
        if self.register.get(&id).is_some() {
            let overruled =
                self.transponders.get(&id).and_then(|transponder| transponder.overruled);
            self.transponders.insert(id.clone(), Transponder { time, position, overruled });
            if overruled.is_some_and(|at| now.seconds_since(at) < OVERRULED_FOR_S) {
                return self.reject(
                    now,
                    Some(id),
                    "ais_contradicted",
                    &"AIS that the tug's own fix contradicts",
                );
            }
        }
        let mut report = Report::satellite(id, time, Source::Ais, position);
        let AisPosition { speed_kn, course_deg, heading_deg, .. } = *ais;
        report.motion = Motion { speed_kn, course_deg, heading_deg };
        if ais.coarse {
            report.covariance = Covariance::circular(COARSE_SIGMA_M);
        }
        self.handle_report(now, report);
    }
}
