//! Who a target is, and the hull that follows from that.

use geometry::Hull;
use serde::{Deserialize, Serialize};
use site::{Bridge, VesselKind};

use super::tuning::{LONGEST_TUG_M, UNDECLARED_TOW_M, UNKNOWN_BOW_M};
use crate::threat::Body;
use crate::{Description, Informant, MAX_AIR_DRAFT_M, NavStatus, Particulars, Tow, TowPlace};

/// The most that AIS can express.
pub(crate) const MAX_LENGTH_M: f64 = 1022.0;
pub(crate) const MAX_BEAM_M: f64 = 126.0;
/// Two river barges in line, for a tug that says it is pushing and does not say what.
const USUAL_TOW: Tow = Tow { length_m: 120.0, beam_m: 12.0, place: TowPlace::Ahead };
/// The ship types that say that a vessel has a tow.
const TOWING_TYPES: [u8; 3] = [31, 32, 57];
/// The MMSIs that ITU-R M.585 gives to ships, and to their boats.
const SHIP_MMSIS: [std::ops::Range<u32>; 2] = [201_000_000..776_000_000, 982_010_000..987_760_000];

/// The length and beam that are typical of a kind of vessel where there are bridges to hit.
fn typical_size_m(kind: Option<VesselKind>) -> (f64, f64) {
    use VesselKind::*;
    match kind {
        Some(Cargo | Tanker) => (90.0, 12.0),
        Some(Dredger | Military) => (60.0, 12.0),
        Some(Passenger | HighSpeed | Tug | Other) | None => (30.0, 9.0),
        Some(Fishing) => (20.0, 6.0),
        Some(LawEnforcement | Pilot | Pleasure | Rescue | Sailing) => (14.0, 4.0),
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Identity {
    heard: Description,
    registered: Description,
    pub(crate) status: Option<NavStatus>,
    /// Whether another vessel uses the same MMSI, so that what is heard may be of either.
    pub(crate) is_shared: bool,
}

impl Identity {
    /// Takes in a description, less any size that no vessel has. True if that changed anything.
    pub(crate) fn describe(&mut self, informant: Informant, given: Description) -> bool {
        if informant == Informant::Vessel && given == self.heard {
            return false;
        }
        let length = |metres: Option<f64>| metres.filter(|&m| m > 0.0 && m <= MAX_LENGTH_M);
        let beam = |metres: Option<f64>| metres.filter(|&m| m > 0.0 && m <= MAX_BEAM_M);
        let text = |text: Option<String>| text.filter(|text| !text.is_empty());
        let is_sound = |hull: &Hull| {
            let sides = [hull.bow_m, hull.stern_m, hull.port_m, hull.starboard_m];
            sides.iter().all(|side_m| (0.0..=MAX_LENGTH_M).contains(side_m))
                && hull.length_m() > 0.0
        };
        let (kept, old) = match informant {
            Informant::Vessel => (self.heard.clone(), &mut self.heard),
            Informant::Register => (Description::default(), &mut self.registered),
        };
        let Particulars { name, length_m, beam_m, .. } = given.particulars.clone();
        let particulars = Particulars {
            name: text(name),
            length_m: length(length_m),
            beam_m: beam(beam_m),
            ..given.particulars
        };
        let is_resized = particulars.length_m.is_some_and(|m| Some(m) != kept.particulars.length_m);
        let merged = Description {
            particulars: particulars.or(&kept.particulars),
            call_sign: text(given.call_sign).or(kept.call_sign),
            ship_type: given.ship_type.or(kept.ship_type),
            hull: given.hull.filter(is_sound).or(kept.hull.filter(|_| !is_resized)),
            convoy_length_m: length(given.convoy_length_m).or(kept.convoy_length_m),
            air_draft_m: given
                .air_draft_m
                .filter(|&m| m > 0.0 && m <= MAX_AIR_DRAFT_M)
                .or(kept.air_draft_m),
            convoy_beam_m: beam(given.convoy_beam_m).or(kept.convoy_beam_m),
            tow: given
                .tow
                .filter(|tow| length(Some(tow.length_m)).and(beam(Some(tow.beam_m))).is_some()),
        };
        std::mem::replace(old, merged) != *old
    }

    pub(crate) fn name(&self) -> Option<&String> {
        self.registered.particulars.name.as_ref().or(self.heard.particulars.name.as_ref())
    }

    pub(crate) fn call_sign(&self) -> Option<&String> {
        self.registered.call_sign.as_ref().or(self.heard.call_sign.as_ref())
    }

    pub(crate) fn mmsi(&self) -> Option<u32> {
        self.registered.particulars.mmsi.or(self.heard.particulars.mmsi)
    }

    /// What the vessel and the register each say of its air draft.
    pub(crate) fn air_drafts_m(&self) -> [Option<f64>; 2] {
        [self.heard.air_draft_m, self.registered.air_draft_m]
    }

    fn kind(&self) -> Option<VesselKind> {
        self.registered.particulars.kind.or(self.heard.particulars.kind)
    }

    /// Its name and kind, and its size with any tow.
    pub(crate) fn particulars(&self) -> Particulars {
        let stated = self.body().stated;
        Particulars {
            length_m: Some(stated.length_m()).filter(|&metres| metres > 0.0),
            beam_m: Some(stated.beam_m()).filter(|&metres| metres > 0.0),
            ..self.registered.particulars.clone().or(&self.heard.particulars)
        }
    }

    /// Of several sizes for one vessel, the greatest counts.
    fn greatest_size_m(&self) -> (Option<f64>, Option<f64>) {
        let (heard, registered) = (&self.heard, &self.registered.particulars);
        let greatest = |sizes: [Option<f64>; 3]| sizes.into_iter().flatten().reduce(f64::max);
        (
            greatest([heard.particulars.length_m, heard.convoy_length_m, registered.length_m]),
            greatest([heard.particulars.beam_m, heard.convoy_beam_m, registered.beam_m]),
        )
    }

    pub(crate) fn body(&self) -> Body {
        let (length_m, beam_m) = self.greatest_size_m();
        let (typical_length_m, typical_beam_m) = typical_size_m(self.kind());
        let stated = self.placed(length_m.unwrap_or(0.0), beam_m.unwrap_or(0.0));
        // A length with no beam is likelier a barge's or a ship's than that of the typical hull.
        let usual_beam_m = length_m.map_or(typical_beam_m, |length_m| {
            (length_m / 7.0).max(typical_beam_m.min(length_m / 3.0))
        });
        let own = self.placed(length_m.unwrap_or(typical_length_m), beam_m.unwrap_or(usual_beam_m));
        let is_pushing = self.status == Some(NavStatus::Pushing) && own.length_m() <= LONGEST_TUG_M;
        let bow_doubt_m = match (self.heard.hull, length_m) {
            (Some(_), _) => 0.0,
            (None, Some(_)) => own.stern_m,
            (None, None) => own.length_m(),
        };
        match self.registered.tow {
            Some(tow) => {
                Body { hull: self.with_tow(own, tow), stated: self.with_tow(own, tow), bow_doubt_m }
            }
            None if is_pushing => Body {
                hull: self.with_tow(own, USUAL_TOW),
                stated,
                bow_doubt_m: USUAL_TOW.length_m,
            },
            None => Body { hull: own, stated, bow_doubt_m },
        }
    }

    /// A hull of that size. Whatever it has over the transponder's own figures is a tow.
    fn placed(&self, length_m: f64, beam_m: f64) -> Hull {
        let Some(own) = self.heard.hull else { return Hull::centred(length_m, beam_m) };
        let (longer_m, wider_m) =
            ((length_m - own.length_m()).max(0.0), (beam_m - own.beam_m()).max(0.0));
        let ahead_m = if self.status == Some(NavStatus::TowingAstern) { 0.0 } else { longer_m };
        Hull::new([
            own.bow_m + ahead_m,
            own.stern_m + longer_m - ahead_m,
            own.port_m + wider_m / 2.0,
            own.starboard_m + wider_m / 2.0,
        ])
    }

    fn with_tow(&self, own: Hull, Tow { length_m, beam_m, place }: Tow) -> Hull {
        // A transponder's figures that already cover a tow are not the tug's, to add the tow to.
        let tug = if own.length_m() > LONGEST_TUG_M { Hull::centred(30.0, 9.0) } else { own };
        let (half_m, beyond_m) = (beam_m / 2.0, (length_m - tug.stern_m).max(0.0));
        own.joined(Hull::new(match place {
            TowPlace::Ahead => [tug.bow_m + length_m, 0.0, half_m, half_m],
            TowPlace::Astern => [0.0, tug.stern_m + length_m, half_m, half_m],
            TowPlace::Port => [beyond_m, 0.0, tug.port_m + beam_m, 0.0],
            TowPlace::Starboard => [beyond_m, 0.0, 0.0, tug.starboard_m + beam_m],
        }))
    }

    fn is_towing(&self) -> bool {
        matches!(self.status, Some(NavStatus::TowingAstern | NavStatus::Pushing))
            || self.heard.ship_type.is_some_and(|code| TOWING_TYPES.contains(&code))
            || self
                .heard
                .convoy_length_m
                .zip(self.heard.particulars.length_m)
                .is_some_and(|(all, own)| all > 1.2 * own)
    }

    /// How much further than is known of it its bow may reach, by its kind. A tug's stated size often
    /// leaves out its tow, and a pusher often gives the kind of its cargo.
    pub(crate) fn unstated_reach_m(&self) -> f64 {
        use VesselKind::*;
        let length_m = self.body().stated.length_m();
        match self.kind() {
            _ if length_m > LONGEST_TUG_M => 0.0,
            Some(Tug | Cargo | Tanker) => UNDECLARED_TOW_M,
            _ if self.is_towing() => UNDECLARED_TOW_M,
            None | Some(Other | Passenger | Dredger | Military) if length_m == 0.0 => UNKNOWN_BOW_M,
            _ => 0.0,
        }
    }

    /// Whether it is a tug that does not say that it has a tow, and so may stop very quickly.
    pub(crate) fn may_run_light(&self) -> bool {
        self.kind() == Some(VesselKind::Tug) && !self.is_towing()
    }

    /// Whether it has a tow, declared or not, or is of a kind that may have.
    pub(crate) fn may_tow(&self) -> bool {
        self.is_tow() || self.unstated_reach_m() == UNDECLARED_TOW_M
    }

    /// Whether it says that it is a tug, or that it has a tow.
    pub(crate) fn is_tow(&self) -> bool {
        self.is_towing() || self.kind() == Some(VesselKind::Tug)
    }

    /// Fills its gaps from what an operator said of the radar target that has proved to be it.
    pub(crate) fn learn_from(&mut self, radar_target: &Self) {
        let Particulars { length_m, beam_m, .. } = radar_target.registered.particulars;
        let sized = Particulars { length_m, beam_m, ..Particulars::default() };
        self.heard.particulars = std::mem::take(&mut self.heard.particulars).or(&sized);
    }

    /// Whether a bridge's exemption covers it. A tow's stated size is often the tug's alone, and a
    /// transponder that was never given its own MMSI was never given its kind or size either.
    pub(crate) fn is_exempt(&self, bridge: &Bridge, mmsi: Option<u32>) -> bool {
        let (kind, (length_m, _)) = (self.kind(), self.greatest_size_m());
        let is_unset = |mmsi: u32| {
            !SHIP_MMSIS.iter().any(|range| range.contains(&mmsi))
                || mmsi.is_multiple_of(111_111_111)
                || mmsi.is_multiple_of(1_000_000)
        };
        bridge.exemption.covers(kind, length_m)
            && !(self.is_shared
                || self.is_towing()
                || self.heard.particulars.mmsi.or(mmsi).is_some_and(is_unset))
    }
}
