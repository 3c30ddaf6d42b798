//! Making the watch's records durable, in order, without the watch ever waiting.
//!
//! Records go to Postgres. While it is away they go to the [`spool`], and when the disk fails too
//! they wait in memory. Each of those has a bound, and gives up positions before events.

mod catch_up;
mod ledger;
mod queue;
mod segment;
mod spool;
mod writer;

pub(super) use self::catch_up::catch_up;
pub(super) use self::queue::{Entry, Journal, Outcome, drop_superseded};
pub(super) use self::spool::Spool;
pub(super) use self::writer::JournalWriter;
