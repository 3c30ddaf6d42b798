//! What an AIS message says, once it is decoded.

use serde::{Deserialize, Serialize};
use units::Position;

/// What AIS says of a vessel.
#[derive(Clone, Debug, PartialEq)]
pub enum AisMessage {
    /// Types 1, 2, 3, 18, 19 and 27.
    Position(AisPosition),
    /// Types 5 and 24.
    Static(AisStatic),
}

/// Where a vessel is. Whatever was "not available" or out of range is `None`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct AisPosition {
    /// The vessel's identity.
    pub mmsi: u32,
    /// Where its antenna is.
    pub position: Option<Position>,
    /// Speed over the ground.
    pub speed_kn: Option<f64>,
    /// True course over the ground.
    pub course_deg: Option<f64>,
    /// Where the bow points.
    pub heading_deg: Option<f64>,
    /// The status that the crew has set, and often forgets to change.
    pub moored_or_anchored: bool,
    /// A long-range report, rounded to a tenth of a minute (185 m), a knot and a degree.
    pub coarse: bool,
    /// The name, type and size that a type 19 message carries too.
    pub particulars: Option<Box<AisStatic>>,
}

/// What a vessel is. Type 24 sends the name apart from the rest, so merge these field by field.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct AisStatic {
    /// The vessel's identity.
    pub mmsi: u32,
    /// Its name, which anyone with a transponder can choose.
    pub name: Option<String>,
    /// Its ship type code.
    pub ship_type: Option<u8>,
    /// Its length overall.
    pub length_m: Option<f64>,
    /// Its beam.
    pub beam_m: Option<f64>,
}

/// What else a message says. Whatever it does not say is `None`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AisDetails {
    /// The code of the status that the crew has set.
    pub status: Option<u8>,
    /// Where the transponder reckons that it is, having no fix.
    pub reckoned: Option<Position>,
    /// Its call sign.
    pub call_sign: Option<String>,
    /// Its ship type code.
    pub ship_type: Option<u8>,
    /// From its antenna to its bow, stern, port and starboard sides.
    pub antenna_m: Option<[f64; 4]>,
    /// The length of an inland vessel, with all of its convoy.
    pub convoy_length_m: Option<f64>,
    /// The beam of that.
    pub convoy_beam_m: Option<f64>,
    /// Its height above the water.
    pub air_draft_m: Option<f64>,
}

impl AisDetails {
    /// Whether these are of a type 8 message, which says nothing besides.
    pub(crate) fn is_supplement(&self) -> bool {
        self.convoy_length_m.or(self.convoy_beam_m).or(self.air_draft_m).is_some()
    }
}
