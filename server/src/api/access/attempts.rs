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

/// An address may fail this often in a row, and then once each `COST`.
const BURST: u32 = 10;
const COST: Duration = Duration::from_secs(10);

const MAX_ADDRESSES: usize = 10_000;

/// For each address, when its failures will have been forgotten.
#[derive(Default)]
pub(crate) struct Attempts(Mutex<HashMap<IpAddr, Instant>>);

impl Attempts {
    fn debts(&self) -> MutexGuard<'_, HashMap<IpAddr, Instant>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Counts an attempt as failed in advance, so that guesses made at once are limited too.
    /// Past the limit, says how long to wait.
    pub(crate) fn charge(&self, address: IpAddr, now: Instant) -> Result<(), Duration> {
        let (mut debts, address) = (self.debts(), network(address));
        if debts.len() >= MAX_ADDRESSES {
            debts.retain(|_, clear_at| *clear_at > now);
        }
        if debts.len() >= MAX_ADDRESSES && !debts.contains_key(&address) {
            return Err(COST);
        }
        let clear_at = debts.entry(address).or_insert(now);
        let owed = clear_at.saturating_duration_since(now) + COST;
        if owed > COST * BURST {
            return Err(owed - COST * BURST);
        }
        *clear_at = now + owed;
        Ok(())
    }

    /// Takes back the charge for an attempt that succeeded.
    pub(crate) fn refund(&self, address: IpAddr) {
        if let Some(clear_at) = self.debts().get_mut(&network(address)) {
            *clear_at = clear_at.checked_sub(COST).unwrap_or(*clear_at);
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
        for host in 0..BURST {
            assert_eq!(attempts.charge(address(&format!("2001:db8::{host}")), now), Ok(()));
        }
        assert_eq!(attempts.charge(address("2001:db8::ff"), now), Err(COST));
        assert_eq!(attempts.charge(address("2001:db8:1::1"), now), Ok(()));
        assert_eq!(attempts.charge(address("2001:db8::ff"), now + COST), Ok(()));
        assert_eq!(attempts.charge(address("2001:db8::ff"), now + COST), Err(COST));
    }

    #[test]
    fn signing_in_costs_nothing_and_forgives_nothing() {
        let (attempts, now, room) = (Attempts::default(), Instant::now(), address("192.0.2.1"));
        for _ in 0..BURST {
            attempts.charge(room, now).unwrap();
            attempts.refund(room);
            attempts.charge(room, now).unwrap();
        }
        assert!(attempts.charge(room, now).is_err());
    }
}
