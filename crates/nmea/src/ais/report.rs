//! Scales and checks a message's raw numbers, whether they came from its bits or from gpsd's JSON.

use super::layout::{self, Scale};
use super::message::{AisDetails, AisMessage, AisPosition, AisStatic};
use super::mmsi::StationKind;
use crate::SetAside;

/// A position report's numbers, before they are scaled and checked.
pub(crate) struct RawPosition {
    pub(crate) status: Option<u32>,
    pub(crate) second: Option<u32>,
    pub(crate) lat: Option<f64>,
    pub(crate) lon: Option<f64>,
    pub(crate) speed: Option<f64>,
    pub(crate) course: Option<f64>,
    pub(crate) heading: Option<f64>,
}

pub(super) type Outcome = Result<(AisMessage, AisDetails), SetAside>;

/// A report from numbers in the units of `scale`, and any particulars that came with it.
pub(crate) fn position_report(
    mmsi: u32,
    scale: &Scale,
    raw: RawPosition,
    particulars: Option<(AisStatic, AisDetails)>,
) -> Outcome {
    let known = |value: Option<f64>, end: f64| value.filter(|value| (0.0..end).contains(value));
    let place = |(lat, lon): (f64, f64)| {
        crate::satellite::place(lat / scale.per_degree, lon / scale.per_degree)
    };
    let position = raw.lat.zip(raw.lon).and_then(place);
    let is_measured =
        !matches!(raw.second, Some(layout::TYPED_IN | layout::RECKONED | layout::INOPERATIVE));
    let (particulars, details) = particulars.unzip();
    let report = AisPosition {
        mmsi,
        position: position.filter(|_| is_measured),
        speed_kn: known(raw.speed, scale.no_speed).map(|speed| speed / scale.per_unit),
        course_deg: known(raw.course.map(|course| course / scale.per_unit), 360.0),
        heading_deg: known(raw.heading, 360.0),
        moored_or_anchored: matches!(raw.status, Some(layout::AT_ANCHOR | layout::MOORED)),
        coarse: scale.coarse,
        particulars: particulars.map(Box::new),
    };
    let details = AisDetails {
        status: raw.status.and_then(|status| status.try_into().ok()),
        reckoned: position.filter(|_| raw.second == Some(layout::RECKONED)),
        ..details.unwrap_or_default()
    };
    if !StationKind::of(mmsi).is_vessel(report.speed_kn) {
        return Err(SetAside::NotAVessel);
    }
    Ok((AisMessage::Position(report), details))
}

/// From the antenna's distances to bow, stern, port and starboard. Zero is "not available".
pub(crate) fn static_report(
    mmsi: u32,
    name: &str,
    call_sign: &str,
    ship_type: u32,
    distances_m: [u32; 4],
) -> (AisStatic, AisDetails) {
    let unpadded = |text: &str| {
        Some(text.split('@').next()?.trim().to_owned()).filter(|text| !text.is_empty())
    };
    let antenna_m @ [bow, stern, port, starboard] = distances_m.map(f64::from);
    let ship_type = u8::try_from(ship_type).ok().filter(|&code| code != 0);
    let vessel = AisStatic {
        mmsi,
        name: unpadded(name),
        ship_type,
        length_m: Some(bow + stern).filter(|&length| length > 0.0),
        beam_m: Some(port + starboard).filter(|&beam| beam > 0.0),
    };
    // A vessel that knows its size, and not where its antenna is, puts that at the port bow.
    let antenna_m = Some(antenna_m).filter(|_| bow + port > 0.0);
    (
        vessel,
        AisDetails {
            call_sign: unpadded(call_sign),
            ship_type,
            antenna_m,
            ..AisDetails::default()
        },
    )
}

/// A type 8 message, from the fields that it has if it is one of the two that give a size.
pub(crate) fn supplement(
    mmsi: u32,
    application: (u32, u32),
    convoy: Option<(u32, u32)>,
    air_draught: Option<u32>,
) -> Outcome {
    let metres =
        |count: Option<u32>, per_m: f64| count.filter(|&n| n > 0).map(|n| f64::from(n) / per_m);
    let (length, beam) = convoy.filter(|_| application == layout::INLAND_STATIC).unzip();
    let details = AisDetails {
        convoy_length_m: metres(length, 10.0),
        convoy_beam_m: metres(beam, 10.0),
        air_draft_m: metres(air_draught.filter(|_| application == layout::EXTENDED_STATIC), 100.0),
        ..AisDetails::default()
    };
    let vessel = AisMessage::Static(AisStatic { mmsi, ..AisStatic::default() });
    if details.is_supplement() { Ok((vessel, details)) } else { Err(SetAside::OtherAisMessage) }
}
