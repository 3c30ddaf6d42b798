//! The health of the station, as consoles and Prometheus see it.

use chrono::{DateTime, Utc};
use metrics::{counter, gauge};
use serde::Serialize;
use utoipa::ToSchema;

/// The health of the station.
#[derive(Clone, Debug, Default, Serialize, ToSchema)]
pub(crate) struct Status {
    /// The station's date and time.
    pub(crate) time: DateTime<Utc>,
    /// How many times faster than real time its clock runs. This is 1, except in a demo.
    pub(crate) speed: f64,
    /// Whether the vessels are simulated.
    pub(crate) demo: bool,
    /// The program's version.
    pub(crate) version: &'static str,
    /// Differs whenever the site does.
    pub(crate) site_revision: u32,
    pub(crate) station: StationStatus,
    pub(crate) database: DatabaseStatus,
    /// The radios, feeds and monitor receiver. A standby opens only those that it has to itself.
    pub(crate) devices: Vec<DeviceStatus>,
    /// How many consoles are listening. With none, an alarm sounds nowhere. A patrol's page is not
    /// counted.
    pub(crate) consoles: u32,
    /// The officers whose phones are listening for dispatches, once for each phone.
    pub(crate) patrols: Vec<String>,
    #[serde(flatten)]
    pub(crate) watch: station::Status,
}

/// This station and its fellows.
#[derive(Clone, Debug, Default, Serialize, ToSchema)]
pub(crate) struct StationStatus {
    /// Its name.
    pub(crate) name: String,
    /// Whether it keeps the watch, and so is not a standby.
    pub(crate) active: bool,
    pub(crate) standby: StandbyState,
    /// Where consoles can reach the other stations.
    pub(crate) peers: Vec<String>,
}

/// Whether another station could take over.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum StandbyState {
    /// None has been set up.
    #[default]
    None,
    /// One is running.
    Ready,
    /// There should be one, and it is not heard.
    Lost,
}

/// Whether records are being stored.
#[derive(Clone, Debug, Default, Serialize, ToSchema)]
pub(crate) struct DatabaseStatus {
    /// Whether Postgres answers, and takes records.
    pub(crate) ok: bool,
    /// What is wrong, if it does not.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) error: Option<String>,
    /// How many records wait for it.
    pub(crate) spooled: u64,
}

/// A radio, a feed or the monitor receiver.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub(crate) struct DeviceStatus {
    pub(crate) kind: DeviceKind,
    /// Its SPEC.
    pub(crate) name: String,
    /// Whether it works.
    pub(crate) connected: bool,
    /// When it last received anything.
    pub(crate) last_heard: Option<DateTime<Utc>>,
}

/// What a device is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum DeviceKind {
    /// Polling tugs.
    Radio,
    /// Receiving AIS.
    Feed,
    /// The station's own Loran receiver.
    Monitor,
}

impl DeviceKind {
    pub(super) fn word(self) -> &'static str {
        match self {
            Self::Radio => "radio",
            Self::Feed => "feed",
            Self::Monitor => "monitor",
        }
    }
}

impl Status {
    /// Brings the metrics that mirror it up to date.
    pub(super) fn measure(&self) {
        let flag = |on: bool| f64::from(u8::from(on));
        gauge!("spanwatch_active").set(flag(self.station.active));
        gauge!("spanwatch_standby_ready").set(flag(self.station.standby == StandbyState::Ready));
        gauge!("spanwatch_database_up").set(flag(self.database.ok));
        gauge!("spanwatch_spooled_records").set(self.database.spooled as f64);
        gauge!("spanwatch_consoles_listening").set(self.consoles);
        gauge!("spanwatch_channel_load").set(self.watch.channel.load);
        for DeviceStatus { kind, name, connected, .. } in &self.devices {
            let up = gauge!("spanwatch_device_up", "kind" => kind.word(), "name" => name.clone());
            up.set(flag(*connected));
        }
        counter!("spanwatch_reports_accepted_total").absolute(self.watch.reports_accepted);
        for (reason, &count) in &self.watch.rejected {
            counter!("spanwatch_reports_rejected_total", "reason" => reason.clone())
                .absolute(count);
        }
    }
}
