//! What a layer of the threat finds.

use crate::{Cause, Stage};

/// A reason for an alert about a target and a bridge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Finding {
    /// It lies still, in a lane or near the zone.
    AtRest,
    /// It has lost way in a lane.
    StoppedInLane,
    /// It has no steerage, and is being set toward the bridge.
    Drifting,
    /// It has broken away from its tug, and could drift on to the bridge in the warning time.
    Adrift,
    /// Its course meets the bridge, and it is not making for a lane.
    HeadingIn,
    /// It is in a lane, and heading well out of it.
    LeavingLane,
    /// It is doing what traffic here does not do, with the bridge at stake.
    Unusual,
    /// Carried on, its hull meets the structure soon.
    WillTouch,
    /// It has long held a course that is far from any opening.
    WillMiss,
    /// It does not fit the opening.
    TooWide,
    /// It is taller than the opening that it makes for.
    TooTall,
    /// The same, with little time left to stop.
    TooTallToStop,
    /// It is in the zone, and shown not to be closing.
    InZone,
    /// It is in the zone, and closing or not known not to be.
    InZoneClosing,
    /// The line between two of its fixes goes through the zone.
    ThroughZone,
    /// It is all but still, and its hull lies against the structure.
    Touching,
    /// Ordinary helm can no longer keep it off the structure.
    CannotClear,
    /// It is turning where it lies, and its hull is about to touch.
    Swinging,
    /// It is silent, and far off.
    Silent,
    /// It is silent, and could reach the zone.
    SilentNearZone,
    /// It is silent, and was not lined up for an opening.
    SilentNearStructure,
    /// It is silent, and by reckoning in the zone.
    ReckonedInZone,
    /// It is silent, and by reckoning at the structure.
    ReckonedAtStructure,
}

impl Finding {
    pub(crate) fn stage(self) -> Stage {
        use Finding::*;
        match self {
            AtRest | Silent => Stage::Noted,
            StoppedInLane | SilentNearZone | SilentNearStructure => Stage::Possible,
            Drifting | Adrift | HeadingIn | LeavingLane | Unusual | TooTall => Stage::Heading,
            WillTouch => Stage::Near,
            InZone | ThroughZone => Stage::Intruding,
            InZoneClosing | WillMiss | TooWide | TooTallToStop | Touching | ReckonedInZone
            | ReckonedAtStructure => Stage::Closing,
            CannotClear | Swinging => Stage::Unavoidable,
        }
    }

    /// Whether it is that the hull, carried on, meets the structure.
    pub(crate) fn foretells_a_strike(self) -> bool {
        matches!(self, Self::WillTouch | Self::WillMiss | Self::CannotClear | Self::Swinging)
    }

    pub(crate) fn cause(self) -> Cause {
        use Finding::*;
        match self {
            AtRest | StoppedInLane | Drifting => Cause::Stopped,
            HeadingIn | LeavingLane | Unusual | WillTouch | WillMiss | TooWide | CannotClear
            | Swinging | Touching | Adrift => Cause::Course,
            TooTall | TooTallToStop => Cause::Clearance,
            InZone | InZoneClosing | ThroughZone => Cause::Zone,
            Silent | SilentNearZone | SilentNearStructure | ReckonedInZone
            | ReckonedAtStructure => Cause::LostContact,
        }
    }
}
