//! Records and stations for the tests to store.

use chrono::{DateTime, Utc};
use serde_json::json;
use store::{Batch, Identity, Lease, Store, Term};
use units::{Gri, LoranReading, Td};
use uuid::Uuid;
use watch::{Event, EventKind, Quality, Record, Source, TrackPoint};

pub(crate) fn identity(name: &str) -> Identity {
    let (station, run) = (Uuid::now_v7(), Uuid::now_v7());
    Identity { station, run, name: name.into(), url: None, site_digest: vec![1] }
}

pub(crate) async fn take_charge(store: &Store, me: &Identity) -> store::Result<(Lease, Term)> {
    let mut lease = Lease::register(store.clone(), me.clone()).await?;
    let (holder, _) = lease.beat(None).await?;
    let term = lease.take(&holder).await?.expect("nobody else is beating");
    Ok((lease, term))
}

pub(crate) fn batch(me: &Identity, sequence: i64, term: Term, records: Vec<Record>) -> Batch {
    Batch { run: me.run, sequence, term: term.number, records }
}

pub(crate) fn note(id: u64, text: &str) -> Record {
    Record::Event(Box::new(Event { id, ..Event::new(EventKind::Note, text) }))
}

pub(crate) fn position(vessel: &str, time: DateTime<Utc>) -> Record {
    let tds = [Td::valid(11_755.25), Td::valid(28_761.5)].into_iter().collect();
    Record::Position(TrackPoint {
        vessel: vessel.into(),
        time,
        lat: 30.2,
        lon: -90.1,
        speed_kn: Some(6.5),
        course_deg: None,
        error_m: 40.0,
        source: Source::Loran,
        quality: Quality::Repaired,
        loran: Some(Box::new(LoranReading { gri: Some(Gri(7980)), tds, ..Default::default() })),
    })
}

/// An alert for tug 37.
pub(crate) fn alert(id: u128, priority: &str, state: &str, time: DateTime<Utc>) -> Record {
    let alert = json!({
        "id": Uuid::from_u128(id), "vessel": "37", "priority": priority, "cause": "zone",
        "state": state, "message": "In the zone", "raised_at": time, "updated_at": time,
    });
    Record::Alert(serde_json::from_value(alert).expect("a whole alert"))
}

pub(crate) async fn texts(store: &Store, sql: &'static str) -> Vec<String> {
    sqlx::query_scalar(sql).fetch_all(store::testing::pool(store)).await.expect(sql)
}
