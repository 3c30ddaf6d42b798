//! One bridge of a site.

use geometry::{Deck, Region, Stretch, Structure};
use smol_str::SmolStr;

use crate::VesselKind;

/// A bridge, with its openings and its zone.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Bridge {
    /// No two of a site have the same.
    pub name: SmolStr,
    /// What a hull can hit.
    pub structure: Structure,
    /// How far the zone reaches.
    pub warning_distance_m: f64,
    /// How long before an impact to warn.
    pub warning_time_s: f64,
    /// Its openings, by name.
    pub passages: Vec<Passage>,
    /// Everything within the warning distance, less lanes and berths.
    pub zone: Region,
    /// The vessels that cannot harm it.
    pub exemption: Exemption,
    /// Its number in the site's learned traffic.
    pub(crate) learned_as: Option<usize>,
}

impl Bridge {
    /// The parts of it that the `traffic` crate needs.
    pub fn for_traffic(&self) -> traffic::Bridge<'_> {
        traffic::Bridge::new(&self.structure, self.warning_time_s)
    }

    /// Its centre line.
    pub fn deck(&self) -> &Deck {
        self.structure.deck()
    }

    /// The passage nearest to a point that far along the bridge.
    pub fn passage_near(&self, along_m: f64) -> Option<&Passage> {
        let beyond_m = |passage: &Passage| passage.opening.beyond_m(along_m);
        self.passages.iter().min_by(|a, b| beyond_m(a).total_cmp(&beyond_m(b)))
    }
}

/// An opening that vessels use.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Passage {
    /// What people call it.
    pub name: String,
    /// The part of the bridge that is open.
    pub opening: Stretch,
    /// Its height above the water at level 0, if the site gives that.
    pub clearance_m: Option<f64>,
}

/// The vessels that cannot harm a bridge. Where both a kind and a size are set, both must fit.
#[derive(Clone, Debug, Default)]
pub struct Exemption {
    pub(crate) kinds: Vec<VesselKind>,
    pub(crate) under_m: Option<f64>,
}

impl Exemption {
    /// Whether it covers a vessel. What is not known of a vessel never exempts it.
    pub fn covers(&self, kind: Option<VesselKind>, length_m: Option<f64>) -> bool {
        let is_named = kind.is_some_and(|kind| self.kinds.contains(&kind));
        let is_under = |limit_m| length_m.is_some_and(|length_m| length_m < limit_m);
        match (self.kinds.is_empty(), self.under_m) {
            (true, None) => false,
            // A tug's length is often stated without its tow, so a tug is exempt by size only where
            // the exemption names its kind.
            (true, Some(limit_m)) => kind != Some(VesselKind::Tug) && is_under(limit_m),
            (false, limit_m) => is_named && limit_m.is_none_or(is_under),
        }
    }
}
