//! Ending a command that is given up on, with all that it started.

use tokio::process::Child;
#[cfg(unix)]
use {
    nix::sys::signal::{Signal, killpg},
    nix::unistd::Pid,
    std::time::Duration,
    tokio::time::{sleep, timeout},
};

#[cfg(unix)]
const LOOK_AGAIN_AFTER: Duration = Duration::from_millis(20);

/// Kills a group of processes when it is dropped. Left behind, they would carry out a stale order
/// whenever what held them up had passed.
pub struct ProcessGroup(Option<u32>);

impl ProcessGroup {
    /// The child must have been started as the leader of a group of its own.
    pub fn led_by(child: &Child) -> Self {
        Self(child.id())
    }

    /// Asks the group to end, and gives it `grace` to do so before it is killed.
    #[cfg(unix)]
    pub async fn end(self, leader: &mut Child, grace: Duration) {
        self.signal(Some(Signal::SIGTERM));
        let has_ended = async {
            _ = leader.wait().await;
            while self.signal(None) {
                sleep(LOOK_AGAIN_AFTER).await;
            }
        };
        if timeout(grace, has_ended).await.is_ok() {
            self.release();
        }
    }

    /// Whether any process was there to take it.
    #[cfg(unix)]
    fn signal(&self, signal: Option<Signal>) -> bool {
        self.0.is_some_and(|leader| killpg(Pid::from_raw(leader.cast_signed()), signal).is_ok())
    }

    /// For when the leader has been waited for, and its number may be another's.
    pub fn release(mut self) {
        self.0 = None;
    }
}

impl Drop for ProcessGroup {
    fn drop(&mut self) {
        #[cfg(unix)]
        self.signal(Some(Signal::SIGKILL));
    }
}
