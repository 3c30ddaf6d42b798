//! Opens the streams of bytes that receivers and TNCs are reached by.

use std::io;
use std::time::Duration;

use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::TcpStream;
use tokio::time::timeout;
use tokio_serial::SerialStream;

const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);

pub(crate) trait Stream: AsyncRead + AsyncWrite + Send + Unpin {}

impl<T: AsyncRead + AsyncWrite + Send + Unpin> Stream for T {}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Port {
    Tcp(String),
    Serial { name: String, baud: u32 },
}

impl Port {
    pub(crate) async fn open(&self) -> io::Result<Box<dyn Stream>> {
        match self {
            Self::Tcp(address) => {
                let stream = timeout(CONNECT_TIMEOUT, TcpStream::connect(address))
                    .await
                    .unwrap_or_else(|_| Err(io::ErrorKind::TimedOut.into()))
                    .map_err(|error| io::Error::other(format!("cannot connect: {error}")))?;
                // A reply has a slot to meet, so it must not wait for more bytes to join it.
                stream.set_nodelay(true)?;
                Ok(Box::new(stream))
            }
            Self::Serial { name, baud } => {
                let stream = SerialStream::open(&serialport::new(name, *baud));
                Ok(Box::new(stream.map_err(|error| cannot_open(name, &error))?))
            }
        }
    }
}

/// Says what usually lies behind a serial port's error.
pub(crate) fn cannot_open(name: &str, error: &serialport::Error) -> io::Error {
    let advice = match error.kind() {
        serialport::ErrorKind::Io(io::ErrorKind::NotFound) => "; is it plugged in?",
        serialport::ErrorKind::Io(io::ErrorKind::PermissionDenied) if cfg!(unix) => {
            "; add this user to the port's group, usually dialout"
        }
        serialport::ErrorKind::NoDevice => "; is it plugged in, and free of other programs?",
        _ => "",
    };
    io::Error::other(format!("cannot open {name}: {error}{advice}"))
}

/// The error for a stream that has ended.
pub(crate) fn closed() -> io::Error {
    io::Error::other("closed by the other end")
}

/// The names of this computer's serial ports.
pub fn serial_ports() -> Vec<String> {
    // On Linux the library panics where there is no sysfs, as in some containers.
    if cfg!(target_os = "linux") && !std::path::Path::new("/sys/class/tty").is_dir() {
        return Vec::new();
    }
    let ports = serialport::available_ports().unwrap_or_default();
    ports.into_iter().map(|port| port.port_name).collect()
}
