//! A tug's navigation receiver: which signals it uses, and its noise.

use std::f64::consts::FRAC_1_SQRT_2;

use loran::{Chain, Locator, Prior};
use rand::{Rng, RngExt};
use rand_distr::StandardNormal;
use units::{Gri, LoranReading, MAX_TDS, Moment, Position, SatelliteFix};

use crate::{Track, Trouble};

/// Each station's time of arrival has this noise, so a TD has 0.1 us, and TDs correlate at 0.5.
const ARRIVAL_NOISE_US: f64 = 0.1 * FRAC_1_SQRT_2;
const CYCLE_US: f64 = 10.0;

const SATELLITE_NOISE_M: f64 = 3.0;

/// A chain covers a place that is within ground-wave range of its master and gets fixes this good.
const MASTER_RANGE_M: f64 = 1500e3;
const USABLE_ERROR_M: f64 = 500.0;

/// What the tugs navigate by.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Navigation {
    /// The chain that gives the best fix at the site, or satellites where no chain covers it.
    #[default]
    Best,
    /// This chain.
    Chain(Gri),
    /// Satellites.
    Satellite,
}

/// Why the tugs cannot navigate as asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum BadReceiver {
    /// There is no such chain.
    #[error("chain {0} is not known")]
    UnknownChain(Gri),
    /// The chain is no use at the site.
    #[error("chain {0} gives no fix at this site")]
    NoFix(Gri),
}

/// The kind of receiver that every tug of a fleet carries.
#[derive(Clone, Debug)]
pub struct Receiver {
    /// The chain, and a bit for each of its secondaries that is tracked. `None` for satellites.
    loran: Option<(Chain, u8)>,
}

/// One reading.
pub(crate) enum Reading {
    Loran(LoranReading),
    Satellite(SatelliteFix),
}

impl Receiver {
    /// A receiver for a site around `centre`, which tracks the best `max_tds` secondaries there.
    pub fn new(
        navigation: Navigation,
        max_tds: usize,
        locator: &Locator,
        centre: Position,
    ) -> Result<Self, BadReceiver> {
        let best = |chain| best_secondaries(chain, max_tds, locator, centre);
        let loran = match navigation {
            Navigation::Satellite => None,
            Navigation::Chain(gri) => {
                let chain = locator.chains().get(gri).ok_or(BadReceiver::UnknownChain(gri))?;
                Some((chain.clone(), best(chain).ok_or(BadReceiver::NoFix(gri))?.0))
            }
            Navigation::Best => (locator.chains().iter())
                .filter(|chain| chain.master().position.distance_m(centre) < MASTER_RANGE_M)
                .filter_map(|chain| Some((chain, best(chain)?)))
                .filter(|(_, (_, error_m))| *error_m < USABLE_ERROR_M)
                .min_by(|(_, (_, a)), (_, (_, b))| a.total_cmp(b))
                .map(|(chain, (tracked, _))| (chain.clone(), tracked)),
        };
        Ok(Self { loran })
    }

    /// The chain that it uses, unless it uses satellites.
    pub fn chain(&self) -> Option<Gri> {
        self.loran.as_ref().map(|(chain, _)| chain.gri())
    }

    /// How many TDs it reads.
    pub fn tds(&self) -> usize {
        self.loran.as_ref().map_or(0, |(_, tracked)| tracked.count_ones() as usize)
    }

    pub(crate) fn read(
        &self,
        now: Moment,
        track: &Track,
        troubles: impl Iterator<Item = Trouble>,
        rng: &mut impl Rng,
    ) -> Reading {
        let mut noise = |sigma: f64| sigma * rng.sample::<f64, _>(StandardNormal);
        let position = track.position_at(now);
        let Some((chain, tracked)) = &self.loran else {
            let (speed_kn, course_deg) = track.motion_at(now);
            let position = position.offset(noise(SATELLITE_NOISE_M), noise(SATELLITE_NOISE_M));
            let (speed_kn, course_deg) = (Some(speed_kn), Some(course_deg));
            return Reading::Satellite(SatelliteFix { position, speed_kn, course_deg });
        };
        let mut reading = reading_of(chain, *tracked, position);
        let mut master_us = noise(ARRIVAL_NOISE_US);
        for trouble in troubles {
            let Trouble::Slip { secondary, cycles } = trouble else { continue };
            let slipped = match secondary {
                Some(index) => reading.tds.get_mut(index).map(|td| &mut td.us),
                None => Some(&mut master_us),
            };
            slipped.into_iter().for_each(|us| *us += f64::from(cycles) * CYCLE_US);
        }
        reading.tds.iter_mut().for_each(|td| td.us += noise(ARRIVAL_NOISE_US) - master_us);
        Reading::Loran(reading)
    }
}

