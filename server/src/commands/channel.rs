//! `spanwatch channel`: the simulated air in real time, with a KISS TNC for each TCP client.

use std::io;
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Context;
use modem::kiss::{self, Command};
use modem::{Baud, Keying};
use sim::air::{self, Air, Heard, RadioId};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::tcp::{OwnedReadHalf, OwnedWriteHalf};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::{Mutex, Notify, broadcast};
use tokio::time::{Instant, sleep, sleep_until};
use units::Moment;

/// A client that falls this many frames behind misses the oldest.
const MAX_UNREAD_FRAMES: usize = 256;
/// How long to wait when a connection cannot be accepted, as when file descriptors run out.
const ACCEPT_RETRY: Duration = Duration::from_millis(500);

/// Run a simulated half-duplex radio channel that speaks KISS over TCP
///
/// Each client is a radio. Its frames pass through real AFSK audio, with noise, collisions and
/// true airtime. The address is printed once the channel is listening.
#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// Where to listen; port 0 picks a free one
    #[arg(long, value_name = "ADDR", default_value = "127.0.0.1:8001")]
    listen: String,
    /// Bits a second: 300 or 1200
    #[arg(long, default_value_t)]
    baud: Baud,
    /// Signal to noise, as Eb/N0. Frames start to be lost below about 7
    #[arg(long, value_name = "DB", default_value_t = air::Settings::default().eb_n0_db)]
    #[arg(allow_negative_numbers = true, value_parser = decibels)]
    eb_n0: f64,
    /// Seed for the noise
    #[arg(long, value_name = "N", default_value_t)]
    seed: u64,
}

fn decibels(text: &str) -> Result<f64, &'static str> {
    let level = text.parse().ok().filter(|level| (-100.0..=100.0).contains(level));
    level.ok_or("give a number of decibels from -100 to 100")
}

pub(crate) fn run(args: Args) -> anyhow::Result<()> {
    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
        let listener = TcpListener::bind(&args.listen).await;
        let listener = listener.with_context(|| format!("cannot listen on {}", args.listen))?;
        println!("{}", listener.local_addr()?);
        eprintln!("a KISS channel at {} baud, Eb/N0 {} dB", args.baud, args.eb_n0);
        let settings = air::Settings { baud: args.baud, eb_n0_db: args.eb_n0, seed: args.seed };
        let channel = Arc::new(Channel::new(settings));
        tokio::join!(channel.play(), accept(&listener, &channel));
        Ok(())
    })
}

struct Channel {
    air: Mutex<Air>,
    opened: Instant,
    transmitted: Notify,
    heard: broadcast::Sender<Heard>,
}

impl Channel {
    fn new(settings: air::Settings) -> Self {
        Self {
            air: Mutex::new(Air::new(settings, Moment::EPOCH)),
            opened: Instant::now(),
            transmitted: Notify::new(),
            heard: broadcast::Sender::new(MAX_UNREAD_FRAMES),
        }
    }

    fn now(&self) -> Moment {
        Moment::EPOCH + self.opened.elapsed()
    }

    fn instant_of(&self, moment: Moment) -> Instant {
        self.opened + moment.since(Moment::EPOCH)
    }

    /// Advances the simulated air in real time, and passes each frame that is heard to the clients.
    async fn play(&self) {
        loop {
            let mut air = self.air.lock().await;
            air.handle_timeout(self.now());
            while let Some(heard) = air.poll_heard() {
                // This fails only when nobody is listening.
                _ = self.heard.send(heard);
            }
            let deadline = air.poll_timeout().map(|moment| self.instant_of(moment));
            drop(air);
            match deadline {
                Some(at) => _ = tokio::time::timeout_at(at, self.transmitted.notified()).await,
                None => self.transmitted.notified().await,
            }
        }
    }
}

async fn accept(listener: &TcpListener, channel: &Arc<Channel>) {
    for radio in (1..).map(RadioId) {
        match listener.accept().await {
            Ok((stream, peer)) => {
                let tnc = Tnc { radio, peer, keying: Keying::default(), listens_first: false };
                tokio::spawn(tnc.serve(stream, Arc::clone(channel)));
            }
            Err(error) => {
                eprintln!("cannot accept a client: {error}");
                sleep(ACCEPT_RETRY).await;
            }
        }
    }
}

/// One client's radio and its settings.
struct Tnc {
    radio: RadioId,
    peer: SocketAddr,
    keying: Keying,
    listens_first: bool,
}

impl Tnc {
    async fn serve(mut self, stream: TcpStream, channel: Arc<Channel>) {
        let heard = channel.heard.subscribe();
        eprintln!("{} joined", self.peer);
        // A tug times its reply from the arrival of the poll, so TCP must not hold a frame back to
        // batch it.
        _ = stream.set_nodelay(true);
        let (reader, writer) = stream.into_split();
        // Writing to the client has a task of its own. A write fails once the client has left, and
        // that must not stop the reading of frames that it sent before.
        let receiver = tokio::spawn(receive(self.radio, heard, writer));
        match self.handle_commands(reader, &channel).await {
            Ok(()) => eprintln!("{} left", self.peer),
            Err(error) => eprintln!("{} left: {error}", self.peer),
        }
        receiver.abort();
    }

