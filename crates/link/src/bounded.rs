//! Queues that keep only their newest items.

use std::collections::VecDeque;

/// Adds an item at the back. If the queue already holds `limit` items, the oldest is dropped.
pub(crate) fn push_bounded<T>(queue: &mut VecDeque<T>, limit: usize, item: T) {
    if queue.len() == limit {
        queue.pop_front();
    }
    queue.push_back(item);
}
