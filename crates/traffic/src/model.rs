//! What a site keeps of its traffic, and the questions that the watch asks of that.

use std::fmt;

use geometry::{Hull, Plane, Xy};
use serde::{Deserialize, Serialize};
use track::Track;

use crate::bridge::{Bridge, Shape};
use crate::comparison::Comparison;
use crate::evidence::Evidence;
use crate::forest::{self, Tree};
use crate::rings::Rings;
use crate::runs::Runs;
use crate::state::State;
use crate::suspicion::Suspicion;
use crate::tuning::*;
use crate::words;

pub(crate) const VERSION: u32 = 2;
/// A file may hold several times as many trees as are ever trained.
const MOST_TREES: usize = 1000;

/// The `traffic` member of a learned site.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Traffic {
    pub(crate) version: u32,
    /// The score above which a vessel is unusual.
    pub(crate) threshold: f32,
    pub(crate) forest: Vec<Tree>,
    pub(crate) bridges: Vec<Approaches>,
}

/// What was learned of one bridge.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Approaches {
    pub(crate) shape: Shape,
    pub(crate) rings: Rings,
    /// The water from which there is no short way to the bridge, in its own coordinates.
    pub(crate) cut_off: Runs,
}

/// How a vessel that closes on a bridge compares with those before it. It displays as what is
/// unusual about the vessel, in an operator's words.
#[derive(Clone, Copy, Debug)]
pub struct Assessment {
    suspicion: Suspicion,
    threshold: f32,
    /// The score of the last fix alone.
    score: f32,
    is_at_stake: bool,
    is_aim_usual: bool,
    is_far_out: bool,
    comparison: Comparison,
}

impl Traffic {
    /// Says what is wrong with one that was read from a file.
    pub fn check(&self) -> Result<(), String> {
        match (self.version, self.forest.len()) {
            (VERSION, ..=MOST_TREES) => Ok(()),
            (VERSION, trees) => Err(format!("it has {trees} trees, and the limit is {MOST_TREES}")),
            (version, _) => {
                Err(format!("it is of version {version}, and this release reads {VERSION}"))
            }
        }
    }

    /// The number by which it knows a bridge. `None` for one that has been added or moved since, or
    /// that had too little traffic.
    pub fn number_of(&self, bridge: &Bridge<'_>, plane: &Plane) -> Option<usize> {
        let shape = bridge.shape(plane);
        self.bridges.iter().position(|learned| learned.shape.is_like(&shape))
    }

    /// Whether past traffic shows no short way by water from a point to the bridge.
    pub fn is_cut_off(&self, number: usize, bridge: &Bridge<'_>, point: Xy) -> bool {
        self.bridges.get(number).is_some_and(|known| known.cut_off.contains(bridge.local(point)))
    }

    /// `None` if it is not closing on the bridge, or too little traffic has come that way. `hull` is as
    /// much of the vessel as has been stated, and `before` is from its last assessment.
    pub fn assess(
        &self,
        number: usize,
        bridge: &Bridge<'_>,
        track: &Track,
        hull: Hull,
        before: Option<Suspicion>,
    ) -> Option<Assessment> {
        let (known, state) = (self.bridges.get(number)?, State::of(track, hull)?);
        let Evidence { measures, comparison, is_at_stake, is_aim_usual, is_far_out } =
            known.evidence(&state, bridge, number)?;
        let score = forest::score(&self.forest, &Suspicion::inputs(before, state.time, &measures));
        Some(Assessment {
            suspicion: Suspicion::after(before, state.time, &measures, score),
            threshold: self.threshold,
            score,
            is_at_stake,
            is_aim_usual,
            is_far_out,
            comparison,
        })
    }
}

impl Approaches {
    pub(crate) fn evidence(
        &self,
        state: &State,
        bridge: &Bridge<'_>,
        number: usize,
    ) -> Option<Evidence> {
        let evidence = Evidence::of(state, bridge, &self.rings, number);
        evidence.filter(|_| !self.cut_off.contains(bridge.local(state.point)))
    }
}

impl Assessment {
    /// What to pass as `before` when the same vessel is next assessed.
    pub fn suspicion(&self) -> Suspicion {
        self.suspicion
    }

    /// Whether it is doing what traffic here does not do.
    pub fn is_unusual(&self) -> bool {
        self.is_over(self.threshold)
    }

    /// Whether it is unusual, or so nearly unusual that an alert for it should stand.
    pub fn is_in_doubt(&self) -> bool {
        self.is_over(self.threshold - HYSTERESIS)
    }

    fn is_over(&self, threshold: f32) -> bool {
        self.is_at_stake && (self.is_far_out || self.suspicion.score > threshold)
    }

    /// Whether several past vessels were in about the same state, and came to no harm.
    pub fn is_usual(&self) -> bool {
        !self.is_unusual() && self.comparison.steps < USUAL_STEPS
    }

    /// Whether it is usual, one of its peers was aimed at least as far from the opening, and its
    /// last fix alone scores low.
    pub fn is_aimed_as_usual(&self) -> bool {
        self.is_usual() && self.is_aim_usual && self.score < self.threshold.min(DOUBTFUL_SCORE)
    }
}

impl fmt::Display for Assessment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&words::differences(&self.comparison))
    }
}
