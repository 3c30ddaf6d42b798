//! The SPEC of a radio.

use std::str::FromStr;

use crate::port::Port;
use crate::spec::{BadSpec, Parts, expected, written_as_text};

const FORMS: &str = "kiss+tcp://HOST:PORT, kiss+serial:///dev/... or audio://DEVICE";
const TNC_BAUD: u32 = 9600;

/// How a radio is reached: `kiss+tcp://`, `kiss+serial://` or `audio://`.
#[derive(Clone, Debug, PartialEq)]
pub struct RadioSpec {
    text: String,
    pub(super) kind: Kind,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    Kiss(Port),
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
            _ => return Err(expected(FORMS)),
        };
        parts.finish()?;
        Ok(Self { text: text.trim().to_owned(), kind })
    }
}
