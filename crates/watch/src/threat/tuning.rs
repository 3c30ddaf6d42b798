//! The tuned numbers of the threats. They were tuned on the lake's simulated voyages, on the
//! checker's runs, and on the learning days of the recorded bridges with failures simulated on them.

use units::KNOT_MPS;

// The course, followed far ahead.

/// How far ahead a course is followed.
pub(super) const COURSE_HORIZON_S: f64 = 2.0 * 3600.0;
/// A vessel is closing if more than this share of its speed is toward the bridge.
pub(super) const LEAST_CLOSING: f64 = 0.05;
/// A course that clears a bridge's end by less than this share of its run is taken to meet it.
pub(super) const GRAZE_SHARE: f64 = 0.1;
/// So many sigma are added to a closing speed, up to this share of it, so that a young track raises
/// nothing.
pub(super) const SPEED_SIGMAS: f64 = 3.0;
pub(super) const MOST_SPEED_ALLOWANCE: f64 = 0.15;
/// A helm wanders and a tow gathers way, so the warning comes at this many warning times.
pub(super) const RAISE_AT_WARNING_TIMES: f64 = 1.1;
/// It then stands until the bridge is this many warning times away.
pub(super) const STAND_UNTIL_WARNING_TIMES: f64 = 1.6;
/// A course makes for a lane if it stays in it for this share of the warning distance.
pub(super) const LANE_RUN_SHARE: f64 = 0.25;
/// How much a helm still corrects in a metre run, as a matter of course and at the most.
pub(super) const USUAL_CORRECTION_SHARE: f64 = 0.05;
pub(super) const HARD_CORRECTION_SHARE: f64 = 0.35;
/// A vessel may come into its lane on any course, and has until this share of the warning distance
/// to turn up it.
pub(super) const TURNED_BY_SHARE: f64 = 0.8;
/// A vessel that is making for a berth slows no harder than this.
pub(super) const BERTHING_MPS2: f64 = 0.05;

// The sweep of the hull.

/// The hull is carried on for this long, and for the wait for the next fix up to this much more.
pub(super) const SWEEP_S: f64 = 65.0;
pub(super) const MOST_WAIT_S: f64 = 10.0;
/// A course that has held, and swings by less than this in that time, is carried on this much longer,
/// so that one noisy fix does not cost it the full minute.
pub(super) const STRAIGHT_RAD: f64 = 0.01;
pub(super) const STRAIGHT_S: f64 = 8.0;
/// Fixes that come this seldom are not carried on between times: by the next, the helm has moved.
pub(super) const SPARSE_WAIT_S: f64 = 25.0;
/// A long hull is carried on for its own length, unless it is so slow as to need longer than this.
pub(super) const LONGEST_SWEEP_S: f64 = 150.0;
/// A slow hull is carried on until its next fix is due, for no longer than this.
pub(super) const LONGEST_UNSEEN_S: f64 = 200.0;
/// In the last part of the warning time a vessel should be lined up, so it is carried on that far.
pub(super) const FINAL_APPROACH_SHARE: f64 = 1.0 / 3.0;
/// That far out, it counts only if it misses by this much more than the helm usually corrects.
pub(super) const EARLY_MISS_M: f64 = 25.0;
/// To that is added this share of one fix's error.
pub(super) const EARLY_MISS_SIGMAS: f64 = 0.5;
/// Where the antenna's place is not known, the bow is taken to be this share further ahead than it
/// may be, up to this many seconds' run.
pub(super) const BOW_DOUBT_SHARE: f64 = 0.3;
pub(super) const MOST_BOW_DOUBT_S: f64 = 15.0;
/// Fixes far apart show only a mean course, so a miss must be this many sigma of its wander more.
pub(super) const LAG_SIGMAS: f64 = 0.5;
/// A turn that brings a vessel round by less than this in the sweep's time is no turn.
pub(super) const LEAST_TURN_RAD: f64 = 0.002;
/// No turn is carried on for more than this.
pub(super) const MOST_TURN_RAD: f64 = std::f64::consts::FRAC_PI_2;
/// An overlap smaller than this may be the site's own error.
pub(super) const LEAST_OVERLAP_M: f64 = 4.0;
/// Ordinary traffic has about this much to spare, so noise must make up that much and more before
/// it shows as an overlap.
pub(super) const USUAL_CLEARANCE_M: f64 = 15.0;
/// In a narrow opening it has less: this share of what its beam leaves.
pub(super) const USUAL_SHARE_OF_ROOM: f64 = 0.15;
/// How many standard deviations a miss must be: in course alone, or in course and in position
/// together. A transit is tested at some fifty fixes, and must pass them all.
pub(super) const OVERLAP_SIGMAS: f64 = 5.0;
pub(super) const COURSE_SIGMAS: f64 = 2.5;
pub(super) const OFFSET_SIGMAS: f64 = 6.0;
/// Only the last two or three of those are tested for a last chance.
pub(super) const LAST_CHANCE_SIGMAS: f64 = 3.8;
/// Precise fixes need no more than this, since their noise seldom makes up the usual clearance.
pub(super) const PRECISE_SIGMAS: f64 = 2.3;
/// With fixes so far apart that only one or two fall in the sweep's time, fewer will do.
pub(super) const SPARSE_OVERLAP_SIGMAS: f64 = 1.0;
/// A vessel that slows enough to stop in this share of its run to the bridge is stopping.
pub(super) const STOPS_WITHIN_SHARE: f64 = 0.7;
/// A course that has held this long, and is this far off, is no error in lining up.
pub(super) const HELD_S: f64 = 60.0;
pub(super) const FAR_WIDE_M: f64 = 100.0;
/// A sweep's alert stands until the hull has this much to spare.
pub(super) const CLEAR_BY_M: f64 = 2.0;
/// Any alert stands while a hull that is not leaving is this near the structure.
pub(super) const ALONGSIDE_M: f64 = 30.0;
/// A hull has left the structure once its fix is clear of it by this many sigma.
pub(super) const LEFT_SIGMAS: f64 = 4.0;

