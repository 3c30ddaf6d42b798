//! The demo's scene, through real audio.

use std::time::Duration;

use sim::scene::{CAST, Scene};
use station::{Config, Station};
use units::Moment;
use watch::{Event, EventKind, Priority, Record};

/// Plays it to a station whose operator does nothing.
fn play(seed: u64, minutes: u64, auto_response: bool) -> Vec<Event> {
    let (mut scene, mut now) = (Scene::new(seed), Moment::EPOCH);
    let watch = watch::Settings { auto_response, ..Default::default() };
    let mut station = Station::new(Config { seed, watch, ..Config::default() }, now);
    let tugs = CAST.map(|player| player.number()).map(|number| station::Tug {
        number,
        key: scene.key(number),
        particulars: Default::default(),
    });
    station.set_tugs(now, tugs.into());

    let mut events = Vec::new();
    while now < Moment::EPOCH + Duration::from_secs(minutes * 60) {
        scene.handle_timeout(now, &mut station);
        station.handle_timeout(now);
        station.poll_transmit(now).into_iter().for_each(|frame| scene.transmit(now, frame));
        while let Some(record) = station.poll_record() {
            events.extend(if let Record::Event(event) = record { Some(*event) } else { None });
        }
        now = scene.poll_timeout().into_iter().chain(station.poll_timeout()).min().unwrap_or(now);
    }
    events
}

fn times_s(events: &[Event], tug: u32, wanted: impl Fn(&Event) -> bool) -> Vec<f64> {
    let events = events.iter().filter(|event| event.vessel == Some(tug.into()) && wanted(event));
    events.map(|event| Moment::from_utc(event.time).seconds_since(Moment::EPOCH)).collect()
}

fn is_alarm(event: &Event) -> bool {
    matches!(event.kind, EventKind::AlertRaised | EventKind::AlertEscalated)
        && event.priority == Some(Priority::Alarm)
}

#[test]
fn the_papers_scene_is_played_within_the_first_minute_whatever_the_seed() {
    for seed in 1..=12 {
        let events = play(seed, 1, true);
        assert!(times_s(&events, 37, is_alarm)[0] < 45.0, "seed {seed}");
        let entered = |event: &Event| event.entrance.as_deref() == Some("The Rigolets");
        assert_eq!(times_s(&events, 21, entered).len(), 1, "seed {seed}");
    }
}

#[test]
fn the_klaxon_wakes_tug_37_and_it_strays_again_later_while_the_rest_sail_quietly() {
    let events = play(1, 45, true);
    let kind = |kind| move |event: &Event| event.kind == kind;
    let klaxons = times_s(&events, 37, kind(EventKind::KlaxonConfirmed));
    let rectified = times_s(&events, 37, kind(EventKind::AlertRectified));
    assert!(
        klaxons[0] < 120.0 && (klaxons[0]..480.0).contains(&rectified[0]),
        "{klaxons:?} {rectified:?}"
    );
    assert!(klaxons.len() > 1);

    let north = |event: &Event| event.passage.as_deref() == Some("North Channel");
    assert!(times_s(&events, 9, north)[0] < 200.0);
    let alerts = events.iter().filter(|event| event.kind == EventKind::AlertRaised);
    let needless: Vec<_> =
        alerts.filter(|event| event.vessel.as_ref().is_some_and(|id| *id != 37.into())).collect();
    assert!(needless.is_empty(), "{needless:?}");
}

#[test]
fn with_no_klaxon_tug_37_still_turns_short_of_the_bridge() {
    let events = play(1, 16, false);
    assert!(times_s(&events, 37, |event| event.kind == EventKind::Crossed).is_empty());
    let last = events.iter().rfind(|event| event.kind == EventKind::Position).unwrap();
    assert!((90.0..120.0).contains(&last.course_deg.unwrap()), "{last:?}");
}
