//! Runs recorded traffic through the station, and reports on it.
//!
//! A [`Recording`] is read to its end and sorted on disk, so that memory stays bounded and the
//! order of its rows makes no difference. It is then played through the same code as live traffic.
//!
//! ```
//! use files::Lines;
//! use replay::{ReadOptions, Recording};
//! use watch::{Event, Priority};
//!
//! let csv = "time,vessel,lat,lon\n2026-05-28T21:04:10Z,37,30.2,-90.106\n";
//! let recording = Recording::new(Lines::new(csv.as_bytes(), None)?, ReadOptions::default())?;
//!
//! let mut events: Vec<Event> = Vec::new();
//! let summary = replay::run(recording, station::Config::default(), &mut events)?;
//! assert_eq!(summary.sounded(), 1);
//! assert!(events.iter().any(|event| event.priority == Some(Priority::Alarm)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod compare;
mod entry;
mod extras;
mod learn;
mod observer;
mod order;
mod player;
mod read;
mod report;
mod run;
mod sort;
mod summary;

pub use compare::{SiteResult, compare};
pub use entry::{Entry, Reading};
pub use extras::Extras;
pub use learn::{LearnError, learn, learn_with};
pub use observer::{Observer, Progress};
pub use read::{ColumnName, Item, ReadOptions, Recording, read_air_drafts};
pub use report::Page;
pub use report::hotspots::Hotspot;
pub use run::{Error, run, run_with};
pub use summary::Summary;
