//! The operator's side of the watch: the open alerts, the dispatches and the log.

mod open_alert;
mod outbox;
mod patrol;
pub(crate) mod words;

use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

use smol_str::SmolStr;
use uuid::Uuid;

pub(crate) use self::open_alert::{Finding, OpenAlert, Subject, Topic, Whereabouts};
pub(crate) use self::outbox::{Outbox, Timer};
use self::patrol::Patrol;
use crate::settings::seconds;
use crate::{
    Alert, AlertState, Cause, Dispatch, DispatchStatus, Fault, Record, Refusal, Settings, VesselId,
};

/// The `equipment` of the alert for a dispatch that nobody takes up.
pub(crate) const PATROL: &str = "patrol";
/// An alert that only follows its vessel is stored no more often than this.
const STORE_INTERVAL: Duration = Duration::from_secs(5);
/// How many closed alerts, and dispatches, are kept for retried requests.
const REMEMBERED: usize = 256;

fn remember<T>(closed: &mut VecDeque<T>, item: T) {
    closed.truncate(REMEMBERED - 1);
    closed.push_front(item);
}

#[derive(Debug)]
pub(crate) struct Desk {
    pub(crate) settings: Settings,
    pub(crate) out: Outbox,
    pub(crate) patrol: Patrol,
    open: BTreeMap<Subject, OpenAlert>,
    subjects: BTreeMap<Uuid, Subject>,
    cleared: VecDeque<Alert>,
}

impl Desk {
    pub(crate) fn new(settings: Settings, out: Outbox) -> Self {
        Self {
            patrol: Patrol::new(seconds(settings.dispatch_unanswered_after_s)),
            settings,
            out,
            open: BTreeMap::new(),
            subjects: BTreeMap::new(),
            cleared: VecDeque::new(),
        }
    }

    pub(crate) fn restore(&mut self, alerts: Vec<Alert>, dispatches: Vec<Dispatch>) {
        for alert in alerts {
            if alert.state == AlertState::Cleared {
                remember(&mut self.cleared, alert);
                continue;
            }
            let subject = Subject::of(&alert);
            let mut open = OpenAlert::restore(alert, &self.settings, &mut self.out);
            if self.open.contains_key(&subject) {
                // Two stations that could not see each other may each have raised one.
                open.clear(None, Some("Another alert covers the same situation."), &mut self.out);
                self.out.records.push_back(Record::Alert(Box::new(open.alert)));
            } else {
                self.file(subject, open);
            }
        }
        dispatches.into_iter().for_each(|dispatch| self.patrol.adopt(dispatch, &mut self.out));
    }

