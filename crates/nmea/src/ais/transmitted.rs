//! What tells one transmission from a copy of another.

use super::layout::{self, Field};
use super::payload::Payload;

const BASE_STATION_YEAR: Field = Field(38, 14);
const BASE_STATION_SECOND: Field = Field(72, 6);
const AID_SECOND: Field = Field(253, 6);

/// The part of an AIS line that came over the air, without the stamps and tags that loggers add,
/// and the second of the minute at which its sender says that it was made.
pub fn as_transmitted(line: &[u8]) -> (&[u8], Option<u32>) {
    let start = line.windows(4).position(|word| matches!(word, b"VDM," | b"VDO,"));
    let armour = start.and_then(|start| line[start..].split(|&byte| byte == b',').nth(5));
    armour.map_or((line, None), |armour| (armour, second(armour)))
}

fn second(armour: &[u8]) -> Option<u32> {
    let payload = Payload::from_armour(armour)?;
    let field = match payload.get(layout::TYPE)? {
        1..=3 => layout::CLASS_A.second?,
        18 | 19 => layout::CLASS_B.second?,
        4 if payload.get(BASE_STATION_YEAR)? != 0 => BASE_STATION_SECOND,
        21 => AID_SECOND,
        _ => return None,
    };
    payload.get(field).filter(|second| *second < 60)
}
