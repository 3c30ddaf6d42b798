//! What a target does with an observation or a description.

use geometry::Xy;
use site::Site;
use track::{Fix, Leg, Tracks};
use units::rounded;

use super::Target;
use super::closest::Before;
use super::judge::Occasion;
use super::sources::Sources;
use super::state::TargetState;
use super::tuning::{FRESH_S, UNDER_WAY_MPS};
use crate::response::Response;
use crate::threat::{Threat, has_lost_way};
use crate::{
    Description, EventKind, Informant, Observation, Priority, Quality, Record, Rejection, Report,
    Rule, Source, TrackPoint, VesselId, words,
};

impl Target {
    pub(crate) fn handle_observation(
        &mut self,
        observation: Observation,
        fix: Fix,
        site: &Site,
        response: &mut Response,
    ) -> Result<(), Rejection> {
        let Observation { mut report, status, .. } = observation;
        let (now, sources) = (response.out.now, &mut self.state.sources);
        let before = sources.get(fix.source).map(Tracks::believed);
        let from = before.map(|track| track.point());
        let before = before.map(Before::of);
        let leg = match sources.take(fix, response.settings.rule == Rule::Predictive) {
            Ok(leg) => leg,
            Err(why) => {
                self.set_aside(report, &fix, why, site, response);
                return Err(why);
            }
        };
        if fix.source == Source::Ais {
            self.state.identity.status = status.or(self.state.identity.status);
        } else if fix.source != Source::Radar {
            self.note_answer(response);
        }
        let leads = self.lead().is_some_and(|lead| lead.fix().source == fix.source);
        self.locate(site);
        if leg != Leg::Sailed {
            self.drop_harmless_abandoned(site, response);
        }
        if leads {
            self.note_fix(now);
            self.note_motion();
        }
        // A fix that does not lead still calls for a review, since it may disagree with the one that does.
        let from = from.filter(|_| leg != Leg::Appeared);
        let occasion = if leads { Occasion::NewFix { from } } else { Occasion::Review };
        self.judge(occasion, site, response);
        if leads {
            self.check_for_strike(before.filter(|_| leg == Leg::Sailed), site, response);
            self.keep_logbook(leg, site, response);
        }
        self.set_poll_rate(site, response);
        if leads {
            self.expect_next_fix(site, now);
            let is_alerted = response.episodes.of_target(&self.id).next().is_some();
            report.motion = self.lead().map_or(report.motion, |lead| lead.motion(site.plane()));
            if is_alerted {
                self.log_position(&report, response);
            }
            if is_alerted || self.state.logbook.entered {
                self.store(report, &fix, response);
            }
        }
        self.review_equipment(site, response);
        Ok(())
    }

    /// Takes in a description, and judges the target afresh if that changes anything.
    pub(crate) fn describe(
        &mut self,
        informant: Informant,
        given: Description,
        site: &Site,
        response: &mut Response,
    ) {
        self.note_heard(response.out.now);
        if self.state.identity.describe(informant, given) {
            self.reconsider(site, response);
        }
    }

    /// Whether a fix under its name carries on its own track, and so is not a namesake's.
    pub(crate) fn owns(&self, fix: &Fix) -> bool {
        self.state.sources.get(fix.source).is_some_and(|tracks| tracks.owns(fix))
    }

    /// Whether a source has shown that two vessels use its name. A tug's own link never can.
    pub(crate) fn has_rival(&self, source: Source) -> bool {
        (source == Source::Ais || !self.is_tug())
            && self.state.sources.get(source).is_some_and(Tracks::has_rival)
    }

    /// Splits off the other vessel that uses its name. The one that is nearer a bridge stays this
    /// target, since any alert so far is likelier to be about that.
    pub(crate) fn part(&mut self, source: Source, id: VesselId, site: &Site) -> Option<Self> {
        let is_tug = self.is_tug();
        let tracks = self.state.sources.get_mut(source)?;
        let mut other = tracks.part()?;
        let distance_m = |tracks: &Tracks| site.nearest_bridge(tracks.believed().point()).1;
        if !is_tug && distance_m(&other) < distance_m(tracks) {
            std::mem::swap(tracks, &mut other);
        }
        (self.state.identity.is_shared, self.state.logbook.clear_of_bridges) = (true, None);
        let state = TargetState {
            identity: self.state.identity.clone(),
            sources: Sources::of(other),
            ..TargetState::new(self.state.vessel.clone(), self.state.review_at)
        };
        Some(Self::of(id, state))
    }

