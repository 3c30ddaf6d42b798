//! The station's copy of the users, tokens, sessions and tugs.
//!
//! It is kept in step with the database in the background, and saved on the station's own disk.

mod saved;

use std::collections::{BTreeSet, HashSet};
use std::convert::Infallible;
use std::mem;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use store::{Account, Digest, PasswordHash, Roster, Store, Tug};
use tokio::sync::{Notify, watch as latest};
use tokio::time::{Instant, sleep, timeout};
use uuid::Uuid;

pub(super) use self::saved::SavedAccounts;
pub(crate) use self::saved::update_saved_accounts;
use super::disk::Disk;
use super::health::Health;

/// How soon a change made elsewhere takes effect here.
const SYNC_EVERY: Duration = Duration::from_millis(500);
/// However many unknown tokens are presented, the database gets this much rest between reads.
const SYNC_GAP: Duration = Duration::from_millis(25);
/// How long a caller waits for the copy to be read from the database.
const READ_PATIENCE: Duration = Duration::from_secs(3);
/// How long a caller waits for the copy to be saved, and the pause after saving has failed.
const SAVE_PATIENCE: Duration = Duration::from_secs(1);
/// How long one exchange with the database may take.
const SYNC_DEADLINE: Duration = Duration::from_secs(3);
const EXPIRE_SESSIONS_EVERY: Duration = Duration::from_secs(60);
/// The most sessions that may be begun while the database is away.
const MAX_UNSTORED: usize = 1000;

pub(crate) struct Accounts {
    store: Store,
    health: Health,
    current: Mutex<Current>,
    /// Sessions that an earlier run began and never stored. They may have been ended elsewhere since,
    /// so they last only until the database answers.
    inherited: HashSet<Digest>,
    tugs: latest::Sender<Vec<Tug>>,
    sync_wanted: Notify,
    /// When the last finished read began.
    synced: latest::Sender<Instant>,
    /// How many times the copy has changed, and for how many of those the disk has been tried.
    changes: latest::Sender<u64>,
    tried_on_disk: latest::Sender<u64>,
}

struct Current {
    saved: SavedAccounts,
    roster: Roster,
    /// The tokens and sessions that have been used since the database was last told which were.
    used: HashSet<Digest>,
}

/// What one station tells another that cannot read the database. It lets nobody in by itself.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct AccountsSummary {
    read_at: Option<DateTime<Utc>>,
    fingerprints: BTreeSet<String>,
    unstored: Vec<(Digest, Option<Uuid>)>,
}

/// Too many sessions wait for the database.
#[derive(Debug)]
pub(crate) struct TooManySessions;

impl Accounts {
    pub(super) fn new(store: Store, health: Health, saved: SavedAccounts) -> Self {
        let (roster, tugs) = (saved.credentials.roster(), saved.credentials.tugs());
        Self {
            store,
            health,
            inherited: saved.unstored.iter().map(|(key, _)| *key).collect(),
            current: Mutex::new(Current { saved, roster, used: HashSet::new() }),
            tugs: latest::Sender::new(tugs),
            sync_wanted: Notify::new(),
            synced: latest::Sender::new(Instant::now()),
            changes: latest::Sender::new(0),
            tried_on_disk: latest::Sender::new(0),
        }
    }

    fn current(&self) -> MutexGuard<'_, Current> {
        self.current.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The one way to change the copy, so that the roster, the tugs and the disk follow it.
    fn change(&self, change: impl FnOnce(&mut SavedAccounts)) {
        let mut current = self.current();
        let before = current.saved.clone();
        change(&mut current.saved);
        if current.saved != before {
            current.roster = current.saved.credentials.roster();
            let tugs = current.saved.credentials.tugs();
            self.tugs.send_if_modified(|old| mem::replace(old, tugs) != *old);
            self.changes.send_modify(|changes| *changes += 1);
        }
    }

    pub(super) fn tugs(&self) -> latest::Receiver<Vec<Tug>> {
        self.tugs.subscribe()
    }

    /// The account behind a token or a session, from memory. Asking counts as using it.
    pub(crate) fn holder(&self, key: Digest) -> Option<Arc<Account>> {
        let mut current = self.current();
        let account = current.roster.holder(&key)?.clone();
        current.used.insert(key);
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
        self.current().roster.user(name).map(|(account, hash)| (account.clone(), hash.clone()))
    }

    /// Begins a session, or ends it if there is no account: here at once, and in the database when
    /// it answers.
    pub(crate) async fn set_session(
        &self,
        key: Digest,
        account: Option<Uuid>,
    ) -> Result<(), TooManySessions> {
        if account.is_some() && self.current().saved.unstored.len() >= MAX_UNSTORED {
            return Err(TooManySessions);
        }
        self.change(|saved| saved.set_session(key, account));
        self.catch_up_and_save().await;
        Ok(())
    }

