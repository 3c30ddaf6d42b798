//! One feature of a site file, read as people and their GIS programs write it.

use std::collections::BTreeMap;
use std::fmt;

use geo::{CoordsIter, Geometry, LineString, MultiPolygon, Point};
use serde::de::DeserializeOwned;
use serde::de::value::StrDeserializer;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use serde_json::{Map, Value};
use units::Position;

const MAX_TEXT_CHARS: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Kind {
    Bridge,
    Passage,
    Lane,
    Berth,
    Area,
    Entrance,
    Water,
    Radar,
    Mask,
}

/// Properties whose names match in any letter case. Null and blank mean absent, as in QGIS.
#[derive(Clone, Debug, Default)]
pub(crate) struct Properties(Map<String, Value>);

impl Properties {
    pub(crate) fn new(members: Map<String, Value>) -> Self {
        let blank = |value: &Value| value.as_str().map_or(value.is_null(), |s| s.trim().is_empty());
        let present = members.into_iter().filter(|(_, value)| !blank(value));
        Self(present.map(|(key, value)| (plain(&key), value)).collect())
    }

    pub(crate) fn get(&self, key: &str) -> Option<&Value> {
        self.0.get(key)
    }

    /// Whether they are those of a feature that learning drew, and will draw again.
    pub(crate) fn is_learned(&self) -> bool {
        self.get("learned").is_some_and(|value| *value == true || *value == 1 || *value == "true")
    }

    pub(crate) fn text(&self, key: &str) -> Result<Option<String>, String> {
        let text = match self.get(key) {
            None => return Ok(None),
            Some(Value::String(text)) => text.trim().replace(char::is_control, " "),
            Some(Value::Number(number)) => number.to_string(),
            Some(_) => return Err(format!("`{key}` must be text")),
        };
        if text.chars().count() > MAX_TEXT_CHARS {
            return Err(format!("`{key}` is longer than {MAX_TEXT_CHARS} characters"));
        }
        Ok(Some(text))
    }

    /// A number from `least` to `most`, which may be written as text.
    pub(crate) fn number(&self, key: &str, least: f64, most: f64) -> Result<Option<f64>, String> {
        let Some(text) = self.text(key).map_err(|_| format!("`{key}` must be a number"))? else {
            return Ok(None);
        };
        let quoted = self.get(key).is_some_and(Value::is_string);
        if quoted && text.split([',', '.']).nth(1).is_some_and(|digits| digits.len() == 3) {
            return Err(format!(
                "`{key}` is {text:?}, which may be in thousands or a decimal: write a plain number"
            ));
        }
        match text.replace(',', ".").parse() {
            Ok(number) if (least..=most).contains(&number) => Ok(Some(number)),
            _ => Err(format!("`{key}` is {text}, and must be a number from {least} to {most}")),
        }
    }

    /// A list of words, as an array or separated by commas.
    pub(crate) fn words<T: DeserializeOwned>(&self, key: &str) -> Result<Vec<T>, String> {
        let words: Vec<String> = match self.get(key) {
            Some(Value::Array(items)) => {
                items.iter().map(|item| item.as_str().unwrap_or_default().to_owned()).collect()
            }
            _ => self.text(key)?.iter().flat_map(|s| s.split([',', ';'])).map(Into::into).collect(),
        };
        words.iter().map(|text| word(key, text)).collect()
    }
}

fn plain(word: &str) -> String {
    word.trim().to_lowercase().replace([' ', '-'], "_")
}

fn word<T: DeserializeOwned>(key: &str, text: &str) -> Result<T, String> {
    T::deserialize(StrDeserializer::<serde::de::value::Error>::new(&plain(text)))
        .map_err(|error| error.to_string().replace("variant", key))
}

/// A feature whose coordinates are degrees: `x` is longitude and `y` latitude.
#[derive(Clone, Debug)]
pub(crate) struct Feature {
    /// Its place in the file, from 1.
    pub(crate) number: usize,
    pub(crate) kind: Kind,
    pub(crate) name: Option<String>,
    pub(crate) properties: Properties,
    pub(crate) geometry: Geometry,
}

impl Feature {
    pub(crate) fn read(number: usize, text: &RawValue) -> Result<Self, String> {
        let members: BTreeMap<String, &RawValue> =
            serde_json::from_str(text.get()).map_err(|_| "it is not an object")?;
        let member = |key| members.get(key).map(|value| value.get()).filter(|text| *text != "null");
        let properties = member("properties").and_then(|text| serde_json::from_str(text).ok());
        let properties = properties.map(Properties::new).unwrap_or_default();
        let kind = properties.text("kind")?.ok_or(
            "it has no `kind`: give it bridge, passage, lane, berth, area, entrance, water, radar or mask",
        )?;
        let geometry: geojson::Geometry =
            serde_json::from_str(member("geometry").ok_or("it has no geometry")?)
                .map_err(|error| format!("its geometry is not GeoJSON: {error}"))?;
        Ok(Self {
            number,
            kind: word("kind", &kind)?,
            name: properties.text("name")?,
            geometry: degrees(geometry.value)?,
            properties,
        })
    }

    /// Its name, or one made from its kind and number.
    pub(crate) fn name(&self) -> String {
        self.name.clone().unwrap_or_else(|| format!("{:?} {}", self.kind, self.number))
    }

    /// A passage's height above the water.
    pub(crate) fn clearance_m(&self) -> Result<Option<f64>, String> {
        self.properties.number("clearance_m", 0.1, 600.0)
    }

    pub(crate) fn positions(&self) -> impl Iterator<Item = Position> {
        self.geometry.coords_iter().map(|coord| Position { lat: coord.y, lon: coord.x })
    }
}

impl fmt::Display for Feature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = format!("{:?}", self.kind).to_lowercase();
        match &self.name {
            Some(name) => write!(f, "feature {} ({kind} {name:?})", self.number),
            None => write!(f, "feature {} ({kind})", self.number),
        }
    }
}

/// A point, a line or a multipolygon. GIS programs save single shapes as `Multi` of one.
fn degrees(geometry: geojson::GeometryValue) -> Result<Geometry, String> {
    use geojson::GeometryValue as G;
    let point = |position: &geojson::Position| match position.as_slice() {
        [lon, lat, ..] => Ok(Point::new(*lon, *lat)),
        _ => Err("a position needs a longitude and a latitude".to_owned()),
    };
    let line = |positions: &Vec<geojson::Position>| -> Result<LineString, String> {
        positions.iter().map(point).collect()
    };
    let polygon = |rings: &Vec<Vec<geojson::Position>>| -> Result<geo::Polygon, String> {
        let (outer, holes) = rings.split_first().ok_or("a polygon needs a ring")?;
        Ok(geo::Polygon::new(line(outer)?, holes.iter().map(line).collect::<Result<_, _>>()?))
    };
    Ok(match &geometry {
        G::Point { coordinates } => point(coordinates)?.into(),
        G::MultiPoint { coordinates } if coordinates.len() == 1 => point(&coordinates[0])?.into(),
        G::LineString { coordinates } => line(coordinates)?.into(),
        G::MultiLineString { coordinates } if coordinates.len() == 1 => {
            line(&coordinates[0])?.into()
        }
        G::Polygon { coordinates } => MultiPolygon::from(polygon(coordinates)?).into(),
        G::MultiPolygon { coordinates } => {
            coordinates.iter().map(polygon).collect::<Result<MultiPolygon, _>>()?.into()
        }
        other => return Err(format!("it is a {}: make each part a feature", other.type_name())),
    })
}
