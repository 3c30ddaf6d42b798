//! `spanwatch modem`, from hex to a recording and back.

use std::fs::{self, File};
use std::path::Path;
use std::process::Output;

use anyhow::Result;
use system_tests::program;

const FRAME: &str = "8482a68a4040e0a8aa8e4040407303f0c0dbdc7eff";
const HEADER_BYTES: usize = 44;

fn modem(action: &str, baud: &str, wav: &Path, input: &[u8]) -> Result<Output> {
    let input_path = wav.with_extension("input");
    fs::write(&input_path, input)?;
    let mut command = program("spanwatch")?;
    command.args(["modem", action, "--baud", baud]).arg(wav).stdin(File::open(input_path)?);
    Ok(command.output()?)
}

#[test]
fn good_lines_come_back_and_a_bad_one_is_reported_by_number() -> Result<()> {
    let directory = tempfile::tempdir()?;
    let wav = directory.path().join("frames.wav");
    let input = format!("\u{feff}{FRAME}\r\n\r\nnot hex\r\n{}", FRAME.to_uppercase());
    for baud in ["300", "1200"] {
        let encoded = modem("encode", baud, &wav, input.as_bytes())?;
        assert_eq!(encoded.status.code(), Some(1));
        assert!(String::from_utf8(encoded.stderr)?.starts_with("line 3: 'n' is not a hex digit"));

        let decoded = modem("decode", baud, &wav, b"")?;
        assert!(decoded.status.success());
        assert_eq!(String::from_utf8(decoded.stdout)?, format!("{FRAME}\n{FRAME}\n"));
    }
    Ok(())
}

#[test]
fn stereo_gives_a_frame_once_whether_it_is_on_one_channel_or_both() -> Result<()> {
    let directory = tempfile::tempdir()?;
    let wav = directory.path().join("frames.wav");
    assert!(modem("encode", "1200", &wav, FRAME.as_bytes())?.status.success());
    let mono = fs::read(&wav)?;
    for left_mask in [0x00, 0xFF] {
        let mut stereo = mono[..HEADER_BYTES].to_vec();
        // Two channels, four bytes a sample frame, and no length, as a recorder writes to a pipe.
        (stereo[22], stereo[32]) = (2, 4);
        stereo[40..].fill(0xFF);
        for &[low, high] in mono[HEADER_BYTES..].as_chunks().0 {
            stereo.extend([low & left_mask, high & left_mask, low, high]);
        }
        fs::write(&wav, stereo)?;
        assert_eq!(
            String::from_utf8(modem("decode", "1200", &wav, b"")?.stdout)?,
            format!("{FRAME}\n")
        );
    }
    Ok(())
}
