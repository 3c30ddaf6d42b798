//! Cuts the fixes that the watch believed into transits and stays, and keeps a bounded sample.

use std::collections::BTreeSet;
use std::hash::BuildHasher;
use std::io;
use std::sync::Arc;

use foldhash::HashMap;
use geometry::{Hull, Xy};
use radar::Clutter;
use site::{Bridge, Site, VesselKind};
use traffic::{PastFix, Rest, Transit};
use units::{Moment, Position};
use watch::{EventKind, MAX_VESSELS, Motion, Quality, Record, Source, TrackPoint, VesselId};

use super::approach::{comes_near, unfinished_strike};
use super::sample::Sample;
use crate::{Entry, Observer, Reading};

/// A longer silence ends a transit.
const LONGEST_GAP_S: f64 = 300.0;
/// A silent vessel's transit is kept open for this long, so that the silence which is recorded with
/// it is long enough to raise the alert for lost contact.
const LONGEST_SILENCE_S: f64 = 900.0;
/// Fixes that are closer together than this add nothing.
const SPACING_S: f64 = 4.0;
/// A vessel that keeps this near to one point for this long is at rest.
const RESTING_M: f64 = 40.0;
const RESTING_S: f64 = 120.0;
/// A rest that is longer than this ends the vessel's transit.
const LONG_REST_S: f64 = 600.0;
/// A transit that is shorter than this is a moored vessel's wandering.
const LEAST_RUN_M: f64 = 200.0;
/// The most fixes in one transit, and in all that are still under way.
const MOST_FIXES_IN_ONE: usize = 3000;
const MOST_OPEN_FIXES: usize = 2_000_000;
/// The bound on each [`Sample`], as the work of playing this many fixes to the watch.
const MOST_WORK: usize = 400_000;
const MOST_RESTS: usize = 200_000;
/// How often vessels that have fallen silent are looked for.
const SWEEP_EVERY_S: f64 = 600.0;
/// A longer gap in all the reports is a gap in the recording, and not a quiet spell.
const LONGEST_LULL_S: f64 = 24.0 * 3600.0;
/// A vessel that rests this near to where it may have struck is a wreck, and shows no berth.
const WRECK_M: f64 = 500.0;

/// What is kept of a recording.
#[derive(Debug, Default)]
pub(super) struct Gathered {
    /// The sampled transits that come near a bridge, in order of time.
    pub(super) transits: Vec<Transit>,
    /// The share of all such transits that is in the sample.
    pub(super) share: f64,
    /// The sampled transits that show only where the water is: those that stay far from every bridge,
    /// and those of exempt vessels, which may go where no other can.
    pub(super) others: Vec<Transit>,
    /// The sampled transits that may have struck a bridge, or that ended heading for its structure.
    /// Nothing is learned from them.
    pub(super) struck: Vec<Transit>,
    /// The share of all such transits that is in the sample.
    pub(super) struck_share: f64,
    pub(super) rests: Vec<Rest>,
    /// Where radar tracks what goes nowhere.
    pub(super) clutter: Clutter,
    pub(super) reports: u64,
    pub(super) days: f64,
}

/// What a vessel has said of itself.
#[derive(Clone, Copy, Default)]
struct Stated {
    hull: Hull,
    kind: Option<VesselKind>,
}

impl Stated {
    fn is_exempt(self, bridge: &Bridge) -> bool {
        bridge
            .exemption
            .covers(self.kind, Some(self.hull.length_m()).filter(|&metres| metres > 0.0))
    }
}

/// Where a vessel may have struck.
#[derive(Clone, Copy)]
struct Wreck {
    point: Xy,
    /// Whether fixes showed it. If they only ended on the way there, it counts for one more transit.
    was_seen: bool,
}

/// A vessel's present transit.
struct OpenTransit {
    transit: Transit,
    /// A hash of the vessel and the starting time, which decides whether the transit is sampled.
    sample_key: u64,
    /// The vessel has kept within [`RESTING_M`] of this point since this time.
    resting_at: Xy,
    resting_since: Moment,
    /// The time of its latest fix.
    heard: Moment,
    has_struck: bool,
}

impl OpenTransit {
    fn is_self_reported(&self) -> bool {
        self.transit.source != Source::Radar
    }

    fn rested_s(&self) -> f64 {
        self.heard.seconds_since(self.resting_since)
    }

    /// Its present stay, if that is long enough to count and it is no wreck.
    fn rest(&self) -> Option<Rest> {
        let seconds = self.rested_s();
        (seconds >= RESTING_S && !self.has_struck).then(|| Rest::new(self.resting_at, seconds))
    }
}

