//! Writing records, and reading them back on a takeover.

use store::Writer;
use store::testing::{self, pool};
use units::Moment;
use watch::{AlertState, Record, VesselMemory};

use crate::samples::{alert, batch, identity, note, position, take_charge, texts};

const TIME: Moment = Moment::from_millis(1_780_002_250_125);

#[tokio::test]
async fn a_batch_sent_twice_is_stored_once_with_its_raw_tds() {
    let (store, me) = (testing::store().await.unwrap(), identity("a"));
    let (_, term) = take_charge(&store, &me).await.unwrap();
    let first = batch(&me, 1, term, vec![note(1, "one"), position("37", TIME.to_utc())]);
    let second = batch(&me, 2, term, vec![note(2, "two\0\\u0000")]);

    let mut writer = Writer::new(store.clone());
    assert_eq!(writer.write(std::slice::from_ref(&first)).await.unwrap().positions, 1);
    assert_eq!(writer.write(&[first, second]).await.unwrap().positions, 0);

    let messages = texts(&store, "SELECT body->>'message' FROM events ORDER BY id").await;
    assert_eq!(messages, ["one", "two\u{fffd}\\u0000"]);
    let row = "SELECT concat_ws(' ', time, vessel, lat, lon, speed_kn, course_deg, source, quality,
                                loran->'gri', loran->'tds'->1->'us') FROM track_points";
    let expected = "2026-05-28 21:04:10.125+00 37 30.2 -90.1 6.5 loran repaired 7980 28761.5";
    assert_eq!(texts(&store, row).await, [expected]);
}

#[tokio::test]
async fn no_statement_changes_or_deletes_an_event() {
    let (store, me) = (testing::store().await.unwrap(), identity("a"));
    let (_, term) = take_charge(&store, &me).await.unwrap();
    Writer::new(store.clone()).write(&[batch(&me, 1, term, vec![note(1, "one")])]).await.unwrap();
    for sql in ["UPDATE events SET kind = 'left'", "DELETE FROM events", "TRUNCATE events"] {
        let error = sqlx::query(sql).execute(pool(&store)).await.unwrap_err();
        assert!(error.to_string().contains("append-only"), "{sql}: {error}");
    }
    assert_eq!(texts(&store, "SELECT kind FROM events").await, ["note"]);
}

#[tokio::test]
async fn the_handover_holds_the_last_version_of_everything() {
    let (store, me) = (testing::store().await.unwrap(), identity("a"));
    let (_, term) = take_charge(&store, &me).await.unwrap();
    let memory = VesselMemory { entered: true, ..Default::default() };
    let remember = |id: &str| Record::Vessel(id.into(), Some(Box::new(memory.clone())));
    let time = TIME.to_utc();
    let first = vec![alert(1, "warning", "unacknowledged", time), remember("9"), remember("37")];
    let second = vec![alert(1, "caution", "acknowledged", time), Record::Vessel("9".into(), None)];
    let mut writer = Writer::new(store.clone());
    writer.write(&[batch(&me, 1, term, first)]).await.unwrap();
    writer.write(&[batch(&me, 2, term, second)]).await.unwrap();

    let saved = store.handover().await.unwrap().saved;
    assert_eq!(saved.alerts[0].state, AlertState::Acknowledged);
    assert_eq!(saved.vessels, [("37".into(), memory)]);
    assert_eq!(texts(&store, "SELECT sounded::text FROM alerts").await, ["true"]);
}

#[tokio::test]
async fn a_replaced_station_adds_to_the_history_and_changes_no_state() {
    let store = testing::store().await.unwrap();
    let (old, new, time) = (identity("old"), identity("new"), TIME.to_utc());
    let (_, old_term) = take_charge(&store, &old).await.unwrap();
    let (_, new_term) = take_charge(&store, &new).await.unwrap();
    let mut writer = Writer::new(store.clone());
    let current = vec![alert(1, "alarm", "acknowledged", time)];
    writer.write(&[batch(&new, 1, new_term, current)]).await.unwrap();

    let late = vec![
        note(7, "from the other side"),
        alert(1, "alarm", "cleared", time),
        alert(2, "alarm", "unacknowledged", time),
        Record::Vessel("9".into(), Some(Box::default())),
    ];
    let written = writer.write(&[batch(&old, 1, old_term, late)]).await.unwrap();

    assert_eq!(written.term, new_term.number);
    let states = texts(&store, "SELECT state FROM alerts ORDER BY id").await;
    assert_eq!(states, ["acknowledged", "cleared"]);
    let handover = store.handover().await.unwrap();
    assert_eq!((handover.recent_events[0].id, handover.saved.vessels.len()), (7, 0));
}

#[tokio::test]
async fn a_record_that_postgres_refuses_holds_up_no_other() {
    let (store, me) = (testing::store().await.unwrap(), identity("a"));
    let (_, term) = take_charge(&store, &me).await.unwrap();
    let (good, bad) = (position("37", TIME.to_utc()), position("3\x007", TIME.to_utc()));
    let records = vec![note(1, "before"), good, bad, note(2, "after")];
    let written = Writer::new(store.clone()).write(&[batch(&me, 1, term, records)]).await.unwrap();
    assert_eq!((written.positions, written.refused), (1, 1));
    assert_eq!(texts(&store, "SELECT kind FROM events").await.len(), 2);
}

#[tokio::test]
async fn an_attempt_that_was_left_hanging_does_not_block_the_next() {
    let (store, me) = (testing::store().await.unwrap(), identity("a"));
    let (_, term) = take_charge(&store, &me).await.unwrap();
    let batches = [batch(&me, 1, term, vec![note(1, "one")])];
    let mut obstacle = pool(&store).begin().await.unwrap();
    sqlx::query("LOCK events").execute(&mut *obstacle).await.unwrap();

    // It is never polled again, so its transaction stays open as if its link had been cut.
    let mut writer = Writer::new(store.clone());
    let mut hanging = std::pin::pin!(writer.write(&batches));
    let blocked = "SELECT mode FROM pg_locks WHERE relation = 'events'::regclass AND NOT granted";
    tokio::select! {
        _ = &mut hanging => panic!("it got past the lock"),
        () = async { while texts(&store, blocked).await.is_empty() {} } => {}
    }
    obstacle.rollback().await.unwrap();

    Writer::new(store.clone()).write(&batches).await.unwrap();
    assert_eq!(texts(&store, "SELECT kind FROM events").await, ["note"]);
}
