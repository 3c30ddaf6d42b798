//! Storing a target, and taking it up again after a restart or on another site.

use geometry::{Plane, Xy};
use site::Site;
use track::{Fix, Tracks};
use units::{Covariance, KNOT_MPS, Position};

use super::sources::Sources;
use super::state::{Cancelled, Contact, Stored, TargetState, Tug};
use super::{LastStored, Target};
use crate::outbox::Outbox;
use crate::response::{Response, Subject, Topic};
use crate::{
    Alert, Informant, LastFix, Motion, Observation, Particulars, Priority, Quality, Report, Source,
    Stage, VesselId, VesselMemory,
};

/// An alert does not say where its fix came from, so that is taken to be no better than Loran.
const ALERT_SIGMA_M: f64 = 50.0;

/// A vessel this near to a bridge may come under watch before it next says how large it is.
const STORED_WITHIN_M: f64 = 20_000.0;

impl Target {
    /// Whether a station that takes over could need it, though nothing has been logged of it.
    pub(crate) fn is_worth_storing(&self) -> bool {
        !self.is_tug() && (self.lead().is_none() || self.bridge_distance_m < STORED_WITHIN_M)
    }

    /// What a station that takes over would need.
    pub(crate) fn memory(&self, site: &Site, response: &Response) -> VesselMemory {
        let (state, out) = (&self.state, &response.out);
        let episodes = response.episodes.of_target(&self.id).filter_map(|(subject, episode)| {
            let Topic::Bridge(name) = &subject.topic else { return None };
            Some((name.clone(), episode.progress))
        });
        let stored = Stored {
            centre: site.centre(),
            site_fingerprint: site.fingerprint(),
            now: out.now,
            utc: out.utc_now(),
            episodes: episodes.collect(),
        };
        let fix = self.lead().map(|lead| {
            let (Fix { time, position, covariance, bias, source, quality, .. }, estimate) =
                (*lead.fix(), lead.estimate());
            LastFix {
                time: out.utc(time),
                position,
                covariance,
                bias,
                velocity_mps: estimate.known_speed_mps().map(|_| estimate.velocity.into()),
                velocity_sigma_mps: estimate.velocity_sigma_mps(),
                source,
                quality,
            }
        });
        let (silent, live): (Vec<_>, Vec<_>) = state.cancelled.iter().partition(|c| c.was_silent);
        VesselMemory {
            particulars: state.identity.particulars(),
            fix,
            entered: state.logbook.entered,
            lost: self.is_lost(),
            silence_overruled: silent.iter().map(|cancelled| cancelled.stage.priority()).min(),
            klaxon: state.tug.as_ref().map(|tug| tug.klaxon.shown),
            permit: state.permit.as_ref().map(|(permit, _)| permit.clone()),
            checked_in: state.checked_in.clone(),
            cancelled: live.iter().map(|cancelled| cancelled.bridge.to_string()).collect(),
            state: Some(TargetState { stored: Some(Box::new(stored)), ..state.clone() }),
        }
    }

    /// A target from the store. Its alerts must have been restored already.
    pub(crate) fn recall(
        id: VesselId,
        mut memory: VesselMemory,
        site: &Site,
        response: &mut Response,
    ) -> Self {
        let now = response.out.now;
        let whole = memory.state.take().and_then(|mut state| Some((state.stored.take()?, state)));
        let Some((stored, mut state)) = whole else {
            let mut target = Self::of(id.clone(), summarised(id, memory, site, &response.out));
            target.resume(true, site, response);
            return target;
        };
        // However the clock has moved since, nothing that was stored is in the future.
        let seconds = response.out.moment(stored.utc).min(now).seconds_since(stored.now);
        if seconds != 0.0 || stored.centre != site.centre() {
            state.rebase(&Plane::about(stored.centre), site.plane(), seconds);
        }
        for (bridge, mut progress) in stored.episodes {
            if let Some(episode) = response.episodes.get_mut(&Subject::bridge(&id, &bridge)) {
                progress.easing_since =
                    progress.easing_since.map(|since| since.plus_seconds(seconds));
                episode.progress = progress;
            }
        }
        let mut target = Self::of(id, state);
        let is_new_site = stored.site_fingerprint != site.fingerprint();
        if is_new_site {
            target.hold_alarms(response);
        }
        target.resume(is_new_site, site, response);
        target
    }