    fn file(&mut self, subject: Subject, open: OpenAlert) {
        self.subjects.insert(open.alert.id, subject.clone());
        self.open.insert(subject, open);
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = (&Subject, &OpenAlert)> {
        self.open.iter()
    }

    pub(crate) fn get(&self, subject: &Subject) -> Option<&OpenAlert> {
        self.open.get(subject)
    }

    pub(crate) fn of_vessel(
        &self,
        vessel: &VesselId,
    ) -> impl Iterator<Item = (&Subject, &OpenAlert)> {
        let first = Subject::bridge(vessel, &SmolStr::default());
        self.open
            .range(first..)
            .take_while(move |(subject, _)| subject.vessel.as_ref() == Some(vessel))
    }

    pub(crate) fn subject(&self, id: Uuid) -> Option<Subject> {
        self.subjects.get(&id).cloned()
    }

    /// An alert that is open, or was a short while ago.
    pub(crate) fn alert(&self, id: Uuid) -> Option<&Alert> {
        let open = self.subjects.get(&id).and_then(|subject| self.open.get(subject));
        open.map(|open| &open.alert).or_else(|| self.cleared.iter().find(|alert| alert.id == id))
    }

    /// Raises an alert, or brings the open one up to date.
    pub(crate) fn report(&mut self, subject: &Subject, finding: Finding, at: Whereabouts) {
        if let Some(open) = self.open.get_mut(subject) {
            open.follow(at);
            open.update(finding, &self.settings, &mut self.out);
        } else {
            let open = OpenAlert::raise(subject, finding, at, &self.settings, &mut self.out);
            self.file(subject.clone(), open);
        }
        self.publish(subject);
    }

    /// Moves an alert along with a vessel that shows no hazard just now.
    pub(crate) fn follow(&mut self, subject: &Subject, at: Whereabouts) {
        self.change(subject, |open, _| open.follow(at));
    }

    pub(crate) fn rectify(&mut self, subject: &Subject) {
        let attended = self.settings.attended;
        self.change(subject, |open, out| open.rectify(attended, out));
    }

    pub(crate) fn set_fault(
        &mut self,
        subject: &Subject,
        cause: Cause,
        fault: Option<Fault>,
        at: Whereabouts,
    ) {
        let Some(fault) = fault else { return self.rectify(subject) };
        let stands = |open: &OpenAlert| {
            open.is_active()
                && open.alert.priority == fault.priority
                && open.alert.message == fault.message
        };
        if !self.get(subject).is_some_and(stands) {
            self.report(subject, Finding::of_fault(cause, fault), at);
        }
    }

    /// Files an open alert under the new name of its bridge.
    pub(crate) fn move_to(&mut self, from: &Subject, to: Subject) {
        if let (Some(mut open), Topic::Bridge(name)) = (self.open.remove(from), &to.topic) {
            (open.alert.bridge, open.stored_at) = (Some(name.to_string()), None);
            self.file(to.clone(), open);
            self.publish(&to);
        }
    }

    /// Changes an open alert, if there is one, and passes the change on.
    pub(crate) fn change<T>(
        &mut self,
        subject: &Subject,
        change: impl FnOnce(&mut OpenAlert, &mut Outbox) -> T,
    ) -> Option<T> {
        let result = change(self.open.get_mut(subject)?, &mut self.out);
        self.publish(subject);
        Some(result)
    }

    /// Stores an alert, tells its dispatch, and puts it away once it is cleared.
    fn publish(&mut self, subject: &Subject) {
        let Some(open) = self.open.get_mut(subject) else { return };
        if open.stored_at.is_some_and(|at| self.out.now.since(at) < STORE_INTERVAL) {
            return;
        }
        (open.stored_at, open.alert.updated_at) = (Some(self.out.now), self.out.utc_now());
        self.out.records.push_back(Record::Alert(Box::new(open.alert.clone())));
        self.patrol.follow(&open.alert, &mut self.out);
        if open.alert.state == AlertState::Cleared {
            self.subjects.remove(&open.alert.id);
            if let Some(open) = self.open.remove(subject) {
                remember(&mut self.cleared, open.alert);
            }
        }
    }

    /// The dispatch under way for an alert, and whether this call opened it.
    pub(crate) fn dispatch(
        &mut self,
        subject: &Subject,
        actor: Option<&str>,
    ) -> Result<(Uuid, bool), Refusal> {
        let gone = || Refusal::Conflict("The alert is closed.".into());
        let open = self.open.get_mut(subject).ok_or_else(gone)?;
        let earlier = open.alert.dispatch.and_then(|id| self.patrol.find(id).ok());
        if let Some(earlier) = earlier.filter(|earlier| earlier.status != DispatchStatus::Closed) {
            return Ok((earlier.id, false));
        }
        let id = self.patrol.open(&open.alert, actor, &mut self.out)?;
        (open.alert.dispatch, open.stored_at) = (Some(id), None);
        self.publish(subject);
        Ok((id, true))
    }

    /// Tells the operator of a dispatch that nobody has taken up.
    pub(crate) fn review_dispatches(&mut self) {
        let subject = Subject::equipment(PATROL);
        let Some((Dispatch { vessel, .. }, news)) = self.patrol.chase(self.out.now) else {
            return self.rectify(&subject);
        };
        let message =
            format!("No officer has taken up the dispatch for vessel {vessel}. Call the patrol.");
        // One that was acknowledged was acknowledged for another dispatch.
        if news {
            self.rectify(&subject);
        }
        self.set_fault(
            &subject,
            Cause::Equipment,
            Some(Fault::warning(message)),
            Whereabouts::default(),
        );
    }
}
