use std::io::Cursor;
use std::time::Duration;

use files::Lines;
use replay::{Entry, Item, ReadOptions, Recording, Summary};
use units::{KNOT_MPS, Moment, Position};
use watch::{Event, EventKind, Priority};

/// 2026-05-28T21:00:00Z.
pub(crate) const START: Moment = Moment::from_millis(1_780_002_000_000);

/// A vessel that runs at the Causeway from the east at eight knots: a fix every 20 s.
pub(crate) fn run_at_the_bridge() -> impl Iterator<Item = (Moment, Position)> {
    let from = Position { lat: 30.2, lon: -90.05 };
    (0..70u32).map(move |fix| 20 * fix).map(move |seconds| {
        (
            START + Duration::from_secs(seconds.into()),
            from.travel(270.0, 8.0 * KNOT_MPS * f64::from(seconds)),
        )
    })
}

pub(crate) fn rows(vessel: &str) -> Vec<String> {
    let row = |(time, at): (Moment, Position)| {
        format!("{},{vessel},{at}\n", time.to_utc().format("%FT%TZ"))
    };
    run_at_the_bridge().map(row).collect()
}

pub(crate) fn csv(rows: &[String]) -> String {
    format!("time,vessel,lat,lon\n{}", rows.concat())
}

pub(crate) fn recording(bytes: impl Into<Vec<u8>>) -> Result<Recording, files::Error> {
    Recording::new(Lines::new(Cursor::new(bytes.into()), None)?, ReadOptions::default())
}

pub(crate) fn replay(bytes: impl Into<Vec<u8>>) -> (Vec<Event>, Summary) {
    let mut events = Vec::new();
    let summary = replay::run(recording(bytes).unwrap(), station::Config::default(), &mut events);
    (events, summary.unwrap())
}

/// The entries, and the complaints.
pub(crate) fn read(mut recording: Recording) -> Result<(Vec<Entry>, Vec<String>), files::Error> {
    let (mut entries, mut errors) = (Vec::new(), Vec::new());
    while let Some(item) = recording.next_item()? {
        match item {
            Item::Entry(entry) => entries.push(entry),
            Item::Bad(error) => errors.push(error.to_string()),
            Item::Skipped(..) => {}
        }
    }
    Ok((entries, errors))
}

pub(crate) fn entries(text: &str) -> Vec<Entry> {
    read(recording(text).unwrap()).unwrap().0
}

pub(crate) fn alarm(events: &[Event]) -> &Event {
    let rises =
        |event: &&Event| matches!(event.kind, EventKind::AlertRaised | EventKind::AlertEscalated);
    events
        .iter()
        .filter(rises)
        .find(|event| event.priority == Some(Priority::Alarm))
        .expect("an alarm")
}
