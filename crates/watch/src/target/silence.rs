//! What becomes of a target between its fixes, and when they stop or cannot be trusted.

use site::{Place, Site};
use track::Track;
use units::Moment;

use super::Target;
use super::state::{Contact, Polls};
use super::tuning::*;
use crate::response::{Response, Subject};
use crate::threat::Threat;
use crate::{Cause, EventKind, Fault, Gear, Priority, Source, Urgency, words};

impl Target {
    /// How long after a fix the next is overdue.
    pub(super) fn overdue_after_s(&self, track: &Track) -> f64 {
        let unasked_s = REPORTS_MISSED * self.wait_s(track);
        let is_own = matches!(track.fix().source, Source::Gps | Source::Loran);
        let answering = self.state.tug.as_ref().filter(|tug| is_own || tug.answer_due.is_some());
        let polled_s =
            answering.and_then(|tug| tug.polls).map(
                |Polls { interval_s, urgency }| match urgency {
                    Urgency::Risk => (POLLS_MISSED * f64::from(interval_s)).max(LEAST_MISSED_S),
                    _ => POLLS_MISSED * f64::from(interval_s),
                },
            );
        let grace_s = if track.fix().source == Source::Radar { RADAR_GRACE_S } else { GRACE_S };
        grace_s
            + polled_s.map_or(
                unasked_s,
                |polled_s| if is_own { polled_s } else { polled_s.max(unasked_s) },
            )
    }

    /// It has been heard of, though with no fix.
    pub(super) fn note_heard(&mut self, now: Moment) {
        if self.lead().is_none() {
            let until = now + UNTRACKED_LIFE;
            (self.state.contact, self.state.review_at) = (Contact::Live { until }, until);
        }
    }

    pub(super) fn note_fix(&mut self, now: Moment) {
        (self.state.contact, self.heard_at) = (Contact::Live { until: now }, Some(now));
    }

    pub(crate) fn expect_next_fix(&mut self, site: &Site, now: Moment) {
        let Some(lead) = self.lead() else { return };
        let run_m = lead.estimate().speed_mps() * LAST_REPORT_S;
        let is_about_to_touch = self.state.foretold >= FIXES_TO_FORETELL
            && self.bridge_distance_m < self.body.hull.bow_m + self.body.bow_doubt_m + run_m;
        // That close to the structure, a silence may be the first sign of a strike, so it gets less grace.
        let is_hurried = is_about_to_touch && lead.fix().source != Source::Radar;
        let until = now.plus_seconds(
            self.overdue_after_s(lead) - if is_hurried { GRACE_S - LAST_GRACE_S } else { 0.0 },
        );
        self.state.contact = Contact::Live { until };
        self.plan_review(now + FIRST_REVIEW, site);
    }

    /// The time to impact shrinks while no fix comes. So a vessel that is near enough for a warning to
    /// fall due before contact counts as lost is judged again at `soon`.
    fn plan_review(&mut self, soon: Moment, site: &Site) {
        let (Contact::Live { until }, Some(lead)) = (self.state.contact, self.lead()) else {
            return;
        };
        let warning_s =
            site.bridges().iter().map(|bridge| bridge.warning_time_s).fold(0.0, f64::max);
        let run_m =
            lead.estimate().speed_mps() * (until.seconds_since(lead.fix().time) + 2.0 * warning_s);
        let is_near = self.bridge_distance_m - self.body.hull.radius_m() < run_m;
        let is_reckoning = self.state.sources.abandoned().is_some();
        self.state.review_at = if is_near || is_reckoning { soon.min(until) } else { until };
    }

    /// A source gives one position again and again. If it is the one that leads, contact is lost.
    pub(super) fn handle_freeze(&mut self, source: Source, site: &Site, response: &mut Response) {
        if self.state.sources.fresh().all(|track| track.fix().source == source) {
            (self.state.contact, self.state.review_at) =
                (Contact::Lost, response.out.now + RECKONING_INTERVAL);
            self.check_for_strike(None, site, response);
            self.reconsider(site, response);
            self.review_equipment(site, response);
        }
    }

