use std::time::Duration;

use uuid::Uuid;

use super::*;
use crate::outlets::paging::wanted::Topic;

const RATE: Rate = Rate { burst: 10, gap: Duration::from_secs(10) };
const START: Moment = Moment::from_millis(1_780_000_000_000);
const ALARM: PageKind = PageKind::Raised(Level::Alarm);
const STRIKE: PageKind = PageKind::Raised(Level::Strike);

type Answer = Result<(), Failure>;

/// A pager and its service, in steps of a tenth of a second.
struct Rig {
    schedule: Schedule,
    now: Moment,
    conditions: Vec<Condition>,
    attempts: usize,
}

fn key(number: u128) -> Key {
    Some(Uuid::from_u128(number))
}

fn alarm(number: u128) -> Condition {
    let (topic, level) = (Some(Topic::Alarm), Level::Alarm);
    Condition { key: key(number), topic, level, ..Condition::no_console(Duration::ZERO) }
}

fn striking_in(number: u128, seconds: u32) -> Condition {
    Condition { impact_time: Some(START.plus_seconds(seconds.into()).to_utc()), ..alarm(number) }
}

fn down(_: Page) -> Answer {
    Err(Failure::Unavailable("it answers 503".into()))
}

impl Rig {
    fn new(delay_s: u64) -> Self {
        let rule = Rule { topics: vec![Topic::Alarm], delay: Duration::from_secs(delay_s) };
        let schedule = Schedule::new(rule, RATE, false, BTreeMap::new());
        Self { schedule, now: START, conditions: Vec::new(), attempts: 0 }
    }

    fn restart(&mut self) {
        let Schedule { rule, notified, sends_acknowledgements, .. } = &self.schedule;
        self.schedule =
            Schedule::new(rule.clone(), RATE, *sends_acknowledgements, notified.clone());
    }

    /// Returns what the service took.
    fn run_with(
        &mut self,
        seconds: u32,
        mut answer: impl FnMut(Page) -> Answer,
    ) -> Vec<(Key, PageKind)> {
        let mut taken = Vec::new();
        for _ in 0..seconds * 10 {
            self.schedule.handle_conditions(self.now, &self.conditions);
            while let Some(page) = self.schedule.poll_page(self.now) {
                self.attempts += 1;
                match answer(page) {
                    Ok(()) => {
                        self.schedule.handle_sent(self.now, page);
                        taken.push((page.key, page.kind));
                    }
                    Err(failure) => _ = self.schedule.handle_failure(self.now, page, &failure),
                }
            }
            self.now += Duration::from_millis(100);
        }
        taken
    }

    fn run(&mut self, seconds: u32) -> Vec<(Key, PageKind)> {
        self.run_with(seconds, |_| Ok(()))
    }
}

#[test]
fn an_alarm_its_worsening_and_its_end_are_each_told_once_across_restarts() {
    let mut rig = Rig::new(0);
    let warning = Condition { topic: Some(Topic::Warning), level: Level::Warning, ..alarm(1) };
    for (condition, kind) in [
        (Some(warning), None),
        (Some(alarm(1)), Some(ALARM)),
        (Some(warning), None),
        (Some(Condition { is_acknowledged: true, ..alarm(1) }), None),
        (Some(alarm(1)), Some(ALARM)),
        (Some(Condition { level: Level::Strike, ..alarm(1) }), Some(STRIKE)),
        (None, Some(PageKind::Ended)),
    ] {
        rig.conditions = Vec::from_iter(condition);
        assert_eq!(rig.run(1), Vec::from_iter(kind.map(|kind| (key(1), kind))));
        rig.restart();
        assert_eq!(rig.run(100), []);
    }
}

#[test]
fn a_pager_waits_its_turn_unless_the_bridge_may_have_been_struck() {
    let mut rig = Rig::new(60);
    rig.run(1);
    // The wait runs from the alarm, however long its warning had stood.
    rig.conditions = vec![Condition { age: Duration::from_secs(300), ..alarm(1) }, alarm(2)];
    assert_eq!(rig.run(59), []);
    rig.conditions[1].is_acknowledged = true;
    assert_eq!(rig.run(100), [(key(1), ALARM)]);
    rig.conditions = vec![Condition { level: Level::Strike, ..alarm(3) }];
    assert_eq!(rig.run(1), [(key(3), STRIKE), (key(1), PageKind::Ended)]);

    rig.conditions.push(Condition { age: Duration::from_secs(50), ..alarm(4) });
    rig.restart();
    assert_eq!((rig.run(9), rig.run(2)), (vec![], vec![(key(4), ALARM)]));
}

#[test]
fn a_pager_waits_for_no_more_than_half_the_time_to_impact() {
    let mut rig = Rig::new(600);
    rig.run(1);
    let paged = (0..100).find(|&second| {
        rig.conditions =
            vec![Condition { time_to_impact: Some(Duration::from_secs(100 - second)), ..alarm(1) }];
        !rig.run(1).is_empty()
    });

    assert_eq!(paged, Some(50));
}

#[test]
fn after_an_outage_of_any_length_the_most_urgent_goes_first_and_nothing_stale_goes() {
    for outage_s in 1..40 {
        let mut rig = Rig::new(0);
        rig.conditions = vec![alarm(1)];
        rig.run(1);
        rig.conditions = vec![alarm(2), alarm(3), striking_in(4, 200)];
        rig.run_with(outage_s, down);
        rig.conditions[0] = striking_in(5, 100);
        rig.conditions.push(Condition { level: Level::Strike, ..alarm(6) });
        rig.run_with(outage_s, down);
        assert_eq!(rig.schedule.trouble(rig.now).is_some(), outage_s >= 4, "{outage_s} s");
        assert!(rig.attempts < 40);
        let order = [(6, STRIKE), (5, ALARM), (4, ALARM), (3, ALARM), (1, PageKind::Ended)];
        assert_eq!(rig.run(16), order.map(|(number, kind)| (key(number), kind)));
        assert_eq!(rig.schedule.trouble(rig.now), None);
    }
}

