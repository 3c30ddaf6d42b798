//! A radar's tracker, with the faults of real ones.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use units::{KNOT_MPS, Moment, NAUTICAL_MILE_M, Plot, PlotPlace, PlotStatus, Position};
use watch::Site;

/// TTM gives ranges to a hundredth of a nautical mile.
const RANGE_STEP_M: f64 = NAUTICAL_MILE_M / 100.0;
/// A target is being acquired for this many scans, and is lost after this many without an echo.
const ACQUIRING_SCANS: u32 = 2;
const MISSES_TO_LOSE: u32 = 3;
/// This share of a plot's variance is the echo's wandering over the hull, which lasts this long.
const WANDERING_SHARE: f64 = 0.3;
const WANDERING_S: f64 = 15.0;
/// The speed that it gives is averaged over this long.
const SPEED_S: f64 = 20.0;
/// A wave is tracked for up to this long.
const CLUTTER_S: f64 = 18.0;

/// How good a radar is. The default is like those of the published harbour recordings.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RadarQuality {
    /// How far it sees.
    pub reach_m: f64,
    /// A plot's error in each direction, before its range is rounded.
    pub noise_m: f64,
    /// Its further error in bearing.
    pub noise_deg: f64,
    /// What it adds to every bearing.
    pub bearing_error_deg: f64,
    /// The share of scans that miss an echo.
    pub dropped: f64,
    /// How often it loses a target for no reason, and acquires it again under another number.
    pub losses_per_hour: f64,
    /// How many waves it tracks for a while.
    pub clutter_per_hour: f64,
    /// How far from a bridge its own echo hides a vessel.
    pub shadow_m: f64,
}

impl Default for RadarQuality {
    fn default() -> Self {
        Self {
            reach_m: 3000.0,
            noise_m: 4.0,
            noise_deg: 0.2,
            bearing_error_deg: 0.0,
            dropped: 0.1,
            losses_per_hour: 0.5,
            clutter_per_hour: 30.0,
            shadow_m: 50.0,
        }
    }
}

/// What gives an echo.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Reflector {
    /// By the index that the caller gives it.
    Vessel(usize),
    /// By the time at which it ends.
    Wave(Moment),
}

#[derive(Debug)]
struct Followed {
    number: u16,
    scans: u32,
    misses: u32,
    seen: (Moment, Position),
    speed_mps: f64,
    /// The echo's offset on the hull, outward and across the beam, in standard deviations.
    wander: [f64; 2],
}

/// A radar that tracks whatever it is shown. It gives each new target the lowest free number.
#[derive(Debug)]
pub struct Radar {
    site: Arc<Site>,
    antenna: Position,
    quality: RadarQuality,
    random: ChaCha8Rng,
    followed: BTreeMap<Reflector, Followed>,
    /// Each wave's end, and its place.
    waves: Vec<(Moment, Position)>,
    scanned: Option<Moment>,
}

impl Radar {
    /// A radar at `antenna`, beside the bridges of a site.
    pub fn new(site: Arc<Site>, antenna: Position, quality: RadarQuality, seed: u64) -> Self {
        let (random, followed) = (ChaCha8Rng::seed_from_u64(seed), BTreeMap::new());
        Self { site, antenna, quality, random, followed, waves: Vec::new(), scanned: None }
    }

    /// Whether a vessel there gives it an echo.
    pub fn sees(&self, position: Position) -> bool {
        let plane = self.site.plane();
        plane.project(position).distance(plane.project(self.antenna)) <= self.quality.reach_m
            && self.site.bridge_distance_m(position) >= self.quality.shadow_m
    }

