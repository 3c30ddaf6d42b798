//! A target as people see it.

use geometry::{Hull, Spot};
use site::Site;
use track::Track;
use units::{Ellipse, MILE_M, rounded};

use super::Target;
use super::hail::way_through;
use crate::outbox::Outbox;
use crate::response::{Response, Whereabouts};
use crate::threat::{Sighting, Threat};
use crate::{
    Alert, Approach, ErrorEllipse, Event, EventKind, Hold, Impact, Motion, Outline, Quality,
    Reckoning, Side, Source, Vessel,
};

impl Target {
    /// What a sentence calls it.
    pub(crate) fn label(&self) -> String {
        if let Some(label) = self.radar_label() {
            return label;
        }
        let id = &self.id;
        match (self.is_tug(), self.state.identity.name()) {
            (true, Some(name)) => format!("Tug {id} ({name})"),
            (true, None) => format!("Tug {id}"),
            (false, Some(name)) => format!("{name} ({id})"),
            (false, None) => format!("Vessel {id}"),
        }
    }

    /// An event about it, at its last fix.
    pub(crate) fn event(&self, kind: EventKind, message: String) -> Event {
        let Whereabouts { vessel, lat, lon, .. } = self.whereabouts(self.lead());
        Event { vessel, lat, lon, ..Event::new(kind, message) }
    }

    /// Puts its own name on an alert that was raised for another target.
    pub(crate) fn put_name_on(&self, alert: &mut Alert) {
        let Whereabouts { vessel, vessel_name, approach, .. } = self.whereabouts(None);
        (alert.vessel, alert.vessel_name) = (vessel, vessel_name);
        (alert.approach.target, alert.approach.breakaway_from) = (approach.target, None);
    }

    /// Every source that has a fresh fix of it.
    fn fresh_sources(&self) -> Vec<Source> {
        let fresh = self.state.sources.fresh().filter(|_| !self.is_lost());
        fresh.map(|track| track.fix().source).collect()
    }

    /// Who it is, and where one of its tracks last had it.
    pub(super) fn whereabouts(&self, track: Option<&Track>) -> Whereabouts {
        let position = track.map(|track| track.fix().position);
        let target = Some(self.id.clone()).filter(|id| *id != self.state.vessel);
        Whereabouts {
            vessel: Some(self.state.vessel.clone()),
            vessel_name: self.state.identity.name().cloned(),
            lat: position.map(|position| rounded(position.lat, 6)),
            lon: position.map(|position| rounded(position.lon, 6)),
            impact: Impact::default(),
            approach: Approach { target, ..Approach::default() },
        }
    }

    /// The same, with how that track stands with a bridge.
    pub(super) fn whereabouts_for(&self, threat: &Threat<'_>, out: &Outbox) -> Whereabouts {
        let Sighting { track, site, body, silence, is_late, .. } = *threat.sighting;
        let (at, motion) = (self.whereabouts(Some(track)), track.motion(site.plane()));
        let size = |metres: f64| (metres > 0.0).then(|| metres.round());
        let impact = impact(threat, out);
        let approach = Approach {
            call_sign: self.state.identity.call_sign().cloned(),
            sources: self.fresh_sources(),
            breakaway_from: self.broke_from().map(|tow| tow.target.clone()),
            length_m: size(body.stated.length_m()),
            beam_m: size(body.stated.beam_m()),
            air_draft_m: threat.height.map(|height| rounded(height.air_draft_m, 1)),
            speed_kn: motion.speed_kn.map(|speed_kn| rounded(speed_kn, 1)),
            course_deg: motion.course_deg.map(f64::round),
            closest_m: Some(threat.gap().gap_m.max(0.0).round()).filter(|gap_m| gap_m.is_finite()),
            distance_m: Some(threat.distance_m.round()),
            opening: way_through(threat, motion.course_deg),
            hold: Hold::about(&impact, body.hull.length_m(), threat.bridge, site.plane()),
            reckoned_from: (silence.is_some() || is_late).then(|| out.utc(track.fix().time)),
            ..at.approach
        };
        Whereabouts { impact, approach, ..at }
    }

