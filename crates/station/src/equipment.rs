//! Raises and ends the alerts for the station's own radio and monitor.

use loran::MonitorHealth;
use units::Moment;
use watch::Fault;

use crate::Station;
use crate::health::{RECEPTION, REVIEW_INTERVAL};

impl Station {
    /// With nothing to review there is no deadline, so that a replay can leap over years.
    pub(crate) fn health_deadline(&self) -> Option<Moment> {
        let idle = self.health.patience.is_none()
            && self.base.poll_timeout().is_none()
            && self.locator.monitor_deadline().is_none();
        (!idle).then_some(self.health.next_review)
    }

    pub(crate) fn review_health(&mut self, now: Moment) {
        if now < self.health.next_review {
            return;
        }
        self.health.next_review = now + REVIEW_INTERVAL;
        let load = self.base.load(now);
        let overload =
            "The radio channel is full. Tugs in danger come first; distant ones wait longer.";
        self.set_fault(now, "channel", load.overloaded.then(|| Fault::warning(overload)));
        self.set_fault(now, RECEPTION, self.reception_fault(now, load.tugs));
        self.set_fault(now, "loran monitor", monitor_fault(self.locator.monitor_health(now)));

        let lapsed = self.health.inherited.take_if(|(_, lapses)| *lapses <= now);
        for equipment in lapsed.into_iter().flat_map(|(names, _)| names) {
            self.watch.set_fault(now, &equipment, None);
        }
    }

    /// One silent tug has its own alert, and empty water is no fault. Several silent tugs are.
    fn reception_fault(&self, now: Moment, tugs: usize) -> Option<Fault> {
        let quiet = now.since(self.health.tug_heard.unwrap_or(self.health.quiet_since));
        if self.register.is_empty() || quiet < self.health.patience? {
            None
        } else if tugs > 1 {
            Some(Fault::warning("None of the tugs answers. Check the station's radio and antenna."))
        } else {
            Some(Fault::caution("The radio hears no tug. If any is under way, check the radio."))
        }
    }
}

fn monitor_fault(health: MonitorHealth) -> Option<Fault> {
    let trouble = match health {
        MonitorHealth::None | MonitorHealth::Ok => return None,
        MonitorHealth::Silent => "is silent".to_owned(),
        MonitorHealth::OutOfTolerance(why) => format!("is out of tolerance ({why})"),
    };
    Some(Fault::warning(format!("The Loran monitor {trouble}, and no longer corrects the fixes.")))
}
