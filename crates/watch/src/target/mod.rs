//! One real vessel under watch: its tracks, its hull and who it is.

mod closest;
mod evidence;
mod fixes;
mod hail;
mod height;
mod identity;
mod judge;
mod klaxon;
mod klaxon_output;
mod logbook;
mod memory;
pub(crate) mod radar;
mod silence;
mod sources;
mod state;
mod strike;
mod tug;
mod tuning;
mod usual;
mod view;

use site::{Bridge, Place, Site};
use smol_str::SmolStr;
use track::{Pointing, Track};
use traffic::Assessment;
use units::Moment;

pub(crate) use self::identity::{MAX_BEAM_M, MAX_LENGTH_M};
pub use self::state::TargetState;
use self::state::{Contact, Tug};
use self::tuning::{IDLE_CADENCE_S, IDLE_MPS, OLDEST_LIVE_S, UNTRACKED_LIFE};
use crate::threat::{Body, Sighting, Silence, reach_m};
use crate::{Quality, Source, VesselId};

#[derive(Debug)]
pub(crate) struct Target {
    /// Its vessel's id, with a number added if another target has the same.
    pub(crate) id: VesselId,
    pub(crate) state: TargetState,
    /// These four follow from the state, and are kept because every fix needs them.
    body: Body,
    place: Place,
    assessments: Vec<(SmolStr, Assessment)>,
    pub(crate) bridge_distance_m: f64,
    /// When its last fix came, in this run.
    heard_at: Option<Moment>,
    /// When its last sound fix came. Only road signals need that, so it is kept only if there are any.
    pub(crate) fixed_at: Option<Moment>,
    /// When its timer is set for.
    pub(crate) timer_at: Option<Moment>,
    pub(crate) last_stored: Option<LastStored>,
}

/// When a target's state was last stored, and whether it has changed since.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LastStored {
    pub(crate) at: Moment,
    pub(crate) has_changed: bool,
}

impl Target {
    pub(crate) fn new(id: VesselId, now: Moment) -> Self {
        Self::of(id.clone(), TargetState::new(id, now + UNTRACKED_LIFE))
    }

    fn of(id: VesselId, state: TargetState) -> Self {
        let (body, place, bridge_distance_m) =
            (state.identity.body(), Place::Outside, f64::INFINITY);
        Self {
            id,
            state,
            body,
            place,
            assessments: Vec::new(),
            bridge_distance_m,
            heard_at: None,
            fixed_at: None,
            timer_at: None,
            last_stored: None,
        }
    }

    /// Whether people see it. An AIS name may come well before the first position.
    pub(crate) fn is_listed(&self) -> bool {
        self.lead().is_some() || self.is_tug()
    }

    pub(crate) fn is_tug(&self) -> bool {
        self.state.tug.is_some()
    }

    pub(crate) fn is_lost(&self) -> bool {
        self.state.contact == Contact::Lost
    }

    /// When the last fix by which it is judged was measured, unless that is in doubt.
    pub(crate) fn sound_fix_time(&self) -> Option<Moment> {
        let tracks = self.lead().into_iter().chain(self.judged_tracks());
        let fixes = tracks.map(Track::fix).filter(|fix| fix.quality != Quality::Doubtful);
        fixes.map(|fix| fix.time).max()
    }

    /// The track that it is shown by.
    pub(crate) fn lead(&self) -> Option<&Track> {
        self.state.sources.lead()
    }

    /// When something next falls due.
    pub(crate) fn deadline(&self) -> Moment {
        let tug = self.state.tug.iter().flat_map(|tug| [tug.klaxon.due, tug.answer_due]).flatten();
        tug.chain(self.state.permit.as_ref().map(|(_, ends)| *ends))
            .fold(self.state.review_at, Moment::min)
    }

    /// A tug is never exempt: the owner would not have fitted it out if it could not harm the bridge.
    fn is_exempt(&self, bridge: &Bridge) -> bool {
        let on_ais = self.lead().is_some_and(|lead| lead.fix().source == Source::Ais);
        let mmsi = self.state.vessel.as_str().parse().ok().filter(|_| on_ais);
        !self.is_tug() && self.state.identity.is_exempt(bridge, mmsi) && !self.may_be_another_hull()
    }

    /// Brings what follows from the state up to date with it.
    fn locate(&mut self, site: &Site) {
        self.body = self.lead().map_or_else(|| self.state.identity.body(), |it| self.body_on(it));
        (self.place, self.bridge_distance_m) = match self.lead() {
            Some(lead) => (self.place_of(lead, site), site.nearest_bridge(lead.point()).1),
            None => (Place::Outside, f64::INFINITY),
        };
        self.assess(site);
    }

    fn place_of(&self, track: &Track, site: &Site) -> Place {
        site.place_of(track.point(), |bridge| reach_m(track, self.body.stated, bridge))
    }

    /// How long a track's next fix should be in coming.
    fn wait_s(&self, track: &Track) -> f64 {
        match (track.fix().source, &self.state.tug) {
            (Source::Ais, _) if track.estimate().speed_mps() < IDLE_MPS => {
                track.cadence_s().max(IDLE_CADENCE_S)
            }
            (Source::Gps | Source::Loran, Some(Tug { polls: Some(polls), .. })) => {
                f64::from(polls.interval_s)
            }
            _ => track.cadence_s(),
        }
    }

    /// One of its tracks as the threats see it.
    fn sighting<'a>(&self, track: &'a Track, site: &'a Site, now: Moment) -> Sighting<'a> {
        let is = |other: Option<&Track>| other.is_some_and(|other| std::ptr::eq(other, track));
        let (sources, time) = (&self.state.sources, track.fix().time);
        let is_frozen = sources.leading().is_some_and(|tracks| tracks.is_frozen());
        let came_old = |at: &Moment| is(self.lead()) && at.seconds_since(time) > OLDEST_LIVE_S;
        let age_s = now.seconds_since(self.heard_at.filter(came_old).unwrap_or(time));
        let body = if is(self.lead()) { self.body } else { self.body_on(track) };
        Sighting {
            site,
            track,
            body: match track.pointing() {
                Pointing::EitherEnd => body.either_end_first(),
                _ => body,
            },
            place: if is(self.lead()) { self.place } else { self.place_of(track, site) },
            from: None,
            age_s,
            wait_s: self.wait_s(track),
            silence: match self.state.contact {
                _ if is(sources.abandoned()) => Some(Silence::Jumped),
                Contact::Lost if is_frozen => Some(Silence::Frozen),
                Contact::Lost => Some(Silence::NoFix),
                Contact::Live { .. } => None,
            },
            is_late: age_s > self.overdue_after_s(track),
            adrift_s: self.state.adrift_since.map_or(0.0, |since| time.seconds_since(since)),
            drifting_s: self.state.drifting_since.map_or(0.0, |since| time.seconds_since(since)),
            was_under_way: self.state.under_way.is_some(),
            is_tug: self.is_tug(),
            is_between_reports: false,
            is_breakaway: self.broke_from().is_some(),
            is_radar_only: self.is_radar_only(),
            has_permit: self.state.permit.is_some(),
        }
    }
}