    /// Does what has fallen due. False if the target is to be forgotten.
    pub(crate) fn handle_timeout(&mut self, site: &Site, response: &mut Response) -> bool {
        let now = response.out.now;
        if self.state.permit.as_ref().is_some_and(|(_, ends)| *ends <= now) {
            let message = format!("{}'s permit to work in the zone has run out.", self.label());
            response.out.log(self.event(EventKind::PermitEnded, message));
            self.set_permit(None, site, response);
        }
        self.review_tug(site, response);
        if self.state.review_at > now {
            return true;
        }
        if matches!(self.state.contact, Contact::Live { until } if until <= now) {
            self.state.contact = Contact::Lost;
            self.check_for_strike(None, site, response);
        }
        self.state.review_at =
            now + if self.lead().is_some() { RECKONING_INTERVAL } else { UNTRACKED_LIFE };
        self.plan_review(now + REVIEW_INTERVAL, site);
        let gravest = response.episodes.threats_of(&self.id).map(|open| open.alert.priority).max();
        let abandoned = self.state.sources.abandoned().map(|track| self.sighting(track, site, now));
        if abandoned.is_some_and(|abandoned| abandoned.is_stale())
            && gravest < Some(Priority::Alarm)
        {
            self.state.sources.drop_abandoned();
        }
        if self.is_lost() && self.give_up(gravest, site, response) {
            return false;
        }
        if self.is_lost() && gravest == Some(Priority::Alarm) {
            let age_s = self.lead().map_or(0.0, |lead| now.seconds_since(lead.fix().time));
            self.state.review_at =
                self.state.review_at.max(now.plus_seconds(ALARMED_REVIEW_SHARE * age_s));
        }
        self.reconsider(site, response);
        self.review_equipment(site, response);
        true
    }

    /// Whether a silent target is no longer worth reckoning. Only a person gives up on an alarm, or
    /// on a tug that has an alert.
    fn give_up(&mut self, gravest: Option<Priority>, site: &Site, response: &mut Response) -> bool {
        let Some(lead) = self.lead() else {
            return !response
                .episodes
                .of_target(&self.id)
                .any(|(_, open)| self.is_tug() && open.alert.is_active());
        };
        let sighting = self.sighting(lead, site, response.out.now);
        let is_quiet = || {
            Threat::foremost(&sighting).and_then(|t| t.finding(response.settings.rule)).is_none()
        };
        let has_left = sighting.has_left();
        let is_over = match gravest {
            Some(Priority::Alarm) => false,
            Some(Priority::Warning) => sighting.is_stale() && !self.is_tug(),
            _ if self.is_lost_for_good(&sighting) => true,
            Some(Priority::Caution) => has_left || (sighting.is_stale() && !self.is_tug()),
            None => sighting.is_stale() || (has_left && is_quiet()),
        };
        if is_over {
            let what =
                if has_left { "went quiet as it left the area" } else { "is no longer heard" };
            self.log_departure(what, site, &mut response.out);
        }
        is_over
    }

    /// Raises or ends the alerts for a position that cannot be trusted, and for a tug's radio.
    pub(crate) fn review_equipment(&self, site: &Site, response: &mut Response) {
        let doubts = [
            self.own_doubt(response),
            self.state.doubt.clone(),
            self.radar_doubt(response.out.now),
        ];
        let doubt =
            doubts.into_iter().flatten().min_by_key(|fault| std::cmp::Reverse(fault.priority));
        self.set_fault(Gear::Position.name(), Cause::PositionDoubt, doubt, response);
        self.review_radio(site, response);
    }

    fn own_doubt(&self, response: &Response) -> Option<Fault> {
        let sources = &self.state.sources;
        let is_sounding = || response.episodes.has_sounding_threat(&self.id);
        let (message, sounds) = if let Some(dispute) = sources.dispute() {
            let between = match dispute.sources.contains(&Source::Ais) {
                true => "its own fix and its AIS",
                false => "Loran and GPS",
            };
            let apart_km = dispute.apart_m / 1e3;
            let is_inside = self.place != Place::Outside || is_sounding();
            (
                format!("{between} are {apart_km:.1} km apart. One may be jammed or spoofed."),
                is_inside,
            )
        } else if let Some((old, new)) = sources.abandoned().zip(self.lead()) {
            let jump_km = (old.point().distance(new.point()) / 1e3).max(1.0).round();
            let message = format!(
                "its position has jumped about {jump_km} km. It is also reckoned from where it was."
            );
            (message, is_sounding())
        } else if self.is_lost() && sources.leading()?.is_frozen() && self.state.logbook.entered {
            let off = words::distance(self.bridge_distance_m);
            (
                format!("its position is frozen, {off} from the bridge, though it was under way."),
                is_sounding(),
            )
        } else {
            return None;
        };
        Some(if sounds { Fault::warning(message) } else { Fault::caution(message) })
    }

    /// Raises, changes or rectifies the alert for a piece of its equipment.
    pub(crate) fn set_fault(
        &self,
        gear: &str,
        cause: Cause,
        fault: Option<Fault>,
        response: &mut Response,
    ) {
        let named = |fault: Fault| Fault {
            message: format!("{}: {}", self.label(), fault.message),
            ..fault
        };
        let at = if fault.is_some() { self.whereabouts(self.lead()) } else { Default::default() };
        response.set_fault(&Subject::gear(&self.id, gear), cause, fault.map(named), at);
    }
}
