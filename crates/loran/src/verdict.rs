//! Chooses among the explanations of a reading, and says how sure the choice is.

use units::Covariance;

use crate::explanation::{Explanation, SUSPICIOUS_PLAUSIBILITY};
use crate::fault::{Fault, Slip};
use crate::observation::Observations;
use crate::plane::length;
use crate::search::{SUSPICIOUS_CHI_SQUARED, Search};
use crate::{Fix, FixError, Prior, Status};

/// The share of the probability that makes an answer clear.
const CLEAR_SHARE: f64 = 0.9;

/// A slip that explains a reading this many times better than no slip does casts doubt on it,
/// however rare slips are.
const SUSPICIOUS_ODDS: f64 = 5.0;

/// Whatever the track says, a repair may not make the TDs agree this many times worse.
const SPOILING_ODDS: f64 = 20.0;

/// Past this 2drms, lines cross at so fine an angle that the ellipse itself is not to be trusted.
const USELESS_M: f64 = 10e3;

/// A rough position cannot choose between crossings that are closer than this.
const SAME_REGION_M: f64 = 60e3;

/// A fix, and how it stands with the track.
pub(crate) struct Verdict {
    pub(crate) fix: Fix,
    /// It agrees with the track.
    pub(crate) on_track: bool,
    /// The reading looked sound, and was changed on the track's word alone.
    pub(crate) overruled: bool,
}

/// Most readings agree with their track, and the cheap shortlist is enough to show that they are
/// sound. Any other result from it is thrown away, and the full search decides.
pub(crate) fn judge(search: &Search) -> Result<Verdict, FixError> {
    match search.shortlist().map(|found| weigh(search, found)) {
        Some(Ok(verdict)) if verdict.fix.status == Status::Ok => Ok(verdict),
        _ => weigh(search, search.explanations()),
    }
}

fn weigh(search: &Search, mut found: Vec<Explanation>) -> Result<Verdict, FixError> {
    let as_read = likeliest(found.iter().filter(|one| one.fault == Fault::None)).cloned();
    if let Some(as_read) = &as_read {
        found.retain(|one| {
            one.fault.slips().is_empty() || one.agreement * SPOILING_ODDS >= as_read.agreement
        });
    }
    let best = likeliest(found.iter()).ok_or(FixError::NoCrossing)?;
    let chosen = search.polish(best);
    let doubt = doubt(search, best, &found);
    let looked_sound = |as_read: &Explanation| {
        as_read.fits() && !found.iter().any(|slip| is_suspicious(as_read, slip, 1.0))
    };
    let overruled = best.fault != Fault::None && as_read.as_ref().is_some_and(looked_sound);

    let observations = search.observations;
    let mut fix = Fix {
        position: chosen.position(),
        covariance: chosen.covariance,
        bias: chosen.bias,
        gri: observations.chain.gri,
        status: Status::Ok,
        remark: None,
        unchecked: search.unchecked_station(&chosen).map(|station| name(observations, station)),
        uncorrelated_m: chosen.uncorrelated_m,
    };
    observations.left_out.iter().for_each(|remark| fix.mark(Status::Repaired, remark));
    if let Some(doubt) = doubt {
        fix.covariance = widened(chosen.covariance, best, &found);
        fix.mark(Status::Doubtful, &doubt);
    } else if best.fault != Fault::None {
        fix.mark(Status::Repaired, &repair(observations, best.fault));
    }
    if let Some(warning) = &observations.warning {
        fix.mark(Status::Doubtful, warning);
    }
    if chosen.covariance.two_drms_m() > USELESS_M {
        fix.mark(Status::Doubtful, "the lines of position cross at too fine an angle");
    }
    Ok(Verdict { fix, on_track: search.is_on_track(&chosen), overruled })
}

fn likeliest<'a>(found: impl Iterator<Item = &'a Explanation>) -> Option<&'a Explanation> {
    found.max_by(|a, b| a.weight().total_cmp(&b.weight()))
}

/// Why the best explanation may not be the true one.
fn doubt(search: &Search, best: &Explanation, found: &[Explanation]) -> Option<String> {
    let observations = search.observations;
    if !best.fits() {
        return Some("the TDs disagree, and no one fault explains it".into());
    }
    if let Some(other) = second_crossing(search, best, found) {
        return Some(format!("the TDs also fit {}", other.position()));
    }
    let suspect = if best.fault == Fault::None {
        let odds = |slip: &Explanation| slip.plausibility / best.plausibility;
        let suspects = found.iter().filter(|slip| is_suspicious(best, slip, odds(slip)));
        likeliest(suspects)?
    } else {
        let total: f64 = found.iter().map(Explanation::weight).sum();
        let agreeing = found.iter().filter(|one| one.fault.agrees_with(best.fault));
        let checked =
            best.spare_tds > 1 || search.is_on_track(best) || is_left_out_with_spare(best);
        if checked && agreeing.map(Explanation::weight).sum::<f64>() >= CLEAR_SHARE * total {
            return None;
        }
        best
    };
    Some(match suspect.fault.slips().first() {
        Some(slip) => {
            format!("a cycle may have slipped, most likely on {}", name(observations, slip.station))
        }
        None => "one TD is wrong, and it is not clear which".into(),
    })
}

fn is_left_out_with_spare(explanation: &Explanation) -> bool {
    matches!(explanation.fault, Fault::Wrong { .. }) && explanation.spare_tds > 0
}

