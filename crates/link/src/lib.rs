//! The radio link between a station and its tugs: messages, authentication and the poll schedule.
//!
//! [`Base`] is the station's end and [`Tug`] a tug's. Neither does I/O or reads a clock: frames and
//! the time go in through `handle_*`, and frames, events and the next deadline come out of `poll_*`.
//! The bytes on the air are described in `docs/wire-format.md`.
//!
//! ```
//! use std::time::Duration;
//! use link::{Base, Credential, Event, Key, Receiver, Settings, Tug, TugNumber};
//! use units::Moment;
//!
//! let credential = Credential { tug: TugNumber::new(37)?, key: Key::generate()? };
//! let mut now = Moment::EPOCH;
//! let mut base = Base::new(Settings::default(), link::random_seed()?, now);
//! base.set_tugs([(credential.tug, credential.key.clone())]);
//! let mut tug = Tug::new(credential, Duration::from_secs(60), link::random_seed()?, now);
//!
//! // The tug calls, the station polls it, and the tug replies.
//! while let Some(deadline) = tug.poll_timeout().filter(|_| base.quality(tug.number()).is_none()) {
//!     now = deadline;
//!     tug.handle_timeout(now);
//!     if let Some(frame) = tug.poll_transmit(now) {
//!         base.handle_frame(now, &frame);
//!     }
//!     if let Some(frame) = base.poll_transmit(now) {
//!         tug.handle_frame(now, &frame);
//!     }
//! }
//! let Some(Event::Report(report)) = base.poll_event() else { unreachable!() };
//! assert_eq!(report.receiver, Receiver::Dead);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod base;
mod bounded;
mod identity;
mod random;
mod rejection;
mod report;
mod settings;
mod tug;
mod wire;

pub use base::{Base, Event, KlaxonStatus, Load, Urgency};
pub use identity::{BadCredential, BadKey, BadTugNumber, Credential, Key, TugNumber};
pub use random::random_seed;
pub use rejection::Rejection;
pub use report::{Klaxon, Measured, Receiver, Report};
pub use settings::{BadSetting, Settings};
pub use tug::{Polling, Tug, TugEvent};