#[test]
fn pages_that_always_fail_hold_up_no_other() {
    for failure in [Failure::Refused("400".into()), Failure::Unavailable("500".into())] {
        let mut rig = Rig::new(0);
        rig.conditions = vec![striking_in(1, 10), striking_in(2, 20)];
        let answer = |page: Page| if page.key <= key(2) { Err(failure.clone()) } else { Ok(()) };
        assert_eq!(rig.run_with(100, answer), []);
        rig.conditions.push(alarm(3));
        assert_eq!(rig.run_with(1, answer), [(key(3), ALARM)]);
        assert_eq!(rig.schedule.trouble(rig.now), Some(failure));
        assert!(rig.attempts < 40);
        assert_eq!(rig.run(60).len(), 2);
    }
}

#[test]
fn a_service_that_asks_for_a_pause_gets_it() {
    let mut rig = Rig::new(0);
    rig.conditions = vec![alarm(1), alarm(2)];
    rig.run_with(1, |_| Err(Failure::Throttled(Duration::from_secs(20))));
    rig.conditions.push(alarm(3));
    assert_eq!((rig.attempts, rig.run(18).len(), rig.run(2).len()), (1, 0, 3));
}

#[test]
fn a_page_that_hangs_is_overtaken_and_its_end_is_told_in_case_it_arrived() {
    let mut rig = Rig::new(0);
    rig.conditions = vec![alarm(1), alarm(2)];
    rig.schedule.handle_conditions(START, &rig.conditions);
    let hung = rig.schedule.poll_page(START).unwrap();
    assert_eq!((rig.run(1), rig.run(9)), (vec![], vec![(key(2), ALARM)]));
    assert_eq!(rig.schedule.trouble(rig.now), Some(Failure::Unanswered));
    rig.schedule.handle_failure(rig.now, hung, &Failure::Unanswered);
    rig.conditions.remove(0);
    let ended = rig.run_with(1, |page| {
        assert_eq!(page.times_raised, 1);
        Ok(())
    });
    assert_eq!(ended, [(key(1), PageKind::Ended)]);
}

#[test]
fn a_flood_is_held_to_the_rate_and_a_strike_still_goes_at_once() {
    let mut rig = Rig::new(0);
    rig.conditions = (1..=200).map(alarm).collect();
    assert_eq!((rig.run(1).len(), rig.run(60).len()), (12, 6));
    rig.conditions[199].level = Level::Strike;
    assert_eq!(rig.run(1), [(key(200), STRIKE)]);
    rig.conditions.clear();
    let ends = rig.run(600);
    assert!(ends.len() == 19 && ends.iter().all(|(_, kind)| *kind == PageKind::Ended));
}

#[test]
fn an_end_that_cannot_be_told_for_an_hour_is_given_up() {
    let mut rig = Rig::new(0);
    rig.conditions = vec![alarm(1)];
    rig.run(1);
    rig.conditions.clear();
    rig.run_with(10, down);
    rig.now += END_STALE_AFTER;
    assert_eq!(rig.schedule.handle_conditions(rig.now, &[]), [key(1)]);
    assert_eq!(rig.run(60), []);
}

#[test]
fn whatever_happens_no_page_is_untrue_and_the_pager_ends_up_knowing_what_stands() {
    for seed in 1..=50_u64 {
        let mut state = seed.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mut draw = |below: u64| {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            (state >> 33) % below
        };
        let (mut rig, mut known) = (Rig::new(0), BTreeMap::new());
        rig.schedule.sends_acknowledgements = true;
        for step in 0..=60 {
            let changed = Condition { is_acknowledged: draw(3) == 0, ..alarm(draw(4).into()) };
            rig.conditions.retain(|condition| condition.key != changed.key);
            let level = [None, Some(Level::Alarm), Some(Level::Strike)][draw(3) as usize];
            rig.conditions.extend(level.map(|level| Condition { level, ..changed }));
            if draw(8) == 0 {
                rig.restart();
            }
            let seconds = if step == 60 { 300 } else { draw(5) as u32 };
            let pages = rig.run_with(seconds, |page| match draw(6) {
                _ if step == 60 => Ok(()),
                0 => down(page),
                1 => Err(Failure::Refused("400".into())),
                2 => Err(Failure::Unanswered),
                _ => Ok(()),
            });
            for (key, kind) in pages {
                let condition = rig.conditions.iter().find(|condition| condition.key == key);
                match kind {
                    PageKind::Ended => assert!(condition.is_none(), "seed {seed}"),
                    PageKind::Acknowledged => {
                        assert!(condition.unwrap().is_acknowledged, "seed {seed}")
                    }
                    PageKind::Raised(level) => {
                        assert_eq!(condition.unwrap().level, level, "seed {seed}")
                    }
                }
                known.insert(key, kind);
            }
        }
        known.retain(|_, kind| *kind != PageKind::Ended);
        let standing =
            rig.conditions.iter().map(|condition| (condition.key, condition.is_acknowledged));
        let notified = known.into_iter().map(|(key, kind)| (key, kind == PageKind::Acknowledged));
        assert_eq!(BTreeMap::from_iter(notified), BTreeMap::from_iter(standing), "seed {seed}");
    }
}
