//! Columns of numbers, in the unit that their name gives.

use files::{Column, Error, Header, Row, RowError, parse_number};
use units::{KNOT_MPS, MILE_M};

/// A unit that a table may use.
#[derive(Debug)]
pub(super) struct Unit {
    spellings: &'static [&'static str],
    /// Its size in the unit that the watch uses.
    scale: f64,
}

/// Each list starts with the watch's own unit. Its first spelling is empty, for a column that names
/// no unit, and its second is the one that messages use.
pub(super) const KNOTS: &[Unit] = &[
    Unit { spellings: &["", "kn", "kt", "kts", "knot", "knots"], scale: 1.0 },
    Unit { spellings: &["kmh", "kph", "kmph"], scale: 1.0 / 3.6 / KNOT_MPS },
    Unit { spellings: &["ms", "mps"], scale: 1.0 / KNOT_MPS },
    Unit { spellings: &["mph"], scale: MILE_M / 3600.0 / KNOT_MPS },
];
pub(super) const METRES: &[Unit] = &[
    Unit { spellings: &["", "m", "metres", "meters"], scale: 1.0 },
    Unit { spellings: &["ft", "feet"], scale: 0.3048 },
];

/// A column of numbers.
#[derive(Debug)]
pub(super) struct Quantity {
    column: Column,
    /// What to multiply a plain number by.
    scale: f64,
    /// The units that a cell may name for itself, as in `12 ft`.
    units: &'static [Unit],
}

impl Quantity {
    /// The unit may be in brackets or end the name: `Speed (km/h)`, `speed_kmh`, `length in ft`.
    pub(super) fn find(
        header: &Header,
        names: &[&str],
        units: &'static [Unit],
    ) -> Result<Option<Self>, Error> {
        let spellings =
            || units.iter().flat_map(|unit| unit.spellings.iter().map(|&word| (word, unit.scale)));
        for name in names {
            for (ending, scale) in spellings() {
                let joint = if ending.is_empty() { "" } else { "in" };
                let keys = [format!("{name}{ending}"), format!("{name}{joint}{ending}")];
                let Some(column) = header.find(&[&keys[0], &keys[1]])? else { continue };
                if !ending.is_empty() {
                    return Ok(Some(Self { column, scale, units }));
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
                    return Err(column.error(format!(
                        "is in an unknown unit: convert it to {}",
                        units[0].spellings[1]
                    )));
                };
                return Ok(Some(Self { column, scale, units }));
            }
        }
        Ok(None)
    }

    pub(super) fn plain(header: &Header, keys: &[&str]) -> Result<Option<Self>, Error> {
        Ok(header.find(keys)?.map(|column| Self { column, scale: 1.0, units: &[] }))
    }

    pub(super) fn column(&self) -> &Column {
        &self.column
    }

    pub(super) fn read(&self, row: &Row) -> Result<Option<f64>, RowError> {
        let with_unit = || {
            let cell = row.value(&self.column)?;
            let (number, unit) = cell.split_at(cell.find(char::is_alphabetic)?);
            let unit = unit.trim_end_matches('.').to_lowercase().replace('/', "");
            let unit = self.units.iter().find(|known| known.spellings.contains(&unit.as_str()))?;
            Some(parse_number(number.trim())? * unit.scale)
        };
        match row.number(&self.column) {
            Ok(number) => Ok(number.map(|number| number * self.scale)),
            Err(error) => with_unit().map(Some).ok_or(error),
        }
    }
}
