//! What only a tug has: a radio, by which it is polled.

use site::{Place, Site};
use units::Moment;

use super::Target;
use super::klaxon_output::KlaxonOutput;
use super::state::{Polls, Tug};
use super::tuning::{GRACE_S, POLLS_MISSED, SILENT_POLL_INTERVAL_S};
use crate::outbox::Outbox;
use crate::response::{Episode, Response};
use crate::settings::seconds;
use crate::threat::{Threat, poll_interval_s};
use crate::{Cause, Fault, Klaxon, KlaxonState, Priority, Refusal, Request, Rule, Urgency};

/// The `equipment` of the alert for a tug that does not answer its polls.
const RADIO: &str = "radio";

impl Polls {
    fn request(self) -> Request {
        Request::PollEvery(seconds(self.interval_s), self.urgency)
    }
}

impl Tug {
    pub(super) fn new(klaxon: Klaxon, now: Moment) -> Self {
        let klaxon = KlaxonOutput::new(klaxon, now);
        Self {
            klaxon,
            polls: None,
            less_risk_since: None,
            has_answered: true,
            answer_due: Some(now),
        }
    }

    /// One bad fix can make a tug look slow or bound elsewhere, and a slower poll would then leave
    /// that error standing. So the polls slow only once a second fix has shown the same.
    fn waits_to_slow(&mut self, interval_s: u32, fixed_at: Option<Moment>) -> bool {
        let is_slower = |was: Polls| was.urgency == Urgency::Risk && was.interval_s < interval_s;
        let fixed_at = fixed_at.filter(|_| self.polls.is_some_and(is_slower));
        self.less_risk_since =
            fixed_at.filter(|&at| self.less_risk_since.is_none_or(|since| since == at));
        self.less_risk_since.is_some()
    }

    /// When an answer would be overdue, if the last had come just now.
    fn next_answer_due(&self, now: Moment) -> Moment {
        let interval_s = self.polls.map_or(0.0, |polls| f64::from(polls.interval_s));
        now.plus_seconds(POLLS_MISSED * interval_s + GRACE_S)
    }
}

impl Target {
    /// Says that it is a tug, which has just answered on the radio or else is expected to.
    pub(crate) fn enrol(&mut self, has_answered: bool, site: &Site, response: &mut Response) {
        let now = response.out.now;
        self.note_heard(now);
        if !self.is_tug() {
            let klaxon = Klaxon { state: KlaxonState::Off, since: response.out.utc_now() };
            self.state.tug = Some(Tug { has_answered, ..Tug::new(klaxon, now) });
            self.reconsider(site, response);
            self.state
                .tug
                .iter_mut()
                .for_each(|tug| tug.answer_due = Some(tug.next_answer_due(now)));
        }
        if has_answered {
            self.note_answer(response);
            self.set_poll_rate(site, response);
            self.review_radio(site, response);
        }
    }

    pub(super) fn note_answer(&mut self, response: &Response) {
        if let Some(tug) = &mut self.state.tug {
            (tug.has_answered, tug.answer_due) =
                (true, Some(tug.next_answer_due(response.out.now)));
        }
    }

    /// Asks the radio again for all that is wanted of the tug.
    pub(crate) fn repeat_requests(&self, out: &mut Outbox) {
        let Some(tug) = &self.state.tug else { return };
        let order = tug.klaxon.request();
        let polls = tug.polls.map(Polls::request);
        out.requests
            .extend(polls.into_iter().chain(order).map(|request| (self.id.clone(), request)));
    }

    pub(super) fn resume_tug(&mut self, response: &mut Response) {
        let now = response.out.now;
        if let Some(tug) =
            self.state.tug.as_mut().filter(|tug| tug.answer_due.is_some_and(|due| due <= now))
        {
            let interval_s = response.settings.poll_interval_s;
            tug.polls.get_or_insert(Polls { interval_s, urgency: Urgency::Routine });
            tug.answer_due = Some(tug.next_answer_due(now));
        }
        self.repeat_requests(&mut response.out);
    }

