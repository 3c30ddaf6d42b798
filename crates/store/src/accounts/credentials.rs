//! Every credential at one moment, in a form that a station can keep on its own disk.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use sha2::{Digest as _, Sha256};

use super::roster::Entry;
use super::{Digest, Roster, Tug};
use crate::{Result, Store};

/// The users, tokens, sessions and tugs. It holds the tugs' keys.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Credentials {
    accounts: Vec<Entry>,
    tugs: Vec<TugWithKey>,
}

/// A [`Tug`] leaves its key out of its JSON, so the key is saved beside it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct TugWithKey {
    tug: Tug,
    key: Vec<u8>,
}

impl Credentials {
    /// The users, tokens and sessions.
    pub fn roster(&self) -> Roster {
        Roster::of(self.accounts.clone())
    }

    /// The tugs, by number.
    pub fn tugs(&self) -> Vec<Tug> {
        self.tugs
            .iter()
            .map(|TugWithKey { tug, key }| Tug { key: key.clone(), ..tug.clone() })
            .collect()
    }

    /// A short hash of each account, token, session and tug. It changes with a password, a role or
    /// a key, and reveals none of them. Comparing two sets shows what has been revoked.
    pub fn fingerprints(&self) -> BTreeSet<String> {
        let keys = self.accounts.iter().flat_map(|entry| &entry.keys).map(Digest::fingerprint);
        let accounts = self.accounts.iter().map(account_fingerprint);
        accounts.chain(keys).chain(self.tugs.iter().map(tug_fingerprint)).collect()
    }

    /// Takes out everything whose fingerprint has been revoked.
    pub fn revoke(&mut self, is_revoked: impl Fn(&str) -> bool) {
        self.accounts.retain(|entry| !is_revoked(&account_fingerprint(entry)));
        for entry in &mut self.accounts {
            entry.keys.retain(|key| !is_revoked(&key.fingerprint()));
        }
        self.tugs.retain(|tug| !is_revoked(&tug_fingerprint(tug)));
    }

    /// Begins a session in this copy alone, or ends it if there is no account.
    pub fn set_session(&mut self, key: Digest, account: Option<uuid::Uuid>) {
        // Signing out with a token passes the token's own digest as `key`. The token must go on
        // working until an admin revokes it, so its entry is left alone.
        for entry in self.accounts.iter_mut().filter(|entry| entry.token != Some(key)) {
            entry.keys.retain(|other| *other != key);
            entry.keys.extend((Some(entry.id) == account).then_some(key));
        }
    }
}

impl Digest {
    fn fingerprint(&self) -> String {
        fingerprint(self)
    }
}

fn account_fingerprint(entry: &Entry) -> String {
    fingerprint(&(entry.id, entry.role))
}

fn tug_fingerprint(keyed: &TugWithKey) -> String {
    fingerprint(&(keyed.tug.number, &keyed.key))
}

fn fingerprint(value: &impl Serialize) -> String {
    hex::encode(&Sha256::digest(serde_json::to_vec(value).unwrap_or_default())[..16])
}

impl Store {
    /// Reads every credential.
    pub async fn credentials(&self) -> Result<Credentials> {
        let keyed = |mut tug: Tug| TugWithKey { key: std::mem::take(&mut tug.key), tug };
        let tugs = self.tugs().await?.into_iter().map(keyed).collect();
        Ok(Credentials { accounts: self.roster_entries().await?, tugs })
    }
}
