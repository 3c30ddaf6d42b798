//! Searching the log, and reading tracks and incidents.

use chrono::{DateTime, TimeDelta, Utc};
use store::{EventFilter, Order, Store, Writer, testing};
use units::Moment;
use uuid::Uuid;
use watch::{Event, EventKind, Record};

use crate::samples::{alert, batch, identity, note, position, take_charge};

/// Minutes from a midnight, so that tracks span two partitions.
fn minute(minutes: i64) -> DateTime<Utc> {
    Moment::from_millis(1_780_012_800_000).to_utc() + TimeDelta::minutes(minutes)
}

fn event(id: u64, kind: EventKind, vessel: &str, minutes: i64) -> Record {
    let (vessel, time) = (Some(vessel.into()), minute(minutes));
    Record::Event(Box::new(Event { id, time, vessel, ..Event::new(kind, "") }))
}

async fn store_with(records: Vec<Record>) -> store::Result<Store> {
    let (store, me) = (testing::store().await?, identity("a"));
    let (_, term) = take_charge(&store, &me).await?;
    Writer::new(store.clone()).write(&[batch(&me, 1, term, records)]).await?;
    Ok(store)
}

fn ids(events: &[Event]) -> Vec<u64> {
    events.iter().map(|event| event.id).collect()
}

#[tokio::test]
async fn each_filter_narrows_the_log() {
    let records = vec![
        event(1, EventKind::Entered, "37", 0),
        event(2, EventKind::Entered, "9", 5),
        event(3, EventKind::AlertRaised, "37", 10),
    ];
    let store = store_with(records).await.unwrap();
    let all = EventFilter::default;
    for (filter, after, expected) in [
        (all(), Some(1), vec![2, 3]),
        (all(), Some(u64::MAX), vec![]),
        (EventFilter { order: Order::Desc, ..all() }, Some(3), vec![2, 1]),
        (EventFilter { vessel: Some("37".into()), ..all() }, None, vec![1, 3]),
        (EventFilter { kind: Some(EventKind::AlertRaised), ..all() }, None, vec![3]),
        (EventFilter { from: Some(minute(5)), to: Some(minute(5)), ..all() }, None, vec![2]),
    ] {
        assert_eq!(ids(&store.events(&filter, after, 10).await.unwrap()), expected, "{filter:?}");
    }
}

#[tokio::test]
async fn a_search_takes_words_in_any_order_and_wildcards_as_text() {
    let records = vec![note(1, "Fog at the North channel"), note(2, r"Fuel 50% o'clock C:\")];
    let store = store_with(records).await.unwrap();
    for (words, expected) in [
        ("north FOG", vec![1]),
        ("north fuel", vec![]),
        ("%", vec![2]),
        ("f_g", vec![]),
        (r"o'clock \", vec![2]),
        (" ", vec![1, 2]),
    ] {
        let filter = EventFilter { q: Some(words.into()), ..EventFilter::default() };
        assert_eq!(ids(&store.events(&filter, None, 10).await.unwrap()), expected, "{words}");
    }
}

#[tokio::test]
async fn paging_a_track_loses_no_fix_that_shares_a_time() {
    let minutes = [-1, 0, 0, 0, 0, 0, 1];
    let mut records: Vec<_> = minutes.map(|minutes| position("37", minute(minutes))).into();
    records.push(position("9", minute(0)));
    let store = store_with(records.clone()).await.unwrap();

    let (mut read, mut after) = (Vec::new(), None);
    for _ in 0..minutes.len() {
        for (cursor, fix) in store.track(&"37".into(), (None, None), after, 2).await.unwrap() {
            after = Some(cursor.to_string().parse().unwrap());
            read.push(Record::Position(fix));
        }
    }
    assert_eq!(read, records[..minutes.len()]);
}

#[tokio::test]
async fn an_incident_has_its_own_vessel_from_the_approach_to_the_going_away() {
    let mut records = vec![
        alert(1, "alarm", "cleared", minute(0)),
        alert(2, "caution", "cleared", minute(100)),
        alert(3, "warning", "unacknowledged", minute(200)),
        event(1, EventKind::Entered, "37", -31),
        event(2, EventKind::CheckedIn, "37", -20),
        event(3, EventKind::Entered, "9", 0),
        event(4, EventKind::Position, "37", 0),
        event(5, EventKind::Left, "37", 11),
    ];
    records.extend([-31, -30, 10, 11].map(|minutes| position("37", minute(minutes))));
    let store = store_with(records).await.unwrap();

    let incident = store.incident(Uuid::from_u128(1)).await.unwrap().unwrap();
    assert_eq!(ids(&incident.events), [2]);
    assert_eq!(
        incident.track.iter().map(|fix| fix.time).collect::<Vec<_>>(),
        [-30, 10].map(minute)
    );

    let listed = async |after| {
        let alerts = store.incidents(Some("37"), after, 10).await.unwrap();
        alerts.iter().map(|alert| alert.id.as_u128()).collect::<Vec<_>>()
    };
    assert_eq!(listed(None).await, [3, 1]);
    assert_eq!(listed(Some(Uuid::from_u128(3))).await, [1]);
}
