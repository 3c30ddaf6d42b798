//! A pseudo-terminal, standing in for something on a serial port.

use std::os::fd::OwnedFd;

use anyhow::Result;
use nix::fcntl::{OFlag, open};
use nix::pty::{grantpt, posix_openpt, ptsname_r, unlockpt};
use nix::sys::stat::Mode;
use tokio::io::{Join, join};
use tokio::net::unix::pipe::{Receiver, Sender};

/// A serial cable. Dropping it pulls the plug.
pub struct Pty {
    /// The port that a program opens.
    pub path: String,
    /// The equipment's end.
    pub device: Join<Receiver, Sender>,
    /// Holds the port open, because reading the equipment's end fails while nothing has it open.
    _port: OwnedFd,
}

impl Pty {
    /// Makes one that no child inherits, since that would keep it plugged in.
    pub fn new() -> Result<Self> {
        let flags = OFlag::O_RDWR | OFlag::O_NOCTTY | OFlag::O_NONBLOCK | OFlag::O_CLOEXEC;
        let device = posix_openpt(flags)?;
        grantpt(&device)?;
        unlockpt(&device)?;
        let (path, device) = (ptsname_r(&device)?, OwnedFd::from(device));
        let reader = Receiver::from_owned_fd_unchecked(device.try_clone()?)?;
        let device = join(reader, Sender::from_owned_fd_unchecked(device)?);
        Ok(Self { _port: open(path.as_str(), flags, Mode::empty())?, path, device })
    }
}
