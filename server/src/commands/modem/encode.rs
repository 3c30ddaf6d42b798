//! `spanwatch modem encode`.

use std::io::{self, IsTerminal, Read};
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, bail, ensure};
use clap::value_parser;
use modem::{
    BadSampleRate, Baud, Keying, MAX_FRAME_BYTES, MIN_FRAME_BYTES, Modulator, SAMPLE_RATES_HZ,
};

/// A WAV header counts bytes in 32 bits. This leaves room for the header itself.
const MAX_SAMPLES: f64 = 2_000_000_000.0;
const MAX_TIME_MS: i64 = 10_000;

/// Write the frames on standard input, one line of hex each, to a WAV file
#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// Bits a second: 300 or 1200
    #[arg(long, default_value_t)]
    baud: Baud,
    /// Samples a second
    #[arg(long, value_name = "HZ", default_value_t = 48_000, value_parser = sample_rate)]
    sample_rate: u32,
    /// Flags before each frame
    #[arg(long, value_name = "MS", default_value_t = 300)]
    #[arg(value_parser = value_parser!(u16).range(10..=MAX_TIME_MS))]
    key_up_ms: u16,
    /// Flags after each frame
    #[arg(long, value_name = "MS", default_value_t = 30)]
    #[arg(value_parser = value_parser!(u16).range(..=MAX_TIME_MS))]
    tail_ms: u16,
    /// Silence after each transmission
    #[arg(long, value_name = "MS", default_value_t = 100)]
    #[arg(value_parser = value_parser!(u16).range(..=MAX_TIME_MS))]
    gap_ms: u16,
    /// The file to write, as 16-bit mono
    #[arg(value_name = "OUT.wav")]
    output: PathBuf,
}

impl Args {
    fn keying(&self) -> Keying {
        Keying { key_up: milliseconds(self.key_up_ms), tail: milliseconds(self.tail_ms) }
    }
}

fn sample_rate(text: &str) -> anyhow::Result<u32> {
    let rate_hz = text.parse()?;
    ensure!(SAMPLE_RATES_HZ.contains(&rate_hz), BadSampleRate(rate_hz));
    Ok(rate_hz)
}

fn milliseconds(count: u16) -> Duration {
    Duration::from_millis(count.into())
}

pub(super) fn run(args: &Args) -> anyhow::Result<()> {
    let (frames, bad_lines) = read_frames().context("cannot read standard input")?;
    ensure!(!frames.is_empty(), "no frame on standard input: give one line of hex for each");

    let time_of = |frame: &Vec<u8>| args.keying().transmission_time(frame, args.baud);
    let length: Duration =
        frames.iter().map(|frame| time_of(frame) + milliseconds(args.gap_ms)).sum();
    ensure!(
        length.as_secs_f64() * f64::from(args.sample_rate) <= MAX_SAMPLES,
        "{} s of audio is more than a WAV file holds: lower --sample-rate, or give fewer frames",
        length.as_secs()
    );
    write_wav(args, &frames).with_context(|| format!("cannot write {}", args.output.display()))?;

    eprintln!("frames: {}, audio: {:.1} s", frames.len(), length.as_secs_f64());
    ensure!(bad_lines == 0, "lines left out: {bad_lines}");
    Ok(())
}

/// The good frames, and how many bad lines were reported.
fn read_frames() -> anyhow::Result<(Vec<Vec<u8>>, usize)> {
    if io::stdin().is_terminal() {
        eprintln!("Type one frame a line, in hex, and then Ctrl-D.");
    }
    let mut bytes = Vec::new();
    io::stdin().take(files::MAX_TEXT_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    let (mut frames, mut bad_lines) = (Vec::new(), 0);
    for (line, number) in files::decode_text(&bytes)?.lines().zip(1..) {
        match parse_line(line) {
            Ok(frame) => frames.extend(frame),
            Err(error) => {
                eprintln!("line {number}: {error}");
                bad_lines += 1;
            }
        }
    }
    Ok((frames, bad_lines))
}

/// Reads hex as dumps and debuggers print it. A blank line or a comment is no frame.
fn parse_line(line: &str) -> anyhow::Result<Option<Vec<u8>>> {
    let hex = line.split_once('#').map_or(line, |(hex, _comment)| hex);
    let mut frame = Vec::new();
    for word in hex.split(|c: char| c.is_whitespace() || ":,;-\"".contains(c)) {
        let digits = word.strip_prefix("0x").or(word.strip_prefix("0X")).unwrap_or(word);
        if let Some(stray) = digits.chars().find(|c| !c.is_ascii_hexdigit()) {
            bail!("{stray:?} is not a hex digit");
        }
        ensure!(digits.len() % 2 == 0, "an odd number of hex digits: each byte takes two");
        frame.extend(hex::decode(digits)?);
    }
    match frame.len() {
        0 => Ok(None),
        MIN_FRAME_BYTES..=MAX_FRAME_BYTES => Ok(Some(frame)),
        length => bail!("a frame holds {MIN_FRAME_BYTES} to {MAX_FRAME_BYTES} bytes, not {length}"),
    }
}

fn write_wav(args: &Args, frames: &[Vec<u8>]) -> anyhow::Result<()> {
    let modulator = Modulator::new(args.baud, args.sample_rate)?;
    let gap_samples = usize::from(args.gap_ms) * args.sample_rate as usize / 1000;
    let spec = hound::WavSpec {
        channels: 1,
        sample_rate: args.sample_rate,
        bits_per_sample: 16,
        sample_format: hound::SampleFormat::Int,
    };
    let mut wav = hound::WavWriter::create(&args.output, spec)?;
    for frame in frames {
        let mut audio = modulator.modulate(frame, args.keying());
        audio.resize(audio.len() + gap_samples, 0.0);
        let mut samples = wav.get_i16_writer(audio.len().try_into()?);
        for sample in audio {
            samples.write_sample((sample * f32::from(i16::MAX)) as i16);
        }
        samples.flush()?;
    }
    Ok(wav.finalize()?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hex_reads_the_same_however_it_is_spelled() {
        for byte in ["ab", "AB ", "ab:", "0xAB, ", "\tab", "AB-"] {
            let line = byte.repeat(15) + " # a comment";
            assert_eq!(parse_line(&line).unwrap(), Some(vec![0xAB; 15]), "{line}");
        }
        assert_eq!(parse_line("  ").unwrap(), None);
    }

    #[test]
    fn bad_line_is_explained() {
        let why = |line: &str| parse_line(line).unwrap_err().to_string();
        assert_eq!(why("ab\u{1b}[2J"), r"'\u{1b}' is not a hex digit");
        assert!(why("abc").contains("odd number"));
        assert_eq!(why("abcd"), "a frame holds 15 to 2120 bytes, not 2");
        assert!(why(&"00".repeat(2121)).ends_with("not 2121"));
    }
}
