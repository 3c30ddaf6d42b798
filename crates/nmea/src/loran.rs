//! GLC, GTD and RMA: a Loran-C receiver's time differences.

use units::{Gri, LoranReading, MAX_TDS, Signal, Td};

use crate::SetAside;
use crate::line::Fields;

/// No group lasts longer than this, so no secondary can follow its master by more.
const MAX_TD_US: f64 = 100_000.0;

pub(crate) fn glc(fields: &Fields) -> Result<LoranReading, SetAside> {
    // Receivers leave off empty pairs, but only a checksum shows that nothing else is missing.
    fields.require(if fields.has_checksum { 3 } else { 3 + 2 * MAX_TDS })?;
    let gri = fields.get(1).parse().ok().filter(|gri| Gri::RANGE.contains(gri)).map(Gri);
    let mut reading = LoranReading { gri, ..LoranReading::default() };
    let Some(master) = signal(fields.get(3)) else { return Ok(reading) };
    reading.master = master;
    for number in (4..).step_by(2).take(MAX_TDS) {
        if let (Some(us), Some(signal)) = (td_us(fields, number)?, signal(fields.get(number + 1))) {
            reading.tds.push(Td { us, signal });
        }
    }
    Ok(reading)
}

/// The sentence that GLC replaced: five TDs, with no chain and no flags.
pub(crate) fn gtd(fields: &Fields) -> Result<LoranReading, SetAside> {
    fields.require(if fields.has_checksum { 1 } else { MAX_TDS })?;
    let mut reading = LoranReading::default();
    for number in 1..=MAX_TDS {
        reading.tds.extend(td_us(fields, number)?.map(Td::valid));
    }
    Ok(reading)
}

/// `None` if the sentence is valid and has no TDs, as when an instrument repeats a GPS position.
pub(crate) fn rma(fields: &Fields) -> Result<Option<LoranReading>, SetAside> {
    fields.require(7)?;
    // Its one warning stands for blink, cycle and weak signal alike, so nothing can be salvaged.
    if fields.get(1) != "A" || !crate::satellite::is_measured(fields.get(12)) {
        return Ok(Some(LoranReading::default()));
    }
    let tds = [td_us(fields, 6)?, td_us(fields, 7)?].into_iter().flatten().map(Td::valid);
    let reading = LoranReading { tds: tds.collect(), ..LoranReading::default() };
    Ok(Some(reading).filter(|reading| !reading.tds.is_empty()))
}

/// Some receivers write zero for a secondary that they do not hear.
fn td_us(fields: &Fields, number: usize) -> Result<Option<f64>, SetAside> {
    match fields.number(number) {
        Some(us) => Ok((us > 0.0 && us < MAX_TD_US).then_some(us)),
        None if fields.get(number).trim().is_empty() => Ok(None),
        None => Err(SetAside::Malformed),
    }
}

/// `None` for any other letter, such as the `V` that means "not valid" elsewhere.
fn signal(status: &str) -> Option<Signal> {
    match status {
        "A" | "" => Some(Signal::Valid),
        "B" => Some(Signal::Blink),
        "C" => Some(Signal::Cycle),
        "S" => Some(Signal::Low),
        _ => None,
    }
}
