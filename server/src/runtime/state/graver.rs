//! What stands when two histories meet: the graver state, with an event for every change.
//!
//! One history is the standing one, and the other only adds to it. The other may be a rival, from a
//! station that was cut off, or merely an older copy. The rules give a safe answer for both.
//! The orders for a road signal are numbered, so the watch itself takes up the later of two.

use chrono::{DateTime, Utc};
use watch::{Alert, AlertState, Dispatch, DispatchStatus, Event, EventKind, Saved, Step};

use super::WatchState;

const NOT_OURS: &str = "It was raised by a station that no longer has the watch.";

/// What a watch must take up from another history, and the events that say so.
#[derive(Debug, Default, PartialEq)]
pub(in crate::runtime) struct Merge {
    pub(in crate::runtime) adopted: Saved,
    pub(in crate::runtime) events: Vec<Event>,
}

pub(in crate::runtime) fn merge(
    standing: &WatchState,
    other: &WatchState,
    now: DateTime<Utc>,
) -> Merge {
    let Saved { alerts, dispatches, mut vessels } = other.saved();
    vessels.retain(|(id, _)| !standing.vessels.contains_key(id));
    let mut merge = Merge { adopted: Saved { vessels, ..Saved::default() }, events: Vec::new() };
    for theirs in alerts {
        let was_open = theirs.state != AlertState::Cleared;
        if let Some(alert) = graver_alert(standing.alert(theirs.id), theirs, now) {
            merge.events.extend(was_open.then(|| alert_event(&alert)));
            merge.adopted.alerts.push(alert);
        }
    }
    for theirs in dispatches {
        let (ours, resumed) = (standing.dispatch(theirs.id), standing.traffic_resumed(theirs.id));
        if let Some(dispatch) = graver_dispatch(ours, theirs, resumed) {
            let is_open = dispatch.status != DispatchStatus::Closed;
            merge.events.extend(is_open.then(|| dispatch_event(&dispatch)));
            merge.adopted.dispatches.push(dispatch);
        }
    }
    merge
}

/// The alert that is to stand in place of ours, if any.
fn graver_alert(ours: Option<&Alert>, theirs: Alert, now: DateTime<Utc>) -> Option<Alert> {
    match ours {
        // This station reports on its own equipment.
        None if theirs.vessel.is_none() && theirs.state != AlertState::Cleared => Some(Alert {
            state: AlertState::Cleared,
            cleared: Some(Step { actor: None, time: now }),
            reason: Some(NOT_OURS.into()),
            ..theirs
        }),
        None => Some(theirs),
        Some(ours) => {
            let gravity = |alert: &Alert| (alert.priority, alert.approach.stage);
            let has_struck = |alert: &Alert| alert.approach.possible_strike.is_some();
            // An alert that we have ended comes back only if things have got worse since. A copy from
            // before it ended cannot show that.
            let is_current = ours.is_active() || theirs.updated_at > ours.updated_at;
            let is_graver = theirs.vessel.is_some()
                && theirs.is_active()
                && gravity(&theirs) > gravity(ours)
                && (is_current || has_struck(&theirs));
            is_graver.then(|| Alert { dispatch: ours.dispatch.or(theirs.dispatch), ..theirs })
        }
    }
}

/// The dispatch that is to stand in place of ours, if any. `resumed` is when we last knew an
/// officer to let the traffic go.
fn graver_dispatch(
    ours: Option<&Dispatch>,
    theirs: Dispatch,
    resumed: Option<DateTime<Utc>>,
) -> Option<Dispatch> {
    use DispatchStatus::{EnRoute, OnScene, Open, TrafficResumed, TrafficStopped};
    let Some(ours) = ours else { return Some(theirs) };
    let reported = theirs.officer.as_ref().map(|step| step.time);
    let is_graver = match (ours.status, theirs.status) {
        (TrafficStopped, _) => false,
        (_, TrafficStopped) => resumed.is_none() || reported > resumed,
        // The officer has got further than we knew.
        (Open, EnRoute)
        | (Open | EnRoute, OnScene)
        | (Open | EnRoute | OnScene, TrafficResumed) => true,
        _ => false,
    };
    let Dispatch { status, next_statuses, officer, .. } = theirs;
    is_graver.then(|| Dispatch { status, next_statuses, officer, ..ours.clone() })
}

