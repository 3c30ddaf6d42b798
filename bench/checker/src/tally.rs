//! Many verdicts together.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;

use crate::case::Sensor;
use crate::{Case, Promise, Verdict, check_case};

/// How many failing seeds are named.
const SHOWN: usize = 30;

/// The verdicts of a range of seeds.
#[derive(Clone, Debug)]
pub struct Tally(Vec<Verdict>);

impl Tally {
    /// Checks every seed, on every core.
    pub fn of(seeds: Range<u64>) -> anyhow::Result<Self> {
        Self::drawn_by(Case::draw, seeds)
    }

    /// The same, for runs that are drawn another way.
    pub fn drawn_by(draw: fn(u64) -> Case, seeds: Range<u64>) -> anyhow::Result<Self> {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let shares: Vec<_> = std::thread::scope(|scope| {
            let share = |core| {
                seeds
                    .clone()
                    .skip(core)
                    .step_by(cores)
                    .map(|seed| check_case(&draw(seed)))
                    .collect::<anyhow::Result<Vec<_>>>()
            };
            let threads: Vec<_> = (0..cores).map(|core| scope.spawn(move || share(core))).collect();
            threads.into_iter().map(|thread| thread.join()).collect()
        });
        let mut verdicts = Vec::new();
        for share in shares {
            verdicts.extend(share.map_err(|_| anyhow::anyhow!("the station panicked"))??);
        }
        verdicts.sort_by_key(|verdict| verdict.seed);
        Ok(Self(verdicts))
    }

    /// The runs that broke a promise.
    pub fn broken(&self) -> impl Iterator<Item = &Verdict> {
        self.0.iter().filter(|verdict| !verdict.broken.is_empty())
    }

    /// How many runs put a promise to the test.
    pub fn tested(&self, promise: Promise) -> usize {
        self.0.iter().filter(|verdict| verdict.tested.contains(&promise)).count()
    }

    /// The share of steady passes on sound reports that sounded.
    pub fn needless_share(&self) -> f64 {
        let passes = || self.0.iter().filter_map(|verdict| verdict.needless);
        passes().filter(|&sounded| sounded).count() as f64 / passes().count().max(1) as f64
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut promises: BTreeMap<Promise, Vec<u64>> = BTreeMap::new();
        let mut passes: BTreeMap<Sensor, (usize, Vec<u64>)> = BTreeMap::new();
        for verdict in &self.0 {
            for promise in &verdict.tested {
                promises
                    .entry(*promise)
                    .or_default()
                    .extend(verdict.broken.contains(promise).then_some(verdict.seed));
            }
            if let Some(sounded) = verdict.needless {
                let (count, seeds) = passes.entry(verdict.sensor).or_default();
                *count += 1;
                seeds.extend(sounded.then_some(verdict.seed));
            }
        }
        let first = |seeds: &[u64]| seeds[..seeds.len().min(SHOWN)].to_vec();
        writeln!(f, "{} runs", self.0.len())?;
        for (promise, seeds) in promises {
            writeln!(
                f,
                "{promise:?}: broken in {} of {} {:?}",
                seeds.len(),
                self.tested(promise),
                first(&seeds)
            )?;
        }
        let sudden = self.0.iter().filter(|verdict| verdict.is_too_sudden).count();
        writeln!(
            f,
            "Struck within three reports of the failure, and owed no alarm before: {sudden}"
        )?;
        let tight = Vec::from_iter(self.0.iter().filter_map(|it| it.needless_within_error));
        if !tight.is_empty() {
            let sounded = tight.iter().filter(|&&sounded| sounded).count();
            writeln!(f, "Passes within radar's error that sounded: {sounded} of {}", tight.len())?;
        }
        write!(f, "Steady passes that sounded: {:.2}%", 100.0 * self.needless_share())?;
        passes.iter().try_for_each(|(sensor, (count, seeds))| {
            write!(f, "\n  {sensor:?}: {} of {count} {:?}", seeds.len(), first(seeds))
        })
    }
}
