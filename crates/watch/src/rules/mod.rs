//! The rules of the watch, as pure functions of a track and a bridge. `docs/rules.md` has them in
//! an operator's words.

mod course;
mod outlook;
mod polling;
mod silence;
mod stopped;
mod zone;

pub(crate) use self::outlook::{Hull, Outlook};
pub(crate) use self::polling::poll_interval;
pub(crate) use self::silence::Silence;
pub(crate) use self::stopped::has_lost_way;
use crate::site::Xy;
use crate::{Cause, Place, Priority, Rule};

/// A reason for an alert about a vessel and a bridge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Hazard {
    pub(crate) priority: Priority,
    pub(crate) cause: Cause,
    /// Completes a sentence that starts with the vessel.
    pub(crate) words: &'static str,
}

impl Hazard {
    const fn new(priority: Priority, cause: Cause, words: &'static str) -> Self {
        Self { priority, cause, words }
    }
}

/// What the rules need to know of a fix besides the track.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sighting {
    pub(crate) place: Place,
    /// The fix before, if the vessel sailed from there.
    pub(crate) from: Option<Xy>,
    /// How long the next fix may be in coming.
    pub(crate) wait_s: f64,
    /// How long the vessel has been without way.
    pub(crate) adrift_s: f64,
}

/// The gravest hazard that a fix shows.
pub(crate) fn hazard(rule: Rule, outlook: &Outlook<'_>, sighting: &Sighting) -> Option<Hazard> {
    let inside = zone::inside(outlook, sighting);
    if rule == Rule::Paper1977 || inside.is_some() {
        return inside;
    }
    let others = [
        stopped::hazard(outlook, sighting),
        course::hazard(outlook, sighting),
        zone::passed_through(outlook, sighting),
    ];
    others.into_iter().flatten().max_by_key(|hazard| hazard.priority)
}

/// Whether a vessel that shows no hazard is still too near one to call the danger over. The gap
/// between this and [`hazard`] is what keeps an alert from flapping.
pub(crate) fn lingers(cause: Cause, outlook: &Outlook<'_>, sighting: &Sighting) -> bool {
    sighting.place != Place::Berth
        && match cause {
            Cause::Zone => zone::lingers(outlook),
            Cause::Course => course::lingers(outlook, sighting),
            Cause::Stopped => stopped::lingers(outlook, sighting),
            Cause::LostContact | Cause::PositionDoubt | Cause::Equipment => false,
        }
}

impl Outlook<'_> {
    /// Whether the vessel is ordinary traffic on its way to a passage.
    pub(crate) fn is_ordinary(&self, place: Place) -> bool {
        place == Place::Lane || (place == Place::Open && course::makes_for_lane(self))
    }
}