fn alert_event(alert: &Alert) -> Event {
    let (kind, what) = match alert.state {
        AlertState::Cleared => (EventKind::AlertCleared, "Cleared"),
        _ => (EventKind::AlertUpdated, "Taken up from the other history"),
    };
    alert.event(kind, format!("{what}: {}", alert.message))
}

fn dispatch_event(dispatch: &Dispatch) -> Event {
    let message = format!("Dispatch taken up from the other history: {}.", dispatch.status.words());
    Event {
        vessel: Some(dispatch.vessel.clone()),
        alert: Some(dispatch.alert),
        bridge: Some(dispatch.bridge.clone()),
        impact: dispatch.impact,
        dispatch: Some(dispatch.id),
        status: Some(dispatch.status),
        ..Event::new(EventKind::DispatchUpdated, message)
    }
}

/// How a station's own copy stands to the database's, when it takes the lease.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::runtime) enum Lineage {
    /// Its own has all that the database has.
    OwnIsAhead,
    /// The database has all that its own has.
    StoredIsAhead,
    /// Its own has gaps, but also the last word: no other station has been in charge since.
    OwnIsLater,
    /// Each has something that the other lacks.
    Diverged,
}

/// `is_stored` says whether the log has the last event of `own`. `term` is the new one.
pub(in crate::runtime) fn lineage(
    own: &WatchState,
    stored: &WatchState,
    is_stored: bool,
    term: i64,
) -> Lineage {
    let is_ahead = own.follows(stored.last_event_id());
    match own.last_event_id() {
        0 => Lineage::StoredIsAhead,
        _ if is_ahead && own.origin.is_whole => Lineage::OwnIsAhead,
        _ if is_stored => Lineage::StoredIsAhead,
        _ if is_ahead || own.origin.term == term => Lineage::OwnIsLater,
        _ => Lineage::Diverged,
    }
}

#[cfg(test)]
mod tests {
    use DispatchStatus::{Closed, EnRoute, OnScene, Open, TrafficResumed, TrafficStopped};
    use serde_json::json;
    use uuid::Uuid;
    use watch::Record;

    use super::*;

    const STATUSES: [DispatchStatus; 6] =
        [Open, EnRoute, OnScene, TrafficStopped, TrafficResumed, Closed];

    fn at(second: i64) -> DateTime<Utc> {
        DateTime::from_timestamp(second, 0).unwrap()
    }

    fn alert(stage: &str, state: &str, second: i64) -> Alert {
        let strike = (stage == "struck").then(|| json!({"time": at(second), "mile": 1.0}));
        let priority = if stage == "heading" { "warning" } else { "alarm" };
        let alert = json!({
            "id": Uuid::nil(), "vessel": "37", "bridge": "Causeway", "priority": priority,
            "stage": stage, "cause": "course", "state": state, "message": "Tug 37",
            "raised_at": at(0), "updated_at": at(second), "possible_strike": strike,
        });
        serde_json::from_value(alert).unwrap()
    }

    fn dispatch(status: DispatchStatus, second: i64) -> Record {
        let dispatch = json!({
            "id": Uuid::nil(), "alert": Uuid::nil(), "alert_state": "acknowledged", "vessel": "37",
            "bridge": "Causeway", "status": status, "next_statuses": status.next(),
            "opened": {"time": at(0)}, "officer": {"time": at(second)}, "updated_at": at(second),
        });
        Record::Dispatch(serde_json::from_value(dispatch).unwrap())
    }

    /// The status that is taken up from theirs, after ours has been through `history`.
    fn taken_up(history: &[Record], theirs: Record) -> Option<DispatchStatus> {
        let merge = merge(&WatchState::of(history.to_vec()), &WatchState::of([theirs]), at(99));
        let status = merge.adopted.dispatches.first().map(|dispatch| dispatch.status);
        assert_eq!(merge.events.first().and_then(|event| event.status), status);
        status
    }

    fn wins(ours: &Alert, theirs: &Alert) -> bool {
        graver_alert(Some(ours), theirs.clone(), at(99)).is_some()
    }

