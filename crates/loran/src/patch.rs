//! The model around one point, cheap enough to solve dozens of times for each reading.

use units::{Position, Signal};

use crate::calibration::Corrections;
use crate::fault::{Fault, Slip};
use crate::geodesic::range_and_direction;
use crate::lake::charted_us;
use crate::least_squares::{Fit, PerStation, Row};
use crate::observation::Observations;
use crate::plane::length;
use crate::propagation::{EARTH_RADIUS_M, SPEED_M_PER_US, travel_us};

/// How far from its origin a patch agrees with the ellipsoid to within receiver noise.
pub(crate) const REACH_M: f64 = 100e3;

/// A signal flagged as low is taken to be three times as noisy.
const LOW_SIGNAL_VARIANCE: f64 = 9.0;
const MAX_STEPS: usize = 30;
const MAX_STEP_M: f64 = 3.0 * REACH_M;
const SETTLED_M: f64 = 0.05;

/// The signals of one reading, in metres east and north of an origin.
#[derive(Clone, Debug)]
pub(crate) struct Patch {
    pub(crate) origin: Position,
    pub(crate) paths: PerStation<Path>,
    /// The charted correction for each station, where there are any and no others are applied.
    charted_us: Option<PerStation<f64>>,
}

/// One station's signal at the origin.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Path {
    pub(crate) range_m: f64,
    /// The unit vector toward the station.
    toward: [f64; 2],
    /// The curvature of the wavefront, as a share of what it would be on a plane.
    curvature: f64,
    /// When the signal arrived, less its emission delay, counting from the master's arrival.
    arrival_us: f64,
    /// The variance of the receiver's noise.
    pub(crate) noise_variance: f64,
    /// The variance of the land delay that may remain, at worst.
    pub(crate) land_variance: f64,
    pub(crate) calibrated: bool,
}

impl Path {
    fn new(
        origin: Position,
        station: Position,
        signal: Signal,
        noise_us: f64,
        land_us: f64,
    ) -> Self {
        let (range_m, toward) = range_and_direction(origin, station);
        let angle = (range_m / EARTH_RADIUS_M).max(1e-9);
        // Each TD's variance is shared equally between its secondary and the master.
        let share = if signal == Signal::Low { LOW_SIGNAL_VARIANCE } else { 1.0 } / 2.0;
        Self {
            range_m,
            toward,
            curvature: angle / angle.tan(),
            arrival_us: 0.0,
            noise_variance: share * noise_us * noise_us,
            land_variance: share * land_us * land_us,
            calibrated: false,
        }
    }

    fn row(&self, [east, north]: [f64; 2], error_us: f64) -> Row {
        let [sin, cos] = self.toward;
        let along = self.range_m - (east * sin + north * cos);
        let across = east * cos - north * sin;
        let bent = across * self.curvature;
        let range_m = (along * along + across * bent).max(1.0).sqrt();
        let scale = (range_m * SPEED_M_PER_US).recip();
        Row {
            misfit_us: self.arrival_us - error_us - travel_us(range_m),
            slope: [(bent * cos - along * sin) * scale, (-bent * sin - along * cos) * scale],
        }
    }
}

impl Patch {
    pub(crate) fn new(
        observations: &Observations,
        origin: Position,
        corrections: &Corrections,
        noise_us: f64,
    ) -> Self {
        let mut paths = PerStation::new();
        let used = || observations.tds.iter().map(|td| corrections[td.secondary]);
        let master = observations.chain.master.position;
        let land_us = used().map(|correction| correction.land_sigma_us).fold(f64::MAX, f64::min);
        let is_calibrated = used().any(|correction| correction.is_known());
        paths.push(Path {
            calibrated: is_calibrated,
            ..Path::new(origin, master, observations.master, noise_us, land_us)
        });
        for (index, correction) in used().enumerate() {
            let (secondary, td) = (observations.secondary(index), observations.tds[index].td);
            let station = secondary.station.position;
            paths.push(Path {
                arrival_us: td.us + correction.us - secondary.emission_delay_us,
                calibrated: correction.is_known(),
                ..Path::new(origin, station, td.signal, noise_us, correction.land_sigma_us)
            });
        }
        let charted = charted_us(observations.chain, origin).filter(|_| !is_calibrated);
        let charted_us = charted.map(|us| {
            std::iter::once(0.0).chain(observations.tds.iter().map(|td| us[td.secondary])).collect()
        });
        Self { origin, paths, charted_us }
    }

    pub(crate) fn master(&self) -> &Path {
        &self.paths[0]
    }

    pub(crate) fn secondaries(&self) -> &[Path] {
        &self.paths[1..]
    }

    /// Whether a point is so near that the origin's geodesics and corrections are as good as its own.
    pub(crate) fn is_at_origin(&self, point: [f64; 2]) -> bool {
        length(point) <= if self.master().calibrated { 50.0 } else { 2e3 }
    }

    /// The rows with the charted corrections added.
    pub(crate) fn as_charted(&self, rows: &[Row]) -> Option<PerStation<Row>> {
        let corrected = |(row, us): (&Row, &f64)| Row { misfit_us: row.misfit_us + us, ..*row };
        Some(rows.iter().zip(self.charted_us.as_ref()?).map(corrected).collect())
    }

    /// Each station's misfit at a point, once `fault` is put right.
    pub(crate) fn rows(&self, point: [f64; 2], fault: Fault) -> PerStation<Row> {
        let row = |(station, path): (usize, &Path)| path.row(point, fault.error_us(station));
        self.paths.iter().enumerate().map(row).collect()
    }

    /// Each station's variance, if `land_share` is the share of the worst land delay's that is present.
    pub(crate) fn variances(&self, land_share: f64, fault: Fault) -> PerStation<f64> {
        let variance = |(station, path): (usize, &Path)| match fault {
            Fault::Wrong { station: wrong } if wrong == station => f64::INFINITY,
            _ => path.noise_variance + land_share * path.land_variance,
        };
        self.paths.iter().enumerate().map(variance).collect()
    }

    /// What a slip of one cycle on a station would add to chi-squared at the origin.
    pub(crate) fn slip_chi_squared(&self, station: usize, fault: Fault) -> f64 {
        let slip = Fault::Slip(Slip { station, cycles: 1 });
        let mut rows = self.rows([0.0; 2], fault);
        rows.iter_mut().enumerate().for_each(|(index, row)| row.misfit_us = slip.error_us(index));
        Fit::new(&rows, &self.variances(0.0, fault)).map_or(0.0, |fit| fit.chi_squared)
    }

    /// The point that best fits the TDs, by Gauss-Newton steps that are halved until they help.
    /// The search stops early once it is out of the patch's reach.
    pub(crate) fn solve(&self, fault: Fault) -> Option<[f64; 2]> {
        let variances = self.variances(1.0, fault);
        let fit_at = |point| Fit::new(&self.rows(point, fault), &variances);
        let mut point = [0.0; 2];
        let mut fit = fit_at(point)?;
        let mut limit_m = MAX_STEP_M;
        for _ in 0..MAX_STEPS {
            let length_m = length(fit.step_m);
            let stride_m = length_m.min(limit_m);
            if stride_m < SETTLED_M || length(point) > REACH_M {
                break;
            }
            let next = [0, 1].map(|axis| point[axis] + fit.step_m[axis] * stride_m / length_m);
            match fit_at(next).filter(|better| better.cost <= fit.cost) {
                Some(better) => {
                    (point, fit, limit_m) = (next, better, MAX_STEP_M.min(2.0 * stride_m))
                }
                None => limit_m = stride_m / 4.0,
            }
        }
        Some(point)
    }
}
