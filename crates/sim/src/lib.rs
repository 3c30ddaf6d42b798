//! Tugs, receivers and a radio channel in simulated time.

pub mod air;