fn reading_of(chain: &Chain, tracked: u8, position: Position) -> LoranReading {
    let reading = chain.reading_at(position);
    let tds = reading.tds.iter().enumerate().filter(|(index, _)| tracked >> index & 1 == 1);
    LoranReading { tds: tds.map(|(_, td)| *td).collect(), ..reading }
}

/// The secondaries that give the best fix at `centre`, and its error.
fn best_secondaries(
    chain: &Chain,
    max_tds: usize,
    locator: &Locator,
    centre: Position,
) -> Option<(u8, f64)> {
    let count = chain.secondaries().len().min(MAX_TDS);
    (0..1u8 << count)
        .filter(|tracked| tracked.count_ones() as usize == max_tds.min(count))
        .filter_map(|tracked| {
            let reading = reading_of(chain, tracked, centre);
            let fix = locator.locate(Moment::EPOCH, &reading, Prior::near(centre)).ok()?;
            Some((tracked, fix.covariance.two_drms_m()))
        })
        .min_by(|(_, a), (_, b)| a.total_cmp(b))
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand_chacha::ChaCha8Rng;

    use super::*;

    const LAKE: Position = Position { lat: 30.19, lon: -90.12 };

    fn best(max_tds: usize, centre: Position) -> Receiver {
        Receiver::new(Navigation::Best, max_tds, &Locator::default(), centre).unwrap()
    }

    /// How far each TD is from the truth.
    fn errors_us(trouble: Option<Trouble>, rng: &mut ChaCha8Rng, receiver: &Receiver) -> Vec<f64> {
        let track = Track::new(Moment::EPOCH, LAKE);
        let Reading::Loran(reading) =
            receiver.read(Moment::EPOCH, &track, trouble.into_iter(), rng)
        else {
            panic!("the lake has Loran")
        };
        let truth = receiver.loran.as_ref().unwrap().0.tds_at(LAKE);
        reading.tds.iter().zip(truth).map(|(td, true_us)| td.us - true_us).collect()
    }

    #[test]
    fn each_site_gets_its_own_chain_or_else_satellites() {
        assert_eq!((best(5, LAKE).chain(), best(5, LAKE).tds()), (Some(Gri(7980)), 4));
        assert_eq!(best(2, LAKE).loran.unwrap().1, 0b11, "W and X");
        assert_eq!(best(5, Position { lat: 40.606, lon: -74.045 }).chain(), Some(Gri(9960)));
        assert_eq!(best(5, Position { lat: 55.57, lon: 12.85 }).chain(), None);
    }

    #[test]
    fn noise_is_a_tenth_of_a_microsecond_and_half_correlated() {
        let (mut rng, receiver) = (ChaCha8Rng::seed_from_u64(1), best(5, LAKE));
        let errors: Vec<_> = (0..4000).map(|_| errors_us(None, &mut rng, &receiver)).collect();
        let moment =
            |a: usize, b: usize| errors.iter().map(|us| us[a] * us[b]).sum::<f64>() / 4000.0;
        assert!((moment(0, 0).sqrt() - 0.1).abs() < 0.005);
        assert!((moment(1, 3) / moment(1, 1) - 0.5).abs() < 0.05);
    }

    #[test]
    fn a_slip_moves_one_td_or_for_the_master_all_of_them() {
        let (mut rng, receiver) = (ChaCha8Rng::seed_from_u64(1), best(5, LAKE));
        let mut slipped = |secondary| {
            let errors =
                errors_us(Some(Trouble::Slip { secondary, cycles: 1 }), &mut rng, &receiver);
            errors.into_iter().map(|us| us.round() as i32).collect::<Vec<_>>()
        };
        assert_eq!((slipped(Some(1)), slipped(None)), (vec![0, 10, 0, 0], vec![-10; 4]));
    }
}
