//! gpsd's JSON reports: `TPV` for the receiver's own position and `AIS` for other vessels.

use serde_json::Value;
use units::KNOT_MPS;

use crate::ais::layout::{COARSE, FINE, Scale};
use crate::ais::{self, RawPosition};
use crate::{AisMessage, AisPosition, AisStatic, Decoded, Sentence, SetAside, satellite};

pub(crate) fn decode(line: &[u8]) -> Result<Decoded, SetAside> {
    let report: Value = serde_json::from_slice(line).map_err(|_| SetAside::Malformed)?;
    match report["class"].as_str() {
        Some("TPV") => Ok(Decoded {
            time: report["time"].as_str().and_then(|time| time.parse().ok()),
            sentence: own_position(&report),
        }),
        Some("AIS") => Ok(Decoded { time: None, sentence: Sentence::Ais(vessel(&report)?) }),
        Some(_) => Err(SetAside::OtherSentence),
        None => Err(SetAside::NotNmea),
    }
}

fn integer(value: &Value) -> Option<u32> {
    value.as_u64()?.try_into().ok()
}

fn own_position(report: &Value) -> Sentence {
    // Modes 2 and 3 are fixes. Statuses 5 and 8 are dead reckoning and simulation.
    let measured = matches!(integer(&report["mode"]), Some(2 | 3))
        && !matches!(integer(&report["status"]), Some(5 | 8));
    let coordinates = report["lat"].as_f64().zip(report["lon"].as_f64()).filter(|_| measured);
    match coordinates.and_then(|(lat, lon)| satellite::place(lat, lon)) {
        Some(position) => {
            let speed_kn = report["speed"].as_f64().map(|speed_mps| speed_mps / KNOT_MPS);
            Sentence::Satellite(satellite::fix(position, speed_kn, report["track"].as_f64()))
        }
        None => Sentence::NoFix,
    }
}

fn vessel(report: &Value) -> Result<AisMessage, SetAside> {
    let kind = integer(&report["type"]).ok_or(SetAside::Malformed)?;
    ais::check_type(kind)?;
    let mmsi = integer(&report["mmsi"]).ok_or(SetAside::Malformed)?;
    if matches!(kind, 5 | 24) {
        return Ok(AisMessage::Static(particulars(report, mmsi)));
    }
    let mut scale = if kind == 27 { COARSE } else { FINE };
    if report["scaled"] == true {
        let no_speed = scale.no_speed / scale.per_unit;
        scale = Scale { per_degree: 1.0, per_unit: 1.0, no_speed, ..scale };
    }
    let [lat, lon, speed, course, heading] =
        ["lat", "lon", "speed", "course", "heading"].map(|name| report[name].as_f64());
    let raw = RawPosition { status: integer(&report["status"]), lat, lon, speed, course, heading };
    ais::only_vessels(AisMessage::Position(AisPosition {
        particulars: (kind == 19).then(|| Box::new(particulars(report, mmsi))),
        ..AisPosition::from_raw(mmsi, &scale, raw)
    }))
}

fn particulars(report: &Value, mmsi: u32) -> AisStatic {
    let number = |name| integer(&report[name]).filter(|&number| number < 512).unwrap_or(0);
    let name = report["shipname"].as_str().unwrap_or_default().chars();
    let name: String = name.filter(|c| !c.is_control()).take(ais::layout::NAME_CHARS).collect();
    let distances_m = ["to_bow", "to_stern", "to_port", "to_starboard"].map(number);
    AisStatic::from_raw(mmsi, &name, number("shiptype"), distances_m)
}