    #[test]
    fn a_road_that_either_side_closed_stays_closed() {
        for status in STATUSES {
            assert_eq!(taken_up(&[dispatch(TrafficStopped, 10)], dispatch(status, 20)), None);
        }
        for status in [Open, EnRoute, OnScene, Closed] {
            let closed = taken_up(&[dispatch(status, 20)], dispatch(TrafficStopped, 10));
            assert_eq!(closed, Some(TrafficStopped));
        }
        assert_eq!(taken_up(&[], dispatch(TrafficStopped, 10)), Some(TrafficStopped));
    }

    #[test]
    fn a_stop_that_an_officer_has_lifted_does_not_come_back_but_a_later_one_does() {
        for resumed_at in [20, 5] {
            let history = [(TrafficStopped, 10), (TrafficResumed, resumed_at), (Closed, 30)];
            let history = history.map(|(status, second)| dispatch(status, second));
            assert_eq!(taken_up(&history, dispatch(TrafficStopped, 10)), None);
            assert_eq!(taken_up(&history, dispatch(TrafficStopped, 25)), Some(TrafficStopped));
        }
    }

    #[test]
    fn a_dispatch_never_goes_back_and_is_never_closed_by_the_other_side() {
        assert_eq!(taken_up(&[dispatch(EnRoute, 10)], dispatch(OnScene, 5)), Some(OnScene));
        assert_eq!(taken_up(&[dispatch(OnScene, 10)], dispatch(EnRoute, 20)), None);
        for status in STATUSES {
            assert_eq!(taken_up(&[dispatch(status, 10)], dispatch(Closed, 20)), None);
            assert_eq!(taken_up(&[dispatch(status, 10)], dispatch(status, 10)), None);
        }
    }

    #[test]
    fn the_other_side_raises_an_alert_and_never_quietens_one() {
        let ours = alert("closing", "unacknowledged", 10);
        for state in ["silenced", "acknowledged", "rectified", "cleared"] {
            assert!(!wins(&ours, &alert("closing", state, 20)), "{state}");
        }
        assert!(!wins(&ours, &alert("heading", "unacknowledged", 20)));
        assert!(wins(&alert("heading", "acknowledged", 20), &ours));
    }

    #[test]
    fn a_cancelled_alert_comes_back_only_if_things_got_worse() {
        let ours = alert("heading", "cleared", 10);
        assert!(!wins(&ours, &alert("heading", "unacknowledged", 20)));
        assert!(!wins(&ours, &alert("closing", "unacknowledged", 5)));
        assert!(wins(&ours, &alert("closing", "unacknowledged", 20)));
        assert!(wins(&ours, &alert("struck", "unacknowledged", 5)));
    }

    #[test]
    fn an_alert_for_the_other_stations_equipment_is_closed_with_an_event() {
        let equipment = Some("database".into());
        let theirs = Alert { vessel: None, equipment, ..alert("heading", "unacknowledged", 1) };
        let theirs = WatchState::of([Record::Alert(theirs.into())]);
        let Merge { adopted, events } = merge(&WatchState::default(), &theirs, at(99));
        assert_eq!(adopted.alerts[0].state, AlertState::Cleared);
        assert_eq!((events[0].kind, events[0].alert), (EventKind::AlertCleared, Some(Uuid::nil())));
    }

    #[test]
    fn a_copy_is_trusted_alone_only_if_it_is_whole_and_follows_the_database() {
        let state = |ids: std::ops::RangeInclusive<u64>, is_whole| {
            let note = |id| Record::Event(Event { id, ..Event::default() }.into());
            let mut state = WatchState::of(ids.map(note));
            (state.origin.is_whole, state.origin.term) = (is_whole, 3);
            state
        };
        let stored = state(5..=5, true);
        assert_eq!(lineage(&state(1..=9, true), &stored, false, 4), Lineage::OwnIsAhead);
        assert_eq!(lineage(&state(1..=2, true), &stored, true, 3), Lineage::StoredIsAhead);
        assert_eq!(lineage(&WatchState::default(), &stored, false, 3), Lineage::StoredIsAhead);
        assert_eq!(lineage(&state(6..=9, false), &stored, false, 3), Lineage::OwnIsLater);
        assert_eq!(lineage(&state(6..=9, true), &stored, false, 5), Lineage::Diverged);
    }
}
