//! What can be set.

use serde::{Deserialize, Serialize};
use units::Position;

/// The settings of a [`Locator`](crate::Locator).
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    /// The standard deviation of a receiver's noise on each TD.
    pub noise_us: f64,
    /// The surveyed position of the station's own receiver, if it has one.
    pub monitor_position: Option<Position>,
    /// How long the monitor may say nothing before it is no longer applied.
    pub monitor_silent_after_s: u32,
    /// How far the monitor may differ from the calibration table. Where the table has no value,
    /// it may differ from the all-seawater model by as much as land can explain.
    pub monitor_tolerance_us: f64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            noise_us: 0.1,
            monitor_position: None,
            monitor_silent_after_s: 60,
            monitor_tolerance_us: 2.0,
        }
    }
}

/// A setting that is out of range.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{0}")]
pub struct SettingsError(String);

impl Settings {
    /// Checks that each setting is in range.
    pub fn validate(&self) -> Result<(), SettingsError> {
        let within = |name: &str, value: f64, low: f64, high: f64| {
            let message = || format!("{name} is {value}, and must be from {low} to {high}");
            (low..=high).contains(&value).then_some(()).ok_or_else(|| SettingsError(message()))
        };
        within("noise_us", self.noise_us, 0.001, 1.0)?;
        within("monitor_silent_after_s", self.monitor_silent_after_s.into(), 1.0, 3600.0)?;
        within("monitor_tolerance_us", self.monitor_tolerance_us, 0.1, 5.0)?;
        if let Some(Position { lat, lon }) = self.monitor_position {
            Position::new(lat, lon)
                .map_err(|why| SettingsError(format!("monitor_position: {why}")))?;
        }
        Ok(())
    }
}