    /// A target from all that an alert says of it.
    pub(crate) fn of_alert(alert: &Alert, site: &Site, response: &mut Response) -> Option<Self> {
        let (id, approach) = (alert.target()?.clone(), &alert.approach);
        let fix = alert.lat.zip(alert.lon).map(|(lat, lon)| {
            let position = Position { lat, lon };
            let velocity = approach.course_deg.zip(approach.speed_kn);
            LastFix {
                time: approach.reckoned_from.unwrap_or(alert.updated_at),
                position,
                covariance: Covariance::circular(ALERT_SIGMA_M),
                bias: Covariance::default(),
                velocity_mps: velocity.map(|(deg, kn)| {
                    (site.plane().direction(position, deg) * kn * KNOT_MPS).into()
                }),
                velocity_sigma_mps: 0.0,
                source: Source::Gps,
                quality: Quality::Ok,
            }
        });
        let (name, length_m, beam_m) =
            (alert.vessel_name.clone(), approach.length_m, approach.beam_m);
        let particulars = Particulars { name, length_m, beam_m, ..Particulars::default() };
        let memory = VesselMemory { particulars, fix, entered: true, ..VesselMemory::default() };
        let mut target = Self::recall(id, memory, site, response);
        target.state.vessel = alert.vessel.clone()?;
        Some(target)
    }

    /// What fell due while no station was listening is not the vessel's silence, so it gets its
    /// usual time to report.
    fn resume(&mut self, must_judge: bool, site: &Site, response: &mut Response) {
        let now = response.out.now;
        self.last_stored = Some(LastStored { at: now, has_changed: false });
        self.locate(site);
        self.resume_tug(response);
        if must_judge {
            self.reconsider(site, response);
        }
        if matches!(self.state.contact, Contact::Live { until } if until <= now) {
            self.note_heard(now);
            self.expect_next_fix(site, now);
        }
    }

    /// Moves it to a new site, and judges it there.
    pub(crate) fn move_to(&mut self, old: &Site, site: &Site, response: &mut Response) {
        self.state.rebase(old.plane(), site.plane(), 0.0);
        self.hold_alarms(response);
        self.reconsider(site, response);
    }

    fn hold_alarms(&self, response: &mut Response) {
        let alarms =
            response.episodes.threats_of(&self.id).filter(|e| e.alert.priority == Priority::Alarm);
        for subject in Vec::from_iter(alarms.map(|episode| Subject::of(&episode.alert))) {
            response.episodes.get_mut(&subject).into_iter().for_each(|e| e.progress.is_held = true);
        }
    }
}

/// A state from the summary alone, which is all that the first release stored.
fn summarised(id: VesselId, memory: VesselMemory, site: &Site, out: &Outbox) -> TargetState {
    let mut state = TargetState::new(id.clone(), out.now);
    state.identity.describe(Informant::Vessel, memory.particulars.into());
    if let Some(LastFix {
        time, position, covariance, bias, velocity_mps, source, quality, ..
    }) = memory.fix
    {
        let velocity = velocity_mps.map(Xy::from);
        let motion = Motion {
            speed_kn: velocity.map(|velocity| velocity.norm() / KNOT_MPS),
            course_deg: velocity.map(|velocity| site.plane().bearing_deg(position, velocity)),
            heading_deg: None,
        };
        let time = out.moment(time).min(out.now);
        let report = Report {
            vessel: id,
            time,
            source,
            position,
            covariance,
            bias,
            motion,
            quality,
            loran: None,
        };
        let fix = Fix::new(&Observation::from(report), site.plane());
        if fix.is_sound() {
            state.sources = Sources::of(Tracks::new(fix));
        }
    }
    if memory.lost {
        state.contact = Contact::Lost;
    }
    let cancel = |bridge: &str, stage, was_silent| Cancelled {
        bridge: bridge.into(),
        stage,
        was_silent,
        farthest_m: 0.0,
    };
    state.cancelled = match memory.silence_overruled {
        Some(priority) => site
            .bridges()
            .iter()
            .map(|b| cancel(&b.name, Stage::usual_for(priority), true))
            .collect(),
        None => {
            memory.cancelled.iter().map(|bridge| cancel(bridge, Stage::Closing, false)).collect()
        }
    };
    state.tug = memory.klaxon.map(|klaxon| Tug::new(klaxon, out.now));
    state.permit = memory.permit.map(|permit| (permit.clone(), out.moment(permit.until)));
    (state.checked_in, state.logbook.entered) = (memory.checked_in, memory.entered);
    state
}
