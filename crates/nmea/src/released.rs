//! The first release's way to decode, which tells less of each message.

use chrono::{DateTime, Utc};
use units::{LoranReading, Moment, SatelliteFix};

use crate::{AisMessage, AisStatic, Content, Decoder, Message, SetAside};

/// One message, and when its line says that it was sent or received.
#[derive(Clone, Debug, PartialEq)]
pub struct Decoded {
    /// From a tag block, a `$PGHP` line, a logger's stamp before or after the sentence, or else
    /// the fix itself. For lines that have none, see [`Decoder::clock`].
    pub time: Option<DateTime<Utc>>,
    /// What it says.
    pub sentence: Sentence,
}

/// What a message says.
#[derive(Clone, Debug, PartialEq)]
pub enum Sentence {
    /// A Loran reading. It has no TDs when the receiver has none that it trusts.
    Loran(LoranReading),
    /// The receiver's own position.
    Satellite(SatelliteFix),
    /// A satellite receiver is alive and does not know where it is.
    NoFix,
    /// News of a vessel.
    Ais(AisMessage),
}

impl Decoder {
    /// [`Decoder::read`], less the details of AIS.
    pub fn decode(&mut self, now: Moment, line: &[u8]) -> Result<Option<Decoded>, SetAside> {
        let Some(Message { time, content, .. }) = self.read(now, line)? else { return Ok(None) };
        let sentence = match content {
            Content::Loran(reading) => Sentence::Loran(reading),
            Content::Satellite(fix) => Sentence::Satellite(fix),
            Content::NoFix => Sentence::NoFix,
            Content::Ais(AisMessage::Static(vessel), details)
                if details.is_supplement()
                    && vessel == (AisStatic { mmsi: vessel.mmsi, ..AisStatic::default() }) =>
            {
                return Err(SetAside::OtherAisMessage);
            }
            Content::Ais(message, _) => Sentence::Ais(message),
            Content::Radar(_) => return Err(SetAside::OtherSentence),
        };
        Ok(Some(Decoded { time, sentence }))
    }
}
