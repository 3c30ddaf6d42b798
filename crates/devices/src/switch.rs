//! A serial port's RTS or DTR line, worked as a switch that cannot stick: push-to-talk, or a klaxon.

use std::io;
use std::str::FromStr;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use crate::control_line::{Line, Wires};
#[cfg(unix)]
use crate::control_line::{lower_lines_on_close, open_terminal};
use crate::port::cannot_open;
use crate::spec::{BadSpec, Parts, expected, written_as_text};

const FORMS: &str = "serial:///dev/...?line=rts or ?line=dtr";

/// How often the line is set again, in case the last try failed, and to notice an unplugged port.
const REFRESH: Duration = Duration::from_secs(1);

/// One control line: `serial:///dev/ttyUSB1?line=rts`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SwitchSpec {
    text: String,
    port: String,
    line: Line,
}

written_as_text!(SwitchSpec);

impl SwitchSpec {
    pub(crate) fn new(port: String, line: Line) -> Self {
        Self { text: port.clone(), port, line }
    }
}

impl FromStr for SwitchSpec {
    type Err = BadSpec;

    fn from_str(text: &str) -> Result<Self, BadSpec> {
        let mut parts = Parts::split(text, FORMS)?;
        let line = Line::from_option(&mut parts);
        let line = line.filter(|_| parts.scheme == "serial").ok_or_else(|| expected(FORMS))?;
        let port = parts.port_name()?;
        parts.finish()?;
        Ok(Self { text: text.trim().to_owned(), ..Self::new(port, line) })
    }
}

struct State {
    /// `None` once the switch is dropped.
    wires: Option<Box<dyn Wires>>,
    line: Line,
    on_until: Option<Instant>,
    failure: Option<String>,
}

impl State {
    fn drive(&mut self) -> io::Result<()> {
        self.on_until = self.on_until.filter(|&until| Instant::now() < until);
        let Some(wires) = &mut self.wires else { return Ok(()) };
        let result = wires.set(self.line, self.on_until.is_some());
        self.failure = result.as_ref().err().map(io::Error::to_string);
        result
    }
}

/// What a switch shares with its thread.
struct Shared {
    state: Mutex<State>,
    /// Wakes the thread when a hold starts or ends.
    changed: Condvar,
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A control line that is off unless it is being held.
///
/// A thread of its own ends each hold on time, even if the caller has hung. Dropping the switch
/// ends it too, and if the program is killed the system lowers the line as it closes the port.
pub struct Switch {
    shared: Arc<Shared>,
}

impl Switch {
    /// Opens the port, with both lines off.
    pub fn open(spec: &SwitchSpec) -> io::Result<Self> {
        // Tell the system to lower the lines when the port is closed. Another program may have
        // turned that off, and the radio would then stay keyed if this one were killed. A failure is
        // ignored here, because opening the port below meets the same failure and reports it.
        #[cfg(unix)]
        let _held_open = open_terminal(&spec.port).inspect(|it| _ = lower_lines_on_close(it, true));
        let port = serialport::new(&spec.port, 9600).dtr_on_open(false).open();
        Self::over(port.map_err(|error| cannot_open(&spec.port, &error))?, spec.line)
    }

    pub(crate) fn over(mut wires: impl Wires, line: Line) -> io::Result<Self> {
        // Opening a port raises both lines, and many interfaces key the radio from either.
        wires.set(Line::Dtr, false).and(wires.set(Line::Rts, false))?;
        let state = State { wires: Some(Box::new(wires)), line, on_until: None, failure: None };
        let shared = Arc::new(Shared { state: Mutex::new(state), changed: Condvar::new() });
        let switch = Self { shared: Arc::clone(&shared) };
        thread::Builder::new().name("switch".into()).spawn(move || enforce_holds(&shared))?;
        Ok(switch)
    }

    /// Turns the line on until [`Switch::release`], or for `limit` at most.
    pub fn hold(&self, limit: Duration) -> io::Result<()> {
        self.set(Instant::now().checked_add(limit))
    }

    /// Turns the line off.
    pub fn release(&self) -> io::Result<()> {
        self.set(None)
    }

    /// Fails if the port has stopped answering, as when it is unplugged.
    pub fn check(&self) -> io::Result<()> {
        self.shared.lock().failure.clone().map_or(Ok(()), |failure| Err(io::Error::other(failure)))
    }