    pub(crate) fn view(&self, site: &Site, response: &Response) -> Vessel {
        let (state, out, plane) = (&self.state, &response.out, site.plane());
        let (lead, abandoned) = (self.lead(), state.sources.abandoned());
        let fix = lead.map(Track::fix);
        let motion = lead.map_or(Motion::default(), |lead| lead.motion(plane));
        let sighting = abandoned.or(lead).map(|track| self.sighting(track, site, out.now));
        let threat = sighting.as_ref().and_then(Threat::foremost);
        let meeting = threat.filter(|threat| threat.arrival().is_some());
        let priority = response.episodes.of_target(&self.id).map(|(_, open)| &open.alert);
        let priority = priority.filter(|alert| alert.is_active()).map(|alert| alert.priority).max();
        let is_sounding = response.episodes.has_sounding_threat(&self.id);
        let ordinary = meeting.filter(|threat| !is_sounding && threat.is_ordinary());
        let reckoned = sighting.filter(|sighting| sighting.silence.is_some() || sighting.is_late);
        let reckoned = reckoned.map(|sighting| plane.position(sighting.reckoned()));
        let is_doubted = abandoned.is_some() || state.sources.dispute().is_some();
        let Hull { bow_m, stern_m, port_m, starboard_m, .. } = self.body.hull;
        Vessel {
            id: self.id.clone(),
            particulars: state.identity.particulars(),
            call_sign: state.identity.call_sign().cloned(),
            status: state.identity.status,
            air_draft_m: self.air_draft_m(response).map(|metres| rounded(metres, 2)),
            hull: lead.map(|lead| Outline {
                bow_m: rounded(bow_m, 1),
                stern_m: rounded(stern_m, 1),
                port_m: rounded(port_m, 1),
                starboard_m: rounded(starboard_m, 1),
                assumed: self.body.hull != self.body.stated,
                facing_deg: lead
                    .facing()
                    .map(|ahead| plane.bearing_deg(lead.fix().position, ahead).round() % 360.0),
            }),
            sources: self.fresh_sources(),
            radar_only: self.is_radar_only(),
            breakaway_from: self.broke_from().map(|tow| tow.target.clone()),
            lat: fix.map(|fix| rounded(fix.position.lat, 6)),
            lon: fix.map(|fix| rounded(fix.position.lon, 6)),
            time: fix.map(|fix| out.utc(fix.time)),
            source: fix.map(|fix| fix.source),
            quality: fix.map(|fix| if is_doubted { Quality::Doubtful } else { fix.quality }),
            ellipse: fix.map(|fix| ellipse(fix.total_error().ellipse())),
            speed_kn: motion.speed_kn.map(|speed_kn| rounded(speed_kn, 1)),
            course_deg: motion.course_deg.map(|course_deg| rounded(course_deg, 1)),
            heading_deg: motion.heading_deg,
            turn_deg_min: lead
                .filter(|lead| lead.estimate().velocity_if_moving().is_some())
                .map(|lead| rounded(60.0 * lead.estimate().turn_rad_s.to_degrees(), 1))
                .filter(|&turn_deg_min| turn_deg_min != 0.0),
            sweep_s: threat.and_then(|threat| threat.look_ahead_s()).map(f64::round),
            reckoned: reckoned
                .map(|at| Reckoning { lat: rounded(at.lat, 5), lon: rounded(at.lon, 5) }),
            place: fix.map(|_| self.place),
            bridge: threat.map(|threat| threat.bridge.name.to_string()),
            bridge_distance_m: threat.map(|threat| threat.distance_m.round()),
            impact: meeting.map_or(Impact::default(), |threat| impact(&threat, out)),
            passage: ordinary.and_then(|threat| Some(threat.passage()?.name.clone())),
            priority,
            poll_interval_s: state.tug.as_ref().and_then(|tug| Some(tug.polls?.interval_s)),
            klaxon: state.tug.as_ref().map(|tug| tug.klaxon.shown),
            permit: state.permit.as_ref().map(|(permit, _)| permit.clone()),
            checked_in: state.checked_in.clone(),
            exempt: site.bridges().iter().all(|bridge| self.is_exempt(bridge)),
        }
    }
}

/// Where the hull meets the bridge, or failing that the bridge's nearest point.
fn impact(threat: &Threat<'_>, out: &Outbox) -> Impact {
    let (arrival, sighting) = (threat.arrival(), threat.sighting);
    let due = arrival.map(|(_, in_s)| sighting.estimate().time.plus_seconds(in_s.round()));
    // Fixes that come late may only have a slow clock, so they cannot show that impact is past.
    let is_delayed = sighting.silence.is_none() && sighting.overdue_s() > 0.0;
    Impact {
        time: due.map(|due| out.utc(if is_delayed { due.max(out.now) } else { due })),
        error_m: threat.meeting.map(|meeting| (2.0 * meeting.sigma_m).round()),
        ..impact_at(arrival.map_or(threat.nearest, |(spot, _)| spot), sighting)
    }
}

/// A spot of a bridge, and the side of it that a vessel is on.
pub(super) fn impact_at(spot: Spot, sighting: &Sighting<'_>) -> Impact {
    let position = sighting.site.plane().position(spot.point);
    let normal = spot.normal_toward(sighting.estimate().point);
    Impact {
        mile: Some(rounded(spot.along_m / MILE_M, 2)),
        lat: Some(rounded(position.lat, 5)),
        lon: Some(rounded(position.lon, 5)),
        side: Some(Side::toward(normal)),
        ..Impact::default()
    }
}

fn ellipse(Ellipse { major_m, minor_m, bearing_deg }: Ellipse) -> ErrorEllipse {
    ErrorEllipse {
        major_m: major_m.round(),
        minor_m: minor_m.round(),
        bearing_deg: bearing_deg.round(),
    }
}
