//! What the watch does about what it finds: episodes, and the dispatches and road signals that
//! answer them.

mod dispatches;
mod episode;
mod episodes;
mod escalation;
mod hold;
mod input;
mod progress;
mod recent;
mod signal;
mod subject;
pub(crate) mod tuning;

use std::time::Duration;

use uuid::Uuid;

use self::dispatches::Dispatches;
pub use self::dispatches::MAX_DISPATCHES;
pub(crate) use self::episode::Episode;
use self::episodes::Episodes;
pub(crate) use self::input::{Easing, Input};
pub(crate) use self::progress::Progress;
pub(crate) use self::signal::RoadSignal;
pub(crate) use self::subject::{Concern, Subject, Topic, Whereabouts};
use crate::heights::Heights;
use crate::outbox::{Outbox, Timer};
use crate::settings::seconds;
use crate::{Alert, AlertState, Cause, Dispatch, DispatchStatus, Fault, Refusal, Settings};

/// The most alerts about vessels that are open at once.
pub const MAX_ALERTS: usize = 5000;

/// The `equipment` of the alert for a dispatch that nobody takes up.
pub(crate) const PATROL: &str = "patrol";
/// The `equipment` of the alert for there being too many others.
const ALERT_LIST: &str = "alert list";
/// An alert that only follows its vessel is stored at each fix, until more than this many are open.
/// From then on it is stored no more often than this.
const STORED_AT_EACH_FIX: usize = 100;
const STORE_INTERVAL: Duration = Duration::from_secs(5);

#[derive(Debug)]
pub(crate) struct Response {
    pub(crate) settings: Settings,
    pub(crate) out: Outbox,
    pub(crate) episodes: Episodes,
    pub(crate) dispatches: Dispatches,
    pub(crate) signals: Vec<RoadSignal>,
    pub(crate) heights: Heights,
}

impl Response {
    pub(crate) fn new(settings: Settings, out: Outbox) -> Self {
        let dispatches = Dispatches::new(seconds(settings.dispatch_unanswered_after_s));
        Self {
            settings,
            out,
            episodes: Episodes::default(),
            dispatches,
            signals: Vec::new(),
            heights: Heights::default(),
        }
    }

    pub(crate) fn restore(&mut self, mut alerts: Vec<Alert>, dispatches: Vec<Dispatch>) {
        dispatches.into_iter().for_each(|dispatch| self.dispatches.adopt(dispatch, &mut self.out));
        // Two stations that could not see each other may each have raised one. The graver stands.
        alerts.sort_by_key(|a| std::cmp::Reverse((a.is_active(), a.priority, a.approach.stage)));
        for alert in alerts {
            if alert.state == AlertState::Cleared {
                self.episodes.cleared.push(alert);
                continue;
            }
            let subject = Subject::of(&alert);
            let episode = Episode::restore(alert, &self.settings, &mut self.out);
            self.file(subject, episode);
        }
    }

    /// Takes up another station's alerts and dispatches while the watch runs.
    pub(crate) fn adopt(&mut self, alerts: Vec<Alert>, dispatches: Vec<Dispatch>) {
        for dispatch in dispatches {
            self.out.store_dispatch(&dispatch);
            self.dispatches.adopt(dispatch, &mut self.out);
        }
        for alert in alerts {
            self.episodes.subject(alert.id).and_then(|subject| self.episodes.remove(&subject));
            if alert.state == AlertState::Cleared {
                self.out.store_alert(&alert);
                self.episodes.cleared.push(alert);
                continue;
            }
            let subject = Subject::of(&alert);
            let episode = Episode::restore(alert, &self.settings, &mut self.out);
            self.contest(subject, episode);
        }
    }

    /// Files an episode that was raised under another subject, or by another run. If its subject
    /// has one already, its dispatch passes to that and it is closed.
    fn file(&mut self, subject: Subject, mut episode: Episode) {
        let Some(standing) = self.episodes.get_mut(&subject) else {
            return self.episodes.insert(subject, episode);
        };
        if let Some(dispatch) = episode.alert.dispatch.take() {
            standing.alert.dispatch.get_or_insert(dispatch);
            standing.stored_at = None;
            self.dispatches.hand_over(dispatch, &standing.alert, &mut self.out);
        }
        let reason = Some("Another alert covers the same situation.");
        episode.apply(Input::Close { actor: None, reason }, &self.settings, &mut self.out);
        self.out.store_alert(&episode.alert);
        self.episodes.cleared.push(episode.alert);
        self.publish(&subject);
    }

