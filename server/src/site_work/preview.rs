//! What a new site would have raised, beside the present one.

use std::ops::ControlFlow;

use chrono::{DateTime, Utc};
use serde::Serialize;
use station::Config;
use utoipa::ToSchema;
use watch::Priority;

use super::past::Entries;
use super::progress::JobControl;

/// The same traffic, played on two sites with a scripted operator.
#[derive(Clone, Serialize, ToSchema)]
#[schema(as = SitePreview)]
pub(super) struct Preview {
    /// The time of the first report.
    from: DateTime<Utc>,
    /// The time of the last.
    to: DateTime<Utc>,
    /// On the site under watch.
    present: Trial,
    /// On the new site.
    new: Trial,
}

/// What one site made of the traffic.
#[derive(Clone, Serialize, ToSchema)]
#[schema(as = SiteTrial)]
struct Trial {
    /// The reports in its watched area.
    reports: u64,
    /// Times that a vessel crossed a bridge's line.
    crossings: u64,
    /// Alerts that rose no higher than a warning.
    warnings: u64,
    /// Alarms.
    alarms: u64,
    /// Times that a hull may have struck.
    possible_strikes: u64,
    /// Where alerts first sounded, the busiest place first.
    places: Vec<Place>,
}

/// A place where alerts sounded.
#[derive(Clone, Serialize, ToSchema)]
#[schema(as = AlertPlace)]
struct Place {
    /// Latitude.
    lat: f64,
    /// Longitude.
    lon: f64,
    /// Where that is from the nearest bridge, in words.
    name: String,
    /// How many warnings and alarms.
    sounded: u64,
    /// How many of them were alarms.
    alarms: u64,
    /// Their commonest cause, in words.
    cause: &'static str,
}

pub(super) fn preview(
    configs: [Config; 2],
    entries: &mut Entries<'_>,
    control: &JobControl,
) -> anyhow::Result<Preview> {
    let [present, new] = replay::compare(entries, configs, |share| {
        control.set_work_share(share);
        if control.check().is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    let period = present.summary.period.map(|(from, to)| (from.to_utc(), to.to_utc()));
    let (from, to) = period.unwrap_or_default();
    Ok(Preview { from, to, present: present.into(), new: new.into() })
}

impl From<replay::SiteResult> for Trial {
    fn from(replay::SiteResult { summary, hotspots, .. }: replay::SiteResult) -> Self {
        let count = |wanted| {
            let alerts = summary.alerts.iter().filter(|((priority, _), _)| *priority == wanted);
            alerts.map(|(_, count)| count).sum()
        };
        let place = |replay::Hotspot { position, name, sounded, alarms, cause, .. }| Place {
            lat: position.lat,
            lon: position.lon,
            name,
            sounded,
            alarms,
            cause,
        };
        Self {
            reports: summary.in_area,
            crossings: summary.crossings,
            warnings: count(Priority::Warning),
            alarms: count(Priority::Alarm),
            possible_strikes: summary.possible_strikes,
            places: hotspots.into_iter().map(place).collect(),
        }
    }
}
