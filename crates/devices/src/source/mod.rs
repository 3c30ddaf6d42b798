//! Receivers and feeds: anything that sends lines.

mod lines;
mod spec;
mod udp;

use std::convert::Infallible;
use std::io;
use std::time::Duration;

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::sync::mpsc;
use tokio::time::{Instant, timeout_at};
use tokio_util::task::AbortOnDropHandle;

use crate::port::{self, Stream};
use crate::reopen::{self, Event, Reporter};
pub use lines::Lines;
use lines::Splitter;
use spec::Kind;
pub use spec::SourceSpec;
use udp::Listener;

/// About 330 AIS sentences. That is enough to spread the cost of a read, and few enough that decoding
/// one batch does not hold up an alarm.
const STREAM_READ_BYTES: usize = 16 * 1024;
const DATAGRAM_BYTES: usize = 64 * 1024;
/// Reads or datagrams that may wait to be decoded. Past that TCP is slowed, and the system drops
/// UDP and serial data.
const QUEUED_BATCHES: usize = 8;

/// How long a sentence that looks whole waits for its line end, or for a stamp after it.
const LINE_END_WAIT: Duration = Duration::from_millis(300);

/// Unscaled, because gpsd rounds scaled long-range positions to a tenth of a degree.
const GPSD_WATCH: &[u8] = b"?WATCH={\"enable\":true,\"json\":true,\"split24\":true};\n";

/// A receiver or feed that is kept open until this is dropped.
///
/// It is up when it sends lines, not merely when it opens. While nobody takes its events it is not
/// read, so a TCP sender is slowed and loses nothing.
#[derive(Debug)]
pub struct Source {
    events: mpsc::Receiver<Event<Lines>>,
    _task: AbortOnDropHandle<()>,
}

impl Source {
    /// Starts to open it, on the current tokio runtime.
    pub fn open(spec: SourceSpec) -> Self {
        let (mut reporter, events) = Reporter::new(QUEUED_BATCHES);
        let task = tokio::spawn(async move {
            loop {
                let Err(error) = read(&spec, &mut reporter).await;
                reporter.down(error).await;
            }
        });
        Self { events, _task: AbortOnDropHandle::new(task) }
    }

    /// Its next event. Safe to cancel.
    pub async fn next(&mut self) -> Event<Lines> {
        reopen::next(&mut self.events).await
    }
}

enum Input {
    Stream(Box<dyn Stream>),
    Udp(Listener),
}

impl Input {
    async fn open(kind: &Kind) -> io::Result<Self> {
        match kind {
            Kind::Stream(port) => port.open().await.map(Self::Stream),
            Kind::Gpsd(port) => {
                let mut stream = port.open().await?;
                stream.write_all(GPSD_WATCH).await?;
                Ok(Self::Stream(stream))
            }
            Kind::Udp(address) => (Listener::open(address).await.map(Self::Udp))
                .map_err(|error| io::Error::other(format!("cannot listen: {error}"))),
        }
    }

    /// `None` at the end of a stream.
    async fn read(
        &mut self,
        buffer: &mut [u8],
        splitter: &mut Splitter,
    ) -> io::Result<Option<Lines>> {
        Ok(match self {
            Self::Stream(stream) => match stream.read(&mut buffer[..STREAM_READ_BYTES]).await? {
                0 => None,
                count => Some(splitter.push(&buffer[..count])),
            },
            Self::Udp(socket) => {
                let count = socket.receive(buffer).await?;
                Some(splitter.push_datagram(&buffer[..count]))
            }
        })
    }
}

/// Opens the source and reads it until it fails.
async fn read(spec: &SourceSpec, reporter: &mut Reporter<Lines>) -> io::Result<Infallible> {
    let mut input = Input::open(&spec.kind).await?;
    let mut buffer = vec![0; DATAGRAM_BYTES];
    let mut splitter = Splitter::default();
    let mut deadline = Instant::now() + spec.silence;
    loop {
        let may_flush = splitter.holds_a_message();
        let wait_until = if may_flush { Instant::now() + LINE_END_WAIT } else { deadline };
        let read = timeout_at(wait_until, input.read(&mut buffer, &mut splitter)).await;
        let is_overdue = Instant::now() >= deadline;
        let lines = match read {
            Ok(outcome) => match outcome? {
                Some(lines) => Some(lines),
                None => break,
            },
            // No line end came, so what looks like a whole message is taken for one.
            Err(_) if may_flush => Some(splitter.flush()),
            Err(_) => None,
        };
        match lines {
            Some(lines) if shows_life(&lines) => {
                reporter.data(lines).await;
                deadline = Instant::now() + spec.silence;
            }
            Some(_) if !is_overdue => {}
            Some(_) | None => {
                let error = silent(spec.silence, &splitter);
                // A silent stream is reopened. A UDP socket is kept open: it has no connection that
                // could have broken, and it would miss datagrams while it was closed.
                let Input::Udp(listener) = &input else { return Err(error) };
                // A network interface may have come up since the multicast group was joined. The
                // error is ignored, because interfaces that have joined already give one.
                let _ = listener.join();
                reporter.down(error).await;
                deadline = Instant::now() + spec.silence;
            }
        }
    }
    let last = splitter.flush();
    if shows_life(&last) {
        reporter.data(last).await;
    }
    Err(port::closed())
}

/// Whether any line shows that a receiver is there. gpsd's greetings do not count, since it sends them
/// on every connection, whether or not it has a receiver.
fn shows_life(lines: &Lines) -> bool {
    const GREETINGS: [&[u8]; 3] = [b"VERSION", b"DEVICE", b"WATCH"];
    lines.iter().any(|line| {
        let class = line.strip_prefix(b"{\"class\":\"").unwrap_or_default();
        !GREETINGS.iter().any(|greeting| class.starts_with(greeting))
    })
}

fn silent(silence: Duration, splitter: &Splitter) -> io::Error {
    let noise =
        if splitter.is_empty() { "" } else { ", only other bytes: is the baud rate right?" };
    io::Error::other(format!("open, but no line has come for {} s{noise}", silence.as_secs()))
}
