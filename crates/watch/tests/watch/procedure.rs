//! Escalation, the klaxon's repeats, and what the patrol and the crew are told.

use watch::*;

use crate::handover::restarted;
use crate::rig::*;

impl Rig {
    fn alarm(&self) -> Alert {
        self.watch.alerts().into_iter().find(|alert| alert.bridge.is_some()).unwrap()
    }

    fn acknowledge(&mut self) {
        self.command(Command::Acknowledge { alert: self.alarm().id }).unwrap();
    }

    fn progress(&mut self, status: DispatchStatus) {
        let dispatch = self.watch.dispatches()[0].id;
        self.command(Command::DispatchStatus { dispatch, status }).unwrap();
    }

    /// Tug 37 sails on and obeys each order with a blast of a minute. Returns how many there were.
    fn blasts_while_steering(&mut self, course: f64, seconds: u64) -> usize {
        let (id, mut blasts, mut left_s) = (VesselId::from("37"), 0, 0_u64);
        for _ in 0..seconds / 10 {
            for request in std::mem::take(&mut self.requests) {
                if let Request::Klaxon(on) = request {
                    (blasts, left_s) = (blasts + usize::from(on), if on { 60 } else { 0 });
                }
            }
            self.watch.handle_klaxon_state(self.now, &id, left_s > 0);
            self.steer("37", course, 5.0, 10);
            left_s = left_s.saturating_sub(10);
        }
        blasts
    }
}

fn responded() -> Rig {
    let (mut rig, alert) = Rig::alarmed();
    rig.command(Command::Respond { alert: alert.id }).unwrap();
    rig
}

#[test]
fn the_klaxon_repeats_while_the_tug_closes_and_not_once_it_has_turned() {
    let mut rig = responded();
    assert_eq!(rig.blasts_while_steering(WEST, 240), 4);
    rig.blasts_while_steering(EAST, 60);
    assert_eq!(rig.blasts_while_steering(EAST, 180), 0);
}

#[test]
fn a_silenced_klaxon_stays_so_until_half_the_time_has_gone() {
    let mut rig = responded();
    rig.blasts_while_steering(WEST, 20);
    rig.command(Command::Klaxon { vessel: "37".into(), on: false }).unwrap();
    let mut rig = restarted(&rig, Site::causeway());
    assert_eq!(rig.blasts_while_steering(WEST, 380), 0);
    assert_eq!(rig.blasts_while_steering(WEST, 80), 1);
}

#[test]
fn a_klaxon_is_not_shown_as_sounding_once_its_tug_has_gone_quiet() {
    let mut rig = responded();
    rig.watch.handle_klaxon_confirmed(rig.now, &"37".into(), true);
    rig.wait(45);
    assert_ne!(rig.vessel("37").klaxon.unwrap().state, KlaxonState::Confirmed);
}

#[test]
fn an_order_that_a_tug_in_no_danger_never_hears_is_withdrawn() {
    let mut rig = Rig::new();
    rig.tug("37");
    rig.fix("37", off(12.0, 15_000.0)).unwrap();
    rig.command(Command::Klaxon { vessel: "37".into(), on: true }).unwrap();
    rig.steer("37", EAST, 5.0, 400);
    let last = rig.requests.iter().rfind(|request| matches!(request, Request::Klaxon(_)));
    assert_eq!(last, Some(&Request::Klaxon(false)));
}

#[test]
fn an_operator_who_only_acknowledges_is_reminded_and_then_the_station_acts() {
    let (mut old, _) = Rig::alarmed();
    old.acknowledge();
    old.steer("37", WEST, 5.0, 100);
    let mut rig = restarted(&old, Site::causeway());
    assert!(!rig.alarm().sounds());
    rig.steer("37", WEST, 5.0, 30);
    assert!(rig.alarm().sounds() && rig.watch.dispatches().is_empty());

    rig.acknowledge();
    rig.steer("37", WEST, 5.0, 60);
    assert!(rig.requests.contains(&Request::Klaxon(true)) && rig.watch.dispatches().len() == 1);
}

#[test]
fn reminders_go_on_without_the_automatic_response_and_end_when_a_person_acts() {
    let settings = Settings { auto_response: false, ..Settings::default() };
    let mut rig = Rig::with(Site::causeway(), settings);
    rig.sail("1", off(12.0, 2300.0), WEST, 5.0, 20);
    for _ in 0..2 {
        rig.acknowledge();
        rig.steer("1", WEST, 5.0, 120);
        assert!(rig.alarm().sounds());
    }
    rig.command(Command::Respond { alert: rig.alarm().id }).unwrap();
    rig.steer("1", WEST, 5.0, 300);
    assert!(!rig.alarm().sounds());
}

#[test]
fn a_strike_sounds_again_but_brings_no_reminders_while_an_officer_is_on_it() {
    let mut rig = Rig::new();
    let halfway = rig.sail("9", off(12.0, 257.0), WEST, 5.0, 50);
    rig.acknowledge();
    rig.progress(DispatchStatus::EnRoute);
    let stop = rig.sail("9", halfway, WEST, 5.0, 50);
    rig.sail("9", stop, WEST, 0.0, 60);
    assert!(rig.alarm().approach.possible_strike.is_some() && rig.alarm().sounds());
    rig.acknowledge();
    rig.sail("9", stop, WEST, 0.0, 600);
    assert!(!rig.alarm().sounds());
}

