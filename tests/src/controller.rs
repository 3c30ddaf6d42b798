//! A road signal's controller, played by pymodbus.

use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use nix::sys::signal::Signal;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;

use crate::{Process, free_port, until, until_true};

const SCRIPT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/modbus_controller.py");
/// Outgoing connections take their ports on 127.0.0.1. The controller listens on another address,
/// so that none of them can take its port while it restarts.
const HOST: &str = "127.0.0.2";
const READ_COILS: u8 = 1;
const WRITE_COIL: u8 = 5;

/// Unit 1, with 16 coils that start off, and 16 discrete inputs that stay off.
pub struct Controller {
    /// Its `HOST:PORT`.
    pub address: String,
    port: u16,
    process: Process,
}

impl Controller {
    /// Starts it, and waits until it answers.
    pub async fn start() -> Result<Self> {
        Self::on(free_port()?).await
    }

    async fn on(port: u16) -> Result<Self> {
        let has_pymodbus = |python: &&str| {
            let mut import = Command::new(python);
            import.args(["-c", "import pymodbus.server"]).stderr(Stdio::null());
            import.status().is_ok_and(|status| status.success())
        };
        let python = ["python3", "/usr/bin/python3"].into_iter().find(has_pymodbus);
        let mut command = Command::new(python.context("no pymodbus: run scripts/need test-tools")?);
        let process = Process::spawn("pymodbus", command.args([SCRIPT, HOST, &port.to_string()]))?;
        let controller = Self { address: format!("{HOST}:{port}"), port, process };
        until("pymodbus to answer", async || controller.coil(0).await.map(Some)).await?;
        Ok(controller)
    }

    /// The settings of a signal on it. `options` follow the unit in its SPEC.
    pub fn signal(&self, name: &str, options: &str) -> String {
        let device = format!("modbus://{}?unit=1&{options}", self.address);
        format!("[[signal]]\nname = {name:?}\ndevice = {device:?}\n")
    }

    /// Cuts its power.
    pub async fn cut_power(&mut self) -> Result<()> {
        self.process.end(Signal::SIGKILL).await.map(drop)
    }

    /// Makes it hang, or go on.
    pub fn set_hung(&self, is_hung: bool) -> Result<()> {
        self.process.signal(if is_hung { Signal::SIGSTOP } else { Signal::SIGCONT })
    }

    /// Starts it again, with every coil off.
    pub async fn restore_power(&mut self) -> Result<()> {
        Self::on(self.port).await.map(|restarted| *self = restarted)
    }

    /// Reads a coil, with none of the station's code.
    pub async fn coil(&self, number: u8) -> Result<bool> {
        Ok(self.ask(READ_COILS, number, [0, 1]).await?.get(2) == Some(&1))
    }

    /// Sets a coil, as the owner's own panel would.
    pub async fn set_coil(&self, number: u8, on: bool) -> Result<()> {
        self.ask(WRITE_COIL, number, [if on { 0xff } else { 0 }, 0]).await.map(drop)
    }

    /// Waits until a coil is on, or off.
    pub async fn coil_becomes(&self, number: u8, on: bool) -> Result<()> {
        let what = format!("coil {number} to have on = {on}");
        until_true(&what, async || Ok(self.coil(number).await? == on)).await
    }

    async fn ask(&self, function: u8, number: u8, [high, low]: [u8; 2]) -> Result<Vec<u8>> {
        let mut stream = TcpStream::connect(&self.address).await?;
        stream.write_all(&[0, 1, 0, 0, 0, 6, 1, function, 0, number, high, low]).await?;
        let mut head = [0; 7];
        stream.read_exact(&mut head).await?;
        let mut answer = vec![0; usize::from(head[5]).saturating_sub(1)];
        stream.read_exact(&mut answer).await?;
        ensure!(answer.first() == Some(&function), "pymodbus refused: {answer:?}");
        Ok(answer)
    }
}
