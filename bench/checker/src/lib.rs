//! Draws a bridge, a hull, a failure, bad reports, an operator and restarts from a seed, plays them
//! to the real station, and judges what it said by what truly happened.
//!
//! The truth is worked out here, with geometry of its own, so that a mistake in the rules cannot
//! also be in their judge.
//!
//! ```
//! let verdict = checker::check(1977)?;
//! assert_eq!(verdict.broken, [], "{}", checker::Case::draw(1977));
//! # Ok::<(), anyhow::Error>(())
//! ```

mod case;
mod dice;
mod judge;
mod operator;
mod play;
mod radar;
mod radar_setup;
mod reports;
mod tally;
mod voyage;
mod world;

pub use case::Case;
pub use judge::{Promise, Verdict};
pub use play::{Outcome, play};
pub use tally::Tally;

/// Draws, plays and judges one run.
pub fn check(seed: u64) -> anyhow::Result<Verdict> {
    check_case(&Case::draw(seed))
}

/// Plays and judges a run that has been drawn.
pub fn check_case(case: &Case) -> anyhow::Result<Verdict> {
    let outcome = play(case, true)?;
    let without_restarts = case.can_repeat_exactly().then(|| play(case, false)).transpose()?;
    let mut verdict = judge::judge(case, &outcome, without_restarts.as_ref());
    verdict.tested.retain(|promise| radar::is_owed(*promise, case, outcome.fix_error_m));
    verdict.broken.retain(|promise| verdict.tested.contains(promise));
    if radar::is_within_error(case, outcome.fix_error_m) {
        verdict.needless_within_error = verdict.needless.take();
    }
    Ok(verdict)
}
