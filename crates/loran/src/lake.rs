//! The charted land delay of Lake Pontchartrain, which `sites/pontchartrain-calibration.csv` applies.

use units::{Gri, Position};

use crate::Chain;

/// The Defense Mapping Agency's tables stop at the lake's eastern mouth. These are their values
/// there for W, X, Y and Z of chain 7980.
const CORRECTIONS_US: [f64; 4] = [0.7, 0.5, 1.0, -2.1];
const CHAIN: Gri = Gri(7980);

/// The values, on and around the lake. Where nobody has applied them they move no fix, but they
/// still help to tell land delay from a cycle slip.
pub(crate) fn charted_us(chain: &Chain, at: Position) -> Option<[f64; 4]> {
    let around_lake = (29.8..30.6).contains(&at.lat) && (-90.7..-89.4).contains(&at.lon);
    let four_secondaries = chain.secondaries.len() == CORRECTIONS_US.len();
    (chain.gri == CHAIN && four_secondaries && around_lake).then_some(CORRECTIONS_US)
}
