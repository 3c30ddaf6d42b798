//! The source of nonces, challenges and back-off.

use std::io;

use rand::SeedableRng;
use rand_chacha::ChaCha20Rng;
use units::Moment;

/// A seed from the operating system, as [`Base`](crate::Base) and [`Tug`](crate::Tug) need outside
/// a simulation: whoever can guess the seed can guess the nonces that stop replays.
pub fn random_seed() -> io::Result<u64> {
    getrandom::u64().map_err(io::Error::other)
}

/// The starting time picks the stream, so that even a reused seed repeats no nonce after a restart.
pub(crate) fn generator(seed: u64, now: Moment) -> ChaCha20Rng {
    let mut rng = ChaCha20Rng::seed_from_u64(seed);
    rng.set_stream(now.as_millis().cast_unsigned());
    rng
}
