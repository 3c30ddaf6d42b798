//! Passwords and random secrets, and the forms in which they are stored.

use std::fmt;

use argon2::{
    Argon2, Params,
    password_hash::{PasswordHasher, PasswordVerifier, phc},
};
use serde::{Deserialize, Serialize};
use sha2::{Digest as _, Sha256};

use super::{AccountError, Result};
use crate::mapping::stored_as_inner;

const MIN_PASSWORD_CHARS: usize = 8;
const MAX_PASSWORD_CHARS: usize = 1024;

/// The usual figure is 19 MiB. This one is above 32 MiB so that the memory is given back: glibc may
/// keep a freed block of up to 32 MiB for each thread that used one, but always returns a larger
/// block to the system.
const ARGON2_MEMORY_KIB: u32 = 33 * 1024;

/// A token or a session's cookie: 256 bits that are shown once and never stored.
#[derive(Clone, PartialEq, Eq)]
pub struct Secret(String);

impl Secret {
    /// A new secret, from the system's random numbers.
    pub fn generate() -> Result<Self> {
        let mut bytes = [0; 32];
        getrandom::fill(&mut bytes).map_err(|error| AccountError::Secret(error.to_string()))?;
        Ok(Self::from_bytes(&bytes))
    }

    /// The prefix lets a scanner, or a person, recognise one that has leaked.
    fn from_bytes(bytes: &[u8]) -> Self {
        Self(format!("sw_{}", hex::encode(bytes)))
    }

    /// Another secret, which follows from this one and does not reveal it.
    pub fn derive(&self, purpose: &str) -> Self {
        Self::from_bytes(&Sha256::digest(format!("{purpose}:{}", self.0)))
    }

    /// What is stored in its place. It is too long to guess, so a fast hash is enough.
    pub fn digest(&self) -> Digest {
        Digest(Sha256::digest(&self.0).into())
    }

    /// The secret itself, for its holder.
    pub fn reveal(&self) -> &str {
        &self.0
    }
}

impl From<&str> for Secret {
    fn from(presented: &str) -> Self {
        Self(presented.trim().to_owned())
    }
}

impl fmt::Debug for Secret {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Secret(..)")
    }
}

/// The SHA-256 of a [`Secret`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Digest([u8; 32]);

stored_as_inner!(Digest([u8; 32]));

/// An Argon2id hash with its salt and parameters.
///
/// Making or checking one keeps a core busy for tens of milliseconds: do it off the async threads.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct PasswordHash(String);

stored_as_inner!(PasswordHash(String));

impl PasswordHash {
    /// Hashes a password, if it is long enough to be one.
    pub fn new(password: &str) -> Result<Self> {
        if !(MIN_PASSWORD_CHARS..=MAX_PASSWORD_CHARS).contains(&password.chars().count()) {
            return Err(AccountError::Invalid(format!(
                "a password has from {MIN_PASSWORD_CHARS} to {MAX_PASSWORD_CHARS} characters"
            )));
        }
        let failed = |error: &dyn fmt::Display| AccountError::Secret(error.to_string());
        let params = Params::new(ARGON2_MEMORY_KIB, 2, 1, None).map_err(|error| failed(&error))?;
        let hash = Argon2::from(params).hash_password(password.as_bytes());
        Ok(Self(hash.map_err(|error| failed(&error))?.to_string()))
    }

    /// Whether this is the hash of `password`.
    pub fn matches(&self, password: &str) -> bool {
        phc::PasswordHash::new(&self.0)
            .is_ok_and(|hash| Argon2::default().verify_password(password.as_bytes(), &hash).is_ok())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hash_matches_its_own_password_only_and_is_salted() {
        let hash = PasswordHash::new("north channel").unwrap();
        assert!(hash.0.starts_with("$argon2id$"));
        assert!(hash.matches("north channel"));
        assert!(!hash.matches("North channel"));
        assert_ne!(hash, PasswordHash::new("north channel").unwrap());
    }

    #[test]
    fn a_short_password_is_refused() {
        assert!(matches!(PasswordHash::new("mile 16"), Err(AccountError::Invalid(_))));
    }

    #[test]
    fn a_secret_is_not_shown_by_debug() {
        let secret = Secret::generate().unwrap();
        assert!(!format!("{secret:?}").contains(secret.reveal()));
    }
}
