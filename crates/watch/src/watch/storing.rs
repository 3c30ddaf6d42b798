//! When a target's state is stored, and when its timer next fires.

use std::time::Duration;

use units::Moment;

use super::Watch;
use crate::outbox::Timer;
use crate::target::LastStored;
use crate::{Record, VesselId};

/// Targets' states are stored at each change, until that would be more than this many a second.
const STATES_STORED_PER_S: u32 = 100;
/// However many targets there are, a tug's state is stored this often.
const TUG_STORE_INTERVAL: Duration = Duration::from_secs(5);

impl Watch {
    /// Stores a target's state if that is due, as it is after any event, and sets its timer.
    pub(super) fn store_and_schedule(&mut self, id: &VesselId, has_logged: bool) {
        let mut interval =
            Duration::from_secs((self.targets.len() as u32 / STATES_STORED_PER_S).into());
        let Some(target) = self.targets.get_mut(id) else { return };
        self.radars.place(target);
        if target.is_tug() {
            interval = interval.min(TUG_STORE_INTERVAL);
        }
        let now = self.response.out.now;
        if self.keeps_memories && target.last_stored.is_none() && target.is_worth_storing() {
            target.last_stored = Some(LastStored { at: now, has_changed: true });
        }
        let store_at = match target.last_stored {
            _ if !self.keeps_memories => None,
            _ if has_logged => Some(now),
            Some(LastStored { at, has_changed }) => has_changed.then_some(at + interval),
            None => target.is_tug().then_some(now),
        };
        if store_at.is_some_and(|at| at <= now) {
            let memory = Box::new(target.memory(&self.site, &self.response));
            self.response.out.records.push_back(Record::Vessel(id.clone(), Some(memory)));
            target.last_stored = Some(LastStored { at: now, has_changed: false });
        }
        // A timer that is already set for sooner will do, which spares the queue a change at every fix.
        let due = store_at.filter(|&at| at > now).into_iter().fold(target.deadline(), Moment::min);
        if target.timer_at.is_none_or(|at| due < at) {
            let timers = &mut self.response.out.timers;
            if let Some(later) = target.timer_at.replace(due) {
                timers.remove(&(later, Timer::Target(id.clone())));
            }
            timers.insert((due, Timer::Target(id.clone())));
        }
    }
}
