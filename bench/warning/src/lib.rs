//! Scores the watch on voyages whose true end is known. The benchmark prints these scores, and the
//! tests hold them to their targets.
//!
//! ```
//! use bench_warning::{Scores, scenarios};
//!
//! let scores = Scores::of(&scenarios(1, 1)?, sim::Options::default(), 1..=1)?;
//! assert!(scores.minutes(&["asleep"])[0] >= 15.0);
//! # Ok::<(), anyhow::Error>(())
//! ```

mod bridges;
mod cases;
mod channel;
mod narrows;
mod radar;
mod scores;

pub use bridges::{BridgeScore, NEW_YORK};
pub use cases::{Case, corpus, scenarios};
pub use narrows::Narrows;
pub use radar::RadarScore;
pub use scores::{Outcome, Scores};
use sim::{Conditions, Options};

/// The plain 1977 rule.
pub fn paper() -> Options {
    let mut options = Options::default();
    options.station.watch.rule = watch::Rule::Paper1977;
    options
}

/// A fifth of all frames lost, and a cycle slip an hour on each tug.
pub fn rough() -> Options {
    let conditions = Conditions { frame_loss: 0.2, slips_per_hour: 1.0, ..Conditions::default() };
    Options { conditions, ..Options::default() }
}
