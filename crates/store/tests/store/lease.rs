//! Who is in charge, and which event ids they may use.

use store::{Identity, Lease, testing};
use uuid::Uuid;

use crate::samples::{identity, take_charge};

#[tokio::test]
async fn a_lease_that_was_renewed_since_it_was_seen_cannot_be_taken() {
    let (store, a, b) = (testing::store().await.unwrap(), identity("a"), identity("b"));
    let (mut active, _) = take_charge(&store, &a).await.unwrap();
    let mut standby = Lease::register(store, b.clone()).await.unwrap();

    let (seen, peers) = standby.beat(None).await.unwrap();
    assert_eq!((seen.run, peers[0].id), (Some(a.run), a.station));
    active.beat(Some(5)).await.unwrap();
    assert_eq!(standby.take(&seen).await.unwrap(), None);

    let (seen, _) = standby.beat(None).await.unwrap();
    assert!(standby.take(&seen).await.unwrap().is_some());
    assert_eq!(active.beat(Some(6)).await.unwrap().0.run, Some(b.run));
}

#[tokio::test]
async fn event_ids_skip_ahead_after_a_crash_and_run_on_after_a_clean_stop() {
    let (store, me) = (testing::store().await.unwrap(), identity("a"));
    let restarted = || Identity { run: Uuid::now_v7(), ..me.clone() };
    let (mut crashed, first) = take_charge(&store, &me).await.unwrap();
    assert_eq!(first.first_event_id, 1);
    crashed.beat(Some(35_000_000)).await.unwrap();

    let (stopped, second) = take_charge(&store, &restarted()).await.unwrap();
    assert_eq!((second.number, second.first_event_id), (first.number, 50_000_001));
    stopped.release(50_000_009).await.unwrap();
    assert_eq!(take_charge(&store, &restarted()).await.unwrap().1.first_event_id, 50_000_010);
}

#[tokio::test]
async fn a_loaded_site_stays_until_a_station_starts_with_a_changed_file() {
    let (store, me) = (testing::store().await.unwrap(), identity("a"));
    Lease::register(store.clone(), me.clone()).await.unwrap();
    store.save_site("loaded").await.unwrap();

    let other = Identity { site_digest: vec![2], ..identity("b") };
    for station in [me.clone(), other] {
        Lease::register(store.clone(), station).await.unwrap();
        assert_eq!(store.handover().await.unwrap().site.as_deref(), Some("loaded"));
    }
    Lease::register(store.clone(), Identity { site_digest: vec![3], ..me }).await.unwrap();
    assert_eq!(store.handover().await.unwrap().site, None);
}
