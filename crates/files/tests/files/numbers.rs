use files::Axis::{Latitude, Longitude};
use files::{parse_coordinate, parse_number};
use proptest::prelude::*;

#[test]
fn numbers_read_with_either_decimal_mark_and_any_grouping() {
    for text in [
        "11498.42",
        "11498,42",
        "11,498.42",
        "11.498,42",
        "11\u{202f}498,42",
        "11'498.42",
        "1.149842E+04",
        "１１４９８．４２",
    ] {
        assert_eq!(parse_number(text), Some(11498.42), "{text}");
    }
}

#[test]
fn what_is_not_one_finite_number_is_refused() {
    for text in
        ["", "inf", "NaN", "1e999", "12 34", "1.2.3", "1,23,4", "(12)", "12-", "about 12", "#REF!"]
    {
        assert_eq!(parse_number(text), None, "{text}");
    }
}

#[test]
fn coordinates_read_as_navigators_write_them() {
    for text in [
        "-90.12",
        "90.12W",
        "w90,12",
        "90°07.2'W",
        "090º 07,2´ W",
        "-90 07.2",
        "90-07-12W",
        "90:07:12 W",
        "90° 7′ 12″ W",
        "09007.200W",
    ] {
        assert!((parse_coordinate(text, Longitude).unwrap() + 90.12).abs() < 1e-9, "{text}");
    }
    assert_eq!(parse_coordinate("-0 30", Latitude), Ok(-0.5));
}

#[test]
fn a_doubtful_coordinate_is_refused_with_its_cause() {
    for (text, axis, cause) in [
        ("-90.12", Latitude, "swapped"),
        ("30 11.4 N", Longitude, "swapped"),
        ("3343000.5", Latitude, "projected metres"),
        ("-30.19 N", Latitude, "contradicts"),
        ("30 61.0 N", Latitude, "not in degrees"),
        ("90.12-", Longitude, "not in degrees"),
        ("(90.12)", Longitude, "not in degrees"),
        ("181", Longitude, "out of range"),
    ] {
        assert!(parse_coordinate(text, axis).unwrap_err().contains(cause), "{text}");
    }
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn degrees_and_minutes_come_back(degrees in 0..90u32, minutes in 0.0..59.99f64) {
        let read = parse_coordinate(&format!("{degrees}°{minutes:.5}'S"), Latitude).unwrap();
        prop_assert!((read + f64::from(degrees) + minutes / 60.0).abs() < 1e-6);
    }

    #[test]
    fn no_text_gives_a_latitude_out_of_range(text in "[0-9NSEeé°'′ .,:+−-]{0,12}") {
        prop_assert!(parse_coordinate(&text, Latitude).unwrap_or(0.0).abs() <= 90.0);
    }
}
