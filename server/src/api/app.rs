//! What the handlers share, and how they reach the watch and the database.

use std::{ops::Deref, sync::Arc, time::Duration};

use store::{AccountError, Store};
use tokio::{
    sync::Semaphore,
    time::{sleep, timeout},
};
use tokio_util::sync::CancellationToken;
use url::Url;
use utoipa::openapi::OpenApi;

use super::{
    Dependencies, Settings,
    access::{Attempts, Passwords, SessionCookie},
    problem::{Problem, Result},
};
use crate::{
    outlets::Pagers,
    runtime::{Accounts, Handle},
    site_work::SiteWork,
    tail::Tail,
};

/// Fewer than the pool's connections, so that a crowd of readers leaves some for the accounts, the
/// site and the outlets.
const MAX_QUERIES: usize = 3;
const QUERY_DEADLINE: Duration = Duration::from_secs(10);
const LOOK_AGAIN_AFTER: Duration = Duration::from_millis(50);
const OPTIONAL_QUERY_DEADLINE: Duration = Duration::from_secs(1);

const MAX_STREAMS: usize = 500;

#[derive(Clone)]
pub(crate) struct App(Arc<Shared>);

pub(crate) struct Shared {
    pub(crate) station: Handle,
    pub(crate) store: Store,
    pub(crate) tail: Tail,
    pub(crate) pagers: Pagers,
    pub(crate) settings: Settings,
    pub(crate) shutdown: CancellationToken,
    pub(crate) document: OpenApi,
    pub(crate) accounts: Arc<Accounts>,
    pub(crate) cookie: SessionCookie,
    pub(crate) attempts: Attempts,
    pub(crate) passwords: Passwords,
    pub(crate) streams: Arc<Semaphore>,
    pub(crate) site_work: SiteWork,
    queries: Semaphore,
}

impl Deref for App {
    type Target = Shared;

    fn deref(&self) -> &Shared {
        &self.0
    }
}

impl App {
    pub(crate) fn new(dependencies: Dependencies, document: OpenApi) -> Self {
        let Dependencies { station, store, tail, pagers, settings, shutdown } = dependencies;
        Self(Arc::new(Shared {
            accounts: station.accounts(),
            cookie: SessionCookie::new(settings.secure(), station.status().demo),
            attempts: Attempts::default(),
            passwords: Passwords::new(),
            streams: Arc::new(Semaphore::new(MAX_STREAMS)),
            site_work: SiteWork::default(),
            queries: Semaphore::new(MAX_QUERIES),
            station,
            store,
            tail,
            pagers,
            settings,
            shutdown,
            document,
        }))
    }

    pub(crate) fn is_active(&self) -> bool {
        *self.station.active().borrow()
    }

    /// The other stations' addresses.
    pub(crate) fn peers(&self) -> Vec<Url> {
        self.station.status().station.peers.iter().filter_map(|peer| peer.parse().ok()).collect()
    }

    /// Uses the database, in turn and for a limited time.
    pub(crate) async fn query<T, E: Into<Problem>>(
        &self,
        work: impl Future<Output = std::result::Result<T, E>>,
    ) -> Result<T> {
        if !self.station.database_ok() {
            return Err(Problem::database_away());
        }
        let in_turn = async {
            // The API answers while a private database is still starting. Wait for it here, within
            // the deadline, so that an early request does not fail.
            while !self.store.is_open() {
                sleep(LOOK_AGAIN_AFTER).await;
            }
            let _turn = self.queries.acquire().await;
            work.await.map_err(Into::into)
        };
        let slow =
            |_| Problem::unavailable("the database took too long; narrow the search, or retry");
        timeout(QUERY_DEADLINE, in_turn).await.map_err(slow)?
    }

    /// A query for items that a response can do without. If the database fails or takes more than a
    /// moment, there are none.
    pub(crate) async fn query_or_empty<T>(
        &self,
        work: impl Future<Output = store::Result<Vec<T>>>,
    ) -> Vec<T> {
        let found = timeout(OPTIONAL_QUERY_DEADLINE, self.query(work)).await;
        found.ok().and_then(Result::ok).unwrap_or_default()
    }

    /// Changes an account, and returns once the change is in force on this station.
    pub(crate) async fn change_accounts<T>(
        &self,
        change: impl Future<Output = std::result::Result<T, AccountError>>,
    ) -> Result<T> {
        let changed = self.query(change).await?;
        self.accounts.catch_up_and_save().await;
        Ok(changed)
    }
}
