//! Readings as sentences. Each function gives whole lines, ending in CR LF.

use std::fmt::Write;

use chrono::{DateTime, Utc};
use units::{LoranReading, MAX_TDS, Position, Signal};

use crate::ais::Payload;
use crate::ais::layout::{self, CLASS_A, Field, HULL_5};
use crate::line::checksum;
use crate::{AisDetails, AisPosition, AisStatic};

/// The most payload that keeps a sentence within the standard's 82 characters.
const FRAGMENT_CHARS: usize = 60;

/// Adds the checksum and line ending to text that starts with `$` or `!`.
pub fn sentence(text: &str) -> String {
    format!("{text}*{:02X}\r\n", checksum(text.as_bytes().get(1..).unwrap_or_default()))
}

/// A Loran reading as GLC.
pub fn glc(reading: &LoranReading) -> String {
    let letter = |signal| match signal {
        Signal::Valid => 'A',
        Signal::Blink => 'B',
        Signal::Cycle => 'C',
        Signal::Low => 'S',
    };
    let gri = reading.gri.map(|gri| gri.to_string()).unwrap_or_default();
    let mut text = format!("$LCGLC,{gri},0.0,{}", letter(reading.master));
    for td in &reading.tds {
        // Writing to a string cannot fail.
        let _ = write!(text, ",{:.3},{}", td.us, letter(td.signal));
    }
    sentence(&(text + &",,".repeat(MAX_TDS - reading.tds.len())))
}

/// A radar target that is being tracked, as TLL. Its name keeps only what a field may hold.
pub fn tll(number: u16, position: Position, name: &str, time: DateTime<Utc>) -> String {
    let angle = |degrees: f64, width: usize, [positive, negative]: [char; 2]| {
        let parts = (degrees.abs() * 600_000.0).round() as u64;
        let (whole, minutes) = (parts / 600_000, (parts % 600_000) as f64 / 10_000.0);
        let side = if degrees < 0.0 { negative } else { positive };
        format!("{whole:0width$}{minutes:07.4},{side}")
    };
    let (lat, lon) = (angle(position.lat, 2, ['N', 'S']), angle(position.lon, 3, ['E', 'W']));
    let is_plain = |c: &char| c.is_ascii_alphanumeric() || " -.".contains(*c);
    let name: String = name.chars().filter(is_plain).take(layout::NAME_CHARS).collect();
    sentence(&format!("$RATLL,{number:02},{lat},{lon},{name},{},T,", time.format("%H%M%S")))
}

/// A position as an AIS message of type 1.
pub fn ais_position(report: &AisPosition) -> String {
    const UNDEFINED_STATUS: u32 = 15;
    const NO_RATE_OF_TURN: (Field, i64) = (Field(42, 8), -128);
    const NO_SECOND: (Field, i64) = (layout::SECOND_A, 60);

    let scale = &CLASS_A.scale;
    let count = |value: f64, per: f64| (value * per).round() as i64;
    let (lat, lon) = report.position.map_or((91.0, 181.0), |at| (at.lat, at.lon));
    let status = if report.moored_or_anchored { layout::MOORED } else { UNDEFINED_STATUS };
    let speed = report.speed_kn.map(|speed| count(speed, scale.per_unit).clamp(0, 1022));
    let course = report.course_deg.map(|course| count(course, scale.per_unit).rem_euclid(3600));
    let heading = report.heading_deg.map(|heading| count(heading, 1.0).rem_euclid(360));
    let fields = [
        (layout::STATUS_A, status.into()),
        (CLASS_A.lat, count(lat, scale.per_degree)),
        (CLASS_A.lon, count(lon, scale.per_degree)),
        (CLASS_A.speed, speed.unwrap_or(1023)),
        (CLASS_A.course, course.unwrap_or(3600)),
        (layout::HEADING_A, heading.unwrap_or(511)),
        NO_RATE_OF_TURN,
        NO_SECOND,
    ];
    let payload = message(1, 168, report.mmsi, fields);
    sentence(&format!("!AIVDM,1,1,,A,{},0", payload.to_armour()))
}

/// A vessel's name, type and size as an AIS message of type 5, with the antenna amidships.
pub fn ais_static(vessel: &AisStatic) -> String {
    ais_static_with(vessel, &AisDetails::default())
}

/// The same, with any call sign and place of the antenna that `details` gives.
pub fn ais_static_with(vessel: &AisStatic, details: &AisDetails) -> String {
    ais_static_bound_for(vessel, details, "")
}

/// The same, with text in the field for a destination, which chart plotters show.
pub fn ais_static_bound_for(vessel: &AisStatic, details: &AisDetails, destination: &str) -> String {
    const DESTINATION: usize = 302;
    const MAX_FORE_AND_AFT_M: i64 = 511;
    const MAX_ABEAM_M: i64 = 63;
    const NO_ETA_HOUR: (Field, i64) = (Field(283, 5), 24);
    const NO_ETA_MINUTE: (Field, i64) = (Field(288, 6), 60);

    let halves = |size_m: Option<f64>, most: i64| {
        let whole = (size_m.unwrap_or(0.0).round() as i64).clamp(0, 2 * most);
        (whole / 2, whole - whole / 2)
    };
    let (bow, stern) = halves(vessel.length_m, MAX_FORE_AND_AFT_M);
    let (port, starboard) = halves(vessel.beam_m, MAX_ABEAM_M);
    let ship_type = (HULL_5.ship_type, vessel.ship_type.unwrap_or(0).into());
    let whole = |distance_m: f64, most: i64| (distance_m.round() as i64).clamp(0, most);
    let distances = match details.antenna_m {
        Some([bow_m, stern_m, port_m, starboard_m]) => [
            whole(bow_m, MAX_FORE_AND_AFT_M),
            whole(stern_m, MAX_FORE_AND_AFT_M),
            whole(port_m, MAX_ABEAM_M),
            whole(starboard_m, MAX_ABEAM_M),
        ],
        None => [bow, stern, port, starboard],
    };
    let fields = (HULL_5.distances.into_iter().zip(distances)).chain([
        ship_type,
        NO_ETA_HOUR,
        NO_ETA_MINUTE,
    ]);
    let mut payload = message(5, 424, vessel.mmsi, fields);
    payload.set_text(
        layout::CALL_SIGN_5,
        layout::CALL_SIGN_CHARS,
        details.call_sign.as_deref().unwrap_or_default(),
    );
    payload.set_text(
        layout::NAME_5,
        layout::NAME_CHARS,
        vessel.name.as_deref().unwrap_or_default(),
    );
    payload.set_text(DESTINATION, layout::NAME_CHARS, destination);
    let armoured = payload.to_armour();
    let (first, second) = armoured.split_at(FRAGMENT_CHARS);
    let id = vessel.mmsi % 10;
    sentence(&format!("!AIVDM,2,1,{id},A,{first},0"))
        + &sentence(&format!("!AIVDM,2,2,{id},A,{second},2"))
}

fn message(
    kind: i64,
    bits: usize,
    mmsi: u32,
    fields: impl IntoIterator<Item = (Field, i64)>,
) -> Payload {
    let mut payload = Payload::zeroed(bits);
    let header = [(layout::TYPE, kind), (layout::MMSI, mmsi.into())];
    for (field, value) in header.into_iter().chain(fields) {
        payload.set(field, value);
    }
    payload
}
