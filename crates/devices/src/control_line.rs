//! A serial port's RTS and DTR lines, and what the system does with them when the port is closed.

use std::io;
#[cfg(unix)]
use std::os::fd::OwnedFd;

#[cfg(unix)]
use nix::sys::termios;
use serialport::SerialPort;

use crate::spec::Parts;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Line {
    Rts,
    Dtr,
}

impl Line {
    pub(crate) fn named(name: &str) -> Option<Self> {
        match name.to_ascii_lowercase().as_str() {
            "rts" => Some(Self::Rts),
            "dtr" => Some(Self::Dtr),
            _ => None,
        }
    }

    /// A SPEC's `line` option, which is RTS if it is not given. `None` if it names no line.
    pub(crate) fn from_option(parts: &mut Parts) -> Option<Self> {
        parts.text("line").map_or(Some(Self::Rts), |name| Self::named(&name))
    }
}

/// A port's control lines. A pseudo-terminal has none, so tests supply their own.
pub(crate) trait Wires: Send + 'static {
    fn set(&mut self, line: Line, on: bool) -> io::Result<()>;
}

impl Wires for Box<dyn SerialPort> {
    fn set(&mut self, line: Line, on: bool) -> io::Result<()> {
        let (name, result) = match line {
            Line::Rts => ("RTS", self.write_request_to_send(on)),
            Line::Dtr => ("DTR", self.write_data_terminal_ready(on)),
        };
        let port = self.name().unwrap_or_default();
        result.map_err(|error| io::Error::other(format!("cannot set {name} on {port}: {error}")))
    }
}

#[cfg(unix)]
pub(crate) fn open_terminal(port: &str) -> nix::Result<OwnedFd> {
    use nix::fcntl::{OFlag, open};

    let flags = OFlag::O_RDWR | OFlag::O_NOCTTY | OFlag::O_NONBLOCK | OFlag::O_CLOEXEC;
    open(port, flags, nix::sys::stat::Mode::empty())
}

#[cfg(unix)]
pub(crate) fn lowers_lines_on_close(port: &OwnedFd) -> nix::Result<bool> {
    Ok(termios::tcgetattr(port)?.control_flags.contains(termios::ControlFlags::HUPCL))
}

#[cfg(unix)]
pub(crate) fn lower_lines_on_close(port: &OwnedFd, lower: bool) -> nix::Result<()> {
    let mut settings = termios::tcgetattr(port)?;
    settings.control_flags.set(termios::ControlFlags::HUPCL, lower);
    termios::tcsetattr(port, termios::SetArg::TCSANOW, &settings)
}
