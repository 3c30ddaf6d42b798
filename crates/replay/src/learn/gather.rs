//! Cuts the fixes that the watch believed into transits and stays, and keeps a bounded sample.

use std::collections::BTreeSet;
use std::hash::BuildHasher;
use std::io;
use std::sync::Arc;

use foldhash::HashMap;
use geometry::{Hull, Xy};
use radar::Clutter;
use site::Site;
use traffic::{Mark, Rest, Transit};
use units::{Moment, Position};
use watch::{EventKind, MAX_VESSELS, Motion, Quality, Record, Source, TrackPoint, VesselId};

use super::sample::Sample;
use crate::{Entry, Observer, Reading};

/// A longer silence ends a transit.
const LONGEST_GAP_S: f64 = 300.0;
/// A vessel that stays silent is waited for this long, which is time enough for its alert to sound.
const LONGEST_SILENCE_S: f64 = 900.0;
/// Fixes that are closer together than this add nothing.
const SPACING_S: f64 = 4.0;
/// A vessel that keeps this near to one point for this long is at rest, and after this long its
/// transit has ended.
const RESTING_M: f64 = 40.0;
const RESTING_S: f64 = 120.0;
const ENDED_S: f64 = 600.0;
/// A transit that is shorter than this is a moored vessel's wandering.
const LEAST_RUN_M: f64 = 200.0;
/// The most fixes in one transit, and in all that are still under way.
const MOST_MARKS_IN_ONE: usize = 3000;
const MOST_OPEN_MARKS: usize = 2_000_000;
/// Each sample is as much work as this many fixes.
const MOST_WORK: usize = 400_000;
/// A transit is near a bridge if it comes within this many warning distances or warning times.
const NEAR: f64 = 2.0;
const MOST_RESTS: usize = 200_000;
/// How often vessels that have fallen silent are looked for.
const TIDY_EVERY_S: f64 = 600.0;
/// A longer gap in all the reports is a gap in the recording, and not a quiet spell.
const LONGEST_LULL_S: f64 = 24.0 * 3600.0;
/// A transit has an unknown end if its last course, taken over this long, is this fast, and within
/// this time meets a bridge this far from any opening.
const LAST_COURSE_S: f64 = 20.0;
const UNDER_WAY_MPS: f64 = 1.5;
const ABOUT_TO_MEET_S: f64 = 120.0;
const WIDE_M: f64 = 50.0;
/// A vessel that rests this near to where it may have struck is a wreck, and shows no berth.
const WRECK_M: f64 = 500.0;

/// What is kept of a recording.
#[derive(Debug, Default)]
pub(super) struct Gathered {
    /// Those that come near a bridge, in order of time.
    pub(super) transits: Vec<Transit>,
    /// The share of those that was kept.
    pub(super) share: f64,
    /// Those that do not, which show only where the water is.
    pub(super) distant: Vec<Transit>,
    /// Those that may have struck a bridge or ended on their way to do so, which nothing is learned from.
    pub(super) struck: Vec<Transit>,
    /// The share of those that was kept.
    pub(super) struck_share: f64,
    pub(super) rests: Vec<Rest>,
    /// Where radar tracks what goes nowhere.
    pub(super) clutter: Clutter,
    pub(super) reports: u64,
    pub(super) days: f64,
}

/// A vessel's present transit.
struct Open {
    transit: Transit,
    /// Decides whether it is in the sample.
    lot: u64,
    /// The fix near which it has kept since, and the time of its last.
    resting: (Xy, Moment),
    heard: Moment,
    has_struck: bool,
}

impl Open {
    fn has_reported(&self) -> bool {
        self.transit.source != Source::Radar
    }
}

pub(super) struct Gatherer {
    site: Arc<Site>,
    /// What the entry that is being played says of its own motion. A stored fix has the tracked
    /// motion in place of any that is missing, and the watch must be tried on what it was given.
    motion: Motion,
    hulls: HashMap<VesselId, Hull>,
    open: HashMap<VesselId, Open>,
    open_marks: usize,
    /// Where each vessel last may have struck.
    wrecks: HashMap<VesselId, Xy>,
    /// Each kind is sampled apart, so that a busy harbour does not crowd out a quiet bridge.
    near: Sample,
    distant: Sample,
    struck: Sample,
    gathered: Gathered,
    now: Option<Moment>,
    tidied: Moment,
}

