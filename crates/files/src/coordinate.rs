//! Latitudes and longitudes, in decimal degrees or as navigators write them.

use units::Position;

use crate::number::{normalise, parse_number};
use crate::{Column, Error, Header, Row, RowError};

const LATITUDE: [&str; 7] =
    ["lat", "latitude", "latdeg", "latdd", "latitudedeg", "latitud", "breite"];
const LONGITUDE: [&str; 9] =
    ["lon", "longitude", "long", "lng", "londeg", "londd", "longitudedeg", "longitud", "lange"];
const NORTH_SOUTH: [&str; 5] = ["ns", "lathemisphere", "lathem", "latdir", "latns"];
const EAST_WEST: [&str; 5] = ["ew", "lonhemisphere", "lonhem", "londir", "lonew"];
const MINUTES: [&str; 4] = ["latmin", "latminutes", "lonmin", "lonminutes"];

const NOT_DEGREES: &str = "is not in degrees, such as -90.12 or 90 07.2 W";

/// Which coordinate a value is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    /// North or south.
    Latitude,
    /// East or west.
    Longitude,
}

impl Axis {
    /// The sign that a hemisphere's letter gives.
    fn sign(self, letter: char) -> Result<f64, &'static str> {
        match (self, letter.to_ascii_uppercase()) {
            (Self::Latitude, 'N') | (Self::Longitude, 'E') => Ok(1.0),
            (Self::Latitude, 'S') | (Self::Longitude, 'W') => Ok(-1.0),
            (_, 'N' | 'S' | 'E' | 'W') => {
                Err("has the other axis's letter: are latitude and longitude swapped?")
            }
            _ => Err(NOT_DEGREES),
        }
    }

    fn check(self, degrees: f64) -> Result<f64, &'static str> {
        match (self, degrees.abs()) {
            (_, ..=90.0) | (Self::Longitude, ..=180.0) => Ok(degrees),
            (Self::Latitude, ..=180.0) => {
                Err("is past 90 degrees: are latitude and longitude swapped?")
            }
            (_, 20_000.0..) => {
                Err("is not in degrees: projected metres must be converted to WGS84")
            }
            _ => Err("is out of range"),
        }
    }
}

/// Reads signed degrees, or degrees, minutes and seconds with or without a hemisphere's letter.
/// The error completes a sentence that starts with the text.
pub fn parse_coordinate(text: &str, axis: Axis) -> Result<f64, &'static str> {
    if let Some(degrees) = text.parse().ok().filter(|degrees: &f64| degrees.is_finite()) {
        return axis.check(degrees);
    }
    let text = normalise(text);
    let text = text.trim();
    let ends = [text.chars().next(), text.chars().next_back()];
    let (letter, rest) = match ends.map(|end| end.filter(char::is_ascii_alphabetic)) {
        [Some(letter), None] => (Some(letter), text[1..].trim()),
        [None, Some(letter)] => (Some(letter), text[..text.len() - 1].trim()),
        _ => (None, text),
    };
    let (negative, rest) = rest.strip_prefix('-').map_or((false, rest), |rest| (true, rest));
    let size = magnitude(rest, letter.is_some()).ok_or(NOT_DEGREES)?;
    let sign = letter.map(|letter| axis.sign(letter)).transpose()?;
    if negative && sign == Some(1.0) {
        return Err("has a minus sign that contradicts its letter");
    }
    axis.check(size * sign.unwrap_or(if negative { -1.0 } else { 1.0 }))
}

/// Unsigned degrees. With a hemisphere, `3011.4` is a receiver's way to write 30° 11.4'.
fn magnitude(text: &str, has_hemisphere: bool) -> Option<f64> {
    // A minus sign after the number is a sign that would be lost, not a separator.
    if text.ends_with('-') || text.starts_with('-') {
        return None;
    }
    let is_mark = |c: char| " °:-'\"′″’”".contains(c);
    let parts: Vec<&str> = text.split(is_mark).filter(|part| !part.is_empty()).collect();
    let numbers = parts.iter().map(|part| parse_number(part)).collect::<Option<Vec<f64>>>()?;
    let whole_digits = parts.first()?.bytes().take_while(u8::is_ascii_digit).count();
    let (degrees, minutes, seconds) = match numbers[..] {
        [packed] if has_hemisphere && (4..=5).contains(&whole_digits) => {
            ((packed / 100.0).trunc(), packed % 100.0, 0.0)
        }
        [degrees] => return Some(degrees),
        [degrees, minutes] => (degrees, minutes, 0.0),
        [degrees, minutes, seconds] if minutes.fract() == 0.0 => (degrees, minutes, seconds),
        _ => return None,
    };
    let sound = degrees.fract() == 0.0 && minutes < 60.0 && seconds < 60.0;
    sound.then_some(degrees + minutes / 60.0 + seconds / 3600.0)
}

/// The columns that give a position.
#[derive(Clone, Debug)]
pub struct PositionColumns([AxisColumns; 2]);

#[derive(Clone, Debug)]
struct AxisColumns {
    axis: Axis,
    value: Column,
    hemisphere: Option<Column>,
}

impl PositionColumns {
    /// Whether a header names a latitude and a longitude.
    pub fn are_in(header: &Header) -> bool {
        header.has(&LATITUDE) && header.has(&LONGITUDE)
    }

    /// The columns, if the header names both.
    pub fn find(header: &Header) -> Result<Option<Self>, Error> {
        let (Some(lat), Some(lon)) = (header.find(&LATITUDE)?, header.find(&LONGITUDE)?) else {
            return Ok(None);
        };
        if let Some(minutes) = header.find(&MINUTES)? {
            return Err(
                minutes.error("must be joined to its degrees in one cell, such as 30 11.4 N")
            );
        }
        Ok(Some(Self([
            AxisColumns {
                axis: Axis::Latitude,
                value: lat,
                hemisphere: header.find(&NORTH_SOUTH)?,
            },
            AxisColumns { axis: Axis::Longitude, value: lon, hemisphere: header.find(&EAST_WEST)? },
        ])))
    }

    /// A row's position, or `None` if both cells are empty.
    pub fn read(&self, row: &Row) -> Result<Option<Position>, RowError> {
        let [lat, lon] = &self.0;
        match (lat.read(row)?, lon.read(row)?) {
            (Some(lat), Some(lon)) => Ok(Some(Position { lat, lon })),
            (None, None) => Ok(None),
            (None, _) => Err(row.bad_cell("bad position", &lat.value, "is not a latitude")),
            (_, None) => Err(row.bad_cell("bad position", &lon.value, "is not a longitude")),
        }
    }
}

impl AxisColumns {
    fn read(&self, row: &Row) -> Result<Option<f64>, RowError> {
        let Some(text) = row.value(&self.value) else { return Ok(None) };
        // The hemisphere may have a column of its own, or be in the name: `Longitude (°W)`.
        let named = match self.value.unit() {
            "w" | "degw" | "west" => Some("W"),
            "s" | "degs" | "south" => Some("S"),
            _ => None,
        };
        let letter = self.hemisphere.as_ref().and_then(|column| row.value(column)).or(named);
        let degrees = match letter.filter(|_| !text.contains(char::is_alphabetic)) {
            Some(letter) => parse_coordinate(&format!("{text} {letter}"), self.axis),
            None => parse_coordinate(text, self.axis),
        };
        degrees.map(Some).map_err(|problem| row.bad_cell("bad position", &self.value, problem))
    }
}
