//! The known chains: the built-in six, and those of a user's file.

use std::sync::{Arc, LazyLock};

use units::{Gri, Position};

use crate::chain::Chain;
use crate::chain_file::{self, ChainsError};
use crate::propagation::in_space;

static BUILT_IN: LazyLock<Chains> = LazyLock::new(|| {
    let file = include_str!("../data/chains.toml");
    Chains(Arc::new([])).with_file(file).expect("a test reads the built-in chains")
});

/// A set of chains, one for each GRI. Cheap to clone; the default is the built-in six.
#[derive(Clone, Debug, PartialEq)]
pub struct Chains(Arc<[Chain]>);

impl Default for Chains {
    fn default() -> Self {
        BUILT_IN.clone()
    }
}

impl Chains {
    /// These chains and those of a TOML file, which replace any with the same GRI.
    pub fn with_file(&self, text: &str) -> Result<Self, ChainsError> {
        let mut chains = chain_file::parse(text)?;
        let replaced: Vec<Gri> = chains.iter().map(Chain::gri).collect();
        chains.extend(self.iter().filter(|chain| !replaced.contains(&chain.gri)).cloned());
        Ok(Self(chains.into()))
    }

    /// The chain with this GRI.
    pub fn get(&self, gri: Gri) -> Option<&Chain> {
        self.iter().find(|chain| chain.gri == gri)
    }

    /// Every chain.
    pub fn iter(&self) -> impl Iterator<Item = &Chain> {
        self.0.iter()
    }

    /// The chain whose TDs at `position` are most like these.
    pub(crate) fn likeliest(&self, position: Position, tds_us: &[f64]) -> Option<&Chain> {
        /// What a TD costs that fits no secondary, and the most that any one TD can cost.
        const STRAY_US: f64 = 2000.0;
        let misfit_us = |chain: &Chain, expected: &[f64]| -> f64 {
            let off = |us: f64| chain.secondary_of(us).map(|index| (expected[index] - us).abs());
            tds_us.iter().map(|&us| off(us).map_or(STRAY_US, |off| off.min(STRAY_US))).sum()
        };
        // Geodesics to every station of every chain would cost more than the fix itself, so chains
        // are ruled out in three steps, cheapest first. The first counts the stray TDs.
        let strays =
            |chain: &Chain| tds_us.iter().filter(|&&us| chain.secondary_of(us).is_none()).count();
        let mut fitting = Vec::from_iter(
            self.iter()
                .map(|chain| (strays(chain), chain))
                .filter(|(strays, _)| *strays < tds_us.len()),
        );
        fitting.sort_by_key(|(strays, _)| *strays);

        // The second works out the misfit on a sphere, which nearly always leaves one chain.
        let here = in_space(position);
        let (mut candidates, mut best_us) = (Vec::new(), f64::INFINITY);
        for (strays, chain) in fitting {
            if strays as f64 * STRAY_US <= best_us {
                let (expected, error_per_td_us) = chain.rough_tds_at(here);
                let rough_us = misfit_us(chain, &expected);
                let error_us = error_per_td_us * tds_us.len() as f64;
                best_us = best_us.min(rough_us + error_us);
                candidates.push(Candidate { chain, least_misfit_us: rough_us - error_us });
            }
        }
        candidates.retain(|candidate| candidate.least_misfit_us <= best_us);
        if let [only] = &candidates[..] {
            return Some(only.chain);
        }

        // The third works it out on the ellipsoid.
        let scored = (candidates.iter())
            .map(|&Candidate { chain, .. }| (misfit_us(chain, &chain.tds_at(position)), chain));
        scored.min_by(|(a_us, _), (b_us, _)| a_us.total_cmp(b_us)).map(|(_, chain)| chain)
    }
}

/// A chain that some TDs may be from.
struct Candidate<'a> {
    chain: &'a Chain,
    /// The least that its true misfit can be, given its misfit on a sphere.
    least_misfit_us: f64,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tds_on_the_sphere_are_within_their_stated_error_anywhere() {
        let chains = Chains::default();
        for (lat, lon) in (-8..=8).flat_map(|lat| (-18..18).map(move |lon| (lat, lon))) {
            let at = Position { lat: f64::from(lat) * 10.0, lon: f64::from(lon) * 10.0 };
            for chain in chains.iter() {
                let (rough, error_us) = chain.rough_tds_at(in_space(at));
                let is_close = |(rough, exact): (&f64, f64)| (rough - exact).abs() <= error_us;
                assert!(rough.iter().zip(chain.tds_at(at)).all(is_close), "{} at {at}", chain.gri);
            }
        }
    }
}