    /// Raises an alert, or brings the open one up to date.
    pub(crate) fn report(&mut self, subject: &Subject, concern: Concern, at: Whereabouts) {
        if self.episodes.get(subject).is_some() {
            self.follow(subject, at, Some(Input::Found(concern)));
        } else if self.make_room(subject, &concern) {
            let episode = Episode::raise(subject, concern, at, &self.settings, &mut self.out);
            self.episodes.insert(subject.clone(), episode);
            self.publish(subject);
        }
    }

    /// Moves an open alert along with its vessel, and gives it any input that comes of that.
    pub(crate) fn follow(&mut self, subject: &Subject, at: Whereabouts, input: Option<Input<'_>>) {
        if let Some(episode) = self.episodes.get_mut(subject) {
            episode.follow(at);
            self.apply(subject, input.unwrap_or(Input::Timeout));
        }
    }

    /// Gives an input to an open episode, if there is one, and passes the change on.
    pub(crate) fn apply(&mut self, subject: &Subject, input: Input<'_>) {
        if let Some(episode) = self.episodes.get_mut(subject) {
            episode.apply(input, &self.settings, &mut self.out);
            self.publish(subject);
        }
    }

    /// Raises, changes or rectifies the alert for a piece of equipment.
    pub(crate) fn set_fault(
        &mut self,
        subject: &Subject,
        cause: Cause,
        fault: Option<Fault>,
        at: Whereabouts,
    ) {
        let standing =
            self.episodes.get(subject).map(|e| &e.alert).filter(|alert| alert.is_active());
        match (fault, standing) {
            (None, None) => {}
            (None, Some(alert)) => {
                let whose =
                    alert.vessel.as_ref().map(|id| format!(" of vessel {id}")).unwrap_or_default();
                let equipment = alert.equipment.as_deref().unwrap_or_default();
                let outcome = format!("The trouble with the {equipment}{whose} is over.");
                self.apply(subject, Input::Over(outcome));
            }
            (Some(fault), Some(alert))
                if (alert.priority, &alert.message) == (fault.priority, &fault.message) => {}
            (Some(Fault { priority, message }), _) => {
                self.report(subject, Concern { priority, stage: None, cause, message }, at);
            }
        }
    }

    /// The same, for a piece of the station's own.
    pub(crate) fn set_station_fault(&mut self, equipment: &str, fault: Option<Fault>) {
        self.set_fault(
            &Subject::equipment(equipment),
            Cause::Equipment,
            fault,
            Whereabouts::default(),
        );
    }

    /// Files an open alert under another target or bridge. Of two for one subject, the graver stands.
    pub(crate) fn move_to(&mut self, from: &Subject, to: Subject) {
        let Some(mut episode) = self.episodes.remove(from) else { return };
        if let Topic::Bridge(name) = &to.topic {
            episode.alert.bridge = Some(name.to_string());
        }
        self.contest(to, episode);
    }

    /// Files an episode under a subject that may have one already. The graver stands.
    fn contest(&mut self, to: Subject, mut episode: Episode) {
        episode.stored_at = None;
        let mut rivals = Vec::from_iter(self.episodes.remove(&to).into_iter().chain([episode]));
        rivals
            .sort_by_key(|e| std::cmp::Reverse((e.alert.is_active(), e.alert.priority, e.stage())));
        rivals.into_iter().for_each(|episode| self.file(to.clone(), episode));
        self.publish(&to);
    }

    /// Whether a new alert may be raised. When the list is full, it takes a lesser one's place.
    fn make_room(&mut self, subject: &Subject, concern: &Concern) -> bool {
        if subject.target.is_none() || self.episodes.len() < MAX_ALERTS {
            return true;
        }
        let message = format!(
            "More than {MAX_ALERTS} alerts would be open, so only the gravest are kept. \
             Check the site, and the feeds for false reports."
        );
        self.set_station_fault(ALERT_LIST, Some(Fault::warning(message)));
        let lesser = self.episodes.lesser_than((true, concern.priority, concern.stage));
        let reason = Some("The list of alerts is full, and a graver one has taken its place.");
        lesser.inspect(|lesser| self.apply(lesser, Input::Close { actor: None, reason })).is_some()
    }

