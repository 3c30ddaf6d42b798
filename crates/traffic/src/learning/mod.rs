//! From past transits to what a site keeps.

mod boost;
mod failure;
mod folds;
mod lesson;
mod peaks;
mod thinning;
mod transit;
mod waters;

pub use self::failure::Failure;
pub use self::lesson::Lesson;
pub use self::transit::{PastFix, Rest, Transit};
pub use self::waters::Waters;
