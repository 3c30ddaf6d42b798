//! The level of a sound card's input, for an installer to set the volume by.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

/// The highest level since it was last taken. Clones share it.
///
/// It is held as the bits of an `f32`. Those of positive floats are in the same order as their
/// values, so an atomic maximum of integers finds the peak.
#[derive(Clone, Debug, Default)]
pub(super) struct PeakMeter(Arc<AtomicU32>);

impl PeakMeter {
    #[cfg(feature = "audio")]
    pub(super) fn note(&self, level: f32) {
        self.0.fetch_max(level.to_bits(), Ordering::Relaxed);
    }

    pub(super) fn take(&self) -> f32 {
        f32::from_bits(self.0.swap(0, Ordering::Relaxed))
    }
}