    fn set(&self, on_until: Option<Instant>) -> io::Result<()> {
        let mut state = self.shared.lock();
        state.on_until = on_until;
        self.shared.changed.notify_one();
        state.drive()
    }
}

impl Drop for Switch {
    fn drop(&mut self) {
        // If this fails, closing the port lowers the line.
        let _ = self.release();
        self.shared.lock().wires = None;
    }
}

/// The switch's thread. It turns the line off when a hold runs out, until the switch is dropped.
fn enforce_holds(shared: &Shared) {
    let mut state = shared.lock();
    while state.wires.is_some() {
        let left = state.on_until.map(|until| until.saturating_duration_since(Instant::now()));
        let wait = left.map_or(REFRESH, |left| left.min(REFRESH));
        (state, _) =
            shared.changed.wait_timeout(state, wait).unwrap_or_else(PoisonError::into_inner);
        // A failure is kept for `check`.
        let _ = state.drive();
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;

    /// RTS and DTR, high as a port leaves them when it opens. `None` once unplugged.
    #[derive(Clone)]
    pub(crate) struct Probe(Arc<Mutex<Option<[bool; 2]>>>);

    impl Probe {
        pub(crate) fn switch(line: Line) -> (Self, Switch) {
            let probe = Self(Arc::new(Mutex::new(Some([true; 2]))));
            (probe.clone(), Switch::over(probe, line).unwrap())
        }

        pub(crate) fn is_on(&self, line: Line) -> bool {
            self.0.lock().unwrap().unwrap()[line as usize]
        }
    }

    impl Wires for Probe {
        fn set(&mut self, line: Line, on: bool) -> io::Result<()> {
            self.0.lock().unwrap().as_mut().ok_or(io::ErrorKind::NotFound)?[line as usize] = on;
            Ok(())
        }
    }

    fn eventually(condition: impl Fn() -> bool) -> bool {
        (0..3000).any(|_| {
            thread::sleep(Duration::from_millis(10));
            condition()
        })
    }

    const HOUR: Duration = Duration::from_secs(3600);

    #[test]
    fn a_port_that_opens_with_dtr_raised_is_unkeyed_at_once() {
        let (probe, _switch) = Probe::switch(Line::Rts);
        assert!(!probe.is_on(Line::Dtr) && !probe.is_on(Line::Rts));
    }

    #[test]
    fn a_program_that_hangs_while_transmitting_is_unkeyed() {
        let (probe, switch) = Probe::switch(Line::Dtr);
        switch.hold(HOUR).unwrap();
        assert!(probe.is_on(Line::Dtr) && !probe.is_on(Line::Rts));
        switch.hold(Duration::from_millis(50)).unwrap();
        assert!(eventually(|| !probe.is_on(Line::Dtr)));
    }

    #[test]
    fn a_program_that_stops_while_transmitting_is_unkeyed() {
        let (probe, switch) = Probe::switch(Line::Rts);
        switch.hold(HOUR).unwrap();
        drop(switch);
        assert!(!probe.is_on(Line::Rts));
    }

    #[cfg(unix)]
    #[test]
    fn the_system_is_told_to_unkey_a_program_that_is_killed() {
        use nix::sys::termios::{ControlFlags, SetArg, tcgetattr, tcsetattr};

        let pty = nix::pty::openpty(None, None).unwrap();
        let mut settings = tcgetattr(&pty.slave).unwrap();
        settings.control_flags.remove(ControlFlags::HUPCL);
        tcsetattr(&pty.slave, SetArg::TCSANOW, &settings).unwrap();
        let name = nix::unistd::ttyname(&pty.slave).unwrap().display().to_string();

        let refusal = Switch::open(&SwitchSpec::new(name, Line::Rts)).err().unwrap();
        assert!(refusal.to_string().starts_with("cannot set DTR"), "{refusal}");
        assert!(tcgetattr(&pty.slave).unwrap().control_flags.contains(ControlFlags::HUPCL));
    }

    #[test]
    fn an_unplugged_port_is_noticed_while_idle() {
        let (probe, switch) = Probe::switch(Line::Rts);
        assert!(switch.check().is_ok());
        *probe.0.lock().unwrap() = None;
        assert!(eventually(|| switch.check().is_err()));
    }
}
