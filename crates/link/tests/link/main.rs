//! Real ends of the link, joined by a fake channel in simulated time.

mod klaxon;
mod reports;
mod rig;
mod schedule;
mod trust;
