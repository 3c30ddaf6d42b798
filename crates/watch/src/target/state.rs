//! All that is known of a target, in the form in which it is stored.

use chrono::{DateTime, Utc};
use geometry::{Plane, Xy};
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;
use traffic::Suspicion;
use units::{Moment, Position};

use super::identity::Identity;
use super::klaxon_output::KlaxonOutput;
use super::radar::Echoes;
use super::sources::Sources;
use crate::response::Progress;
use crate::{Fault, Permit, Stage, Step, Urgency, VesselId};

/// All that the watch knows of one vessel, so that a station which takes over does just what the
/// last would have done.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TargetState {
    /// Its tug's number or its MMSI.
    pub(crate) vessel: VesselId,
    pub(crate) identity: Identity,
    pub(crate) sources: Sources,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) radar: Option<Box<Echoes>>,
    pub(crate) contact: Contact,
    /// When it is next to be judged, if no fix comes first.
    pub(crate) review_at: Moment,
    /// Since when it has been too slow to steer.
    pub(crate) adrift_since: Option<Moment>,
    /// Since when it has been that slow, and yet moving.
    pub(crate) drifting_since: Option<Moment>,
    /// Its last fix under way, and its velocity then.
    pub(crate) under_way: Option<(Moment, Xy)>,
    /// How many fixes have foretold a strike, since it was last under no alert.
    #[serde(default)]
    pub(crate) foretold: u8,
    /// How suspect it has looked beside past traffic, for each bridge that it puts at stake.
    pub(crate) suspicions: Vec<(SmolStr, Suspicion)>,
    /// What its receiver says against its own fixes.
    pub(crate) doubt: Option<Fault>,
    pub(crate) tug: Option<Tug>,
    /// The air draft that an operator gave, and when that lapses.
    #[serde(default)]
    pub(crate) given_air_draft: Option<(f64, DateTime<Utc>)>,
    pub(crate) checked_in: Option<Step>,
    pub(crate) permit: Option<(Permit, Moment)>,
    pub(crate) cancelled: Vec<Cancelled>,
    pub(crate) logbook: Logbook,
    /// Present only in a stored copy.
    pub(crate) stored: Option<Box<Stored>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Contact {
    /// Its next fix is not overdue until this moment.
    Live { until: Moment },
    /// It is being reckoned.
    Lost,
}

/// What only a tug has: polls and a klaxon.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Tug {
    pub(crate) klaxon: KlaxonOutput,
    /// What the radio was last asked for.
    pub(crate) polls: Option<Polls>,
    /// The time of the first fix to show less risk than those polls are for.
    #[serde(default)]
    pub(crate) less_risk_since: Option<Moment>,
    pub(crate) has_answered: bool,
    /// When its next answer on the radio is overdue. `None` once it is.
    pub(crate) answer_due: Option<Moment>,
}

/// How often a tug is to be polled, and how much that matters when the channel is full.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Polls {
    pub(crate) interval_s: u32,
    pub(crate) urgency: Urgency,
}

/// An alert that an operator cancelled while its cause still held.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Cancelled {
    pub(crate) bridge: SmolStr,
    pub(crate) stage: Stage,
    /// Whether the vessel was being reckoned.
    pub(crate) was_silent: bool,
    /// The furthest that the vessel has been from the bridge since.
    pub(crate) farthest_m: f64,
}

/// What the log needs to remember, to say each thing once.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Logbook {
    /// Whether its entry is in the log, and its departure is not.
    pub(crate) entered: bool,
    /// Its last fix that was plainly on one side of every bridge, and when that was.
    pub(crate) clear_of_bridges: Option<(Xy, Moment)>,
    /// The bridge that it is passing close to, and the least gap so far.
    pub(crate) passing: Option<(SmolStr, f64)>,
}

/// What a stored state's points and moments count from, and what its episodes had come to.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Stored {
    pub(crate) centre: Position,
    pub(crate) site_fingerprint: u32,
    pub(crate) now: Moment,
    pub(crate) utc: DateTime<Utc>,
    pub(crate) episodes: Vec<(SmolStr, Progress)>,
}

impl TargetState {
    pub(crate) fn new(vessel: VesselId, until: Moment) -> Self {
        Self {
            vessel,
            identity: Identity::default(),
            sources: Sources::default(),
            radar: None,
            contact: Contact::Live { until },
            review_at: until,
            adrift_since: None,
            drifting_since: None,
            under_way: None,
            foretold: 0,
            suspicions: Vec::new(),
            doubt: None,
            tug: None,
            given_air_draft: None,
            checked_in: None,
            permit: None,
            cancelled: Vec::new(),
            logbook: Logbook::default(),
            stored: None,
        }
    }

    /// Moves it to another plane, and its moments by `seconds`.
    pub(crate) fn rebase(&mut self, from: &Plane, to: &Plane, seconds: f64) {
        self.sources.rebase(from, to, seconds);
        self.radar.iter_mut().for_each(|echoes| echoes.rebase(from, to, seconds));
        self.logbook.clear_of_bridges = None;
        self.suspicions.iter_mut().for_each(|(_, it)| *it = it.shifted(seconds));
        let until =
            if let Contact::Live { until } = &mut self.contact { Some(until) } else { None };
        let tug = self.tug.iter_mut().flat_map(|tug| {
            tug.klaxon.moments().chain(&mut tug.answer_due).chain(&mut tug.less_risk_since)
        });
        let moments = [
            until,
            Some(&mut self.review_at),
            self.adrift_since.as_mut(),
            self.drifting_since.as_mut(),
            self.under_way.as_mut().map(|(at, _)| at),
            self.permit.as_mut().map(|(_, ends)| ends),
        ];
        moments.into_iter().flatten().chain(tug).for_each(|at| *at = at.plus_seconds(seconds));
    }
}