impl Observer for Gatherer {
    fn record(&mut self, record: &Record) -> io::Result<()> {
        match record {
            Record::Position(fix) if fix.quality != Quality::Doubtful => self.take(fix),
            Record::Event(event) if event.kind == EventKind::PossibleStrike => {
                event.vessel.iter().for_each(|vessel| self.note_strike(vessel));
            }
            _ => {}
        }
        Ok(())
    }
}

impl Gatherer {
    pub(super) fn new(site: Arc<Site>) -> Self {
        Self {
            site,
            motion: Motion::default(),
            hulls: HashMap::default(),
            open: HashMap::default(),
            open_marks: 0,
            wrecks: HashMap::default(),
            near: Sample::new(MOST_WORK),
            distant: Sample::new(MOST_WORK),
            struck: Sample::new(MOST_WORK),
            gathered: Gathered::default(),
            now: None,
            tidied: Moment::default(),
        }
    }

    /// Notes what an entry says, before it is played.
    pub(super) fn expect(&mut self, entry: &Entry) {
        self.motion = match &entry.reading {
            Some(Reading::Fix { motion, .. }) => *motion,
            Some(Reading::Ais(ais)) => Motion {
                speed_kn: ais.speed_kn,
                course_deg: ais.course_deg,
                heading_deg: ais.heading_deg,
            },
            _ => Motion::default(),
        };
        let size = |metres: Option<f64>| metres.filter(|metres| (1.0..1100.0).contains(metres));
        let centred = size(entry.particulars.length_m)
            .map(|length_m| Hull::centred(length_m, size(entry.particulars.beam_m).unwrap_or(0.0)));
        if let Some(hull) = entry.details.antenna_m.map(Hull::new).or(centred)
            && (self.hulls.len() < 4 * MAX_VESSELS || self.hulls.contains_key(&entry.vessel))
        {
            self.hulls.insert(entry.vessel.clone(), hull);
        }
    }

    fn note_strike(&mut self, vessel: &VesselId) {
        let Some(open) = self.open.get_mut(vessel) else { return };
        open.has_struck = true;
        if self.wrecks.len() < MAX_VESSELS {
            self.wrecks.insert(vessel.clone(), open.resting.0);
        }
    }

    fn take(&mut self, fix: &TrackPoint) {
        let point = self.site.plane().project(Position { lat: fix.lat, lon: fix.lon });
        let mark = Mark::new(Moment::from_utc(fix.time), point, self.motion);
        self.count(mark.time);
        // A buoy must not teach the site that vessels lie there, since a berth excuses them.
        let is_unnamed = fix.source == Source::Radar
            && !self.open.get(&fix.vessel).is_some_and(Open::has_reported);
        if is_unnamed && self.gathered.clutter.take(&fix.vessel, mark.time, point) {
            return;
        }
        let has_ended = |open: &Open| mark.time.seconds_since(open.heard) > LONGEST_GAP_S;
        if self.open.get(&fix.vessel).is_some_and(has_ended) {
            self.close(&fix.vessel, Some(mark.time));
        }
        // When room runs out, those that have more than their share of it are cut short.
        let is_crowded = self.open_marks >= MOST_OPEN_MARKS;
        let most_marks =
            if is_crowded { MOST_OPEN_MARKS / self.open.len() } else { MOST_MARKS_IN_ONE };
        let lot = || foldhash::quality::FixedState::default().hash_one((&fix.vessel, mark.time));
        let open = self.open.entry(fix.vessel.clone()).or_insert_with(|| {
            // The stated error is 2drms, and for Loran it includes what all its fixes share.
            let sigma_m = f64::from(fix.error_m) / 8_f64.sqrt();
            let sigma_m = if fix.source == Source::Loran { sigma_m.min(25.0) } else { sigma_m };
            let transit = Transit::new(Vec::new(), Hull::default(), fix.source, sigma_m);
            Open {
                transit,
                lot: lot(),
                resting: (point, mark.time),
                heard: mark.time,
                has_struck: self
                    .wrecks
                    .get(&fix.vessel)
                    .is_some_and(|at| at.distance(point) < WRECK_M),
            }
        });
        let rested_s = open.heard.seconds_since(open.resting.1);
        let has_moved = point.distance(open.resting.0) > RESTING_M;
        let marks = &mut open.transit.marks;
        if (has_moved && rested_s > ENDED_S) || marks.len() >= most_marks {
            return self.close(&fix.vessel, None);
        }
        let is_due =
            marks.last().is_none_or(|last| mark.time.seconds_since(last.time) >= SPACING_S);
        if is_due && rested_s <= ENDED_S {
            marks.push(mark);
            self.open_marks += 1;
        }
        if has_moved {
            note_rest(&mut self.gathered.rests, open);
            open.resting = (point, mark.time);
        }
        open.heard = open.heard.max(mark.time);
    }

