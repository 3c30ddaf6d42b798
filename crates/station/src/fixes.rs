//! From a vessel's readings to one report, and to an alert when they cannot be trusted.

use link::Measured;
use loran::{CycleLock, Prior};
use units::{Gri, KNOT_MPS, LoranReading, Moment, Position, SatelliteFix};
use watch::{Fault, Gear, Motion, Place, Quality, Report, Source, VesselId};

use crate::Station;

/// A satellite fix this fresh leads the track, and the TDs only check it.
pub(crate) const SATELLITE_FRESH_S: f64 = 45.0;
/// Loran and GPS have parted when they differ by this much more than their errors: the land delay
/// of an uncalibrated fix is up to 500 m.
const PARTED_M: f64 = 650.0;
/// How many sound fixes in a row end a doubt.
const SOUND_TO_CLEAR: u32 = 2;
/// How many doubtful fixes in a row sound, for a vessel in a lane or the zone.
const DOUBTFUL_TO_SOUND: u32 = 3;

/// What a vessel's Loran readings have been like.
#[derive(Debug, Default)]
pub(crate) struct LoranHistory {
    lock: CycleLock,
    pub(crate) reading: LoranReading,
    pub(crate) chain: Option<Gri>,
    doubtful_in_a_row: u32,
    sound_in_a_row: u32,
}

enum Doubt {
    /// The TDs contradict each other or the track, in the way given.
    Loran(String),
    /// The two sources named are this many metres apart.
    Parted(&'static str, f64),
}

impl Station {
    /// Takes a fix that needs no solving, as from a track file.
    pub fn handle_report(&mut self, now: Moment, report: Report) {
        let id = report.vessel.clone();
        match self.watch.handle_report(now, report) {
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

    /// Makes the best report of a vessel's readings. True if they gave a fix.
    pub(crate) fn handle_readings(
        &mut self,
        now: Moment,
        id: &VesselId,
        loran: Option<Measured<LoranReading>>,
        satellite: Option<Measured<SatelliteFix>>,
    ) -> bool {
        let satellite = satellite.map(|fix| satellite_report(id, fix));
        let reading = loran.filter(|reading| !reading.value.tds.is_empty());
        let witness =
            reading.as_ref().and_then(|r| self.satellite_position(id, satellite.as_ref(), r.at));
        let solved = reading.and_then(|reading| self.solve(now, id, reading, witness));
        let Some(own) = satellite.as_ref().or(solved.as_ref().map(|(loran, _)| loran)) else {
            return false;
        };
        let contradicted = self
            .check_transponder(own)
            .map(|apart_m| Doubt::Parted("its own fix and its AIS", apart_m));

        let (report, doubt) = match solved {
            Some((loran, remark)) => self.choose(loran, remark, satellite, witness),
            None => (satellite, None),
        };
        if let Some(report) = report {
            if contradicted.is_some() {
                self.watch.disown(id, Source::Ais);
            }
            self.handle_report(now, report);
        }
        self.review_doubt(now, id, contradicted.or(doubt));
        true
    }

    /// What to tell the watch of a Loran fix, given where the satellites put the vessel.
    fn choose(
        &self,
        loran: Report,
        remark: Option<String>,
        satellite: Option<Report>,
        witness: Option<Position>,
    ) -> (Option<Report>, Option<Doubt>) {
        match (witness.and_then(|at| parted_m(&loran, at)), satellite) {
            (Some(apart_m), satellite) => (
                Some(self.worse_of(loran, satellite)),
                Some(Doubt::Parted("Loran and GPS", apart_m)),
            ),
            (None, Some(satellite)) => (Some(Report { loran: loran.loran, ..satellite }), None),
            // The satellites are keeping the track.
            (None, None) if witness.is_some() => (None, None),
            (None, None) => {
                let doubt = remark.filter(|_| loran.quality == Quality::Doubtful);
                (Some(loran), doubt.map(Doubt::Loran))
            }
        }
    }

    /// Where the satellites put a vessel at `time`: in this report, or in a recent one.
    fn satellite_position(
        &self,
        id: &VesselId,
        report: Option<&Report>,
        time: Moment,
    ) -> Option<Position> {
        if let Some(Report { position, motion, time: at, .. }) = report {
            let run_m = motion.speed_kn.unwrap_or(0.0) * KNOT_MPS * time.seconds_since(*at);
            return Some(
                motion.course_deg.map_or(*position, |course| position.travel(course, run_m)),
            );
        }
        let track = self.watch.expect(id, time)?;
        let fresh = time.seconds_since(track.fixed_at) < SATELLITE_FRESH_S;
        (track.source != Source::Loran && fresh).then_some(track.position)
    }

    /// The report that some TDs give, and the locator's remark on it.
    fn solve(
        &mut self,
        now: Moment,
        id: &VesselId,
        reading: Measured<LoranReading>,
        witness: Option<Position>,
    ) -> Option<(Report, Option<String>)> {
        // TDs that are to check the satellites must not be bent toward them.
        let track = self.watch.expect(id, reading.at).filter(|_| witness.is_none());
        let track = track.filter(|track| track.source == Source::Loran);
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

    /// Either source may be the one that is jammed or spoofed, so the watch goes by the one that
    /// is nearer a bridge.
    fn worse_of(&self, loran: Report, satellite: Option<Report>) -> Report {
        let distance_m = |report: &Report| self.site().bridge_distance_m(report.position);
        let worse = match satellite.filter(|satellite| distance_m(satellite) <= distance_m(&loran))
        {
            Some(satellite) => Report { loran: loran.loran, ..satellite },
            None => loran,
        };
        Report { quality: Quality::Doubtful, ..worse }
    }

    fn review_doubt(&mut self, now: Moment, id: &VesselId, doubt: Option<Doubt>) {
        if !self.watch.has(id) {
            return;
        }
        let history = self.histories.entry(id.clone()).or_default();
        let Some(doubt) = doubt else {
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
        let (message, sounds) = match doubt {
            Doubt::Loran(why) => (
                format!("its position is doubtful: {why}."),
                persists && matches!(place, Some(Place::Lane | Place::Zone)),
            ),
            Doubt::Parted(sources, apart_m) => (
                format!(
                    "{sources} are {:.1} km apart. One may be jammed or spoofed.",
                    apart_m / 1e3
                ),
                place != Some(Place::Outside),
            ),
        };
        let fault = if sounds { Fault::warning(message) } else { Fault::caution(message) };
        self.watch.set_vessel_fault(now, id, Gear::Position, Some(fault));
    }
}

/// How far a fix is from where another source puts the vessel, if too far for both to be right.
pub(crate) fn parted_m(report: &Report, other: Position) -> Option<f64> {
    let allowed_m = PARTED_M + 2.0 * (report.covariance + report.bias).two_drms_m();
    Some(report.position.distance_m(other)).filter(|&apart_m| apart_m > allowed_m)
}

fn satellite_report(id: &VesselId, fix: Measured<SatelliteFix>) -> Report {
    let SatelliteFix { position, speed_kn, course_deg } = fix.value;
    let motion = Motion { speed_kn, course_deg, heading_deg: None };
    Report { motion, ..Report::satellite(id.clone(), fix.at, Source::Gps, position) }
}
