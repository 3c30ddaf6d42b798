//! From a reading to a fix, with every correction applied.

use arrayvec::ArrayVec;
use units::{LoranReading, MAX_TDS, Moment, Position};

use crate::monitor::{Monitor, MonitorHealth};
use crate::observation::Observations;
use crate::search::Search;
use crate::verdict::{Verdict, judge};
use crate::{Calibration, Chain, Chains, CycleLock, Fix, FixError, Prior, Settings, Status};

/// Turns readings into fixes. The default knows the built-in chains and assumes seawater.
#[derive(Clone, Debug)]
pub struct Locator {
    chains: Chains,
    calibration: Calibration,
    monitor: Option<Monitor>,
    noise_us: f64,
}

impl Default for Locator {
    fn default() -> Self {
        Self::new(&Settings::default(), Chains::default(), Calibration::default())
    }
}

impl Locator {
    /// A locator with [validated](Settings::validate) settings.
    pub fn new(settings: &Settings, chains: Chains, calibration: Calibration) -> Self {
        Self { chains, calibration, monitor: Monitor::new(settings), noise_us: settings.noise_us }
    }

    /// The chains that it knows.
    pub fn chains(&self) -> &Chains {
        &self.chains
    }

    /// The TDs that a receiver at `position` would read: the model less the table's corrections.
    pub fn tds_at(&self, chain: &Chain, position: Position) -> ArrayVec<f64, MAX_TDS> {
        let corrections = self.calibration.corrections(chain.gri, position);
        chain
            .tds_at(position)
            .iter()
            .zip(corrections)
            .map(|(us, correction)| us - correction.us)
            .collect()
    }

    /// Solves one reading, believing any track in `prior`. For a vessel's successive readings,
    /// use [`Locator::follow`].
    pub fn locate(
        &self,
        now: Moment,
        reading: &LoranReading,
        prior: Prior,
    ) -> Result<Fix, FixError> {
        self.verdict(now, reading, prior.checked()).map(|verdict| verdict.fix)
    }

    /// Solves a vessel's next reading. `lock` limits how long its track may overrule it, so that
    /// a track that starts on the wrong cycle does not stay there.
    pub fn follow(
        &self,
        lock: &mut CycleLock,
        now: Moment,
        reading: &LoranReading,
        prior: Prior,
    ) -> Result<Fix, FixError> {
        let prior = prior.checked();
        let mut verdict = self.verdict(now, reading, prior)?;
        let elapsed = lock.advance(now);
        if prior.track.is_none() {
            *lock = CycleLock::default();
        } else if !lock.trusts_track() {
            // Until the track has earned trust, the reading must stand on its own.
            let alone = self.verdict(now, reading, Prior { near: prior.hint(), track: None })?;
            if verdict.overruled {
                let mut fix = alone.fix;
                fix.mark(Status::Doubtful, "the receiver and its track are a whole cycle apart");
                return Ok(fix);
            }
            if alone.fix.status == Status::Doubtful {
                verdict.fix.status = Status::Doubtful;
                verdict.fix.remark = alone.fix.remark;
            }
        }
        if verdict.overruled {
            lock.overruled_for(elapsed);
        } else if verdict.on_track && verdict.fix.status != Status::Doubtful {
            lock.agreed_for(elapsed);
        }
        Ok(verdict.fix)
    }

    /// Starts the clock on the monitor's silence, so that it is not called silent at once.
    pub fn start_monitor(&mut self, now: Moment) {
        if let Some(monitor) = &mut self.monitor {
            monitor.start(now);
        }
    }

    /// Takes a reading from the station's own receiver. One of no known chain counts as silence.
    pub fn handle_monitor(&mut self, now: Moment, reading: &LoranReading) {
        let Some(monitor) = &mut self.monitor else { return };
        if let Ok(chain) = chain_near(&self.chains, reading, monitor.position()) {
            monitor.handle(now, chain, &self.calibration, reading);
        }
    }

    /// Whether the monitor is being applied.
    pub fn monitor_health(&self, now: Moment) -> MonitorHealth {
        self.monitor.as_ref().map_or(MonitorHealth::None, |monitor| monitor.health(now))
    }

    /// When the monitor becomes, or became, silent if it says no more.
    pub fn monitor_deadline(&self) -> Option<Moment> {
        self.monitor.as_ref()?.deadline()
    }

    fn verdict(
        &self,
        now: Moment,
        reading: &LoranReading,
        prior: Prior,
    ) -> Result<Verdict, FixError> {
        if reading.tds.len() < 2 {
            return Err(FixError::TooFewTds);
        }
        let on = |chain: &Chain| {
            let matched = reading.tds.iter().map(|&td| (chain.secondary_of(td.us), td));
            self.solve(now, &Observations::new(chain, reading.master, matched)?, prior)
        };
        match (reading.gri, prior.hint()) {
            (Some(gri), _) => on(self.chains.get(gri).ok_or(FixError::UnknownChain(gri))?),
            (None, Some(hint)) => on(chain_near(&self.chains, reading, hint)?),
            (None, None) => {
                best_of(self.chains.iter().filter_map(|chain| on(chain).ok()).collect())
            }
        }
    }

    pub(crate) fn solve(
        &self,
        now: Moment,
        observations: &Observations,
        prior: Prior,
    ) -> Result<Verdict, FixError> {
        let gri = observations.chain.gri;
        let corrections = |position| {
            let mut corrections = self.calibration.corrections(gri, position);
            if let Some(monitor) = &self.monitor {
                monitor.apply(now, gri, position, &mut corrections);
            }
            corrections
        };
        judge(&Search { observations, prior, corrections: &corrections, noise_us: self.noise_us })
    }
}

/// The chain that a reading names, or else the one that it suits at `position`.
fn chain_near<'a>(
    chains: &'a Chains,
    reading: &LoranReading,
    position: Position,
) -> Result<&'a Chain, FixError> {
    if let Some(gri) = reading.gri {
        return chains.get(gri).ok_or(FixError::UnknownChain(gri));
    }
    let tds_us: ArrayVec<f64, MAX_TDS> = reading.tds.iter().map(|td| td.us).collect();
    chains.likeliest(position, &tds_us).ok_or(FixError::NoChain)
}

/// The best of the fixes that different chains make of one reading.
fn best_of(mut verdicts: Vec<Verdict>) -> Result<Verdict, FixError> {
    verdicts.sort_by(|Verdict { fix: a, .. }, Verdict { fix: b, .. }| {
        a.status.cmp(&b.status).then(a.error_m().total_cmp(&b.error_m()))
    });
    let mut verdicts = verdicts.into_iter();
    let mut best = verdicts.next().ok_or(FixError::NoChain)?;
    // A chain that needs a repair is no rival to one that does not, but a doubtful one may be.
    let status = best.fix.status;
    if let Some(rival) =
        verdicts.find(|rival| rival.fix.status != Status::Repaired || status != Status::Ok)
    {
        best.fix.mark(Status::Doubtful, &format!("the TDs also fit chain {}", rival.fix.gri));
    }
    Ok(best)
}
