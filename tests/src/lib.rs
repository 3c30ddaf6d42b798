//! Runs Spanwatch's real programs for whole-system tests and benchmarks.
//!
//! Everything listens on a free loopback port, and ends when it is dropped. A program's log is
//! printed then, so a test that fails shows it.
//!
//! ```no_run
//! use system_tests::{Feed, Install, lake};
//!
//! # async fn example() -> anyhow::Result<()> {
//! let (install, feed) = (Install::shared().await?, Feed::new().await?);
//! let station = install.station().feed(&feed).start().await?;
//! feed.send(lake::ais(367_000_001, lake::IN_ZONE)).await?;
//! let alert = station.alarm_for("367000001").await?;
//! station.act_on(&alert, "acknowledge").await?;
//! # Ok(())
//! # }
//! ```

mod api;
mod controller;
mod dire_wolf;
mod feed;
mod install;
pub mod lake;
mod paging;
mod posted;
mod postgres;
mod process;
mod proxy;
mod pty;
mod radio;
mod small_disk;
mod station;
mod webhook;

use std::time::{Duration, Instant};

pub use api::{Api, Stream};
pub use controller::Controller;
pub use dire_wolf::DireWolf;
pub use feed::Feed;
pub use install::Install;
pub use paging::PagingService;
pub use posted::Posted;
pub use postgres::{Postgres, free_port};
pub use process::{Process, program};
pub use proxy::{Link, Proxy};
pub use pty::Pty;
pub use radio::{Channel, Tnc, Tug};
pub use small_disk::SmallDisk;
pub use station::{Station, StationBuilder};
pub use webhook::Webhook;

/// How long a test waits for what should take a moment. Only a failure ever uses it up.
pub const PATIENCE: Duration = Duration::from_secs(90);

/// Asks again and again until `look` gives something. Its errors count as "not yet".
pub async fn until<T>(
    what: &str,
    mut look: impl AsyncFnMut() -> anyhow::Result<Option<T>>,
) -> anyhow::Result<T> {
    let deadline = Instant::now() + PATIENCE;
    loop {
        match look().await {
            Ok(Some(found)) => return Ok(found),
            _ if Instant::now() < deadline => tokio::time::sleep(Duration::from_millis(100)).await,
            Ok(None) => anyhow::bail!("gave up waiting for {what}"),
            Err(error) => return Err(error.context(format!("gave up waiting for {what}"))),
        }
    }
}

/// Asks again and again until `holds`.
pub async fn until_true(
    what: &str,
    mut holds: impl AsyncFnMut() -> anyhow::Result<bool>,
) -> anyhow::Result<()> {
    until(what, async || Ok(holds().await?.then_some(()))).await
}
