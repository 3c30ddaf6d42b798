//! Joining the watch's history to the database's, or to another station's.

use station::Station;
use units::Moment;

use super::recorder::Recorder;
use crate::runtime::journal::Entry;
use crate::runtime::messages::LeaseGrant;
use crate::runtime::parts::Parts;
use crate::runtime::state::{WatchState, graver};

/// Leaves the watch with the graver of the two histories, and the database with the watch's.
pub(super) fn join(
    LeaseGrant { term, stored, other, .. }: LeaseGrant,
    now: Moment,
    station: &mut Station,
    recorder: &mut Recorder,
    parts: &Parts,
) {
    let mut records = recorder.publish(station);
    if let Some(other) = other {
        adopt(&other, now, station, parts);
        records.extend(recorder.publish(station));
    }
    let mut state = parts.state.read(WatchState::clone);
    records.extend(state.corrections_to(&stored));
    parts.journal.push(Entry { term, records, waiter: None, permit: None });
    (state.origin.term, state.origin.is_whole) = (term, true);
    parts.state.replace(state);
}

/// Gives the station whatever is graver in `other`. The two are compared through the shared state,
/// so the station's records must all have been published.
pub(super) fn adopt(other: &WatchState, now: Moment, station: &mut Station, parts: &Parts) {
    let date = parts.clock.date();
    let merge = parts.state.read(|standing| graver::merge(standing, other, date));
    merge.events.into_iter().for_each(|event| station.log(now, event));
    station.adopt(now, merge.adopted);
    station.adopt_signals(now, &other.signal_events());
    if let Some(water) = other.water_level() {
        station.adopt_water_level(now, water);
    }
}
