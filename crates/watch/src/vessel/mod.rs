//! One vessel under watch.

mod judge;
mod logbook;
mod silence;
mod tug;
mod view;

use smol_str::SmolStr;
use units::Moment;

pub(crate) use self::silence::Fate;
pub(crate) use self::tug::Tug;
use crate::desk::{Desk, OpenAlert, Outbox, Timer, Whereabouts};
use crate::rules::{Hull, Outlook};
use crate::site::{Bridge, Site, Xy};
use crate::track::Track;
use crate::{
    Alert, Cause, Event, EventKind, Impact, Particulars, Permit, Place, Priority, Record, Request,
    Step, VesselId, VesselMemory, rounded,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Contact {
    /// Its next fix is not overdue until this moment.
    Live { until: Moment },
    /// It is being reckoned. An operator may have cancelled an alert for this silence, and then
    /// only a graver one is raised.
    Lost { overruled: Option<Priority> },
}

/// An alert that an operator cancelled while its cause still held.
#[derive(Clone, Debug)]
struct Cancelled {
    bridge: SmolStr,
    priority: Priority,
    /// The furthest that the vessel has been from the bridge since.
    farthest_m: f64,
}

#[derive(Debug)]
pub(crate) struct Watched {
    pub(crate) id: VesselId,
    pub(crate) particulars: Particulars,
    pub(crate) tug: Option<Tug>,
    pub(crate) track: Option<Track>,
    pub(crate) checked_in: Option<Step>,
    /// When its last fix arrived, or if it has given none, when it was last heard of.
    heard: Moment,
    contact: Contact,
    place: Place,
    /// Whether its entry is in the log, and its departure is not.
    entered: bool,
    /// Its last fix that was plainly on one side of every bridge.
    clear_of_bridges: Option<Xy>,
    adrift_since: Option<Moment>,
    cancelled: Vec<Cancelled>,
    permit: Option<(Permit, Moment)>,
    /// When its timer is set for.
    armed: Option<Moment>,
    remembered_at: Option<Moment>,
}

impl Watched {
    pub(crate) fn new(id: VesselId, now: Moment) -> Self {
        Self {
            id,
            particulars: Particulars::default(),
            tug: None,
            track: None,
            checked_in: None,
            heard: now,
            contact: Contact::Live { until: now + silence::UNTRACKED_LIFE },
            place: Place::Outside,
            entered: false,
            clear_of_bridges: None,
            adrift_since: None,
            cancelled: Vec::new(),
            permit: None,
            armed: None,
            remembered_at: None,
        }
    }

    /// A vessel from the store. Unless it was lost already, it gets its usual time to report.
    pub(crate) fn recall(id: VesselId, memory: VesselMemory, site: &Site, desk: &mut Desk) -> Self {
        let out = &mut desk.out;
        let cancelled = memory.cancelled.iter().map(|bridge| Cancelled {
            bridge: bridge.into(),
            priority: Priority::Alarm,
            farthest_m: 0.0,
        });
        let track = memory
            .fix
            .map(|fix| Track::recall(&fix, out.moment(fix.time).min(out.now), &site.plane));
        let mut vessel = Self {
            particulars: memory.particulars,
            tug: memory.klaxon.map(|klaxon| Tug::recall(&id, klaxon, out)),
            track,
            checked_in: memory.checked_in,
            entered: memory.entered,
            cancelled: cancelled.collect(),
            permit: memory.permit.map(|permit| (permit.clone(), out.moment(permit.until))),
            remembered_at: Some(out.now),
            ..Self::new(id, out.now)
        };
        if memory.lost {
            vessel.contact = Contact::Lost { overruled: memory.silence_overruled };
        }
        vessel.reconsider(site, desk);
        if !memory.lost {
            vessel.expect_next_fix(site, desk);
        }
        vessel
    }

    /// Stores what a station that takes over would need.
    pub(crate) fn remember(&mut self, desk: &mut Desk) {
        if !desk.settings.attended {
            return;
        }
        let out = &mut desk.out;
        let memory = VesselMemory {
            particulars: self.particulars.clone(),
            fix: self.track.as_ref().map(|track| track.remember(out.utc(track.fix.time))),
            entered: self.entered,
            lost: self.is_lost(),
            silence_overruled: self.silence_overruled(),
            klaxon: self.tug.as_ref().map(|tug| tug.klaxon),
            permit: self.permit.as_ref().map(|(permit, _)| permit.clone()),
            checked_in: self.checked_in.clone(),
            cancelled: self
                .cancelled
                .iter()
                .map(|cancelled| cancelled.bridge.to_string())
                .collect(),
        };
        self.remembered_at = Some(out.now);
        out.records.push_back(Record::Vessel(self.id.clone(), Some(Box::new(memory))));
    }

    /// Whether people see it. An AIS name may come well before the first position.
    pub(crate) fn is_listed(&self) -> bool {
        self.track.is_some() || self.tug.is_some()
    }

    /// Moves its track to a new site's plane.
    pub(crate) fn move_to(&mut self, site: &Site, out: &Outbox) {
        if let Some(track) = &mut self.track {
            let Track { fix, .. } = *track;
            *track = Track::recall(&track.remember(out.utc(fix.time)), fix.time, &site.plane);
            track.fix.motion = fix.motion;
        }
        self.clear_of_bridges = None;
    }

    pub(crate) fn set_permit(
        &mut self,
        permit: Option<(Permit, Moment)>,
        site: &Site,
        desk: &mut Desk,
    ) {
        self.permit = permit;
        self.cancelled.clear();
        self.reconsider(site, desk);
        self.remember(desk);
    }

    pub(crate) fn has_permit(&self) -> bool {
        self.permit.is_some()
    }

    /// Stops the klaxon for an alert that is being cancelled, and keeps it from coming straight back.
    pub(crate) fn stand_down(&mut self, open: &OpenAlert, actor: &str, desk: &mut Desk) {
        let Alert { id, bridge, priority, cause, .. } = &open.alert;
        let needs_klaxon = |other: &OpenAlert| {
            other.alert.id != *id && other.is_active() && other.alert.priority == Priority::Alarm
        };
        if !desk.of_vessel(&self.id).any(|(_, other)| needs_klaxon(other)) {
            self.order_klaxon(false, Some(actor), desk);
        }
        if *cause == Cause::LostContact && self.is_lost() {
            self.contact = Contact::Lost { overruled: Some(*priority) };
        } else if let Some(bridge) = bridge.as_ref().filter(|_| open.is_active()) {
            self.cancelled.retain(|cancelled| cancelled.bridge != *bridge);
            self.cancelled.push(Cancelled {
                bridge: bridge.into(),
                priority: *priority,
                farthest_m: 0.0,
            });
        }
        self.remember(desk);
    }

    /// Sets its timer for the next thing that falls due. A timer already set for sooner will do,
    /// which spares the queue a change at every fix.
    pub(crate) fn arm(&mut self, out: &mut Outbox) {
        let contact = match self.contact {
            Contact::Live { until } => until,
            Contact::Lost { .. } => out.now + silence::REVIEW_INTERVAL,
        };
        let others = [
            self.permit.as_ref().map(|(_, ends)| *ends),
            self.tug.as_ref().and_then(Tug::deadline),
        ];
        let due = others.into_iter().flatten().fold(contact, Moment::min);
        if self.armed.is_none_or(|armed| due < armed) {
            self.disarm(out);
            self.armed = Some(due);
            out.timers.insert((due, Timer::Vessel(self.id.clone())));
        }
    }

    pub(crate) fn disarm(&mut self, out: &mut Outbox) {
        if let Some(armed) = self.armed.take() {
            out.timers.remove(&(armed, Timer::Vessel(self.id.clone())));
        }
    }

    pub(crate) fn handle_timeout(&mut self, site: &Site, desk: &mut Desk) -> Fate {
        self.armed = None;
        if self.permit.as_ref().is_some_and(|(_, ends)| *ends <= desk.out.now) {
            let message = format!("{}'s permit to work in the zone has run out.", self.label());
            desk.out.log(self.event(EventKind::PermitEnded, message));
            self.set_permit(None, site, desk);
        }
        self.review_klaxon(desk);
        self.review_silence(site, desk)
    }

    /// Takes it off the watch.
    pub(crate) fn forget(mut self, desk: &mut Desk) {
        self.disarm(&mut desk.out);
        let subjects: Vec<_> =
            desk.of_vessel(&self.id).map(|(subject, _)| subject.clone()).collect();
        subjects.iter().for_each(|subject| desk.rectify(subject));
        desk.out.requests.push_back((self.id.clone(), Request::Release));
        if self.remembered_at.is_some() {
            desk.out.records.push_back(Record::Vessel(self.id, None));
        }
    }

    /// What a sentence calls it.
    pub(crate) fn label(&self) -> String {
        match (&self.tug, &self.particulars.name) {
            (Some(_), Some(name)) => format!("Tug {} ({name})", self.id),
            (Some(_), None) => format!("Tug {}", self.id),
            (None, Some(name)) => format!("{name} ({})", self.id),
            (None, None) => format!("Vessel {}", self.id),
        }
    }

    /// An event about it, at its last fix.
    pub(crate) fn event(&self, kind: EventKind, message: String) -> Event {
        let Whereabouts { lat, lon, .. } = self.whereabouts(Impact::default());
        Event { vessel: Some(self.id.clone()), lat, lon, ..Event::new(kind, message) }
    }

    pub(crate) fn whereabouts(&self, impact: Impact) -> Whereabouts {
        let position = self.track.as_ref().map(|track| track.fix.position);
        Whereabouts {
            vessel_name: self.particulars.name.clone(),
            lat: position.map(|position| rounded(position.lat, 6)),
            lon: position.map(|position| rounded(position.lon, 6)),
            impact,
        }
    }

    fn hull(&self) -> Hull {
        Hull::from(&self.particulars)
    }

    fn outlook<'a>(&'a self, site: &'a Site, bridge: &'a Bridge) -> Option<Outlook<'a>> {
        Some(Outlook::new(site, bridge, self.track.as_ref()?, self.hull()))
    }

    /// A tug that carries our equipment was given it for a reason, and is never exempt.
    fn is_exempt(&self, bridge: &Bridge) -> bool {
        self.tug.is_none() && bridge.exemption.covers(&self.particulars)
    }
}
