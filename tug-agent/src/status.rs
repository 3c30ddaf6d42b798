//! The one line that the crew sees: the most pressing thing, in their words.
//!
//! The agent does not know where the bridges are, and no message tells it that it is safe or that
//! its replies are heard. So the line never says that all is well, only when the tug was polled.

use std::time::Duration;

use link::{Klaxon, Polling, Receiver};

use crate::agent::Agent;
use crate::radio_status::Connection;

const MINUTE: Duration = Duration::from_secs(60);

/// All that the line is made from.
#[derive(Clone, Copy)]
struct Facts {
    polling: Polling,
    receiver: Receiver,
    klaxon: Klaxon,
    klaxon_wanted: bool,
    klaxon_fitted: bool,
    radio_down: bool,
    one_receiver_down: bool,
    has_called: bool,
}

pub(crate) fn line(agent: &Agent) -> String {
    let (Agent { tug, radio_status, receivers, .. }, now) = (agent, agent.now());
    let facts = Facts {
        polling: tug.polling(now),
        receiver: tug.receiver(now),
        klaxon: tug.klaxon(),
        klaxon_wanted: tug.is_klaxon_wanted(),
        klaxon_fitted: tug.is_klaxon_fitted(),
        radio_down: matches!(radio_status.connection, Connection::Down(_)),
        one_receiver_down: receivers.all().iter().any(|receiver| receiver.status.fault.is_some()),
        has_called: radio_status.calls > 0,
    };
    format!("Tug {}: {}", tug.number(), facts.describe())
}

impl Facts {
    fn describe(self) -> String {
        match self.klaxon {
            _ if !self.klaxon_wanted => self.describe_polling() + self.describe_fault(),
            Klaxon::Failed => "KLAXON FAILED. Check your course and call the bridge NOW.".into(),
            _ => "DANGER. Check your course and call the bridge NOW.".into(),
        }
    }

    fn describe_polling(self) -> String {
        let minutes = |age: Duration| age.as_secs() / MINUTE.as_secs();
        match self.polling {
            _ if self.radio_down => "NOT WATCHED. The radio is not connected.".into(),
            Polling::Close(age) if age < MINUTE => {
                "CAUTION. The station is watching this tug closely. Check your course.".into()
            }
            Polling::Never if !self.has_called && !self.one_receiver_down => "Starting.".into(),
            _ if self.receiver == Receiver::Dead => {
                "NOT WATCHED. No position from the receiver.".into()
            }
            Polling::Ordinary(age) if age < MINUTE => {
                "The station polled this tug in the last minute.".into()
            }
            Polling::Ordinary(age) | Polling::Close(age) => {
                format!("The station last polled this tug {} min ago.", minutes(age))
            }
            Polling::Overdue(age) => {
                format!("NOT WATCHED. No poll from the station for {} min.", minutes(age))
            }
            _ => "NOT WATCHED yet. Calling the station.".into(),
        }
    }

    /// The worst of the faults that leave the tug watched.
    fn describe_fault(self) -> &'static str {
        match self.receiver {
            Receiver::Degraded => " The position is poor.",
            _ if !self.klaxon_fitted => " No klaxon is connected.",
            _ if self.klaxon == Klaxon::Failed => " The klaxon has a fault.",
            Receiver::Ok if self.one_receiver_down => " One receiver is not working.",
            _ => "",
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const POLLED: Facts = Facts {
        polling: Polling::Ordinary(Duration::ZERO),
        receiver: Receiver::Ok,
        klaxon: Klaxon::Quiet,
        klaxon_wanted: false,
        klaxon_fitted: true,
        radio_down: false,
        one_receiver_down: false,
        has_called: true,
    };

    #[test]
    fn the_line_says_only_what_the_agent_knows() {
        let polled = |polling| Facts { polling, ..POLLED };
        let failed = Facts { klaxon: Klaxon::Failed, ..POLLED };
        for (facts, start, end) in [
            (POLLED, "The station polled this tug", "in the last minute."),
            (polled(Polling::Close(Duration::ZERO)), "CAUTION", "Check your course."),
            (polled(Polling::Close(MINUTE)), "The station last polled", "1 min ago."),
            (polled(Polling::Ordinary(MINUTE * 2)), "The station last polled", "2 min ago."),
            (polled(Polling::Overdue(MINUTE * 4)), "NOT WATCHED", "for 4 min."),
            (polled(Polling::Never), "NOT WATCHED yet", "Calling the station."),
            (Facts { radio_down: true, ..POLLED }, "NOT WATCHED", "not connected."),
            (Facts { klaxon_wanted: true, ..POLLED }, "DANGER", "NOW."),
            (Facts { klaxon_wanted: true, ..failed }, "KLAXON FAILED", "NOW."),
            (failed, "The station polled", "The klaxon has a fault."),
        ] {
            let line = facts.describe();
            assert!(
                line.starts_with(start) && line.ends_with(end) && !line.contains("OK"),
                "{line}"
            );
        }
    }
}
