//! Which positions expire.

use chrono::{TimeDelta, Utc};
use store::{Writer, testing};

use crate::samples::{alert, batch, identity, note, position, take_charge, texts};

#[tokio::test]
async fn old_positions_go_but_events_and_the_tracks_of_incidents_stay() {
    let (store, me) = (testing::store().await.unwrap(), identity("a"));
    let (_, term) = take_charge(&store, &me).await.unwrap();
    let now = Utc::now();
    let (incident, caution) = (now - TimeDelta::days(100), now - TimeDelta::days(95));
    let records = vec![
        note(1, "from 1970"),
        alert(1, "alarm", "cleared", incident),
        alert(2, "caution", "cleared", caution),
        position("37", incident - TimeDelta::hours(3)),
        position("37", incident - TimeDelta::minutes(30)),
        position("9", incident),
        position("37", caution),
        position("21", now - TimeDelta::days(90)),
    ];
    Writer::new(store.clone()).write(&[batch(&me, 1, term, records)]).await.unwrap();

    // A clock that has jumped years ahead expires no more than a right one.
    assert!(store.purge(now + TimeDelta::days(4000), 91).await.unwrap() >= 2);
    assert_eq!(store.purge(now, 90).await.unwrap(), 0);
    assert_eq!(texts(&store, "SELECT vessel FROM track_points ORDER BY time").await, ["37", "21"]);
    assert_eq!(texts(&store, "SELECT kind FROM events").await, ["note"]);
}
