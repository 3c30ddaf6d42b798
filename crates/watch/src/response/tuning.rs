//! The tuned numbers of the response.

use std::time::Duration;

// Escalation.

/// A patrol needs about this long to reach an incident.
pub(super) const PATROL_NEEDS: Duration = Duration::from_secs(300);
/// With less left the operator is given only the time for one hail, and nearer still not even that.
pub(super) const HAIL_TAKES: Duration = Duration::from_secs(30);
pub(super) const NO_TIME_TO_HAIL: Duration = Duration::from_secs(120);
/// An operator who acknowledges an alarm and does no more is reminded after half the time that was
/// left, and at the latest after this.
pub(super) const LONGEST_REMINDER: Duration = Duration::from_secs(120);
/// Reminders of a silent vessel end this long after its reckoned impact. Its alarm still stands.
pub(super) const REMINDERS_END: Duration = Duration::from_secs(3600);

// Where to hold traffic.

/// Spans fall beyond the pier that is struck: at the Key Bridge, for some 600 m to one side.
pub(super) const COLLAPSE_M: f64 = 600.0;
/// An error greater than this is a guess from far off, and would close miles of road.
pub(super) const LARGEST_ERROR_M: f64 = 800.0;
/// Officers go by mile markers, which are this far apart.
pub(super) const MARKER_MILES: f64 = 0.1;
/// A hold point this near to its end of the bridge is moved off it.
pub(super) const SHORE_NEAR_MILES: f64 = 0.3;
/// A turning vessel's point of impact sweeps along the bridge. An officer is moved only once it has
/// settled near them for this long, or wandered near them for this long, or is this close at hand.
pub(super) const HOLD_STEADY: Duration = Duration::from_secs(30);
pub(super) const HOLD_PATIENCE: Duration = Duration::from_secs(90);
pub(super) const HOLD_URGENT_S: f64 = 120.0;

// Signals.

/// An order to let the traffic go is dropped if the device has not taken it in this time, so that a
/// road never opens long after whoever ordered that has looked away.
pub(super) const OPENING_LIFE: Duration = Duration::from_secs(120);
/// A controller may miss a request, or restart, for this long before the operator is told.
pub(super) const SIGNAL_FAULT_AFTER: Duration = Duration::from_secs(3);
/// A device that has gone off by itself this many times does not hold its order, until it has stayed
/// on for this long.
pub(super) const MOST_SLIPS: u8 = 3;
pub(super) const STEADY_AFTER: Duration = Duration::from_secs(30);
/// A fix can close a road for this long after it comes. From then on the vessel's place is reckoned.
pub(crate) const LIVE_FOR: Duration = Duration::from_secs(12);
/// The most alarms that a signal lists, and that one order can overrule.
pub(crate) const ALERTS_PER_SIGNAL: usize = 100;