    fn note_motion(&mut self) {
        let Some(lead) = self.lead() else { return };
        let (time, velocity) =
            (lead.fix().time, lead.estimate().velocity_if_moving().unwrap_or_default());
        let speed_mps = velocity.norm();
        let is_adrift = has_lost_way(lead) == Some(true);
        self.state.adrift_since = is_adrift.then(|| self.state.adrift_since.unwrap_or(time));
        let is_drifting = is_adrift && speed_mps > 0.0;
        self.state.drifting_since = is_drifting.then(|| self.state.drifting_since.unwrap_or(time));
        // A vessel that suddenly goes straight back may have bounced off the structure. Its velocity
        // from before is kept, because that is the evidence of a strike.
        let rebounds =
            |(then, was): (_, Xy)| velocity.dot(was) < 0.0 && time.seconds_since(then) < FRESH_S;
        if speed_mps > UNDER_WAY_MPS && !self.state.under_way.is_some_and(rebounds) {
            self.state.under_way = Some((time, velocity));
        }
    }

    /// A track that the fixes have jumped away from is only worth reckoning if it led to a bridge.
    fn drop_harmless_abandoned(&mut self, site: &Site, response: &Response) {
        let Some(abandoned) = self.state.sources.abandoned() else { return };
        let sighting = self.sighting(abandoned, site, response.out.now);
        let leads_to_a_bridge =
            Threat::foremost(&sighting).is_some_and(|threat| threat.is_closing());
        let is_alerted = response.episodes.has_sounding_threat(&self.id);
        if !(leads_to_a_bridge || is_alerted) {
            self.state.sources.drop_abandoned();
        }
    }

    /// A late fix completes the history. A wild one is kept as doubtful, since it may prove true.
    fn set_aside(
        &mut self,
        mut report: Report,
        fix: &Fix,
        why: Rejection,
        site: &Site,
        response: &mut Response,
    ) {
        match why {
            Rejection::Frozen if !self.is_lost() => self.handle_freeze(fix.source, site, response),
            Rejection::Contradicted => self.review_equipment(site, response),
            Rejection::Wild | Rejection::Late if site.watched().contains(fix.point) => {
                report.quality =
                    if why == Rejection::Wild { Quality::Doubtful } else { fix.quality };
                report.motion = fix.motion;
                self.store(report, fix, response);
            }
            _ => {}
        }
    }

    fn log_position(&self, report: &Report, response: &mut Response) {
        let gravest = response.episodes.threats_of(&self.id).max_by_key(|episode| episode.stage());
        let Some(episode) = gravest.filter(|e| e.alert.priority == Priority::Alarm) else { return };
        let impact = match episode.has_struck() {
            true => String::new(),
            false => words::impact(&episode.alert.impact, response.out.utc_now()),
        };
        let mut event =
            episode.event(EventKind::Position, format!("{} reports.{impact}", self.label()));
        event.speed_kn = report.motion.speed_kn.map(|speed_kn| rounded(speed_kn, 1));
        event.course_deg = report.motion.course_deg.map(f64::round);
        response.out.log(event);
    }

    fn store(&self, report: Report, fix: &Fix, response: &mut Response) {
        let point = TrackPoint {
            vessel: self.id.clone(),
            time: response.out.utc(fix.time),
            lat: fix.position.lat,
            lon: fix.position.lon,
            speed_kn: report.motion.speed_kn.map(|speed_kn| speed_kn as f32),
            course_deg: report.motion.course_deg.map(|course_deg| course_deg as f32),
            error_m: fix.total_error().two_drms_m() as f32,
            source: fix.source,
            quality: report.quality,
            loran: report.loran,
        };
        response.out.records.push_back(Record::Position(point));
    }
}
