//! Reads the fields of each type of message out of its bits.

use super::layout::{self, Hull, Kinematics};
use super::message::{AisDetails, AisMessage, AisStatic};
use super::payload::Payload;
use super::report::{Outcome, RawPosition, position_report, static_report, supplement};
use crate::SetAside;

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
    let (vessel, details) = match kind {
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
        let vessel = AisStatic { length_m: None, beam_m: None, ..vessel };
        (AisMessage::Static(vessel), AisDetails { antenna_m: None, ..details })
    } else {
        (AisMessage::Static(vessel), details)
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
