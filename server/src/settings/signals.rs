//! The `[[signal]]` sections.

use std::time::Duration;

use anyhow::{Context, bail, ensure};
use devices::SignalSpec;
use serde::Deserialize;
use watch::SignalPlan;

const MAX_SIGNALS: usize = 64;
const MAX_NAME_CHARS: usize = 100;
const MAX_SECONDS: u64 = 3600;
/// The default travel time of a signal whose state is read back from the coil that drives it. That
/// reading waits for no moving part, so it should follow an order almost at once.
const OWN_COIL_TRAVEL: Duration = Duration::from_secs(3);

/// One road signal. docs/signals.md describes each key.
#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SignalSettings {
    pub(crate) name: String,
    pub(crate) device: SignalSpec,
    automatic_within_s: Option<u64>,
    bridge: Option<String>,
    from_mile: Option<f64>,
    to_mile: Option<f64>,
    travel_s: Option<u64>,
}

impl SignalSettings {
    pub(crate) fn plan(&self) -> SignalPlan {
        let device = &self.device;
        let mut plan = SignalPlan::new(&self.name, device.to_string());
        plan.bridge.clone_from(&self.bridge);
        (plan.from_mile, plan.to_mile) = (self.from_mile, self.to_mile);
        plan.automatic_within = self.automatic_within_s.map(Duration::from_secs);
        let usual = if device.reads_own_coil() { OWN_COIL_TRAVEL } else { plan.travel };
        plan.travel = self.travel_s.map_or(usual, Duration::from_secs);
        plan.reading_life = plan.reading_life.max(device.read_interval() + device.deadline());
        plan
    }

    fn validate(&self) -> anyhow::Result<()> {
        let name = self.name.as_str();
        // The name is part of the signal's URL, where a browser would resolve `.` and `..`.
        ensure!(!matches!(name.trim(), "" | "." | ".."), "it needs a name");
        ensure!(
            name.chars().count() <= MAX_NAME_CHARS && !name.contains('\0'),
            "a name has up to {MAX_NAME_CHARS} characters, and no NUL"
        );
        for (key, seconds) in
            [("automatic_within_s", self.automatic_within_s), ("travel_s", self.travel_s)]
        {
            let is_in_range = seconds.is_none_or(|s| (1..=MAX_SECONDS).contains(&s));
            ensure!(is_in_range, "{key} must be from 1 to {MAX_SECONDS}, or left out");
        }
        let (from, to) = (self.from_mile.unwrap_or(0.0), self.to_mile.unwrap_or(f64::MAX));
        ensure!(0.0 <= from && from < to, "from_mile must be 0 or more, and less than to_mile");
        Ok(())
    }
}

pub(super) fn validate(signals: &[SignalSettings]) -> anyhow::Result<()> {
    ensure!(signals.len() <= MAX_SIGNALS, "a station takes up to {MAX_SIGNALS} signals");
    for (index, signal) in signals.iter().enumerate() {
        let name = &signal.name;
        signal.validate().with_context(|| format!("[[signal]] {name:?}"))?;
        for earlier in &signals[..index] {
            ensure!(earlier.name != *name, "there are two signals called {name:?}");
            if earlier.device.clashes_with(&signal.device) {
                bail!("the signals {:?} and {name:?} have the same coil or port", earlier.name);
            }
        }
    }
    Ok(())
}
