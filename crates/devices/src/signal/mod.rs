//! The device behind a road signal: a coil of a controller, a serial port's line, or a program.
//!
//! Unlike a [`Switch`](crate::Switch) it stays as it is when the station stops, and opening it
//! changes nothing, because a closed road must stay closed.

mod command;
mod line;
mod modbus;
mod spec;
mod state;

use std::io;
use std::time::Duration;

use tokio::time::timeout;

use self::spec::Kind;
pub use self::spec::SignalSpec;
pub use self::state::SignalState;

/// A signal's device. It is opened when it is first used, and again after any failure.
///
/// Each call is safe to cancel, and ends within a few seconds whatever the device does.
pub struct SignalDevice {
    link: Link,
    deadline: Duration,
}

enum Link {
    Modbus(modbus::Controller),
    Line(line::Port),
    Command(command::Program),
}

impl SignalDevice {
    /// `name` is the signal's, for a program to be told.
    pub fn new(spec: &SignalSpec, name: &str) -> Self {
        let link = match &spec.kind {
            Kind::Modbus(coil) => Link::Modbus(modbus::Controller::new(coil.clone())),
            Kind::Line(wiring) => Link::Line(line::Port::new(wiring.clone())),
            Kind::Command(path) => Link::Command(command::Program::new(path.clone(), name)),
        };
        Self { link, deadline: spec.deadline() }
    }

    /// Tells it to go on or off.
    pub async fn write(&mut self, on: bool) -> io::Result<()> {
        within(self.deadline, async {
            match &mut self.link {
                Link::Modbus(controller) => controller.write(on).await,
                Link::Line(port) => port.write(on).await,
                Link::Command(program) => program.write(on).await,
            }
        })
        .await
    }

    /// Reads it back.
    pub async fn read(&mut self) -> io::Result<SignalState> {
        within(self.deadline, async {
            match &mut self.link {
                Link::Modbus(controller) => controller.read().await,
                Link::Line(port) => port.read().await,
                Link::Command(program) => program.read().await,
            }
        })
        .await
    }
}

async fn within<T>(deadline: Duration, work: impl Future<Output = io::Result<T>>) -> io::Result<T> {
    let late = |_| io::Error::other(format!("no answer in {} s", deadline.as_secs()));
    timeout(deadline, work).await.map_err(late)?
}
