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

/// The number under which one plotter knows each target, and the time of the last fix that it had.
#[derive(Default)]
pub(super) struct Numbered(HashMap<VesselId, (u16, DateTime<Utc>)>);

impl Numbered {
    pub(super) fn news(&mut self, date: DateTime<Utc>, echoes: &[Echo]) -> String {
        let (before, mut news) = (std::mem::take(&mut self.0), String::new());
        let taken = BTreeSet::from_iter(before.values().map(|(number, _)| *number));
        let mut free = NUMBERS.filter(|number| !taken.contains(number));
        for Echo { id, name, position, fixed_at } in echoes {
            let (number, sent) = before.get(id).copied().unzip();
            let Some(number) = number.or_else(|| free.next()) else { continue };
            if sent != Some(*fixed_at) && date - *fixed_at <= FRESH {
                news += &nmea::write::tll(number, *position, name, *fixed_at);
            }
            self.0.insert(id.clone(), (number, *fixed_at));
        }
        news
    }
}
