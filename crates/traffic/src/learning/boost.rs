//! Gradient boosting, of trees whose splits are drawn at random.
//!
//! Each node tries one random value of each input, and takes the best input. A bridge has few
//! ordinary approaches to learn from, so a search for the best of all values would overfit them.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::evidence::MONOTONIC_MEASURES;
use crate::forest::{INPUTS, Inputs, LEAVES, Tree};
use crate::tuning::*;

/// One fix of an ordinary vessel, or of one that has failed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Example {
    pub(super) inputs: Inputs,
    pub(super) has_failed: bool,
    pub(super) weight: f32,
}

/// The summed gradient and curvature of the loss over some examples.
#[derive(Clone, Copy, Default)]
struct Slope {
    gradient: f32,
    curvature: f32,
}

impl Slope {
    fn add(&mut self, other: Self) {
        self.gradient += other.gradient;
        self.curvature += other.curvature;
    }

    fn best_score(self) -> f32 {
        self.gradient / (self.curvature + LEAF_PRIOR)
    }

    fn gain(self) -> f32 {
        self.gradient * self.best_score()
    }
}

/// An example as one tree sees it.
#[derive(Clone, Copy)]
struct Seen<'a> {
    bins: &'a [u8; INPUTS],
    slope: Slope,
}

/// The same examples always give the same trees.
pub(super) fn train(examples: &[Example]) -> Vec<Tree> {
    let limits: [Vec<f32>; INPUTS] = std::array::from_fn(|input| quantiles(examples, input));
    let bins = |example: &Example| -> [u8; INPUTS] {
        std::array::from_fn(|m| limits[m].partition_point(|&limit| limit < example.inputs[m]) as u8)
    };
    let binned = Vec::from_iter(examples.iter().map(bins));
    let (mut scores, mut random) = (vec![0.0_f32; examples.len()], ChaCha8Rng::seed_from_u64(0));
    let grow_next = |_| {
        let mut seen = Vec::new();
        for ((example, bins), score) in examples.iter().zip(&binned).zip(&scores) {
            if random.random_bool(EXAMPLE_SHARE) {
                let likelihood = 1.0 / (1.0 + (-score).exp());
                let error = f32::from(u8::from(example.has_failed)) - likelihood;
                let slope = Slope {
                    gradient: example.weight * error,
                    curvature: example.weight * likelihood * (1.0 - likelihood),
                };
                seen.push(Seen { bins, slope });
            }
        }
        let inputs = Vec::from_iter((0..INPUTS).filter(|_| random.random_bool(INPUT_SHARE)));
        let mut tree = Tree { splits: [(0, f32::MAX); LEAVES - 1], leaves: [0.0; LEAVES] };
        grow(&mut tree, 0, seen, (&inputs, &limits), &mut random);
        scores.iter_mut().zip(examples).for_each(|(score, e)| *score += tree.score(&e.inputs));
        tree
    };
    (0..TREES).map(grow_next).collect()
}

/// Values that cut an input's examples into even bins.
fn quantiles(examples: &[Example], input: usize) -> Vec<f32> {
    let values = examples.iter().map(|example| example.inputs[input]);
    let mut values = Vec::from_iter(values.filter(|value| value.is_finite()));
    values.sort_unstable_by(f32::total_cmp);
    let mut limits =
        Vec::from_iter((1..BINS).filter_map(|bin| values.get(bin * values.len() / BINS).copied()));
    limits.dedup();
    limits
}

/// Splits a node's examples, and so on down to the leaves.
fn grow(
    tree: &mut Tree,
    node: usize,
    examples: Vec<Seen<'_>>,
    (inputs, limits): (&[usize], &[Vec<f32>]),
    random: &mut ChaCha8Rng,
) {
    let mut all = Slope::default();
    examples.iter().for_each(|example| all.add(example.slope));
    if let Some(leaf) = node.checked_sub(LEAVES - 1) {
        tree.leaves[leaf] = (1e4 * LEARNING_RATE * all.best_score()).round() / 1e4;
        return;
    }
    let split = best_split(&examples, all, inputs, random);
    if let Some((input, bin)) = split {
        tree.splits[node] = (input as u8, limits[input][usize::from(bin)]);
    }
    let is_above = |example: &Seen<'_>| split.is_some_and(|(input, bin)| example.bins[input] > bin);
    let (above, below) = examples.into_iter().partition(is_above);
    grow(tree, 2 * node + 1, below, (inputs, limits), random);
    grow(tree, 2 * node + 2, above, (inputs, limits), random);
}

/// An input, and the last of its bins that goes to the first branch.
fn best_split(
    examples: &[Seen<'_>],
    all: Slope,
    inputs: &[usize],
    random: &mut ChaCha8Rng,
) -> Option<(usize, u8)> {
    let (mut least, mut most) = ([u8::MAX; INPUTS], [0; INPUTS]);
    for Seen { bins, .. } in examples {
        for input in 0..INPUTS {
            (least[input], most[input]) =
                (least[input].min(bins[input]), most[input].max(bins[input]));
        }
    }
    let drawn: [u8; INPUTS] = std::array::from_fn(|input| match least[input]..most[input] {
        bins if bins.is_empty() => u8::MAX,
        bins => random.random_range(bins),
    });
    // All the inputs are summed, even those that this tree may not use, because a loop with no
    // branch is vectorised.
    let (mut gradients, mut curvatures) = ([0.0; INPUTS], [0.0; INPUTS]);
    for Seen { bins, slope } in examples {
        for input in 0..INPUTS {
            let is_above = f32::from(u8::from(bins[input] > drawn[input]));
            gradients[input] += is_above * slope.gradient;
            curvatures[input] += is_above * slope.curvature;
        }
    }
    let (mut best_gain, mut best) = (0.0, None);
    for &input in inputs.iter().filter(|&&input| drawn[input] != u8::MAX) {
        let above = Slope { gradient: gradients[input], curvature: curvatures[input] };
        let below = Slope {
            gradient: all.gradient - above.gradient,
            curvature: all.curvature - above.curvature,
        };
        let gain = below.gain() + above.gain() - all.gain();
        if gain > best_gain
            && (input >= MONOTONIC_MEASURES || above.best_score() > below.best_score())
        {
            (best_gain, best) = (gain, Some((input, drawn[input])));
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::forest::score;

    #[test]
    fn trees_find_a_rule_of_two_inputs_among_noise() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let mut example = || {
            let inputs: Inputs = std::array::from_fn(|_| random.random());
            Example { inputs, has_failed: inputs[0] > 0.5 && inputs[20] < 0.7, weight: 1.0 }
        };
        let forest = train(&Vec::from_iter((0..2000).map(|_| example())));

        let is_right = |e: &Example| (score(&forest, &e.inputs) > 0.0) == e.has_failed;
        assert!((0..1000).map(|_| example()).filter(is_right).count() > 960);
    }
}
