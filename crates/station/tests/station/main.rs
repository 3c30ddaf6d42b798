//! The station with real tugs' logic at the other end of a perfect channel.

mod health;
mod integrity;
mod rig;
mod sources;
