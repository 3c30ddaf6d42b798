//! Rules out, without solving for them, the faults that a track leaves no room for.
//!
//! Where land delay is not calibrated, the spare TDs never agree to within noise, and every reading
//! would be solved for some sixty faults. Yet nearly every slip would put the vessel a kilometre from its
//! track, which a linear step shows for a small part of the cost.

use crate::expectation::Expectation;
use crate::explanation::{Explanation, SUSPICIOUS_PLAUSIBILITY, most_agreement, unit_fit};
use crate::fault::Fault;
use crate::least_squares::{Fit, PerStation, Row};
use crate::patch::Patch;

/// The lines of position curve, so a linear step only estimates where a fault would put the vessel. To
/// be safe, the fault is credited with only this share of the step's distance from the track, and of
/// its chi-squared.
const LINEAR_STEP_SHARE: f64 = 0.9;
/// For the same reason, a fault is taken to be this many times as likely as its estimate.
const ODDS_MARGIN: f64 = 2.0;

/// Bounds on how well each fault could explain a reading that agrees with its track.
pub(crate) struct Screen<'a> {
    patch: &'a Patch,
    track: Expectation,
    as_read: &'a Explanation,
    rows: PerStation<Row>,
    /// Their fit under the worst land delay, and at unit variance.
    fit: Fit,
    unit: Fit,
    /// The most that any slip could make the spare TDs agree.
    slip_agreement: f64,
    /// The most plausible that any position could be.
    peak: f64,
}

impl<'a> Screen<'a> {
    pub(crate) fn new(
        patch: &'a Patch,
        track: Expectation,
        as_read: &'a Explanation,
    ) -> Option<Self> {
        let rows = patch.rows(as_read.point, Fault::None);
        let fit = Fit::new(&rows, &patch.variances(1.0, Fault::None))?;
        let unit = unit_fit(&rows)?;
        let slip_agreement = most_agreement(patch, &rows, &unit, Fault::None)?;
        Some(Self {
            patch,
            track,
            as_read,
            rows,
            fit,
            unit,
            slip_agreement,
            peak: track.peak_density(),
        })
    }

    /// False only if the fault can neither outweigh the reading as it is, nor cast doubt on it.
    pub(crate) fn may_matter(&self, fault: Fault) -> bool {
        let (as_read, chance) = (self.as_read, fault.chance(&self.rows));
        let matters = |agreement: f64, plausibility: f64| {
            let odds = ODDS_MARGIN * plausibility / as_read.plausibility;
            match fault.may_cast_doubt() {
                // Such a slip casts doubt by its odds alone, however rare it is.
                true => odds >= SUSPICIOUS_PLAUSIBILITY || odds * agreement >= as_read.agreement,
                false => chance * odds * agreement >= as_read.agreement,
            }
        };
        if let Fault::Wrong { .. } = fault {
            let agreement = most_agreement(self.patch, &self.rows, &self.unit, fault);
            return agreement.is_none_or(|agreement| matters(agreement, self.peak));
        }
        // Each bound is tighter than the last, and costs more.
        if !matters(self.slip_agreement, self.peak) {
            return false;
        }
        let plausibility = self.plausibility(fault);
        matters(self.slip_agreement, plausibility) && matters(self.agreement(fault), plausibility)
    }

    /// The most that the spare TDs could agree once a slip is put right. It takes the chi-squared under
    /// the worst land delay, with or without the charted corrections, since no case gives a lower one.
    fn agreement(&self, fault: Fault) -> f64 {
        let mut rows = self.rows.clone();
        rows.iter_mut()
            .enumerate()
            .for_each(|(station, row)| row.misfit_us -= fault.error_us(station));
        let variances = self.patch.variances(1.0, fault);
        let chi_squared =
            |rows: &[Row]| Fit::new(rows, &variances).map_or(0.0, |fit| fit.chi_squared);
        let charted = self.patch.as_charted(&rows).map_or(f64::INFINITY, |rows| chi_squared(&rows));
        self.slip_agreement * (-LINEAR_STEP_SHARE * chi_squared(&rows).min(charted) / 2.0).exp()
    }

    /// The most plausible that the position could be once a slip is put right.
    fn plausibility(&self, fault: Fault) -> f64 {
        let point = [0, 1].map(|axis| {
            let steps =
                fault.slips().iter().map(|slip| self.fit.gain(slip.station)[axis] * slip.us());
            let miss_m = self.as_read.point[axis] - steps.sum::<f64>() - self.track.point[axis];
            self.track.point[axis] + LINEAR_STEP_SHARE * miss_m
        });
        self.track.density(point, self.as_read.covariance)
    }
}
