//! Whole fleets through the real link, schedule and watch, in simulated time.

mod capacity;
mod conditions;
mod month;
mod scene;
