//! Threats: pure functions of a track, its hull and a bridge. `docs/rules.md` has them in an
//! operator's words.
//!
//! A [`Threat`] holds the numbers. Each layer reads them and may make a [`Finding`], and the gravest
//! finding stands. No layer can excuse what another has found, and nothing excuses the floor.

mod clearance;
mod course;
mod finding;
mod hull;
mod measure;
mod meeting;
mod polling;
mod radar;
mod sighting;
mod silence;
mod stopped;
mod sweep;
mod tuning;
mod words;
mod zone;

use site::Place;
use traffic::Assessment;

pub(crate) use self::finding::Finding;
pub(crate) use self::measure::Threat;
pub(crate) use self::polling::poll_interval_s;
pub(crate) use self::sighting::{Body, Height, Sighting, Silence};
pub(crate) use self::stopped::has_lost_way;
pub(crate) use self::tuning::WORKING_SPEED_MPS;
pub(crate) use self::zone::reach_m;
use crate::{Cause, Rule};

impl Threat<'_> {
    /// The gravest thing that any layer finds.
    pub(crate) fn finding(&self, rule: Rule) -> Option<Finding> {
        let sighting = self.sighting;
        // Past traffic can excuse a course. It never excuses a hull that is about to touch.
        let is_excused = |by: fn(&Assessment) -> bool| {
            self.is_cut_off || self.assessment.as_ref().is_some_and(by)
        };
        let is_unusual = self.assessment.is_some_and(|assessment| assessment.is_unusual());
        let findings = match (rule, sighting.silence) {
            (Rule::Paper1977, None) if !sighting.has_permit => return zone::inside(self),
            (Rule::Paper1977, _) => return None,
            (Rule::Predictive, Some(_)) if self.is_hidden() => return Some(Finding::Silent),
            (Rule::Predictive, Some(_)) => {
                let findings = [clearance::finding(self), silence::finding(self)];
                return findings.into_iter().flatten().max_by_key(|finding| finding.stage());
            }
            (Rule::Predictive, None) if sighting.has_permit => return hull::floor(self),
            (Rule::Predictive, None) if sighting.is_between_reports => {
                return radar::between_reports(self);
            }
            // Of two that are equally grave, the later is the one that is shown.
            (Rule::Predictive, None) => [
                stopped::finding(self),
                course::finding(self).filter(|_| !is_excused(Assessment::is_usual)),
                is_unusual.then_some(Finding::Unusual),
                radar::breakaway(self),
                clearance::finding(self),
                hull::sweep(self).filter(|found| {
                    *found == Finding::TooWide || !is_excused(Assessment::is_aimed_as_usual)
                }),
                zone::passed_through(self),
                zone::inside(self),
                sighting
                    .is_late
                    .then(|| silence::finding(self))
                    .flatten()
                    .filter(|found| *found != Finding::Silent),
                hull::touch(self),
                hull::swing(self),
                hull::floor(self),
            ],
        };
        findings.into_iter().flatten().max_by_key(|finding| finding.stage())
    }

    /// An exemption says that the hull cannot harm the bridge. Its mast still can, so height is tested.
    pub(crate) fn finding_if_exempt(&self, rule: Rule) -> Option<Finding> {
        clearance::finding(self).filter(|_| rule == Rule::Predictive)
    }

    /// Whether a vessel with no finding is still too near one to call the danger over. The gap
    /// between this and [`Threat::finding`] is what keeps an alert from coming and going.
    pub(crate) fn is_unresolved(&self, cause: Cause) -> bool {
        match cause {
            Cause::Zone => zone::is_unresolved(self),
            Cause::Course => {
                self.assessment.is_some_and(|assessment| assessment.is_in_doubt())
                    || course::is_unresolved(self)
                    || radar::is_unresolved(self)
                    || hull::is_unresolved(self)
            }
            Cause::Stopped => stopped::is_unresolved(self) || hull::is_alongside(self),
            Cause::LostContact => hull::is_unresolved(self) && self.hit.is_some(),
            Cause::Clearance => clearance::is_unresolved(self),
            Cause::PositionDoubt | Cause::Equipment => false,
        }
    }

    /// Whether the vessel is ordinary traffic on its way to a passage.
    pub(crate) fn is_ordinary(&self) -> bool {
        let place = self.sighting.place;
        place == Place::Lane || (place == Place::Open && course::makes_for_lane(self))
    }

    /// How far ahead the hull is being swept.
    pub(crate) fn look_ahead_s(&self) -> Option<f64> {
        self.sweep.map(|sweep| sweep::look_ahead_s(self.sighting, sweep.speed_mps))
    }
}
