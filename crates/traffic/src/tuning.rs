//! The tuned numbers of learning and looking up. They were tuned on the learning days of the
//! recorded bridges, by cross-validation.

// Which vessels are assessed, and which of those put a bridge at stake.

/// A vessel is assessed once it could reach the bridge within this many warning times. That is more
/// than one, so that there is an assessment before any unlearned rule sounds for its course.
pub(crate) const ASSESSED_WARNING_TIMES: f64 = 1.3;
/// It puts the bridge at stake, and so can be called unusual, only within this many warning times.
pub(crate) const AT_STAKE_WARNING_TIMES: f64 = 1.1;
/// The usual wait for a vessel's next fix, which is added to both of those limits.
pub(crate) const NEXT_FIX_S: f64 = 10.0;
/// Where fixes are far apart, assessment starts sooner by this many of the waits between them,
/// because the unlearned rules go on counting down while the next fix is overdue.
pub(crate) const OVERDUE_WAITS: f64 = 2.5;
/// A vessel is assessed only if at least this share of its speed is toward the bridge.
pub(crate) const LEAST_CLOSING_SHARE: f64 = 0.2;
/// It is not assessed if its course passes beyond an end of the bridge by more than both this
/// distance and this share of its distance from the bridge.
pub(crate) const BEYOND_THE_END_M: f64 = 150.0;
pub(crate) const BEYOND_THE_END_SHARE: f64 = 0.5;
/// The same limits, but tighter, for putting the bridge at stake. It is enough that the vessel is
/// within them on its present course, or would be if it steered as its peers did from there.
pub(crate) const AT_STAKE_M: f64 = 25.0;
pub(crate) const AT_STAKE_SHARE: f64 = 0.1;
/// To find where a turning vessel is aimed, its course is swung on by up to this long of its turn.
pub(crate) const TURN_S: f64 = 70.0;

// Past approaches.

/// Ring `n` lies `RING_ORIGIN_M * (RING_RATIO^n - 1)` from the bridge, so the rings are closest
/// together near the bridge.
pub(crate) const RING_RATIO: f64 = 1.1;
pub(crate) const RING_ORIGIN_M: f64 = 150.0;
/// The most past vessels that a ring keeps on each side of the bridge.
pub(crate) const MOST_ON_A_RING: usize = 700;
/// The most that a site keeps on all its rings together.
pub(crate) const MOST_PASSERS: usize = 200_000;
/// The fewest past vessels, at one distance and on one side of a bridge, that a vessel can be
/// compared with. Where there are fewer, the unlearned rules apply.
pub const LEAST_ON_A_RING: usize = 6;
/// With fewer crossings than this, a bridge is not learned.
pub const LEAST_CROSSINGS: usize = 20;
/// Only this many of a ring's vessels are searched for the most alike: those that are next to the
/// vessel in order along the bridge.
pub(crate) const PASSERS_SEARCHED: usize = 160;
/// A vessel's distance from past traffic is its mean distance from this many nearest neighbours, so
/// that one or two odd transits cannot make it look usual.
pub(crate) const NEIGHBOURS: usize = 4;
/// A vessel's peers are this many past vessels of about its place, size, course and speed. They
/// show how it should be steering.
pub(crate) const PEERS: usize = 8;
/// Differences from a past vessel are counted in steps, so that they can be combined. One step to
/// the side is this far, plus this share of the distance from the bridge.
pub(crate) const STEP_ASIDE_M: f32 = 12.0;
pub(crate) const STEP_ASIDE_SHARE: f32 = 0.025;
/// One step of course.
pub(crate) const STEP_COURSE_RAD: f32 = 0.08;
/// One step of speed and one of length, as shares of the mean of the two vessels.
pub(crate) const STEP_SPEED_SHARE: f32 = 0.3;
pub(crate) const STEP_LENGTH_SHARE: f32 = 0.8;
/// A vessel can be called usual only if it is within this many steps of its neighbours, in place
/// and course.
pub(crate) const USUAL_STEPS: f32 = 8.0;

/// A vessel is unusual whatever the trees say if it will miss every opening by this much, and is
/// unlike past traffic. Where most of its peers crossed, that means this far to the side of them.
pub(crate) const FAR_OUT_M: f32 = 100.0;
/// Where they did not, it means much faster or much longer than every peer. Much faster is this
/// many times the speed of the fastest, plus this much.
pub(crate) const MUCH_FASTER_TIMES: f32 = 1.2;
pub(crate) const MUCH_FASTER_MPS: f32 = 0.5;
/// Much longer is this many times the length of the longest.
pub(crate) const MUCH_LONGER_TIMES: f32 = 3.0;

