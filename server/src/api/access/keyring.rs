//! The station's copy of the roster, kept in step with the database in the background.

use std::{
    collections::{HashMap, HashSet},
    convert::Infallible,
    mem,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::Duration,
};

use store::{Account, Digest, PasswordHash, Roster, Store};
use tokio::{
    sync::{Notify, watch},
    time::{Instant, sleep, timeout},
};
use uuid::Uuid;

use crate::api::problem::{Problem, Result};

/// How soon a revocation made elsewhere takes effect here.
const SYNC_EVERY: Duration = Duration::from_secs(1);

/// However many unknown tokens are presented, the database gets this much rest between reads.
const SYNC_GAP: Duration = Duration::from_millis(25);

/// How long a caller waits for a read, and how long a read may take.
const CALLER_PATIENCE: Duration = Duration::from_secs(3);
const SYNC_DEADLINE: Duration = Duration::from_secs(5);

const SLIDE_EVERY: Duration = Duration::from_secs(60);

/// The most sessions that may be begun while the database is away.
const MAX_UNSAVED: usize = 1000;

pub(crate) struct Keyring {
    store: Store,
    state: Mutex<State>,
    wanted: Notify,
    /// When the last finished read began.
    synced: watch::Sender<Instant>,
}

#[derive(Default)]
struct State {
    roster: Roster,
    /// Sessions begun, or with no account ended, that the database has yet to hear of.
    unsaved: HashMap<Digest, Option<Uuid>>,
    /// The keys that were used since sessions last slid.
    used: HashSet<Digest>,
}

impl Keyring {
    pub(crate) async fn load(store: Store) -> store::Result<Self> {
        Ok(Self {
            state: Mutex::new(State { roster: store.roster().await?, ..State::default() }),
            store,
            wanted: Notify::new(),
            synced: watch::Sender::new(Instant::now()),
        })
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The account behind a token or a session, from memory. Asking counts as using it.
    pub(crate) fn holder(&self, key: Digest) -> Option<Arc<Account>> {
        let mut state = self.state();
        let account = state.roster.holder(&key)?.clone();
        state.used.insert(key);
        Some(account)
    }

    /// Like `holder`, but a key that is not known may have been made just now, so it looks again.
    pub(crate) async fn find(&self, key: Digest) -> Option<Arc<Account>> {
        if self.holder(key).is_none() {
            self.catch_up().await;
        }
        self.holder(key)
    }

    /// A user, and what their password must match.
    pub(crate) fn user(&self, name: &str) -> Option<(Arc<Account>, PasswordHash)> {
        let state = self.state();
        state.roster.user(name).map(|(account, hash)| (account.clone(), hash.clone()))
    }

    /// Begins a session, or ends it if there is no account: here at once, and in the database when
    /// it answers.
    pub(crate) async fn set_session(&self, key: Digest, account: Option<Uuid>) -> Result<()> {
        {
            let mut state = self.state();
            if account.is_some() && state.unsaved.len() >= MAX_UNSAVED {
                return Err(Problem::database_away());
            }
            state.unsaved.insert(key, account);
            state.roster.set_session(key, account);
        }
        self.catch_up().await;
        Ok(())
    }

    /// Waits until the copy has every change made before now, unless the database is away.
    pub(crate) async fn catch_up(&self) {
        let now = Instant::now();
        let mut synced = self.synced.subscribe();
        self.wanted.notify_one();
        _ = timeout(CALLER_PATIENCE, synced.wait_for(|&began| began >= now)).await;
    }

    /// Keeps the copy fresh, and ends sessions that have gone unused for `idle`.
    pub(crate) async fn keep_in_step(&self, idle: Duration) -> Infallible {
        let mut slid = Instant::now();
        loop {
            _ = timeout(SYNC_EVERY, self.wanted.notified()).await;
            let began = Instant::now();
            let worked = matches!(timeout(SYNC_DEADLINE, self.sync()).await, Ok(Ok(())));
            self.synced.send_replace(began);
            if worked && slid.elapsed() >= SLIDE_EVERY {
                slid = began;
                let used: Vec<_> = mem::take(&mut self.state().used).into_iter().collect();
                _ = timeout(SYNC_DEADLINE, self.store.slide_sessions(&used, idle)).await;
            }
            sleep(SYNC_GAP).await;
        }
    }

    /// A failure is not reported: the runtime tells the operator when the database is away.
    async fn sync(&self) -> store::Result<()> {
        let unsaved = self.state().unsaved.clone();
        for (key, account) in unsaved {
            self.store.set_session(key, account).await?;
            self.state().unsaved.retain(|k, a| (*k, *a) != (key, account));
        }
        let mut roster = self.store.roster().await?;
        let mut state = self.state();
        for (&key, &account) in &state.unsaved {
            roster.set_session(key, account);
        }
        state.roster = roster;
        Ok(())
    }
}
