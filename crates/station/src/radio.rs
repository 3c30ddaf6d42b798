//! Between the link and the watch: reports come up, and polls and klaxon orders go down.

use link::{Klaxon, KlaxonStatus, Receiver};
use units::Moment;
use watch::{Command, Fault, Gear, Informant, Place, Priority, Request, Urgency, VesselId};

use crate::register::{Register, vessel_id};
use crate::state::LastReply;
use crate::{RegisteredTug, Station};

/// A receiver takes a few minutes to lock on. A tug that is out of sight for longer is a danger.
const LOCK_ON_S: f64 = 300.0;

impl Station {
    /// Replaces the register of tugs.
    pub fn set_register(&mut self, now: Moment, tugs: Vec<RegisteredTug>) {
        self.register = Register::new(&tugs);
        self.base.set_tugs(tugs.iter().map(|tug| (tug.number, tug.key.clone())));
        for RegisteredTug { number, description, .. } in tugs {
            // From now on its transponder speaks for the tug, and the old track would fall silent.
            if let Some(vessel) = description.particulars.mmsi.filter(|&mmsi| mmsi != number.get())
            {
                let reason = Some(format!("It is tug {number}."));
                let withdraw = Command::Withdraw { vessel: vessel.into(), reason };
                self.watch.handle_command(now, "station", withdraw).ok();
            }
            let id = vessel_id(number);
            if self.watch.has(&id) {
                self.watch.handle_description(now, &id, Informant::Register, description);
            }
        }
        // The link knows nothing of a tug that has just been added, even one that it knew before.
        self.watch.repeat_requests();
        self.pass_requests(now);
    }

    /// Takes a frame from any of the station's radios.
    pub fn handle_frame(&mut self, now: Moment, frame: &[u8]) {
        self.base.handle_frame(now, frame);
        while let Some(event) = self.base.poll_event() {
            match event {
                link::Event::Report(report) => self.handle_reply(now, report),
                link::Event::KlaxonConfirmed { tug, on } => {
                    self.watch.handle_klaxon_confirmed(now, &vessel_id(tug), on);
                }
                link::Event::Rejected { tug, reason } => {
                    self.reject(now, tug.map(vessel_id), reason.name(), &reason);
                }
            }
        }
        self.pass_requests(now);
    }

    /// Puts under watch a registered tug that has shown itself by other means than its radio.
    pub(crate) fn expect_tug(&mut self, now: Moment, id: &VesselId) {
        self.watch.expect_tug(now, id);
        self.describe_tug(now, id);
    }

    fn describe_tug(&mut self, now: Moment, id: &VesselId) {
        if let Some(tug) = self.register.get(id) {
            self.watch.handle_description(now, id, Informant::Register, tug.description.clone());
        }
    }

    fn handle_reply(&mut self, now: Moment, report: link::Report) {
        let link::Report { tug, loran, satellite, receiver, klaxon } = report;
        let id = vessel_id(tug);
        self.health.tug_heard = Some(now);
        self.watch.handle_tug(now, &id);
        self.describe_tug(now, &id);
        match klaxon {
            Klaxon::Failed => self.watch.handle_klaxon_failed(now, &id),
            _ => self.watch.handle_klaxon_state(now, &id, klaxon == Klaxon::Sounding),
        }

        let has_fix = self.handle_readings(now, &id, loran, satellite);
        let fixed = match self.last_replies.get(&id) {
            _ if has_fix => now,
            Some(reply) => reply.fixed,
            // One that was already sounding for want of a fix gets no new grace after a restart.
            None if self
                .watch
                .vessel(&id)
                .is_some_and(|tug| tug.priority > Some(Priority::Caution)) =>
            {
                Moment::EPOCH
            }
            None => now,
        };
        let reply = LastReply { heard: now, receiver, fixed };
        let fault = self.receiver_fault(&id, &reply);
        self.watch.set_vessel_fault(now, &id, Gear::Receiver, fault);
        let fault = self.base.klaxon(tug).and_then(|status| self.klaxon_fault(&id, status));
        self.watch.set_vessel_fault(now, &id, Gear::Klaxon, fault);
        self.last_replies.insert(id, reply);
    }

    fn klaxon_fault(&self, id: &VesselId, status: KlaxonStatus) -> Option<Fault> {
        let missing = "it has no klaxon connected, so its crew cannot be woken.";
        match (status.state, status.missing) {
            (Klaxon::Failed, true) => Some(Fault::warning(missing)),
            (Klaxon::Failed, false) => {
                Some(Fault::warning("its klaxon has failed, and would not sound or stop."))
            }
            (_, true) => match self.watch.vessel(id)?.place? {
                Place::Berth | Place::Outside => None,
                _ => Some(Fault::caution(missing)),
            },
            (_, false) => None,
        }
    }

    fn receiver_fault(&self, id: &VesselId, reply: &LastReply) -> Option<Fault> {
        let blind_s = reply.heard.seconds_since(reply.fixed);
        let trouble = match reply.receiver {
            Receiver::Dead => "its receiver is dead.",
            _ if blind_s > LOCK_ON_S => "its receiver gives no usable reading.",
            Receiver::Ok | Receiver::Degraded => return None,
        };
        // A tug with a track is reckoned on, and sounds if that nears the zone.
        Some(match self.watch.vessel(id)?.place {
            None if blind_s > LOCK_ON_S => {
                Fault::warning(format!("{trouble} It could be anywhere."))
            }
            Some(Place::Berth | Place::Outside) => return None,
            _ => Fault::caution(trouble),
        })
    }

    /// Hands the watch's requests to the link, and drops what is kept for vessels that have gone.
    pub(crate) fn pass_requests(&mut self, now: Moment) {
        while let Some((id, request)) = self.watch.poll_request() {
            if request == Request::Release {
                self.last_replies.remove(&id);
                self.histories.remove(&id);
            }
            let Some(tug) = self.register.get(&id).map(|tug| tug.number) else { continue };
            match request {
                Request::PollEvery(interval, urgency) => {
                    let urgency = match urgency {
                        Urgency::Routine => link::Urgency::Routine,
                        Urgency::Risk => link::Urgency::Risk,
                        Urgency::Offender => link::Urgency::Offender,
                    };
                    self.base.set_demand(now, tug, interval, urgency);
                }
                Request::PollNow => self.base.poll_now(now, tug),
                // An order to sound lapses unless the watch renews it. One to stop is never stale.
                Request::Klaxon(true) => self.base.blast_klaxon(now, tug),
                Request::Klaxon(false) => self.base.order_klaxon(now, tug, false),
                Request::Release => self.base.withdraw(now, tug, self.routine_interval),
            }
        }
    }
}
