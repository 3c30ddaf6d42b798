//! When the road is closed and opened, and what is said of a signal's device.

use std::time::Duration;

use watch::*;

use crate::handover::restarted;
use crate::rig::*;

fn gate() -> SignalPlan {
    let mut plan = SignalPlan::new("gate", "modbus://gate:502?coil=0");
    plan.automatic_within = Some(Duration::from_secs(120));
    plan
}

fn with_signals(plans: Vec<SignalPlan>) -> Rig {
    let mut rig = Rig::new();
    rig.watch.set_signals(rig.now, plans, &[]);
    rig
}

/// A ship 100 s from mile 12, and the gate that it has closed.
fn tripped() -> Rig {
    let mut rig = with_signals(vec![gate()]);
    rig.sail("1", off(12.0, 670.0), WEST, 10.0, 40);
    assert!(rig.gate().wanted);
    rig
}

impl Rig {
    fn gate(&self) -> Signal {
        self.watch.signals(self.now).remove(0)
    }

    fn level(&self) -> Option<bool> {
        self.watch.signal_drives().next().unwrap().level
    }

    fn set_gate(&mut self, on: bool, reason: Option<&str>) -> Result<Vec<Signal>, Refusal> {
        let command =
            SignalCommand::Set { name: "gate".into(), on, reason: reason.map(Into::into) };
        let signals = self.watch.handle_signal_command(self.now, "operator", command);
        self.drain();
        signals
    }

    /// The device is read once a second.
    fn gate_reads(&mut self, on: bool, seconds: u64) {
        for _ in 0..seconds {
            let reading = self.watch.signal_drives().next().unwrap().reading(Some(on), None);
            self.watch.handle_signal_reading(self.now, 0, reading);
            self.wait(1);
        }
    }

    fn gate_alert(&self) -> Option<Alert> {
        let mut standing = self.watch.alerts().into_iter().filter(Alert::is_active);
        standing.find(|alert| alert.message.contains("modbus://gate:502"))
    }

    fn signal_events(&self) -> Vec<Event> {
        let kinds = [EventKind::SignalOrdered, EventKind::SignalObserved];
        kinds.iter().filter_map(|kind| self.events(*kind).pop().cloned()).collect()
    }

    fn restarted_with_gate(&self) -> Rig {
        let mut rig = restarted(self, Site::causeway());
        rig.watch.set_signals(rig.now, vec![gate()], &self.signal_events());
        rig
    }
}

#[test]
fn an_alarm_closes_the_road_once_impact_is_near_and_only_where_that_is_allowed() {
    let plan = |name: &str, change: fn(&mut SignalPlan)| {
        let mut plan = gate();
        plan.name = name.into();
        change(&mut plan);
        plan
    };
    let mut rig = with_signals(vec![
        plan("this stretch", |it| (it.from_mile, it.to_mile) = (Some(10.0), Some(14.0))),
        plan("by hand", |it| it.automatic_within = None),
        plan("further on", |it| it.from_mile = Some(14.0)),
        plan("other bridge", |it| it.bridge = Some("Twin Span".into())),
    ]);
    let wanted = |rig: &Rig| Vec::from_iter(rig.watch.signals(rig.now).iter().map(|it| it.wanted));
    rig.sail("1", off(12.0, 1500.0), WEST, 10.0, 150);
    assert_eq!(wanted(&rig), [false; 4]);
    rig.steer("1", WEST, 10.0, 40);
    assert_eq!(wanted(&rig), [true, false, false, false]);

    let alert = rig.watch.alerts()[0].id;
    let stop = SignalCommand::StopTraffic { alert };
    assert_eq!(rig.watch.handle_signal_command(rig.now, "operator", stop).unwrap().len(), 2);
    assert_eq!(wanted(&rig), [true, true, false, false]);
    assert!(rig.watch.signals(rig.now)[3].fault.as_ref().unwrap().contains("no such bridge"));
}

#[test]
fn a_fault_a_reckoned_track_and_a_restart_never_close_the_road() {
    let mut rig = with_signals(vec![gate()]);
    rig.watch.set_fault(rig.now, "radio", Some(Fault::warning("It is down.")));
    rig.tug("37");
    rig.sail("37", off(12.0, 2000.0), WEST, 8.0, 60);
    rig.wait(600);
    assert_eq!(rig.watch.alerts()[0].priority, Priority::Alarm);
    assert_eq!((rig.gate().wanted, rig.level()), (false, None));

    let mut old = with_signals(vec![gate()]);
    old.sail("1", off(12.0, 900.0), WEST, 10.0, 40);
    old.now += Duration::from_secs(30);
    let mut rig = old.restarted_with_gate();
    rig.watch.handle_description(rig.now, &"1".into(), Informant::Vessel, Description::default());
    rig.wait(300);
    assert!(!rig.gate().wanted);
}

