//! The station as people see it.

use std::collections::BTreeMap;

use chrono::{DateTime, Utc};
use loran::MonitorHealth;
use serde::{Deserialize, Serialize};
use serde_with::skip_serializing_none;
use units::Moment;
use utoipa::ToSchema;
use watch::{Changes, RadarStatus, VesselId};

use crate::Station;

/// A vessel under watch.
#[skip_serializing_none]
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Vessel {
    /// What the watch knows of it.
    #[serde(flatten)]
    pub track: watch::Vessel,
    /// For a tug that has answered a poll, its radio and receiver.
    pub link: Option<LinkStatus>,
}

/// A tug's radio and receiver.
#[skip_serializing_none]
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct LinkStatus {
    /// When it last answered.
    pub last_heard: DateTime<Utc>,
    /// The share of its recent polls that it answered, from 0 to 1.
    pub quality: f64,
    /// What it says of its receiver.
    pub receiver: ReceiverState,
    /// The Loran chain of its last reading.
    pub chain: Option<u16>,
    /// The TDs of that reading, as received.
    pub tds: Vec<f64>,
}

/// The state of a tug's navigation receiver.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum ReceiverState {
    /// It gives readings, and flags nothing.
    Ok,
    /// It speaks, but has no reading or flags a signal.
    Degraded,
    /// It says nothing.
    Dead,
}

/// The station's own condition.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[schema(as = WatchStatus)]
pub struct Status {
    /// The radio channel.
    pub channel: ChannelStatus,
    /// The station's own Loran receiver.
    pub monitor: MonitorStatus,
    /// The radars.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub radars: Vec<RadarStatus>,
    /// The reports that have moved a vessel, since the station started.
    pub reports_accepted: u64,
    /// The frames and reports set aside since then, by reason.
    pub rejected: BTreeMap<String, u64>,
    /// The level of the water, if that has been given.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub water_level: Option<watch::WaterLevel>,
}

/// The radio channel.
#[skip_serializing_none]
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct ChannelStatus {
    /// The share of recent airtime in use, from 0 to 1.
    pub load: f64,
    /// Whether polls are running late.
    pub overloaded: bool,
    /// How many tugs are being polled.
    pub tugs: usize,
    /// When a tug last answered.
    pub last_heard: Option<DateTime<Utc>>,
}

/// The station's own Loran receiver.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct MonitorStatus {
    /// Whether it is correcting the fixes.
    pub state: MonitorState,
}

/// Whether the Loran monitor is correcting the fixes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum MonitorState {
    /// The station has none.
    #[default]
    None,
    /// It is.
    Ok,
    /// No: it gives no readings.
    Silent,
    /// No: its readings cannot be right.
    OutOfTolerance,
}

impl Station {
    /// One vessel.
    pub fn vessel(&self, id: &VesselId) -> Option<Vessel> {
        self.watch.vessel(id).map(|track| self.with_link(track))
    }

    /// Every vessel, in order of id.
    pub fn vessels(&self) -> Vec<Vessel> {
        self.watch.vessels().into_iter().map(|track| self.with_link(track)).collect()
    }

    /// The vessels that have changed since the last call; at the first, all of them.
    pub fn take_changes(&mut self) -> Changes<Vessel> {
        let Changes { changed, gone } = self.watch.take_changes();
        Changes { changed: changed.into_iter().map(|track| self.with_link(track)).collect(), gone }
    }

    /// The station's own condition.
    pub fn status(&self, now: Moment) -> Status {
        let link::Load { share, overloaded, tugs } = self.base.load(now);
        let last_heard = self.health.tug_heard.map(|heard| self.watch.utc(heard));
        let state = match self.locator.monitor_health(now) {
            MonitorHealth::None => MonitorState::None,
            MonitorHealth::Ok => MonitorState::Ok,
            MonitorHealth::Silent => MonitorState::Silent,
            MonitorHealth::OutOfTolerance(_) => MonitorState::OutOfTolerance,
        };
        Status {
            channel: ChannelStatus { load: share, overloaded, tugs, last_heard },
            monitor: MonitorStatus { state },
            radars: self.watch.radars(),
            reports_accepted: self.tally.accepted,
            rejected: self.tally.rejected(),
            water_level: self.water_level().cloned(),
        }
    }

    fn with_link(&self, track: watch::Vessel) -> Vessel {
        Vessel { link: self.link_status(&track.id), track }
    }

    fn link_status(&self, id: &VesselId) -> Option<LinkStatus> {
        let (reply, history) = (self.last_replies.get(id)?, self.histories.get(id));
        let quality = self.register.get(id).and_then(|tug| self.base.quality(tug.number));
        Some(LinkStatus {
            last_heard: self.watch.utc(reply.heard),
            quality: quality.unwrap_or(0.0),
            receiver: match reply.receiver {
                link::Receiver::Ok => ReceiverState::Ok,
                link::Receiver::Degraded => ReceiverState::Degraded,
                link::Receiver::Dead => ReceiverState::Dead,
            },
            chain: history.and_then(|history| history.chain).map(|gri| gri.0),
            tds: history.iter().flat_map(|history| &history.reading.tds).map(|td| td.us).collect(),
        })
    }
}
