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

/// Kills a group of processes when it is dropped. If a command that hung were left running, it could
/// wake later and switch a signal or a klaxon, long after that order had been replaced.
pub struct ProcessGroup {
    /// `None` once there is nothing to kill.
    leader_id: Option<u32>,
}

impl ProcessGroup {
    /// The child must have been started as the leader of a group of its own.
    pub fn led_by(child: &Child) -> Self {
        Self { leader_id: child.id() }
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

    /// Sends a signal to the group, and says whether any process of it is left. `None` only asks.
    #[cfg(unix)]
    fn signal(&self, signal: Option<Signal>) -> bool {
        self.leader_id
            .is_some_and(|leader| killpg(Pid::from_raw(leader.cast_signed()), signal).is_ok())
    }

    /// Lets the group go without killing it. Call this once the leader has been waited for, because
    /// the system may then give its id to another process.
    pub fn release(mut self) {
        self.leader_id = None;
    }
}

impl Drop for ProcessGroup {
    fn drop(&mut self) {
        #[cfg(unix)]
        self.signal(Some(Signal::SIGKILL));
    }
}
