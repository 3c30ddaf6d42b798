//! The simulator's own promises: seeds, faults and the end of a voyage.

use std::time::Duration;

use link::TugNumber;
use sim::{Conditions, Options, Simulation, Track, Trouble, Voyage};
use units::{Moment, Position};
use watch::{Cause, Command, EventKind, Quality, Record, TrackPoint};

const HOUR: Duration = Duration::from_secs(3600);

fn minute(minute: u32) -> Moment {
    Moment::EPOCH + Duration::from_secs(60) * minute
}

/// An hour in the zone, and so a fix every ten seconds.
fn offender() -> Voyage {
    let track =
        Track::new(Moment::EPOCH, Position { lat: 30.16, lon: -90.115 }).sail(9.0, 3.0, HOUR);
    Voyage::new(TugNumber::new(37).expect("a valid number"), track)
}

fn simulation(seed: u64, conditions: Conditions, voyage: Voyage) -> Simulation {
    let mut options = Options { conditions, ..Options::default() };
    options.station.seed = seed;
    Simulation::new(options, vec![voyage]).expect("the lake has coverage")
}

fn fixes(conditions: Conditions, voyage: Voyage) -> Vec<TrackPoint> {
    let fix = |record| if let Record::Position(point) = record { Some(point) } else { None };
    simulation(1, conditions, voyage).filter_map(fix).collect()
}

#[test]
fn the_same_seed_gives_the_same_records_and_another_does_not() {
    let rough = Conditions {
        frame_loss: 0.2,
        slips_per_hour: 2.0,
        outages_per_hour: 2.0,
        ..Default::default()
    };
    let run = |seed| simulation(seed, rough, offender()).collect::<Vec<_>>();
    assert_eq!(run(1), run(1));
    assert_ne!(run(1), run(2));
}

#[test]
fn fixes_scatter_about_the_true_track_as_their_error_says() {
    let (track, fixes) = (offender().track, fixes(Conditions::default(), offender()));
    let within = fixes.iter().filter(|fix| {
        let truth = track.position_at(Moment::from_utc(fix.time));
        truth.distance_m(Position { lat: fix.lat, lon: fix.lon }) < f64::from(fix.error_m)
    });
    assert!((355..=365).contains(&fixes.len()), "{}", fixes.len());
    assert!((330..fixes.len()).contains(&within.count()));
}

#[test]
fn lost_frames_and_outages_cost_fixes_and_slips_are_repaired() {
    let count = |conditions| fixes(conditions, offender()).len();
    assert_eq!(count(Conditions { frame_loss: 1.0, ..Default::default() }), 0);
    assert!((50..330).contains(&count(Conditions { frame_loss: 0.5, ..Default::default() })));
    assert!(
        (50..300).contains(&count(Conditions { outages_per_hour: 12.0, ..Default::default() }))
    );

    let slipping = fixes(Conditions { slips_per_hour: 12.0, ..Default::default() }, offender());
    assert!(slipping.iter().filter(|fix| fix.quality == Quality::Repaired).count() > 50);
}

#[test]
fn nothing_is_heard_during_a_mishap_and_fixes_resume_after_it() {
    for trouble in [Trouble::ReceiverDead, Trouble::RadioDead] {
        let fixes = fixes(Conditions::default(), offender().with(trouble, minute(10)..minute(20)));
        let after =
            fixes.iter().map(|fix| Moment::from_utc(fix.time)).find(|time| *time > minute(10));
        assert!(
            (minute(20) - Duration::from_secs(1)..minute(21)).contains(&after.unwrap()),
            "{trouble:?}"
        );
    }
}

#[test]
fn a_tug_whose_track_ends_is_withdrawn_and_never_missed() {
    let mut simulation = simulation(1, Conditions::default(), offender());
    let records = simulation.run_until(minute(180));
    let events = records.iter().filter_map(|record| match record {
        Record::Event(event) => Some(event),
        _ => None,
    });
    let late: Vec<_> = events.filter(|event| Moment::from_utc(event.time) >= minute(60)).collect();
    assert_eq!(late[0].kind, EventKind::Withdrawn);
    assert!(late.iter().all(|event| event.cause != Some(Cause::LostContact)), "{late:?}");
    assert!(simulation.station.vessels().is_empty() && simulation.station.alerts().is_empty());
}

#[test]
fn a_command_between_steps_reaches_the_tug() {
    let mut simulation = simulation(1, Conditions::default(), offender());
    simulation.run_until(minute(5));
    let klaxon = Command::Klaxon { vessel: 37.into(), on: true };
    simulation.station.handle_command(minute(5), "operator", klaxon).unwrap();
    let confirmed = simulation.events().find(|event| event.kind == EventKind::KlaxonConfirmed);
    assert!(Moment::from_utc(confirmed.unwrap().time).seconds_since(minute(5)) < 10.0);
}
