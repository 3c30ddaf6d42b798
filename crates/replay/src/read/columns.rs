//! The columns of a track file that say who a vessel is and how it moves.

use std::collections::BTreeSet;

use files::{Column, Error, Header, Row, RowError};
use nmea::AisDetails;
use watch::{Motion, Particulars, VesselId, VesselKind};

use super::identity::{vessel_id, vessel_name};
use super::quantity::{KNOTS, METRES, Quantity};
use super::words;

/// In order of preference: a name will do where there is no number.
pub(super) const VESSEL: [&str; 20] = [
    "vessel",
    "mmsi",
    "vesselid",
    "tug",
    "tugnumber",
    "tugid",
    "shipid",
    "boatid",
    "trackid",
    "ship",
    "boat",
    "userid",
    "deviceid",
    "objectid",
    "id",
    "vesselname",
    "shipname",
    "name",
    "callsign",
    "imo",
];
const NAME: [&str; 3] = ["vesselname", "shipname", "name"];
const COURSE: [&str; 6] =
    ["course", "cog", "coursedeg", "cogdeg", "courseoverground", "coursetrue"];
const HEADING: [&str; 4] = ["heading", "trueheading", "hdg", "headingdeg"];
const SHIP_TYPE: [&str; 5] = ["vesseltype", "shiptype", "shipandcargotype", "aistype", "typename"];
const STATUS: [&str; 5] =
    ["navstat", "navstatus", "navigationalstatus", "navigationstatus", "status"];
pub(super) const AIR_DRAFT: [&str; 2] = ["airdraft", "airdraught"];

/// From the antenna to the bow, the stern, and the port and starboard sides.
const ANTENNA: [[&str; 5]; 4] = [
    ["tobow", "dimensiontobow", "dimensiona", "dima", "a"],
    ["tostern", "dimensiontostern", "dimensionb", "dimb", "b"],
    ["toport", "dimensiontoport", "dimensionc", "dimc", "c"],
    ["tostarboard", "dimensiontostarboard", "dimensiond", "dimd", "d"],
];
/// The most that AIS can say of each.
const MAX_ANTENNA_M: [f64; 4] = [511.0, 511.0, 63.0, 63.0];

/// A column called `type` may hold the AIS message's type, which is never more than this.
const LAST_MESSAGE_TYPE: u8 = 28;
const UNKNOWN_TYPES_NOTED: usize = 5;

/// MarineCadastre's older files read the twelve bits of a course as signed.
const COURSE_WRAP_DEG: f64 = 409.6;

#[derive(Debug)]
pub(super) struct VesselColumns {
    vessel: Column,
    name: Option<Column>,
    call_sign: Option<Column>,
    ship_type: Option<Column>,
    any_type: Option<Column>,
    status: Option<Column>,
    speed: Option<Quantity>,
    course: Option<Quantity>,
    heading: Option<Quantity>,
    length: Option<Quantity>,
    beam: Option<Quantity>,
    air_draft: Option<Quantity>,
    antenna: [Option<Quantity>; 4],
    is_marine_cadastre: bool,
    /// The first ship types that were in words that are not known.
    unknown_types: BTreeSet<String>,
}

impl VesselColumns {
    pub(super) fn find(header: &Header) -> Result<Self, Error> {
        let missing = || {
            Error::Unusable(
                "no column names the vessel: say which with --column vessel=NAME".into(),
            )
        };
        // These add detail, so a table that has one twice is still read, without it.
        let if_unambiguous = |keys: &[&str]| header.find(keys).ok().flatten();
        let antenna = ANTENNA.map(|keys| Quantity::find(header, &keys, METRES).ok().flatten());
        Ok(Self {
            vessel: header.find(&VESSEL)?.ok_or_else(missing)?,
            name: header.find(&NAME)?,
            call_sign: if_unambiguous(&["callsign"]),
            ship_type: header.find(&SHIP_TYPE)?,
            any_type: if_unambiguous(&["type"]),
            status: if_unambiguous(&STATUS),
            speed: Quantity::find(header, &["speed", "sog", "speedoverground"], KNOTS)?,
            course: Quantity::plain(header, &COURSE)?,
            heading: Quantity::plain(header, &HEADING)?,
            length: Quantity::find(header, &["length", "loa", "shiplength"], METRES)?,
            beam: Quantity::find(header, &["beam", "width", "breadth", "shipwidth"], METRES)?,
            air_draft: Quantity::find(header, &AIR_DRAFT, METRES)?,
            antenna: if antenna.iter().all(Option::is_some) { antenna } else { Default::default() },
            is_marine_cadastre: header.has(&["basedatetime"]),
            unknown_types: BTreeSet::new(),
        })
    }

