use std::sync::Arc;

use units::Position;
use watch::{Cause, Event, EventKind, Site, Source};

use crate::support::{START, alarm, entries, recording};

const ANTENNA: Position = Position { lat: 30.2, lon: -90.1229 };

fn site(names: &[&str]) -> String {
    let radar = |(index, name): (usize, &&str)| {
        let at = [ANTENNA.lon, ANTENNA.lat + 0.1 * index as f64];
        format!(
            r#"{{"properties": {{"kind": "Radar", "name": "{name}"}}, "geometry": {{"type": "Point", "coordinates": {at:?}}}}},"#
        )
    };
    let radars = String::from_iter(names.iter().enumerate().map(radar));
    watch::CAUSEWAY.replacen(r#""features": ["#, &format!(r#""features": [{radars}"#), 1)
}

/// A scan every 3 s of one target to the east, each line made from its second and its TTM's fields.
fn log(
    seconds: u32,
    range_nmi: impl Fn(f64) -> f64,
    line: impl Fn(u32, String) -> String,
) -> String {
    let fields =
        |second| format!("$RATTM,01,{:.2},90.0,T,,,T,,,N,,T,", range_nmi(f64::from(second)));
    (0..seconds).step_by(3).map(|second| line(second, fields(second))).collect()
}

fn stamped(second: u32, fields: String) -> String {
    format!(
        "{} {}",
        START.plus_seconds(second.into()).to_utc().format("%FT%TZ"),
        nmea::write::sentence(&fields)
    )
}

fn closing(second: f64) -> f64 {
    1.5 - second * 8.0 / 3600.0
}

fn events(site: &str, log: &str, radar: Option<&str>) -> Vec<Event> {
    let config =
        station::Config { site: Arc::new(Site::parse(site).unwrap()), ..Default::default() };
    let (mut recording, mut events) = (recording(log).unwrap(), Vec::new());
    radar.into_iter().for_each(|name| recording.set_radar(name));
    replay::run(recording, config, &mut events).unwrap();
    events
}

#[test]
fn a_radar_log_is_dated_by_its_stamps_or_its_own_times_or_its_scans() {
    let own_time = |second: u32, fields| {
        nmea::write::sentence(&format!("{fields},12{:02}{:02},A", second / 60, second % 60))
    };
    let undated = |_, fields: String| nmea::write::sentence(&fields);
    for log in [log(300, closing, stamped), log(300, closing, own_time), log(300, closing, undated)]
    {
        let events = events(&site(&["Pier"]), &log, None);
        assert_eq!(
            (alarm(&events).cause, &alarm(&events).sources[..]),
            (Some(Cause::Zone), &[Source::Radar][..])
        );
    }
}

#[test]
fn with_several_radars_ranges_are_from_the_one_that_is_named() {
    let (site, log) = (site(&["South", "North"]), log(300, closing, stamped));

    assert_eq!(
        alarm(&events(&site, &log, Some("south"))).lat.map(|lat| units::rounded(lat, 2)),
        Some(30.2)
    );
    let unnamed = events(&site, &log, None);
    assert!(unnamed.iter().any(|event| event.cause == Some(Cause::Equipment)), "{unnamed:#?}");
}

#[test]
fn learning_masks_a_buoy_and_makes_no_berth_of_it_and_learning_again_changes_nothing() {
    let (drawn, buoy) = (site(&["Pier"]), log(900, |second| 0.5 + 0.01 * (second % 2.0), stamped));
    let learn = |site: &str| {
        replay::learn(site, entries(&buoy).into_iter(), &Default::default(), |_| ())
            .unwrap()
            .geojson
    };
    let is_raised = |site: &str, log: &str| {
        events(site, log, None).iter().any(|it| it.kind == EventKind::AlertRaised)
    };

    let learned = learn(&drawn);

    assert!(is_raised(&drawn, &buoy) && !is_raised(&learned, &buoy));
    assert!(is_raised(&learned, &log(500, closing, stamped)));
    let site = Site::parse(&learned).unwrap();
    assert_eq!((site.radars().len(), site.masks(), site.berths().len()), (1, 1, 0));
    assert_eq!(learn(&learned), learned);
}
