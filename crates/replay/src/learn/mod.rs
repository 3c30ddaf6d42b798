//! Learning a site from recorded traffic.
//!
//! The recording goes through the watch once, which solves its TDs, drops its bad fixes and finds
//! any strike in it. What is left is cut into transits, and the `traffic` crate learns from those.
//! The watch is then tried on each transit, with a site that was learned without it.

mod gather;
mod notes;
mod sample;
mod trial;

use std::io;
use std::sync::Arc;
use std::time::Duration;

use geometry::Xy;
use site::{Bridge, Findings, Place, Site, SiteError};
use traffic::{BUSY_CROSSINGS_A_DAY, Learned, Lesson, Options, Transit, Waters};

use self::gather::{Gathered, Gatherer};
use self::trial::Trial;
use crate::player::Player;
use crate::run::Ordered;
use crate::sort::Sorter;
use crate::{Entry, Summary};

/// A learned lane runs out this many warning distances, as a drawn one does.
const LANE_LENGTH: f64 = 1.5;
/// No berth is learned this near to a bridge, where a vessel at rest may be lying against it.
const LEAST_BERTH_M: f64 = 40.0;
/// What is learned gets at least this share of the budget, however much the other rules take.
const LEAST_SHARE_OF_BUDGET: f64 = 0.5;
/// A count of alerts is corrected as if it were this much larger, since a small one is mostly chance.
const STEADYING: f64 = 5.0;
/// While fixes are gathered, timers are needed only to forget the vessels that have gone.
const TIMER_SPACING: Duration = Duration::from_secs(300);
const PROGRESS_EVERY: u64 = 4096;

