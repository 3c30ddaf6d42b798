//! gpsd's JSON reports: `TPV` for the receiver's own position and `AIS` for other vessels.

use serde_json::Value;
use units::KNOT_MPS;

use crate::ais::layout::{self, COARSE, FINE, Scale};
use crate::ais::{self, RawPosition};
use crate::{AisDetails, AisMessage, AisStatic, Content, Message, SetAside, satellite};

pub(crate) fn decode(report: &Value) -> Result<Message, SetAside> {
    match report["class"].as_str() {
        Some("TPV") => Ok(Message {
            time: report["time"].as_str().and_then(|time| time.parse().ok()),
            content: own_position(report),
            is_own: true,
        }),
        Some("AIS") => {
            let (message, details) = vessel(report)?;
            Ok(Message { time: None, content: Content::Ais(message, details), is_own: false })
        }
        Some(_) => Err(SetAside::OtherSentence),
        None => Err(SetAside::NotNmea),
    }
}

fn integer(value: &Value) -> Option<u32> {
    value.as_u64()?.try_into().ok()
}

fn own_position(report: &Value) -> Content {
    // Modes 2 and 3 are fixes. Statuses 5, 7 and 8 are reckoned, typed in and simulated.
    let measured = matches!(integer(&report["mode"]), Some(2 | 3))
        && !matches!(integer(&report["status"]), Some(5 | 7 | 8));
    let coordinates = report["lat"].as_f64().zip(report["lon"].as_f64()).filter(|_| measured);
    match coordinates.and_then(|(lat, lon)| satellite::place(lat, lon)) {
        Some(position) => {
            let speed_kn = report["speed"].as_f64().map(|speed_mps| speed_mps / KNOT_MPS);
            Content::Satellite(satellite::fix(position, speed_kn, report["track"].as_f64()))
        }
        None => Content::NoFix,
    }
}

fn vessel(report: &Value) -> Result<(AisMessage, AisDetails), SetAside> {
    let kind = integer(&report["type"]).ok_or(SetAside::Malformed)?;
    ais::check_type(kind)?;
    let mmsi = integer(&report["mmsi"]).ok_or(SetAside::Malformed)?;
    match kind {
        5 | 24 => {
            let (vessel, details) = particulars(report, mmsi);
            return Ok((AisMessage::Static(vessel), details));
        }
        8 => return supplement(report, mmsi),
        _ => {}
    }
    let mut scale = if kind == 27 { COARSE } else { FINE };
    if report["scaled"] == true {
        let no_speed = scale.no_speed / scale.per_unit;
        scale = Scale { per_degree: 1.0, per_unit: 1.0, no_speed, ..scale };
    }
    let [lat, lon, speed, course, heading] =
        ["lat", "lon", "speed", "course", "heading"].map(|name| report[name].as_f64());
    let [status, second] = ["status", "second"].map(|name| integer(&report[name]));
    let raw = RawPosition { status, second, lat, lon, speed, course, heading };
    ais::position_report(mmsi, &scale, raw, (kind == 19).then(|| particulars(report, mmsi)))
}

fn particulars(report: &Value, mmsi: u32) -> (AisStatic, AisDetails) {
    let number = |name| integer(&report[name]).filter(|&number| number < 512).unwrap_or(0);
    let text = |name, most| -> String {
        report[name]
            .as_str()
            .unwrap_or_default()
            .chars()
            .filter(|c| !c.is_control())
            .take(most)
            .collect()
    };
    let distances_m = ["to_bow", "to_stern", "to_port", "to_starboard"].map(number);
    let (name, call_sign) =
        (text("shipname", layout::NAME_CHARS), text("callsign", layout::CALL_SIGN_CHARS));
    ais::static_report(mmsi, &name, &call_sign, number("shiptype"), distances_m)
}

/// gpsd leaves these two messages' sizes in their own units, scaled or not.
fn supplement(report: &Value, mmsi: u32) -> Result<(AisMessage, AisDetails), SetAside> {
    let number = |name| integer(&report[name]);
    let application = number("dac").zip(number("fid")).ok_or(SetAside::OtherAisMessage)?;
    ais::supplement(mmsi, application, number("length").zip(number("beam")), number("airdraught"))
}
