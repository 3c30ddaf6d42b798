//! The known chains: the built-in six, and those of a user's file.

use std::sync::{Arc, LazyLock};

use arrayvec::ArrayVec;
use serde::Deserialize;
use units::{Gri, MAX_TDS, Position};

use crate::chain::{Chain, Secondary, Station};
use crate::propagation::{in_space, travel_us};

/// The letters that name secondaries.
pub(crate) const LETTERS: [char; MAX_TDS] = ['V', 'W', 'X', 'Y', 'Z'];

/// A reading with no GRI is tried against every chain, and the world never had half this many.
const MAX_CHAINS: usize = 100;

/// Published delays agree with their baselines far better than this; a mistyped one does not.
const DELAY_TOLERANCE_US: f64 = 5.0;

static BUILT_IN: LazyLock<Chains> = LazyLock::new(|| {
    let file = include_str!("../data/chains.toml");
    Chains(Arc::new([])).with_file(file).expect("a test reads the built-in chains")
});

/// A set of chains, one for each GRI. Cheap to clone; the default is the built-in six.
#[derive(Clone, Debug, PartialEq)]
pub struct Chains(Arc<[Chain]>);

/// What is wrong with a chain file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ChainsError {
    /// It is not TOML of the right shape.
    #[error(transparent)]
    Syntax(#[from] toml::de::Error),
    /// It was written for a later release.
    #[error("this release reads chain files of version 1, not {0}")]
    Version(u32),
    /// It defines too many chains.
    #[error("a file may define at most {MAX_CHAINS} chains")]
    TooMany,
    /// One chain cannot be as described.
    #[error("chain {0}: {1}")]
    Chain(Gri, String),
}

impl Default for Chains {
    fn default() -> Self {
        BUILT_IN.clone()
    }
}

impl Chains {
    /// These chains and those of a TOML file, which replace any with the same GRI.
    pub fn with_file(&self, text: &str) -> Result<Self, ChainsError> {
        let file: ChainFile = toml::from_str(text)?;
        if let Some(version) = file.version.filter(|&version| version != 1) {
            return Err(ChainsError::Version(version));
        }
        if file.chain.len() > MAX_CHAINS {
            return Err(ChainsError::TooMany);
        }
        let mut chains: Vec<Chain> = Vec::new();
        for entry in file.chain {
            let gri = entry.gri;
            if chains.iter().any(|chain| chain.gri == gri) {
                return Err(ChainsError::Chain(gri, "it is defined twice".into()));
            }
            chains.push(entry.build().map_err(|why| ChainsError::Chain(gri, why))?);
        }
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
        // Geodesics to every station of every chain would cost more than the fix itself. A sphere
        // rules out most chains, and nearly always all but one.
        let here = in_space(position);
        let roughly = |chain| {
            let (expected, error_us) = Chain::rough_tds_at(chain, here);
            (chain, misfit_us(chain, &expected), error_us * tds_us.len() as f64)
        };
        // The TDs that fit none of a chain's secondaries rule it out sooner still.
        let strays =
            |chain: &Chain| tds_us.iter().filter(|&&us| chain.secondary_of(us).is_none()).count();
        let mut fitting = Vec::from_iter(
            self.iter()
                .map(|chain| (strays(chain), chain))
                .filter(|(strays, _)| *strays < tds_us.len()),
        );
        fitting.sort_by_key(|(strays, _)| *strays);
        let (mut rivals, mut best_us) = (Vec::new(), f64::INFINITY);
        for (strays, chain) in fitting {
            if strays as f64 * STRAY_US <= best_us {
                let rival @ (_, us, error_us) = roughly(chain);
                best_us = best_us.min(us + error_us);
                rivals.push(rival);
            }
        }
        rivals.retain(|(_, us, error_us)| us - error_us <= best_us);
        if let [(only, ..)] = rivals[..] {
            return Some(only);
        }
        let scored =
            rivals.iter().map(|&(chain, ..)| (misfit_us(chain, &chain.tds_at(position)), chain));
        scored.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, chain)| chain)
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ChainFile {
    version: Option<u32>,
    chain: Vec<ChainEntry>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ChainEntry {
    gri: Gri,
    #[serde(default)]
    name: String,
    master: MasterEntry,
    centre: Option<Position>,
    secondaries: Vec<SecondaryEntry>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct MasterEntry {
    #[serde(default)]
    name: String,
    lat: f64,
    lon: f64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SecondaryEntry {
    letter: char,
    #[serde(default)]
    name: String,
    lat: f64,
    lon: f64,
    emission_delay_us: Option<f64>,
    coding_delay_us: Option<f64>,
}

impl ChainEntry {
    fn build(self) -> Result<Chain, String> {
        if !(4000..=9999).contains(&self.gri.0) {
            return Err("a GRI is from 4000 to 9999".into());
        }
        if !(2..=MAX_TDS).contains(&self.secondaries.len()) {
            return Err(format!("a chain has 2 to {MAX_TDS} secondaries"));
        }
        let MasterEntry { name, lat, lon } = self.master;
        let position = Position::new(lat, lon).map_err(|why| format!("master: {why}"))?;
        let centre = self.centre.map_or(Ok(position), |at| Position::new(at.lat, at.lon));
        let centre = centre.map_err(|why| format!("centre: {why}"))?;
        let mut secondaries = ArrayVec::<Secondary, MAX_TDS>::new();
        for entry in self.secondaries {
            let letter = entry.letter.to_ascii_uppercase();
            if !LETTERS.contains(&letter) || secondaries.iter().any(|s| s.letter == letter) {
                return Err("each secondary needs its own letter: V, W, X, Y or Z".into());
            }
            secondaries.push(entry.build(position).map_err(|why| format!("{letter}: {why}"))?);
        }
        secondaries.sort_by(|a, b| a.emission_delay_us.total_cmp(&b.emission_delay_us));
        for [a, b] in secondaries.array_windows() {
            if a.range_us().end() >= b.range_us().start() {
                return Err(format!("the TDs of {} and {} would overlap", a.letter, b.letter));
            }
        }
        Ok(Chain {
            gri: self.gri,
            name: self.name,
            master: Station { name, position },
            master_in_space: in_space(position),
            centre,
            secondaries,
        })
    }
}

impl SecondaryEntry {
    fn build(self, master: Position) -> Result<Secondary, String> {
        let position = Position::new(self.lat, self.lon).map_err(|why| why.to_string())?;
        let (baseline_m, baseline_deg) = master.range_and_bearing(position);
        if !(10e3..=5000e3).contains(&baseline_m) {
            let km = baseline_m / 1000.0;
            return Err(format!("it is {km:.0} km from the master; a baseline is 10 to 5000 km"));
        }
        let by_coding_us = self.coding_delay_us.map(|us| us + travel_us(baseline_m));
        let emission_delay_us =
            self.emission_delay_us.or(by_coding_us).ok_or("give its emission_delay_us")?;
        if !(travel_us(baseline_m)..100e3).contains(&emission_delay_us) {
            return Err(format!("{emission_delay_us} us cannot be its emission delay"));
        }
        if let Some(us) =
            by_coding_us.filter(|us| (us - emission_delay_us).abs() > DELAY_TOLERANCE_US)
        {
            return Err(format!(
                "its coding delay and position make an emission delay of {us:.2} us, not \
                 {emission_delay_us}"
            ));
        }
        Ok(Secondary {
            letter: self.letter.to_ascii_uppercase(),
            station: Station { name: self.name, position },
            emission_delay_us,
            baseline_m,
            baseline_deg,
            baseline_us: travel_us(baseline_m),
            in_space: in_space(position),
        })
    }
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
