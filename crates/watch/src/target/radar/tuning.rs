//! The tuned numbers of joining radar to other sources. They were tuned on the checker's runs, and
//! on simulated radar over the learning days of the recorded bridges.

// Whether an echo lies on a hull.

/// It may be this far off the hull, and this many sigma of both sources' errors more.
pub(super) const GATE_M: f64 = 10.0;
pub(super) const GATE_SIGMAS: f64 = 2.5;
/// Across the line of sight it may be this much more: a radar is this far out before anyone is told.
pub(super) const GATE_DEG: f64 = 1.2;
/// The two sources' clocks may differ by this much.
pub(super) const TIMING_S: f64 = 2.5;
/// An echo may lie this far ahead or astern of a tug whose tow is not declared, and of a vessel that
/// gives no size.
pub(super) const TOWS_ECHO_M: f64 = 300.0;
pub(super) const UNKNOWN_SIZE_M: f64 = 40.0;
/// With nothing to show which way the hull points, only this much of that counts.
pub(super) const UNPOINTED_M: f64 = 80.0;
/// A course this fast shows which way the hull points.
pub(super) const POINTING_MPS: f64 = 1.5;
/// Where neither source saw the vessel, it strays from its reckoning by this share of its run, up to
/// this far. After this long it could be anywhere.
pub(super) const STRAY_SHARE: f64 = 0.3;
pub(super) const MOST_STRAY_M: f64 = 250.0;
pub(crate) const LONGEST_GAP_S: f64 = 400.0;

// Whether it moves with it.

/// Their velocities may differ by this, and this many sigma more.
pub(super) const SAME_VELOCITY_MPS: f64 = 0.5;
pub(super) const SAME_VELOCITY_SIGMAS: f64 = 2.5;
/// Since its last fix a vessel may have changed its velocity by this share of it each second. Across
/// a gap in both sources, no more than this share is allowed in all.
pub(super) const CHANGE_PER_S: f64 = 0.012;
pub(super) const MOST_CHANGE: f64 = 0.7;

// Joining.

/// An echo joins a target once it has matched that for this long, and is this old.
pub(crate) const JOIN_S: f64 = 7.0;
pub(crate) const JOIN_AGE_S: f64 = 15.0;
/// It takes this long where joining would end an alert or a breakaway.
pub(crate) const SLOW_JOIN_S: f64 = 60.0;
/// Meanwhile its distance from the target's antenna must hold to this, and this share of itself.
pub(crate) const STEADY_M: f64 = 15.0;
pub(crate) const STEADY_SHARE: f64 = 0.1;
/// Another target is a rival unless its score is worse by this much.
pub(crate) const RIVAL_MARGIN: f64 = 1.0;
/// A target that is silent scores this much worse, since it is only reckoned to be there.
pub(super) const SILENT_COST: f64 = 2.0;
/// A vessel with no echo may have gone anywhere at this speed since its last report. For this long, an
/// echo that it could have become waits for the next report, unless it threatens a bridge.
pub(super) const SPRINT_MPS: f64 = 14.0;
pub(crate) const AWAIT_REPORT_S: f64 = 120.0;
/// A lost target is kept for as long as it would take to go this far, and at least this long.
pub(super) const REFOUND_M: f64 = 500.0;
pub(super) const LEAST_KEPT_S: f64 = 90.0;
/// Only a tow, or a hull this long, gives one radar several echoes, and no more than this in all.
pub(super) const SEVERAL_ECHOES_M: f64 = 80.0;
pub(super) const MOST_ECHOES: usize = 6;
/// A further echo must use no more than this share of each gate, and its score is this much worse.
pub(super) const FURTHER_ECHO_SHARE: f64 = 0.85;
pub(super) const FURTHER_ECHO_COST: f64 = 2.0;
/// On a hull with no tow it must be in line with the first, to within half the beam and this much.
pub(super) const IN_LINE_M: f64 = 15.0;
/// An echo that has been seen beside a target's own is not taken for that target for this long.
pub(crate) const DISTINCT_S: f64 = 45.0;

