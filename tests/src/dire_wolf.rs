//! A real Dire Wolf daemon as the station's TNC, within earshot of one program's sound card.
//!
//! ALSA's file plugin and named pipes carry the audio:
//!
//! ```text
//! program --up--> Dire Wolf --bursts--> (silence added) --down--> program
//! ```

use std::fs;
use std::os::fd::OwnedFd;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Result, ensure};
use nix::fcntl::{FcntlArg, fcntl};
use nix::sys::stat::Mode;
use nix::unistd::{geteuid, mkfifo};
use tempfile::TempDir;
use tokio::io::AsyncWriteExt;
use tokio::net::{TcpListener, unix::pipe};
use tokio_util::task::AbortOnDropHandle;

/// What the program reads at a time: 20 ms of 16-bit audio at 48 kHz.
const PERIOD_BYTES: usize = 1920;

/// The smallest pipe, since whatever a pipe holds is delay.
const PIPE_BYTES: i32 = 4096;

const SETTINGS: &str = "ADEVICE stdin bursts\nARATE 48000\nACHANNELS 1\nMODEM 300 1600:1800\n\
                        FIX_BITS 0\nAGWPORT 0\nKISSPORT 8001\n";

/// Runs inside the namespace, and joins Dire Wolf's KISS port to standard input and output.
const SCRIPT: &str = r#"
PATH=$PATH:/usr/sbin:/sbin
ip link set lo up || exit
direwolf -t 0 -q hd -c direwolf.conf <>up >direwolf.log 2>&1 &
until exec 3<>/dev/tcp/127.0.0.1/8001; do kill -0 $! || exit; sleep 0.2; done 2>/dev/null
cat <&3 &
cat >&3
"#;

/// The daemon starts when the station connects, and ends when either is gone.
pub struct DireWolf {
    /// The station's radio SPEC.
    pub spec: String,
    directory: TempDir,
    _tasks: [AbortOnDropHandle<Result<()>>; 2],
}

impl DireWolf {
    /// The radio SPEC of the program at the other end.
    pub const SOUND_CARD: &str = "audio://radio";

    /// Lays the pipes, and listens for the station.
    pub async fn new() -> Result<Self> {
        ensure!(
            confined().arg("true").status()?.success(),
            "Dire Wolf listens on every interface, so it is run only in a network namespace, and \
             this user may not make one. On Ubuntu, see kernel.apparmor_restrict_unprivileged_userns"
        );
        let directory = tempfile::tempdir()?;
        let path = directory.path().to_owned();
        for name in ["up", "bursts", "down"] {
            mkfifo(&path.join(name), Mode::S_IRWXU)?;
        }
        fs::write(path.join("direwolf.conf"), SETTINGS)?;
        fs::write(path.join("alsa.conf"), alsa_settings(&path))?;

        let mut pipes = pipe::OpenOptions::new();
        let bursts = pipes.read_write(true).open_receiver(path.join("bursts"))?;
        let down = pipes.open_sender(path.join("down"))?;
        fcntl(&down, FcntlArg::F_SETPIPE_SZ(PIPE_BYTES))?;
        let listener = TcpListener::bind("127.0.0.1:0").await?;
        let spec = format!("kiss+tcp://{}", listener.local_addr()?);
        let tasks = [tokio::spawn(run(listener, path)), tokio::spawn(add_silence(bursts, down))];
        Ok(Self { spec, directory, _tasks: tasks.map(AbortOnDropHandle::new) })
    }

    /// The program's `ALSA_CONFIG_PATH`.
    pub fn alsa_config(&self) -> PathBuf {
        self.directory.path().join("alsa.conf")
    }
}

impl Drop for DireWolf {
    fn drop(&mut self) {
        let log = fs::read(self.directory.path().join("direwolf.log")).unwrap_or_default();
        for line in String::from_utf8_lossy(&log).lines() {
            eprintln!("[direwolf] {}", line.escape_debug());
        }
    }
}

fn alsa_settings(directory: &Path) -> String {
    let (at, file) = (directory.display(), "type file; slave.pcm { type null }; format raw");
    format!(
        r#"pcm.bursts {{ {file}; file "{at}/bursts" }}
        pcm.radio {{
            type asym
            playback.pcm {{ {file}; file "{at}/up" }}
            capture.pcm {{ {file}; file "/dev/null"; infile "{at}/down" }}
            hint {{ description "A radio within earshot of Dire Wolf" }}
        }}"#
    )
}

/// Runs a command with a network of its own. Its own process namespace ends all its children too.
fn confined() -> Command {
    let mut command = Command::new("unshare");
    command.args((!geteuid().is_root()).then_some("--map-root-user"));
    command.args(["--net", "--pid", "--kill-child"]);
    command
}

async fn run(listener: TcpListener, directory: PathBuf) -> Result<()> {
    let station = listener.accept().await?.0.into_std()?;
    station.set_nonblocking(false)?;
    station.set_nodelay(true)?;
    let mut command = tokio::process::Command::from(confined());
    command.args(["bash", "-c", SCRIPT]).env("ALSA_CONFIG_PATH", directory.join("alsa.conf"));
    command.stdin(Stdio::from(OwnedFd::from(station.try_clone()?))).stdout(OwnedFd::from(station));
    command.current_dir(directory).kill_on_drop(true).status().await?;
    Ok(())
}

/// Dire Wolf writes only while it transmits, but a sound card never stops recording.
async fn add_silence(bursts: pipe::Receiver, mut down: pipe::Sender) -> Result<()> {
    loop {
        let mut period = [0; PERIOD_BYTES];
        let _ = bursts.try_read(&mut period);
        down.write_all(&period).await?;
    }
}
