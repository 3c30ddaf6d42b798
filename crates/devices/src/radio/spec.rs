//! The SPEC of a radio.

use std::str::FromStr;

use crate::port::Port;
use crate::spec::{BadSpec, Parts, expected, written_as_text};

const FORMS: &str = "kiss+tcp://HOST:PORT, kiss+serial:///dev/... or audio://DEVICE";
const TNC_BAUD: u32 = 9600;

#[cfg(not(feature = "audio"))]
const NO_AUDIO: &str = "this program was built without sound cards: install its package, or build \
                        it with `--features audio` (on Debian, after installing libasound2-dev)";

/// How a radio is reached: `kiss+tcp://`, `kiss+serial://` or `audio://`.
#[derive(Clone, Debug, PartialEq)]
pub struct RadioSpec {
    text: String,
    pub(super) kind: Kind,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    Kiss(Port),
    #[cfg(feature = "audio")]
    Audio(super::audio::AudioSpec),
}

written_as_text!(RadioSpec);

impl FromStr for RadioSpec {
    type Err = BadSpec;

    fn from_str(text: &str) -> Result<Self, BadSpec> {
        let mut parts = Parts::split(text, FORMS)?;
        let kind = match parts.scheme.as_str() {
            "kiss+tcp" => Kind::Kiss(Port::Tcp(parts.address(None)?)),
            "kiss+serial" => {
                Kind::Kiss(Port::Serial { name: parts.port_name()?, baud: parts.baud(TNC_BAUD)? })
            }
            #[cfg(feature = "audio")]
            "audio" => Kind::Audio(super::audio::AudioSpec::read(&mut parts)?),
            #[cfg(not(feature = "audio"))]
            "audio" => return Err(BadSpec(NO_AUDIO.into())),
            _ => return Err(expected(FORMS)),
        };
        parts.finish()?;
        Ok(Self { text: text.trim().to_owned(), kind })
    }
}
