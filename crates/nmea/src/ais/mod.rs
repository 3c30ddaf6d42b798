//! AIS messages, as ITU-R M.1371 lays them out.

mod fragments;
pub(crate) mod layout;
mod payload;

use units::Position;

use crate::SetAside;
pub(crate) use fragments::{Fragment, Fragments};
use layout::{Hull, Kinematics, Scale};
pub(crate) use payload::Payload;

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

impl AisPosition {
    /// A report from numbers in the units of `scale`.
    pub(crate) fn from_raw(mmsi: u32, scale: &Scale, raw: RawPosition) -> Self {
        let known = |value: Option<f64>, end: f64| value.filter(|value| (0.0..end).contains(value));
        let place = |(lat, lon): (f64, f64)| {
            crate::satellite::place(lat / scale.per_degree, lon / scale.per_degree)
        };
        Self {
            mmsi,
            position: raw.lat.zip(raw.lon).and_then(place),
            speed_kn: known(raw.speed, scale.no_speed).map(|speed| speed / scale.per_unit),
            course_deg: known(raw.course.map(|course| course / scale.per_unit), 360.0),
            heading_deg: known(raw.heading, 360.0),
            moored_or_anchored: matches!(raw.status, Some(layout::AT_ANCHOR | layout::MOORED)),
            coarse: scale.coarse,
            particulars: None,
        }
    }
}

/// A position report's numbers, before they are scaled and checked.
pub(crate) struct RawPosition {
    pub(crate) status: Option<u32>,
    pub(crate) lat: Option<f64>,
    pub(crate) lon: Option<f64>,
    pub(crate) speed: Option<f64>,
    pub(crate) course: Option<f64>,
    pub(crate) heading: Option<f64>,
}

impl AisStatic {
    /// From the antenna's distances to bow, stern, port and starboard. Zero is "not available".
    pub(crate) fn from_raw(mmsi: u32, name: &str, ship_type: u32, distances_m: [u32; 4]) -> Self {
        let [bow, stern, port, starboard] = distances_m.map(f64::from);
        let name = name.split('@').next().unwrap_or_default().trim();
        Self {
            mmsi,
            name: (!name.is_empty()).then(|| name.to_owned()),
            ship_type: u8::try_from(ship_type).ok().filter(|&code| code != 0),
            length_m: Some(bow + stern).filter(|&length| length > 0.0),
            beam_m: Some(port + starboard).filter(|&beam| beam > 0.0),
        }
    }
}

pub(crate) fn decode(armoured: &[u8]) -> Result<AisMessage, SetAside> {
    let payload = Payload::from_armour(armoured).ok_or(SetAside::Malformed)?;
    let kind = payload.get(layout::TYPE).ok_or(SetAside::ShortMessage)?;
    check_type(kind)?;
    only_vessels(read(&payload, kind).ok_or(SetAside::ShortMessage)?)
}

pub(crate) fn check_type(kind: u32) -> Result<(), SetAside> {
    match kind {
        1..=3 | 5 | 18 | 19 | 24 | 27 => Ok(()),
        4 | 9 | 21 => Err(SetAside::NotAVessel),
        _ => Err(SetAside::OtherAisMessage),
    }
}

/// Other stations sometimes send a vessel's messages, and their numbers (ITU-R M.585) give them
/// away. But crews mistype numbers, so whatever moves like a vessel is watched as one.
pub(crate) fn only_vessels(message: AisMessage) -> Result<AisMessage, SetAside> {
    let AisMessage::Position(report) = &message else { return Ok(message) };
    let under_way = report.speed_kn.is_some_and(|speed| (0.5..60.0).contains(&speed));
    match report.mmsi {
        970_000_000..975_000_000 => Err(SetAside::NotAVessel),
        2_010_000..7_760_000 | 111_201_000..111_776_000 | 992_010_000..997_760_000
            if !under_way =>
        {
            Err(SetAside::NotAVessel)
        }
        _ => Ok(message),
    }
}

/// Needs only the fields that it reads, since transponders often get the last few bits wrong.
fn read(payload: &Payload, kind: u32) -> Option<AisMessage> {
    let mmsi = payload.get(layout::MMSI)?;
    let position = |fields| read_position(payload, mmsi, fields);
    let particulars = |name, hull| read_static(payload, mmsi, name, hull);
    Some(match kind {
        1..=3 => AisMessage::Position(position(&layout::CLASS_A)?),
        18 => AisMessage::Position(position(&layout::CLASS_B)?),
        19 => AisMessage::Position(AisPosition {
            particulars: particulars(Some(layout::NAME_19), Some(&layout::HULL_19)).map(Box::new),
            ..position(&layout::CLASS_B)?
        }),
        27 => AisMessage::Position(position(&layout::LONG_RANGE)?),
        5 => AisMessage::Static(particulars(Some(layout::NAME_5), Some(&layout::HULL_5))?),
        _ => AisMessage::Static(match payload.get(layout::PART_24)? {
            0 => particulars(Some(layout::NAME_24), None)?,
            1 if is_tender(mmsi) => AisStatic {
                length_m: None,
                beam_m: None,
                ..particulars(None, Some(&layout::HULL_24))?
            },
            1 => particulars(None, Some(&layout::HULL_24))?,
            _ => return None,
        }),
    })
}

/// A ship's boat sends its mother ship's number where its own size would be.
fn is_tender(mmsi: u32) -> bool {
    mmsi / 10_000_000 == 98
}

fn read_position(payload: &Payload, mmsi: u32, fields: &Kinematics) -> Option<AisPosition> {
    let unsigned = |field| payload.get(field).map(f64::from);
    let raw = RawPosition {
        status: fields.status.and_then(|field| payload.get(field)),
        lat: Some(f64::from(payload.signed(fields.lat)?)),
        lon: Some(f64::from(payload.signed(fields.lon)?)),
        speed: Some(unsigned(fields.speed)?),
        course: Some(unsigned(fields.course)?),
        heading: fields.heading.and_then(unsigned),
    };
    Some(AisPosition::from_raw(mmsi, &fields.scale, raw))
}

fn read_static(
    payload: &Payload,
    mmsi: u32,
    name_at: Option<usize>,
    hull: Option<&Hull>,
) -> Option<AisStatic> {
    let name = name_at.map(|start| payload.name(start)).unwrap_or_default();
    let Some(hull) = hull else { return Some(AisStatic::from_raw(mmsi, &name, 0, [0; 4])) };
    let [bow, stern, port, starboard] = hull.distances.map(|field| payload.get(field));
    let distances_m = [bow?, stern?, port?, starboard?];
    Some(AisStatic::from_raw(mmsi, &name, payload.get(hull.ship_type)?, distances_m))
}
