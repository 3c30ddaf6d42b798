//! The one line that the crew sees: the most pressing thing, in their words.

use link::{Klaxon, Receiver};

use crate::agent::Agent;

pub(crate) fn line(agent: &Agent) -> String {
    format!("Tug {}: {}", agent.tug.number(), headline(agent))
}

fn headline(agent: &Agent) -> &'static str {
    let contact = &agent.contact;
    let receivers = agent.receivers.all();
    let a_receiver_is_down = receivers.iter().any(|receiver| receiver.seen.fault.is_some());
    let starting = contact.calls == 0 && !contact.polled && !a_receiver_is_down;
    match (agent.tug.klaxon(), agent.tug.receiver(agent.now())) {
        (Klaxon::Sounding, _) => "DANGER. Check your course and call the bridge NOW.",
        (Klaxon::Failed, _) => "KLAXON FAILED. Check your course and call the bridge NOW.",
        _ if !contact.radio_up && contact.radio_fault.is_some() => {
            "NOT WATCHED. The radio is not connected."
        }
        _ if starting => "Starting.",
        (_, Receiver::Dead) => "NOT WATCHED. No position from the receiver.",
        _ if !contact.polled => "NOT WATCHED yet. Calling the station.",
        (_, Receiver::Degraded) => "In contact, but the receiver's position is poor.",
        _ if a_receiver_is_down => "OK, but one receiver is not working.",
        (Klaxon::Quiet, Receiver::Ok) => "OK. In contact with the station.",
    }
}