/// A second place where the same lines cross, when the prior cannot choose between them.
fn second_crossing<'a>(
    search: &Search,
    best: &Explanation,
    found: &'a [Explanation],
) -> Option<&'a Explanation> {
    let rival = |one: &&Explanation| {
        let likely = one.weight() > (1.0 - CLEAR_SHARE) * best.weight();
        match search.prior {
            Prior { track: Some(_), .. } => false,
            Prior { near: Some(_), .. } => likely && length(best.offset_to(one)) < SAME_REGION_M,
            Prior { .. } => likely || best.spare_tds == 0,
        }
    };
    let others = found.iter().filter(|one| one.fault == best.fault && !std::ptr::eq(*one, best));
    likeliest(others.filter(rival))
}

/// Whether `slip` explains the reading markedly better than no fault does. `odds` is how many times
/// as plausible its position was beforehand.
fn is_suspicious(as_read: &Explanation, slip: &Explanation, odds: f64) -> bool {
    if !slip.fault.may_cast_doubt() {
        return false;
    }
    let leaves_noise = |before: f64, after: f64| {
        odds > SUSPICIOUS_PLAUSIBILITY
            && slip.is_noise(after)
            && before - after > SUSPICIOUS_CHI_SQUARED
    };
    let least = as_read.noise_chi_squared.min(as_read.charted_chi_squared);
    leaves_noise(as_read.noise_chi_squared, slip.noise_chi_squared)
        || leaves_noise(least, slip.charted_chi_squared)
        || odds * slip.agreement > SUSPICIOUS_ODDS * as_read.agreement
}

/// A covariance that also covers the other explanations, each by its probability.
fn widened(mut covariance: Covariance, best: &Explanation, found: &[Explanation]) -> Covariance {
    let nearby = found.iter().map(|one| (best.offset_to(one), one.weight()));
    // A crossing in another region is a separate answer, not an error of this one.
    let nearby: Vec<_> = nearby.filter(|&(offset, _)| length(offset) < SAME_REGION_M).collect();
    let total: f64 = nearby.iter().map(|(_, weight)| weight).sum();
    for ([east, north], weight) in nearby {
        let share = weight / total.max(f64::MIN_POSITIVE);
        covariance.ee += share * east * east;
        covariance.en += share * east * north;
        covariance.nn += share * north * north;
    }
    covariance
}

fn repair(observations: &Observations, fault: Fault) -> String {
    if let Fault::Wrong { station } = fault {
        return format!("{} disagrees with the rest and was left out", name(observations, station));
    }
    let describe = |slip: &Slip| match slip.station {
        // A late master makes every TD read low.
        0 => format!("the master slipped and every TD was corrected by {:+} us", slip.us()),
        station => format!(
            "{} slipped and was corrected by {:+} us",
            name(observations, station),
            -slip.us()
        ),
    };
    fault.slips().iter().map(describe).collect::<Vec<_>>().join("; ")
}

fn name(observations: &Observations, station: usize) -> String {
    let secondary = station.checked_sub(1).map(|index| observations.secondary(index));
    secondary.map_or_else(|| "the master".into(), |secondary| secondary.letter.into())
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;
    use units::{Position, Signal, Td};

    use super::*;
    use crate::{Calibration, Chains};

    #[test]
    fn the_shortlist_passes_only_readings_that_the_whole_search_passes() {
        let (chains, mut random) =
            (Vec::from_iter(Chains::default().iter().cloned()), ChaCha8Rng::seed_from_u64(1));
        let mut screened = 0;
        for _ in 0..6000 {
            let chain = &chains[random.random_range(0..chains.len())];
            let centre =
                if random.random() { chain.centre } else { Position { lat: 30.19, lon: -90.12 } };
            let mut about = |at: Position, m: f64| {
                at.offset(random.random_range(-m..m), random.random_range(-m..m))
            };
            let at = about(centre, 100e3);
            let (near, far) = (about(at, 50.0), about(at, 3000.0));
            let land_us = random.random_range(0.1..2.5);
            let mut tds = Vec::from_iter(
                chain.tds_at(at).iter().map(|us| us + random.random_range(-land_us..land_us)),
            );
            if random.random() {
                let index = random.random_range(0..tds.len());
                tds[index] += [-20.0, -10.0, 4.0, 10.0][random.random_range(0..4)];
            }
            tds.retain(|_| random.random_ratio(9, 10));
            let matched = tds.iter().map(|&us| (chain.secondary_of(us), Td::valid(us)));
            let Ok(observations) = Observations::new(chain, Signal::Valid, matched) else {
                continue;
            };
            let error = Covariance::circular(10_f64.powf(random.random_range(1.0..3.3)));
            let search = Search {
                observations: &observations,
                prior: Prior {
                    near: Some(centre),
                    track: Some((if random.random() { near } else { far }, error)),
                },
                corrections: &|position| Calibration::default().corrections(chain.gri, position),
                noise_us: 0.1,
            };

            let whole = weigh(&search, search.explanations()).map(|verdict| verdict.fix);
            assert_eq!(judge(&search).map(|verdict| verdict.fix), whole, "{tds:?} at {at}");
            let is_noisy =
                |found: Vec<Explanation>| found[0].noise_chi_squared > SUSPICIOUS_CHI_SQUARED;
            screened += usize::from(
                search.shortlist().is_some_and(is_noisy)
                    && whole.is_ok_and(|fix| fix.status == Status::Ok),
            );
        }
        assert!(screened > 150, "{screened}");
    }
}
