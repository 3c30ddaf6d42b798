//! Ending a command that is given up on, with all that it started.

use tokio::process::Child;

/// Kills a group of processes when it is dropped. Left behind, they would carry out a stale order
/// whenever what held them up had passed.
pub struct ProcessGroup(Option<u32>);

impl ProcessGroup {
    /// The child must have been started as the leader of a group of its own.
    pub fn led_by(child: &Child) -> Self {
        Self(child.id())
    }

    /// For when the leader has been waited for, and its number may be another's.
    pub fn release(mut self) {
        self.0 = None;
    }
}

impl Drop for ProcessGroup {
    fn drop(&mut self) {
        #[cfg(unix)]
        if let Some(leader) = self.0 {
            let leader = nix::unistd::Pid::from_raw(leader.cast_signed());
            _ = nix::sys::signal::killpg(leader, nix::sys::signal::Signal::SIGKILL);
        }
    }
}
