//! Simulated radar, laid over the recorded traffic at a real bridge.
//!
//! Each vessel is taken to have gone straight from each report to the next, and the radar stands
//! at the middle of the bridges.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use replay::{Entry, Reading};
use sim::{Radar, RadarQuality};
use station::{Config, Station};
use units::{Moment, Position};
use watch::{Event, EventKind, Place, Record, Report, Site, Source, VesselId};

use crate::bridges::{Strike, entries, first_sounds, warnings_s};

const SCAN: Duration = Duration::from_millis(2500);
const SCANS_BETWEEN_COUNTS: usize = 4;
/// Where a vessel went is not known across a longer gap than this, or at a greater speed.
const LONGEST_GAP_S: f64 = 400.0;
const TOP_SPEED_MPS: f64 = 25.0;

/// What radar adds to the watch at one bridge.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RadarScore {
    /// How many times a vessel crossed, without radar.
    pub crossings: usize,
    /// The alerts that sounded without radar.
    pub needless_before: usize,
    /// The first event of each that sounded with it.
    pub needless: Vec<Event>,
    /// The breakaways that it announced. All are false, because no recorded vessel is given a
    /// barge.
    pub breakaways: usize,
    /// Every 10 s, each vessel that is in the watched area and that the radar sees counts once.
    counted: Counts,
}

#[derive(Clone, Copy, Debug, Default)]
struct Counts {
    all: u64,
    /// Those that had no target but their own.
    single: u64,
    /// Those whose own target had radar among its sources.
    joined: u64,
}

/// Where a report put a vessel, and when.
#[derive(Clone, Copy)]
struct Waypoint {
    time: Moment,
    position: Position,
}

/// What the station is given.
#[derive(Clone, Copy)]
enum Sensors {
    Ais,
    Radar { seed: u64 },
    AisAndRadar { seed: u64 },
}

/// A vessel's run from one report to the next.
struct Leg {
    vessel: usize,
    from: Waypoint,
    to: Waypoint,
}

impl RadarScore {
    /// Lays radar over the `learn` or the `score` days of a folder, on a site that has a radar.
    pub fn of(folder: &Path, days: &str, site: &Arc<Site>) -> anyhow::Result<Self> {
        let entries = in_order(&folder.join(format!("{days}.csv.gz")))?;
        let (before, _) = play(site, &entries, Sensors::Ais);
        let (after, counted) = play(site, &entries, Sensors::AisAndRadar { seed: 1 });
        let count =
            |events: &[Event], kind| events.iter().filter(|event| event.kind == kind).count();
        Ok(Self {
            crossings: count(&before, EventKind::Crossed),
            needless_before: first_sounds(before).len(),
            breakaways: count(&after, EventKind::Breakaway),
            needless: first_sounds(after),
            counted,
        })
    }

    /// A site file with a radar at the middle of its bridges.
    pub fn site(geojson: &str) -> anyhow::Result<Arc<Site>> {
        let with_radar = sim::with_radar(geojson, "Bridge", Site::parse(geojson)?.centre());
        Ok(Arc::new(Site::parse(&with_radar)?))
    }

    /// The warning that each of a folder's strikes gets from radar alone.
    pub fn warnings_without_ais_s(folder: &Path, site: &Arc<Site>) -> anyhow::Result<Vec<f64>> {
        let all = in_order(&folder.join("strikes.csv.gz"))?;
        let warning_s = |(seed, strike): (u64, Strike)| {
            let own = Vec::from_iter(all.iter().filter(|it| it.vessel == strike.vessel).cloned());
            let (mut events, _) = play(site, &own, Sensors::Radar { seed });
            // It is the only vessel there is, whatever the station calls it.
            events
                .iter_mut()
                .for_each(|it| it.vessel = it.bridge.as_ref().map(|_| strike.vessel.clone()));
            warnings_s(&[strike], &events)
        };
        Ok((1..).zip(Strike::all_in(folder)?).flat_map(warning_s).collect())
    }

