//! Turns what was seen into what to do about it.

use std::fmt;

use devices::SourceSpec;
use units::{LoranReading, SatelliteFix, Signal};

use crate::radio_status::{Connection, RadioStatus};
use crate::receivers::ReceiverStatus;

/// Peaks, as a share of full scale, between which the demodulator has room both ways.
const QUIETEST_PEAK: f32 = 0.03;
const LOUDEST_PEAK: f32 = 0.95;

pub(super) struct CheckResult {
    pub(super) needs_fixing: bool,
    part: String,
    detail: String,
}

impl CheckResult {
    fn ok(part: impl Into<String>, detail: impl Into<String>) -> Self {
        Self { needs_fixing: false, part: part.into(), detail: detail.into() }
    }

    pub(super) fn fix(part: impl Into<String>, detail: impl Into<String>) -> Self {
        Self { needs_fixing: true, ..Self::ok(part, detail) }
    }
}

impl fmt::Display for CheckResult {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let verdict = if self.needs_fixing { "FIX" } else { "ok" };
        write!(f, "{verdict:4} {}: {}", self.part, self.detail.replace('\n', "\n       "))
    }
}

pub(super) fn receiver(spec: &SourceSpec, status: &ReceiverStatus) -> CheckResult {
    let part = format!("Receiver {spec}");
    let readings = [status.loran.as_ref().map(loran), status.satellite.map(satellite)];
    let mut lines: Vec<String> = readings.into_iter().flatten().collect();
    let Some(problem) = receiver_problem(status, !lines.is_empty()) else {
        return CheckResult::ok(part, lines.join("\n"));
    };
    lines.push(problem);
    CheckResult::fix(part, lines.join("\n"))
}

fn receiver_problem(status: &ReceiverStatus, has_reading: bool) -> Option<String> {
    if status.fault.is_some() {
        return status.fault.clone();
    }
    let advice = if status.lines == 0 {
        "nothing came.\nCheck its power, that its NMEA output is on and wired to receive, and ?baud=."
    } else if status.damaged * 2 > status.lines {
        "most of what came was garbled.\nTry ?baud=4800, 9600 or 38400, and swapping the data pair."
    } else if !has_reading && status.no_fix {
        "it has no fix.\nCheck the antenna, and give it a few minutes after switching on."
    } else if !has_reading {
        "it sends no position.\nSet it to send GLC or RMA (Loran), or RMC, GGA or GLL (GPS)."
    } else if status.damaged > 1 && status.damaged * 10 > status.lines {
        // One damaged line is allowed, because opening the port often cuts the first line short.
        "over a tenth of its lines were damaged.\nCheck the cable and its shield."
    } else if status.loran.as_ref().is_some_and(LoranReading::is_flagged) {
        "It flags a signal. Check the antenna and its ground, and look for electrical noise."
    } else {
        return None;
    };
    Some(advice.to_owned())
}

fn loran(reading: &LoranReading) -> String {
    let flag = |signal| match signal {
        Signal::Valid => "",
        Signal::Blink => " (blink)",
        Signal::Cycle => " (cycle)",
        Signal::Low => " (weak)",
    };
    let chain = reading.gri.map(|gri| format!(" chain {gri}")).unwrap_or_default();
    let tds: Vec<_> =
        reading.tds.iter().map(|td| format!("{:.2}{}", td.us, flag(td.signal))).collect();
    format!("Loran{chain}{}, TDs {}", flag(reading.master), tds.join(" "))
}

fn satellite(fix: SatelliteFix) -> String {
    let speed = fix.speed_kn.map(|speed| format!(", {speed:.1} knots")).unwrap_or_default();
    let course = fix.course_deg.map(|course| format!(", course {course:03.0}")).unwrap_or_default();
    format!("GPS {}{speed}{course}", fix.position)
}

pub(super) fn radio(radio_status: &RadioStatus) -> CheckResult {
    match &radio_status.connection {
        Connection::Up => {
            let RadioStatus { calls, frames_heard, .. } = radio_status;
            CheckResult::ok(
                "Radio",
                format!("test bursts sent: {calls}; frames heard: {frames_heard}"),
            )
        }
        Connection::Down(why) => {
            CheckResult::fix("Radio", format!("{why}\nIf the agent is running, stop it first."))
        }
        Connection::Opening => {
            CheckResult::fix("Radio", "it did not answer.\nCheck its address, power and cable.")
        }
    }
}

pub(super) fn audio_level(peak: f32) -> CheckResult {
    let level = format!("peaks at {:.0}% of full scale", peak * 100.0);
    let advice = if peak < QUIETEST_PEAK {
        "Open the squelch, unmute the input and raise the volume until it peaks near 50%."
    } else if peak > LOUDEST_PEAK {
        "It is clipping. Lower the radio's volume or the input gain until it peaks near 50%."
    } else {
        return CheckResult::ok("Audio", level);
    };
    CheckResult::fix("Audio", format!("{level}.\n{advice}"))
}

pub(super) fn station(radio_status: &RadioStatus) -> CheckResult {
    let advice = match radio_status {
        RadioStatus { polled: true, .. } => {
            return CheckResult::ok("Station", "it polled this tug");
        }
        RadioStatus { frames_heard: 0, .. } => {
            "Nothing was heard. Check the channel, the antenna, the bit rate and that the radio\n\
             transmits. Ask the operator whether this tug's credential is current."
        }
        _ => {
            "Other traffic was heard, so receiving works. Check that the radio transmits, and its\n\
             audio level. Ask the operator whether this tug's credential is current."
        }
    };
    CheckResult::fix("Station", format!("it did not answer the test burst.\n{advice}"))
}

pub(super) fn klaxon(failure: Option<String>) -> CheckResult {
    match failure {
        Some(why) => CheckResult::fix("Klaxon", why),
        None => CheckResult::ok(
            "Klaxon",
            "switched on and off. If you did not hear it, check its wiring.",
        ),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_bad_receiver_gets_its_own_advice() {
        for (status, advice) in [
            (ReceiverStatus::default(), "Check its power"),
            (ReceiverStatus { lines: 10, damaged: 9, ..ReceiverStatus::default() }, "?baud=4800"),
            (ReceiverStatus { lines: 10, no_fix: true, ..ReceiverStatus::default() }, "antenna"),
            (ReceiverStatus { lines: 10, ..ReceiverStatus::default() }, "send GLC"),
        ] {
            assert!(receiver_problem(&status, false).unwrap().contains(advice), "{advice}");
        }
        assert_eq!(
            receiver_problem(
                &ReceiverStatus { lines: 3, damaged: 1, ..ReceiverStatus::default() },
                true
            ),
            None
        );
    }

    #[test]
    fn audio_that_is_silent_or_clipping_needs_fixing() {
        assert_eq!([0.0, 0.5, 1.0].map(|peak| audio_level(peak).needs_fixing), [true, false, true]);
    }
}
