//! What the tug's receivers have said lately.

use units::{LoranReading, Moment, SatelliteFix};

use crate::wire::{self, MAX_AGE};
use crate::{Measured, Receiver};

#[derive(Debug, Default)]
pub(super) struct Readings {
    pub loran: Option<Measured<LoranReading>>,
    pub satellite: Option<Measured<SatelliteFix>>,
    /// When a receiver last said anything, even that it has no fix.
    pub last_heard: Option<Moment>,
}

impl Readings {
    pub(super) fn loran(&self, now: Moment) -> Option<wire::Loran> {
        let reading = fresh(&self.loran, now)?;
        wire::Loran::new(&reading.value, now.since(reading.at))
    }

    pub(super) fn satellite(&self, now: Moment) -> Option<wire::Satellite> {
        let fix = fresh(&self.satellite, now)?;
        wire::Satellite::new(&fix.value, now.since(fix.at))
    }

    pub(super) fn state(&self, now: Moment) -> Receiver {
        if self.last_heard.is_none_or(|last_heard| now.since(last_heard) > MAX_AGE) {
            return Receiver::Dead;
        }
        let sound = match fresh(&self.loran, now) {
            Some(Measured { value: reading, .. }) => {
                reading.tds.len() >= 2 && !reading.is_flagged()
            }
            None => fresh(&self.satellite, now).is_some(),
        };
        if sound { Receiver::Ok } else { Receiver::Degraded }
    }
}

fn fresh<T>(reading: &Option<Measured<T>>, now: Moment) -> Option<&Measured<T>> {
    reading.as_ref().filter(|reading| now.since(reading.at) <= MAX_AGE)
}
