//! Whole fleets through the real link, schedule and watch, in simulated time.

mod capacity;
mod conditions;