// Staying joined.

/// A joined echo disagrees once it is off by this many times the gate. It parts when that has lasted
/// this long, or at once when it is this many times worse again.
pub(super) const PARTING_GATES: f64 = 1.4;
pub(super) const PARTING_S: f64 = 5.0;
pub(super) const PLAINLY_APART: f64 = 1.6;
/// A tow's echo also disagrees once it has shifted from its place by this much, with this share of
/// the tow's length and this many sigma, since a barge is long in leaving the hull's own gate.
pub(super) const SHIFT_M: f64 = 14.0;
pub(super) const SHIFT_SHARE: f64 = 0.1;
pub(super) const SHIFT_SIGMAS: f64 = 3.0;
/// From this share of that on, a difference in velocity counts toward the rest.
pub(super) const SHIFT_BEGUN: f64 = 0.5;
/// A tow's bearing from its tug is known to this, and lags this long in a turn.
pub(super) const SWING_RAD: f64 = 0.15;
pub(super) const SWING_LAG_S: f64 = 20.0;
/// An echo's place on its hull is averaged over this long.
pub(super) const PLACE_S: f64 = 180.0;
/// Radar leads once the other sources have missed this many reports, and this much longer. It always
/// does so this long before contact would be lost.
pub(super) const REPORTS_MISSED: f64 = 2.0;
pub(super) const LATE_S: f64 = 5.0;
pub(crate) const LEAST_STALE_S: f64 = 20.0;
/// An echo is judged beside fresh reports whose error is this many times its own.
pub(super) const SHARPER_TIMES: f64 = 2.0;
/// A tug whose echo leaves its reckoning is polled, unless its fix is newer than this.
pub(super) const POLL_AFTER_S: f64 = 20.0;
/// Radar cannot tell one hull from another, so it carries an exemption on for only this long.
pub(super) const EXEMPT_S: f64 = 60.0;
/// The least that a hull reaches beyond its echo.
pub(super) const LEAST_REACH_M: f64 = 15.0;

// Breakaways.

/// A new echo may have split off a tow that has been this near to it within this time.
pub(super) const SPLIT_M: f64 = 90.0;
pub(super) const SPLIT_S: f64 = 40.0;
/// A small cargo vessel may be a pusher that has not said so, and for that it must be this near.
pub(super) const UNDECLARED_SPLIT_M: f64 = 35.0;
/// It is no buoy once it has moved this far.
pub(super) const MOVED_M: f64 = 18.0;
/// What has left a tow is adrift if it goes its own way by this much and this many sigma, and is no
/// faster than a river in flood, or against the tow's course than an ordinary current.
pub(super) const OWN_VELOCITY_MPS: f64 = 0.25;
pub(super) const OWN_VELOCITY_SIGMAS: f64 = 2.0;
pub(super) const FLOOD_MPS: f64 = 4.0;
pub(super) const ADRIFT_MPS: f64 = 2.0;
/// An echo that has not shown itself adrift by then is some other vessel.
pub(crate) const ORIGIN_S: f64 = 300.0;

// AIS that radar contradicts.

/// An echo keeps company with a vessel that has none if it is within this distance and this angle,
/// and their velocities agree to this share.
pub(super) const COMPANY_M: f64 = 500.0;
pub(super) const COMPANY_DEG: f64 = 10.0;
pub(super) const COMPANY_SHARE: f64 = 0.25;
/// After this long the echo is taken to be that vessel's, and either source to be out.
pub(crate) const COMPANY_S: f64 = 40.0;
/// A vessel whose echo has left it is doubted if no other has come in this long.
pub(crate) const DOUBT_AFTER_S: f64 = 25.0;
/// The doubt lasts this long after radar last showed it.
pub(super) const DOUBT_S: f64 = 30.0;
/// A vessel's fixes are set beside its echo this often, to measure the radar's error.
pub(crate) const COMPARE_EVERY_S: f64 = 5.0;
