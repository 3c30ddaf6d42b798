//! What people ask of the watch.

use std::time::Duration;

use units::Moment;
use uuid::Uuid;

use super::Watch;
use crate::response::{Input, Response, Subject, Topic};
use crate::target::Target;
use crate::{
    Alert, Command, Event, EventKind, MAX_PERMIT, MAX_TEXT_CHARS, Permit, Priority, Refusal, Reply,
    Request, Site, VesselId,
};

type Outcome = Result<Reply, Refusal>;

impl Watch {
    /// Carries out a command in `actor`'s name, or says why not.
    pub fn handle_command(&mut self, now: Moment, actor: &str, command: Command) -> Outcome {
        self.at(now, |watch| watch.carry_out(actor, command))
    }

    pub(super) fn carry_out(&mut self, actor: &str, command: Command) -> Outcome {
        match command {
            Command::Acknowledge { alert } => self.on_alert(alert, Input::Acknowledge(actor)),
            Command::Silence { alert } => self.on_alert(alert, Input::Silence(actor)),
            Command::Hail { alert, answered } => {
                self.threat(alert)?;
                self.on_alert(alert, Input::Hail { actor, answered })
            }
            Command::Respond { alert } => {
                self.respond(&self.threat(alert)?, Some(actor))?;
                self.alert_reply(alert)
            }
            Command::Cancel { alert, reason } => {
                self.cancel(alert, required("reason", &reason)?, actor)
            }
            Command::Dispatch { alert } => {
                let subject = self.threat(alert)?;
                let (id, opened) = self.response.dispatch(&subject, Some(actor))?;
                self.response.apply(&subject, Input::Dispatched(actor));
                self.dispatch_reply(id, opened)
            }
            Command::DispatchStatus { dispatch, status } => {
                self.response.report_progress(dispatch, status, actor)?;
                self.dispatch_reply(dispatch, false)
            }
            Command::Klaxon { vessel, on } => self.on_target(&vessel, |target, _, response| {
                target.require_tug().map(|()| match on {
                    true => target.sound_klaxon(Some(actor), response),
                    false => target.silence_klaxon(actor, response),
                })
            }),
            Command::Poll { vessel } => self.on_target(&vessel, |target, _, response| {
                let request = (target.id.clone(), Request::PollNow);
                target.require_tug().map(|()| response.out.requests.push_back(request))
            }),
            Command::CheckIn { vessel, note } => {
                self.check_in(&vessel, optional("note", &note)?, actor)
            }
            Command::Withdraw { vessel, reason } => {
                self.withdraw(&vessel, optional("reason", &reason)?, actor)
            }
            Command::Permit { vessel, duration, reason } => {
                self.permit(&vessel, duration, optional("reason", &reason)?, actor)
            }
            Command::Note { vessel, alert, text } => {
                let note = Event::new(EventKind::Note, required("text", &text)?).by(Some(actor));
                let vessel =
                    vessel.or_else(|| self.response.episodes.alert(alert?)?.vessel.clone());
                self.response.out.log(Event { vessel, alert, ..note });
                Ok(Reply::Done)
            }
        }
    }

    pub(super) fn handle_alert_timeout(&mut self, id: Uuid) {
        let Some(subject) = self.response.episodes.subject(id) else { return };
        self.response.apply(&subject, Input::Timeout);
        if self
            .response
            .episodes
            .by_id(id)
            .is_some_and(|e| e.is_response_due(self.response.out.now))
        {
            // It fails only with hundreds of dispatches untaken, of which the operator has been told.
            self.respond(&subject, None).ok();
        }
    }

    /// Sounds the klaxon, where there is one, and dispatches the patrol.
    fn respond(&mut self, subject: &Subject, actor: Option<&str>) -> Result<(), Refusal> {
        self.response.apply(subject, Input::Responded(actor));
        if let Some(id) = &subject.target {
            self.with_target(id, |target, _, response| target.sound_klaxon(actor, response));
        }
        self.response.dispatch(subject, actor).map(|_| ())
    }

    fn cancel(&mut self, id: Uuid, reason: &str, actor: &str) -> Outcome {
        let Some(episode) = self.response.episodes.by_id(id).cloned() else {
            return self.alert_reply(id);
        };
        let alert = &episode.alert;
        if alert.is_active() && alert.bridge.is_none() {
            let why = "The fault still stands. Acknowledge it, and it clears once it is mended.";
            return Err(Refusal::Conflict(why.into()));
        }
        let close = Input::Close { actor: Some(actor), reason: Some(reason) };
        if let Some(target) = alert.target().filter(|_| alert.bridge.is_some()) {
            self.with_target(target, |target, site, response| {
                // The klaxon stops first, so that this is logged as part of the incident.
                let is_another =
                    |other: &Alert| other.id != id && other.priority == Priority::Alarm;
                if !response.episodes.threats_of(&target.id).any(|other| is_another(&other.alert)) {
                    target.silence_klaxon(actor, response);
                }
                target.note_cancelled(&episode);
                response.apply(&Subject::of(alert), close.clone());
                target.reconsider(site, response);
            });
        }
        self.on_alert(id, close)
    }

    fn check_in(&mut self, id: &VesselId, note: Option<&str>, actor: &str) -> Outcome {
        self.on_target(id, |target, _, response| {
            target.state.checked_in = Some(response.out.step(Some(actor)));
            let fix = target.lead().map_or("It has given no fix.".into(), |track| {
                let age_s = response.out.now.since(track.fix().time).as_secs();
                let error_m = track.fix().total_error().two_drms_m();
                format!("Its last fix is {age_s} s old, and good to {error_m:.0} m.")
            });
            let message = format!("{} checked in. {fix}", target.label());
            response.out.log(because(target.event(EventKind::CheckedIn, message), note, actor));
            Ok(())
        })
    }

