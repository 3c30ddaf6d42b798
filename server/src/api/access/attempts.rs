//! The limit on wrong passwords.
//!
//! It counts by address and not by name, so that nobody can lock an operator out by guessing at
//! their password. Only failures count, so that a watch room behind one address can all sign in.

use std::{
    collections::HashMap,
    net::{IpAddr, Ipv6Addr},
    sync::{Mutex, MutexGuard, PoisonError},
    time::{Duration, Instant},
};

/// An address may fail this many times in a row. After that it gets one more attempt each time that
/// an earlier failure is forgotten.
const MAX_IN_A_ROW: u32 = 10;
const FORGET_ONE_EVERY: Duration = Duration::from_secs(10);

const MAX_ADDRESSES: usize = 10_000;

/// For each address, when its failures will have been forgotten.
#[derive(Default)]
pub(crate) struct Attempts(Mutex<HashMap<IpAddr, Instant>>);

impl Attempts {
    fn forgotten_at(&self) -> MutexGuard<'_, HashMap<IpAddr, Instant>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Counts an attempt as failed in advance, so that guesses made at once are limited too.
    /// Past the limit, says how long to wait.
    pub(crate) fn count_failure(&self, address: IpAddr, now: Instant) -> Result<(), Duration> {
        let (mut forgotten_at, address) = (self.forgotten_at(), network(address));
        if forgotten_at.len() >= MAX_ADDRESSES {
            forgotten_at.retain(|_, clear_at| *clear_at > now);
        }
        if forgotten_at.len() >= MAX_ADDRESSES && !forgotten_at.contains_key(&address) {
            return Err(FORGET_ONE_EVERY);
        }
        let clear_at = forgotten_at.entry(address).or_insert(now);
        let remembered_for = clear_at.saturating_duration_since(now) + FORGET_ONE_EVERY;
        if remembered_for > FORGET_ONE_EVERY * MAX_IN_A_ROW {
            return Err(remembered_for - FORGET_ONE_EVERY * MAX_IN_A_ROW);
        }
        *clear_at = now + remembered_for;
        Ok(())
    }

    /// Takes back the failure that was counted in advance for an attempt that succeeded.
    pub(crate) fn take_back_failure(&self, address: IpAddr) {
        if let Some(clear_at) = self.forgotten_at().get_mut(&network(address)) {
            *clear_at = clear_at.checked_sub(FORGET_ONE_EVERY).unwrap_or(*clear_at);
        }
    }
}

/// One IPv6 machine commonly has a whole /64 to choose its address from.
fn network(address: IpAddr) -> IpAddr {
    match address.to_canonical() {
        IpAddr::V6(v6) => Ipv6Addr::from_bits(v6.to_bits() >> 64 << 64).into(),
        v4 => v4,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn address(text: &str) -> IpAddr {
        text.parse().unwrap()
    }

    #[test]
    fn a_network_that_keeps_failing_waits_and_others_do_not() {
        let (attempts, now) = (Attempts::default(), Instant::now());
        for host in 0..MAX_IN_A_ROW {
            assert_eq!(attempts.count_failure(address(&format!("2001:db8::{host}")), now), Ok(()));
        }
        assert_eq!(attempts.count_failure(address("2001:db8::ff"), now), Err(FORGET_ONE_EVERY));
        assert_eq!(attempts.count_failure(address("2001:db8:1::1"), now), Ok(()));
        assert_eq!(attempts.count_failure(address("2001:db8::ff"), now + FORGET_ONE_EVERY), Ok(()));
        assert_eq!(
            attempts.count_failure(address("2001:db8::ff"), now + FORGET_ONE_EVERY),
            Err(FORGET_ONE_EVERY)
        );
    }

    #[test]
    fn signing_in_costs_nothing_and_forgives_nothing() {
        let (attempts, now, room) = (Attempts::default(), Instant::now(), address("192.0.2.1"));
        for _ in 0..MAX_IN_A_ROW {
            attempts.count_failure(room, now).unwrap();
            attempts.take_back_failure(room);
            attempts.count_failure(room, now).unwrap();
        }
        assert!(attempts.count_failure(room, now).is_err());
    }
}
