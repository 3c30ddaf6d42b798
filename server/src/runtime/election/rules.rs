//! When a station takes the watch, and when it gives it up.
//!
//! The database is the arbiter while it answers. Without it a station goes by what the others say,
//! and when in doubt it keeps the watch, since a watch kept twice is safer than none.

use std::time::Duration;

/// How long the active station must show no sign of life before a standby takes over, when its
/// program is known to have ended.
const WHEN_GONE: Duration = Duration::from_secs(1);
/// The same when nothing is known of it.
const WHEN_SILENT: Duration = Duration::from_millis(2250);
/// The same when it still answers, and says that it is active.
const WHEN_ANSWERING: Duration = Duration::from_secs(5);
/// How long a standby with no database leaves the watch to one that knows more.
const GIVE_WAY_FOR: Duration = Duration::from_secs(3);

/// The lease, as this station last saw it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum LeaseIs {
    /// The first look has not come back.
    Unknown,
    Unreachable,
    Ours,
    /// Nobody holds it, or this station's last process does.
    Free {
        still_for: Duration,
    },
    /// Another station holds it. `is_renewed` says that it has been seen to renew it just now.
    Held {
        still_for: Duration,
        is_renewed: bool,
    },
}

/// The other stations, by their own word.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum OthersAre {
    /// They have not been asked yet.
    Unknown,
    /// None is known of.
    None,
    /// One says that it is active.
    Active,
    /// Each stands by, or has answered before and now refuses the connection.
    Gone,
    /// At least one gives no answer and may still be running, or none has ever answered.
    Silent,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Evidence {
    pub(super) is_active: bool,
    pub(super) lease: LeaseIs,
    pub(super) others: OthersAre,
    /// How long this station has gone without any sign that another keeps the watch.
    pub(super) unwatched_for: Duration,
    /// How long a standby that knows more than this one has been answering, if one is.
    pub(super) outranked_for: Option<Duration>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Decision {
    CarryOn,
    TakeLease,
    WatchWithoutLease,
    StepDown,
}

pub(super) fn decide(evidence: Evidence) -> Decision {
    let Evidence { is_active, lease, others, unwatched_for, outranked_for } = evidence;
    let patience = match others {
        OthersAre::Active => WHEN_ANSWERING,
        OthersAre::Gone => WHEN_GONE,
        OthersAre::Unknown | OthersAre::None | OthersAre::Silent => WHEN_SILENT,
    };
    let when = |is_time, decision| if is_time { decision } else { Decision::CarryOn };
    match lease {
        LeaseIs::Unknown | LeaseIs::Ours => Decision::CarryOn,
        LeaseIs::Held { is_renewed: true, .. } => when(is_active, Decision::StepDown),
        LeaseIs::Held { still_for, .. } => when(still_for >= patience, Decision::TakeLease),
        LeaseIs::Free { still_for } => {
            // Another station that is active without the lease has the later history, and is about
            // to take the lease. A standby leaves it the time to do so.
            let is_first = is_active || !matches!(others, OthersAre::Active | OthersAre::Unknown);
            when(is_first || still_for >= patience, Decision::TakeLease)
        }
        LeaseIs::Unreachable if is_active => Decision::CarryOn,
        LeaseIs::Unreachable => {
            let gives_way = outranked_for.is_some_and(|time| time < GIVE_WAY_FOR);
            let is_time = others == OthersAre::None || (unwatched_for >= patience && !gives_way);
            when(is_time, Decision::WatchWithoutLease)
        }
    }
}

#[cfg(test)]
mod tests {
    use Decision::{CarryOn, StepDown, TakeLease, WatchWithoutLease};

    use super::*;

    const ALL_OTHERS: [OthersAre; 5] = [
        OthersAre::Unknown,
        OthersAre::None,
        OthersAre::Active,
        OthersAre::Gone,
        OthersAre::Silent,
    ];

    fn standby(lease: LeaseIs, others: OthersAre, unwatched_ms: u64) -> Evidence {
        let unwatched_for = Duration::from_millis(unwatched_ms);
        Evidence { is_active: false, lease, others, unwatched_for, outranked_for: None }
    }

    fn held(still_ms: u64) -> LeaseIs {
        LeaseIs::Held { still_for: Duration::from_millis(still_ms), is_renewed: still_ms == 0 }
    }

    #[test]
    fn a_standby_takes_over_within_three_seconds_with_or_without_the_database() {
        for others in [OthersAre::Gone, OthersAre::Silent] {
            assert_eq!(decide(standby(held(2500), others, 2500)), TakeLease);
            assert_eq!(decide(standby(LeaseIs::Unreachable, others, 2500)), WatchWithoutLease);
        }
    }

    #[test]
    fn a_standby_stays_one_while_the_watch_is_seen_to_be_kept() {
        for others in ALL_OTHERS {
            assert_eq!(decide(standby(held(0), others, 0)), CarryOn);
        }
        assert_eq!(decide(standby(LeaseIs::Unreachable, OthersAre::Active, 300)), CarryOn);
        assert_eq!(decide(standby(held(4000), OthersAre::Active, 300)), CarryOn);
    }

    #[test]
    fn no_standby_waits_for_ever_while_nobody_keeps_the_watch() {
        let long = Duration::from_secs(5);
        for lease in [LeaseIs::Unreachable, LeaseIs::Free { still_for: long }, held(5000)] {
            for others in ALL_OTHERS {
                let outranked =
                    Evidence { outranked_for: Some(long), ..standby(lease, others, 5000) };
                assert_ne!(decide(outranked), CarryOn, "{outranked:?}");
            }
        }
    }

    #[test]
    fn an_active_station_steps_down_only_for_a_holder_that_lives() {
        for lease in [LeaseIs::Unreachable, LeaseIs::Ours, held(0), held(500), held(9000)] {
            for others in ALL_OTHERS {
                let decision = decide(Evidence { is_active: true, ..standby(lease, others, 0) });
                assert_eq!(decision == StepDown, lease == held(0), "{lease:?} {others:?}");
            }
        }
    }

    #[test]
    fn after_a_power_cut_the_station_that_knows_more_goes_first() {
        let both_up = standby(LeaseIs::Unreachable, OthersAre::Gone, 1500);
        assert_eq!(decide(both_up), WatchWithoutLease);
        assert_eq!(decide(Evidence { outranked_for: Some(WHEN_GONE), ..both_up }), CarryOn);
    }
}