    fn withdraw(&mut self, id: &VesselId, reason: Option<&str>, actor: &str) -> Outcome {
        self.on_target(id, |target, _, response| {
            let open = response
                .episodes
                .of_target(id)
                .map(|(subject, open)| (subject.clone(), open.clone()));
            let open: Vec<_> = open.collect();
            // A simulation withdraws a tug as its voyage ends, which stands for cancelling first.
            if response.settings.attended
                && open.iter().any(|(_, open)| open.alert.was_alarm && open.alert.bridge.is_some())
            {
                let why = format!("{} is under alarm. Cancel that first.", target.label());
                return Err(Refusal::Conflict(why));
            }
            let message = format!("{} was withdrawn from the watch.", target.label());
            response.out.log(because(target.event(EventKind::Withdrawn, message), reason, actor));
            for (subject, _) in open.iter().filter(|(_, open)| !open.has_struck()) {
                response.apply(
                    subject,
                    Input::Close { actor: Some(actor), reason: Some("Withdrawn.") },
                );
            }
            Ok(())
        })?;
        self.forget(id);
        Ok(Reply::Done)
    }

    fn permit(
        &mut self,
        id: &VesselId,
        duration: Duration,
        reason: Option<&str>,
        actor: &str,
    ) -> Outcome {
        if duration > MAX_PERMIT {
            let days = MAX_PERMIT.as_secs() / (24 * 3600);
            return Err(Refusal::Invalid(format!("A permit may last at most {days} days.")));
        }
        self.on_target(id, |target, site, response| {
            let (label, ends) = (target.label(), response.out.now + duration);
            let until = response.out.utc(ends);
            let (kind, message) = match duration {
                Duration::ZERO if target.state.permit.is_none() => return Ok(()),
                Duration::ZERO => {
                    (EventKind::PermitEnded, format!("{label} may no longer work in the zone."))
                }
                _ => {
                    let until = until.format("%Y-%m-%d %H:%M UTC");
                    (
                        EventKind::PermitGranted,
                        format!("{label} may work in the zone until {until}."),
                    )
                }
            };
            response.out.log(because(target.event(kind, message), reason, actor));
            let permit = Permit {
                until,
                granted: response.out.step(Some(actor)),
                reason: reason.map(Into::into),
            };
            target.set_permit((!duration.is_zero()).then_some((permit, ends)), site, response);
            Ok(())
        })
    }

    /// Changes an open alert. One that has just been cleared is returned as it is: the request is
    /// a retry, or a second operator's.
    fn on_alert(&mut self, id: Uuid, input: Input<'_>) -> Outcome {
        if let Some(subject) = self.response.episodes.subject(id) {
            self.response.apply(&subject, input);
        }
        self.alert_reply(id)
    }

    pub(super) fn on_target(
        &mut self,
        id: &VesselId,
        change: impl FnOnce(&mut Target, &Site, &mut Response) -> Result<(), Refusal>,
    ) -> Outcome {
        let missing = || Refusal::NotFound(format!("No vessel {id} is under watch."));
        self.vessel(id).ok_or_else(missing)?;
        self.with_target(id, change).transpose()?;
        self.vessel(id).map(|vessel| Reply::Vessel(Box::new(vessel))).ok_or_else(missing)
    }

    /// The subject of an open alert about a vessel and a bridge.
    pub(super) fn threat(&self, id: Uuid) -> Result<Subject, Refusal> {
        self.alert_reply(id)?;
        let subject = self
            .response
            .episodes
            .subject(id)
            .ok_or(Refusal::Conflict("The alert is closed.".into()))?;
        match subject.topic {
            Topic::Bridge(_) => Ok(subject),
            Topic::Equipment(_) => {
                Err(Refusal::Conflict("The alert is about equipment, not a bridge.".into()))
            }
        }
    }

    fn alert_reply(&self, id: Uuid) -> Outcome {
        let alert = self
            .response
            .episodes
            .alert(id)
            .ok_or_else(|| Refusal::NotFound(format!("No alert {id} is open.")))?;
        Ok(Reply::Alert(Box::new(alert.clone())))
    }

    fn dispatch_reply(&self, id: Uuid, opened: bool) -> Outcome {
        let dispatch = Box::new(self.response.dispatches.find(id)?.clone());
        Ok(if opened { Reply::DispatchOpened(dispatch) } else { Reply::Dispatch(dispatch) })
    }
}

fn because(event: Event, reason: Option<&str>, actor: &str) -> Event {
    Event { reason: reason.map(str::to_owned), ..event.by(Some(actor)) }
}

/// A person's text, trimmed; `None` if that leaves nothing.
pub(super) fn optional<'a>(
    field: &str,
    text: &'a Option<String>,
) -> Result<Option<&'a str>, Refusal> {
    let text = text.as_deref().filter(|text| !text.trim().is_empty());
    text.map(|text| required(field, text)).transpose()
}

fn required<'a>(field: &str, text: &'a str) -> Result<&'a str, Refusal> {
    let problem = match text.trim() {
        "" => "must not be empty".to_owned(),
        text if text.contains('\0') => "must not hold a NUL character".to_owned(),
        text if text.chars().count() > MAX_TEXT_CHARS => {
            format!("is longer than {MAX_TEXT_CHARS} characters")
        }
        text => return Ok(text),
    };
    Err(Refusal::Invalid(format!("The {field} {problem}.")))
}