    pub(crate) fn set_poll_rate(&mut self, site: &Site, response: &mut Response) {
        let polls = self.is_tug().then(|| self.poll_rate(site, response));
        let fixed_at = self.lead().filter(|_| !self.is_lost()).map(|lead| lead.fix().time);
        let Some((tug, polls)) = self.state.tug.as_mut().zip(polls) else { return };
        if tug.waits_to_slow(polls.interval_s, fixed_at) {
            return;
        }
        let was = tug.polls.replace(polls);
        if was != Some(polls) {
            let ends = tug.next_answer_due(response.out.now);
            let is_slower = was.is_none_or(|was| was.interval_s < polls.interval_s);
            tug.answer_due =
                tug.answer_due.map(|due| if is_slower { due.max(ends) } else { due.min(ends) });
            response.out.requests.push_back((self.id.clone(), polls.request()));
        }
    }

    fn poll_rate(&self, site: &Site, response: &Response) -> Polls {
        let settings = &response.settings;
        let (routine_s, offender_s) = (settings.poll_interval_s, settings.offender_poll_interval_s);
        let sounding =
            response.episodes.threats_of(&self.id).filter(|e| e.alert.priority > Priority::Caution);
        let offends = |e: &Episode| {
            e.alert.priority == Priority::Alarm || e.alert.cause != Cause::LostContact
        };
        let offending = sounding.map(offends).max();
        if offending == Some(true) || self.klaxon_state() == Some(KlaxonState::Confirmed) {
            return Polls { interval_s: offender_s, urgency: Urgency::Offender };
        }
        let is_awaited =
            self.lead().is_none() && self.state.tug.as_ref().is_some_and(|tug| !tug.has_answered);
        let is_missed = is_awaited || (offending.is_some() && self.is_lost());
        let sighting = self.lead().map(|lead| self.sighting(lead, site, response.out.now));
        let by_risk = sighting.iter().flat_map(|sighting| {
            site.bridges()
                .iter()
                .filter_map(|bridge| poll_interval_s(&Threat::new(sighting, bridge), routine_s))
        });
        match by_risk.chain(is_missed.then_some(SILENT_POLL_INTERVAL_S)).min() {
            Some(interval_s) if settings.rule == Rule::Predictive => Polls {
                interval_s: interval_s.max(offender_s).min(routine_s),
                urgency: Urgency::Risk,
            },
            _ => Polls { interval_s: routine_s, urgency: Urgency::Routine },
        }
    }

    pub(super) fn review_tug(&mut self, site: &Site, response: &mut Response) {
        let now = response.out.now;
        if self
            .state
            .tug
            .as_mut()
            .is_some_and(|tug| tug.answer_due.take_if(|due| *due <= now).is_some())
        {
            self.review_radio(site, response);
        }
    }

    /// A silent tug with a track is reckoned, which has its own alerts. This is for one that has no
    /// track to reckon, or whose AIS hides that it can be neither polled nor woken.
    pub(super) fn review_radio(&self, site: &Site, response: &mut Response) {
        let Some(tug) =
            self.state.tug.as_ref().filter(|_| response.settings.rule == Rule::Predictive)
        else {
            return;
        };
        let has_other_alert =
            response.episodes.of_target(&self.id).any(|(_, open)| open.alert.is_active());
        let fault = match (tug.answer_due, self.lead()) {
            (Some(_), _) => None,
            (None, None) if has_other_alert => return,
            (None, None) => Some(Fault::warning(
                "it does not answer its polls, and has given no fix. It could be anywhere.",
            )),
            (None, Some(lead)) if self.is_lost() || lead.fix().source != crate::Source::Ais => {
                return;
            }
            (None, Some(_)) if matches!(self.place, Place::Outside | Place::Berth) => None,
            (None, Some(lead)) => {
                let message =
                    "it shows on AIS, and does not answer its polls. Its klaxon cannot be sounded.";
                let sighting = self.sighting(lead, site, response.out.now);
                let is_closing =
                    Threat::foremost(&sighting).is_some_and(|threat| threat.is_closing());
                let is_near = tug.polls.is_some_and(|polls| polls.urgency > Urgency::Routine);
                Some(if is_closing && is_near {
                    Fault::warning(message)
                } else {
                    Fault::caution(message)
                })
            }
        };
        self.set_fault(RADIO, Cause::LostContact, fault, response);
    }

    /// Refuses what only a tug can do, for a vessel that is none.
    pub(crate) fn require_tug(&self) -> Result<(), Refusal> {
        let refusal =
            || format!("{} has no radio link to the station, and no klaxon.", self.label());
        self.state.tug.as_ref().map(|_| ()).ok_or_else(|| Refusal::Conflict(refusal()))
    }
}
