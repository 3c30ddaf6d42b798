use devices::{Event, Radio};
use modem::kiss::{self, Command, Decoder};
use modem::{Baud, Keying};
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWriteExt};

use super::*;

const KEYING: Keying =
    Keying { key_up: Duration::from_millis(250), tail: Duration::from_millis(40) };

fn open(spec: &str) -> Radio {
    Radio::open(spec.parse().unwrap(), Baud::B300, KEYING)
}

async fn commands(tnc: &mut (impl AsyncRead + Unpin), count: usize) -> Vec<Command> {
    let (mut decoder, mut commands) = (Decoder::new(), Vec::new());
    while commands.len() < count {
        commands.extend(decoder.push(&[soon(tnc.read_u8()).await.unwrap()]).into_iter().flatten());
    }
    commands
}

async fn expect_timing(tnc: &mut (impl AsyncRead + Unpin)) {
    let expected = [
        Command::TxDelay(KEYING.key_up),
        Command::Persistence(255),
        Command::SlotTime(Duration::ZERO),
        Command::TxTail(KEYING.tail),
        Command::FullDuplex(false),
    ];
    assert_eq!(commands(tnc, expected.len()).await, expected);
}

async fn connected() -> (Radio, TcpListener, TcpStream) {
    let (listener, address) = listen().await;
    let mut radio = open(&format!("kiss+tcp://{address}"));
    let mut tnc = accept(&listener).await;
    expect_timing(&mut tnc).await;
    assert_eq!(soon(radio.next()).await, Event::Up);
    (radio, listener, tnc)
}

#[tokio::test]
async fn frames_that_hold_escapes_share_a_fend_and_are_split_arrive_intact() {
    let (mut radio, _listener, mut tnc) = connected().await;
    for piece in [&b"\xC0\x00a\xDB"[..], b"\xDD\xDC\xC0\x00b\xDB\xDC", b"\xC0"] {
        tnc.write_all(piece).await.unwrap();
        tokio::task::yield_now().await;
    }
    assert_eq!(soon(radio.next()).await, Event::Data(b"a\xDB\xDC".to_vec()));
    assert_eq!(soon(radio.next()).await, Event::Data(b"b\xC0".to_vec()));
}

#[tokio::test]
async fn a_radio_ignores_its_own_transmission() {
    let (mut radio, _listener, mut tnc) = connected().await;
    radio.transmitter().send(b"ours".to_vec());
    let sent = commands(&mut tnc, 1).await.remove(0);
    for command in [sent, Command::Data(b"theirs".to_vec())] {
        tnc.write_all(&kiss::encode(&command)).await.unwrap();
    }
    assert_eq!(soon(radio.next()).await, Event::Data(b"theirs".to_vec()));
}

#[tokio::test]
async fn a_tnc_that_restarts_is_reconnected_and_sent_no_stale_frame() {
    let (mut radio, listener, tnc) = connected().await;
    drop(tnc);
    assert!(matches!(soon(radio.next()).await, Event::Down(_)));
    radio.transmitter().send(b"stale".to_vec());

    let mut tnc = accept(&listener).await;
    expect_timing(&mut tnc).await;
    assert_eq!(soon(radio.next()).await, Event::Up);
    radio.transmitter().send(b"fresh".to_vec());
    assert_eq!(commands(&mut tnc, 1).await, [Command::Data(b"fresh".to_vec())]);
}

#[cfg(unix)]
#[tokio::test]
async fn a_serial_tnc_works_whenever_it_is_plugged_in() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("tnc");
    let mut radio = open(&format!("kiss+serial://{}", path.display()));
    assert!(matches!(soon(radio.next()).await, Event::Down(why) if why.contains("plugged in")));
    for _ in 0..2 {
        let mut tnc = plug_in(&path);
        assert_eq!(soon(radio.next()).await, Event::Up);
        expect_timing(&mut tnc).await;
        tnc.write_all(b"\xC0\x00\r\n\x11\x13\xC0").await.unwrap();
        assert_eq!(soon(radio.next()).await, Event::Data(b"\r\n\x11\x13".to_vec()));
        std::fs::remove_file(&path).unwrap();
        drop(tnc);
        assert!(matches!(soon(radio.next()).await, Event::Down(_)));
    }
}
