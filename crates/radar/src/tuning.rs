//! The tuned numbers of radar.

// A plot's error, at one sigma. A track then measures what its own plots show.

/// In harbour recordings a plot is 3 to 9 m from the boat, at the median.
pub(crate) const PLOT_SIGMA_M: f64 = 5.0;
/// A beam a few degrees wide is split to about this.
pub(crate) const BEARING_SIGMA_DEG: f64 = 0.25;
/// What successive plots share: an echo is not quite the middle of a hull, nor an antenna quite true.
pub(crate) const BIAS_M: f64 = 2.0;
pub(crate) const BEARING_BIAS_DEG: f64 = 0.1;

/// Plots that are closer together than this are averaged in pairs, once the velocity that carries
/// one to the other is known this well.
pub(crate) const AVERAGED_S: f64 = 4.0;
pub(crate) const KNOWN_WAY_MPS: f64 = 1.0;

// A track number's life.

/// An echo is a vessel once it has been tracked this long, over at least this many plots.
pub(crate) const CONFIRM_S: f64 = 20.0;
pub(crate) const CONFIRM_PLOTS: usize = 3;
/// A wait for a plot breaks that if it is longer than this, and than this many of its shortest wait.
pub(crate) const BREAK_S: f64 = 12.5;
pub(crate) const BREAK_WAITS: f64 = 3.5;
/// No antenna turns faster, so a second plot within this time is the same scan in another sentence.
pub(crate) const SAME_SCAN_S: f64 = 0.8;
/// A number that has had a position this lately is not moved by its coarser range and bearing.
pub(crate) const POSITIONS_PREFERRED_S: f64 = 10.0;
/// The last position again is news only after this long, and only if the target should not have
/// run this far meanwhile.
pub(crate) const REPEAT_S: f64 = 4.5;
pub(crate) const REPEAT_RUN_M: f64 = 12.0;
/// The radar holds an echo for this long after a plot, or for this many of its usual waits.
pub(crate) const HELD_S: f64 = 8.0;
pub(crate) const HELD_WAITS: f64 = 2.0;
pub(crate) const LONGEST_HELD_S: f64 = 30.0;
/// A number that comes back within this time is the same target, if it is within this distance and
/// this share of its run of where it should be.
pub(crate) const RESUMED_S: f64 = 60.0;
pub(crate) const RESUMED_M: f64 = 60.0;
pub(crate) const RESUMED_SHARE: f64 = 0.3;
/// This many plots in a row that the target cannot have made show that its number has been reused.
pub(crate) const STRAYS_TO_END: u8 = 2;
/// An echo's path is kept for this long, which covers the slowest reports of AIS, at this spacing.
pub(crate) const TRAIL_S: f64 = 200.0;
pub(crate) const TRAIL_SPACING_S: f64 = 7.0;

// Clutter.

/// Piers, and the traffic on the deck, give echoes this far from a bridge's line.
pub(crate) const BRIDGE_ECHO_M: f64 = 40.0;
/// An echo that has been in clutter has left it once it is this many sigma outside, this many plots
/// in a row.
pub(crate) const CLEAR_SIGMAS: f64 = 2.5;
pub(crate) const CLEAR_PLOTS: u8 = 3;
/// Masks are learned in squares of this side.
pub(crate) const CELL_M: f64 = 25.0;
/// An echo that never gets this far from where it began has gone nowhere.
pub(crate) const NOWHERE_M: f64 = 100.0;
/// A square is masked once such echoes have been in it for this long, or this many have begun in it.
pub(crate) const MASKED_AFTER_S: f64 = 300.0;
pub(crate) const MASKED_AFTER_ECHOES: u32 = 3;
/// An echo that has had no plot for this long has ended.
pub(crate) const ENDED_S: f64 = 300.0;
/// The most squares that are counted, which is 125 square kilometres.
pub(crate) const MOST_CELLS: usize = 200_000;

// A radar's error against AIS.

/// It is the median of this many comparisons at most, and at least.
pub(crate) const MOST_COMPARISONS: usize = 300;
pub(crate) const LEAST_COMPARISONS: usize = 15;
/// Nearer than this, a hull's own size is too many degrees.
pub(crate) const LEAST_RANGE_M: f64 = 600.0;
/// One vessel's comparisons count by themselves only once they are spread over this distance.
pub(crate) const LEAST_SPREAD_M: f64 = 400.0;
/// A radar is out by this much, and is true again within this share of it.
pub(crate) const OUT_DEG: f64 = 1.0;
pub(crate) const OUT_M: f64 = 25.0;
pub(crate) const TRUE_AGAIN: f64 = 0.6;
