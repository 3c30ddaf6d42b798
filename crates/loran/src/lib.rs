//! Loran-C: chains, propagation, fixes and calibration. No I/O and no clock.
//!
//! A fix is a weighted least-squares solution of two to five TDs. Each reading is also solved as
//! if one station had slipped a cycle or one TD were wrong, and the explanations are weighed by
//! how well the spare TDs and the vessel's track bear them out.
//!
//! The faults tried are a slip of any one station by up to three cycles, a slip of any two
//! secondaries by one, and any one TD that is simply wrong. Each also counts by how often it
//! occurs. Half of the variance of a TD's noise is the master's, and so is shared by all. With no
//! rough position to start from, both crossings of every pair of lines are tried.
//!
//! ```
//! use loran::{Locator, Prior, Status};
//! use units::{Gri, Moment, Position};
//!
//! let locator = Locator::default();
//! let tug = Position::new(30.25, -90.05)?;
//! let mut reading = locator.chains().get(Gri(7980)).unwrap().reading_at(tug);
//! reading.tds[2].us += 10.0;
//!
//! let lake = Prior::near(Position::new(30.19, -90.12)?);
//! let fix = locator.locate(Moment::EPOCH, &reading, lake)?;
//! assert_eq!(fix.status, Status::Repaired);
//! assert!(fix.position.distance_m(tug) < 1.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod calibration;
mod chain;
mod chain_file;
mod chains;
mod crossings;
mod expectation;
mod explanation;
mod fault;
mod fix;
mod geodesic;
mod lake;
mod lattice;
mod least_squares;
mod locator;
mod lock;
mod monitor;
mod observation;
mod patch;
mod plane;
mod propagation;
mod screen;
mod search;
mod settings;
pub mod sheet;
mod verdict;

pub use calibration::{Calibration, Surveyed};
pub use chain::{Chain, Secondary, Station};
pub use chain_file::ChainsError;
pub use chains::Chains;
pub use fix::{Fix, FixError, Prior, Status};
pub use lattice::LatticeLine;
pub use locator::Locator;
pub use lock::CycleLock;
pub use monitor::MonitorHealth;
pub use settings::{Settings, SettingsError};
