//! Columns of numbers, in the unit that their name gives.

use files::{Column, Error, Header, Row, RowError, parse_number};
use units::{KNOT_MPS, MILE_M};

/// The ways to write a unit, and its size in the unit that the watch uses.
type Units = [(&'static [&'static str], f64)];

pub(super) const KNOTS: &Units = &[
    (&["", "kn", "kt", "kts", "knot", "knots"], 1.0),
    (&["kmh", "kph", "kmph"], 1.0 / 3.6 / KNOT_MPS),
    (&["ms", "mps"], 1.0 / KNOT_MPS),
    (&["mph"], MILE_M / 3600.0 / KNOT_MPS),
];
pub(super) const METRES: &Units =
    &[(&["", "m", "metres", "meters"], 1.0), (&["ft", "feet"], 0.3048)];

/// A column of numbers, what to multiply them by, and the units that a cell may give instead.
#[derive(Debug)]
pub(super) struct Quantity(Column, f64, &'static Units);

impl Quantity {
    /// The unit may be in brackets or end the name: `Speed (km/h)`, `speed_kmh`, `length in ft`.
    pub(super) fn find(
        header: &Header,
        names: &[&str],
        units: &'static Units,
    ) -> Result<Option<Self>, Error> {
        let spellings = || {
            units.iter().flat_map(|&(words, scale)| words.iter().map(move |&word| (word, scale)))
        };
        for name in names {
            for (ending, scale) in spellings() {
                let joint = if ending.is_empty() { "" } else { "in" };
                let keys = [format!("{name}{ending}"), format!("{name}{joint}{ending}")];
                let Some(column) = header.find(&[&keys[0], &keys[1]])? else { continue };
                if !ending.is_empty() {
                    return Ok(Some(Self(column, scale, units)));
                }
                let scale_of = |unit: &str| spellings().find(|&(word, _)| word == unit);
                // A column that the user has named may end in its unit too.
                let last_word = column.name().rsplit([' ', '_', '-']).next().unwrap_or_default();
                let found = match column.unit() {
                    "" => scale_of(&last_word.to_lowercase().replace('/', "")).or(scale_of("")),
                    unit => scale_of(unit)
                        .or(scale_of(unit.trim_start_matches("in")).filter(|_| unit != "in")),
                };
                let Some((_, scale)) = found else {
                    return Err(column
                        .error(format!("is in an unknown unit: convert it to {}", units[0].0[1])));
                };
                return Ok(Some(Self(column, scale, units)));
            }
        }
        Ok(None)
    }

    pub(super) fn plain(header: &Header, keys: &[&str]) -> Result<Option<Self>, Error> {
        Ok(header.find(keys)?.map(|column| Self(column, 1.0, &[])))
    }

    pub(super) fn column(&self) -> &Column {
        &self.0
    }

    pub(super) fn read(&self, row: &Row) -> Result<Option<f64>, RowError> {
        let with_unit = || {
            let cell = row.value(&self.0)?;
            let (number, unit) = cell.split_at(cell.find(char::is_alphabetic)?);
            let unit = unit.trim_end_matches('.').to_lowercase().replace('/', "");
            let (_, scale) = self.2.iter().find(|(words, _)| words.contains(&unit.as_str()))?;
            Some(parse_number(number.trim())? * scale)
        };
        match row.number(&self.0) {
            Ok(number) => Ok(number.map(|number| number * self.1)),
            Err(error) => with_unit().map(Some).ok_or(error),
        }
    }
}
