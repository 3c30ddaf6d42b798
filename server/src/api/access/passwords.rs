//! Hashing passwords without taking the machine from the watch.

use std::sync::Arc;

use store::PasswordHash;
use tokio::sync::Semaphore;

use crate::api::problem::{Problem, Result};
use crate::tasks::spawn_blocking;

const MAX_WAITING: usize = 64;

/// Hashes one password at a time, so that a flood of sign-ins costs one core and one hash's memory.
pub(crate) struct Passwords {
    waiting: Semaphore,
    working: Arc<Semaphore>,
}

impl Passwords {
    pub(crate) fn new() -> Self {
        Self { waiting: Semaphore::new(MAX_WAITING), working: Arc::new(Semaphore::new(1)) }
    }

    pub(crate) async fn hash(&self, password: String) -> Result<PasswordHash> {
        Ok(self.in_turn(move || PasswordHash::new(&password)).await??)
    }

    /// `hash` is `None` for an unknown user. A password is hashed even then, so that the time of
    /// the answer does not show which names exist.
    pub(crate) async fn check(&self, hash: Option<PasswordHash>, password: String) -> Result<bool> {
        self.in_turn(move || match hash {
            Some(hash) => hash.matches(&password),
            None => {
                _ = std::hint::black_box(PasswordHash::new("nobody's password"));
                false
            }
        })
        .await
    }

    async fn in_turn<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T> {
        let busy = |_| Problem::unavailable("too many people are signing in at once");
        let _place = self.waiting.try_acquire().map_err(busy)?;
        let permit = self.working.clone().acquire_owned().await.map_err(Problem::internal)?;
        // The permit moves into the blocking task, because that runs on even if the caller hangs
        // up, and the next hash must not start beside it.
        let done = spawn_blocking(move || {
            let _permit = permit;
            work()
        });
        done.await.map_err(Problem::internal)
    }
}
