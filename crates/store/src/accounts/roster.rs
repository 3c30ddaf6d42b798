//! Everyone who may use the API, read whole so that a station can check requests from memory.

use std::{collections::HashMap, sync::Arc, time::Duration};

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::{Digest, PasswordHash, Role, users::folded};
use crate::{Result, Store, mapping::from_row};

/// Past this, an account's least recently used session ends.
const MAX_SESSIONS_PER_ACCOUNT: i64 = 200;

/// A user or a token, as far as a request is concerned.
#[derive(Debug, PartialEq, Eq)]
pub struct Account {
    /// A user gets a new id with each new password, which cuts off the sessions of the old one.
    pub id: Uuid,
    /// The name that the log shows.
    pub name: String,
    /// What it may do.
    pub role: Role,
}

from_row!(Account { id, name, role });

/// The users, tokens and sessions at one moment.
#[derive(Debug, Default)]
pub struct Roster {
    accounts: HashMap<Uuid, Arc<Account>>,
    passwords: HashMap<String, (Uuid, PasswordHash)>,
    keys: HashMap<Digest, Uuid>,
}

impl Roster {
    pub(super) fn of(entries: Vec<Entry>) -> Self {
        let mut roster = Self::default();
        for Entry { id, name, role, password_hash, keys, .. } in entries {
            roster.keys.extend(keys.into_iter().map(|key| (key, id)));
            if let Some(hash) = password_hash {
                roster.passwords.insert(folded(&name), (id, hash));
            }
            roster.accounts.insert(id, Arc::new(Account { id, name, role }));
        }
        roster
    }

    /// The account behind a token or a session.
    pub fn holder(&self, key: &Digest) -> Option<&Arc<Account>> {
        self.accounts.get(self.keys.get(key)?)
    }

    /// The user of that name, and what their password must match.
    pub fn user(&self, name: &str) -> Option<(&Arc<Account>, &PasswordHash)> {
        let (id, password) = self.passwords.get(&folded(name))?;
        Some((self.accounts.get(id)?, password))
    }

    /// Begins a session in this copy alone, or ends it if there is no account.
    pub fn set_session(&mut self, key: Digest, account: Option<Uuid>) {
        match account {
            Some(account) => self.keys.insert(key, account),
            None => self.keys.remove(&key),
        };
    }
}

/// An account, and all that lets somebody in to it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Entry {
    pub(super) id: Uuid,
    name: String,
    pub(super) role: Role,
    password_hash: Option<PasswordHash>,
    /// The digest of its secret, if the account is a token and not a user.
    pub(super) token: Option<Digest>,
    /// The digests that identify it in a request: those of its sessions, and `token`.
    pub(super) keys: Vec<Digest>,
}

from_row!(Entry { id, name, role, password_hash, token, keys });

impl Store {
    /// Reads the roster.
    pub async fn roster(&self) -> Result<Roster> {
        Ok(Roster::of(self.roster_entries().await?))
    }

    pub(super) async fn roster_entries(&self) -> Result<Vec<Entry>> {
        let entries = sqlx::query_as(
            "SELECT id, name, role, password_hash, own[1] AS token, own || coalesce(begun, '{}') AS keys
             FROM (SELECT account AS id, name, role, password_hash, '{}'::bytea[] AS own FROM users
                   UNION ALL SELECT id, name, role, NULL, ARRAY[digest] FROM tokens) AS accounts
             LEFT JOIN (SELECT account AS id, array_agg(digest ORDER BY digest) AS begun
                        FROM sessions GROUP BY account) AS sessions USING (id)
             ORDER BY id",
        );
        Ok(entries.fetch_all(&self.pool).await?)
    }

    /// Begins a session, or ends it if there is no account. Doing either twice does no harm.
    pub async fn set_session(&self, key: Digest, account: Option<Uuid>) -> Result<()> {
        let query = match account {
            Some(account) => sqlx::query(
                "WITH surplus AS (
                     DELETE FROM sessions WHERE digest IN (
                         SELECT digest FROM sessions WHERE account = $2
                         ORDER BY last_used_at DESC OFFSET $3 - 1))
                 INSERT INTO sessions (digest, account) VALUES ($1, $2) ON CONFLICT DO NOTHING",
            )
            .bind(key)
            .bind(account)
            .bind(MAX_SESSIONS_PER_ACCOUNT),
            None => sqlx::query("DELETE FROM sessions WHERE digest = $1").bind(key),
        };
        query.execute(&self.pool).await?;
        Ok(())
    }

    /// Marks the sessions in `used` as used now, and ends those left unused for `idle`.
    pub async fn slide_sessions(&self, used: &[Digest], idle: Duration) -> Result<()> {
        sqlx::query(
            "WITH slid AS (UPDATE sessions SET last_used_at = now() WHERE digest = ANY($1))
             DELETE FROM sessions
             WHERE digest <> ALL($1) AND last_used_at < now() - make_interval(secs => $2)",
        )
        .bind(used)
        .bind(idle.as_secs_f64())
        .execute(&self.pool)
        .await?;
        Ok(())
    }
}
