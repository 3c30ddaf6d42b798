//! The private cluster: a Postgres of our own, in `postgres/` under the data directory.
//!
//! Every process that uses it holds a shared lock on that directory, and `keeper.sh` stops
//! Postgres when the last lock goes. So a server and any number of commands may come and go in any
//! order, and may be killed.
//!
//! Postgres is given the directory as an open descriptor, and names it through `/proc`. That keeps
//! the socket's path short however deep the directory lies. It also lets the unprivileged user
//! that Postgres needs work under a parent that only root may enter.

mod locks;
pub(crate) mod programs;

use std::fs::{self, DirBuilder, File};
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{self, Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use nix::unistd::{User, geteuid};

use crate::{Error, Result};

/// The cluster's directory, as Postgres sees it.
const DIRECTORY_FD_PATH: &str = "/proc/self/fd/3";
const ROLE: &str = "spanwatch";
const SOCKET: &str = ".s.PGSQL.5432";
const MAX_LOG_BYTES: u64 = 1 << 20;
const START_OR_STOP_WAIT: Duration = Duration::from_secs(60);
const POLL_INTERVAL: Duration = Duration::from_millis(10);

/// Given on the command line, where no edit to `postgresql.conf` can undo them.
const SETTINGS: [&str; 5] =
    ["--listen_addresses=", "--port=5432", "--fsync=on", "--log_checkpoints=off", "--jit=off"];

/// This process's use of a private cluster.
pub(crate) struct Cluster {
    data_dir: PathBuf,
    path: PathBuf,
    /// The cluster's directory, with our shared lock on it.
    directory: File,
}

impl Cluster {
    /// Creates and starts the cluster, as far as that is not done already.
    pub(crate) fn join(data_dir: &Path) -> Result<Self> {
        let path = data_dir.join("postgres");
        DirBuilder::new().recursive(true).mode(0o700).create(&path).map_err(Error::at(&path))?;
        let directory = File::open(&path).map_err(Error::at(&path))?;
        directory.lock_shared().map_err(Error::at(&path))?;
        let cluster = Self { data_dir: data_dir.to_owned(), path, directory };
        cluster.start()?;
        Ok(cluster)
    }

    /// A database's URL, good for this user's processes while this one lives.
    pub(crate) fn url(&self, database: &str) -> String {
        let host = self.short_path();
        format!("postgres://{ROLE}@localhost:5432/{database}?sslmode=disable&host={host}")
    }

    /// The path of Postgres's socket, good for as long as the URL is.
    pub(crate) fn socket(&self) -> PathBuf {
        Path::new(&self.short_path()).join(SOCKET)
    }

    fn short_path(&self) -> String {
        format!("/proc/{}/fd/{}", process::id(), self.directory.as_raw_fd())
    }

    fn is_running(&self) -> bool {
        UnixStream::connect(self.socket()).is_ok()
    }

    /// Starts Postgres unless it runs.
    pub(crate) fn start(&self) -> Result<()> {
        // Two processes must not both find Postgres stopped and start it. This lock is on the data
        // directory, because the cluster's own directory carries its users' shared locks.
        let start_lock = File::open(&self.data_dir).map_err(Error::at(&self.data_dir))?;
        start_lock.lock().map_err(Error::at(&self.data_dir))?;
        if self.is_running() {
            return Ok(());
        }
        self.give_to_unprivileged_user().map_err(Error::at(&self.path))?;
        if !self.path.join("data").exists() {
            self.initialise()?;
        }
        self.launch()
    }

    /// Postgres refuses to run as root. The data directory's owner is the best user to take its
    /// place, since that is who the service will run as.
    fn give_to_unprivileged_user(&self) -> io::Result<()> {
        if !geteuid().is_root() || self.directory.metadata()?.uid() != 0 {
            return Ok(());
        }
        let parent = fs::metadata(&self.data_dir)?;
        let account = |name| User::from_name(name).ok().flatten();
        let (uid, gid) = match account("postgres").or_else(|| account("nobody")) {
            _ if parent.uid() != 0 => (parent.uid(), parent.gid()),
            Some(user) => (user.uid.as_raw(), user.gid.as_raw()),
            None => return Err(io::Error::other("Postgres needs a user other than root")),
        };
        std::os::unix::fs::fchown(&self.directory, Some(uid), Some(gid))
    }

    /// A shell that runs `script` as the directory's owner, with the directory open at
    /// [`DIRECTORY_FD_PATH`].
    fn shell(&self, script: &str) -> Result<Command> {
        let directory = File::open(&self.path).map_err(Error::at(&self.path))?;
        let owner = directory.metadata().map_err(Error::at(&self.path))?;
        let mut shell = Command::new("/bin/sh");
        shell.arg("-c").arg(format!("exec 3<&0 </dev/null\n{script}")).arg("spanwatch-postgres");
        shell.stdin(directory).current_dir("/").env_clear().env("PATH", "/usr/bin:/bin");
        // Ctrl-C must reach us alone: we have our last records to write before Postgres stops.
        shell.process_group(0);
        if geteuid().is_root() {
            shell.uid(owner.uid()).gid(owner.gid());
        }
        Ok(shell)
    }

    /// Builds the cluster under another name first, so that an interrupted attempt does no harm.
    fn initialise(&self) -> Result<()> {
        let script = r#"rm -rf "$INSIDE"/new.*; "$@" "$INSIDE/new.$$" && mv -T "$INSIDE/new.$$" "$INSIDE/data""#;
        let mut initdb = self.shell(script)?;
        initdb
            .env("INSIDE", DIRECTORY_FD_PATH)
            .env("TZ", "UTC")
            .arg(programs::find("initdb", None)?);
        initdb.args(["--username", ROLE, "--auth=trust", "--data-checksums", "--encoding=UTF8"]);
        // The C locale sorts by bytes. Any other locale's order can change when the C library is
        // upgraded, which silently corrupts the indexes.
        initdb.args(["--locale=C", "--lc-ctype=C.UTF-8"]);
        programs::run("initdb", &mut initdb)?;
        self.directory.sync_all().map_err(Error::at(&self.path))
    }

    fn launch(&self) -> Result<()> {
        let log = self.path.join("log");
        if fs::metadata(&log).is_ok_and(|log| log.len() > MAX_LOG_BYTES) {
            fs::rename(&log, log.with_extension("old")).map_err(Error::at(&log))?;
        }
        locks::remove_stale(&self.path).map_err(Error::at(&self.path))?;
        let mut keeper = self.shell(include_str!("keeper.sh"))?;
        keeper.arg(server_program(&self.data_dir)?);
        keeper
            .args(["-D", &format!("{DIRECTORY_FD_PATH}/data"), "-k", DIRECTORY_FD_PATH])
            .args(SETTINGS);
        keeper.stdout(Stdio::null()).stderr(Stdio::null());
        let mut keeper = keeper.spawn().map_err(Error::at(&self.path))?;
        let keeper = thread::spawn(move || keeper.wait());

        wait_until(|| self.is_running() || keeper.is_finished());
        match self.is_running() {
            true => Ok(()),
            false => {
                Err(programs::failure("postgres", &fs::read_to_string(log).unwrap_or_default()))
            }
        }
    }

    /// Gives up our use of the cluster. If it was the last, waits for Postgres to stop.
    pub(crate) fn leave(&self) {
        wait_until(|| {
            let done = match self.directory.try_lock() {
                // We were the last user. Unlocking below lets `keeper.sh` stop Postgres.
                Ok(()) => !self.is_running(),
                // Somebody else has a lock. If it is shared, another process still uses the cluster
                // and we may go. If it is exclusive, `keeper.sh` is stopping Postgres.
                Err(_) => self.directory.try_lock_shared().is_ok(),
            };
            self.directory.unlock().is_err() || done
        });
    }
}

/// The `postgres` that can run the cluster in a data directory, or make one there.
pub(crate) fn server_program(data_dir: &Path) -> Result<PathBuf> {
    let made_by = fs::read_to_string(data_dir.join("postgres/data/PG_VERSION"));
    let made_by = made_by.ok().and_then(|version| version.trim().parse().ok());
    let program = programs::find("postgres", made_by)?;
    match made_by.zip(programs::major_version(&program)) {
        Some((made_by, found)) if made_by != found => Err(Error::Program {
            program: "postgres",
            output: format!(
                "the database was made by Postgres {made_by}, and only {found} is installed. \
                 Install postgresql-{made_by} again. To move to {found}, then run `spanwatch \
                 backup`, and `spanwatch restore` into a new data directory"
            ),
        }),
        _ => Ok(program),
    }
}

fn wait_until(mut done: impl FnMut() -> bool) {
    let deadline = Instant::now() + START_OR_STOP_WAIT;
    while !done() && Instant::now() < deadline {
        thread::sleep(POLL_INTERVAL);
    }
}
