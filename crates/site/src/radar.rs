//! A site's radars, and where their echoes are not vessels.

use geometry::Xy;
use smol_str::SmolStr;
use units::Position;

use crate::Site;

/// A radar whose tracked targets the station is given.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Radar {
    /// No two of a site have the same, in any letter case.
    pub name: SmolStr,
    /// Its antenna.
    pub position: Position,
    /// The same, on the plane.
    pub point: Xy,
}

impl Radar {
    pub(crate) fn is_called(&self, name: &str) -> bool {
        self.name == name || self.name.to_lowercase() == name.trim().to_lowercase()
    }
}

impl Site {
    /// Its radars.
    pub fn radars(&self) -> &[Radar] {
        &self.radars
    }

    /// The radar of that name, or with no name its only radar.
    pub fn radar(&self, name: Option<&str>) -> Option<&Radar> {
        match (name, &self.radars[..]) {
            (Some(name), radars) => radars.iter().find(|radar| radar.is_called(name)),
            (None, [only]) => Some(only),
            (None, _) => None,
        }
    }

    /// Whether a point is in a mask, or within `margin_m` of one.
    pub fn is_masked(&self, point: Xy, margin_m: f64) -> bool {
        self.masks.iter().any(|mask| {
            if margin_m > 0.0 { mask.clearance_m(point) < margin_m } else { mask.contains(point) }
        })
    }

    /// How many masks it has.
    pub fn masks(&self) -> usize {
        self.masks.len()
    }
}
