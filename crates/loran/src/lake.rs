//! The corrections shipped for Lake Pontchartrain.

use units::{Gri, Position};

use crate::{Calibration, Chain, Chains, Surveyed};

/// The Defense Mapping Agency's tables stop at the lake's eastern mouth. These are their values
/// there for W, X, Y and Z of chain 7980.
const CORRECTIONS_US: [f64; 4] = [0.7, 0.5, 1.0, -2.1];
const TABULATED_AT: Position = Position { lat: 30.0 + 10.0 / 60.0, lon: -(89.0 + 40.0 / 60.0) };

const CHAIN: Gri = Gri(7980);

/// The values, on and around the lake. Where nobody has applied them they move no fix, but they
/// still help to tell land delay from a cycle slip.
pub(crate) fn charted_us(chain: &Chain, at: Position) -> Option<[f64; 4]> {
    let around_lake = (29.8..30.6).contains(&at.lat) && (-90.7..-89.4).contains(&at.lon);
    let four_secondaries = chain.secondaries.len() == CORRECTIONS_US.len();
    (chain.gri == CHAIN && four_secondaries && around_lake).then_some(CORRECTIONS_US)
}

impl Calibration {
    /// Sensible values for chain 7980 on Lake Pontchartrain, until it is surveyed.
    pub fn pontchartrain() -> Self {
        let chains = Chains::default();
        let survey = chains.get(CHAIN).into_iter().flat_map(|chain| {
            let tds = chain.tds_at(TABULATED_AT).into_iter().zip(CORRECTIONS_US);
            tds.map(move |(model_us, us)| Surveyed {
                chain,
                position: TABULATED_AT,
                td_us: model_us - us,
            })
        });
        Self::new(&survey.collect::<Vec<_>>()).0
    }
}
