//! How an outlet that fails is tried again.

use std::time::Duration;

/// How long something may go undelivered before the operator is told. A quick restart at the other
/// end is not worth an alert.
pub(super) const PATIENCE: Duration = Duration::from_secs(8);

const FIRST_RETRY: Duration = Duration::from_millis(500);
const LONGEST_RETRY: Duration = Duration::from_secs(15);

/// How long to wait after so many failures in a row.
pub(super) fn back_off(failures: u32) -> Duration {
    devices::back_off(failures, FIRST_RETRY..=LONGEST_RETRY)
}
