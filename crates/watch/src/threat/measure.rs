//! The numbers of one track and one bridge.

use geometry::{Crossing, Gap, Spot};
use site::{Bridge, Passage};
use traffic::Assessment;

use super::meeting::Meeting;
use super::sighting::{Height, Sighting};
use super::sweep::{Sweep, look_ahead_s};
use super::tuning::*;

/// How a track stands with a bridge, and where it is going.
#[derive(Clone, Copy)]
pub(crate) struct Threat<'a> {
    pub(crate) sighting: &'a Sighting<'a>,
    pub(crate) bridge: &'a Bridge,
    /// The spot of the bridge's line that is nearest to the antenna, and how far off that is.
    pub(crate) nearest: Spot,
    pub(crate) distance_m: f64,
    pub(crate) meeting: Option<Meeting>,
    pub(crate) sweep: Option<Sweep>,
    /// Present if the hull meets the structure whether it holds its course or its turn.
    pub(crate) hit: Option<Crossing>,
    /// How it compares with past traffic, once [`Threat::with_traffic`] has added that.
    pub(super) assessment: Option<Assessment>,
    /// Whether the way to the bridge by water is a long way round.
    pub(super) is_cut_off: bool,
    /// How high the vessel reaches, if that is known and [`Threat::with_height`] has added it.
    pub(crate) height: Option<Height>,
}

impl<'a> Threat<'a> {
    pub(crate) fn new(sighting: &'a Sighting<'a>, bridge: &'a Bridge) -> Self {
        let estimate = sighting.estimate();
        let nearest = bridge.deck().nearest(estimate.point);
        let distance_m = nearest.point.distance(estimate.point);
        let ahead_s = match sighting.silence {
            Some(_) => bridge.warning_time_s,
            None => FINAL_APPROACH_SHARE * bridge.warning_time_s,
        };
        let ahead_s = ahead_s.max(look_ahead_s(sighting, estimate.speed_mps()));
        let sweep = Sweep::of(sighting, bridge, distance_m, ahead_s);
        let hit = sweep.and_then(|sweep| sweep.hit(bridge));
        Self {
            sighting,
            bridge,
            nearest,
            distance_m,
            meeting: Meeting::of(sighting, bridge),
            sweep,
            hit,
            assessment: None,
            is_cut_off: false,
            height: None,
        }
    }

    /// Adds what the site has learned. A track that is being reckoned shows nothing of its helm.
    ///
    /// Water is taken to be cut off because nobody crosses from it to the bridge, which does not prove
    /// that there is land between. So a silent vessel is excused only until its reckoning leaves it.
    pub(crate) fn with_traffic(self, assessment: Option<Assessment>) -> Self {
        let Sighting { site, track, silence, .. } = *self.sighting;
        let point = track.estimate().point;
        let reckoned = silence.map(|_| self.sighting.reckoned());
        let is_cut_off =
            [point].into_iter().chain(reckoned).all(|at| site.is_cut_off(self.bridge, at));
        Self { is_cut_off, assessment: assessment.filter(|_| silence.is_none()), ..self }
    }

    pub(crate) fn with_height(self, height: Option<Height>) -> Self {
        Self { height, ..self }
    }

    /// The threat to the bridge that the vessel meets first, or else to the nearest.
    pub(crate) fn foremost(sighting: &'a Sighting<'a>) -> Option<Self> {
        let threats = sighting.site.bridges().iter().map(|bridge| Self::new(sighting, bridge));
        threats.min_by(|a, b| a.remoteness().total_cmp(&b.remoteness()))
    }

    /// Orders bridges by how soon the vessel meets them, and the rest by how near they are.
    pub(crate) fn remoteness(&self) -> f64 {
        self.meeting.map_or(COURSE_HORIZON_S + self.distance_m, |meeting| meeting.in_s)
    }

    /// How near the hull is to the structure.
    pub(crate) fn gap(&self) -> Gap {
        self.bridge.structure.gap(self.sighting.body.hull, self.sighting.pose())
    }

    /// The passage nearest to where the course meets the bridge.
    pub(crate) fn passage(&self) -> Option<&'a Passage> {
        self.bridge.passage_near(self.meeting?.spot.along_m)
    }

    /// Where the hull would touch or cross, and how many seconds after the fix.
    pub(crate) fn arrival(&self) -> Option<(Spot, f64)> {
        let hit = self.hit.filter(|hit| hit.wide_m > LEAST_OVERLAP_M).map(|hit| {
            let is_head_on = hit.wide_m > hit.swept.length_m();
            (
                if is_head_on { self.bridge.deck().at(hit.swept.middle_m()) } else { hit.spot },
                hit.in_s,
            )
        });
        hit.or(self.meeting.map(|meeting| (meeting.spot, meeting.in_s)))
    }

    /// Seconds from now until a crossing, allowing that the bow may reach further than is thought.
    pub(super) fn left_s(&self, crossing: &Crossing) -> f64 {
        let doubt_s =
            BOW_DOUBT_SHARE * self.sighting.body.bow_doubt_m / self.sighting.estimate().speed_mps();
        crossing.in_s - self.sighting.overdue_s() - doubt_s.min(MOST_BOW_DOUBT_S)
    }

    /// Whether the vessel is slowing so hard that it will stop well short of a run.
    pub(super) fn stops_within(&self, run_m: f64) -> bool {
        let estimate = self.sighting.estimate();
        estimate.speed_mps().powi(2) < -2.0 * estimate.gain_mps2 * STOPS_WITHIN_SHARE * run_m
    }

    /// Whether the vessel is getting nearer to the bridge's line.
    pub(crate) fn is_closing(&self) -> bool {
        let estimate = self.sighting.estimate();
        let toward = (self.nearest.point - estimate.point).unit().unwrap_or_default();
        estimate
            .velocity_if_moving()
            .is_some_and(|velocity| velocity.dot(toward) > LEAST_CLOSING * velocity.norm())
    }
}
