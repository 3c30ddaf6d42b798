//! A site's radars.

use geometry::Xy;
use smol_str::SmolStr;
use units::Position;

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
