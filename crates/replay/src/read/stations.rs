//! Keeps out the rows of base stations, aids to navigation, aircraft and beacons.

use files::{Column, Header, Row};
use foldhash::HashMap;
use nmea::StationKind;
use station::Movement;
use watch::{MAX_VESSELS, VesselId};

use super::identity::mmsi_of;
use super::words::is_other_station;
use crate::Reading;

const CLASS: [&str; 6] =
    ["typeofmobile", "mobiletype", "stationtype", "aisclass", "transceiverclass", "class"];
const MESSAGE_TYPE: [&str; 2] = ["messagetype", "msgtype"];

pub(super) struct OtherStations {
    class: Option<Column>,
    message_type: Option<Column>,
    /// The senders that have a fixed station's MMSI and give no speed. Each is kept out until its
    /// positions show that it moves.
    suspects: HashMap<u32, Movement>,
}

impl OtherStations {
    pub(super) fn find(header: &Header) -> Self {
        let [class, message_type] =
            [&CLASS[..], &MESSAGE_TYPE].map(|keys| header.find(keys).ok().flatten());
        Self { class, message_type, suspects: HashMap::default() }
    }

    /// Whether the row's class or message type says that its sender is not a vessel.
    pub(super) fn is_named_in(&self, row: &Row) -> bool {
        let text = |column: &Option<Column>| row.value(column.as_ref()?);
        let is_their_message = |kind| matches!(kind, "4" | "9" | "21") || is_other_station(kind);
        text(&self.class).is_some_and(is_other_station)
            || text(&self.message_type).is_some_and(is_their_message)
    }

    /// Whether the MMSI is one that no vessel should have. A vessel's transponder may be set up
    /// with such a number by mistake, so this is false if the sender moves as a vessel does.
    pub(super) fn is_shown_by_number(&mut self, id: &VesselId, reading: &Reading) -> bool {
        let Some((mmsi, position)) = mmsi_of(id).zip(reading.position()) else { return false };
        let (kind, speed_kn) = (StationKind::of(mmsi), reading.speed_kn());
        if kind != StationKind::Fixed || speed_kn.is_some() {
            return !kind.is_vessel(speed_kn);
        }
        if self.suspects.len() >= MAX_VESSELS {
            self.suspects.clear();
        }
        let movement = self.suspects.entry(mmsi).or_default();
        movement.observe(position, None);
        !movement.is_proven()
    }
}
