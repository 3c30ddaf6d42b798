//! A track number's life, with the quirks of real senders.

#![cfg(test)]

use radar::{Echo, Misalignment, Scan, Step};
use site::Site;
use units::{Moment, Plot, PlotPlace, PlotStatus, Position};

const ANTENNA: Position = Position { lat: 30.1365, lon: -90.134 };

fn site() -> Site {
    let radar = r#""features": [{"properties": {"kind": "radar"}, "geometry": {"type": "Point", "coordinates": [-90.134, 30.1365]}},"#;
    Site::parse(&site::CAUSEWAY.replacen(r#""features": ["#, radar, 1)).unwrap()
}

fn ttm(range_m: f64, speed_kn: f64) -> Plot {
    let place = PlotPlace::Polar { range_m, step_m: 18.52, bearing_deg: 90.0 };
    Plot::new(7, PlotStatus::Tracking, Some(place)).moving(Some(speed_kn), None)
}

fn tll(range_m: f64) -> Plot {
    Plot::new(7, PlotStatus::Tracking, Some(PlotPlace::Position(ANTENNA.travel(90.0, range_m))))
}

/// The echo of some plots, each with its second, and what each after the first did.
fn follow(plots: impl IntoIterator<Item = (f64, Plot)>) -> (Echo, Vec<Step>) {
    let (site, mut plots) = (site(), plots.into_iter());
    let scan = |second| Scan::new(&site, None, Moment::EPOCH.plus_seconds(second));
    let (second, first) = plots.next().unwrap();
    let mut echo = Echo::new(&first, &scan(second), Misalignment::default()).unwrap();
    let steps = plots.map(|(second, plot)| echo.take(&plot, &scan(second)).unwrap()).collect();
    (echo, steps)
}

fn scans(count: u32) -> impl Iterator<Item = f64> {
    (0..count).map(|scan| 2.5 * f64::from(scan))
}

#[test]
fn a_range_and_bearing_is_where_a_geodesic_puts_it_and_is_vaguer_across_than_along() {
    let (echo, _) = follow([(0.0, ttm(6000.0, 0.0))]);

    let fix = echo.track().fix();
    assert!(fix.position.distance_m(ANTENNA.travel(90.0, 6000.0)) < 1.0);
    assert!(fix.covariance.nn > 4.0 * fix.covariance.ee);
}

#[test]
fn of_a_pair_of_sentences_the_position_counts_whichever_comes_first() {
    for lead_s in [-0.05, 0.05] {
        let pair = |second: f64| {
            let mut pair = [
                (second, tll(1000.0 + 4.0 * second)),
                (second + lead_s, ttm(1009.0 + 4.0 * second, 8.0)),
            ];
            pair.sort_by(|a, b| a.0.total_cmp(&b.0));
            pair
        };
        let (echo, _) = follow(scans(9).flat_map(pair));
        assert!(echo.track().fix().position.distance_m(ANTENNA.travel(90.0, 1080.0)) < 1.0);
    }
}

#[test]
fn positions_that_repeat_do_not_slow_a_moving_target_nor_lose_one_at_rest() {
    let stale = |second: f64| if second % 10.0 == 7.5 { second - 2.5 } else { second };
    let (moving, _) =
        follow(scans(24).map(|second| (second, ttm(1000.0 + 5.0 * stale(second), 9.7))));
    let (resting, _) = follow(scans(24).map(|second| (second, ttm(1000.0, 0.1))));

    assert!((moving.track().estimate().speed_mps() - 5.0).abs() < 0.01);
    assert!(resting.is_confirmed() && resting.is_held(Moment::EPOCH.plus_seconds(60.0)));
}

#[test]
fn a_radar_that_freezes_on_a_moving_target_does_not_show_it_stopping() {
    let (echo, _) =
        follow(scans(24).map(|second| (second, ttm(1000.0 + 5.0 * second.min(30.0), 9.7))));

    assert!(echo.track().estimate().speed_mps() > 4.9);
    assert!(!echo.is_held(Moment::EPOCH.plus_seconds(57.5)));
}

#[test]
fn one_wild_plot_is_passed_over_and_two_are_a_number_that_has_been_reused() {
    let ranges_m = [1000.0, 1010.0, 1020.0, 3000.0, 1040.0, 3000.0, 3010.0];

    let (_, steps) = follow(scans(7).zip(ranges_m.map(|range_m| ttm(range_m, 8.0))));

    use Step::*;
    assert_eq!(steps, [Moved, Moved, Unmoved, Moved, Unmoved, Ended]);
}

#[test]
fn a_target_that_is_only_ever_being_acquired_is_never_confirmed() {
    let acquiring = |second: f64| Plot::new(7, PlotStatus::Acquiring, tll(1000.0 + second).place);

    assert!(!follow(scans(40).map(|second| (second, acquiring(second)))).0.is_confirmed());
}

#[test]
fn a_break_in_its_plots_does_not_count_toward_twenty_seconds_but_a_slow_senders_waits_do() {
    let is_confirmed = |seconds: &[f64]| {
        follow(seconds.iter().map(|&second| (second, tll(1000.0 + second)))).0.is_confirmed()
    };

    assert!(!is_confirmed(&[0.0, 2.5, 42.0, 44.5, 47.0]));
    assert!(!is_confirmed(&[0.0, 40.0, 42.5, 45.0]));
    assert!(is_confirmed(&[0.0, 15.0, 30.0]));
}