    /// Waits until the copy has every change made before now, unless the database is away.
    pub(crate) async fn catch_up(&self) {
        if self.health.database_answers() {
            let (now, mut synced) = (Instant::now(), self.synced.subscribe());
            self.sync_wanted.notify_one();
            _ = timeout(READ_PATIENCE, synced.wait_for(|&began| began >= now)).await;
        }
    }

    /// The same, and then until the disk has them too, unless that has failed.
    pub(crate) async fn catch_up_and_save(&self) {
        self.catch_up().await;
        let (changes, mut tried) = (*self.changes.borrow(), self.tried_on_disk.subscribe());
        _ = timeout(SAVE_PATIENCE, tried.wait_for(|&tried| tried >= changes)).await;
    }

    pub(super) fn summary(&self) -> AccountsSummary {
        let SavedAccounts { credentials, read_at, unstored } = self.current().saved.clone();
        AccountsSummary { read_at, fingerprints: credentials.fingerprints(), unstored }
    }

    /// Takes up the revocations that another station has seen, and the sessions that it has begun.
    pub(super) fn merge_peer_summary(
        &self,
        AccountsSummary { read_at, fingerprints, unstored }: AccountsSummary,
    ) {
        self.change(|saved| {
            let own = mem::take(&mut saved.unstored);
            if read_at > saved.read_at {
                saved.credentials.revoke(|fingerprint| !fingerprints.contains(fingerprint));
            }
            // Storing a session is left to the station that began it, which knows if it has ended.
            unstored.iter().for_each(|&(key, account)| saved.credentials.set_session(key, account));
            let ended = unstored.into_iter().filter(|(_, account)| account.is_none());
            own.into_iter().chain(ended).for_each(|(key, account)| saved.set_session(key, account));
        });
    }

    /// Keeps the copy fresh and saved in `home`, and ends sessions that have gone unused for `idle`.
    pub(super) async fn keep(self: Arc<Self>, home: PathBuf, idle: Duration) -> Infallible {
        tokio::select! {
            never = self.keep_in_step(idle) => never,
            never = self.keep_saved(Disk::new(home)) => never,
        }
    }

    async fn keep_in_step(&self, idle: Duration) -> Infallible {
        let mut expired_at = Instant::now();
        loop {
            _ = timeout(SYNC_EVERY, self.sync_wanted.notified()).await;
            let began = Instant::now();
            let worked = self.store.is_open()
                && matches!(timeout(SYNC_DEADLINE, self.sync()).await, Ok(Ok(())));
            self.synced.send_replace(began);
            if worked && expired_at.elapsed() >= EXPIRE_SESSIONS_EVERY {
                expired_at = began;
                let used: Vec<_> = mem::take(&mut self.current().used).into_iter().collect();
                _ = timeout(SYNC_DEADLINE, self.store.slide_sessions(&used, idle)).await;
            }
            sleep(SYNC_GAP).await;
        }
    }

    /// A failure is not reported: the election tells the operator when the database is away.
    async fn sync(&self) -> store::Result<()> {
        let (unstored, mut stored) = (self.current().saved.unstored.clone(), Vec::new());
        for session @ (key, account) in unstored {
            let account = account.filter(|_| !self.inherited.contains(&key));
            // Go on to read the credentials even so. A database that takes no writes can still say
            // who has been revoked.
            if self.store.set_session(key, account).await.is_err() {
                break;
            }
            stored.push(session);
        }
        let credentials = self.store.credentials().await?;
        self.change(|saved| {
            saved.unstored.retain(|session| !stored.contains(session));
            // Storing a session changes the database, though not this copy. Clearing `read_at`
            // makes `refresh` date the copy anew, so that a peer's older summary, which lacks the
            // session, cannot revoke it.
            saved.read_at.take_if(|_| !stored.is_empty());
            saved.refresh(credentials);
        });
        Ok(())
    }

    async fn keep_saved(&self, home: Disk<PathBuf>) -> Infallible {
        let (mut changes, mut on_disk) = (self.changes.subscribe(), 0);
        loop {
            let change =
                changes.wait_for(|&count| count != on_disk).await.map_or(0, |count| *count);
            let saved = self.current().saved.clone();
            let outcome = home.run(move |home| saved.write(home)).await;
            self.health.set_saved(saved::FILE_NAME, &outcome);
            self.tried_on_disk.send_replace(change);
            match outcome {
                Ok(()) => on_disk = change,
                Err(_) => _ = timeout(SAVE_PATIENCE, changes.changed()).await,
            }
        }
    }
}
