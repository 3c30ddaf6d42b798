//! The tuned numbers of learning and looking up. They were tuned on the learning days of the
//! recorded bridges, by cross-validation.

// When a bridge is at stake.

/// A vessel is looked at from this many warning times out, which is before any unlearned rule sounds
/// for its course. It may be unusual from this many. To each is added the wait for its next fix.
pub(crate) const LOOKED_AT: f64 = 1.3;
pub(crate) const EARLY: f64 = 1.1;
pub(crate) const NEXT_FIX_S: f64 = 10.0;
/// Where fixes are far apart, it is looked at this many waits sooner still, since those rules go on
/// counting down while the next is overdue.
pub(crate) const OVERDUE_WAITS: f64 = 2.5;
/// It must close by this share of its speed.
pub(crate) const LEAST_CLOSING: f64 = 0.2;
/// Its course must pass within this far of the bridge's end, or within this share of its run.
pub(crate) const BEYOND_THE_END_M: f64 = 150.0;
pub(crate) const BEYOND_THE_END: f64 = 0.5;
/// It must pass this much nearer, either on that course or if it steers as others did from there.
pub(crate) const AT_STAKE_M: f64 = 25.0;
pub(crate) const AT_STAKE: f64 = 0.1;
/// Its present turn is carried on for this long.
pub(crate) const TURN_S: f64 = 70.0;

// Past approaches.

/// The rings about a bridge lie this many times further out each, from this far inside it.
pub(crate) const RING_STEP: f64 = 1.1;
pub(crate) const RING_ORIGIN_M: f64 = 150.0;
/// A ring keeps no more vessels than this on each side, and a site no more than this on all its rings.
pub(crate) const MOST_ON_A_RING: usize = 700;
pub(crate) const MOST_PASSERS: usize = 200_000;
/// With fewer than this, a ring says nothing.
pub(crate) const LEAST_ON_A_RING: usize = 6;
/// With fewer crossings than this, a bridge is not learned.
pub const LEAST_CROSSINGS: usize = 20;
/// How many of a ring's vessels, side by side, are searched for the most alike.
pub(crate) const SEARCHED: usize = 160;
/// How unusual a vessel is goes by this many of them, so that no one or two can make it usual.
pub(crate) const NEAREST: usize = 4;
/// How it should be steering goes by this many.
pub(crate) const PEERS: usize = 8;
/// Each of these differences counts as one step away from a past vessel. To the side it is this far,
/// and this share of the distance from the bridge.
pub(crate) const STEP_ASIDE_M: f32 = 12.0;
pub(crate) const STEP_ASIDE: f32 = 0.025;
pub(crate) const STEP_COURSE_RAD: f32 = 0.08;
pub(crate) const STEP_SPEED: f32 = 0.3;
pub(crate) const STEP_LENGTH: f32 = 0.8;
/// A vessel within this many steps of its nearest is in a state that they were in.
pub(crate) const USUAL_STEPS: f32 = 8.0;

/// One that is this far from them, and will miss by as much, is unusual whatever the trees say.
pub(crate) const FAR_OUT_M: f32 = 100.0;
/// So is one that will miss by that, among vessels that never reach the bridge, if it is this many
/// times as fast as any of them and this much more, or this many times as long.
pub(crate) const MUCH_FASTER: f32 = 1.2;
pub(crate) const MUCH_FASTER_MPS: f32 = 0.5;
pub(crate) const MUCH_LONGER: f32 = 3.0;

// The trees.

pub(crate) const TREES: usize = 200;
pub(crate) const DEPTH: usize = 5;
pub(crate) const LEARNING_RATE: f32 = 0.1;
/// How many values of each input a split is drawn from.
pub(crate) const BINS: usize = 32;
/// Each tree sees these shares of the examples and of the inputs.
pub(crate) const EXAMPLE_SHARE: f64 = 0.5;
pub(crate) const INPUT_SHARE: f64 = 0.5;
/// A leaf's score is shrunk as if it had this many more examples that say nothing.
pub(crate) const LEAF_PRIOR: f32 = 3.0;
/// A score fades over this long.
pub(crate) const SMOOTHING_S: f64 = 30.0;
/// What a measure has lately been fades over this long.
pub(crate) const RECENT_S: f64 = 40.0;
/// However quiet the traffic, no score under this is unusual.
pub(crate) const LEAST_THRESHOLD: f32 = -0.5;
/// However noisy it is, a hull on course to touch is not excused by a score over this.
pub(crate) const DOUBTFUL_SCORE: f32 = 1.5;
/// An alert stands until the score is this far under the threshold.
pub(crate) const HYSTERESIS: f32 = 2.0;

// Training.

pub(crate) const FOLDS: usize = 5;
/// No more failures than this are simulated, nor than this many from one crossing.
pub(crate) const MOST_FAILURES: usize = 5000;
pub(crate) const FAILURES_PER_CROSSING: usize = 55;
/// Nor are more once they have this many fixes in all, which bounds the time and the memory.
pub(crate) const MOST_FAILURE_MARKS: usize = 800_000;
/// Examples are taken this far apart, up to this many of each kind.
pub(crate) const EXAMPLE_SPACING_S: f64 = 12.0;
pub(crate) const MOST_EXAMPLES: usize = 25_000;
/// A failure is no example until it has had this long to show.
pub(crate) const SHOWS_AFTER_S: f64 = 25.0;
/// In its last seconds the sweep sees it anyway, so it counts for this much less.
pub(crate) const LAST_S: f64 = 45.0;
pub(crate) const LAST_WEIGHT: f32 = 0.2;
/// So it does while more than this share of the warning time is left, since there will be more chances.
pub(crate) const FIRST: f64 = 2.0 / 3.0;
pub(crate) const FIRST_WEIGHT: f32 = 0.3;
/// Sound vessels weigh this many times as much in all, since the threshold lies among their worst.
pub(crate) const SOUND_WEIGHT: f32 = 4.0;
/// The threshold is fitted to this many times as many peaks as may pass it, and to no fewer than this.
pub(crate) const TAIL_TIMES: f64 = 2.0;
pub(crate) const LEAST_TAIL: usize = 6;

// The waters.

/// The map is cut into squares no smaller than this, and no more than this many each way.
pub(crate) const LEAST_CELL_M: f64 = 25.0;
pub(crate) const MOST_CELLS: usize = 600;
/// Water is used if a vessel has come this near, and a berth reaches this far from where one lay.
pub(crate) const REACH_M: f64 = 60.0;
/// Two fixes further apart than this do not show the water between them.
pub(crate) const LONGEST_LEG_S: f64 = 150.0;
/// So many transits show water, and so many show a lane.
pub(crate) const WATER_TRANSITS: u16 = 2;
pub(crate) const LANE_TRANSITS: u16 = 3;
/// So many stays show a berth. One stay counts as one more for each time that it lasts this long.
pub(crate) const BERTH_STAYS: u16 = 3;
pub(crate) const LONG_STAY_S: f64 = 3.0 * 3600.0;
/// Water is cut off from a bridge if the way there is this many times the straight line, and this
/// much more.
pub(crate) const DETOUR: f64 = 1.8;
pub(crate) const DETOUR_M: f64 = 300.0;
/// The straight line must also cross this much that vessels do not use. Less may be only the water
/// between a quay and the deck.
pub(crate) const LEAST_LAND_M: f64 = 500.0;
