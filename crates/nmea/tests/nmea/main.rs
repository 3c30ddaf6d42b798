//! The decoder and the writers, as their users see them.
#![cfg(test)]

mod ais;
mod corpus;
mod framing;
mod properties;
mod radar;
mod receivers;
mod times;

use nmea::{AisMessage, AisPosition, AisStatic, Decoded, Decoder, Sentence, SetAside, write};
use units::{Moment, Position};

type Outcome = Result<Option<Decoded>, SetAside>;

fn decode(line: &str) -> Outcome {
    Decoder::new().decode(Moment::EPOCH, line.as_bytes())
}

/// What a sentence says, once it has its checksum.
fn says(text: &str) -> Result<Sentence, SetAside> {
    decode(&write::sentence(text)).map(|decoded| decoded.unwrap().sentence)
}

fn ais(outcome: Outcome) -> Option<AisMessage> {
    match outcome.ok()??.sentence {
        Sentence::Ais(message) => Some(message),
        _ => None,
    }
}

fn report() -> AisPosition {
    AisPosition {
        mmsi: 367_000_037,
        position: Some(Position { lat: 30.25, lon: -90.125 }),
        speed_kn: Some(6.5),
        course_deg: Some(271.5),
        heading_deg: Some(265.0),
        ..AisPosition::default()
    }
}

fn vessel(mmsi: u32, name: &str) -> AisStatic {
    let name = Some(name.to_owned());
    AisStatic { mmsi, name, ship_type: Some(52), length_m: Some(31.0), beam_m: Some(9.0) }
}

fn fragments(vessel: &AisStatic) -> [String; 2] {
    let text = write::ais_static(vessel);
    text.lines().map(str::to_owned).collect::<Vec<_>>().try_into().unwrap()
}

/// The sentence that a line holds, changed and given a new checksum.
fn edited(line: &str, edit: impl FnOnce(&mut Vec<String>)) -> String {
    let mut fields = line.split('*').next().unwrap().split(',').map(str::to_owned).collect();
    edit(&mut fields);
    write::sentence(&fields.join(",")).trim_end().to_owned()
}

fn tag_block(tags: &str) -> String {
    write::sentence(&format!("\\{tags}")).replace("\r\n", "\\")
}
