use std::sync::Arc;

use units::{Plot, PlotPlace, PlotStatus};
use watch::*;

use crate::rig::*;

fn standing(rig: &Rig) -> Vec<(String, Priority)> {
    let alerts = rig.station.alerts().into_iter().filter(Alert::is_active);
    alerts.filter_map(|alert| Some((alert.equipment?, alert.priority))).collect()
}

#[test]
fn a_radar_that_falls_silent_sounds_until_it_is_heard_and_a_restart_does_not_mend_it() {
    let mut rig = Rig::new(1, Vec::new());
    let radar = rig.run_to(100).radar.take();

    assert_eq!(standing(rig.run_to(156)), []);
    assert_eq!(standing(rig.run_to(160)), [("radar Pier".into(), Priority::Warning)]);
    rig.restart();
    assert_eq!(standing(rig.run_to(210)).len(), 1);

    rig.radar = radar;
    assert_eq!(standing(rig.run_to(212)), []);
    assert_eq!(rig.sounds().len(), 1);
}

#[test]
fn a_radar_that_never_speaks_sounds_until_the_site_no_longer_has_it() {
    let mut rig = Rig::new(1, Vec::new());
    rig.radar = None;

    assert_eq!(standing(rig.run_to(64)), [("radar Pier".into(), Priority::Warning)]);

    rig.station.set_site(time(64), Arc::new(Site::causeway()));
    assert_eq!(standing(&rig), []);
}

#[test]
fn ranges_from_a_radar_that_the_site_does_not_have_sound_and_say_what_to_do() {
    let mut rig = Rig::new(1, Vec::new());
    let place = PlotPlace::Polar { range_m: 900.0, step_m: 1.0, bearing_deg: 180.0 };
    for now in [0, 3, 6].map(time) {
        rig.station.handle_plots(
            now,
            now,
            Some("Peir"),
            &[Plot::new(1, PlotStatus::Tracking, Some(place))],
        );
    }

    let [alert] = &rig.station.alerts()[..] else { panic!() };
    assert!(alert.sounds() && alert.message.contains("`radar=NAME`"), "{}", alert.message);
}

#[test]
fn the_technician_is_told_how_far_a_radar_is_out_and_later_echoes_are_corrected() {
    let up = |n: u32| {
        let (start, way) = (n * 500, if n.is_multiple_of(2) { 1.0 } else { -1.0 });
        let track = path(&[(start, 0.0, way * 2400.0), (start + 400, 0.0, way * 800.0)]);
        boat(367_000_001 + n, track, start..start + 400)
    };
    for error_deg in [0.0, 1.5, -4.0] {
        let mut rig =
            Rig::with(1, (0..4).map(up).collect(), |radar| radar.bearing_error_deg = error_deg);

        let radar = &rig.run_to(1700).station.status(time(1700)).radars[0];

        assert!((radar.bearing_error_deg.unwrap() - error_deg).abs() < 0.3, "{radar:?}");
        assert!(radar.range_error_m.unwrap().abs() < 10.0, "{radar:?}");
        let is_told =
            standing(&rig).contains(&("alignment of radar Pier".into(), Priority::Caution));
        assert_eq!(is_told, error_deg != 0.0, "{}", rig.log());
        let last = rig.station.vessel(&367_000_004.into()).unwrap();
        assert_eq!(last.track.sources, [Source::Ais, Source::Radar], "{}", rig.log());
    }
}