    /// The alerts that sound when radar alone sees the vessels that are under way on those days.
    pub fn needless_without_ais(
        folder: &Path,
        days: &str,
        site: &Arc<Site>,
    ) -> anyhow::Result<usize> {
        let mut entries = in_order(&folder.join(format!("{days}.csv.gz")))?;
        // Vessels at 2 knots or less are left out, as they would be by the masks that an owner
        // draws over moorings.
        entries.retain(|entry| {
            matches!(entry.reading, Some(Reading::Fix { motion, .. }) if motion.speed_kn.is_none_or(|it| it > 2.0))
        });
        let (events, _) = play(site, &entries, Sensors::Radar { seed: 1 });
        Ok(first_sounds(events).len())
    }

    /// For what percentage of the time a vessel was one target.
    pub fn percent_single(&self) -> f64 {
        100.0 * self.counted.single as f64 / self.counted.all as f64
    }

    /// How many more needless alerts there are with radar, for each hundred crossings.
    pub fn rise_per_100(&self) -> f64 {
        100.0 * (self.needless.len() as f64 - self.needless_before as f64) / self.crossings as f64
    }
}

impl fmt::Display for RadarScore {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{:.2}% | {:.1}% | {} to {}, in {} | {}",
            self.percent_single(),
            100.0 * self.counted.joined as f64 / self.counted.all as f64,
            self.needless_before,
            self.needless.len(),
            self.crossings,
            self.breakaways,
        )
    }
}

fn in_order(path: &Path) -> anyhow::Result<Vec<Entry>> {
    let mut entries = entries(path)?;
    entries.sort_by_key(|entry| entry.time);
    Ok(entries)
}

/// The vessels, and their legs in the order in which they start.
fn legs(entries: &[Entry]) -> (Vec<VesselId>, Vec<Leg>) {
    let (mut vessels, mut legs, mut last) = (Vec::new(), Vec::new(), BTreeMap::new());
    for entry in entries {
        let Some(position) = entry.reading.as_ref().and_then(Reading::position) else { continue };
        let to = Waypoint { time: entry.time, position };
        let (vessel, from) = last.entry(&entry.vessel).or_insert_with(|| {
            vessels.push(entry.vessel.clone());
            (vessels.len() - 1, to)
        });
        let gap_s = to.time.seconds_since(from.time);
        if gap_s <= LONGEST_GAP_S && from.position.distance_m(position) < TOP_SPEED_MPS * gap_s {
            legs.push(Leg { vessel: *vessel, from: *from, to });
        }
        *from = to;
    }
    legs.sort_by_key(|leg| leg.from.time);
    (vessels, legs)
}

impl Leg {
    fn at(&self, time: Moment) -> (usize, Position) {
        let (from, to) = (self.from.position, self.to.position);
        let share = time.seconds_since(self.from.time) / self.to.time.seconds_since(self.from.time);
        let between = |from: f64, to: f64| from + share * (to - from);
        (self.vessel, Position { lat: between(from.lat, to.lat), lon: between(from.lon, to.lon) })
    }
}