#[test]
fn an_acknowledged_tug_that_falls_silent_brings_a_reminder() {
    let (mut rig, _) = Rig::alarmed();
    rig.acknowledge();
    rig.wait(130);
    assert!(rig.alarm().sounds());
    rig.acknowledge();
    assert!(!rig.alarm().sounds());
}

#[test]
fn an_acknowledged_vessel_that_is_not_closing_calls_nobody_out() {
    let mut rig = Rig::new();
    rig.sail("1", off(12.0, 1500.0), NORTH, 3.0, 30);
    rig.acknowledge();
    rig.steer("1", NORTH, 3.0, 600);
    assert!(!rig.alarm().sounds() && rig.watch.dispatches().is_empty());
}

#[test]
fn the_station_waits_only_while_there_is_time_to() {
    for (left_s, waits_s) in [(96.0, 0), (200.0, 30), (345.0, 45), (450.0, 60)] {
        let mut rig = Rig::new();
        let motion = Motion { speed_kn: Some(10.0), course_deg: Some(WEST), heading_deg: None };
        rig.send(Report { motion, ..rig.report("1", off(12.0, left_s * 5.144)) }).unwrap();
        rig.wait(10);
        rig.steer("1", WEST, 10.0, 60);
        let waited = rig.events(EventKind::DispatchOpened)[0].time - rig.alarm().raised_at;
        assert!((waited.num_seconds() - waits_s).abs() <= 8, "{left_s} s left: {waited}");
    }
}

#[test]
fn a_dispatch_holds_traffic_clear_of_the_span_and_a_swerve_moves_nobody() {
    let mut rig = responded();
    let hold = |rig: &Rig| {
        let hold = rig.watch.dispatches()[0].approach.hold.unwrap();
        [hold.from, hold.to].map(|point| (point.side, point.mile))
    };
    let held @ [(Side::South, south), (Side::North, north)] = hold(&rig) else { panic!() };
    assert!((11.0..11.7).contains(&south) && (12.3..13.0).contains(&north), "{held:?}");
    let told = &rig.events(EventKind::DispatchOpened)[0].message;
    assert!(told.contains("5.0 knots") && told.contains("Hold traffic at mile 11."), "{told}");

    rig.steer("37", WEST + 50.0, 5.0, 20);
    rig.steer("37", WEST, 5.0, 100);
    assert_eq!(hold(&rig), held);

    rig.steer("37", WEST + 40.0, 5.0, 100);
    let (impact, [(_, from), (_, to)]) = (rig.alarm().impact.mile.unwrap(), hold(&rig));
    assert!(from == south && to > impact + 0.3, "{impact} {from} {to}");
    rig.steer("37", WEST, 5.0, 100);
    assert_eq!(hold(&rig)[1].1, to);
}

#[test]
fn near_the_end_of_a_bridge_traffic_is_kept_off_it() {
    let mut rig = Rig::new();
    rig.sail("1", off(23.7, 900.0), WEST, 5.0, 30);
    let hold = rig.alarm().approach.hold.unwrap();
    assert!(hold.to.off_bridge && !hold.from.off_bridge, "{hold:?}");
}

#[test]
fn a_dispatch_that_is_closed_under_alarm_tells_the_operator_that_nobody_is_going() {
    let mut rig = responded();
    rig.progress(DispatchStatus::EnRoute);
    rig.progress(DispatchStatus::Closed);

    assert!(rig.alarm().sounds() && rig.alarm().acted.is_none());
    let told = rig.events(EventKind::AlertEscalated).pop().unwrap();
    assert!(told.message.contains("nobody is going"), "{told:?}");
}

#[test]
fn closing_a_dispatch_that_nobody_took_up_does_not_end_the_trouble_with_the_patrol() {
    let mut rig = responded();
    let patrol = |rig: &Rig| rig.watch.alerts().into_iter().find(|it| it.vessel.is_none()).unwrap();
    rig.steer("37", WEST, 5.0, 70);
    rig.progress(DispatchStatus::Closed);
    rig.wait(1);
    assert!(patrol(&rig).is_active() && patrol(&rig).message.contains("Nobody is going"));

    rig.cancel(&rig.alarm());
    rig.wait(1);
    assert!(!patrol(&rig).is_active());
}

#[test]
fn an_alert_says_which_way_the_opening_lies() {
    for (mile, lies) in [(7.0, Helm::Starboard), (9.0, Helm::Port)] {
        let mut rig = Rig::new();
        rig.sail("1", off(mile, 1600.0), WEST, 5.0, 20);
        let opening = rig.alarm().approach.opening.unwrap();
        let bearing_deg = WEST + 46.0 * (CHANNEL - mile);
        assert_eq!((opening.name.as_str(), opening.lies), ("South Channel", Some(lies)));
        assert!((opening.bearing_deg - bearing_deg).abs() < 3.0, "{opening:?}");
    }
}
