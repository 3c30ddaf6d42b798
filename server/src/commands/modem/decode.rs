//! `spanwatch modem decode`.

use std::fs::File;
use std::io::{self, BufReader, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::Context;
use modem::{Baud, Demodulator};

use super::wav::Wav;

/// Audio is read this many bit times at once: well under the shortest frame, so that the same frame
/// on two channels can be told from a frame sent twice.
const BLOCK_BITS: u32 = 32;

/// Print the frames in a WAV file, one line of hex each
#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// Bits a second: 300 or 1200
    #[arg(long, default_value_t)]
    baud: Baud,
    /// The recording, or - for standard input. Every channel is decoded
    #[arg(value_name = "IN.wav")]
    input: PathBuf,
}

pub(super) fn run(args: &Args) -> anyhow::Result<()> {
    let cannot_read = || format!("cannot read {}", args.input.display());
    let mut wav = open(&args.input).with_context(cannot_read)?;
    let rate_hz = wav.sample_rate_hz();
    let demodulator = |_| Demodulator::new(args.baud, rate_hz).with_context(cannot_read);
    let mut demodulators = (0..wav.channels()).map(demodulator).collect::<Result<Vec<_>, _>>()?;

    let block_samples = (BLOCK_BITS * rate_hz / args.baud.bits_per_second()) as usize;
    let mut printer = Printer::default();
    let mut samples = 0;
    while let Some(channels) = wav.read(block_samples).with_context(cannot_read)? {
        samples += channels.first().map_or(0, Vec::len);
        let frames =
            demodulators.iter_mut().zip(channels).flat_map(|(each, audio)| each.push(audio));
        printer.print(frames)?;
    }
    printer.print(demodulators.iter_mut().flat_map(Demodulator::finish))?;

    if wav.was_cut_short() {
        eprintln!("the recording ends before its header says that it should");
    }
    eprintln!("frames: {}, audio: {:.1} s", printer.count, samples as f64 / f64::from(rate_hz));
    if printer.count == 0 {
        eprintln!("nothing was heard at {} baud; --baud sets the rate", args.baud);
    }
    Ok(())
}

fn open(path: &Path) -> anyhow::Result<Wav<impl Read>> {
    let source: Box<dyn Read> =
        if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    Wav::open(BufReader::with_capacity(1 << 16, source))
}

/// Prints a frame once, however many channels it was on.
#[derive(Default)]
struct Printer {
    count: usize,
    /// The frames of the last few blocks, newest first.
    recent: [Vec<Vec<u8>>; 3],
}

impl Printer {
    /// Takes the frames of one block.
    fn print(&mut self, frames: impl Iterator<Item = Vec<u8>>) -> io::Result<()> {
        self.recent.rotate_right(1);
        self.recent[0].clear();
        for frame in frames {
            if !self.recent.iter().any(|block| block.contains(&frame)) {
                writeln!(io::stdout(), "{}", hex::encode(&frame))?;
                self.recent[0].push(frame);
                self.count += 1;
            }
        }
        Ok(())
    }
}
