//! The tuned numbers of tracking.

// What a vessel can do between two fixes.

/// No vessel is faster, so fixes further apart than this allows are not joined by a path.
pub(crate) const TOP_SPEED_MPS: f64 = 40.0;
/// A vessel at rest may be under way at this speed by the next fix.
const GETTING_UNDER_WAY_MPS: f64 = 3.0;
/// One under way may have turned most of the way round, which changes its velocity by this many
/// times its speed.
const TURNING_ROUND_TIMES: f64 = 1.6;
/// A fast ferry leaves its berth this hard, up to this speed. On Loran it is allowed to only for
/// this far, which is well short of a cycle slip.
const SPRINT_MPS2: f64 = 0.2;
const SPRINT_MPS: f64 = 13.0;
const SPRINT_M: f64 = 900.0;
/// A vessel that gives the same speed and course at both ends can have made only this share of the
/// hardest manoeuvre in between.
pub(crate) const UNREPORTED_MANOEUVRE: f64 = 0.5;
/// Nothing stops harder than this without hitting something.
pub(crate) const CRASH_STOP_MPS2: f64 = 0.3;

/// How hard a vessel usually turns or changes speed. The fast ones are the nimble ones.
#[inline]
pub(crate) fn thrust_mps2(speed_mps: f64) -> f64 {
    0.02 * (1.0 + speed_mps)
}

/// How far from its straight course the hardest manoeuvre takes a vessel in `gap_s`.
#[inline]
pub(crate) fn manoeuvre_m(speed_mps: f64, gap_s: f64, may_slip: bool) -> f64 {
    let sprint_m = if may_slip { SPRINT_M } else { SPRINT_M.max(SPRINT_MPS * gap_s) };
    let at_most_mps = GETTING_UNDER_WAY_MPS + TURNING_ROUND_TIMES * speed_mps;
    let turn_m = (2.0 * thrust_mps2(speed_mps) * gap_s).min(at_most_mps) * gap_s;
    turn_m.max((SPRINT_MPS2 * gap_s * gap_s).min(sprint_m))
}

/// How fast the variance of a steady vessel's velocity grows, in m²/s³. Wind and current act on any
/// vessel, and a helm adds about six degrees in 100 s.
#[inline]
pub(crate) fn wander(speed_mps: f64) -> f64 {
    2e-4 + (0.01 * speed_mps).powi(2)
}

// Which fixes are believed.

/// A fix is a stray if it is this many standard deviations beyond any manoeuvre.
pub(crate) const GATE_SIGMAS: f64 = 4.0;
/// A feed's time stamps may be out by this much, which moves a fix along its course.
pub(crate) const TIMING_SLACK_S: f64 = 4.0;
/// Until a track has this many fixes, its receiver may be far noisier than it claims: this noisy.
pub(crate) const PROVEN_FIXES: usize = 6;
pub(crate) const UNPROVEN_SIGMA_M: f64 = 50.0;
/// Strays are believed after this many in a row agree; doubtful ones after one more.
pub(crate) const STRAYS_TO_BELIEVE: u8 = 2;
/// Two tracks that have each been fed this many times by turns are two vessels, if this far apart.
pub(crate) const TURNS_TO_PART: u8 = 3;
pub(crate) const APART_M: f64 = 300.0;
/// A jump that needs less speed than this may be a fast vessel on a feed with uneven time stamps.
pub(crate) const IMPOSSIBLE_MPS: f64 = 25.0;
/// How many tracks of strays one source keeps, and for how long without a fix.
pub(crate) const MOST_STRAY_TRACKS: usize = 4;
pub(crate) const STRAY_LIFE_S: f64 = 400.0;
/// A stray this near to where the vessel has just been is an old report that came late.
pub(crate) const WAKE_M: f64 = 25.0;
/// How many reports are remembered, to recognise a slower feed's copies.
pub(crate) const REPORTS_REMEMBERED: usize = 160;
/// A vessel that is faster than this never gives the same position twice.
pub(crate) const MOVING_MPS: f64 = 0.5;
/// One at rest does, but never sooner than this.
pub(crate) const RESTING_REPEAT_S: f64 = 1.5;
/// Nor does it go back to an earlier position within this long of giving a new one: that is a slower
/// feed's copy, which would hold the track at its berth while the vessel left.
pub(crate) const FRESH_FIX_S: f64 = 25.0;
/// One that is faster than this cannot stop on the very spot of its last report.
pub(crate) const UNSTOPPABLE_MPS: f64 = 2.5;
/// A position is frozen once it has come this many times, and should have moved this far.
pub(crate) const FROZEN_REPEATS: u8 = 2;
pub(crate) const FROZEN_RUN_M: f64 = 50.0;

// How fixes are weighed.

/// Added to the error of a doubtful fix, so that it steers the track only gently.
pub(crate) const DOUBT_SIGMA_M: f64 = 150.0;
/// A receiver that proves steadier than it claims is trusted down to this share of its variance.
pub(crate) const LEAST_NOISE_SHARE: f64 = 0.25;
/// How many standard errors are added to the variance that it shows, before it is so trusted.
pub(crate) const STEADY_SIGMAS: f64 = 2.0;
/// One that shows this many times its claim may be noisier still: twice as noisy after this many fixes.
pub(crate) const NOISY_SHARE: f64 = 2.0;
pub(crate) const NOISE_DOUBT_FIXES: f64 = 10.0;
/// What a receiver claims counts as this many fixes' worth of what it shows.
pub(crate) const CLAIM_WEIGHT: f64 = 1.5;
/// One fix may count toward the noise as no more than this many times the median, which is taken
/// to be at least this share of what the receiver claims.
pub(crate) const MOST_TIMES_MEDIAN: f64 = 12.0;
pub(crate) const LEAST_MEDIAN: f64 = 0.5;
/// Uneven time stamps explain scatter along the course of up to this many seconds' run.
pub(crate) const TIMING_JITTER_S: f64 = 2.0;
/// The positions check the reported speed and course over this long.
pub(crate) const VELOCITY_CHECK_S: f64 = 90.0;
/// They may differ by these shares of the run, across the course and along it.
pub(crate) const VELOCITY_SLACK_ACROSS: f64 = 0.02;
pub(crate) const VELOCITY_SLACK_ALONG: f64 = 0.15;

