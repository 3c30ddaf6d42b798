//! Everything that Spanwatch keeps in Postgres.
//!
//! A [`Store`] is a database with this version's migrations applied. It is either one that the
//! site runs, named by a URL, or a private cluster in a directory, which runs for as long as any
//! process has it open.
//!
//! ```no_run
//! # async fn example() -> store::Result<()> {
//! use store::{Location, Store};
//!
//! let store = Store::open(&Location::Private("/var/lib/spanwatch".into())).await?;
//! store.close().await;
//! # Ok(())
//! # }
//! ```

mod cluster;
mod error;
mod open;
pub mod testing;

pub use error::{Error, Result};
pub use open::{Location, Store};
