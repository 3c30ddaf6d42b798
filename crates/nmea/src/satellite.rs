//! RMC, GGA and GLL: a receiver's own position.

use chrono::{NaiveDate, NaiveTime};
use units::{Position, SatelliteFix};

use crate::line::Fields;
use crate::{SetAside, time};

/// The top of AIS's scale, and beyond any vessel.
pub(crate) const MAX_SPEED_KN: f64 = 102.2;

/// What one position sentence holds.
pub(crate) struct Observation {
    pub(crate) fix: Option<SatelliteFix>,
    pub(crate) time: Option<NaiveTime>,
    pub(crate) date: Option<NaiveDate>,
}

pub(crate) fn rmc(fields: &Fields) -> Result<Observation, SetAside> {
    fields.require(8)?;
    let valid = fields.get(2) == "A" && is_measured(fields.get(12));
    Ok(Observation {
        fix: position(fields, 3, valid)?.map(|at| fix(at, fields.number(7), fields.number(8))),
        time: time::of_day(fields.get(1)),
        date: time::date(fields.get(9)),
    })
}

pub(crate) fn gga(fields: &Fields) -> Result<Observation, SetAside> {
    fields.require(6)?;
    // 0 is no fix; 6 to 8 are reckoned, typed in and simulated.
    let valid = matches!(fields.get(6).parse(), Ok(1..=5 | 9_u8));
    Ok(Observation {
        fix: position(fields, 2, valid)?.map(|at| fix(at, None, None)),
        time: time::of_day(fields.get(1)),
        date: None,
    })
}

/// Before NMEA 2.0, GLL ended after the longitude.
pub(crate) fn gll(fields: &Fields) -> Result<Observation, SetAside> {
    fields.require(4)?;
    let valid = matches!(fields.get(6), "A" | "") && is_measured(fields.get(7));
    Ok(Observation {
        fix: position(fields, 1, valid)?.map(|at| fix(at, None, None)),
        time: time::of_day(fields.get(5)),
        date: None,
    })
}

/// The position in a valid RMA sentence.
pub(crate) fn rma(fields: &Fields) -> Result<Observation, SetAside> {
    let fix = position(fields, 2, true)?.map(|at| fix(at, fields.number(8), fields.number(9)));
    Ok(Observation { fix, time: None, date: None })
}

/// False for the mode letters that mean reckoned, typed in, simulated and not valid.
pub(crate) fn is_measured(mode: &str) -> bool {
    !matches!(mode, "E" | "M" | "S" | "N")
}

/// A fix in which a speed or course out of range is unknown.
pub(crate) fn fix(position: Position, speed_kn: Option<f64>, course: Option<f64>) -> SatelliteFix {
    SatelliteFix {
        position,
        speed_kn: speed_kn.filter(|speed| (0.0..=MAX_SPEED_KN).contains(speed)),
        course_deg: course.filter(|course| (0.0..=360.0).contains(course)).map(|deg| deg % 360.0),
    }
}

/// `None` out of range, and at 0,0, which receivers send before their first fix.
pub(crate) fn place(lat: f64, lon: f64) -> Option<Position> {
    Position::new(lat, lon).ok().filter(|_| (lat, lon) != (0.0, 0.0))
}

/// Reads the four fields from `first`.
pub(crate) fn position(
    fields: &Fields,
    first: usize,
    valid: bool,
) -> Result<Option<Position>, SetAside> {
    if !valid || fields.get(first).is_empty() || fields.get(first + 2).is_empty() {
        return Ok(None);
    }
    let lat = degrees(fields, first, ["N", "S"]).ok_or(SetAside::Malformed)?;
    let lon = degrees(fields, first + 2, ["E", "W"]).ok_or(SetAside::Malformed)?;
    Ok(place(lat, lon))
}

/// Reads `dddmm.mmm` and the hemisphere after it.
fn degrees(fields: &Fields, number: usize, [positive, negative]: [&str; 2]) -> Option<f64> {
    let packed = fields.number(number).filter(|packed| *packed >= 0.0 && packed % 100.0 <= 60.0)?;
    let degrees = (packed / 100.0).floor() + packed % 100.0 / 60.0;
    match fields.get(number + 1) {
        hemisphere if hemisphere == positive => Some(degrees),
        hemisphere if hemisphere == negative => Some(-degrees),
        _ => None,
    }
}