pub(super) struct Gatherer {
    site: Arc<Site>,
    /// The speed and course in the entry that is being played. They are kept from the entry because
    /// the watch's record of a fix fills in any that are missing from its track, and validation
    /// must give the watch only what the vessel really reported.
    motion: Motion,
    stated: HashMap<VesselId, Stated>,
    open: HashMap<VesselId, OpenTransit>,
    open_fixes: usize,
    wrecks: HashMap<VesselId, Wreck>,
    /// Each kind is sampled apart, so that a busy harbour does not crowd out a quiet bridge.
    near: Sample,
    others: Sample,
    struck: Sample,
    gathered: Gathered,
    now: Option<Moment>,
    last_swept: Moment,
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
            stated: HashMap::default(),
            open: HashMap::default(),
            open_fixes: 0,
            wrecks: HashMap::default(),
            near: Sample::new(MOST_WORK),
            others: Sample::new(MOST_WORK),
            struck: Sample::new(MOST_WORK),
            gathered: Gathered::default(),
            now: None,
            last_swept: Moment::default(),
        }
    }

    /// Notes what an entry says, before it is played.
    pub(super) fn note_entry(&mut self, entry: &Entry) {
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
        let (hull, kind) =
            (entry.details.antenna_m.map(Hull::new).or(centred), entry.particulars.kind);
        if (hull.is_some() || kind.is_some())
            && (self.stated.len() < 4 * MAX_VESSELS || self.stated.contains_key(&entry.vessel))
        {
            let stated = self.stated.entry(entry.vessel.clone()).or_default();
            *stated = Stated { hull: hull.unwrap_or(stated.hull), kind: kind.or(stated.kind) };
        }
    }

    fn note_strike(&mut self, vessel: &VesselId) {
        let Some(open) = self.open.get_mut(vessel) else { return };
        open.has_struck = true;
        let wreck = Wreck { point: open.resting_at, was_seen: true };
        self.note_wreck(vessel, wreck);
    }

    fn note_wreck(&mut self, vessel: &VesselId, wreck: Wreck) {
        if self.wrecks.len() < MAX_VESSELS {
            self.wrecks.insert(vessel.clone(), wreck);
        }
    }

    fn take(&mut self, fix: &TrackPoint) {
        let point = self.site.plane().project(Position { lat: fix.lat, lon: fix.lon });
        let past_fix = PastFix::new(Moment::from_utc(fix.time), point, self.motion);
        self.count(past_fix.time);
        // A radar target that has not moved may be a buoy, so it counts only as clutter. If it
        // counted as a vessel at rest, the site would learn a berth there, and a berth mutes
        // alerts.
        let is_radar_only = fix.source == Source::Radar
            && !self.open.get(&fix.vessel).is_some_and(OpenTransit::is_self_reported);
        if is_radar_only && self.gathered.clutter.take(&fix.vessel, past_fix.time, point) {
            return;
        }
        let has_ended =
            |open: &OpenTransit| past_fix.time.seconds_since(open.heard) > LONGEST_GAP_S;
        if self.open.get(&fix.vessel).is_some_and(has_ended) {
            self.close(&fix.vessel, Some(past_fix.time));
        }
        // When too many fixes are held in all, each transit with more than an equal share is ended.
        let is_crowded = self.open_fixes >= MOST_OPEN_FIXES;
        let most_fixes =
            if is_crowded { MOST_OPEN_FIXES / self.open.len() } else { MOST_FIXES_IN_ONE };
        let sample_key =
            || foldhash::quality::FixedState::default().hash_one((&fix.vessel, past_fix.time));
        let open = self.open.entry(fix.vessel.clone()).or_insert_with(|| {
            // The stated error is 2drms, which is the square root of 8 times the error along one
            // axis. For Loran it includes a bias that all its fixes share. Only the scatter from
            // fix to fix is wanted, so it is capped.
            let sigma_m = f64::from(fix.error_m) / 8_f64.sqrt();
            let sigma_m = if fix.source == Source::Loran { sigma_m.min(25.0) } else { sigma_m };
            let transit = Transit::new(Vec::new(), Hull::default(), fix.source, sigma_m);
            let wreck = self.wrecks.get(&fix.vessel).copied();
            if wreck.is_some_and(|wreck| !wreck.was_seen) {
                self.wrecks.remove(&fix.vessel);
            }
            OpenTransit {
                transit,
                sample_key: sample_key(),
                resting_at: point,
                resting_since: past_fix.time,
                heard: past_fix.time,
                has_struck: wreck.is_some_and(|wreck| wreck.point.distance(point) < WRECK_M),
            }
        });
        let rested_s = open.rested_s();
        let has_moved = point.distance(open.resting_at) > RESTING_M;
        let fixes = &mut open.transit.fixes;
        if (has_moved && rested_s > LONG_REST_S) || fixes.len() >= most_fixes {
            return self.close(&fix.vessel, None);
        }
        let is_due =
            fixes.last().is_none_or(|last| past_fix.time.seconds_since(last.time) >= SPACING_S);
        if is_due && rested_s <= LONG_REST_S {
            fixes.push(past_fix);
            self.open_fixes += 1;
        }
        let ended_rest = open.rest().filter(|_| has_moved);
        if has_moved {
            (open.resting_at, open.resting_since) = (point, past_fix.time);
        }
        open.heard = open.heard.max(past_fix.time);
        if let Some(rest) = ended_rest {
            self.note_rest(&fix.vessel, rest);
        }
    }

    fn stated_by(&self, vessel: &VesselId) -> Stated {
        self.stated.get(vessel).copied().unwrap_or_default()
    }

    /// A berth mutes alerts for every vessel, so one that is exempt from them shows no berth.
    fn note_rest(&mut self, vessel: &VesselId, rest: Rest) {
        let (bridge, _) = self.site.nearest_bridge(rest.point);
        if self.gathered.rests.len() < MOST_RESTS && !self.stated_by(vessel).is_exempt(bridge) {
            self.gathered.rests.push(rest);
        }
    }

    fn count(&mut self, time: Moment) {
        let passed_s =
            self.now.map_or(0.0, |now| time.seconds_since(now).clamp(0.0, LONGEST_LULL_S));
        self.now = self.now.max(Some(time));
        self.gathered.reports += 1;
        self.gathered.days += passed_s / 86_400.0;
        if time.seconds_since(self.last_swept).abs() > SWEEP_EVERY_S {
            self.last_swept = time;
            self.close_all(|open| time.seconds_since(open.heard) > LONGEST_SILENCE_S, Some(time));
        }
    }

    /// Closes the transits that have ended. They are taken in order of vessel, and not in the hash
    /// map's order, so that the same recording always gives the same site.
    fn close_all(
        &mut self,
        has_ended: impl Fn(&OpenTransit) -> bool,
        silent_until: Option<Moment>,
    ) {
        let ended = self.open.iter().filter(|(_, open)| has_ended(open));
        for vessel in BTreeSet::from_iter(ended.map(|(vessel, _)| vessel.clone())) {
            self.close(&vessel, silent_until);
        }
    }

    fn close(&mut self, vessel: &VesselId, silent_until: Option<Moment>) {
        let Some(open) = self.open.remove(vessel) else { return };
        if let Some(rest) = open.rest() {
            self.note_rest(vessel, rest);
        }
        // The fixes of a long rest are not kept. The vessel was still reporting, so the transit
        // must not be marked as ending in silence.
        let has_ended_at_rest = open.rested_s() > LONG_REST_S;
        let OpenTransit { mut transit, sample_key, has_struck, .. } = open;
        self.open_fixes -= transit.fixes.len();
        let Some(first) = transit.fixes.first() else { return };
        if transit.fixes.iter().all(|past_fix| past_fix.point.distance(first.point) < LEAST_RUN_M) {
            return;
        }
        transit.silent_until = silent_until.filter(|_| !has_ended_at_rest);
        let stated = self.stated_by(vessel);
        transit.hull = stated.hull;
        let near = Vec::from_iter(self.site.bridges().iter().filter(|it| comes_near(&transit, it)));
        let mut in_danger = near.iter().filter(|bridge| !stated.is_exempt(bridge));
        let unfinished = in_danger.find_map(|bridge| unfinished_strike(&transit, bridge));
        let is_ordinary = !near.is_empty() && !near.iter().any(|bridge| stated.is_exempt(bridge));
        if let Some(point) = unfinished.filter(|_| !has_struck) {
            self.note_wreck(vessel, Wreck { point, was_seen: false });
        }
        let sample = match has_struck || unfinished.is_some() {
            true => &mut self.struck,
            false if is_ordinary => &mut self.near,
            false => &mut self.others,
        };
        sample.offer(sample_key, transit);
    }

    pub(super) fn finish(mut self) -> Gathered {
        self.close_all(|_| true, None);
        Gathered {
            share: self.near.share(),
            transits: self.near.into_transits(),
            others: self.others.into_transits(),
            struck_share: self.struck.share(),
            struck: self.struck.into_transits(),
            days: self.gathered.days.max(1.0 / 24.0),
            ..self.gathered
        }
    }
}
