//! Telling the operator how the standby is.

use std::collections::{BTreeMap, HashMap};
use std::time::{Duration, Instant};

use uuid::Uuid;
use watch::Fault;

use super::lease::LeaseView;
use crate::runtime::health::Health;
use crate::runtime::peers::PeerAnswers;
use crate::runtime::status::StandbyState;

const LOST_AFTER: Duration = Duration::from_secs(10);
/// A standby's trouble that passes sooner than this is not worth an alert.
const TROUBLE_LASTS: Duration = Duration::from_secs(3);

const LOST: &str = "There is no standby station. If this one fails, nothing keeps the watch.";
const UNLINKED: &str = "The stations cannot reach each other directly, so with the database away \
                        both would keep the watch. Check each one's url, and its certificate.";

pub(super) struct StandbyMonitor {
    /// Each other station's heartbeat counter in the database, at the last review.
    beats: HashMap<Uuid, i64>,
    /// When the other station last showed life, through the database or directly. It also moves on
    /// while no other station is expected or none could be seen, so that such time does not count
    /// as absence.
    seen_at: Instant,
    /// When it last answered directly. It also moves on while the other station seems to be down,
    /// since the link between them is not then at fault.
    linked_at: Instant,
    /// Whether another station has been seen since this process started.
    was_ever_seen: bool,
    /// Since when the standby has had each of its faults.
    troubles: BTreeMap<String, Instant>,
}

impl StandbyMonitor {
    pub(super) fn new() -> Self {
        let (seen_at, linked_at) = (Instant::now(), Instant::now());
        Self {
            beats: HashMap::new(),
            seen_at,
            linked_at,
            was_ever_seen: false,
            troubles: BTreeMap::new(),
        }
    }

    /// Gives the others their full time again, since this process has been frozen.
    pub(super) fn restart_timers(&mut self) {
        (self.seen_at, self.linked_at) = (Instant::now(), Instant::now());
    }

    /// `is_expected` says whether any other station is known of.
    pub(super) fn review(
        &mut self,
        view: &LeaseView,
        heard: &PeerAnswers,
        is_expected: bool,
        health: &Health,
    ) {
        let has_beaten =
            view.stations.iter().any(|s| self.beats.get(&s.id).is_some_and(|&b| b != s.beat));
        self.beats = view.stations.iter().map(|station| (station.id, station.beat)).collect();
        let answers = !heard.reports.is_empty();
        let can_tell = is_expected && (view.holder.is_some() || heard.answered_at.is_some());
        self.was_ever_seen |= has_beaten || answers;
        if has_beaten || answers || !can_tell {
            self.seen_at = Instant::now();
        }
        if answers || !can_tell || !self.was_ever_seen || self.seen_at.elapsed() > TROUBLE_LASTS {
            self.linked_at = Instant::now();
        }
        let (standby, fault) = match (self.seen_at.elapsed() >= LOST_AFTER, self.was_ever_seen) {
            (true, true) => (StandbyState::Lost, Some(Fault::warning(LOST))),
            (true, false) => (StandbyState::Lost, Some(Fault::caution(LOST))),
            (false, true) if is_expected => (StandbyState::Ready, None),
            (false, _) => (StandbyState::None, None),
        };
        health.update(|status| status.station.standby = standby);
        // A standby that is not yet known to be back must not rectify the alert for its loss.
        if standby != StandbyState::None || !is_expected {
            health.set_fault("standby", fault);
        }
        let is_unlinked = self.linked_at.elapsed() >= LOST_AFTER;
        health.set_fault("standby link", is_unlinked.then(|| Fault::caution(UNLINKED)));
        self.pass_on_faults(heard, health);
    }

    /// A standby has no operator, so its faults become cautions on the active station.
    fn pass_on_faults(&mut self, heard: &PeerAnswers, health: &Health) {
        let standbys = heard.reports.iter().map(|(_, report)| report).filter(|r| !r.is_active);
        // Leave out what the standby says of us, and an outage of the database that we share.
        let is_own = |equipment: &str| {
            !equipment.starts_with("standby")
                && (equipment != "database" || health.database_answers())
        };
        let faults: BTreeMap<_, _> = (standbys.flat_map(|report| &report.faults))
            .filter(|(equipment, _)| is_own(equipment))
            .map(|(equipment, fault)| (format!("standby's {equipment}"), &fault.message))
            .collect();
        for (equipment, _) in self.troubles.extract_if(.., |name, _| !faults.contains_key(name)) {
            health.set_fault(&equipment, None);
        }
        for (equipment, message) in faults {
            let since = self.troubles.entry(equipment.clone()).or_insert_with(Instant::now);
            if since.elapsed() >= TROUBLE_LASTS {
                health.set_fault(
                    &equipment,
                    Some(Fault::caution(format!("At the standby: {message}"))),
                );
            }
        }
    }
}
