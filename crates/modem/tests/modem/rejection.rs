//! What must not be heard. The benchmark runs the same for hours.

use std::process::Command;

use modem::{Baud, Demodulator};

use crate::signal::{BAUDS, Transmitter, decode, frames, noise, read_wav};

#[test]
fn noise_is_neither_a_frame_nor_a_carrier() {
    const BLOCKS: usize = 6000;
    for baud in BAUDS {
        let mut demodulator = Demodulator::new(baud, 8000).unwrap();
        let mut noise = noise();
        let mut blocks_with_carrier = 0;
        for _ in 0..BLOCKS {
            let block: Vec<_> = noise.by_ref().take(800).collect();
            assert!(demodulator.push(&block).is_empty());
            blocks_with_carrier += usize::from(demodulator.carrier());
        }
        assert!(blocks_with_carrier < BLOCKS / 1000, "{blocks_with_carrier} at {baud} baud");
    }
}

#[test]
fn speech_is_no_frame() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("speech.wav");
    let call = |mile| format!("Causeway, this is tug {mile}, northbound with two loads, over. ");
    let script: String = (1..=30).map(call).collect();
    for voice in ["en-us", "en-gb+f3"] {
        let mut espeak = Command::new("espeak-ng");
        let status = espeak.args(["-v", voice, "-w"]).arg(&path).arg(&script).status();
        assert!(status.expect("espeak-ng is installed").success());
        let (audio, rate_hz) = read_wav(&path);
        assert!(audio.len() > 60 * rate_hz as usize);
        for baud in BAUDS {
            assert!(decode(baud, rate_hz, &audio).is_empty());
        }
    }
}

#[test]
fn signal_too_faint_to_copy_gives_no_wrong_frame() {
    for eb_n0_db in [2.0, 3.0, 4.0] {
        assert!(Transmitter::new(Baud::B300).percent_heard(eb_n0_db) < 50);
    }
}

#[test]
fn other_baud_rate_is_no_frame() {
    for (sent_at, heard_at) in [(Baud::B300, Baud::B1200), (Baud::B1200, Baud::B300)] {
        let transmitter = Transmitter::new(sent_at);
        let audio: Vec<_> = frames(20, 36).iter().flat_map(|each| transmitter.send(each)).collect();
        assert!(decode(heard_at, transmitter.sample_rate_hz, &audio).is_empty());
    }
}