/// Plays entries that are in order of time. The counts are taken only with both AIS and radar.
fn play(site: &Arc<Site>, entries: &[Entry], sensors: Sensors) -> (Vec<Event>, Counts) {
    let (has_ais, seed) = match sensors {
        Sensors::Ais => (true, None),
        Sensors::Radar { seed } => (false, Some(seed)),
        Sensors::AisAndRadar { seed } => (true, Some(seed)),
    };
    let (Some(first), Some(last)) = (entries.first(), entries.last()) else {
        return Default::default();
    };
    let mut config = Config { site: Arc::clone(site), ..Config::default() };
    config.watch.attended = false;
    let mut run = Run { station: Station::new(config, first.time), events: Vec::new() };
    run.station.skip_memories();
    let mut radar =
        seed.map(|seed| Radar::new(Arc::clone(site), site.centre(), RadarQuality::default(), seed));
    let (vessels, legs) = legs(entries);
    let mut census = Census { vessels, owners: BTreeMap::new(), counts: Counts::default() };
    let (mut entries, mut legs) = (entries.iter().peekable(), legs.into_iter().peekable());
    let mut sailing: Vec<Leg> = Vec::new();
    let scans = std::iter::successors(Some(first.time), |time| Some(*time + SCAN));
    for (index, now) in scans.take_while(|time| *time <= last.time + SCAN).enumerate() {
        while let Some(entry) = entries.next_if(|entry| entry.time <= now) {
            if has_ais {
                run.report(entry);
            }
        }
        run.advance(now);
        let Some(radar) = &mut radar else { continue };
        sailing.extend(std::iter::from_fn(|| legs.next_if(|leg| leg.from.time <= now)));
        sailing.retain(|leg| now < leg.to.time);
        let afloat = Vec::from_iter(sailing.iter().map(|leg| leg.at(now)));
        run.station.handle_plots(now, now, None, &[]);
        run.station.handle_plots(now, now, None, &radar.scan(now, &afloat));
        if has_ais && index % SCANS_BETWEEN_COUNTS == 0 && !afloat.is_empty() {
            census.count(&run.station, radar, &afloat);
        }
    }
    run.advance(last.time + SCAN);
    (run.events, census.counts)
}

struct Run {
    station: Station,
    events: Vec<Event>,
}

impl Run {
    fn advance(&mut self, now: Moment) {
        while let Some(due) = self.station.poll_timeout().filter(|due| *due < now) {
            self.station.handle_timeout(due);
        }
        while let Some(record) = self.station.poll_record() {
            if let Record::Event(event) = record {
                self.events.push(*event);
            }
        }
    }

    fn report(&mut self, Entry { time, vessel, reading, particulars, .. }: &Entry) {
        self.advance(*time);
        self.station.handle_particulars(*time, vessel.clone(), particulars.clone());
        if let Some(Reading::Fix { position, motion, source }) = *reading {
            let fix = Report::satellite(vessel.clone(), *time, source, position);
            self.station.handle_report(*time, Report { motion, ..fix });
        }
    }
}

/// Counts each vessel's targets.
struct Census {
    vessels: Vec<VesselId>,
    /// A target that only radar sees is that of the vessel which was nearest when it appeared.
    owners: BTreeMap<VesselId, usize>,
    counts: Counts,
}

impl Census {
    fn count(&mut self, station: &Station, radar: &Radar, afloat: &[(usize, Position)]) {
        let targets = Vec::from_iter(station.vessels().into_iter().map(|vessel| vessel.track));
        let mut doubled = BTreeSet::new();
        for target in targets.iter().filter(|target| target.radar_only) {
            let at = Position {
                lat: target.lat.unwrap_or_default(),
                lon: target.lon.unwrap_or_default(),
            };
            let nearest = || {
                let by_distance =
                    afloat.iter().map(|(vessel, position)| (position.distance_m(at), *vessel));
                by_distance
                    .min_by(|(a_m, _), (b_m, _)| a_m.total_cmp(b_m))
                    .map_or(0, |(_, vessel)| vessel)
            };
            doubled.insert(*self.owners.entry(target.id.clone()).or_insert_with(nearest));
        }
        let is_counted =
            |at: Position| radar.sees(at) && station.site().place(at) != Place::Outside;
        for (vessel, _) in afloat.iter().filter(|(_, at)| is_counted(*at)) {
            let own = targets.iter().find(|target| target.id == self.vessels[*vessel]);
            self.counts.all += 1;
            self.counts.single += u64::from(!doubled.contains(vessel));
            self.counts.joined +=
                u64::from(own.is_some_and(|own| own.sources.contains(&Source::Radar)));
        }
    }
}
