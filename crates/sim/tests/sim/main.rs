//! Whole fleets through the real link, schedule and watch, in simulated time.

mod blackout;
mod capacity;
mod conditions;
mod month;
mod scene;