// The floor.

/// Ordinary helm turns a vessel on a radius of this many lengths, and no tighter than this.
pub(super) const TURN_RADIUS_LENGTHS: f64 = 3.0;
pub(super) const LEAST_TURN_RADIUS_M: f64 = 80.0;
/// How long a crew and a rudder take to begin.
pub(super) const REACTION_S: f64 = 10.0;
/// Whatever its length, a hull that touches this soon after its next fix is under alarm.
pub(super) const LAST_CHANCE_S: f64 = 12.0;
/// One that is so slow as to have this long can still be stopped by its engine or a line.
pub(super) const LONGEST_FLOOR_S: f64 = 75.0;
/// A hull that turns where it lies is followed for this long after its next fix.
pub(super) const SWING_S: f64 = 25.0;
/// Fixes whose error is over this are noisy.
pub(super) const NOISY_M: f64 = 10.0;
/// A permit covers work beside the bridge, and not a run at it faster than this.
pub(crate) const WORKING_SPEED_MPS: f64 = 4.0 * KNOT_MPS;

// Height.

/// A vessel that is too tall must stop or turn right away, so it is under alarm with this long to go.
pub(super) const LEAST_STOPPING_S: f64 = 120.0;

// The zone.

/// How far a real path may bend from the straight line between two fixes, as a share of its length.
pub(super) const PATH_BEND_SHARE: f64 = 0.15;
/// To be out of the zone again a vessel must clear it by this share of the warning distance.
pub(super) const EXIT_MARGIN_SHARE: f64 = 0.06;
pub(super) const LEAST_EXIT_MARGIN_M: f64 = 40.0;

// Stopping and drifting.

/// Slower than this, a tow has no steerage.
pub(super) const STEERAGE_MPS: f64 = 1.5 * KNOT_MPS;
/// Faster than this, it is under power.
pub(super) const UNDER_POWER_MPS: f64 = 2.5 * KNOT_MPS;
/// Between the two, it drifts if it moves this far off its bow.
pub(super) const SIDEWAYS_DEG: f64 = 60.0;
/// Long enough that slowing for a moment is no alert.
pub(super) const ADRIFT_AFTER_S: f64 = 120.0;
/// A passer-by is drifting, and not berthing, once it has been set this far without steerage.
pub(super) const DRIFTED_M: f64 = 120.0;
/// Near the zone is within this many warning distances of the bridge.
pub(super) const NEAR_WARNING_DISTANCES: f64 = 1.2;

