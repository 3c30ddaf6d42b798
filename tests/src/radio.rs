//! The radio side: the simulated channel, tugs on it, and a TNC that only listens.

use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use anyhow::Result;
use modem::kiss::{Command, Decoder};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio_util::task::AbortOnDropHandle;
use units::Position;

use crate::{Feed, Process, lake, program};

/// `spanwatch channel`.
pub struct Channel {
    /// Its radio SPEC.
    pub spec: String,
    _process: Process,
}

impl Channel {
    /// Starts one at 300 baud.
    pub async fn start() -> Result<Self> {
        let mut command = program("spanwatch")?;
        let mut process =
            Process::spawn("channel", command.args(["channel", "--listen", "127.0.0.1:0"]))?;
        let address = process.line(|line| line.parse::<std::net::SocketAddr>().ok()).await?;
        Ok(Self { spec: format!("kiss+tcp://{address}"), _process: process })
    }
}

/// A real `tug-agent`, with a Loran receiver.
pub struct Tug {
    /// The agent.
    pub process: Process,
    _receiver: AbortOnDropHandle<()>,
}

impl Tug {
    /// Starts one that lies at `position`, with any more `args` for the agent.
    pub async fn start(
        credential: &Path,
        radio: &str,
        position: Position,
        args: &[&str],
    ) -> Result<Self> {
        let receiver = Feed::new().await?;
        let mut agent = program("tug-agent")?;
        agent.arg("--credential").arg(credential);
        agent.args(["--receiver", &receiver.plain_spec(), "--radio", radio]).args(args);
        let _receiver = receiver.repeat(lake::glc(position)?);
        Ok(Self { process: Process::spawn("tug-agent", &mut agent)?, _receiver })
    }
}

/// Stands between one station and a [`Channel`], and notes when that station transmits.
pub struct Tnc {
    /// Its radio SPEC.
    pub spec: String,
    sent: Arc<Mutex<Vec<Instant>>>,
    _relaying: AbortOnDropHandle<Result<()>>,
}

impl Tnc {
    /// Starts to listen.
    pub async fn on(channel: &Channel) -> Result<Self> {
        let listener = TcpListener::bind("127.0.0.1:0").await?;
        let spec = format!("kiss+tcp://{}", listener.local_addr()?);
        let channel = channel.spec.trim_start_matches("kiss+tcp://").to_owned();
        let sent = Arc::new(Mutex::default());
        let noted = sent.clone();
        let relaying = tokio::spawn(async move {
            loop {
                let (station, _) = listener.accept().await?;
                let _ = relay(station, TcpStream::connect(&channel).await?, &noted).await;
            }
        });
        Ok(Self { spec, sent, _relaying: AbortOnDropHandle::new(relaying) })
    }

    /// When the station handed over each frame.
    pub fn transmissions(&self) -> Vec<Instant> {
        self.sent.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

async fn relay(
    mut station: TcpStream,
    mut air: TcpStream,
    sent: &Mutex<Vec<Instant>>,
) -> Result<()> {
    station.set_nodelay(true)?;
    air.set_nodelay(true)?;
    let (mut decoder, mut up, mut down) = (Decoder::new(), [0; 1024], [0; 1024]);
    loop {
        tokio::select! {
            Ok(count @ 1..) = air.read(&mut down) => station.write_all(&down[..count]).await?,
            count = station.read(&mut up) => {
                let count @ 1.. = count? else { return Ok(()) };
                let commands = decoder.push(&up[..count]).into_iter().flatten();
                let frames = commands.filter(|command| matches!(command, Command::Data(_)));
                sent.lock().unwrap_or_else(PoisonError::into_inner).extend(frames.map(|_| Instant::now()));
                air.write_all(&up[..count]).await?;
            }
        }
    }
}
