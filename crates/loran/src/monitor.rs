//! The station's own receiver at a surveyed point, which shows how the TDs drift.

use std::collections::BTreeMap;
use std::time::Duration;

use units::{Gri, LoranReading, Moment, Position, Signal};

use crate::Settings;
use crate::calibration::{Calibration, Corrections, MAX_LAND_DELAY_US, fade, land_sigma_us};
use crate::chain::Chain;
use crate::observation::describe_flag;

/// Land delay drifts over hours, so averaging this long removes noise and hides nothing.
const SMOOTHING_S: f64 = 60.0;

/// A monitor must be back in tolerance this long before it is applied, so that it cannot flap.
const RECOVERY: Duration = Duration::from_secs(30);

/// The standard deviation of the land delay that remains at the monitor itself.
const MONITOR_SIGMA_US: f64 = 0.25;

/// Whether the monitor is being applied, and if not, why.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum MonitorHealth {
    /// The station has no monitor.
    None,
    /// It is applied, or has only just been started.
    Ok,
    /// It gives no usable readings.
    Silent,
    /// Its readings cannot be right, for the reason given.
    OutOfTolerance(String),
}

#[derive(Clone, Debug)]
pub(crate) struct Monitor {
    position: Position,
    silent_after: Duration,
    tolerance_us: f64,
    heard: Option<Moment>,
    /// The latest reading that was out of tolerance, until the monitor has recovered from it.
    fault: Option<(Moment, String)>,
    /// What to add on top of the table, by chain and secondary.
    drifts: BTreeMap<(Gri, usize), Drift>,
}

#[derive(Clone, Copy, Debug)]
struct Drift {
    us: f64,
    samples: u32,
    updated: Moment,
}

impl Monitor {
    pub(crate) fn new(settings: &Settings) -> Option<Self> {
        Some(Self {
            position: settings.monitor_position?,
            silent_after: Duration::from_secs(settings.monitor_silent_after_s.into()),
            tolerance_us: settings.monitor_tolerance_us,
            heard: None,
            fault: None,
            drifts: BTreeMap::new(),
        })
    }

    pub(crate) fn position(&self) -> Position {
        self.position
    }

    pub(crate) fn start(&mut self, now: Moment) {
        self.heard.get_or_insert(now);
    }

    pub(crate) fn handle(
        &mut self,
        now: Moment,
        chain: &Chain,
        table: &Calibration,
        reading: &LoranReading,
    ) {
        match self.measure(chain, table, reading) {
            Ok(drifts) if drifts.is_empty() => return,
            Ok(drifts) => {
                self.fault.take_if(|(at, _)| now.since(*at) >= RECOVERY);
                drifts.into_iter().for_each(|(index, us)| self.smooth(now, (chain.gri, index), us));
            }
            Err(reason) => {
                self.fault = Some((now, reason));
                self.drifts.clear();
            }
        }
        self.heard = Some(now);
    }

    /// How far each usable TD is from the table, or why the reading cannot be right.
    fn measure(
        &self,
        chain: &Chain,
        table: &Calibration,
        reading: &LoranReading,
    ) -> Result<Vec<(usize, f64)>, String> {
        if let Some(problem) = describe_flag(reading.master) {
            return Err(format!("the master {problem}"));
        }
        let (model, surveyed) =
            (chain.tds_at(self.position), table.corrections(chain.gri, self.position));
        let mut drifts = Vec::new();
        for td in reading.tds.iter().filter(|td| td.signal != Signal::Low) {
            let stray = || format!("TD {} is out of range for chain {}", td.us, chain.gri);
            let index = chain.secondary_of(td.us).ok_or_else(stray)?;
            let letter = chain.secondaries[index].letter;
            if let Some(problem) = describe_flag(td.signal) {
                return Err(format!("{letter} {problem}"));
            }
            let drift_us = model[index] - td.us - surveyed[index].us;
            let limit_us =
                if surveyed[index].is_known() { self.tolerance_us } else { MAX_LAND_DELAY_US };
            if drift_us.abs() > limit_us {
                return Err(format!(
                    "{letter} is {:.1} us off; {limit_us} is allowed",
                    drift_us.abs()
                ));
            }
            drifts.push((index, drift_us));
        }
        Ok(drifts)
    }

    fn smooth(&mut self, now: Moment, key: (Gri, usize), us: f64) {
        let drift = self.drifts.entry(key).or_insert(Drift { us, samples: 0, updated: now });
        drift.samples = drift.samples.saturating_add(1);
        // A plain mean at first, so that the first reading's noise does not linger.
        let by_age = 1.0 - (-now.since(drift.updated).as_secs_f64() / SMOOTHING_S).exp();
        drift.us += (us - drift.us) * by_age.max(f64::from(drift.samples).recip());
        drift.updated = now;
    }

    pub(crate) fn health(&self, now: Moment) -> MonitorHealth {
        match &self.fault {
            _ if self.deadline().is_none_or(|deadline| now >= deadline) => MonitorHealth::Silent,
            Some((_, reason)) => MonitorHealth::OutOfTolerance(reason.clone()),
            None => MonitorHealth::Ok,
        }
    }

    pub(crate) fn deadline(&self) -> Option<Moment> {
        self.heard.map(|heard| heard + self.silent_after)
    }

    /// Adds the drift of each secondary that the monitor hears well now.
    pub(crate) fn apply(&self, now: Moment, gri: Gri, at: Position, corrections: &mut Corrections) {
        if self.fault.is_some() {
            return;
        }
        let distance_m = at.distance_m(self.position);
        for (index, correction) in corrections.iter_mut().enumerate() {
            let fresh = |drift: &&Drift| now.since(drift.updated) < self.silent_after;
            if let Some(drift) = self.drifts.get(&(gri, index)).filter(fresh) {
                correction.us += drift.us * fade(distance_m);
                correction.land_sigma_us =
                    correction.land_sigma_us.min(land_sigma_us(MONITOR_SIGMA_US, distance_m));
            }
        }
    }
}
