//! Dire Wolf's `gen_packets` and `atest` as the other end.

use std::path::Path;
use std::process::Command;

use modem::ax25::UiFrame;
use modem::{Baud, Keying, Modulator};

use crate::signal::{BAUDS, decode, read_wav};

fn run(program: &str, baud: Baud, arguments: &[&str], folder: &Path) -> String {
    let mut command = Command::new(program);
    command.args(["-B", &baud.to_string()]).args(arguments).current_dir(folder);
    let output = command.output().expect("Dire Wolf is installed");
    assert!(output.status.success(), "{output:?}");
    String::from_utf8_lossy(&output.stdout).into_owned()
}

#[test]
fn gen_packets_audio_decodes_here() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("frame"), "TUG-9>BASE,RELAY-1:<0xc0><0xff>~ hello").unwrap();
    let (destination, source) = ("BASE".parse().unwrap(), "TUG-9".parse().unwrap());
    for baud in BAUDS {
        for rate in ["8000", "22050", "48000"] {
            run("gen_packets", baud, &["-r", rate, "-o", "out.wav", "frame"], folder.path());
            let (audio, rate_hz) = read_wav(&folder.path().join("out.wav"));
            let heard = decode(baud, rate_hz, &audio);
            let parsed: Vec<_> = heard.iter().map(|frame| UiFrame::parse(frame)).collect();
            assert_eq!(parsed, [Ok(UiFrame { destination, source, payload: b"\xc0\xff~ hello" })]);
        }
    }
}

#[test]
fn our_audio_decodes_in_atest() {
    let folder = tempfile::tempdir().unwrap();
    let (destination, source) = ("BASE".parse().unwrap(), "TUG-9".parse().unwrap());
    let frame = UiFrame { destination, source, payload: b"~~ stuffed ?? bits" }.encode();
    for baud in BAUDS {
        for sample_rate in [22_050, 44_100, 48_000] {
            let sample_format = hound::SampleFormat::Int;
            let spec =
                hound::WavSpec { channels: 1, sample_rate, bits_per_sample: 16, sample_format };
            let mut wav = hound::WavWriter::create(folder.path().join("in.wav"), spec).unwrap();
            let audio =
                Modulator::new(baud, sample_rate).unwrap().modulate(&frame, Keying::default());
            for sample in audio.into_iter().chain([0.0; 4000]) {
                wav.write_sample((sample * 32_767.0) as i16).unwrap();
            }
            wav.finalize().unwrap();
            let output = run("atest", baud, &["in.wav"], folder.path());
            assert_eq!(output.matches("TUG-9>BASE:~~ stuffed ?? bits").count(), 1, "{output}");
        }
    }
}

#[test]
fn at_least_95_of_gen_packets_100_ever_noisier_frames_are_heard() {
    let folder = tempfile::tempdir().unwrap();
    run("gen_packets", Baud::B300, &["-n", "100", "-o", "out.wav"], folder.path());
    let (audio, rate_hz) = read_wav(&folder.path().join("out.wav"));
    let heard = decode(Baud::B300, rate_hz, &audio);
    assert!(heard.len() >= 95, "{} frames", heard.len());
    assert!(heard.iter().all(|frame| frame.ends_with(b" of 0100")));
    assert!(heard.is_sorted_by(|earlier, later| earlier < later), "a frame came twice");
}
