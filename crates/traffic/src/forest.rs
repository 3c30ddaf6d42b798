//! Small decision trees, whose scores add up.

use serde::{Deserialize, Serialize};

use crate::evidence::{FOLLOWED, MEASURES};
use crate::tuning::DEPTH;

/// The trees are shown each measure, and for each that is followed, its smoothed past value and its
/// change since.
pub(crate) const INPUTS: usize = MEASURES + 2 * FOLLOWED.len();
pub(crate) type Inputs = [f32; INPUTS];

pub(crate) const LEAVES: usize = 1 << DEPTH;

/// A full tree, level by level.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Tree {
    /// An input's number, and the value above which it goes to the second branch.
    pub(crate) splits: [(u8, f32); LEAVES - 1],
    pub(crate) leaves: [f32; LEAVES],
}

impl Tree {
    pub(crate) fn score(&self, inputs: &Inputs) -> f32 {
        let node = (0..DEPTH).fold(0, |node, _| {
            let (input, limit) = self.splits[node];
            // A damaged file may name an input that there is not.
            2 * node + 1 + usize::from(inputs[usize::from(input).min(INPUTS - 1)] > limit)
        });
        self.leaves[node - self.splits.len()]
    }
}

/// The logarithm of the odds that a vessel has failed, as the examples were weighed.
pub(crate) fn score(forest: &[Tree], inputs: &Inputs) -> f32 {
    forest.iter().map(|tree| tree.score(inputs)).sum()
}
