//! A road signal: a gate, lights, a sign or a siren.

use std::time::Duration;

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use uuid::Uuid;

use crate::{Stage, Step, Strike};

/// What the owner has said of a signal.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SignalPlan {
    /// No two have the same.
    pub name: String,
    /// Where its device is, for alerts to name.
    pub address: String,
    /// The bridge that it guards, or `None` for all of them.
    pub bridge: Option<String>,
    /// The first mile that it guards.
    pub from_mile: Option<f64>,
    /// The last.
    pub to_mile: Option<f64>,
    /// An alarm on live fixes turns it on when impact is this near. `None` leaves that to people.
    pub automatic_within: Option<Duration>,
    /// How long it may take to do as it is told.
    pub travel: Duration,
    /// How long one reading of it holds.
    pub reading_life: Duration,
}

impl SignalPlan {
    /// A signal for the whole site, which only a person turns on.
    pub fn new(name: impl Into<String>, address: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            address: address.into(),
            bridge: None,
            from_mile: None,
            to_mile: None,
            automatic_within: None,
            travel: Duration::from_secs(10),
            reading_life: Duration::from_secs(5),
        }
    }

    /// The `equipment` of an alert about its device.
    pub fn equipment(&self) -> String {
        format!("signal {} ({})", self.name, self.address)
    }
}

/// A road signal. While it is on, it stops the traffic.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Signal {
    /// Its name in the settings.
    pub name: String,
    /// Whether it should be on.
    pub wanted: bool,
    /// Whether it is on, by a fresh reading of the device. Null if that is not known.
    #[schema(required)]
    pub observed: Option<bool>,
    /// When the device was last read.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub observed_at: Option<DateTime<Utc>>,
    /// Who last turned it on or off.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ordered: Option<Step>,
    /// What is wrong with it, in a sentence.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fault: Option<String>,
    /// An alarm on live fixes turns it on when impact is this near.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub automatic_within_s: Option<u64>,
    /// The possible strike that it has been on through, even once that alarm has been cancelled.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub possible_strike: Option<Strike>,
    /// Which of the 100 most urgent alerts are for the stretch that it guards.
    pub alerts: Vec<Uuid>,
}

/// All that a station needs to carry on from an order for a signal.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct SignalOrder {
    /// Of two orders for one signal, that with the higher number stands. It is the time in Unix
    /// milliseconds, or if that is not higher, one more than the number of the order before.
    pub number: u64,
    /// The alarms in spite of which it was turned off. They turn it on again only if they grow worse.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub despite: Vec<Overruled>,
}

/// An alarm in spite of which a person let the traffic go.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Overruled {
    /// Its id.
    pub alert: Uuid,
    /// How far it had come.
    pub stage: Stage,
    /// Whether it was near enough to turn the signal on. One that was not has grown worse once it is.
    pub was_near: bool,
}

/// What a person asks of the signals.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant's comment covers its fields")]
pub enum SignalCommand {
    /// Turn one on or off. While an alarm stands, off needs a reason.
    Set { name: String, on: bool, reason: Option<String> },
    /// Turn on every one that guards the place of an alert.
    StopTraffic { alert: Uuid },
}

/// What a signal's device is to be made to do just now.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Drive {
    /// On or off, or `None` to leave it as it is and only read it.
    pub level: Option<bool>,
    /// The number of the order behind that. A reading counts only if it was taken under this one.
    pub order: u64,
}

/// What one attempt to drive and read a signal's device came to.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reading {
    pub(crate) order: u64,
    pub(crate) on: Option<bool>,
    pub(crate) trouble: Option<String>,
}

impl Drive {
    /// A reading taken after this was carried out, or after that failed for the reason given.
    pub fn reading(self, on: Option<bool>, trouble: Option<String>) -> Reading {
        Reading { order: self.order, on, trouble }
    }
}
