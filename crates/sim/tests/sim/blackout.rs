//! The demo's second scene, with its gate.

use std::time::Duration;

use sim::{Blackout, Gate};
use station::{Config, Station};
use units::Moment;
use watch::{EventKind, Priority, Record};

#[test]
fn the_ship_is_warned_of_and_the_gate_is_down_well_before_she_strikes() {
    let (mut ship, mut gate, mut now) = (Blackout::default(), Gate::default(), Moment::EPOCH);
    let mut station = Station::new(Config::default(), now);
    station.set_signals(now, vec![Gate::plan()], &[]);
    while now < Moment::EPOCH + Duration::from_secs(1200) {
        ship.handle_timeout(now, &mut station);
        gate.handle_timeout(now, &mut station);
        station.handle_timeout(now);
        let next = ship.poll_timeout().min(gate.poll_timeout());
        now = station.poll_timeout().map_or(next, |due| due.min(next));
    }

    let events = std::iter::from_fn(|| station.poll_record()).filter_map(|record| match record {
        Record::Event(event) if event.kind != EventKind::Position => Some(event),
        _ => None,
    });
    let events = Vec::from_iter(events.filter(|event| event.vessel.is_some()));
    let story =
        Vec::from_iter(events.iter().map(|event| format!("{} {}", event.time, event.message)));
    let time = |kind, priority| {
        let event = events.iter().find(|event| (event.kind, event.priority) == (kind, priority));
        event.map(|event| event.time.timestamp())
    };
    let times = [
        time(EventKind::AlertRaised, Some(Priority::Warning)),
        time(EventKind::AlertEscalated, Some(Priority::Alarm)),
        time(EventKind::SignalObserved, None),
        time(EventKind::PossibleStrike, Some(Priority::Alarm)).map(|struck| struck - 90),
    ];
    assert!(times[0].is_some() && times.is_sorted(), "{story:#?}");
    assert_eq!(station.signals(now)[0].observed, Some(true));
}
