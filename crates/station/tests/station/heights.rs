//! Vessels that are too tall for an opening.

use std::sync::Arc;
use std::time::Duration;

use serde_json::json;
use watch::{AirDrafts, Cause, Command, EventKind, HeightCommand, Priority, Refusal};

use crate::river::*;

/// When the bow of a ship from 2,000 m out reaches the bridge.
const ARRIVES_S: f64 = 485.0;

/// The span is 12 m high, and another 250 m to the east is 20 m high.
fn river(air_draft_m: Option<f64>) -> River {
    river_exempting(1.0, air_draft_m)
}

fn river_exempting(under_m: f64, air_draft_m: Option<f64>) -> River {
    let site = site(|features| {
        features[0]["properties"]["exempt_under_m"] = json!(under_m);
        let is_span = |feature: &&mut serde_json::Value| feature["properties"]["kind"] == "passage";
        features.iter_mut().find(is_span).unwrap()["properties"]["clearance_m"] = json!(12);
        let piers = [[200.0, 0.0], [300.0, 0.0]].map(at).map(|pier| [pier.lon, pier.lat]);
        features.push(json!({
            "properties": {"kind": "passage", "name": "High span", "clearance_m": 20},
            "geometry": {"type": "LineString", "coordinates": piers},
        }));
    });
    let mut river = River::on(site, [0.0, -2000.0]);
    river.describe([60.0, 20.0, 6.0, 6.0], |_, details| details.air_draft_m = air_draft_m);
    river
}

fn tell(river: &mut River, command: HeightCommand) -> Result<(), Refusal> {
    river.station.handle_height_command(river.now, "kim", command)
}

fn water(level_m: f64, valid_s: u64) -> HeightCommand {
    HeightCommand::WaterLevel { level_m, valid: Some(Duration::from_secs(valid_s)) }
}

#[test]
fn a_vessel_that_is_too_tall_gets_the_whole_warning_time_and_is_sent_to_an_opening_that_it_fits() {
    let mut river = river(Some(14.0));
    river.sail(NORTHWARD, 400);
    let alert = river.alert();

    assert!(river.first_s(Priority::Warning).unwrap() <= ARRIVES_S - 300.0);
    assert_eq!((alert.priority, alert.cause), (Priority::Alarm, Cause::Clearance));
    assert!(alert.message.contains("14.0 m of air draft for 12.0 m of clearance"), "{alert:?}");
    assert_eq!(alert.approach.opening.unwrap().name, "High span");
}

#[test]
fn one_that_is_too_tall_for_every_opening_is_sent_to_none() {
    let mut river = river(Some(25.0));
    river.sail(NORTHWARD, 300);

    assert_eq!(river.alert().approach.opening, None);
}

#[test]
fn one_that_goes_under_or_stops_under_may_have_struck() {
    for under_way_s in [700, 495] {
        let mut river = river(Some(14.0));
        river.sail(NORTHWARD, under_way_s);
        river.sail([0.0, 0.0], 600);

        let counts = [EventKind::PossibleStrike, EventKind::AlertRectified].map(|k| river.count(k));
        assert_eq!((counts, river.alert().cause), ([1, 0], Cause::Clearance));
    }
}

#[test]
fn one_that_turns_back_ends_its_alert() {
    let mut river = river(Some(14.0));
    river.sail(NORTHWARD, 250);
    river.sail([0.0, -4.0], 200);

    assert_eq!(river.count(EventKind::AlertRectified), 1);
}

#[test]
fn a_height_that_fits_or_is_not_known_raises_nothing() {
    for air_draft_m in [Some(11.9), None] {
        let mut river = river(air_draft_m);
        river.sail(NORTHWARD, 700);

        assert_eq!(river.first_s(Priority::Caution), None);
    }
}

#[test]
fn one_that_falls_silent_is_warned_of_by_reckoning() {
    let mut river = river(Some(14.0));
    river.sail(NORTHWARD, 30);
    river.wait(200.0);

    assert_eq!(river.alert().cause, Cause::Clearance);
    assert!(river.alert().message.contains("has given no fix"));
}

#[test]
fn high_water_takes_room_and_low_water_gives_it_until_it_is_stale() {
    for (air_draft_m, level_m, valid_s, sounds) in [
        (11.5, 1.0, 3600, true),
        (11.5, 1.0, 60, true),
        (12.5, -1.0, 3600, false),
        (12.5, -1.0, 60, true),
    ] {
        let mut river = river(Some(air_draft_m));
        tell(&mut river, water(level_m, valid_s)).unwrap();
        river.sail(NORTHWARD, 300);
        let alerts = river.station.alerts();

        assert_eq!(river.first_s(Priority::Warning).is_some(), sounds, "{level_m} for {valid_s}");
        assert_eq!(alerts.iter().any(|alert| alert.message.contains("is stale")), valid_s == 60);
    }
}

#[test]
fn the_owners_list_gives_a_height_and_an_operators_word_replaces_it() {
    let (mut river, mut listed) = (river(Some(5.0)), AirDrafts::default());
    listed.insert(SHIP, 14.0);
    river.station.set_air_drafts(river.now, Arc::new(listed));
    river.sail(NORTHWARD, 200);
    assert_eq!(river.alert().cause, Cause::Clearance);

    tell(&mut river, HeightCommand::AirDraft { vessel: SHIP.into(), air_draft_m: 9.0 }).unwrap();
    river.sail(NORTHWARD, 500);

    assert_eq!(
        [EventKind::AlertRectified, EventKind::PossibleStrike].map(|k| river.count(k)),
        [1, 0]
    );
}

#[test]
fn a_permit_lets_a_tall_vessel_through_a_span_that_has_been_raised() {
    let mut river = river(Some(14.0));
    river.sail(NORTHWARD, 20);
    let duration = Duration::from_secs(3600);
    river.command(Command::Permit { vessel: SHIP.into(), duration, reason: None });
    river.sail(NORTHWARD, 700);

    assert_eq!(river.first_s(Priority::Warning), None);
}

#[test]
fn a_height_that_cannot_be_is_refused() {
    let mut river = river(None);
    river.sail(NORTHWARD, 20);
    let air_draft = |air_draft_m| HeightCommand::AirDraft { vessel: SHIP.into(), air_draft_m };

    for command in
        [water(f64::NAN, 60), water(120.0, 60), water(1.0, 0), air_draft(0.0), air_draft(900.0)]
    {
        assert!(matches!(tell(&mut river, command), Err(Refusal::Invalid(_))));
    }
}

#[test]
fn an_exemption_does_not_lower_a_mast() {
    let mut river = river_exempting(100.0, Some(14.0));
    river.sail(NORTHWARD, 300);

    assert_eq!(river.alert().cause, Cause::Clearance);
}
