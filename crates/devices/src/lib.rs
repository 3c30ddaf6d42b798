//! What both programs open: radios, sources of lines, serial control lines, and road signals.
//!
//! A device is named by a SPEC, opens in the background, and reopens by itself for as long as its
//! handle lives. Its [`Event`]s bring its data and say when it stops and starts working.
//!
//! ```no_run
//! use devices::{Event, Source};
//!
//! # async fn example() -> Result<(), devices::BadSpec> {
//! let mut receiver = Source::open("serial:///dev/ttyUSB0?baud=4800".parse()?);
//! loop {
//!     match receiver.next().await {
//!         Event::Up => println!("the receiver is talking"),
//!         Event::Data(lines) => println!("{} lines", lines.iter().count()),
//!         Event::Down(why) => println!("the receiver is down: {why}"),
//!     }
//! }
//! # }
//! ```

mod control_line;
mod port;
mod process_group;
mod radio;
mod reopen;
mod signal;
mod source;
mod spec;
mod switch;

pub use port::serial_ports;
pub use process_group::ProcessGroup;
pub use radio::{Radio, RadioSpec, Transmitter, sound_cards};
pub use reopen::{Event, back_off};
pub use signal::{SignalDevice, SignalSpec, SignalState};
pub use source::{Lines, Source, SourceSpec};
pub use spec::BadSpec;
pub use switch::{Switch, SwitchSpec};
