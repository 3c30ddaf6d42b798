//! AIS messages, as ITU-R M.1371 lays them out.

mod fragments;
pub(crate) mod layout;
mod mmsi;
mod payload;
mod transmitted;

use serde::{Deserialize, Serialize};
use units::Position;

use crate::SetAside;
pub(crate) use fragments::{Fragment, Fragments};
use layout::{Hull, Kinematics, Scale};
pub use mmsi::StationKind;
pub(crate) use payload::Payload;
pub use transmitted::as_transmitted;

/// What AIS says of a vessel.
#[derive(Clone, Debug, PartialEq)]
pub enum AisMessage {
    /// Types 1, 2, 3, 18, 19 and 27.
    Position(AisPosition),
    /// Types 5 and 24.
    Static(AisStatic),
}

/// Where a vessel is. Whatever was "not available" or out of range is `None`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct AisPosition {
    /// The vessel's identity.
    pub mmsi: u32,
    /// Where its antenna is.
    pub position: Option<Position>,
    /// Speed over the ground.
    pub speed_kn: Option<f64>,
    /// True course over the ground.
    pub course_deg: Option<f64>,
    /// Where the bow points.
    pub heading_deg: Option<f64>,
    /// The status that the crew has set, and often forgets to change.
    pub moored_or_anchored: bool,
    /// A long-range report, rounded to a tenth of a minute (185 m), a knot and a degree.
    pub coarse: bool,
    /// The name, type and size that a type 19 message carries too.
    pub particulars: Option<Box<AisStatic>>,
}

/// What a vessel is. Type 24 sends the name apart from the rest, so merge these field by field.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct AisStatic {
    /// The vessel's identity.
    pub mmsi: u32,
    /// Its name, which anyone with a transponder can choose.
    pub name: Option<String>,
    /// Its ship type code.
    pub ship_type: Option<u8>,
    /// Its length overall.
    pub length_m: Option<f64>,
    /// Its beam.
    pub beam_m: Option<f64>,
}

/// What else a message says. Whatever it does not say is `None`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AisDetails {
    /// The code of the status that the crew has set.
    pub status: Option<u8>,
    /// Where the transponder reckons that it is, having no fix.
    pub reckoned: Option<Position>,
    /// Its call sign.
    pub call_sign: Option<String>,
    /// Its ship type code.
    pub ship_type: Option<u8>,
    /// From its antenna to its bow, stern, port and starboard sides.
    pub antenna_m: Option<[f64; 4]>,
    /// The length of an inland vessel, with all of its convoy.
    pub convoy_length_m: Option<f64>,
    /// The beam of that.
    pub convoy_beam_m: Option<f64>,
    /// Its height above the water.
    pub air_draft_m: Option<f64>,
}

impl AisDetails {
    /// Whether these are of a type 8 message, which says nothing besides.
    pub(crate) fn is_supplement(&self) -> bool {
        self.convoy_length_m.or(self.convoy_beam_m).or(self.air_draft_m).is_some()
    }
}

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

type Outcome = Result<(AisMessage, AisDetails), SetAside>;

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
    let said = AisStatic {
        mmsi,
        name: unpadded(name),
        ship_type,
        length_m: Some(bow + stern).filter(|&length| length > 0.0),
        beam_m: Some(port + starboard).filter(|&beam| beam > 0.0),
    };
    // A vessel that knows its size, and not where its antenna is, puts that at the port bow.
    let antenna_m = Some(antenna_m).filter(|_| bow + port > 0.0);
    (
        said,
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
    let said = AisMessage::Static(AisStatic { mmsi, ..AisStatic::default() });
    if details.is_supplement() { Ok((said, details)) } else { Err(SetAside::OtherAisMessage) }
}

pub(crate) fn decode(armoured: &[u8]) -> Outcome {
    let payload = Payload::from_armour(armoured).ok_or(SetAside::Malformed)?;
    let kind = payload.get(layout::TYPE).ok_or(SetAside::ShortMessage)?;
    check_type(kind)?;
    read(&payload, kind).unwrap_or(Err(if kind == 8 {
        SetAside::OtherAisMessage
    } else {
        SetAside::ShortMessage
    }))
}

