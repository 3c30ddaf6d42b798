//! What is usual on a waterway. It knows nothing of alerts.
//!
//! A vessel that closes on a bridge is compared with the past vessels that were most like it at the
//! same distance. Boosted trees weigh the differences, and their trend. They are trained on the
//! owner's own [`Transit`]s, and on [`Failure`]s that are simulated from those. The same
//! transits show where vessels sail and lie, as [`Waters`].
//!
//! ```
//! use geometry::{Deck, Plane, Stretch, Structure, Xy};
//! use traffic::{Bridge, Lesson, Waters};
//! use units::Position;
//!
//! let deck = Deck::new([Xy::new(-400.0, 0.0), Xy::new(400.0, 0.0)]).ok_or("no deck")?;
//! let structure = Structure::new(deck, [Stretch::new(350.0, 450.0)]);
//! let (plane, bridges) = (Plane::about(Position::new(45.0, 5.0)?), [Bridge::new(&structure, 300.0)]);
//!
//! let waters = Waters::of(&[], &[], [Xy::new(-2000.0, -2000.0), Xy::new(2000.0, 2000.0)]);
//! assert!(Lesson::of(&plane, &bridges, &[], &waters, |_| ()).is_none(), "too little traffic");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bridge;
mod comparison;
mod evidence;
mod forest;
mod learning;
mod model;
mod rings;
mod runs;
mod state;
mod summary;
mod suspicion;
mod tuning;
mod words;

pub use self::bridge::Bridge;
pub use self::learning::{Failure, Lesson, PastFix, Rest, Transit, Waters};
pub use self::model::{Assessment, Traffic};
pub use self::summary::{BUSY_CROSSINGS_A_DAY, Learned, Options, Summary, Warning};
pub use self::suspicion::Suspicion;
pub use self::tuning::{LEAST_CROSSINGS, LEAST_ON_A_RING};
pub use self::words::{compass_point, compass_point_of_bearing};