    /// One turn of the antenna. Each vessel keeps one index from scan to scan.
    pub fn scan(&mut self, now: Moment, vessels: &[(usize, Position)]) -> Vec<Plot> {
        let hours = self.scanned.replace(now).map_or(0.0, |then| now.seconds_since(then) / 3600.0);
        self.make_waves(now, hours);
        let waves = self.waves.iter().map(|&(ends, at)| (Reflector::Wave(ends), at));
        let reflectors =
            vessels.iter().map(|&(index, at)| (Reflector::Vessel(index), at)).chain(waves);
        let reflectors = Vec::from_iter(reflectors.filter(|(_, at)| self.sees(*at)));
        self.followed.values_mut().for_each(|followed| followed.misses += 1);
        let mut plots = Vec::new();
        for (reflector, at) in reflectors {
            if !self.chance(self.quality.dropped) {
                plots.push(self.plot(reflector, now, at));
            }
        }
        for reflector in Vec::from_iter(self.followed.keys().copied()) {
            let is_lost = self.followed[&reflector].misses >= MISSES_TO_LOSE
                || self.chance(self.quality.losses_per_hour * hours);
            let lost = is_lost.then(|| self.followed.remove(&reflector)).flatten();
            plots.extend(lost.map(|lost| Plot::new(lost.number, PlotStatus::Lost, None)));
        }
        plots
    }

    fn chance(&mut self, share: f64) -> bool {
        self.random.random::<f64>() < share
    }

    fn make_waves(&mut self, now: Moment, hours: f64) {
        self.waves.retain(|(ends, _)| *ends > now);
        if self.chance(self.quality.clutter_per_hour * hours) {
            let [life, bearing, range] = [(); 3].map(|()| self.random.random::<f64>());
            let at = self.antenna.travel(360.0 * bearing, self.quality.reach_m * range);
            self.waves.push((now.plus_seconds(CLUTTER_S * life), at));
        }
    }

    fn plot(&mut self, reflector: Reflector, now: Moment, at: Position) -> Plot {
        let mut normal = || self.random.sample::<f64, _>(StandardNormal);
        let (wander_noise, fresh_noise, bearing_noise) =
            ([normal(), normal()], [normal(), normal()], normal());
        if !self.followed.contains_key(&reflector) {
            let taken = BTreeSet::from_iter(self.followed.values().map(|other| other.number));
            let number = (0..).find(|number| !taken.contains(number)).unwrap_or_default();
            let new = Followed {
                number,
                scans: 0,
                misses: 0,
                seen: (now, at),
                speed_mps: 0.0,
                wander: [0.0; 2],
            };
            self.followed.insert(reflector, new);
        }
        let (quality, plane) = (self.quality, self.site.plane());
        let followed = self.followed.get_mut(&reflector).expect("it has just been put there");
        let (then, was) = std::mem::replace(&mut followed.seen, (now, at));
        let gap_s = now.seconds_since(then);
        let kept = if followed.scans == 0 { 0.0 } else { (-gap_s / WANDERING_S).exp() };
        followed.wander = [0, 1].map(|axis| {
            kept * followed.wander[axis] + (1.0 - kept * kept).sqrt() * wander_noise[axis]
        });
        let [outward_m, across_m] = [0, 1].map(|axis| {
            let fresh = (1.0 - WANDERING_SHARE).sqrt() * fresh_noise[axis];
            quality.noise_m * (WANDERING_SHARE.sqrt() * followed.wander[axis] + fresh)
        });
        if gap_s > 0.0 {
            let speed_mps = plane.project(was).distance(plane.project(at)) / gap_s;
            let share = if followed.scans == 1 { 1.0 } else { (gap_s / SPEED_S).min(1.0) };
            followed.speed_mps += share * (speed_mps - followed.speed_mps);
        }
        (followed.scans, followed.misses) = (followed.scans + 1, 0);

        let (range_m, bearing_deg) = self.antenna.range_and_bearing(at);
        let error_deg = across_m.atan2(range_m).to_degrees() + quality.noise_deg * bearing_noise;
        let place = PlotPlace::Polar {
            range_m: ((range_m + outward_m) / RANGE_STEP_M).round().max(1.0) * RANGE_STEP_M,
            step_m: RANGE_STEP_M,
            bearing_deg: units::rounded(bearing_deg + quality.bearing_error_deg + error_deg, 1)
                .rem_euclid(360.0),
        };
        let status = if followed.scans > ACQUIRING_SCANS {
            PlotStatus::Tracking
        } else {
            PlotStatus::Acquiring
        };
        Plot::new(followed.number, status, Some(place))
            .moving(Some(followed.speed_mps / KNOT_MPS), None)
    }
}