#[test]
fn the_road_stays_closed_when_the_danger_is_over_and_the_alarm_is_cancelled() {
    let mut rig = tripped();
    rig.steer("1", EAST, 10.0, 900);
    rig.cancel(&rig.watch.alerts().into_iter().find(|alert| alert.bridge.is_some()).unwrap());
    assert_eq!(rig.restarted_with_gate().level(), Some(true));

    rig.set_gate(false, None).unwrap();
    assert_eq!(rig.level(), Some(false));
}

#[test]
fn opening_under_an_alarm_is_challenged_and_holds_across_a_restart_until_things_get_worse() {
    let mut old = tripped();
    assert!(matches!(old.set_gate(false, Some(" ")), Err(Refusal::Conflict(_))));
    old.set_gate(false, Some("An ambulance must cross")).unwrap();
    let mut rig = old.restarted_with_gate();
    rig.steer("1", WEST, 10.0, 20);
    assert!(!rig.gate().wanted);

    rig.steer("1", WEST, 10.0, 90);
    assert!(rig.gate().wanted);
}

#[test]
fn an_opening_made_while_the_alarm_was_far_off_does_not_cover_its_coming_near() {
    let mut rig = with_signals(vec![gate()]);
    rig.sail("1", off(12.0, 1500.0), WEST, 10.0, 40);
    rig.set_gate(true, None).unwrap();
    rig.set_gate(false, Some("There is time")).unwrap();
    rig.steer("1", WEST, 10.0, 150);
    assert!(rig.gate().wanted);
}

#[test]
fn a_possible_strike_closes_the_road_even_after_it_was_opened() {
    let mut rig = with_signals(vec![gate()]);
    let stop = rig.sail("9", off(12.0, 257.0), WEST, 5.0, 100);
    rig.set_gate(false, Some("It will stop")).unwrap();
    rig.sail("9", stop, WEST, 0.0, 60);
    assert!(rig.watch.alerts()[0].approach.possible_strike.is_some() && rig.gate().wanted);
}

#[test]
fn the_scripted_operator_opens_the_road_once_no_alarm_stands() {
    let mut rig = Rig::with(Site::causeway(), Settings { attended: false, ..Settings::default() });
    rig.watch.set_signals(rig.now, vec![gate()], &[]);
    rig.sail("1", off(12.0, 670.0), WEST, 10.0, 40);
    assert!(rig.gate().wanted && rig.gate_alert().is_none());
    rig.steer("1", EAST, 10.0, 900);
    let orders = rig.events(EventKind::SignalOrdered).into_iter().map(|order| order.on);
    assert_eq!(Vec::from_iter(orders), [Some(true), Some(false)]);

    rig.sail("2", off(20.0, 670.0), WEST, 10.0, 40);
    assert!(rig.gate().wanted);
    rig.wait(700);
    assert!(!rig.gate().wanted, "a track that ends holds the road closed");
}

#[test]
fn nothing_is_said_to_be_on_without_a_fresh_reading() {
    let mut rig = with_signals(vec![gate()]);
    rig.gate_reads(false, 1);
    let stale = rig.watch.signal_drives().next().unwrap().reading(Some(true), None);
    rig.set_gate(true, None).unwrap();
    rig.watch.handle_signal_reading(rig.now, 0, stale);
    rig.gate_reads(false, 9);
    assert_eq!((rig.gate().observed, rig.gate_alert()), (Some(false), None));
    rig.gate_reads(false, 2);
    assert!(rig.gate_alert().unwrap().sounds());

    rig.gate_reads(true, 1);
    assert_eq!((rig.gate().observed, rig.gate_alert()), (Some(true), None));
    rig.wait(15);
    assert_eq!(rig.gate().observed, None);
    assert!(rig.gate_alert().unwrap().message.contains("cannot be read back"));
}

#[test]
fn a_gate_that_somebody_else_closed_is_alerted_and_left_until_a_person_opens_it() {
    let mut rig = with_signals(vec![gate()]);
    rig.gate_reads(true, 15);
    assert!(rig.gate_alert().is_some() && rig.level().is_none());

    rig.set_gate(false, None).unwrap();
    assert_eq!(rig.restarted_with_gate().level(), Some(false));
    rig.gate_reads(false, 1);
    assert_eq!((rig.level(), rig.restarted_with_gate().level()), (None, None));
}

