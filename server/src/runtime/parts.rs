//! The parts of a station that last as long as its process, whichever role it has.

use std::sync::Arc;

use bytes::Bytes;
use loran::Locator;
use store::{Identity, Store};
use tokio::sync::broadcast;
use watch::{AirDrafts, Event};

use super::accounts::Accounts;
use super::clock::Clock;
use super::health::Health;
use super::journal::Journal;
use super::messages::CurrentWatch;
use super::site::Sites;
use super::state::SharedState;
use crate::settings::Settings;

/// Each looks after its own state, and none of them knows of this struct.
pub(super) struct Parts {
    pub(super) me: Identity,
    pub(super) settings: Settings,
    pub(super) locator: Locator,
    pub(super) clock: Clock,
    pub(super) store: Store,
    pub(super) health: Health,
    pub(super) journal: Journal,
    pub(super) state: SharedState,
    pub(super) accounts: Arc<Accounts>,
    pub(super) sites: Arc<Sites>,
    pub(super) air_drafts: tokio::sync::watch::Sender<Arc<AirDrafts>>,
    pub(super) watch: CurrentWatch,
    /// Each event, with its JSON, before it is stored. `None` follows the last of each watch.
    pub(super) events: broadcast::Sender<Option<(Arc<Event>, Bytes)>>,
}