/// Why nothing was learned.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum LearnError {
    /// The site is wrong.
    #[error(transparent)]
    Site(#[from] SiteError),
    /// The budget is no number of alerts.
    #[error("the budget is {0} needless alerts in 100 crossings, and must be from 0 to 100")]
    Budget(f64),
    /// The recording is of somewhere else.
    #[error("no report is in the watched area of {0:?}")]
    NoTraffic(String),
    /// A temporary file failed.
    #[error("cannot sort the reports in a temporary file (TMPDIR says where)")]
    Sort(#[from] io::Error),
}

/// Learns a site from entries in any order. `progress` hears the share of the work that is done,
/// from when the last entry has been taken.
pub fn learn(
    site_geojson: &str,
    entries: impl Iterator<Item = Entry>,
    options: &Options,
    progress: impl FnMut(f64),
) -> Result<Learned, LearnError> {
    learn_with(station::Config::default(), site_geojson, entries, options, progress)
}

/// The same, with a station's own settings and calibration. Its site is not used.
pub fn learn_with(
    config: station::Config,
    site_geojson: &str,
    entries: impl Iterator<Item = Entry>,
    options: &Options,
    mut progress: impl FnMut(f64),
) -> Result<Learned, LearnError> {
    let budget = options.needless_per_100_crossings;
    if !(0.0..=100.0).contains(&budget) {
        return Err(LearnError::Budget(budget));
    }
    let drawn = Arc::new(Site::parse(&Findings::default().written_into(site_geojson)?)?);
    let config = station::Config { site: Arc::clone(&drawn), ..config };
    let mut gathered = gather(config, entries, |share| progress(0.5 * share))?;
    if gathered.reports == 0 {
        return Err(LearnError::NoTraffic(drawn.name().into()));
    }
    let masks = std::mem::take(&mut gathered.clutter).masks();
    let (transits, plane) = (&gathered.transits, drawn.plane());
    let waters =
        Waters::of(transits.iter().chain(&gathered.distant), &gathered.rests, corners(&drawn));
    let mut findings = areas(&drawn, &waters, transits);
    findings.masks = (masks, radar::Clutter::CELL_M);
    let mut site = Site::parse(&findings.written_into(site_geojson)?)?;
    let bridges = Vec::from_iter(drawn.bridges().iter().map(|bridge| bridge.for_traffic()));
    let lesson =
        Lesson::of(plane, &bridges, transits, &waters, |share| progress(0.5 + 0.35 * share));
    let crossings_of = |transit: &Transit| -> usize {
        drawn.bridges().iter().map(|bridge| transit.crossings(bridge.deck()).len()).sum()
    };
    let crossings = transits.iter().map(crossings_of).sum::<usize>() as f64;

    let mut summary = traffic::Summary::default();
    let budgeted = crossings.min(BUSY_CROSSINGS_A_DAY * gathered.days * gathered.share);
    let threshold = lesson
        .as_ref()
        .map_or(f32::MAX, |lesson| threshold(&site, lesson, transits, budget / 100.0 * budgeted));
    progress(0.95);
    let trial = Trial::new(&site, lesson.as_ref(), threshold);
    // If the site is drawn wrong, those that seemed to strike will go on doing so.
    let struck = gathered.struck.len() as f64 * gathered.share / gathered.struck_share;
    let needless = trial.needless(transits).into_iter().sum::<usize>() as f64 + struck;
    summary.warning = trial.warning_curve();
    findings.traffic = lesson.as_ref().map(|lesson| lesson.traffic(threshold));
    if let Some(traffic) = &findings.traffic {
        site = site.with_traffic(traffic.clone());
    }
    (summary.reports, summary.days) = (gathered.reports, gathered.days);
    let left_out = gathered.struck.iter().map(crossings_of).sum::<usize>() as f64;
    summary.crossings =
        (crossings / gathered.share + left_out / gathered.struck_share).round() as u64;
    summary.enough_traffic = lesson.is_some();
    summary.needless_per_day = needless / gathered.share / gathered.days;
    summary.berths = site.berths().len() - drawn.berths().len();
    summary.notes =
        notes::of(&site, &gathered, 100.0 * needless / (crossings + struck).max(1.0), budget);
    progress(1.0);
    Ok(Learned::new(findings.written_into(site_geojson)?, summary))
}

/// The threshold at which the transits raise about as many alerts as are allowed.
fn threshold(site: &Site, lesson: &Lesson, transits: &[Transit], allowed: f64) -> f32 {
    let alerts = |threshold| Trial::new(site, Some(lesson), threshold).needless(transits);
    let total = |alerts: &[usize]| alerts.iter().sum::<usize>() as f64;
    let anyway = alerts(f32::MAX);
    let left = (allowed - total(&anyway)).max(LEAST_SHARE_OF_BUDGET * allowed);
    let passed_by = |approaches| lesson.threshold(approaches, |transit| anyway[transit] > 0);
    // One alert may cover two bridges, and one transit may raise several, so the count is checked.
    let raised = total(&alerts(passed_by(left))) - total(&anyway);
    passed_by(left * (left + STEADYING) / (raised.max(0.0) + STEADYING))
}

fn gather(
    config: station::Config,
    entries: impl Iterator<Item = Entry>,
    mut progress: impl FnMut(f64),
) -> io::Result<Gathered> {
    let (mut sorter, mut total) = (Sorter::default(), 0);
    for entry in entries {
        sorter.push(|bytes| entry.encode(bytes).map_err(io::Error::other))?;
        total += 1;
    }
    let mut ordered = Ordered::new(sorter.finish()?);
    let (mut gatherer, mut summary) = (Gatherer::new(Arc::clone(&config.site)), Summary::default());
    let mut next = ordered.next().map_err(io::Error::other)?;
    let start = next.as_ref().map(|entry| entry.time).unwrap_or_default();
    let (mut player, mut done) = (Player::new(config, start, &mut summary, &mut gatherer), 0_u64);
    player.space_timers(TIMER_SPACING);
    while let Some(entry) = next {
        player.observer().expect(&entry);
        player.play(entry)?;
        done += 1;
        if done.is_multiple_of(PROGRESS_EVERY) {
            progress(done as f64 / f64::from(total));
        }
        next = ordered.next().map_err(io::Error::other)?;
    }
    Ok(gatherer.finish())
}

/// The south-west and north-east corners of the watched area.
fn corners(site: &Site) -> [Xy; 2] {
    site.watched().corners().fold([Xy::ZERO; 2], |[low, high], Xy { x, y, .. }| {
        [Xy::new(low.x.min(x), low.y.min(y)), Xy::new(high.x.max(x), high.y.max(y))]
    })
}

fn areas(site: &Site, waters: &Waters, transits: &[Transit]) -> Findings {
    // A lane takes away the zone's alarm, so there is none where nothing is learned to stand in for it.
    let bridges = site.bridges().iter();
    let (learned, others): (Vec<_>, Vec<_>) =
        bridges.partition(|bridge| bridge.for_traffic().has_enough(transits));
    let is_near = |point: Xy| {
        let is_within = |bridge: &&Bridge| {
            bridge.deck().distance_m(point) < LANE_LENGTH * bridge.warning_distance_m
        };
        learned.iter().any(is_within) && !others.iter().any(|other| other.zone.contains(point))
    };
    let mut findings = Findings::default();
    findings.cell_m = waters.cell_m();
    findings.water = waters.water();
    findings.lanes = waters.lanes(is_near);
    findings.berths = waters.berths(|point| {
        site.nearest_bridge(point).1 > LEAST_BERTH_M + waters.cell_m()
            && !matches!(site.place_of(point, |_| 0.0), Place::Berth | Place::Outside)
    });
    findings
}
