use devices::{RadioSpec, SourceSpec, SwitchSpec};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

#[test]
fn a_bad_source_is_refused_with_its_cause() {
    for (text, cause) in [
        ("/dev/ttyUSB0", "expected tcp://HOST:PORT"),
        ("kiss+tcp://localhost:8001", "expected tcp://HOST:PORT"),
        ("tcp://localhost", "not HOST:PORT"),
        ("tcp://localhost:70000", "from 1 to 65535"),
        ("serial://dev/ttyUSB0", "three slashes"),
        (
            "serial:///dev/ttyUSB0?speed=4800",
            "unknown option `speed`: serial:// takes baud, silence_s",
        ),
        ("serial:///dev/ttyUSB0?baud=fast", "`baud` must be from 300 to 921600"),
        ("udp://127.0.0.1:1?silence_s=5&silence_s=6", "given twice"),
    ] {
        let refusal = text.parse::<SourceSpec>().unwrap_err().to_string();
        assert!(refusal.contains(cause), "{text}: {refusal}");
    }
}

#[cfg(feature = "audio")]
#[test]
fn push_to_talk_by_a_line_needs_its_port() {
    assert!("audio://plughw:1,0?ptt=rts&ptt_port=COM4".parse::<RadioSpec>().is_ok());
    for text in ["audio://default?ptt=rts", "audio://default?ptt_port=COM4"] {
        assert!(text.parse::<RadioSpec>().unwrap_err().to_string().contains("ptt_port="));
    }
}

#[cfg(not(feature = "audio"))]
#[test]
fn a_build_without_sound_cards_says_how_to_get_them() {
    let refusal = "audio://default".parse::<RadioSpec>().unwrap_err();
    assert!(refusal.to_string().contains("--features audio"));
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1977),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_text_is_refused_or_prints_as_it_was_written(
        text in r"(tcp|serial|audio|kiss\+serial)://(/|COM|é|%|:|1|\[|\]|\?|&|=|baud|line){0,8}",
    ) {
        let printed = [
            text.parse::<SourceSpec>().map(|spec| spec.to_string()),
            text.parse::<RadioSpec>().map(|spec| spec.to_string()),
            text.parse::<SwitchSpec>().map(|spec| spec.to_string()),
        ];
        prop_assert!(printed.iter().flatten().all(|printed| *printed == text));
    }
}
