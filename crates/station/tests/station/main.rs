//! The station with real tugs' logic at the other end of a perfect channel.

#![cfg(test)]

mod health;
mod integrity;
mod rig;
mod sources;
