//! Tugs, receivers and a radio channel in simulated time, from a seed.
//!
//! A [`Fleet`] is tugs that sail true tracks, read noisy TDs and run the real `link::Tug` over a
//! channel with true airtime. A [`Simulation`] joins a fleet to the real `station::Station`, and is
//! an iterator over what that station records.
//!
//! ```
//! use std::time::Duration;
//! use sim::{Options, Simulation, Track, Voyage};
//! use units::{Moment, Position};
//! use watch::Priority;
//!
//! let asleep = Track::new(Moment::EPOCH, Position::new(30.19, -90.06)?)
//!     .sail(280.0, 6.0, Duration::from_secs(30 * 60));
//! let voyage = Voyage::new(link::TugNumber::new(37)?, asleep);
//! let mut events = Simulation::new(Options::default(), vec![voyage])?.events();
//! assert!(events.any(|event| event.priority == Some(Priority::Alarm)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod air;
mod barge_scene;
mod blackout;
mod boat;
mod breakaway;
pub mod capacity;
mod conditions;
mod fleet;
mod gate;
mod medium;
mod radar;
mod radar_feed;
mod radar_site;
mod receiver;
mod recorded;
mod scenario;
pub mod scene;
mod simulation;
mod tow;
mod track;
mod voyage;

pub use barge_scene::BargeScene;
pub use blackout::Blackout;
pub use breakaway::Breakaway;
pub use conditions::Conditions;
pub use fleet::{Fleet, FleetEvent};
pub use gate::Gate;
pub use medium::Medium;
pub use radar::{Radar, RadarQuality};
pub use radar_feed::RadarFeed;
pub use radar_site::with_radar;
pub use receiver::{BadReceiver, Navigation, Receiver};
pub use recorded::{BadTracks, Recorded};
pub use scenario::{Scenario, Trial};
pub use simulation::{Options, Simulation};
pub use track::Track;
pub use voyage::{Mishap, Trouble, Voyage};
