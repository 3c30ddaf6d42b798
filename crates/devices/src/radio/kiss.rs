//! A radio behind a TNC, on a serial line or a socket.

use std::convert::Infallible;
use std::io;
use std::time::Duration;

use modem::Keying;
use modem::kiss::{self, Command, Decoder};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::time::{MissedTickBehavior, interval, timeout};

use super::queues::Queues;
use crate::port::{self, Port, Stream};

/// How often the TNC is sent its timing again. A serial TNC can restart unnoticed, and then forgets
/// it. A socket whose far end has restarted fails only when it is written to, so this finds that too.
const TIMING_INTERVAL: Duration = Duration::from_secs(30);

const WRITE_TIMEOUT: Duration = Duration::from_secs(5);

pub(super) async fn run(port: Port, keying: Keying, mut queues: Queues) {
    loop {
        let Err(error) = exchange_frames(&port, keying, &mut queues).await;
        queues.reporter.down(error).await;
    }
}

async fn exchange_frames(
    port: &Port,
    keying: Keying,
    queues: &mut Queues,
) -> io::Result<Infallible> {
    let mut stream = port.open().await?;
    let mut decoder = Decoder::new();
    let mut buffer = [0; 1024];
    let mut timing_due = interval(TIMING_INTERVAL);
    timing_due.set_missed_tick_behavior(MissedTickBehavior::Delay);
    timing_due.tick().await;
    write(&mut stream, &timing(keying)).await?;
    queues.opened().await;
    loop {
        tokio::select! {
            _ = timing_due.tick() => write(&mut stream, &timing(keying)).await?,
            Some(frame) = queues.next_to_send() => write(&mut stream, &[Command::Data(frame)]).await?,
            read = stream.read(&mut buffer) => match read? {
                0 => return Err(port::closed()),
                count => deliver(&mut decoder, &buffer[..count], queues).await,
            },
        }
    }
}

async fn deliver(decoder: &mut Decoder, bytes: &[u8], queues: &mut Queues) {
    for command in decoder.push(bytes) {
        match command {
            Ok(Command::Data(frame)) => queues.heard(frame).await,
            Ok(_) => {}
            Err(error) => tracing::debug!(%error, "the TNC sent a bad frame"),
        }
    }
}

/// Replies have slots, so a TNC must send as soon as the channel is clear, with no random wait.
fn timing(keying: Keying) -> [Command; 5] {
    [
        Command::TxDelay(keying.key_up),
        Command::Persistence(u8::MAX),
        Command::SlotTime(Duration::ZERO),
        Command::TxTail(keying.tail),
        Command::FullDuplex(false),
    ]
}

async fn write(stream: &mut Box<dyn Stream>, commands: &[Command]) -> io::Result<()> {
    let bytes: Vec<u8> = commands.iter().flat_map(kiss::encode).collect();
    (timeout(WRITE_TIMEOUT, stream.write_all(&bytes)).await)
        .unwrap_or_else(|_| Err(io::Error::other("the TNC has stopped taking data")))
}
