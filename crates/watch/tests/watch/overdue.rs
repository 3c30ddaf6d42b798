//! Reports that end at the bridge, reports that are very old, and officers who do not answer.

use std::time::Duration;

use watch::*;

use crate::rig::*;

#[test]
fn a_strike_is_told_soon_after_the_reports_that_foretold_it_end() {
    for short_m in [30.0, 200.0] {
        let mut rig = Rig::new();
        let sized = Particulars { length_m: Some(short_m * 1.2), ..Particulars::default() };
        rig.watch.handle_particulars(rig.now, &"1".into(), sized);
        rig.sail("1", off(12.0, 515.0 + short_m), WEST, 10.0, 100);
        rig.wait(45);

        assert_eq!(rig.events(EventKind::PossibleStrike).len(), 1, "{short_m}");
    }
}

#[test]
fn a_report_that_is_an_hour_old_when_it_comes_is_not_reckoned_on_to_the_bridge() {
    let mut rig = Rig::new();
    rig.wait(3600);
    let motion = Motion { speed_kn: Some(8.0), course_deg: Some(WEST), heading_deg: None };
    let report = rig.report("1", off(12.0, 9000.0));
    rig.send(Report { motion, time: rig.now - Duration::from_secs(3600), ..report }).unwrap();
    rig.wait(15);

    assert_eq!(rig.soundings(), []);
}

#[test]
fn a_second_dispatch_that_nobody_takes_sounds_again_and_ends_nothing() {
    let mut rig = Rig::new();
    for (id, mile) in [("1", 12.0), ("2", 20.0)] {
        rig.sail(id, off(mile, 800.0), WEST, 4.0, 130);
        let alerts = rig.watch.alerts();
        let patrol = alerts.iter().find(|it| it.equipment.as_deref() == Some("patrol")).unwrap();
        assert!(patrol.sounds() && patrol.message.contains(id));
        rig.command(Command::Acknowledge { alert: patrol.id }).unwrap();
    }

    assert!(rig.events(EventKind::AlertRectified).is_empty());
    assert!(rig.events(EventKind::AlertCleared).is_empty());
}
