//! The live station: everything that joins a [`station::Station`] to the world.
//!
//! ```text
//! radios, feeds --> inputs --,                  ,--> journal --> Postgres, or the spool
//! API, outlets ---> Handle --+--> watch loop ---+--> state ----> the snapshot, and the standby
//!                   election -'                 '--> radios, streams, consoles
//! ```
//!
//! One thread, the watch loop of [`active`], owns the station while this process is the active one.
//! It takes typed messages, and waits for nothing else: not the database, the disk or a client. The
//! [`election`] starts and stops it.
//!
//! All that a watch starts from has a copy on the station's own disk: the [`state`], the
//! [`accounts`], the [`site`] and the list of [`peers`]. Each is kept by the module of that name.

mod accounts;
mod active;
mod air_drafts;
mod clock;
mod disk;
mod election;
mod handle;
mod health;
mod home;
mod http_client;
mod inputs;
mod journal;
mod log_queue;
mod messages;
mod parts;
mod peers;
mod prometheus;
mod server;
mod site;
mod situation;
mod state;
mod status;
mod systemd;
mod telemetry;

pub(crate) use accounts::{Accounts, update_saved_accounts};
pub(crate) use active::Simulation;
pub(crate) use handle::{CommandError, Handle, LoadSiteError};
pub(crate) use http_client::{crypto, http_client_builder};
pub(crate) use messages::{Picture, Standby};
pub(crate) use server::{Server, block_on};
pub(crate) use situation::Situation;
pub(crate) use status::Status;
pub(crate) use telemetry::{LogFormat, start_logging};
