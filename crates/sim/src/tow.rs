//! A tow on Lake Pontchartrain, steered in the Causeway's own coordinates.

use std::ops::Range;

use link::TugNumber;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use units::{KNOT_MPS, MILE_M, Moment, Position};

use crate::Track;

/// The ends of the Causeway, and the miles of its channels.
const SOUTH_END: Position = Position { lat: 30.02166, lon: -90.15401 };
const NORTH_END: Position = Position { lat: 30.36382, lon: -90.09426 };
const CHANNEL_MILES: [f64; 2] = [8.0, 16.0];
/// A tug bound for a channel steers for a point this far out, and then for the opening.
const LANE_MOUTH_M: f64 = 3100.0;

const STEP_S: f64 = 10.0;
const LONGEST_S: f64 = 4.0 * 3600.0;
/// A helm wanders by about this much, and remembers its error for about this long.
const WANDER_DEG: f64 = 2.5;
const WANDER_S: f64 = 120.0;
/// How long a tow takes to answer the helm, the engine or the wind.
const INERTIA_S: f64 = 30.0;

/// The course and speed that a tow settles on.
#[derive(Clone, Copy)]
struct Way {
    /// From straight at the bridge, positive toward higher miles.
    course_deg: f64,
    knots: f64,
}

/// How a tug and its barge went their ways. The barge follows `barge_lag_s` behind.
pub(crate) struct Parting {
    pub(crate) tug: Tow,
    pub(crate) at: Moment,
    pub(crate) barge_lag_s: f64,
    pub(crate) channel: Position,
}

/// A tow in the bridge's own coordinates.
pub(crate) struct Tow {
    rng: ChaCha8Rng,
    east_side: bool,
    time: Moment,
    along_m: f64,
    off_m: f64,
    /// Metres a second along the bridge and toward it.
    velocity: Option<(f64, f64)>,
    wander_deg: f64,
    points: Vec<(Moment, Position)>,
}

