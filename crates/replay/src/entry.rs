//! One thing that a recording says of one vessel.

use nmea::{AisDetails, AisPosition};
use serde::{Deserialize, Serialize};
use units::{LoranReading, Moment, Plot, PlotPlace, Position};
use watch::{Motion, Particulars, Source, VesselId, VesselKind};

/// One row of a track file, or one message of a log.
#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    /// When it was measured.
    pub time: Moment,
    /// Whose it is.
    pub vessel: VesselId,
    /// Where the vessel was, unless the entry only describes it.
    pub reading: Option<Reading>,
    /// What it says of the vessel's name, kind and size.
    pub particulars: Particulars,
    /// What else it says of the vessel.
    pub details: AisDetails,
}

/// Where a vessel was.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Reading {
    /// A position from a table, or from a boat's own receiver.
    Fix {
        /// The position.
        position: Position,
        /// The speed and course that came with it.
        #[serde(with = "StoredMotion")]
        motion: Motion,
        /// Where it came from.
        source: Source,
    },
    /// An AIS position report.
    Ais(#[serde(with = "StoredAis")] AisPosition),
    /// TDs.
    Loran(LoranReading),
    /// A radar's targets, or with none the news that it is alive. The entry's `vessel` is then the
    /// radar's name, or empty for the site's only one.
    Radar(Vec<Plot>),
}

impl Reading {
    /// The position, where it needs no solving.
    pub fn position(&self) -> Option<Position> {
        match self {
            Self::Fix { position, .. } => Some(*position),
            Self::Ais(report) => report.position,
            Self::Loran(_) | Self::Radar(_) => None,
        }
    }

    pub(crate) fn speed_kn(&self) -> Option<f64> {
        match self {
            Self::Fix { motion, .. } => motion.speed_kn,
            Self::Ais(report) => report.speed_kn,
            Self::Loran(_) | Self::Radar(_) => None,
        }
    }
}

/// An entry in a temporary file. The order of the fields is the order in which entries are played.
#[derive(Serialize, Deserialize)]
struct Stored {
    time: [u8; 8],
    vessel: VesselId,
    /// Orders one vessel's entries at one instant. The watch keeps only the first fix of an
    /// instant, so descriptions come first, then fixes with a speed, then those without.
    rank: u8,
    reading: Option<Reading>,
    #[serde(with = "StoredParticulars")]
    particulars: Particulars,
    details: AisDetails,
}

impl Entry {
    /// Appends bytes that sort by time, and then in a way that the file's own order cannot change.
    pub(crate) fn encode(self, bytes: &mut Vec<u8>) -> postcard::Result<()> {
        let Self { time, vessel, reading, particulars, details } = self;
        let rank = match &reading {
            None => 0,
            // A lost track comes first, so that its number is free to be given again. A position
            // comes before a range and bearing, because it is the finer of the two.
            Some(Reading::Radar(plots)) => match plots.first().and_then(|plot| plot.place) {
                None => 0,
                Some(PlotPlace::Position(_)) => 1,
                Some(_) => 2,
            },
            Some(reading) if reading.speed_kn().is_some() => 1,
            Some(_) => 2,
        };
        // With the sign bit flipped, big-endian bytes sort as the signed numbers do.
        let time = (time.as_millis() ^ i64::MIN).to_be_bytes();
        postcard::to_io(&Stored { time, vessel, rank, reading, particulars, details }, bytes)
            .map(drop)
    }

    pub(crate) fn decode(bytes: &[u8]) -> postcard::Result<Self> {
        let Stored { time, vessel, reading, particulars, details, .. } =
            postcard::from_bytes(bytes)?;
        let time = Moment::from_millis(i64::from_be_bytes(time) ^ i64::MIN);
        Ok(Self { time, vessel, reading, particulars, details })
    }
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Motion")]
struct StoredMotion {
    speed_kn: Option<f64>,
    course_deg: Option<f64>,
    heading_deg: Option<f64>,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "AisPosition")]
struct StoredAis {
    mmsi: u32,
    coarse: bool,
    position: Option<Position>,
    speed_kn: Option<f64>,
    course_deg: Option<f64>,
    heading_deg: Option<f64>,
    moored_or_anchored: bool,
    /// These travel in the entry's own particulars.
    #[serde(skip)]
    particulars: Option<Box<nmea::AisStatic>>,
}

/// Its own serialisation leaves out empty fields, which a format without field names cannot read.
#[derive(Serialize, Deserialize)]
#[serde(remote = "Particulars")]
struct StoredParticulars {
    name: Option<String>,
    mmsi: Option<u32>,
    kind: Option<VesselKind>,
    length_m: Option<f64>,
    beam_m: Option<f64>,
}
