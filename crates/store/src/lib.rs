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

mod accounts;
mod address;
mod backup;
mod cluster;
mod error;
pub mod event_ids;
mod handover;
mod history;
mod journal;
mod lease;
mod mapping;
mod migrations;
mod open;
mod outbox;
mod released;
mod retention;
mod scratch;
pub mod testing;

pub use accounts::{
    Account, AccountError, Credentials, Digest, Notice, PasswordHash, Role, Roster, Secret, Token,
    Tug, TugDetails, TugExtras, User,
};
pub use backup::{backup, restore};
pub use error::{Error, Result};
pub use handover::{Handover, MAX_OPEN_PAGES, OUTPUT_KINDS, StoredWatch};
pub use history::{EventFilter, Incident, Order, Positions, TrackCursor};
pub use journal::{Batch, LateRecords, Writer, Written};
pub use lease::{Holder, Identity, Lease, Membership, Peer, Term};
pub use open::{Location, Store};
pub use scratch::Scratch;
