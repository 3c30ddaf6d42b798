//! Learning a site from recorded traffic.
//!
//! The recording goes through the watch once, which solves its TDs, drops its bad fixes and finds
//! any strike in it. What is left is cut into transits, and the `traffic` crate learns from those.
//! The watch is then tried on each transit, with a site that was learned without it.

mod approach;
mod gather;
mod notes;
mod sample;
mod validation;

use std::io;
use std::sync::Arc;
use std::time::Duration;

use geometry::Xy;
use site::{Bridge, Findings, LANE_WARNING_DISTANCES, Place, Site, SiteError};
use traffic::{BUSY_CROSSINGS_A_DAY, Learned, Lesson, Options, Transit, Waters};

use self::gather::{Gathered, Gatherer};
use self::validation::Validation;
use crate::order::EntrySorter;
use crate::player::Player;
use crate::{Entry, Summary};

/// No berth is learned this near to a bridge, where a vessel at rest may be lying against it.
const LEAST_BERTH_M: f64 = 40.0;
/// What is learned gets at least this share of the budget, however much the other rules take.
const LEAST_SHARE_OF_BUDGET: f64 = 0.5;
/// The threshold is corrected by the ratio of the alerts that were wanted to those that were
/// raised. This is added to both counts, because the ratio of two small counts is mostly chance.
const PRIOR_ALERTS: f64 = 5.0;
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
    // Writing no findings into the file strips whatever it had learned before.
    let drawn = Arc::new(Site::parse(&Findings::default().written_into(site_geojson)?)?);
    let config = station::Config { site: Arc::clone(&drawn), ..config };
    let mut gathered = gather(config, entries, |share| progress(0.5 * share))?;
    if gathered.reports == 0 {
        return Err(LearnError::NoTraffic(drawn.name().into()));
    }
    let masks = std::mem::take(&mut gathered.clutter).masks();
    let (transits, plane) = (&gathered.transits, drawn.plane());
    let waters =
        Waters::of(transits, &gathered.rests, corners(&drawn)).with_water_of(&gathered.others);
    let mut findings = areas(&drawn, &waters, transits);
    (findings.masks, findings.mask_cell_m) = (masks, radar::Clutter::CELL_M);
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
    let validation = Validation::new(&site, lesson.as_ref(), threshold);
    // Transits that seemed to strike count as needless alerts. They most likely show that the site
    // is drawn wrong, and others like them will raise the same alarm. Their count is scaled to the
    // share of ordinary transits that was sampled.
    let struck = gathered.struck.len() as f64 * gathered.share / gathered.struck_share;
    let needless = validation.needless(transits).into_iter().sum::<usize>() as f64 + struck;
    summary.warning = validation.warning_curve();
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
    let alerts = |threshold| Validation::new(site, Some(lesson), threshold).needless(transits);
    let total = |alerts: &[usize]| alerts.iter().sum::<usize>() as f64;
    let by_other_rules = alerts(f32::MAX);
    let left = (allowed - total(&by_other_rules)).max(LEAST_SHARE_OF_BUDGET * allowed);
    let exceeded_by =
        |approaches| lesson.threshold(approaches, |transit| by_other_rules[transit] > 0);
    // The lesson counts approaches, but one alert may cover two bridges and one transit may raise
    // several. So the watch is played at the first threshold, and that is corrected by what it
    // raised.
    let raised = total(&alerts(exceeded_by(left))) - total(&by_other_rules);
    exceeded_by(left * (left + PRIOR_ALERTS) / (raised.max(0.0) + PRIOR_ALERTS))
}

fn gather(
    config: station::Config,
    entries: impl Iterator<Item = Entry>,
    mut progress: impl FnMut(f64),
) -> io::Result<Gathered> {
    let sorter = EntrySorter::of(entries)?;
    let total = sorter.count();
    let mut ordered = sorter.finish()?;
    let (mut gatherer, mut summary) = (Gatherer::new(Arc::clone(&config.site)), Summary::default());
    let mut next = ordered.next()?;
    let start = next.as_ref().map(|entry| entry.time).unwrap_or_default();
    let (mut player, mut done) = (Player::new(config, start, &mut summary, &mut gatherer), 0_u64);
    player.space_timers(TIMER_SPACING);
    while let Some(entry) = next {
        player.observer().note_entry(&entry);
        player.play(entry)?;
        done += 1;
        if done.is_multiple_of(PROGRESS_EVERY) {
            progress(done as f64 / total as f64);
        }
        next = ordered.next()?;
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
    // A lane or a berth mutes the zone's alarm, so they are drawn only at bridges with enough traffic
    // for the learned rule to take its place.
    let bridges = site.bridges().iter();
    let (learned, others): (Vec<_>, Vec<_>) =
        bridges.partition(|bridge| bridge.for_traffic().has_enough(transits));
    let is_in_others_zone = |point: Xy| others.iter().any(|other| other.zone.contains(point));
    let is_near = |point: Xy| {
        let is_within = |bridge: &&Bridge| {
            bridge.deck().distance_m(point) < LANE_WARNING_DISTANCES * bridge.warning_distance_m
        };
        learned.iter().any(is_within) && !is_in_others_zone(point)
    };
    let mut findings = Findings::default();
    findings.cell_m = waters.cell_m();
    findings.water = waters.water();
    findings.lanes = waters.lanes(is_near);
    findings.berths = waters.berths(|point| {
        let (nearest, from_bridge_m) = site.nearest_bridge(point);
        from_bridge_m > LEAST_BERTH_M + waters.cell_m()
            && learned.iter().any(|bridge| bridge.name == nearest.name)
            && !is_in_others_zone(point)
            && !matches!(site.place_of(point, |_| 0.0), Place::Berth | Place::Outside)
    });
    findings
}
