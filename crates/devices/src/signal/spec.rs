//! How a signal's device is named.

use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use super::line::{Input, Wiring};
use super::modbus::Coil;
use crate::control_line::Line;
use crate::spec::{BadSpec, Parts, expected, written_as_text};

const FORMS: &str = "modbus://HOST:PORT?unit=1&coil=0, serial:///dev/...?line=rts&input=cts \
                     or command:///path/to/program";
const MODBUS_PORT: u16 = 502;

/// A signal's device, such as `modbus://gate:502?unit=1&coil=0`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SignalSpec {
    text: String,
    pub(super) kind: Kind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Modbus(Coil),
    Line(Wiring),
    Command(PathBuf),
}

written_as_text!(SignalSpec);

impl SignalSpec {
    /// How often it should be read.
    pub fn read_interval(&self) -> Duration {
        Duration::from_millis(if self.is_program() { 2000 } else { 500 })
    }

    /// The longest that one read or write takes.
    pub fn deadline(&self) -> Duration {
        Duration::from_secs(if self.is_program() { 10 } else { 2 })
    }

    /// Whether it is a program, which may do anything when it is told on or off.
    pub fn is_program(&self) -> bool {
        matches!(self.kind, Kind::Command(_))
    }

    /// Whether it is reached over a network, so that another station can read it and change nothing.
    pub fn is_remote(&self) -> bool {
        matches!(self.kind, Kind::Modbus(_))
    }

    /// Whether what is read back is only what was written, and so follows it at once.
    pub fn reads_own_coil(&self) -> bool {
        matches!(self.kind, Kind::Modbus(Coil { input: None, .. }))
    }

    /// Whether two signals on these would fight over one coil, or one port.
    pub fn clashes_with(&self, other: &Self) -> bool {
        match (&self.kind, &other.kind) {
            (Kind::Modbus(a), Kind::Modbus(b)) => {
                (&a.address, a.unit, a.number) == (&b.address, b.unit, b.number)
            }
            (Kind::Line(a), Kind::Line(b)) => a.port == b.port,
            _ => false,
        }
    }
}

impl FromStr for SignalSpec {
    type Err = BadSpec;

    fn from_str(text: &str) -> Result<Self, BadSpec> {
        let mut parts = Parts::split(text, FORMS)?;
        let kind = match parts.scheme.as_str() {
            "modbus" => Kind::Modbus(coil(&mut parts)?),
            "serial" => Kind::Line(wiring(&mut parts)?),
            "command" if parts.target.len() > 1 && parts.target.starts_with('/') => {
                Kind::Command(parts.target.clone().into())
            }
            _ => return Err(expected(FORMS)),
        };
        parts.finish()?;
        Ok(Self { text: text.trim().to_owned(), kind })
    }
}

fn coil(parts: &mut Parts) -> Result<Coil, BadSpec> {
    // A guess at the coil could work the wrong machine.
    let unnamed = || BadSpec("name the coil, counting from 0, as in `?coil=0`".into());
    Ok(Coil {
        address: parts.address(Some(MODBUS_PORT))?,
        unit: parts.number("unit", 0..=u8::MAX)?.unwrap_or(1),
        number: parts.number("coil", 0..=u16::MAX)?.ok_or_else(unnamed)?,
        input: parts.number("input", 0..=u16::MAX)?,
    })
}

fn wiring(parts: &mut Parts) -> Result<Wiring, BadSpec> {
    let line = Line::from_option(parts);
    let line = line.ok_or_else(|| BadSpec("option `line` must be rts or dtr".into()))?;
    let input = match parts.text("input").map(|name| name.to_ascii_lowercase()).as_deref() {
        None | Some("cts") => Input::Cts,
        Some("dsr") => Input::Dsr,
        Some("dcd") => Input::Dcd,
        Some(_) => return Err(BadSpec("option `input` must be cts, dsr or dcd".into())),
    };
    Ok(Wiring { port: parts.port_name()?, line, input })
}
