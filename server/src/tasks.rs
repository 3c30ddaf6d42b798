//! Starting tasks through one type.
//!
//! Tokio compiles its whole task machinery again for each type of future or closure that is spawned.
//! With some fifty of them, that would be an eighth of this program's code, so they are boxed first.

use futures_util::FutureExt;
use tokio::sync::oneshot;
use tokio::task::JoinSet;

/// Adds a task to a set, boxed.
pub(crate) trait Tasks<T> {
    fn start(&mut self, task: impl Future<Output = T> + Send + 'static);
}

impl<T: Send + 'static> Tasks<T> for JoinSet<T> {
    fn start(&mut self, task: impl Future<Output = T> + Send + 'static) {
        self.spawn(task.boxed());
    }
}

/// Starts work at once on a thread that may block. Waiting for it fails only if the work panicked.
pub(crate) fn spawn_blocking<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> oneshot::Receiver<T> {
    let (answer, outcome) = oneshot::channel();
    // The caller may have stopped waiting, which is no error.
    let work: Box<dyn FnOnce() + Send> = Box::new(move || _ = answer.send(work()));
    tokio::task::spawn_blocking(work);
    outcome
}