/// The error of a reported velocity on each axis, until it has shown its own.
#[inline]
pub(crate) fn velocity_sigma_mps(speed_mps: f64) -> f64 {
    0.08 + 0.012 * speed_mps
}

/// What is added to that for one that was rounded to a knot and a degree, or may be stuck.
#[inline]
pub(crate) fn rough_velocity_sigma_mps(speed_mps: f64) -> f64 {
    0.3 + 0.2 * speed_mps
}

// What they add up to.

/// A track keeps this many fixes, at least this far apart but for the last.
pub(crate) const MOST_SAMPLES: usize = 24;
pub(crate) const SAMPLE_SPACING_S: f64 = 4.0;
/// A steady course is always averaged over this long, and over longer where fixes are so noisy that
/// the helm's wander still hides in them.
pub(crate) const LEAST_WINDOW_S: f64 = 120.0;
pub(crate) const WINDOW_STRETCH: f64 = 1.3;
/// By how much chi-squared must fall to believe that the motion changed, and that it is curving.
pub(crate) const CHANGE_COST: f64 = 17.0;
pub(crate) const CURVE_COST: f64 = 10.0;
/// On noisy fixes, the likeliest of many splits may be the one that noise has favoured most, so the
/// motion since a change is given this many times its variance.
pub(crate) const CHANGE_DOUBT: f64 = 3.0;
/// A change shows once it has moved a vessel this many sigma. On fixes this precise, it shows at once.
pub(crate) const SHOWS_AT_SIGMAS: f64 = 3.0;
pub(crate) const PRECISE_M: f64 = 5.0;
/// A radar's echo wanders over its hull for this long at a time, which looks like a change and is none.
pub(crate) const ECHO_WANDERS_S: f64 = 11.0;
/// The most that a measurement from before the change counts against that.
pub(crate) const OLD_MEASUREMENT_COST: f64 = 3.0;
/// Across a longer gap than this, a turn may have ended, so it is not carried up to the last fix.
pub(crate) const CURVE_GAP_S: f64 = 35.0;
/// A turn is measured over at least this long, and counts by what exceeds this many sigma.
pub(crate) const TURN_WINDOW_S: f64 = 20.0;
pub(crate) const TURN_SIGMAS: f64 = 1.5;
/// A velocity known no better than this is not known.
pub(crate) const KNOWN_VELOCITY_SIGMA_MPS: f64 = 2.0;
/// What one fix says of a velocity: at four sigma, nothing afloat is faster.
pub(crate) const UNKNOWN_VELOCITY_SIGMA_MPS: f64 = TOP_SPEED_MPS / GATE_SIGMAS;
/// A vessel is moving if its speed is over this, and over this many sigma. A moored vessel's fixes
/// wander more slowly.
pub(crate) const LEAST_MOVING_MPS: f64 = 0.1;
pub(crate) const MOVING_SIGMAS: f64 = 3.0;
/// They also stay within about this far, and twice that is needed of fixes that are far apart.
pub(crate) const LEAST_RUN_M: f64 = 12.0;
/// Over less time than this, a little jitter makes a great speed.
pub(crate) const SETTLING_S: f64 = 40.0;
/// Two fixes further apart than this say little of the present course.
pub(crate) const STALE_GAP_S: f64 = 400.0;
/// Above this speed a vessel goes where it points, more or less.
pub(crate) const STEERAGE_MPS: f64 = 0.75;
/// Wind and current seldom set a hull sideways faster than the first of these, and never faster than
/// the second. A heading that would mean more is in doubt, or is that of a broken compass.
pub(crate) const USUAL_SET_MPS: f64 = 1.5;
pub(crate) const FASTEST_SET_MPS: f64 = 3.0;
/// A heading this near to the course is borne out by it.
pub(crate) const IN_LINE_DEG: f64 = 20.0;
/// No vessel goes astern faster than this, though a ferry with two bows may seem to.
pub(crate) const FASTEST_ASTERN_MPS: f64 = 2.5;
/// Before a second fix shows how often a vessel reports, it is given the slowest rate of AIS.
pub(crate) const SLOWEST_CADENCE_S: f64 = 180.0;
pub(crate) const LONGEST_CADENCE_S: f64 = 600.0;
/// A vessel's top speed is forgotten over this long.
pub(crate) const TOP_SPEED_S: f64 = 1800.0;
/// A heading's swing is measured over at least this long. Less than this is its rounding, and more
/// than this is a compass that has jumped.
pub(crate) const SWING_WINDOW_S: f64 = 15.0;
pub(crate) const LEAST_SWING_DEG: f64 = 2.5;
pub(crate) const MOST_SWING_DEG_S: f64 = 3.0;
/// A heading that swings faster than this is believed only once the next bears it out.
pub(crate) const USUAL_SWING_DEG_S: f64 = 2.0;
/// A vessel that creeps between fixes that are far apart is averaged over this long.
pub(crate) const CREEPING_WINDOW_S: f64 = 300.0;
