//! Site files: bridges, their openings, and the water about them. It knows nothing of alerts.
//!
//! ```
//! use site::{Place, Site};
//! use units::Position;
//!
//! let causeway = Site::causeway();
//! assert_eq!(causeway.place(Position::new(30.2, -90.106)?), Place::Zone);
//! assert_eq!(causeway.bridges()[0].passages[0].name, "South Channel");
//! # Ok::<(), units::BadPosition>(())
//! ```

mod bridge;
mod build;
mod draft;
mod error;
mod feature;
mod findings;
mod learned;
mod map;
mod radar;
mod read;
mod shape;
mod site;
mod size;
mod summary;
mod vessel_kind;

pub use self::bridge::{Bridge, Exemption, Passage};
pub use self::build::CAUSEWAY;
pub use self::draft::{Draft, LANE_WARNING_DISTANCES, Opening};
pub use self::error::SiteError;
pub use self::findings::Findings;
pub use self::radar::Radar;
pub use self::site::{Place, Procedure, Site, Tiles};
pub use self::size::MAX_SITE_BYTES;
pub use self::vessel_kind::VesselKind;
