//! What the operator is told of a feed that fails, and what to try.

use std::time::Duration;

use nmea::SetAside;
use watch::Fault;

use super::clock::ClockError;

/// What a source of lines is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FeedKind {
    /// Vessels' reports.
    Traffic,
    /// The TDs of the station's own Loran receiver.
    Monitor,
}

/// What came in place of anything usable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Unusable {
    Damage(SetAside),
    /// Sound sentences about something else.
    OtherSentences,
    /// An AIS receiver's reports of itself.
    OwnReports,
    /// Vessels' reports that place none of them.
    NoPositions,
    /// Copies of what has come already.
    Repeats,
}

pub(super) fn down(kind: FeedKind, name: &str, why: &str) -> Fault {
    let stop = if why.ends_with('?') { "" } else { "." };
    let advice = "Check its power, its cable or network, and its address.";
    blind(kind, format!("The {name} is down: {why}{stop}"), advice)
}

pub(super) fn unusable(kind: FeedKind, name: &str, silence: Duration, came: Unusable) -> Fault {
    let opening = format!("The {name} has given nothing usable for {} s", silence.as_secs());
    let (what, advice) = match (came, kind) {
        (Unusable::Damage(why), _) => (
            format!("its lines cannot be read ({why})"),
            "Check the baud rate, the port, and that it is set to send NMEA 0183.",
        ),
        (_, FeedKind::Monitor) => {
            ("it sends no TDs".into(), "Check that it is set to send GLC, GTD or RMA.")
        }
        (Unusable::OtherSentences, _) => (
            "it sends no AIS or radar".into(),
            "Check that this is the AIS receiver's port, that it sends VDM, and its antenna.",
        ),
        (Unusable::NoPositions, _) => (
            "its reports have no position".into(),
            "Check the receiver, whatever passes its lines on, and whether GPS is jammed.",
        ),
        (Unusable::Repeats, _) => (
            "it only repeats itself".into(),
            "Restart the receiver, and whatever passes its lines on.",
        ),
        // The receiver is alive and reached, so empty water is as likely as a fault.
        (Unusable::OwnReports, _) => {
            return Fault::caution(format!(
                "{opening}: it reports only itself. Check its antenna, or raise silence_s."
            ));
        }
    };
    blind(kind, format!("{opening}: {what}."), advice)
}

fn blind(kind: FeedKind, problem: String, advice: &str) -> Fault {
    match kind {
        FeedKind::Traffic => {
            Fault::warning(format!("{problem} Its vessels are not being watched. {advice}"))
        }
        // The station sounds for this itself, if the silence lasts.
        FeedKind::Monitor => Fault::caution(format!("{problem} {advice}")),
    }
}

pub(super) fn clock(name: &str, error: ClockError) -> Fault {
    const SET_IT: &str = "Check its clock and time zone, and the station's clock.";
    match error {
        ClockError::Ahead(seconds) => Fault::caution(format!(
            "The clock of the {name} is {} ahead, so its reports are dated as they arrive. {SET_IT}",
            rough(seconds)
        )),
        ClockError::Behind(seconds) => Fault::warning(format!(
            "The clock of the {name} is {} behind, so its reports are dated as they arrive. If \
             they are really that old, warnings come late. {SET_IT}",
            rough(seconds)
        )),
        ClockError::SlowOrLate(seconds) => Fault::warning(format!(
            "The {name} dates its reports {} ago: its clock is slow, or it runs late. They are \
             taken to be that old, so warnings may come early. {SET_IT} If they are right, check \
             its network.",
            rough(seconds)
        )),
        ClockError::Mixed(mmsi, ahead_s @ ..0.0) => Fault::caution(format!(
            "One source of the {name} has a clock that is {} ahead, so its reports are dated as \
             they arrive. Check the clock and time zone of the receiver that hears MMSI {mmsi}.",
            rough(-ahead_s)
        )),
        ClockError::Mixed(mmsi, seconds) => Fault::warning(format!(
            "One source of the {name} dates its reports {} ago: its clock is slow, or it runs \
             late. Times to impact may be wrong for its vessels. Check the clock, time zone and \
             network of the receiver that hears MMSI {mmsi}.",
            rough(seconds)
        )),
    }
}

fn rough(seconds: f64) -> String {
    let (count, unit) = match seconds / 60.0 {
        minutes @ ..90.0 => (minutes, "minute"),
        minutes @ ..2880.0 => (minutes / 60.0, "hour"),
        minutes => (minutes / 1440.0, "day"),
    };
    let count = count.round().max(1.0);
    format!("{count} {unit}{}", if count > 1.0 { "s" } else { "" })
}
