//! A receiver's readings as whole numbers, in full or by their low bits alone.

use std::time::Duration;

use arrayvec::ArrayVec;
use units::{Gri, LoranReading, MAX_TDS, Position, SatelliteFix, Signal, Td};

use super::bits::{Reader, Writer};

/// The oldest reading that is worth sending.
pub(crate) const MAX_AGE: Duration = Duration::from_secs(30);

const SIGNALS: [Signal; 4] = [Signal::Valid, Signal::Blink, Signal::Cycle, Signal::Low];
const GRI_BITS: u32 = 14;
const STEPS_PER_US: f64 = 20.0;
const STEPS_PER_DEG: f64 = 1e5;
const UNKNOWN_SPEED: u16 = 1023;
const UNKNOWN_COURSE: u16 = 511;

/// A number that changes little between reports, so that a brief one need carry only its low bits.
#[derive(Clone, Copy)]
struct Field {
    full_bits: u32,
    brief_bits: u32,
}

const TD: Field = Field { full_bits: 21, brief_bits: 10 };
const LAT: Field = Field { full_bits: 25, brief_bits: 13 };
const LON: Field = Field { full_bits: 26, brief_bits: 13 };

impl Field {
    fn width(self, brief: bool) -> u32 {
        if brief { self.brief_bits } else { self.full_bits }
    }

    /// The number nearest to `previous` that has the same low bits as `value`.
    fn expand(self, value: u32, previous: u32) -> u32 {
        let unused = u32::BITS - self.brief_bits;
        let change = (value.wrapping_sub(previous) << unused).cast_signed() >> unused;
        previous.wrapping_add_signed(change) & ((1 << self.full_bits) - 1)
    }
}

fn whole_seconds(age: Duration) -> u8 {
    age.min(MAX_AGE).as_secs_f64().round() as u8
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Loran {
    pub age_s: u8,
    /// Zero when unknown.
    gri: u16,
    master: Signal,
    /// Never empty.
    tds: ArrayVec<(Signal, u32), MAX_TDS>,
}

impl Loran {
    /// Leaves out any TD that no chain could give, and is `None` if that leaves nothing.
    pub(crate) fn new(reading: &LoranReading, age: Duration) -> Option<Self> {
        let steps = |td: &Td| {
            let steps = (td.us * STEPS_PER_US).round();
            (0.0..f64::from(1 << TD.full_bits))
                .contains(&steps)
                .then_some((td.signal, steps as u32))
        };
        let tds: ArrayVec<_, MAX_TDS> = reading.tds.iter().filter_map(steps).collect();
        let gri = reading.gri.map(|gri| gri.0).filter(|gri| gri >> GRI_BITS == 0).unwrap_or(0);
        (!tds.is_empty()).then(|| Self {
            age_s: whole_seconds(age),
            gri,
            master: reading.master,
            tds,
        })
    }

    pub(crate) fn reading(&self) -> LoranReading {
        let td =
            |&(signal, steps): &(Signal, u32)| Td { us: f64::from(steps) / STEPS_PER_US, signal };
        LoranReading {
            gri: (self.gri != 0).then_some(Gri(self.gri)),
            master: self.master,
            tds: self.tds.iter().map(td).collect(),
        }
    }

    pub(super) fn count(&self) -> usize {
        self.tds.len()
    }

    pub(super) fn write(&self, writer: &mut Writer, brief: bool) {
        writer.put(5, self.age_s);
        if !brief {
            writer.put(GRI_BITS, self.gri);
        }
        writer.put_code(2, &SIGNALS, self.master);
        for &(signal, steps) in &self.tds {
            writer.put_code(2, &SIGNALS, signal);
            writer.put(TD.width(brief), steps);
        }
    }

    pub(super) fn read(reader: &mut Reader<'_>, count: usize, brief: bool) -> Option<Self> {
        let age_s = reader.take(5)?;
        let gri = if brief { 0 } else { reader.take(GRI_BITS)? };
        let master = reader.take_code(2, &SIGNALS)?;
        let mut tds = ArrayVec::new();
        for _ in 0..count {
            tds.try_push((reader.take_code(2, &SIGNALS)?, reader.take(TD.width(brief))?)).ok()?;
        }
        Some(Self { age_s, gri, master, tds })
    }

    /// This reading, with all that a brief report leaves out taken from `previous`.
    pub(super) fn expand(&self, previous: &Self) -> Option<Self> {
        let pairs = self.tds.iter().zip(&previous.tds);
        let tds = pairs.map(|(&(signal, low), &(_, old))| (signal, TD.expand(low, old))).collect();
        (self.count() == previous.count()).then_some(Self { gri: previous.gri, tds, ..*self })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Satellite {
    pub age_s: u8,
    /// Steps north of the south pole.
    lat: u32,
    /// Steps east of the antimeridian.
    lon: u32,
    speed_dkn: u16,
    course_deg: u16,
}

impl Satellite {
    /// `None` for a position that is not on Earth.
    pub(crate) fn new(fix: &SatelliteFix, age: Duration) -> Option<Self> {
        let position = Position::new(fix.position.lat, fix.position.lon).ok()?;
        let speed = fix.speed_kn.filter(|speed| (0.0..102.25).contains(speed));
        let course = fix.course_deg.filter(|course| (0.0..=360.0).contains(course));
        Some(Self {
            age_s: whole_seconds(age),
            lat: ((position.lat + 90.0) * STEPS_PER_DEG).round() as u32,
            lon: ((position.lon + 180.0) * STEPS_PER_DEG).round() as u32,
            speed_dkn: speed.map_or(UNKNOWN_SPEED, |speed| (speed * 10.0).round() as u16),
            course_deg: course.map_or(UNKNOWN_COURSE, |course| course.round() as u16 % 360),
        })
    }

    pub(crate) fn fix(&self) -> Option<SatelliteFix> {
        let degrees = |steps, origin| (f64::from(steps) - origin * STEPS_PER_DEG) / STEPS_PER_DEG;
        Some(SatelliteFix {
            position: Position::new(degrees(self.lat, 90.0), degrees(self.lon, 180.0)).ok()?,
            speed_kn: (self.speed_dkn != UNKNOWN_SPEED).then(|| f64::from(self.speed_dkn) / 10.0),
            course_deg: (self.course_deg < 360).then(|| f64::from(self.course_deg)),
        })
    }

    pub(super) fn write(&self, writer: &mut Writer, brief: bool) {
        writer.put(5, self.age_s);
        writer.put(LAT.width(brief), self.lat);
        writer.put(LON.width(brief), self.lon);
        writer.put(10, self.speed_dkn);
        writer.put(9, self.course_deg);
    }

    pub(super) fn read(reader: &mut Reader<'_>, brief: bool) -> Option<Self> {
        Some(Self {
            age_s: reader.take(5)?,
            lat: reader.take(LAT.width(brief))?,
            lon: reader.take(LON.width(brief))?,
            speed_dkn: reader.take(10)?,
            course_deg: reader.take(9)?,
        })
    }

    /// This fix, with the high bits of its position taken from `previous`.
    pub(super) fn expand(&self, previous: &Self) -> Self {
        let (lat, lon) = (LAT.expand(self.lat, previous.lat), LON.expand(self.lon, previous.lon));
        Self { lat, lon, ..*self }
    }
}
