//! Fixes, their integrity and their calibration, on made-up and on recorded readings.
#![cfg(test)]

mod calibration;
mod chains;
mod corpus;
mod fixes;
mod lake;
mod sheets;
mod slips;

/// The corrections that are shipped for the lake.
fn lake_calibration() -> loran::Calibration {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../sites/pontchartrain-calibration.csv");
    loran::Calibration::read(path.as_ref(), &loran::Chains::default(), None).expect("it reads").0
}
