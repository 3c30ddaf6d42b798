//! Corrections for land delay, from TDs observed at surveyed points.

use std::collections::BTreeMap;
use std::sync::Arc;

use rstar::RTree;
use rstar::primitives::GeomWithData;
use units::{Gri, MAX_TDS, Position};

use crate::chain::Chain;
use crate::propagation::in_space;

/// Land delays a TD by no more than this. A larger difference is a slip or a mistake.
pub(crate) const MAX_LAND_DELAY_US: f64 = 6.0;

/// The standard deviation of uncorrected land delay where it is worst, as real readings show it.
const UNCALIBRATED_SIGMA_US: f64 = 1.8;

/// The same at a surveyed point, and how it grows away from one.
const SURVEYED_SIGMA_US: f64 = 0.5;
const SIGMA_US_PER_M: f64 = 1.0 / 100e3;

/// A correction applies in full out to this distance, and not at all at twice as far.
const FULL_REACH_M: f64 = 300e3;

/// How many surveyed points a correction is drawn from, and a point is checked against.
const NEIGHBOURS: usize = 8;

/// Points nearer than this count about equally, which averages their noise.
const SAME_PLACE_M: f64 = 1e3;

/// What to add to an observed TD, and the standard deviation, at worst, of the land delay that remains.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Correction {
    pub(crate) us: f64,
    pub(crate) land_sigma_us: f64,
}

impl Correction {
    const UNKNOWN: Self = Self { us: 0.0, land_sigma_us: UNCALIBRATED_SIGMA_US };

    pub(crate) fn is_known(self) -> bool {
        self.land_sigma_us < UNCALIBRATED_SIGMA_US
    }
}

/// A correction for each of a chain's secondaries.
pub(crate) type Corrections = [Correction; MAX_TDS];

/// The standard deviation of the remaining land delay, at a distance from a point where it is
/// `least_us`.
pub(crate) fn land_sigma_us(least_us: f64, distance_m: f64) -> f64 {
    (least_us + distance_m * SIGMA_US_PER_M).min(UNCALIBRATED_SIGMA_US)
}

/// The share of a correction that applies at a distance from where it was measured.
pub(crate) fn fade(distance_m: f64) -> f64 {
    (2.0 - distance_m / FULL_REACH_M).clamp(0.0, 1.0)
}

/// One TD observed at a known position.
#[derive(Clone, Copy, Debug)]
pub struct Surveyed<'a> {
    /// The chain.
    pub chain: &'a Chain,
    /// Where the receiver was.
    pub position: Position,
    /// What it read.
    pub td_us: f64,
}

/// A correction in microseconds at a point in space.
type Sample = GeomWithData<[f64; 3], f64>;

/// A table of corrections, interpolated by distance. Cheap to clone; the default is empty.
#[derive(Clone, Debug, Default)]
pub struct Calibration(Arc<BTreeMap<(Gri, usize), RTree<Sample>>>);

impl Calibration {
    /// Builds a table, and says which TDs it left out, by their index, and why.
    pub fn new(survey: &[Surveyed]) -> (Self, Vec<(usize, String)>) {
        let mut left_out = Vec::new();
        let mut samples = BTreeMap::<_, Vec<(usize, Sample)>>::new();
        for (index, surveyed) in survey.iter().enumerate() {
            match surveyed.sample() {
                Ok((key, sample)) => samples.entry(key).or_default().push((index, sample)),
                Err(reason) => left_out.push((index, reason)),
            }
        }
        let mut trees = BTreeMap::new();
        for (key, samples) in samples {
            let all = tree(samples.iter().map(|&(_, sample)| sample).collect());
            let mut kept = Vec::new();
            for (index, sample) in samples {
                match disagreement_us(&all, &sample) {
                    Some(off_us) => {
                        let td_us = survey[index].td_us;
                        left_out.push((
                            index,
                            format!("TD {td_us} is {off_us:.1} us from its neighbours"),
                        ));
                    }
                    None => kept.push(sample),
                }
            }
            trees.insert(key, tree(kept));
        }
        left_out.sort();
        (Self(Arc::new(trees)), left_out)
    }

    /// Whether it holds no correction at all.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn corrections(&self, gri: Gri, position: Position) -> Corrections {
        std::array::from_fn(|index| {
            let tree = self.0.get(&(gri, index));
            tree.and_then(|tree| interpolate(tree, in_space(position)))
                .unwrap_or(Correction::UNKNOWN)
        })
    }
}

impl Surveyed<'_> {
    fn sample(&self) -> Result<((Gri, usize), Sample), String> {
        let Self { chain, position, td_us } = *self;
        Position::new(position.lat, position.lon).map_err(|why| why.to_string())?;
        let stray = || format!("TD {td_us} is out of range for chain {}", chain.gri);
        let secondary = chain.secondary_of(td_us).ok_or_else(stray)?;
        let us = chain.tds_at(position)[secondary] - td_us;
        if us.abs() > MAX_LAND_DELAY_US {
            let off_us = us.abs();
            return Err(format!(
                "TD {td_us} is {off_us:.1} us from the model, too far for land delay"
            ));
        }
        Ok(((chain.gri, secondary), Sample::new(in_space(position), us)))
    }
}

/// Readings at the very same point become their median, which also keeps look-ups quick.
fn tree(mut samples: Vec<Sample>) -> RTree<Sample> {
    samples.sort_by_key(|sample| sample.geom().map(f64::to_bits));
    let merge = |same: &[Sample]| {
        Sample::new(*same[0].geom(), median(same.iter().map(|sample| sample.data).collect()))
    };
    RTree::bulk_load(samples.chunk_by(|a, b| a.geom() == b.geom()).map(merge).collect())
}

/// The nearest samples' corrections, each with its distance.
fn neighbours(tree: &RTree<Sample>, point: [f64; 3]) -> impl Iterator<Item = (f64, f64)> {
    let nearest = tree.nearest_neighbor_iter_with_distance_2(point).take(NEIGHBOURS);
    nearest.map(|(sample, squared)| (sample.data, squared.sqrt()))
}

/// An inverse-square weighted mean.
fn interpolate(tree: &RTree<Sample>, point: [f64; 3]) -> Option<Correction> {
    let mut nearest_m = None;
    let (mut sum, mut total) = (0.0, 0.0);
    for (us, distance_m) in neighbours(tree, point) {
        nearest_m.get_or_insert(distance_m);
        let weight = (distance_m * distance_m + SAME_PLACE_M * SAME_PLACE_M).recip();
        sum += weight * us;
        total += weight;
    }
    let nearest_m = nearest_m?;
    Some(Correction {
        us: sum / total * fade(nearest_m),
        land_sigma_us: land_sigma_us(SURVEYED_SIGMA_US, nearest_m),
    })
}

/// How far a sample is from the median of those around it, if that is too far to believe.
fn disagreement_us(tree: &RTree<Sample>, sample: &Sample) -> Option<f64> {
    let around =
        neighbours(tree, *sample.geom()).filter(|&(_, distance_m)| distance_m < FULL_REACH_M / 3.0);
    let (values, distances): (Vec<f64>, Vec<f64>) = around.unzip();
    // The sample is among them, so it takes three others to outvote it safely.
    if values.len() < 4 {
        return None;
    }
    let usual_us = median(values.clone());
    let scatter_us = median(values.iter().map(|us| (us - usual_us).abs()).collect());
    let allowed_us = land_sigma_us(SURVEYED_SIGMA_US, median(distances)).max(5.0 * scatter_us);
    Some((sample.data - usual_us).abs()).filter(|&off_us| off_us > allowed_us)
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
}
