//! The form that every SPEC shares: `SCHEME://TARGET?NAME=VALUE&NAME=VALUE`.
//!
//! A URL parser would refuse sound cards such as `plughw:1,0`, and change the case of `COM3`.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;

use percent_encoding::percent_decode_str;

/// What is wrong with a SPEC.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct BadSpec(pub(crate) String);

/// A SPEC being read. Whatever option nobody has asked for by the end is refused.
pub(crate) struct Parts {
    pub(crate) scheme: String,
    pub(crate) target: String,
    options: Vec<(String, String)>,
    known: Vec<&'static str>,
}

impl Parts {
    /// `forms` lists what the caller accepts, for the message.
    pub(crate) fn split(text: &str, forms: &str) -> Result<Self, BadSpec> {
        let decode = |part: &str| percent_decode_str(part).decode_utf8_lossy().into_owned();
        let (scheme, rest) = text.trim().split_once("://").ok_or_else(|| expected(forms))?;
        let (target, query) = rest.split_once('?').unwrap_or((rest, ""));
        let mut options: Vec<(String, String)> = Vec::new();
        for option in query.split('&').filter(|option| !option.is_empty()) {
            let (name, value) = (option.split_once('='))
                .ok_or_else(|| BadSpec(format!("option `{option}` needs `=` and a value")))?;
            if options.iter().any(|(earlier, _)| earlier == name) {
                return Err(BadSpec(format!("option `{name}` is given twice")));
            }
            options.push((name.to_owned(), decode(value)));
        }
        let scheme = scheme.to_ascii_lowercase();
        Ok(Self { scheme, target: decode(target), options, known: Vec::new() })
    }

    /// The target as `HOST:PORT`.
    pub(crate) fn address(&self, default_port: Option<u16>) -> Result<String, BadSpec> {
        let target = self.target.trim_end_matches('/');
        let (host, port) = match target.rsplit_once(':') {
            Some((host, port)) if !target.ends_with(']') => (host, port.parse().ok()),
            _ => (target, default_port),
        };
        let plain = !host.is_empty() && !host.contains(['/', '@', ' ']);
        match port {
            Some(port @ 1..) if plain => Ok(format!("{host}:{port}")),
            _ => Err(BadSpec(format!(
                "`{target}` is not HOST:PORT with a port from 1 to 65535, such as 127.0.0.1:8001"
            ))),
        }
    }

    /// The target as a serial port: a path, or a Windows name after two slashes or three.
    pub(crate) fn port_name(&self) -> Result<String, BadSpec> {
        let bare = self.target.trim_matches('/').trim_end_matches(':');
        let number =
            bare.get(..3).filter(|stem| stem.eq_ignore_ascii_case("COM")).map(|_| &bare[3..]);
        if number.is_some_and(|number| number.parse::<u16>().is_ok()) {
            Ok(bare.to_owned())
        } else if self.target.starts_with(['/', '\\']) && !bare.is_empty() {
            Ok(self.target.clone())
        } else {
            let scheme = &self.scheme;
            Err(BadSpec(format!(
                "name a serial port, as in {scheme}:///dev/ttyUSB0 (three slashes) or {scheme}://COM3"
            )))
        }
    }

    pub(crate) fn text(&mut self, name: &'static str) -> Option<String> {
        self.known.push(name);
        let index = self.options.iter().position(|(given, _)| given == name)?;
        Some(self.options.remove(index).1)
    }

    pub(crate) fn number<T: FromStr + PartialOrd + Display>(
        &mut self,
        name: &'static str,
        range: RangeInclusive<T>,
    ) -> Result<Option<T>, BadSpec> {
        let Some(text) = self.text(name) else { return Ok(None) };
        let (least, most) = (range.start(), range.end());
        let number = text.parse().ok().filter(|number| range.contains(number));
        number.map(Some).ok_or_else(|| {
            BadSpec(format!("option `{name}` must be from {least} to {most}, not `{text}`"))
        })
    }

    /// The speed of a serial port.
    pub(crate) fn baud(&mut self, default: u32) -> Result<u32, BadSpec> {
        Ok(self.number("baud", 300..=921_600)?.unwrap_or(default))
    }

    pub(crate) fn finish(self) -> Result<(), BadSpec> {
        let Some((name, _)) = self.options.first() else { return Ok(()) };
        let known = if self.known.is_empty() { "none".into() } else { self.known.join(", ") };
        Err(BadSpec(format!("unknown option `{name}`: {}:// takes {known}", self.scheme)))
    }
}

pub(crate) fn expected(forms: &str) -> BadSpec {
    BadSpec(format!("expected {forms}"))
}

/// Makes a SPEC print as it was written, and read from a string in a settings file.
macro_rules! written_as_text {
    ($spec:ty) => {
        impl std::fmt::Display for $spec {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(&self.text)
            }
        }

        impl<'de> serde::Deserialize<'de> for $spec {
            fn deserialize<D: serde::Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
                String::deserialize(from)?.parse().map_err(serde::de::Error::custom)
            }
        }
    };
}
pub(crate) use written_as_text;