impl Tow {
    pub(crate) fn new(tug: TugNumber, time: Moment, seed: u64) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        rng.set_stream(tug.get().into());
        let east_side = rng.random();
        Self {
            rng,
            east_side,
            time,
            along_m: 0.0,
            off_m: 0.0,
            velocity: None,
            wander_deg: 0.0,
            points: Vec::new(),
        }
    }

    /// The mile that it has come to.
    pub(crate) fn mile(&self) -> f64 {
        self.along_m / MILE_M
    }

    /// Its track so far, with every time made `late_s` later.
    pub(crate) fn track(&self, late_s: f64) -> Track {
        let points = self.points.iter().map(|&(time, at)| (time.plus_seconds(late_s), at));
        Track::through(points.collect()).unwrap_or_else(|| Track::new(self.time, SOUTH_END))
    }

    fn pick(&mut self, range: Range<f64>) -> f64 {
        self.rng.random_range(range)
    }

    fn either_way(&mut self, range: Range<f64>) -> f64 {
        self.pick(range) * if self.rng.random() { 1.0 } else { -1.0 }
    }

    /// Steps on under a helm until `done`.
    fn sail(&mut self, helm: impl Fn(&Self) -> Way, done: impl Fn(&Self) -> bool) {
        let (_, bearing_deg) = SOUTH_END.range_and_bearing(NORTH_END);
        let abeam_deg = bearing_deg + if self.east_side { 90.0 } else { -90.0 };
        let give_up = self.time.plus_seconds(LONGEST_S);
        loop {
            let position =
                SOUTH_END.travel(bearing_deg, self.along_m).travel(abeam_deg, self.off_m);
            self.points.push((self.time, position));
            if done(self) || self.time > give_up {
                return;
            }
            let memory = (-STEP_S / WANDER_S).exp();
            let kick = self.rng.sample::<f64, _>(StandardNormal) * (1.0 - memory * memory).sqrt();
            self.wander_deg = self.wander_deg * memory + WANDER_DEG * kick;

            let Way { course_deg, knots } = helm(self);
            let (sin, cos) = (course_deg + self.wander_deg).to_radians().sin_cos();
            let (wanted_along, wanted_toward) = (knots * KNOT_MPS * sin, knots * KNOT_MPS * cos);
            let (along, toward) = self.velocity.unwrap_or((wanted_along, wanted_toward));
            let ease = |now: f64, wanted: f64| now + (wanted - now) * STEP_S / INERTIA_S;
            let (along, toward) =
                *self.velocity.insert((ease(along, wanted_along), ease(toward, wanted_toward)));
            self.time = self.time.plus_seconds(STEP_S);
            self.along_m += along * STEP_S;
            self.off_m -= toward * STEP_S;
        }
    }

    fn hold_for(&mut self, way: Way, seconds: f64) {
        let end = self.time.plus_seconds(seconds);
        self.sail(|_| way, |tow| tow.time >= end);
    }

    fn hold_until_it_strikes(&mut self, way: Way) {
        self.sail(|_| way, |tow| tow.off_m <= 0.0);
    }

    fn course_to(&self, along_m: f64, off_m: f64) -> f64 {
        (along_m - self.along_m).atan2(self.off_m - off_m).to_degrees()
    }

    /// Starts well out, bound for a channel. Returns how far along the bridge that is.
    fn start_for_a_channel(&mut self) -> f64 {
        let channel_m = CHANNEL_MILES[self.rng.random_range(0..2)] * MILE_M;
        (self.along_m, self.off_m) =
            (channel_m + self.pick(-3000.0..3000.0), self.pick(8500.0..9500.0));
        channel_m
    }

    /// Comes up a lane as far as `off_m`, or through the opening if that is negative.
    /// Returns how far along the bridge the opening is, and the speed in knots.
    fn come_up_a_lane(&mut self, off_m: f64) -> (f64, f64) {
        let (channel_m, knots) = (self.start_for_a_channel(), self.pick(4.0..8.0));
        let mouth_m = channel_m + self.pick(-300.0..300.0);
        self.sail(
            |tow| Way { course_deg: tow.course_to(mouth_m, LANE_MOUTH_M), knots },
            |tow| tow.off_m < LANE_MOUTH_M + 100.0,
        );
        self.make_for_opening(channel_m, knots, off_m);
        (channel_m, knots)
    }

    fn make_for_opening(&mut self, channel_m: f64, knots: f64, off_m: f64) {
        let helm = |tow: &Self| {
            let aim_m = if tow.off_m > 200.0 { 0.0 } else { tow.off_m - 200.0 };
            Way { course_deg: tow.course_to(channel_m, aim_m), knots }
        };
        self.sail(helm, |tow| tow.off_m < off_m);
    }

    pub(crate) fn transit(&mut self) {
        self.come_up_a_lane(-LANE_MOUTH_M);
    }

    pub(crate) fn asleep(&mut self) {
        let (course_deg, knots) = (self.pick(-40.0..40.0), self.pick(3.0..10.0));
        let stretch = [3.0..6.0, 10.0..14.0, 18.0..21.0][self.rng.random_range(0..3)].clone();
        self.off_m = (knots * KNOT_MPS * 1800.0).max(4500.0);
        self.along_m = self.pick(stretch) * MILE_M - self.off_m * course_deg.to_radians().tan();
        self.along_m = self.along_m.clamp(2.0 * MILE_M, 22.0 * MILE_M);
        self.hold_until_it_strikes(Way { course_deg, knots });
    }

    pub(crate) fn bad_compass(&mut self) {
        let channel_m = self.start_for_a_channel();
        let course_deg = self.course_to(channel_m, 0.0) + self.either_way(20.0..35.0);
        let knots = self.pick(4.0..8.0);
        self.hold_until_it_strikes(Way { course_deg, knots });
    }

    pub(crate) fn engine_failure(&mut self) {
        let off_m = self.pick(1000.0..2200.0);
        self.come_up_a_lane(off_m);
        let drift = Way { course_deg: self.either_way(10.0..35.0), knots: self.pick(0.5..1.3) };
        self.hold_until_it_strikes(drift);
    }

    /// Sails up a lane until the hawser parts. From then on `self` is the drifting barge, and the
    /// tug is in the result.
    pub(crate) fn breakaway(&mut self) -> Parting {
        let off_m = self.pick(500.0..2200.0);
        let (channel_m, knots) = self.come_up_a_lane(off_m);
        let (rng, at) = (ChaCha8Rng::from_rng(&mut self.rng), self.time);
        let mut tug = Self { rng, points: self.points.clone(), ..*self };
        tug.make_for_opening(channel_m, knots, -LANE_MOUTH_M);
        let drift = Way { course_deg: self.either_way(10.0..35.0), knots: self.pick(0.7..2.0) };
        self.hold_until_it_strikes(drift);
        let (_, bearing_deg) = SOUTH_END.range_and_bearing(NORTH_END);
        let barge_lag_s = self.pick(60.0..150.0) / (knots * KNOT_MPS);
        Parting { tug, at, barge_lag_s, channel: SOUTH_END.travel(bearing_deg, channel_m) }
    }

    /// Runs along the bridge between the channels, outside the zone.
    fn run_along(&mut self) {
        (self.along_m, self.off_m) = (self.pick(10.0..11.0) * MILE_M, self.pick(3000.0..4500.0));
        let seconds = self.pick(600.0..900.0);
        self.hold_for(Way { course_deg: 90.0, knots: 5.0 }, seconds);
    }

    pub(crate) fn weather(&mut self) {
        self.run_along();
        self.hold_for(Way { course_deg: 60.0, knots: 4.0 }, 300.0);
        let set = Way { course_deg: self.pick(-10.0..30.0), knots: self.pick(2.0..4.5) };
        self.hold_until_it_strikes(set);
    }

    /// Returns when the crew left.
    pub(crate) fn abandoned(&mut self) -> Moment {
        self.run_along();
        let (left, drift) =
            (self.time, Way { course_deg: self.pick(-30.0..30.0), knots: self.pick(0.7..1.5) });
        self.hold_until_it_strikes(drift);
        left
    }
}
