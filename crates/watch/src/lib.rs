//! Sites, tracks, prediction, alerts and dispatches.

#![allow(dead_code)]
mod model;
mod site;

pub use model::*;
pub use site::{CAUSEWAY, Draft, MAX_SITE_BYTES, Opening, Procedure, Site, SiteError, Tiles};

/// A figure for people and JSON, without digits that mean nothing.
fn rounded(value: f64, decimals: i32) -> f64 {
    let scale = 10_f64.powi(decimals);
    (value * scale).round() / scale
}
