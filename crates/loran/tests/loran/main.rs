//! Fixes, their integrity and their calibration, on made-up and on recorded readings.
#![cfg(test)]

mod calibration;
mod chains;
mod corpus;
mod fixes;
mod lake;
mod sheets;
mod slips;
