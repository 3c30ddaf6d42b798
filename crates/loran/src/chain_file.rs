//! Reads and checks a TOML file of chains.

use arrayvec::ArrayVec;
use serde::Deserialize;
use units::{Gri, MAX_TDS, Position};

use crate::chain::{Chain, LETTERS, Secondary, Station};
use crate::propagation::{in_space, travel_us};

/// A reading with no GRI is tried against every chain, and the world never had half this many.
const MAX_CHAINS: usize = 100;

/// Published delays agree with their baselines far better than this; a mistyped one does not.
const DELAY_TOLERANCE_US: f64 = 5.0;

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

pub(crate) fn parse(text: &str) -> Result<Vec<Chain>, ChainsError> {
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
    Ok(chains)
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
        if !Gri::RANGE.contains(&self.gri.0) {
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
