//! A tug's klaxon: one blast for each order, and another while the tug still closes.

use units::Moment;

use super::Target;
use super::klaxon_output::{KlaxonOutput, NextBlast};
use super::tuning::{
    KLAXON_CONFIRM_WITHIN, KLAXON_ORDER_LIFE, KLAXON_REPORT_LIFE, KLAXON_SILENCE_SHARE,
};
use crate::outbox::Outbox;
use crate::output::Standing;
use crate::response::{Episode, Response};
use crate::settings::seconds;
use crate::{Event, EventKind, Klaxon, KlaxonState, Priority, Request};

impl KlaxonOutput {
    fn is_held_silent(&self, alarm: Option<&Episode>, out: &Outbox) -> bool {
        let NextBlast::IfWorse { stage, left_s } = self.next else { return false };
        alarm.is_none_or(|alarm| {
            let is_sooner = alarm.left_s(out).is_some_and(|s| left_s.is_none_or(|least| s < least));
            alarm.stage() <= stage && !is_sooner
        })
    }
}

impl Target {
    pub(super) fn klaxon_state(&self) -> Option<KlaxonState> {
        self.state.tug.as_ref().map(|tug| tug.klaxon.shown.state)
    }

    /// Its gravest alarm, and of two that are alike the one that comes sooner.
    fn alarm<'a>(&self, response: &'a Response) -> Option<&'a Episode> {
        let threats = response.episodes.threats_of(&self.id);
        let alarms = threats.filter(|episode| episode.alert.priority == Priority::Alarm);
        alarms.max_by_key(|it| (it.stage(), it.alert.impact.time.map(std::cmp::Reverse)))
    }

    /// Orders a tug's klaxon on, for a person or for the station. The station respects a person's
    /// order for silence.
    pub(crate) fn sound_klaxon(&mut self, actor: Option<&str>, response: &mut Response) {
        let what = if actor.is_some() { "" } else { " automatically" };
        let (alarm, out) = (self.alarm(response), &response.out);
        let Some(klaxon) = self.state.tug.as_mut().map(|tug| &mut tug.klaxon) else { return };
        if actor.is_some() || !klaxon.is_held_silent(alarm, out) {
            self.begin_blast(what, actor, response);
        }
    }

    fn begin_blast(&mut self, why: &str, actor: Option<&str>, response: &mut Response) {
        let Some(klaxon) = self.state.tug.as_mut().map(|tug| &mut tug.klaxon) else { return };
        let now = response.out.now;
        klaxon.next = NextBlast::WhileClosing(now);
        if !klaxon.output.wanted() {
            klaxon.output.want(now, true);
            klaxon.due = Some(now + KLAXON_CONFIRM_WITHIN);
            response.out.requests.push_back((self.id.clone(), Request::Klaxon(true)));
            self.show_klaxon(KlaxonState::Ordered, &format!("is ordered on{why}"), actor, response);
        }
    }

    /// Orders it off, which holds until things get worse.
    pub(crate) fn silence_klaxon(&mut self, actor: &str, response: &mut Response) {
        let (alarm, out) = (self.alarm(response), &response.out);
        let Some(klaxon) = self.state.tug.as_mut().map(|tug| &mut tug.klaxon) else { return };
        if let Some(alarm) = alarm.filter(|_| matches!(klaxon.next, NextBlast::WhileClosing(_))) {
            let left_s = alarm.left_s(out).map(|left_s| left_s * KLAXON_SILENCE_SHARE);
            klaxon.next = NextBlast::IfWorse { stage: alarm.stage(), left_s };
        }
        self.stop_klaxon("is ordered off", Some(actor), response);
    }

    fn stop_klaxon(&mut self, what: &str, actor: Option<&str>, response: &mut Response) {
        let Some(klaxon) = self.state.tug.as_mut().map(|tug| &mut tug.klaxon) else { return };
        if klaxon.output.wanted() {
            klaxon.output.want(response.out.now, false);
            response.out.requests.push_back((self.id.clone(), Request::Klaxon(false)));
            self.show_klaxon(KlaxonState::Stopping, what, actor, response);
        }
    }

    /// The tug has said whether its klaxon sounds.
    pub(crate) fn handle_klaxon(&mut self, is_sounding: bool, response: &mut Response) {
        use KlaxonState::*;
        let Some(klaxon) = self.state.tug.as_mut().map(|tug| &mut tug.klaxon) else { return };
        let (now, state) = (response.out.now, klaxon.shown.state);
        match (state, is_sounding) {
            // An earlier station ordered this blast. It is let run, and can be stopped.
            (Off, true) => klaxon.output.want(now, true),
            (Confirmed, false) => klaxon.end_blast(now),
            _ => {}
        }
        let life = seconds(response.settings.offender_poll_interval_s) + KLAXON_REPORT_LIFE;
        klaxon.output.observe(now, is_sounding, life);
        match (state, is_sounding) {
            (Off | Ordered | Unanswered, true) => {
                self.show_klaxon(Confirmed, "is sounding", None, response)
            }
            (Confirmed | Stopping, false) => self.show_klaxon(Off, "has stopped", None, response),
            _ => {}
        }
    }

    pub(crate) fn doubt_klaxon(&mut self, now: Moment) {
        self.state.tug.iter_mut().for_each(|tug| tug.klaxon.output.lose_sight(now));
    }

    /// Does what the time and the tug's alarms call for.
    pub(crate) fn review_klaxon(&mut self, response: &mut Response) {
        use KlaxonState::*;
        if !self.is_tug() {
            return;
        }
        let (alarm, out, now) = (self.alarm(response), &response.out, response.out.now);
        let is_closing = alarm.is_some_and(|alarm| alarm.is_closing() && !alarm.has_struck());
        let is_in_danger = response.episodes.has_sounding_threat(&self.id);
        let Some(klaxon) = self.state.tug.as_mut().map(|tug| &mut tug.klaxon) else { return };
        let is_due = klaxon.due.take_if(|due| *due <= now).is_some();
        if alarm.is_none() {
            klaxon.next = NextBlast::None;
        }
        let is_time_for_more = match klaxon.next {
            NextBlast::None => false,
            NextBlast::WhileClosing(from) => from <= now,
            NextBlast::IfWorse { .. } => !klaxon.is_held_silent(alarm, out),
        };
        let is_stale = now.since(out.moment(klaxon.shown.since)) >= KLAXON_ORDER_LIFE;
        match (klaxon.shown.state, klaxon.output.standing(now, KLAXON_CONFIRM_WITHIN)) {
            (Off | Stopping, _) if is_time_for_more && is_closing => {
                self.begin_blast(" again, since the tug is still closing", None, response);
            }
            (Ordered, Standing::Overdue) => {
                let what = "is not confirmed; the order is being repeated";
                self.show_klaxon(Unanswered, what, None, response);
            }
            (Unanswered, _) if is_stale && !is_in_danger => {
                self.stop_klaxon("was never confirmed, and is no longer wanted", None, response);
            }
            // The radio drops an order that is not renewed, so that a stale one never sounds.
            (Unanswered, _) if is_due => {
                response.out.requests.push_back((self.id.clone(), Request::Klaxon(true)));
            }
            (Confirmed, Standing::Pending | Standing::Overdue) => {
                klaxon.end_blast(now);
                self.show_klaxon(Off, "is no longer known to sound", None, response);
            }
            _ => {}
        }
        let Some(klaxon) = self.state.tug.as_mut().map(|tug| &mut tug.klaxon) else { return };
        klaxon.due = match (klaxon.shown.state, klaxon.next) {
            (Ordered | Confirmed, _) => klaxon.output.deadline(now, KLAXON_CONFIRM_WITHIN),
            (Unanswered, _) => klaxon.due.or(Some(now + KLAXON_CONFIRM_WITHIN)),
            (Off | Stopping, NextBlast::WhileClosing(from)) => (from > now).then_some(from),
            (Off | Stopping, _) => None,
        };
    }

    fn show_klaxon(
        &mut self,
        state: KlaxonState,
        what: &str,
        actor: Option<&str>,
        response: &mut Response,
    ) {
        let Some(tug) = &mut self.state.tug else { return };
        tug.klaxon.shown = Klaxon { state, since: response.out.utc_now() };
        let kind = match state {
            KlaxonState::Ordered => EventKind::KlaxonOrdered,
            KlaxonState::Unanswered => EventKind::KlaxonUnanswered,
            KlaxonState::Confirmed => EventKind::KlaxonConfirmed,
            KlaxonState::Stopping => EventKind::KlaxonStopOrdered,
            KlaxonState::Off => EventKind::KlaxonStopped,
        };
        // Naming the alert puts the klaxon in that incident's report.
        let threats = response.episodes.of_target(&self.id).map(|(_, open)| &open.alert);
        let alert =
            threats.filter(|alert| alert.bridge.is_some()).max_by_key(|alert| alert.priority);
        let event = self.event(kind, format!("{}: the klaxon {what}.", self.label()));
        let event = Event { alert: alert.map(|alert| alert.id), ..event.by(actor) };
        response.out.log(event);
    }
}
