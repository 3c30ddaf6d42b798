//! Radios and sources against real sockets and pseudo-terminals.
#![cfg(test)]

mod radios;
mod sources;
mod specs;

use std::time::Duration;

use tokio::net::{TcpListener, TcpStream};

async fn soon<T>(future: impl Future<Output = T>) -> T {
    tokio::time::timeout(Duration::from_secs(60), future).await.expect("it happens within a minute")
}

async fn listen() -> (TcpListener, String) {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let address = listener.local_addr().unwrap().to_string();
    (listener, address)
}

async fn accept(listener: &TcpListener) -> TcpStream {
    soon(listener.accept()).await.unwrap().0
}

/// Plugs a pseudo-terminal in at `path`, as udev would, and gives the device's end of it.
#[cfg(unix)]
fn plug_in(path: &std::path::Path) -> tokio_serial::SerialStream {
    use tokio_serial::SerialPort;

    let (device, port) = tokio_serial::SerialStream::pair().unwrap();
    let _ = std::fs::remove_file(path);
    std::os::unix::fs::symlink(port.name().unwrap(), path).unwrap();
    // With no reader at all the device's end would fail, so this one stays open.
    std::mem::forget(port);
    device
}
