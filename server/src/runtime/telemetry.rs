//! Logs and metrics.

use std::io::{self, IsTerminal};

use metrics::{counter, describe_counter, describe_gauge};
use serde::Deserialize;
use tracing_subscriber::filter::{LevelFilter, Targets};
use tracing_subscriber::layer::SubscriberExt;
use tracing_subscriber::util::SubscriberInitExt;

use super::{
    log_queue::{self, LogGuard},
    prometheus::Registry,
};

const DEFAULT_FILTER: &str = "info,sqlx=error";

const COUNTERS: [(&str, &str); 4] = [
    ("spanwatch_reports_stored_total", "Positions committed to the database."),
    ("spanwatch_reports_accepted_total", "Reports that the watch accepted."),
    ("spanwatch_events_total", "Events logged."),
    ("spanwatch_records_lost_total", "Records that were given up, refused or found damaged."),
];

const GAUGES: [(&str, &str); 9] = [
    ("spanwatch_active", "1 on the active station, 0 on a standby."),
    ("spanwatch_standby_ready", "1 while another station is present."),
    ("spanwatch_database_up", "1 while the database answers and takes records."),
    ("spanwatch_consoles_listening", "Consoles that would sound for an alarm."),
    ("spanwatch_spooled_records", "Records that wait for the database."),
    ("spanwatch_device_up", "1 while a radio, a feed or the monitor receiver works."),
    ("spanwatch_channel_load", "The share of the radio channel's time that is in use."),
    ("spanwatch_alerts_open", "Open alerts, by priority."),
    ("spanwatch_alerts_sounding", "Warnings and alarms that nobody has acknowledged."),
];

/// How the program's own log is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
pub(crate) enum LogFormat {
    /// Lines for people.
    #[default]
    Text,
    /// One JSON object on each line.
    Json,
}

/// Logs to standard error until the guard is dropped. If that blocks, lines are lost and the
/// watch goes on.
pub(crate) fn start_logging(format: LogFormat) -> LogGuard {
    let (queue, guard) = log_queue::start(io::stderr());
    let filter = std::env::var("SPANWATCH_LOG").into_iter().chain([DEFAULT_FILTER.into()]);
    let filter: Targets = filter.filter_map(|text| text.parse().ok()).next().unwrap_or_default();
    let log = tracing_subscriber::fmt()
        .with_max_level(LevelFilter::TRACE)
        .with_writer(move || queue.clone());
    match format {
        LogFormat::Text => log
            .with_target(false)
            .with_ansi(io::stderr().is_terminal())
            .finish()
            .with(filter)
            .init(),
        LogFormat::Json => log.json().flatten_event(true).finish().with(filter).init(),
    }
    guard
}

pub(super) fn start_metrics() -> anyhow::Result<Registry> {
    let metrics = Registry::default();
    metrics::set_global_recorder(metrics.clone())?;
    for (name, help) in COUNTERS {
        describe_counter!(name, help);
        // A counter that appears only with its first count has no rate until its second.
        counter!(name).increment(0);
    }
    for (name, help) in GAUGES {
        describe_gauge!(name, help);
    }
    describe_counter!("spanwatch_reports_rejected_total", "Frames, lines and reports set aside.");
    Ok(metrics)
}
