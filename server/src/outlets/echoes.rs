//! The targets that only radar sees, as TLL sentences for a chart plotter.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use chrono::{DateTime, TimeDelta, Utc};
use station::Vessel;
use units::Position;
use watch::VesselId;

/// TLL numbers its targets with three digits at most.
const NUMBERS: Range<u16> = 1..1000;
/// A radar plots a target every few seconds, so an older fix is of one that it has lost.
const FRESH: TimeDelta = TimeDelta::seconds(10);

pub(super) struct Echo {
    id: VesselId,
    name: String,
    position: Position,
    fixed_at: DateTime<Utc>,
}

impl Echo {
    /// `None` for a vessel that reports for itself.
    pub(super) fn of(Vessel { track, .. }: &Vessel) -> Option<Self> {
        let unnamed = || match track.breakaway_from {
            Some(_) => "BREAKAWAY".into(),
            None => track.id.to_string(),
        };
        Some(Self {
            fixed_at: track.time.filter(|_| track.radar_only)?,
            id: track.id.clone(),
            name: track.particulars.name.clone().unwrap_or_else(unnamed),
            position: Position { lat: track.lat?, lon: track.lon? },
        })
    }
}

/// What one plotter has been sent of the radar targets.
#[derive(Default)]
pub(super) struct SentEchoes(HashMap<VesselId, SentEcho>);

struct SentEcho {
    /// The number under which the plotter knows the target.
    number: u16,
    /// The time of the last fix that was sent, or passed over as too old.
    fixed_at: DateTime<Utc>,
}

impl SentEchoes {
    /// The sentences for the fixes that are new since the last call.
    pub(super) fn sentences(&mut self, date: DateTime<Utc>, echoes: &[Echo]) -> String {
        let (before, mut sentences) = (std::mem::take(&mut self.0), String::new());
        let taken = BTreeSet::from_iter(before.values().map(|sent| sent.number));
        let mut free = NUMBERS.filter(|number| !taken.contains(number));
        for Echo { id, name, position, fixed_at } in echoes {
            let sent = before.get(id);
            let Some(number) = sent.map(|sent| sent.number).or_else(|| free.next()) else {
                continue;
            };
            if sent.is_none_or(|sent| sent.fixed_at != *fixed_at) && date - *fixed_at <= FRESH {
                sentences += &nmea::write::tll(number, *position, name, *fixed_at);
            }
            self.0.insert(id.clone(), SentEcho { number, fixed_at: *fixed_at });
        }
        sentences
    }
}