    pub(super) fn notes(&self) -> impl Iterator<Item = String> {
        // A column called `id` may be a row number, and two vessels may share a name, so the user
        // is told when such a column is used.
        let is_vague = self.vessel.key() == "id" || NAME.contains(&self.vessel.key());
        let vessel = is_vague.then(|| {
            format!(
                "vessels are told apart by column {:?}; --column vessel=NAME names another",
                self.vessel.name()
            )
        });
        let types = (!self.unknown_types.is_empty()).then(|| {
            let words = Vec::from_iter(&self.unknown_types);
            format!("ship types such as {words:?} are not known, so no exemption covers them")
        });
        vessel.into_iter().chain(types)
    }

    pub(super) fn vessel(&self, row: &Row) -> Result<VesselId, RowError> {
        let id = row.text(&self.vessel).ok_or("names no vessel").and_then(vessel_id);
        id.map_err(|problem| row.bad_cell("bad vessel", &self.vessel, problem))
    }

    /// What the row says besides the time, the vessel and the place. An unreadable value is left
    /// unknown, and the error for the first of those is returned too.
    pub(super) fn details(
        &mut self,
        row: &Row,
    ) -> (Motion, Particulars, AisDetails, Option<RowError>) {
        let mut details = AisDetails::default();
        details.ship_type = self.ship_type(row);
        let mut flaw = None;
        let mut read = |quantity: &Option<Quantity>| {
            quantity.as_ref()?.read(row).unwrap_or_else(|error| {
                flaw.get_or_insert(error);
                None
            })
        };
        let unwrap = |deg: f64| {
            if self.is_marine_cadastre && deg < 0.0 { deg + COURSE_WRAP_DEG } else { deg }
        };
        let motion = Motion {
            speed_kn: read(&self.speed),
            course_deg: read(&self.course).map(|deg| (unwrap(deg) * 100.0).round() / 100.0),
            heading_deg: read(&self.heading),
        };
        let text = |column: &Option<Column>| row.value(column.as_ref()?);
        let is_stated = |text: &&str| !text.eq_ignore_ascii_case("unknown");
        details.call_sign = text(&self.call_sign).filter(is_stated).map(vessel_name);
        details.status = text(&self.status).and_then(words::status);
        details.air_draft_m = read(&self.air_draft).filter(|&height_m| height_m > 0.0);
        let sides_m @ [bow, stern, port, starboard] = [0, 1, 2, 3].map(|side| {
            let is_possible = |metres: &f64| (0.0..=MAX_ANTENNA_M[side]).contains(metres);
            read(&self.antenna[side]).filter(is_possible).unwrap_or(0.0)
        });
        details.antenna_m = Some(sides_m).filter(|_| bow + port > 0.0);
        let known = |size_m: f64| Some(size_m).filter(|&size_m| size_m > 0.0);
        let particulars = Particulars {
            name: text(&self.name).map(vessel_name),
            mmsi: None,
            kind: details.ship_type.and_then(VesselKind::from_ship_type),
            length_m: read(&self.length).or(known(bow + stern)),
            beam_m: read(&self.beam).or(known(port + starboard)),
        };
        (motion, particulars, details, flaw)
    }

    fn ship_type(&mut self, row: &Row) -> Option<u8> {
        let Some(column) = &self.ship_type else {
            let code = words::ship_type(row.value(self.any_type.as_ref()?)?);
            return code.filter(|&code| code > LAST_MESSAGE_TYPE);
        };
        let text = row.value(column)?;
        let code = words::ship_type(text);
        if code.is_none() && self.unknown_types.len() < UNKNOWN_TYPES_NOTED {
            self.unknown_types.insert(vessel_name(text));
        }
        code.filter(|&code| code != 0)
    }
}
