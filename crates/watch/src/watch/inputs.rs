//! What the watch is told by vessels and equipment.

use track::Fix;
use units::Moment;

use super::Watch;
use crate::{Cause, Description, Event, Fault, Gear, Informant, Observation, Rejection, VesselId};

/// The most targets that one MMSI is split into, besides the first.
const MOST_NAMESAKES: usize = 15;

impl Watch {
    /// Takes a fix, or says why it did not move the vessel.
    pub fn handle_observation(
        &mut self,
        now: Moment,
        observation: Observation,
    ) -> Result<(), Rejection> {
        self.at(now, |watch| watch.observe(observation))
    }

    fn observe(&mut self, observation: Observation) -> Result<(), Rejection> {
        let mut fix = Fix::new(&observation, self.site.plane());
        if !fix.is_sound() {
            return Err(Rejection::Null);
        }
        // A fix cannot be from the future, and one that is dated so must not block those after it.
        fix.time = fix.time.min(self.response.out.now);
        let vessel = observation.report.vessel.clone();
        let owner = self.namesakes.get(&vessel).and_then(|others| {
            let owns =
                |id: &&VesselId| self.targets.get(*id).is_some_and(|target| target.owns(&fix));
            [&vessel].into_iter().chain(others).find(owns)
        });
        let id = owner.unwrap_or(&vessel).clone();
        self.admit(&id, |watch| watch.site.nearest_bridge(fix.point).1);
        self.claim_echo(&id, &fix);
        let taken = self.with_target(&id, |target, site, response| {
            target.handle_observation(observation, fix, site, response)
        });
        self.part_namesakes(&vessel, &id, &fix);
        taken.unwrap_or(Err(Rejection::TooManyVessels))
    }

    /// Makes two targets of one, once its fixes have shown that two vessels use its name.
    fn part_namesakes(&mut self, vessel: &VesselId, id: &VesselId, fix: &Fix) {
        if !self.targets.get(id).is_some_and(|target| target.has_rival(fix.source)) {
            return;
        }
        let mut names =
            (2..MOST_NAMESAKES + 2).map(|n| VesselId::from(format!("{vessel}#{n}").as_str()));
        let Some(name) = names.find(|name| !self.targets.contains_key(name)) else { return };
        self.admit(&name, |watch| watch.site.nearest_bridge(fix.point).1);
        let Some(target) = self.targets.get_mut(id) else { return };
        let other = target.part(fix.source, name.clone(), &self.site);
        if let Some((slot, other)) = self.targets.get_mut(&name).zip(other) {
            **slot = other;
            self.namesakes.entry(vessel.clone()).or_default().push(name.clone());
        }
        for id in [id, &name] {
            self.with_target(id, |target, site, response| {
                target.expect_next_fix(site, response.out.now);
                target.reconsider(site, response);
                target.review_equipment(site, response);
            });
        }
    }

    /// Adds to what is known of a vessel's name, kind and size.
    pub fn handle_description(
        &mut self,
        now: Moment,
        id: &VesselId,
        informant: Informant,
        given: Description,
    ) {
        self.at(now, |watch| {
            watch.admit(id, |_| f64::INFINITY);
            for other in watch.namesakes.get(id).cloned().unwrap_or_default() {
                watch.with_target(&other, |target, site, response| {
                    target.describe(informant, given.clone(), site, response);
                });
            }
            watch.with_target(id, |target, site, response| {
                target.describe(informant, given, site, response)
            });
        });
    }

    /// Says that a vessel has answered on the station's own radio: it is a tug, which can be polled
    /// and has a klaxon.
    pub fn handle_tug(&mut self, now: Moment, id: &VesselId) {
        self.enrol(now, id, true);
    }

    /// Says that a tug should be answering, since it has called by voice or shows on AIS. There is
    /// an alert if it does not.
    pub fn expect_tug(&mut self, now: Moment, id: &VesselId) {
        self.enrol(now, id, false);
    }

    fn enrol(&mut self, now: Moment, id: &VesselId, has_answered: bool) {
        self.at(now, |watch| {
            watch.admit(id, |_| 0.0);
            watch.with_target(id, |target, site, response| {
                target.enrol(has_answered, site, response)
            });
        });
    }

    /// Says how a tug reports its klaxon, which stops by itself after a time.
    pub fn handle_klaxon_state(&mut self, now: Moment, id: &VesselId, sounding: bool) {
        self.at(now, |watch| {
            watch.with_target(id, |target, site, response| {
                target.handle_klaxon(sounding, response);
                target.set_poll_rate(site, response);
            })
        });
    }

    /// Says that a tug reports its klaxon as failed, so that it may be either sounding or quiet.
    pub fn handle_klaxon_failed(&mut self, now: Moment, id: &VesselId) {
        self.at(now, |watch| watch.with_target(id, |target, _, _| target.doubt_klaxon(now)));
    }

    /// Says that a tug has confirmed the order to turn its klaxon on or off.
    pub fn handle_klaxon_confirmed(&mut self, now: Moment, id: &VesselId, on: bool) {
        self.handle_klaxon_state(now, id, on);
    }

    /// Raises, changes or rectifies the alert for a piece of the station's equipment.
    pub fn set_fault(&mut self, now: Moment, equipment: &str, fault: Option<Fault>) {
        self.at(now, |watch| watch.response.set_station_fault(equipment, fault));
    }

    /// The same for a vessel's equipment. The fault's message is to follow the vessel's name.
    pub fn set_vessel_fault(
        &mut self,
        now: Moment,
        id: &VesselId,
        gear: Gear,
        fault: Option<Fault>,
    ) {
        self.at(now, |watch| {
            watch.with_target(id, |target, site, response| match gear {
                Gear::Position => {
                    target.state.doubt = fault;
                    target.review_equipment(site, response);
                }
                _ => target.set_fault(gear.name(), Cause::Equipment, fault, response),
            })
        });
    }

    /// Numbers and dates an event from elsewhere, and adds it to the log.
    pub fn log(&mut self, now: Moment, event: Event) {
        self.at(now, |watch| watch.response.out.log(event));
    }
}
