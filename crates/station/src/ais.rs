//! AIS messages as observations and descriptions.

use nmea::{AisDetails, AisMessage, AisPosition, AisStatic};
use units::Moment;
use watch::{
    Description, Hull, Informant, Motion, NavStatus, Observation, Particulars, Place, Quality,
    Rejection, Report, Source, VesselId, VesselKind,
};

use crate::Station;

/// A long-range report is rounded to a tenth of a minute.
const COARSE_STEP_M: f64 = 185.0;

/// What AIS, or a table made from it, says of a vessel.
pub fn description(particulars: Particulars, details: &AisDetails) -> Description {
    let mut description = Description::from(particulars);
    description.call_sign.clone_from(&details.call_sign);
    description.ship_type = details.ship_type;
    description.air_draft_m = details.air_draft_m;
    description.hull = details.antenna_m.map(Hull::new);
    (description.convoy_length_m, description.convoy_beam_m) =
        (details.convoy_length_m, details.convoy_beam_m);
    description
}

/// A vessel's name, kind and size, from its static message.
pub fn particulars(said: &AisStatic) -> Particulars {
    Particulars {
        name: said.name.clone(),
        mmsi: Some(said.mmsi),
        kind: said.ship_type.and_then(VesselKind::from_ship_type),
        length_m: said.length_m,
        beam_m: said.beam_m,
    }
}

impl Station {
    /// Takes an AIS message from any feed.
    pub fn handle_ais_with(
        &mut self,
        now: Moment,
        measured_at: Moment,
        message: &AisMessage,
        details: &AisDetails,
    ) {
        let (said, report) = match message {
            AisMessage::Static(said) => (Some(said), None),
            AisMessage::Position(report) => (report.particulars.as_deref(), Some(report)),
        };
        if let Some(said) = said {
            let given = description(particulars(said), details);
            self.handle_description(now, &self.register.vessel_of(said.mmsi), given);
        }
        if let Some(report) = report {
            self.handle_ais_position(now, measured_at, report, details);
        }
    }

    /// Adds to what a vessel has said of itself.
    pub fn handle_description(&mut self, now: Moment, vessel: &VesselId, given: Description) {
        self.watch.handle_description(now, vessel, Informant::Vessel, given);
        self.pass_requests(now);
    }

    fn handle_ais_position(
        &mut self,
        now: Moment,
        time: Moment,
        ais: &AisPosition,
        details: &AisDetails,
    ) {
        let id = self.register.vessel_of(ais.mmsi);
        // A transponder's own reckoning is better than not knowing of the vessel, and no better than ours.
        let is_unfixed =
            || self.watch.vessel(&id).is_none_or(|seen| seen.quality != Some(Quality::Ok));
        let Some(position) = ais.position.or_else(|| details.reckoned.filter(|_| is_unfixed()))
        else {
            return self.set_aside(now, id, Rejection::Null);
        };
        if let Some(tug) = self.register.get(&id)
            && self.site().place(position) != Place::Outside
        {
            self.base.handle_sighting(now, tug.number);
            self.expect_tug(now, &id);
        }
        let AisPosition { speed_kn, course_deg, heading_deg, .. } = *ais;
        let mut observation = Observation::from(Report {
            motion: Motion { speed_kn, course_deg, heading_deg },
            quality: if ais.position.is_some() { Quality::Ok } else { Quality::Doubtful },
            ..Report::satellite(id, time, Source::Ais, position)
        });
        observation.step_m = ais.coarse.then_some(COARSE_STEP_M);
        observation.status = details.status.and_then(NavStatus::from_code);
        self.handle_observation(now, observation);
    }
}