pub(crate) fn check_type(kind: u32) -> Result<(), SetAside> {
    match kind {
        1..=3 | 5 | 8 | 18 | 19 | 24 | 27 => Ok(()),
        4 | 9 | 21 => Err(SetAside::NotAVessel),
        _ => Err(SetAside::OtherAisMessage),
    }
}

/// Needs only the fields that it reads, since transponders often get the last few bits wrong.
fn read(payload: &Payload, kind: u32) -> Option<Outcome> {
    let mmsi = payload.get(layout::MMSI)?;
    let position = |fields: &Kinematics, particulars| {
        Some(position_report(mmsi, &fields.scale, read_position(payload, fields)?, particulars))
    };
    let particulars = |name, call_sign, hull| read_static(payload, mmsi, name, call_sign, hull);
    let (said, details) = match kind {
        1..=3 => return position(&layout::CLASS_A, None),
        18 => return position(&layout::CLASS_B, None),
        19 => {
            return position(
                &layout::CLASS_B,
                particulars(Some(layout::NAME_19), None, Some(&layout::HULL_19)),
            );
        }
        27 => return position(&layout::LONG_RANGE, None),
        8 => {
            let application = (payload.get(layout::DAC)?, payload.get(layout::FI)?);
            let convoy = payload.get(layout::CONVOY_LENGTH).zip(payload.get(layout::CONVOY_BEAM));
            return Some(supplement(mmsi, application, convoy, payload.get(layout::AIR_DRAUGHT)));
        }
        5 => particulars(Some(layout::NAME_5), Some(layout::CALL_SIGN_5), Some(&layout::HULL_5))?,
        _ => match payload.get(layout::PART_24)? {
            0 => particulars(Some(layout::NAME_24), None, None)?,
            1 => particulars(None, Some(layout::CALL_SIGN_24), Some(&layout::HULL_24))?,
            _ => return None,
        },
    };
    Some(Ok(if kind == 24 && is_tender(mmsi) {
        let said = AisStatic { length_m: None, beam_m: None, ..said };
        (AisMessage::Static(said), AisDetails { antenna_m: None, ..details })
    } else {
        (AisMessage::Static(said), details)
    }))
}

/// A ship's boat sends its mother ship's number where its own size would be.
fn is_tender(mmsi: u32) -> bool {
    mmsi / 10_000_000 == 98
}

fn read_position(payload: &Payload, fields: &Kinematics) -> Option<RawPosition> {
    let unsigned = |field| payload.get(field).map(f64::from);
    Some(RawPosition {
        status: fields.status.and_then(|field| payload.get(field)),
        second: fields.second.and_then(|field| payload.get(field)),
        lat: Some(f64::from(payload.signed(fields.lat)?)),
        lon: Some(f64::from(payload.signed(fields.lon)?)),
        speed: Some(unsigned(fields.speed)?),
        course: Some(unsigned(fields.course)?),
        heading: fields.heading.and_then(unsigned),
    })
}

fn read_static(
    payload: &Payload,
    mmsi: u32,
    name_at: Option<usize>,
    call_sign_at: Option<usize>,
    hull: Option<&Hull>,
) -> Option<(AisStatic, AisDetails)> {
    let text =
        |at: Option<usize>, chars| at.map(|start| payload.text(start, chars)).unwrap_or_default();
    let (name, call_sign) =
        (text(name_at, layout::NAME_CHARS), text(call_sign_at, layout::CALL_SIGN_CHARS));
    let Some(hull) = hull else { return Some(static_report(mmsi, &name, &call_sign, 0, [0; 4])) };
    let [bow, stern, port, starboard] = hull.distances.map(|field| payload.get(field));
    Some(static_report(
        mmsi,
        &name,
        &call_sign,
        payload.get(hull.ship_type)?,
        [bow?, stern?, port?, starboard?],
    ))
}