#[test]
fn an_opening_that_the_device_never_took_is_not_carried_out_long_afterwards() {
    let mut rig = with_signals(vec![gate()]);
    rig.set_gate(true, None).unwrap();
    rig.set_gate(false, None).unwrap();
    rig.wait(130);
    assert_eq!((rig.level(), rig.restarted_with_gate().level()), (None, None));
}

#[test]
fn when_two_histories_meet_the_later_order_stands_whatever_the_clocks_say() {
    let mut fast = with_signals(vec![gate()]);
    fast.watch.set_clock_offset(chrono::TimeDelta::hours(1));
    fast.set_gate(true, None).unwrap();
    let mut rig = with_signals(vec![gate()]);
    rig.watch.adopt_signals(rig.now, &fast.signal_events());
    assert!(rig.gate().wanted);

    rig.set_gate(false, None).unwrap();
    rig.watch.adopt_signals(rig.now, &fast.signal_events());
    fast.watch.adopt_signals(fast.now, &rig.signal_events());
    assert!(!rig.gate().wanted && !fast.gate().wanted);
}

#[test]
fn an_opening_that_the_device_has_yet_to_take_is_dropped_when_an_alarm_comes() {
    let mut rig = with_signals(vec![SignalPlan::new("gate", "modbus://gate:502?coil=0")]);
    rig.set_gate(true, None).unwrap();
    rig.set_gate(false, None).unwrap();
    rig.sail("1", off(12.0, 1500.0), WEST, 10.0, 20);
    assert_eq!((rig.level(), rig.restarted_with_gate().level()), (None, None));

    rig.set_gate(false, Some("There is time")).unwrap();
    rig.steer("1", WEST, 10.0, 20);
    assert_eq!((rig.level(), rig.restarted_with_gate().level()), (Some(false), Some(false)));
}

#[test]
fn stopping_the_traffic_ends_the_reminders_only_until_it_is_let_go() {
    for (is_let_go, reminders) in [(false, 0), (true, 1)] {
        let mut rig = with_signals(vec![SignalPlan::new("gate", "modbus://gate:502?coil=0")]);
        rig.sail("1", off(12.0, 2000.0), WEST, 6.0, 20);
        let alert = rig.watch.alerts()[0].id;
        rig.set_gate(true, None).unwrap();
        is_let_go.then(|| rig.set_gate(false, Some("An ambulance must cross")).unwrap());
        rig.command(Command::Acknowledge { alert }).unwrap();
        rig.steer("1", WEST, 6.0, 130);

        let alarm = rig.watch.alerts().into_iter().find(|it| it.id == alert).unwrap();
        assert_eq!(alarm.reminders, reminders);
    }
}

#[test]
fn a_device_that_keeps_going_off_is_not_said_to_be_on() {
    let mut rig = with_signals(vec![gate()]);
    rig.set_gate(true, None).unwrap();
    for on in [true, false].repeat(20).into_iter().chain([true]) {
        rig.gate_reads(on, 1);
    }
    assert_eq!(rig.gate().observed, None);
    assert!(rig.gate_alert().unwrap().message.contains("keeps going off"));
    assert!(rig.events(EventKind::SignalObserved).len() < 10);

    rig.gate_reads(true, 40);
    assert_eq!((rig.gate().observed, rig.gate_alert()), (Some(true), None));
}

#[test]
fn fixes_that_have_stopped_or_are_in_doubt_do_not_close_the_road() {
    let mut rig = with_signals(vec![gate()]);
    rig.sail("1", off(12.0, 1100.0), WEST, 10.0, 40);
    for _ in 0..200 {
        rig.wait(1);
        rig.watch.handle_description(rig.now, &"1".into(), Informant::Vessel, Default::default());
    }
    assert!(!rig.gate().wanted);

    let motion = Motion { speed_kn: Some(10.0), course_deg: Some(WEST), heading_deg: None };
    let reckoned = rig.report("2", off(20.0, 300.0));
    rig.send(Report { motion, quality: Quality::Doubtful, ..reckoned }).unwrap();
    assert!(!rig.gate().wanted);
}

#[test]
fn a_signal_for_miles_that_its_bridge_does_not_have_is_a_fault() {
    let mut plan = gate();
    (plan.from_mile, plan.to_mile) = (Some(40.0), Some(42.0));

    assert!(with_signals(vec![plan]).gate().fault.unwrap().contains("mile 40"));
}
