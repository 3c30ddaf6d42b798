//! The tuned numbers of targets.

use std::time::Duration;

// Joining sources.

/// A source is left behind once another has a fix this much newer.
pub(super) const FRESH_S: f64 = 45.0;
/// Of the rest, a fix counts as this much worse for each second of its age.
pub(super) const AGEING_MPS: f64 = 0.5;
/// Two sources have parted when they differ by this much more than their errors. The land delay of
/// an uncalibrated Loran fix is up to 500 m.
pub(super) const PARTED_M: f64 = 650.0;
/// How many fixes in a row must agree to end that.
pub(super) const AGREEMENTS_TO_REJOIN: u8 = 2;
/// A tug's own fix overrules its transponder for this long.
pub(super) const OVERRULED_S: f64 = 600.0;
/// Beyond this the plane is too bent to judge a fix by the last, and the vessel is only shown.
pub(super) const FAR_M: f64 = 500_000.0;

// Silence.

/// Contact is lost this long after the second fix in a row fails to come. Reports that nobody asks
/// for are less regular, and get a third chance.
pub(super) const GRACE_S: f64 = 60.0;
/// A hull that is about to touch is given only this.
pub(super) const LAST_GRACE_S: f64 = 10.0;
/// A fix that is older than this when it comes is a backlog's, or has a wrong stamp. Reckoning from
/// its stamp would only guess.
pub(super) const OLDEST_LIVE_S: f64 = 600.0;
/// A radar that has only changed its number for a vessel has found it again in this time.
pub(super) const RADAR_GRACE_S: f64 = 30.0;
pub(super) const POLLS_MISSED: f64 = 2.0;
pub(super) const REPORTS_MISSED: f64 = 3.0;
/// Every tug is polled some sixty times on its final approach, and on a poor channel one in fifty
/// would miss a minute of those by chance. So one that is under no alert may miss them for this long.
pub(super) const LEAST_MISSED_S: f64 = 45.0;
/// A transponder slows to one report in this time when its vessel is slower than this.
pub(super) const IDLE_CADENCE_S: f64 = 180.0;
pub(super) const IDLE_MPS: f64 = 0.5;
/// A vessel that is closing on a bridge is judged again once its fix is this old, and then this often.
pub(super) const FIRST_REVIEW: Duration = Duration::from_secs(12);
pub(super) const REVIEW_INTERVAL: Duration = Duration::from_secs(5);
/// How often a silent vessel's reckoning moves on.
pub(super) const RECKONING_INTERVAL: Duration = Duration::from_secs(10);
/// Once it is under alarm there is little more to learn, so that slows to this share of its silence.
pub(super) const ALARMED_REVIEW_SHARE: f64 = 0.02;
/// How long a vessel that has given no fix is kept after it was last heard of.
pub(super) const UNTRACKED_LIFE: Duration = Duration::from_secs(1800);

// Tugs.

/// An order that the tug has not confirmed in this time is shown as unanswered.
pub(super) const KLAXON_CONFIRM_WITHIN: Duration = Duration::from_secs(30);
/// One that is still unanswered after this long, with no danger in sight, is withdrawn.
pub(super) const KLAXON_ORDER_LIFE: Duration = Duration::from_secs(300);
/// A tug's report that its klaxon sounds holds until its next poll, and for this much longer.
pub(super) const KLAXON_REPORT_LIFE: Duration = Duration::from_secs(30);
/// The quiet between two blasts, in which a crew that has woken can hear the hail.
pub(super) const KLAXON_PAUSE: Duration = Duration::from_secs(10);
/// An order for silence holds until only this share of the time to impact is left.
pub(super) const KLAXON_SILENCE_SHARE: f64 = 0.5;
/// A silent tug is called this often. Calling faster would take the channel from those that answer.
pub(super) const SILENT_POLL_INTERVAL_S: u32 = 30;

// Ending an alert.

/// How long a vessel must look safe before its alert is rectified. A course can swing off the bridge
/// and back in a moment, so it is given a share of the warning time, up to a limit.
pub(super) const EASING_S: f64 = 30.0;
pub(super) const COURSE_EASING_SHARE: f64 = 0.2;
pub(super) const LONGEST_EASING_S: f64 = 180.0;
/// A cancelled alert comes back when the vessel has closed on the bridge by this much, or by this
/// share of the room that it had.
pub(super) const RETURN_M: f64 = 100.0;
pub(super) const RETURN_SHARE: f64 = 0.25;

// Contact with the structure.

/// A hull is only looked at closely once it is this near to a bridge's line.
pub(super) const CLOSE_M: f64 = 100.0;
/// The fixes explain an overlap of this many sigma, and this much more.
pub(super) const CONTACT_SIGMAS: f64 = 3.5;
pub(super) const CONTACT_SLACK_M: f64 = 1.0;
/// Signals that bounce off a bridge can put one fix this much further out, and yet inside the gate.
pub(super) const ASTRAY_M: f64 = 20.0;
/// With no heading, the bow is taken to point along the course, and may be this far off it.
pub(super) const CRAB_RAD: f64 = 0.05;
/// Between two fixes a path bends from the straight line by at most this share of its length, and by
/// no more than this hard a turn can make it.
pub(super) const PATH_BEND_SHARE: f64 = 0.2;
pub(super) const TURN_MPS2: f64 = 0.15;
/// Two fixes that are near in place and far apart in time leave room for a detour at this speed.
pub(super) const DETOUR_MPS: f64 = 1.0;
/// A hull that stops this near, beyond its error, has stopped against the structure.
pub(super) const TOUCH_M: f64 = 4.0;
/// A vessel has stopped once it is slower than this.
pub(super) const STOPPED_MPS: f64 = 0.1;
/// One that was faster than this, and lost its way harder than this, did not do so by its engine.
pub(super) const UNDER_WAY_MPS: f64 = 1.0;
pub(super) const ABRUPT_MPS2: f64 = 0.05;
/// A ship or a tow that stops this hard has been stopped.
pub(super) const DEAD_STOP_MPS2: f64 = 0.1;
/// A vessel has slowed once it has less than this share of its top speed.
pub(super) const SLOWED_SHARE: f64 = 0.8;
/// A stop that no alert foretold counts only once the vessel is surely slower than this.
pub(super) const SURELY_STOPPED_MPS: f64 = 0.6;
/// No tug is longer than this by itself, so a greater length already covers its tow.
pub(super) const LONGEST_TUG_M: f64 = 60.0;
/// How far ahead may be the bow of a vessel that gives no size, and that of a tow that nobody declared.
pub(super) const UNKNOWN_BOW_M: f64 = 130.0;
pub(super) const UNDECLARED_TOW_M: f64 = 460.0;
/// One fix may be astray, so a strike has been foretold once this many have shown it coming.
pub(super) const FIXES_TO_FORETELL: u8 = 3;
/// Reports that stop this soon before a strike that has been foretold may have been stopped by it.
pub(super) const LAST_REPORT_S: f64 = 20.0;
/// A pass is close if the hull comes this near, and is over once it is this far off again.
pub(super) const CLOSE_PASS_M: f64 = 6.0;
pub(super) const PASSED_M: f64 = 20.0;

// The log.

/// A vessel has left once it is this far outside, so that one on the edge does not come and go.
pub(super) const LEFT_M: f64 = 100.0;
/// A vessel has crossed a bridge once it is this far beyond the line, for the same reason, and its
/// track is this many sigma beyond it.
pub(super) const ACROSS_M: f64 = 15.0;
pub(super) const ACROSS_SIGMAS: f64 = 3.0;
