use devices::{Event, Source};
use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader};

use super::*;

fn open(spec: &str) -> Source {
    Source::open(spec.parse().unwrap())
}

async fn expect_line(source: &mut Source, line: &str) {
    assert_eq!(soon(source.next()).await, Event::Up);
    let Event::Data(lines) = soon(source.next()).await else { panic!("no data") };
    assert_eq!(lines.iter().collect::<Vec<_>>(), [line.as_bytes()]);
}

async fn expect_silence(source: &mut Source) {
    assert_eq!(soon(source.next()).await, Event::Down("open, but no line has come for 1 s".into()));
}

#[tokio::test]
async fn a_silent_tcp_source_is_reported_once_and_reopened() {
    let (listener, address) = listen().await;
    let mut source = open(&format!("tcp://{address}?silence_s=1"));
    let _silent = [accept(&listener).await, accept(&listener).await];
    expect_silence(&mut source).await;
    accept(&listener).await.write_all(b"awake\r\n").await.unwrap();
    expect_line(&mut source, "awake").await;
}

#[cfg(unix)]
#[tokio::test]
async fn a_silent_serial_source_is_reported_and_reopened() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("receiver");
    let _silent = plug_in(&path);
    let mut source = open(&format!("serial://{}?silence_s=1", path.display()));
    expect_silence(&mut source).await;
    let mut replacement = plug_in(&path);
    replacement.write_all(b"awake\n").await.unwrap();
    expect_line(&mut source, "awake").await;
}

#[tokio::test]
async fn gpsd_is_asked_to_report_and_its_greeting_is_not_taken_for_life() {
    let (listener, address) = listen().await;
    let mut source = open(&format!("gpsd://{address}?silence_s=1"));
    let (mut gpsd, mut request) = (BufReader::new(accept(&listener).await), String::new());
    gpsd.write_all(b"{\"class\":\"VERSION\"}\r\n").await.unwrap();
    soon(gpsd.read_line(&mut request)).await.unwrap();
    assert!(request.starts_with("?WATCH={\"enable\":true,\"json\":true"));
    expect_silence(&mut source).await;
}

#[tokio::test]
async fn a_udp_port_that_is_taken_is_reported_and_used_once_it_is_free() {
    let squatter = std::net::UdpSocket::bind("127.0.0.1:0").unwrap();
    let sender = std::net::UdpSocket::bind("127.0.0.1:0").unwrap();
    let address = squatter.local_addr().unwrap();
    let mut source = open(&format!("udp://{address}"));
    assert!(
        matches!(soon(source.next()).await, Event::Down(why) if why.starts_with("cannot listen"))
    );
    drop(squatter);
    let keep_sending = async {
        while sender.send_to(b"$A*41", address).is_ok() {
            tokio::time::sleep(Duration::from_millis(20)).await;
        }
    };
    tokio::select! {
        () = expect_line(&mut source, "$A*41") => {}
        () = keep_sending => panic!("the datagram was refused"),
    }
}

#[tokio::test]
async fn a_tcp_feed_that_outruns_its_reader_is_slowed_and_loses_nothing() {
    let (listener, address) = listen().await;
    let mut source = open(&format!("tcp://{address}"));
    let feed = accept(&listener).await;
    let (block, mut sent) = ("0123456789".repeat(1000) + "\n", 0);
    while let Ok(ready) = tokio::time::timeout(Duration::from_millis(200), feed.writable()).await {
        ready.unwrap();
        sent += feed.try_write(&block.as_bytes()[sent % block.len()..]).unwrap_or(0);
        assert!(sent < 200_000_000, "the feed was never slowed");
    }
    drop(feed);

    let mut received = 0;
    loop {
        match soon(source.next()).await {
            Event::Up => {}
            Event::Data(lines) => received += lines.iter().map(<[u8]>::len).sum::<usize>(),
            Event::Down(_) => break,
        }
    }
    assert_eq!(received, sent - sent / block.len());
}