    /// Stores an alert, tells its dispatch, and puts it away once it is cleared.
    fn publish(&mut self, subject: &Subject) {
        let is_crowded = self.episodes.len() > STORED_AT_EACH_FIX;
        let Some(episode) = self.episodes.get_mut(subject) else { return };
        if !episode.alert.is_active() {
            self.signals.iter_mut().for_each(|signal| signal.forget_overruling(episode.alert.id));
            self.out
                .timers
                .extend(episode.alert.dispatch.map(|_| (self.out.now, Timer::Dispatches)));
        }
        if is_crowded && episode.stored_at.is_some_and(|at| self.out.now.since(at) < STORE_INTERVAL)
        {
            return self.out.note_change(episode.alert.id);
        }
        (episode.stored_at, episode.alert.updated_at) = (Some(self.out.now), self.out.utc_now());
        self.out.store_alert(&episode.alert);
        self.dispatches.follow(&episode.alert, &mut self.out);
        if episode.alert.state != AlertState::Cleared {
            return self.episodes.refile(subject);
        }
        if let Some(episode) = self.episodes.remove(subject) {
            self.episodes.cleared.push(episode.alert);
        }
        if self.episodes.len() < MAX_ALERTS / 10 * 9 {
            self.set_station_fault(ALERT_LIST, None);
        }
    }

    /// The dispatch under way for an alert, and whether this call opened it.
    pub(crate) fn dispatch(
        &mut self,
        subject: &Subject,
        actor: Option<&str>,
    ) -> Result<(Uuid, bool), Refusal> {
        let gone = || Refusal::Conflict("The alert is closed.".into());
        let episode = self.episodes.get_mut(subject).ok_or_else(gone)?;
        let earlier = episode.alert.dispatch.and_then(|id| self.dispatches.find(id).ok());
        if let Some(earlier) = earlier.filter(|earlier| earlier.status != DispatchStatus::Closed) {
            return Ok((earlier.id, false));
        }
        let id = self.dispatches.open(&episode.alert, actor, &mut self.out)?;
        (episode.alert.dispatch, episode.stored_at) = (Some(id), None);
        self.out.timers.insert((self.out.now, Timer::Dispatches));
        self.publish(subject);
        Ok((id, true))
    }

    /// Records the patrol's progress, and tells the alert whether anybody is going.
    pub(crate) fn report_progress(
        &mut self,
        id: Uuid,
        status: DispatchStatus,
        actor: &str,
    ) -> Result<(), Refusal> {
        let Dispatch { alert, status: was, .. } = *self.dispatches.find(id)?;
        self.dispatches.set_status(id, status, actor, &mut self.out)?;
        if let Some(subject) = self.episodes.subject(alert).filter(|_| status != was) {
            let is_closed = status == DispatchStatus::Closed;
            self.apply(
                &subject,
                if is_closed { Input::Abandoned } else { Input::Dispatched(actor) },
            );
        }
        Ok(())
    }

    /// Closing a dispatch that nobody took up does not end that trouble while its alert stands.
    fn nobody_is_going(&self) -> Option<Fault> {
        self.episodes.get(&Subject::equipment(PATROL)).filter(|open| open.alert.is_active())?;
        let is_under_way = |id| self.dispatches.under_way().any(|dispatch| dispatch.id == id);
        let mut alerts = self.episodes.all().map(|(_, episode)| &episode.alert);
        let left =
            alerts.find(|it| it.is_active() && it.dispatch.is_some_and(|id| !is_under_way(id)))?;
        let vessel = left.vessel.as_ref()?;
        Some(Fault::warning(format!(
            "Nobody is going to vessel {vessel}: its dispatch was closed."
        )))
    }

    /// Tells the operator of a dispatch that nobody has taken up.
    pub(crate) fn review_dispatches(&mut self) {
        let Some((Dispatch { vessel, .. }, is_new)) = self.dispatches.latest_untaken(self.out.now)
        else {
            return match self.nobody_is_going() {
                Some(fault) => self.set_station_fault(PATROL, Some(fault)),
                None => {
                    let over = Input::Over("No dispatch is waiting for an officer.".into());
                    self.apply(&Subject::equipment(PATROL), over)
                }
            };
        };
        let message =
            format!("No officer has taken up the dispatch for vessel {vessel}. Call the patrol.");
        self.set_station_fault(PATROL, Some(Fault::warning(message)));
        // One that was acknowledged was acknowledged for another dispatch.
        if is_new {
            self.apply(&Subject::equipment(PATROL), Input::Recurred);
        }
    }
}
