//! The station with real tugs' logic at the other end of a perfect channel.

#![cfg(test)]

mod bad_reports;
mod feed_health;
mod feeds;
mod health;
mod heights;
mod integrity;
mod radio;
mod rig;
mod river;
mod sources;
mod strikes;