    async fn handle_commands(
        &mut self,
        mut reader: OwnedReadHalf,
        channel: &Channel,
    ) -> io::Result<()> {
        let mut decoder = kiss::Decoder::new();
        let mut buffer = [0; 4096];
        while let count @ 1.. = reader.read(&mut buffer).await? {
            for command in decoder.push(&buffer[..count]) {
                match command {
                    Ok(Command::Data(frame)) => self.transmit(frame, channel).await,
                    Ok(Command::TxDelay(time)) => self.keying.key_up = time,
                    Ok(Command::TxTail(time)) => self.keying.tail = time,
                    Ok(Command::Persistence(_)) => self.listens_first = true,
                    Ok(Command::FullDuplex(on)) => self.listens_first = !on,
                    Ok(Command::SlotTime(_)) => {}
                    Err(error) => eprintln!("{}: {error}", self.peer),
                }
            }
        }
        Ok(())
    }

    /// Returns when the radio unkeys, so TCP holds back a client that writes faster than the air.
    async fn transmit(&self, frame: Vec<u8>, channel: &Channel) {
        let mut air = channel.air.lock().await;
        let now = channel.now();
        let start = if self.listens_first { air.clear_at(now, self.radio) } else { now };
        let outcome = air.transmit(start, self.radio, frame, self.keying);
        drop(air);
        channel.transmitted.notify_one();
        match outcome {
            Ok(unkeyed) => sleep_until(channel.instant_of(unkeyed)).await,
            Err(refused) => eprintln!("{}: {refused}", self.peer),
        }
    }
}

async fn receive(
    radio: RadioId,
    mut heard: broadcast::Receiver<Heard>,
    mut writer: OwnedWriteHalf,
) -> io::Result<()> {
    loop {
        match heard.recv().await {
            Ok(heard) if heard.reaches(radio) => {
                writer.write_all(&kiss::encode(&Command::Data(heard.frame))).await?;
            }
            Ok(_) | Err(broadcast::error::RecvError::Lagged(_)) => {}
            Err(broadcast::error::RecvError::Closed) => return Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Client {
        stream: TcpStream,
        decoder: kiss::Decoder,
    }

    impl Client {
        async fn send(&mut self, commands: &[Command]) {
            let bytes: Vec<u8> = commands.iter().flat_map(kiss::encode).collect();
            self.stream.write_all(&bytes).await.unwrap();
        }

        async fn next(&mut self) -> Command {
            loop {
                let byte = tokio::time::timeout(Duration::from_secs(60), self.stream.read_u8());
                if let Some(command) = self.decoder.push(&[byte.await.unwrap().unwrap()]).pop() {
                    return command.unwrap();
                }
            }
        }
    }

    async fn clients<const N: usize>() -> [Client; N] {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let address = listener.local_addr().unwrap();
        let settings = air::Settings { baud: Baud::B1200, ..air::Settings::default() };
        let channel = Arc::new(Channel::new(settings));
        tokio::spawn(async move { tokio::join!(channel.play(), accept(&listener, &channel)) });
        [(); N].map(|()| {
            let stream = std::net::TcpStream::connect(address).unwrap();
            stream.set_nonblocking(true).unwrap();
            Client { stream: TcpStream::from_std(stream).unwrap(), decoder: kiss::Decoder::new() }
        })
    }

    fn frame(byte: u8) -> Command {
        Command::Data(vec![byte; 30])
    }

    #[tokio::test]
    async fn frame_reaches_everyone_but_its_sender_no_sooner_than_its_key_up() {
        let [mut sender, mut second, mut third] = clients().await;
        let (key_up, sent_at) = (Duration::from_millis(700), Instant::now());
        sender.send(&[Command::TxDelay(key_up), frame(0xC0)]).await;
        assert_eq!((second.next().await, third.next().await), (frame(0xC0), frame(0xC0)));
        assert!(sent_at.elapsed() > key_up);

        second.send(&[frame(2)]).await;
        assert_eq!(sender.next().await, frame(2));
    }

    #[tokio::test]
    async fn good_frames_go_out_after_bad_ones_and_after_their_sender_has_left() {
        let [mut listener, mut sender] = clients().await;
        sender.stream.write_all(b"\xc0\0\xdbx\xc0\0short\xc0").await.unwrap();
        sender.send(&[frame(1), frame(2)]).await;
        drop(sender);
        assert_eq!((listener.next().await, listener.next().await), (frame(1), frame(2)));
    }
}
