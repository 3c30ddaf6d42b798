//! From a vessel's readings to fixes, and to an alert when they cannot be trusted.

use std::collections::BTreeMap;

use link::Measured;
use loran::Prior;
use units::{LoranReading, Moment, SatelliteFix};
use watch::{Fault, Gear, Motion, Observation, Place, Quality, Report, Source, VesselId};

use crate::Station;

/// How many sound fixes in a row end a doubt.
const SOUND_TO_CLEAR: u32 = 2;
/// How many doubtful fixes in a row sound, for a vessel in a lane or the zone.
const DOUBTFUL_TO_SOUND: u32 = 3;

impl Station {
    /// Takes a fix that needs no solving, as from a track file.
    pub fn handle_observation(&mut self, now: Moment, observation: Observation) {
        let id = observation.report.vessel.clone();
        match self.watch.handle_observation(now, observation) {
            Ok(()) => self.tally.accepted += 1,
            Err(why) => self.set_aside(now, id, why),
        }
        self.pass_requests(now);
    }

    /// Takes TDs that did not come over the radio, as from a track file.
    pub fn handle_loran(
        &mut self,
        now: Moment,
        measured_at: Moment,
        vessel: VesselId,
        reading: &LoranReading,
    ) {
        let reading = Measured { at: measured_at, value: reading.clone() };
        self.handle_readings(now, &vessel, Some(reading), None);
    }

    /// How many tracks began on TDs that looked sound, and could not have shown a cycle slip. A track
    /// shows only a slip that comes later. They are counted by the station whose slip would hide, or by
    /// `None` where there were two TDs, which check nothing.
    pub fn unchecked_starts(&self) -> &BTreeMap<Option<String>, u64> {
        &self.tally.unchecked_starts
    }

    /// Hands the watch a fix from each of a vessel's receivers. True if they gave any.
    pub(crate) fn handle_readings(
        &mut self,
        now: Moment,
        id: &VesselId,
        loran: Option<Measured<LoranReading>>,
        satellite: Option<Measured<SatelliteFix>>,
    ) -> bool {
        let reading = loran.filter(|reading| !reading.value.tds.is_empty());
        let (loran, remark) = reading.and_then(|reading| self.solve(now, id, reading)).unzip();
        let has_fix = loran.is_some() || satellite.is_some();
        let is_doubtful = loran.as_ref().is_some_and(|report| report.quality == Quality::Doubtful);
        // The better fix goes first, so that the worse is never judged alone. It carries the TDs,
        // since only the fix that leads is stored.
        if let Some(fix) = satellite {
            let tds = loran.as_ref().and_then(|report| report.loran.clone());
            self.handle_observation(now, Report { loran: tds, ..satellite_report(id, fix) }.into());
        }
        if let Some(report) = loran {
            self.handle_observation(now, report.into());
        }
        if has_fix {
            let leads =
                || self.watch.expect(id, now).is_some_and(|lead| lead.source == Source::Loran);
            let doubt = remark.flatten().filter(|_| is_doubtful && leads());
            self.review_doubt(now, id, doubt);
        }
        has_fix
    }

    /// The report that some TDs give, and the locator's remark on it.
    fn solve(
        &mut self,
        now: Moment,
        id: &VesselId,
        reading: Measured<LoranReading>,
    ) -> Option<(Report, Option<String>)> {
        // A Loran fix is the check on a spoofed satellite fix, so only the Loran track may guide it.
        let track = self.watch.expect_by(Source::Loran, id, reading.at);
        let prior = Prior {
            near: Some(self.site().centre()),
            track: track.map(|track| (track.position, track.covariance)),
        };
        let mut history = self.histories.remove(id).unwrap_or_default();
        let solved = self.locator.follow(&mut history.lock, now, &reading.value, prior);
        history.chain =
            solved.as_ref().map_or(reading.value.gri, |fix| Some(fix.gri)).or(history.chain);
        history.reading.clone_from(&reading.value);
        if solved.is_ok() || self.watch.has(id) {
            self.histories.insert(id.clone(), history);
        }
        let fix =
            solved.inspect_err(|why| self.reject(now, Some(id.clone()), "no_fix", why)).ok()?;
        if prior.track.is_none()
            && (fix.unchecked.is_some() || reading.value.tds.len() == 2)
            && fix.status != loran::Status::Doubtful
            && self.site().place(fix.position) != Place::Outside
        {
            *self.tally.unchecked_starts.entry(fix.unchecked).or_default() += 1;
        }
        let report = Report {
            vessel: id.clone(),
            time: reading.at,
            source: Source::Loran,
            position: fix.position,
            covariance: fix.covariance,
            bias: fix.bias,
            motion: Motion::default(),
            quality: match fix.status {
                loran::Status::Ok => Quality::Ok,
                loran::Status::Repaired => Quality::Repaired,
                loran::Status::Doubtful => Quality::Doubtful,
            },
            loran: Some(Box::new(LoranReading { gri: Some(fix.gri), ..reading.value })),
        };
        Some((report, fix.remark))
    }

    fn review_doubt(&mut self, now: Moment, id: &VesselId, doubt: Option<String>) {
        if !self.watch.has(id) {
            return;
        }
        let history = self.histories.entry(id.clone()).or_default();
        let Some(why) = doubt else {
            history.sound_in_a_row = history.sound_in_a_row.saturating_add(1);
            if history.sound_in_a_row == SOUND_TO_CLEAR {
                history.doubtful_in_a_row = 0;
                self.watch.set_vessel_fault(now, id, Gear::Position, None);
            }
            return;
        };
        history.sound_in_a_row = 0;
        history.doubtful_in_a_row = history.doubtful_in_a_row.saturating_add(1);
        let persists = history.doubtful_in_a_row >= DOUBTFUL_TO_SOUND;
        let place = self.watch.vessel(id).and_then(|vessel| vessel.place);
        let message = format!("its position is doubtful: {why}.");
        let sounds = persists && matches!(place, Some(Place::Lane | Place::Zone));
        let fault = if sounds { Fault::warning(message) } else { Fault::caution(message) };
        self.watch.set_vessel_fault(now, id, Gear::Position, Some(fault));
    }
}

fn satellite_report(id: &VesselId, fix: Measured<SatelliteFix>) -> Report {
    let SatelliteFix { position, speed_kn, course_deg } = fix.value;
    let motion = Motion { speed_kn, course_deg, heading_deg: None };
    Report { motion, ..Report::satellite(id.clone(), fix.at, Source::Gps, position) }
}
