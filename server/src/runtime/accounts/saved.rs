//! The accounts on the station's own disk.
//!
//! A full disk may refuse a new copy, and the old copy would let in somebody whose access has been
//! revoked. An empty file needs no room, so each revocation is then recorded as an empty file named
//! `revoked-FINGERPRINT`. These are removed when a new copy has been written.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io;
use std::path::Path;

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use store::{Credentials, Digest, Store};
use uuid::Uuid;

use crate::runtime::{disk, home};

/// The `v1` is the version of the file's format.
pub(super) const FILE_NAME: &str = "accounts.v1.json";
const REVOKED: &str = "revoked-";

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(in crate::runtime) struct SavedAccounts {
    /// As the database had them, with the sessions below.
    pub(super) credentials: Credentials,
    /// When the database was first seen to have these credentials. Of two stations, the one with
    /// the later time knows of more revocations.
    pub(super) read_at: Option<DateTime<Utc>>,
    /// Changes to sessions that are not in the database yet. With an account the session has begun,
    /// and with `None` it has ended.
    pub(super) unstored: Vec<(Digest, Option<Uuid>)>,
}

impl SavedAccounts {
    pub(in crate::runtime) fn read(home: &Path) -> io::Result<Option<Self>> {
        let Some(mut saved) = disk::read_json::<Self>(&home.join(FILE_NAME))? else {
            return Ok(None);
        };
        let revoked = revoked(home)?;
        saved.credentials.revoke(|fingerprint| revoked.contains(fingerprint));
        // An ended session must not be begun again when the database returns.
        let roster = saved.credentials.roster();
        saved.unstored.retain(|(key, account)| account.is_none() || roster.holder(key).is_some());
        Ok(Some(saved))
    }

    pub(super) fn write(&self, home: &Path) -> io::Result<()> {
        if let Err(error) = disk::write_json(&home.join(FILE_NAME), self) {
            // If the revocations cannot be recorded either, remove the old copy. A start without
            // the database then lets nobody in, which is better than letting the wrong person in.
            if self.mark_revoked(home).is_err() {
                let _ = fs::remove_file(home.join(FILE_NAME));
            }
            return Err(error);
        }
        revoked(home)?
            .iter()
            .try_for_each(|name| fs::remove_file(home.join(format!("{REVOKED}{name}"))))
    }

    fn mark_revoked(&self, home: &Path) -> io::Result<()> {
        let Some(old) = Self::read(home)? else { return Ok(()) };
        for fingerprint in
            old.credentials.fingerprints().difference(&self.credentials.fingerprints())
        {
            File::create(home.join(format!("{REVOKED}{fingerprint}")))?;
        }
        File::open(home)?.sync_all()
    }

    /// Replaces the credentials with the database's, and applies the unstored sessions on top.
    pub(super) fn refresh(&mut self, mut credentials: Credentials) {
        self.unstored.iter().for_each(|&(key, account)| credentials.set_session(key, account));
        if self.read_at.is_none() || credentials != self.credentials {
            (self.credentials, self.read_at) = (credentials, Some(Utc::now()));
        }
    }

    pub(super) fn set_session(&mut self, key: Digest, account: Option<Uuid>) {
        self.unstored.retain(|(other, _)| *other != key);
        self.unstored.push((key, account));
        self.credentials.set_session(key, account);
    }
}

fn revoked(home: &Path) -> io::Result<BTreeSet<String>> {
    let names =
        fs::read_dir(home)?.flatten().filter_map(|entry| entry.file_name().into_string().ok());
    Ok(names.filter_map(|name| Some(name.strip_prefix(REVOKED)?.to_owned())).collect())
}

/// Brings the copies in a data directory up to date, for a command that may have changed an account
/// while no station runs. The next start may have no database to learn of that from.
pub(crate) async fn update_saved_accounts(data_dir: &Path, store: &Store) -> anyhow::Result<()> {
    for home in home::all(data_dir).filter(|home| home.join(FILE_NAME).exists()) {
        let old = SavedAccounts::read(&home).ok().flatten().unwrap_or_default();
        let mut saved = old.clone();
        saved.refresh(store.credentials().await?);
        if saved != old {
            saved.write(&home)?;
        }
    }
    Ok(())
}