    fn count(&mut self, time: Moment) {
        let passed_s =
            self.now.map_or(0.0, |now| time.seconds_since(now).clamp(0.0, LONGEST_LULL_S));
        self.now = self.now.max(Some(time));
        self.gathered.reports += 1;
        self.gathered.days += passed_s / 86_400.0;
        if time.seconds_since(self.tidied).abs() > TIDY_EVERY_S {
            self.tidied = time;
            self.close_all(|open| time.seconds_since(open.heard) > LONGEST_SILENCE_S, Some(time));
        }
    }

    /// In a fixed order, so that the same recording always teaches the same.
    fn close_all(&mut self, has_ended: impl Fn(&Open) -> bool, silent_until: Option<Moment>) {
        let ended = self.open.iter().filter(|(_, open)| has_ended(open));
        for vessel in BTreeSet::from_iter(ended.map(|(vessel, _)| vessel.clone())) {
            self.close(&vessel, silent_until);
        }
    }

    fn close(&mut self, vessel: &VesselId, silent_until: Option<Moment>) {
        let Some(open) = self.open.remove(vessel) else { return };
        note_rest(&mut self.gathered.rests, &open);
        // The fixes of a long rest are not kept, and their absence is no silence.
        let has_ended_at_rest = open.heard.seconds_since(open.resting.1) > ENDED_S;
        let Open { mut transit, lot, has_struck, .. } = open;
        self.open_marks -= transit.marks.len();
        let Some(first) = transit.marks.first() else { return };
        if transit.marks.iter().all(|mark| mark.point.distance(first.point) < LEAST_RUN_M) {
            return;
        }
        transit.silent_until = silent_until.filter(|_| !has_ended_at_rest);
        transit.hull = self.hulls.get(vessel).copied().unwrap_or_default();
        let sample = match has_struck || ends_heading_in(&transit, &self.site) {
            true => &mut self.struck,
            false if comes_near(&transit, &self.site) => &mut self.near,
            false => &mut self.distant,
        };
        sample.offer(lot, transit);
    }

    pub(super) fn finish(mut self) -> Gathered {
        self.close_all(|_| true, None);
        Gathered {
            share: self.near.share(),
            transits: self.near.into_transits(),
            distant: self.distant.into_transits(),
            struck_share: self.struck.share(),
            struck: self.struck.into_transits(),
            days: self.gathered.days.max(1.0 / 24.0),
            ..self.gathered
        }
    }
}

/// Nothing shows that such a vessel came to no harm, so it cannot vouch for the next on that course.
fn ends_heading_in(transit: &Transit, site: &Site) -> bool {
    let Some(last) = transit.marks.last() else { return false };
    let since_s = |mark: &Mark| last.time.seconds_since(mark.time);
    let earlier = transit.marks.iter().rfind(|mark| since_s(mark) >= LAST_COURSE_S);
    let way = earlier.map(|earlier| (last.point - earlier.point) / since_s(earlier));
    let Some(way) = way.filter(|way| way.norm() > UNDER_WAY_MPS) else { return false };
    site.bridges().iter().any(|bridge| {
        let spot = bridge.deck().first_meeting(last.point, last.point + way * ABOUT_TO_MEET_S);
        spot.is_some_and(|spot| {
            bridge.passages.iter().all(|it| it.opening.beyond_m(spot.along_m) > WIDE_M)
        })
    })
}

fn comes_near(transit: &Transit, site: &Site) -> bool {
    transit.marks.array_windows().any(|[from, to]| {
        let run_m = from.point.distance(to.point);
        let speed_mps = run_m / to.time.seconds_since(from.time);
        site.bridges().iter().any(|bridge| {
            let reach_m = bridge.warning_distance_m.max(speed_mps * bridge.warning_time_s);
            bridge.deck().distance_m(to.point) < NEAR * reach_m + run_m
        })
    })
}

fn note_rest(rests: &mut Vec<Rest>, open: &Open) {
    let (point, since) = open.resting;
    let seconds = open.heard.seconds_since(since);
    if seconds >= RESTING_S && !open.has_struck && rests.len() < MOST_RESTS {
        rests.push(Rest::new(point, seconds));
    }
}
