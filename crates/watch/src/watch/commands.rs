//! What people ask of the watch.

use std::time::Duration;

use units::Moment;
use uuid::Uuid;

use super::Watch;
use crate::desk::{Desk, OpenAlert, Outbox, Subject, Topic};
use crate::vessel::Watched;
use crate::{
    Command, Event, EventKind, MAX_PERMIT, MAX_TEXT_CHARS, Permit, Priority, Refusal, Reply,
    Request, Site, VesselId,
};

type Outcome = Result<Reply, Refusal>;

impl Watch {
    /// Carries out a command in `actor`'s name, or says why not.
    pub fn handle_command(&mut self, now: Moment, actor: &str, command: Command) -> Outcome {
        self.advance(now);
        match command {
            Command::Acknowledge { alert } => {
                self.on_alert(alert, |open, out| open.acknowledge(actor, out))
            }
            Command::Silence { alert } => {
                self.on_alert(alert, |open, out| open.silence(actor, out))
            }
            Command::Hail { alert, answered } => {
                self.threat(alert)?;
                self.on_alert(alert, |open, out| open.hail(actor, answered, out))
            }
            Command::Respond { alert } => {
                self.respond(&self.threat(alert)?, Some(actor))?;
                self.alert_reply(alert)
            }
            Command::Cancel { alert, reason } => {
                self.cancel(alert, required("reason", &reason)?, actor)
            }
            Command::Dispatch { alert } => {
                let (id, opened) = self.desk.dispatch(&self.threat(alert)?, Some(actor))?;
                self.dispatch_reply(id, opened)
            }
            Command::DispatchStatus { dispatch, status } => {
                self.desk.patrol.set_status(dispatch, status, actor, &mut self.desk.out)?;
                self.dispatch_reply(dispatch, false)
            }
            Command::Klaxon { vessel, on } => self.on_vessel(&vessel, |vessel, _, desk| {
                vessel.require_tug().map(|()| vessel.order_klaxon(on, Some(actor), desk))
            }),
            Command::Poll { vessel } => self.on_vessel(&vessel, |vessel, _, desk| {
                let request = (vessel.id.clone(), Request::PollNow);
                vessel.require_tug().map(|()| desk.out.requests.push_back(request))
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
                let vessel = vessel.or_else(|| self.desk.alert(alert?)?.vessel.clone());
                self.desk.out.log(Event { vessel, alert, ..note });
                Ok(Reply::Done)
            }
        }
    }

    pub(super) fn handle_alert_timeout(&mut self, id: Uuid) {
        if let Some(subject) = self.desk.subject(id)
            && self.desk.change(&subject, OpenAlert::handle_timeout) == Some(true)
        {
            // Only a threat to a bridge has this timer, and the patrol can always be sent to one.
            self.respond(&subject, None).ok();
        }
    }

    /// Sounds the klaxon, where there is one, and dispatches the patrol.
    fn respond(&mut self, subject: &Subject, actor: Option<&str>) -> Result<(), Refusal> {
        self.desk.change(subject, |open, out| open.responded(actor, out));
        if let Some(id) = &subject.vessel {
            self.with_vessel(id, |vessel, _, desk| vessel.order_klaxon(true, actor, desk));
        }
        self.desk.dispatch(subject, actor).map(|_| ())
    }

    fn cancel(&mut self, id: Uuid, reason: &str, actor: &str) -> Outcome {
        let open = self.desk.subject(id).and_then(|subject| self.desk.get(&subject));
        let Some(open) = open.cloned() else { return self.alert_reply(id) };
        if open.is_active() && open.alert.bridge.is_none() {
            let why = "The fault still stands. Acknowledge it, and it clears once it is mended.";
            return Err(Refusal::Conflict(why.into()));
        }
        // The klaxon stops first, so that this is logged as part of the incident.
        let vessel = open.alert.vessel.as_ref().filter(|_| open.alert.bridge.is_some());
        if let Some(vessel) = vessel {
            self.with_vessel(vessel, |vessel, _, desk| vessel.stand_down(&open, actor, desk));
        }
        let reply = self.on_alert(id, |open, out| open.clear(Some(actor), Some(reason), out));
        if let Some(vessel) = vessel {
            self.with_vessel(vessel, Watched::reconsider);
        }
        reply
    }

    fn check_in(&mut self, id: &VesselId, note: Option<&str>, actor: &str) -> Outcome {
        self.on_vessel(id, |vessel, _, desk| {
            vessel.checked_in = Some(desk.out.step(Some(actor)));
            let fix = vessel.track.as_ref().map_or("It has given no fix.".into(), |track| {
                let age_s = desk.out.now.since(track.fix.time).as_secs();
                let error_m = track.fix.total_error().two_drms_m();
                format!("Its last fix is {age_s} s old, and good to {error_m:.0} m.")
            });
            let message = format!("{} checked in. {fix}", vessel.label());
            desk.out.log(because(vessel.event(EventKind::CheckedIn, message), note, actor));
            vessel.remember(desk);
            Ok(())
        })
    }

    fn withdraw(&mut self, id: &VesselId, reason: Option<&str>, actor: &str) -> Outcome {
        self.on_vessel(id, |vessel, _, desk| {
            let alerts: Vec<_> = desk
                .of_vessel(id)
                .map(|(subject, open)| (subject.clone(), open.alert.priority))
                .collect();
            if desk.settings.attended
                && alerts.iter().any(|(_, priority)| *priority == Priority::Alarm)
            {
                let why = format!("{} is under alarm. Cancel that first.", vessel.label());
                return Err(Refusal::Conflict(why));
            }
            let message = format!("{} was withdrawn from the watch.", vessel.label());
            desk.out.log(because(vessel.event(EventKind::Withdrawn, message), reason, actor));
            for (subject, _) in alerts {
                desk.change(&subject, |open, out| open.clear(Some(actor), Some("Withdrawn."), out));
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
        self.on_vessel(id, |vessel, site, desk| {
            let (label, ends) = (vessel.label(), desk.out.now + duration);
            let until = desk.out.utc(ends);
            let (kind, message) = match duration {
                Duration::ZERO if !vessel.has_permit() => return Ok(()),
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
            desk.out.log(because(vessel.event(kind, message), reason, actor));
            let permit = Permit {
                until,
                granted: desk.out.step(Some(actor)),
                reason: reason.map(Into::into),
            };
            vessel.set_permit((!duration.is_zero()).then_some((permit, ends)), site, desk);
            Ok(())
        })
    }

    /// Changes an open alert. One that has just been cleared is returned as it is: the request is
    /// a retry, or a second operator's.
    fn on_alert(&mut self, id: Uuid, change: impl FnOnce(&mut OpenAlert, &mut Outbox)) -> Outcome {
        if let Some(subject) = self.desk.subject(id) {
            self.desk.change(&subject, change);
        }
        self.alert_reply(id)
    }

    fn on_vessel(
        &mut self,
        id: &VesselId,
        change: impl FnOnce(&mut Watched, &Site, &mut Desk) -> Result<(), Refusal>,
    ) -> Outcome {
        let missing = || Refusal::NotFound(format!("No vessel {id} is under watch."));
        self.vessel(id).ok_or_else(missing)?;
        self.with_vessel(id, change).transpose()?;
        self.vessel(id).map(|vessel| Reply::Vessel(Box::new(vessel))).ok_or_else(missing)
    }

    /// The subject of an open alert about a vessel and a bridge.
    fn threat(&self, id: Uuid) -> Result<Subject, Refusal> {
        self.alert_reply(id)?;
        let subject =
            self.desk.subject(id).ok_or(Refusal::Conflict("The alert is closed.".into()))?;
        match subject.topic {
            Topic::Bridge(_) => Ok(subject),
            Topic::Equipment(_) => {
                Err(Refusal::Conflict("The alert is about equipment, not a bridge.".into()))
            }
        }
    }

    fn alert_reply(&self, id: Uuid) -> Outcome {
        let alert = self
            .desk
            .alert(id)
            .ok_or_else(|| Refusal::NotFound(format!("No alert {id} is open.")))?;
        Ok(Reply::Alert(Box::new(alert.clone())))
    }

    fn dispatch_reply(&self, id: Uuid, opened: bool) -> Outcome {
        let dispatch = Box::new(self.desk.patrol.find(id)?.clone());
        Ok(if opened { Reply::DispatchOpened(dispatch) } else { Reply::Dispatch(dispatch) })
    }
}

fn because(event: Event, reason: Option<&str>, actor: &str) -> Event {
    Event { reason: reason.map(str::to_owned), ..event.by(Some(actor)) }
}

/// A person's text, trimmed; `None` if that leaves nothing.
fn optional<'a>(field: &str, text: &'a Option<String>) -> Result<Option<&'a str>, Refusal> {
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
