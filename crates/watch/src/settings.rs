//! What an owner can tune, apart from the site.

use std::time::Duration;

use serde::{Deserialize, Serialize};

/// The rules by which vessels are judged.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Rule {
    /// The zone, and on top of it prediction, polling by risk and dead reckoning.
    #[default]
    Predictive,
    /// The 1977 design alone, for comparison: an alarm for a fix in the zone, and nothing else.
    Paper1977,
}

/// The watch's settings.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    /// How often a tug far from danger is polled.
    pub poll_interval_s: u32,
    /// How often a tug under a warning or an alarm is polled.
    pub offender_poll_interval_s: u32,
    /// Whether an alarm on which nobody acts sounds the klaxon and dispatches the patrol.
    pub auto_response: bool,
    /// How long that waits, at most, while the alarm is not acknowledged.
    pub auto_response_after_s: u32,
    /// How long a dispatch may go without an officer before the operator is told.
    pub dispatch_unanswered_after_s: u32,
    /// The rules to judge by. Not for a settings file: a live station uses the best it has.
    #[serde(skip)]
    pub rule: Rule,
    /// Whether there is an operator. Without one a scripted operator closes the alerts, and the
    /// station sounds no klaxon and sends no patrol by itself.
    #[serde(skip)]
    pub attended: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            poll_interval_s: 180,
            offender_poll_interval_s: 10,
            auto_response: true,
            auto_response_after_s: 60,
            dispatch_unanswered_after_s: 60,
            rule: Rule::Predictive,
            attended: true,
        }
    }
}

impl Settings {
    /// Says which setting is out of range, if any is.
    pub fn validate(&self) -> Result<(), String> {
        let ranges = [
            ("poll_interval_s", self.poll_interval_s, 3600),
            ("offender_poll_interval_s", self.offender_poll_interval_s, self.poll_interval_s),
            ("auto_response_after_s", self.auto_response_after_s, 3600),
            ("dispatch_unanswered_after_s", self.dispatch_unanswered_after_s, 3600),
        ];
        match ranges.into_iter().find(|&(_, value, most)| !(1..=most).contains(&value)) {
            Some((key, value, most)) => {
                Err(format!("{key} is {value}, and must be from 1 to {most}"))
            }
            None => Ok(()),
        }
    }

    /// How long an alarm waits for an operator before the station acts, if it ever does.
    pub(crate) fn auto_response_after(&self) -> Option<Duration> {
        (self.auto_response && self.attended).then(|| seconds(self.auto_response_after_s))
    }
}

pub(crate) const fn seconds(seconds: u32) -> Duration {
    Duration::from_secs(seconds as u64)
}