// Silence.

/// Unseen, a vessel strays from its reckoning by up to this share of its run: about 30 degrees.
pub(super) const STRAY_SHARE: f64 = 0.5;
/// Wind and current may set it this fast for as long as it is silent.
pub(super) const DRIFT_MPS: f64 = 0.25;
/// One that gave a single fix may be going anywhere at a tow's usual speed.
pub(super) const USUAL_SPEED_MPS: f64 = 2.5;
/// The straying is allowed for over this many warning times. Given long enough, anything afloat
/// could reach the zone, and every silence would sound.
pub(super) const STRAY_WARNING_TIMES: f64 = 2.0;
/// How long a tug is reckoned. Its equipment is never switched off, so its silence matters.
pub(super) const TUG_HORIZON_S: f64 = 3.0 * 3600.0;
/// Transponders fade and are switched off all day long, so theirs is a few warning times.
pub(super) const AIS_HORIZON_WARNING_TIMES: f64 = 4.0;
/// A vessel whose last course took it out of the area this soon has simply left.
pub(super) const LEAVING_S: f64 = 600.0;
/// A reckoning whose error at the bridge is over this cannot show whether a vessel was lined up.
pub(super) const VAGUE_M: f64 = 40.0;
/// A silent vessel is lined up if its reckoning clears the piers by this many sigma.
pub(super) const LINED_UP_SIGMAS: f64 = 3.0;

// Radar.

/// A breakaway is taken to close this many sigma faster than its track shows, if that comes to more
/// than a moored barge's plots can make of nothing.
pub(super) const DRIFT_SIGMAS: f64 = 1.0;
pub(super) const LEAST_DRIFT_MPS: f64 = 0.15;
/// Few currents are faster than this.
pub(super) const CURRENT_MPS: f64 = 4.5 * KNOT_MPS;
/// A radar target that is no faster must miss the opening by this many sigma.
pub(super) const DRIFTS_WIDE_SIGMAS: f64 = 3.5;
/// Between a vessel's reports, its echo raises an alarm only if it misses an opening by this much.
pub(super) const PLAIN_STRIKE_M: f64 = 50.0;
/// A bridge's own echo may hide a vessel this far from its line.
pub(super) const SHADOW_M: f64 = 250.0;
/// One that is lost there was on its way through unless it would miss by this many sigma.
pub(super) const HIDDEN_SIGMAS: f64 = 2.0;

// Polling.

/// The poll intervals: lining up for an opening, where a miss shows only in a run of fixes; closing
/// on a bridge, near enough that a warning could fall due; and as near, but having to turn first.
pub(super) const FINAL_APPROACH_POLL_S: u32 = 10;
pub(super) const CLOSING_POLL_S: u32 = 30;
pub(super) const NEARBY_POLL_S: u32 = 60;
/// Close polling starts this share of the warning time before an opening, and always in time for
/// a few fixes before the sweep reaches it.
pub(super) const LINING_UP_SHARE: f64 = 0.45;
pub(super) const LEAST_LINING_UP_S: f64 = 135.0;
/// Before its next fix a tug may be this many times as fast as now.
pub(super) const SPEED_UP_FACTOR: f64 = 1.2;
/// Until a second fix shows its speed, it may be the fastest of tows.
pub(super) const TOP_SPEED_MPS: f64 = 5.5;
/// Wherever it lies, it is polled this many times in the run to the deck at a brisk speed.
pub(super) const POLLS_TO_THE_DECK: f64 = 4.0;
pub(super) const BRISK_MPS: f64 = 8.0 * KNOT_MPS;
/// A hull has cleared a bridge once it is this far beyond it.
pub(super) const CLEARED_M: f64 = 60.0;
