//! The SPEC of a receiver or a feed.

use std::str::FromStr;
use std::time::Duration;

use crate::port::Port;
use crate::spec::{BadSpec, Parts, expected, written_as_text};

const FORMS: &str = "tcp://HOST:PORT, udp://ADDR:PORT, serial:///dev/... or gpsd://HOST:PORT";
const GPSD_PORT: u16 = 2947;
const NMEA_BAUD: u32 = 4800;
const DEFAULT_SILENCE_S: u64 = 60;

/// Where lines come from: `tcp://`, `udp://`, `serial://` or `gpsd://`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SourceSpec {
    text: String,
    pub(super) kind: Kind,
    /// How long it may say nothing before it is reported and reopened.
    pub(super) silence: Duration,
    radar: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Stream(Port),
    Gpsd(Port),
    Udp(String),
}

written_as_text!(SourceSpec);

impl SourceSpec {
    /// How long it may give nothing before that is a fault.
    pub fn silence(&self) -> Duration {
        self.silence
    }

    /// The radar of the site that its ranges are from, if it names one.
    pub fn radar(&self) -> Option<&str> {
        self.radar.as_deref()
    }
}

impl FromStr for SourceSpec {
    type Err = BadSpec;

    fn from_str(text: &str) -> Result<Self, BadSpec> {
        let mut parts = Parts::split(text, FORMS)?;
        let kind = match parts.scheme.as_str() {
            "tcp" => Kind::Stream(Port::Tcp(parts.address(None)?)),
            "udp" => Kind::Udp(parts.address(None)?),
            "gpsd" => Kind::Gpsd(Port::Tcp(parts.address(Some(GPSD_PORT))?)),
            "serial" => Kind::Stream(Port::Serial {
                name: parts.port_name()?,
                baud: parts.baud(NMEA_BAUD)?,
            }),
            _ => return Err(expected(FORMS)),
        };
        let silence_s = parts.number("silence_s", 1..=86_400)?.unwrap_or(DEFAULT_SILENCE_S);
        let radar = parts.text("radar").filter(|name| !name.trim().is_empty());
        parts.finish()?;
        Ok(Self {
            text: text.trim().to_owned(),
            kind,
            silence: Duration::from_secs(silence_s),
            radar,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn serial_ports_are_named_as_their_systems_name_them() {
        for (text, name, baud) in [
            ("serial:///dev/serial/by-id/usb-A%20B", "/dev/serial/by-id/usb-A B", 4800),
            ("serial://COM3", "COM3", 4800),
            ("serial:///COM12?baud=38400", "COM12", 38_400),
            (r"serial://\\.\CNCA0", r"\\.\CNCA0", 4800),
        ] {
            let expected = Kind::Stream(Port::Serial { name: name.into(), baud });
            assert_eq!(text.parse::<SourceSpec>().unwrap().kind, expected);
        }
    }

    #[test]
    fn gpsd_has_its_usual_port() {
        let spec: SourceSpec = "gpsd://[::1]".parse().unwrap();
        assert_eq!(spec.kind, Kind::Gpsd(Port::Tcp("[::1]:2947".into())));
    }
}
