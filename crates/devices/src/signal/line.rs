//! A relay on a serial port's RTS or DTR line, read back by a contact on one of its inputs.

use std::io;

use serialport::SerialPort;
use tokio::task::{JoinHandle, spawn_blocking};

use super::SignalState;
use crate::control_line::{Line, Wires};
use crate::port::cannot_open;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Wiring {
    pub(super) port: String,
    pub(super) line: Line,
    pub(super) input: Input,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Input {
    Cts,
    Dsr,
    Dcd,
}

/// What a signal needs of a port. A pseudo-terminal has no lines, so tests supply their own.
trait Pins: Wires {
    fn sense(&mut self, input: Input) -> io::Result<bool>;

    /// Whether the system leaves the lines up when the port is closed. It remembers this setting
    /// from one opening to the next.
    fn is_latched(&mut self) -> io::Result<bool>;

    fn latch(&mut self, on: bool) -> io::Result<()>;
}

struct Relay<P> {
    pins: P,
    wiring: Wiring,
    driven: bool,
}

impl<P: Pins> Relay<P> {
    /// Opening a port raises both of its lines. The relay's line is kept up only if an earlier run
    /// left it latched and the contact shows the relay on. The other line is always lowered.
    fn over(mut pins: P, wiring: Wiring) -> io::Result<Self> {
        let was_on = pins.is_latched()? && pins.sense(wiring.input)?;
        pins.set(if wiring.line == Line::Rts { Line::Dtr } else { Line::Rts }, false)?;
        let mut relay = Self { pins, wiring, driven: was_on };
        relay.write(was_on)?;
        Ok(relay)
    }

    fn write(&mut self, on: bool) -> io::Result<()> {
        self.pins.latch(on)?;
        self.pins.set(self.wiring.line, on)?;
        self.driven = on;
        Ok(())
    }

    fn read(&mut self) -> io::Result<SignalState> {
        Ok(SignalState { driven: self.driven, on: self.pins.sense(self.wiring.input)? })
    }
}

type Job = JoinHandle<io::Result<(Relay<SerialPins>, SignalState)>>;

pub(super) struct Port {
    wiring: Wiring,
    relay: Option<Relay<SerialPins>>,
    /// A USB adapter can block, so it is worked on another thread, and by one job at a time.
    job: Option<Job>,
}

impl Port {
    pub(super) fn new(wiring: Wiring) -> Self {
        Self { wiring, relay: None, job: None }
    }

    pub(super) async fn write(&mut self, on: bool) -> io::Result<()> {
        self.work(Some(on)).await.map(drop)
    }

    pub(super) async fn read(&mut self) -> io::Result<SignalState> {
        self.work(None).await
    }

    /// Sets the line to `level`, if one is given, and then reads it back.
    async fn work(&mut self, level: Option<bool>) -> io::Result<SignalState> {
        // A job whose caller gave up has to hand the port back first.
        let _ = self.finish().await;
        let (relay, wiring) = (self.relay.take(), self.wiring.clone());
        self.job = Some(spawn_blocking(move || {
            let open = || Relay::over(SerialPins::open(&wiring.port)?, wiring.clone());
            let mut relay = relay.map_or_else(open, Ok)?;
            level.map(|on| relay.write(on)).transpose()?;
            relay.read().map(|state| (relay, state))
        }));
        self.finish().await
    }

    /// Waits for the running job, and takes the port back from it. Fails if there is no job.
    async fn finish(&mut self) -> io::Result<SignalState> {
        let outcome = self.job.as_mut().ok_or(io::ErrorKind::NotFound)?.await;
        self.job = None;
        let (relay, state) = outcome??;
        self.relay = Some(relay);
        Ok(state)
    }
}

struct SerialPins {
    port: Box<dyn SerialPort>,
    /// The same port, for the setting that the library does not offer.
    #[cfg(unix)]
    terminal: std::os::fd::OwnedFd,
}

impl SerialPins {
    fn open(name: &str) -> io::Result<Self> {
        #[cfg(unix)]
        let terminal = crate::control_line::open_terminal(name);
        let port = serialport::new(name, 9600).preserve_dtr_on_open().open();
        Ok(Self {
            port: port.map_err(|error| cannot_open(name, &error))?,
            #[cfg(unix)]
            terminal: terminal?,
        })
    }
}

impl Wires for SerialPins {
    fn set(&mut self, line: Line, on: bool) -> io::Result<()> {
        self.port.set(line, on)
    }
}

impl Pins for SerialPins {
    fn sense(&mut self, input: Input) -> io::Result<bool> {
        let level = match input {
            Input::Cts => self.port.read_clear_to_send(),
            Input::Dsr => self.port.read_data_set_ready(),
            Input::Dcd => self.port.read_carrier_detect(),
        };
        level.map_err(|error| io::Error::other(format!("cannot read its input: {error}")))
    }

    fn is_latched(&mut self) -> io::Result<bool> {
        #[cfg(unix)]
        return Ok(!crate::control_line::lowers_lines_on_close(&self.terminal)?);
        #[cfg(not(unix))]
        Ok(false)
    }

    fn latch(&mut self, on: bool) -> io::Result<()> {
        #[cfg(unix)]
        crate::control_line::lower_lines_on_close(&self.terminal, !on)?;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A port that has just been opened, with a relay on RTS whose contact is on CTS.
    struct Bench {
        lines: [bool; 2],
        is_latched: bool,
    }

    impl Wires for Bench {
        fn set(&mut self, line: Line, on: bool) -> io::Result<()> {
            self.lines[line as usize] = on;
            Ok(())
        }
    }

    impl Pins for Bench {
        fn sense(&mut self, input: Input) -> io::Result<bool> {
            Ok(input == Input::Cts && self.lines[Line::Rts as usize])
        }

        fn is_latched(&mut self) -> io::Result<bool> {
            Ok(self.is_latched)
        }

        fn latch(&mut self, on: bool) -> io::Result<()> {
            self.is_latched = on;
            Ok(())
        }
    }

    fn opened(is_latched: bool) -> Relay<Bench> {
        let wiring = Wiring { port: String::new(), line: Line::Rts, input: Input::Cts };
        Relay::over(Bench { lines: [true; 2], is_latched }, wiring).unwrap()
    }

    #[test]
    fn a_port_that_is_opened_again_is_left_as_the_last_run_had_it() {
        let mut relay = opened(false);
        assert_eq!(relay.pins.lines, [false; 2]);
        for on in [true, false] {
            relay.write(on).unwrap();
            relay = opened(relay.pins.is_latched);
            assert_eq!(relay.read().unwrap(), SignalState { driven: on, on });
        }
    }
}
