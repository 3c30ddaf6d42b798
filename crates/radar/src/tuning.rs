//! The tuned numbers of radar.

// A plot's error, at one sigma. A track then measures what its own plots show.

/// In harbour recordings a plot is 3 to 9 m from the boat, at the median.
pub(crate) const PLOT_SIGMA_M: f64 = 5.0;
/// A beam a few degrees wide is split to about this.
pub(crate) const BEARING_SIGMA_DEG: f64 = 0.25;
/// The error that successive plots share, which averaging cannot remove: an echo is not quite the
/// middle of a hull, and an antenna is not quite aligned.
pub(crate) const BIAS_M: f64 = 2.0;
pub(crate) const BEARING_BIAS_DEG: f64 = 0.1;

/// Plots that are closer together than this are averaged in pairs. The earlier must be carried
/// forward to the time of the later, so that is done only once the velocity is known this well.
pub(crate) const AVERAGED_S: f64 = 4.0;
pub(crate) const AVERAGED_VELOCITY_SIGMA_MPS: f64 = 1.0;

// A track number's life.

/// An echo is a vessel once it has been tracked this long, over at least this many plots.
pub(crate) const CONFIRM_S: f64 = 20.0;
pub(crate) const CONFIRM_PLOTS: usize = 3;
/// The count starts again after a wait for a plot that is longer than both this time and this many
/// of the echo's shortest wait.
pub(crate) const BREAK_S: f64 = 12.5;
pub(crate) const BREAK_WAITS: f64 = 3.5;
/// No antenna turns faster, so a second plot within this time is the same scan in another sentence.
pub(crate) const SAME_SCAN_S: f64 = 0.8;
/// Some radars send each target both as a position and as a coarser range and bearing. For this
/// long after a position, ranges and bearings for the same number are ignored.
pub(crate) const POSITIONS_PREFERRED_S: f64 = 10.0;
/// A radar may repeat a stale position. A plot that is the same as the last is therefore taken only
/// after this long, and only if the target's speed would not have carried it further than this.
pub(crate) const REPEAT_S: f64 = 4.5;
pub(crate) const REPEAT_RUN_M: f64 = 12.0;
/// An echo counts as held by the radar for this many of its usual waits after a plot, but for no
/// less than `HELD_S` and no more than `LONGEST_HELD_S`.
pub(crate) const HELD_S: f64 = 8.0;
pub(crate) const HELD_WAITS: f64 = 2.0;
pub(crate) const LONGEST_HELD_S: f64 = 30.0;
/// A number that comes back within this time is the same target, if it is near enough to where it
/// should be. It is allowed this distance, plus this share of its run, plus the track's own error.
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
/// An echo that never gets this far from where it began is stationary, and counts toward a mask.
pub(crate) const STATIONARY_M: f64 = 100.0;
/// A square is masked once stationary echoes have been in it for this long in all, or once this
/// many of them have each spent a tenth of their time there.
pub(crate) const MASKED_AFTER_S: f64 = 300.0;
pub(crate) const MASKED_AFTER_ECHOES: u32 = 3;
/// An echo that has had no plot for this long has ended.
pub(crate) const ENDED_S: f64 = 300.0;
/// The most squares that are counted, which is 125 square kilometres.
pub(crate) const MOST_CELLS: usize = 200_000;

// A radar's error against AIS.

/// The error is the median of the latest comparisons. These are the most that are kept, and the
/// fewest that give a result.
pub(crate) const MOST_COMPARISONS: usize = 300;
pub(crate) const LEAST_COMPARISONS: usize = 15;
/// Nearer vessels are not compared, because the offset between a hull's AIS antenna and its echo
/// would look like a large error of bearing.
pub(crate) const LEAST_RANGE_M: f64 = 600.0;
/// One vessel's comparisons count by themselves only once they are spread over this distance.
pub(crate) const LEAST_SPREAD_M: f64 = 400.0;
/// A radar is reported as misaligned once its error reaches either of these.
pub(crate) const MISALIGNED_DEG: f64 = 1.0;
pub(crate) const MISALIGNED_M: f64 = 25.0;
/// An error, or a change in one, is ignored while it is under this share of those limits. A radar
/// that has been reported therefore stays so until its error is well under them.
pub(crate) const NOTABLE_SHARE: f64 = 0.6;