// The trees.

pub(crate) const TREES: usize = 200;
pub(crate) const DEPTH: usize = 5;
pub(crate) const LEARNING_RATE: f32 = 0.1;
/// How many values of each input a split is drawn from.
pub(crate) const BINS: usize = 32;
/// Each tree sees these shares of the examples and of the inputs.
pub(crate) const EXAMPLE_SHARE: f64 = 0.5;
pub(crate) const INPUT_SHARE: f64 = 0.5;
/// This is added to a leaf's summed curvature (L2 regularisation), which shrinks the score of a
/// leaf that has few examples toward zero.
pub(crate) const LEAF_PRIOR: f32 = 3.0;
/// The time constant with which a vessel's scores are smoothed.
pub(crate) const SCORE_SMOOTHING_S: f64 = 30.0;
/// The time constant with which the measures that are followed from fix to fix are smoothed.
pub(crate) const MEASURE_SMOOTHING_S: f64 = 40.0;
/// The threshold is never lower than this, however regular the traffic is.
pub(crate) const LEAST_THRESHOLD: f32 = -0.5;
/// A vessel whose last fix scores over this is never said to be aimed as usual, even where
/// irregular traffic has made the threshold higher.
pub(crate) const DOUBTFUL_SCORE: f32 = 1.5;
/// An alert stands until the score is this far under the threshold.
pub(crate) const HYSTERESIS: f32 = 2.0;

// Training.

pub(crate) const FOLDS: usize = 5;
/// The most failures that are simulated: in all, and on average for each crossing.
pub(crate) const MOST_FAILURES: usize = 5000;
pub(crate) const FAILURES_PER_CROSSING: usize = 55;
/// No more are simulated once they have this many fixes in all, which bounds the time and memory.
pub(crate) const MOST_FAILURE_FIXES: usize = 800_000;
/// Examples are taken from a transit at least this far apart.
pub(crate) const EXAMPLE_SPACING_S: f64 = 12.0;
/// The most examples of ordinary vessels, and the most of failed ones.
pub(crate) const MOST_EXAMPLES: usize = 25_000;
/// A failure gives no examples for this long after its onset, when its track still looks ordinary.
pub(crate) const SHOWS_AFTER_S: f64 = 25.0;
/// An example from this close to the strike has only this weight, because by then the unlearned
/// rules see the danger anyway.
pub(crate) const LATE_S: f64 = 45.0;
pub(crate) const LATE_WEIGHT: f32 = 0.2;
/// An example with more than this share of the warning time still to run has only this weight,
/// because later fixes give more chances to warn in good time.
pub(crate) const EARLY_SHARE: f64 = 2.0 / 3.0;
pub(crate) const EARLY_WEIGHT: f32 = 0.3;
/// The ordinary examples together weigh this many times as much as the failed ones. The threshold
/// lies among the highest scores of ordinary vessels, so those scores matter most.
pub(crate) const ORDINARY_WEIGHT: f32 = 4.0;
/// The tail from which the threshold is read is fitted to this many times as many peak scores as
/// are allowed to exceed it, and to no fewer than this many.
pub(crate) const TAIL_TIMES: f64 = 2.0;
pub(crate) const LEAST_TAIL: usize = 6;

// The waters.

/// The map is cut into squares no smaller than this, and about this many each way at most.
pub(crate) const LEAST_CELL_M: f64 = 25.0;
pub(crate) const MOST_CELLS: usize = 600;
/// A transit or a stay counts in every square that is within this distance of it.
pub(crate) const REACH_M: f64 = 60.0;
/// Two fixes further apart than this do not show the water between them.
pub(crate) const LONGEST_LEG_S: f64 = 150.0;
/// How many transits it takes to make a square water, and how many to make it part of a lane.
pub(crate) const WATER_TRANSITS: u16 = 2;
pub(crate) const LANE_TRANSITS: u16 = 3;
/// How many stays it takes to make a square part of a berth.
pub(crate) const BERTH_STAYS: u16 = 3;
/// A stay counts as one more stay for each time that it lasts this long.
pub(crate) const LONG_STAY_S: f64 = 3.0 * 3600.0;
/// Water is cut off from a bridge if the way there is longer than this many times the straight
/// line, plus this much.
pub(crate) const DETOUR_TIMES: f64 = 1.8;
pub(crate) const DETOUR_M: f64 = 300.0;
/// The straight line must also cross this much that vessels do not use. A shorter stretch may not
/// be land, but only unused water between a quay and the deck.
pub(crate) const LEAST_LAND_M: f64 = 500.0;
