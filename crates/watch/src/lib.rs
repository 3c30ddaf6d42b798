//! Sites, tracks, prediction, alerts and dispatches.

mod model;

pub use model::*;
