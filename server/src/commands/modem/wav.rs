//! Reads WAV audio as a stream.
//!
//! `hound` trusts a header's lengths, which a recorder that was killed or that wrote to a pipe
//! never filled in, and it reads neither RF64 nor doubles. People bring all of these.

use std::io::{self, Read};

use anyhow::{Context, bail, ensure};

const MAX_CHANNELS: usize = 8;
/// The format chunk at its longest, in the extensible form.
const FORMAT_BYTES: u64 = 40;
/// Programs that write to a pipe give the audio's length as zero, or as at least this.
const UNKNOWN_LENGTH: u32 = 0x7FFF_0000;

/// Where each field lies in the format chunk.
mod offset {
    pub(super) const ENCODING: usize = 0;
    pub(super) const CHANNELS: usize = 2;
    pub(super) const SAMPLE_RATE: usize = 4;
    pub(super) const FRAME_BYTES: usize = 12;
    pub(super) const SAMPLE_BITS: usize = 14;
    /// The true encoding, when the first field says `EXTENSIBLE`.
    pub(super) const SUB_FORMAT: usize = 24;
}

const PCM: u16 = 1;
const FLOAT: u16 = 3;
const EXTENSIBLE: u16 = 0xFFFE;

/// Appends one channel's samples to `audio`. `bytes` starts at that channel's first sample, and the
/// next is `frame_bytes` further on.
type Convert = fn(bytes: &[u8], frame_bytes: usize, audio: &mut Vec<f32>);

struct Format {
    sample_rate_hz: u32,
    channels: usize,
    sample_bytes: usize,
    convert: Convert,
}

pub(super) struct Wav<R> {
    format: Format,
    source: io::Take<R>,
    is_length_known: bool,
    bytes: Vec<u8>,
    audio: Vec<Vec<f32>>,
}

impl<R: Read> Wav<R> {
    /// Reads up to the start of the audio.
    pub(super) fn open(mut source: R) -> anyhow::Result<Self> {
        let header = take(&mut source, 12)?;
        ensure!(!header.is_empty(), "it is empty");
        ensure!(
            (header.starts_with(b"RIFF") || header.starts_with(b"RF64"))
                && header.ends_with(b"WAVE"),
            "it is not a WAV file; a program such as sox can convert it"
        );
        let mut format = None;
        let length = loop {
            let chunk = take(&mut source, 8)?;
            let (name, length) = chunk.split_at_checked(4).unwrap_or_default();
            let length = length.try_into().ok().context("it ends before its audio starts")?;
            let length = u32::from_le_bytes(length);
            if name == b"data" {
                break length;
            }
            let mut body = source.by_ref().take(u64::from(length).next_multiple_of(2));
            if name == b"fmt " {
                format = Some(Format::parse(&take(&mut body, FORMAT_BYTES)?)?);
            }
            io::copy(&mut body, &mut io::sink())?;
        };
        let format = format.context("its header does not say what form the audio has")?;
        let is_length_known = (1..UNKNOWN_LENGTH).contains(&length);
        let source = source.take(if is_length_known { length.into() } else { u64::MAX });
        let audio = vec![Vec::new(); format.channels];
        Ok(Self { format, source, is_length_known, bytes: Vec::new(), audio })
    }

    pub(super) fn sample_rate_hz(&self) -> u32 {
        self.format.sample_rate_hz
    }

    pub(super) fn channels(&self) -> usize {
        self.format.channels
    }

    /// Up to that many more samples of each channel, or `None` at the end.
    pub(super) fn read(&mut self, samples: usize) -> io::Result<Option<&[Vec<f32>]>> {
        let Format { channels, sample_bytes, convert, .. } = self.format;
        let frame_bytes = channels * sample_bytes;
        self.bytes.clear();
        self.source.by_ref().take((samples * frame_bytes) as u64).read_to_end(&mut self.bytes)?;
        self.bytes.truncate(self.bytes.len() / frame_bytes * frame_bytes);
        if self.bytes.is_empty() {
            return Ok(None);
        }
        for (channel, audio) in self.audio.iter_mut().enumerate() {
            audio.clear();
            convert(&self.bytes[channel * sample_bytes..], frame_bytes, audio);
        }
        Ok(Some(&self.audio))
    }

    /// After the last read, whether the header had promised more.
    pub(super) fn was_cut_short(&self) -> bool {
        self.is_length_known && self.source.limit() > 0
    }
}

/// That many bytes, or fewer at the end.
fn take(source: &mut impl Read, count: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(count).read_to_end(&mut bytes)?;
    Ok(bytes)
}

impl Format {
    fn parse(chunk: &[u8]) -> anyhow::Result<Self> {
        let u16_at = |offset: usize| {
            let bytes = chunk.get(offset..).and_then(<[u8]>::first_chunk);
            bytes.map(|&bytes| u16::from_le_bytes(bytes)).context("its header is cut short")
        };
        let encoding = match u16_at(offset::ENCODING)? {
            EXTENSIBLE => u16_at(offset::SUB_FORMAT)?,
            encoding => encoding,
        };
        let channels = usize::from(u16_at(offset::CHANNELS)?);
        ensure!(
            (1..=MAX_CHANNELS).contains(&channels),
            "it has {channels} channels, and 1 to {MAX_CHANNELS} can be read"
        );
        let sample_rate_hz = u32::from(u16_at(offset::SAMPLE_RATE)?)
            | u32::from(u16_at(offset::SAMPLE_RATE + 2)?) << 16;
        let sample_bytes = usize::from(u16_at(offset::FRAME_BYTES)?) / channels;
        let convert: Convert = match (encoding, sample_bytes) {
            (PCM, 1) => |b, n, out| each(b, n, out, |[a]| from_i32([0, 0, 0, a ^ 0x80])),
            (PCM, 2) => |b, n, out| each(b, n, out, |[a, b]| from_i32([0, 0, a, b])),
            (PCM, 3) => |b, n, out| each(b, n, out, |[a, b, c]| from_i32([0, a, b, c])),
            (PCM, 4) => |b, n, out| each(b, n, out, from_i32),
            (FLOAT, 4) => |b, n, out| each(b, n, out, f32::from_le_bytes),
            (FLOAT, 8) => |b, n, out| each(b, n, out, |all| f64::from_le_bytes(all) as f32),
            _ => bail!(
                "its audio (format {encoding}, {} bits) is not plain PCM or floating point; \
                 `sox IN.wav -e signed OUT.wav` converts it",
                u16_at(offset::SAMPLE_BITS)?
            ),
        };
        Ok(Self { sample_rate_hz, channels, sample_bytes, convert })
    }
}

fn each<const N: usize>(
    bytes: &[u8],
    frame_bytes: usize,
    audio: &mut Vec<f32>,
    sample: impl Fn([u8; N]) -> f32,
) {
    let samples = bytes.chunks(frame_bytes).map(|frame| frame.first_chunk().copied());
    audio.extend(samples.map(|bytes| bytes.map_or(0.0, &sample)));
}

/// A 32-bit sample as a share of full scale.
fn from_i32(bytes: [u8; 4]) -> f32 {
    i32::from_le_bytes(bytes) as f32 / -(i32::MIN as f32)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A file with an odd-sized chunk before its audio, as tagging programs leave.
    fn file(encoding: u16, channels: u16, bits: u16, length: u32, audio: &[u8]) -> Vec<u8> {
        let format = [encoding, channels, 8000, 0, 0, 0, channels * bits / 8, bits];
        let format = format.map(u16::to_le_bytes).concat();
        let (riff, tags) = (b"RIFF\0\0\0\0WAVEfmt \x10\0\0\0", b"LIST\x03\0\0\0abc\0data");
        [&riff[..], &format, tags, &length.to_le_bytes(), audio].concat()
    }

    fn audio_of(file: &[u8]) -> anyhow::Result<Vec<Vec<f32>>> {
        Ok(Wav::open(file)?.read(100)?.unwrap_or_default().to_vec())
    }

    #[test]
    fn every_sample_format_reads_at_the_same_level() {
        let minus_half: [(u16, &[u8]); 6] = [
            (PCM, &[0x40]),
            (PCM, &[0, 0xC0]),
            (PCM, &[0, 0, 0xC0]),
            (PCM, &[0, 0, 0, 0xC0]),
            (FLOAT, &(-0.5_f32).to_le_bytes()),
            (FLOAT, &(-0.5_f64).to_le_bytes()),
        ];
        for (encoding, sample) in minus_half {
            let file = file(encoding, 1, 8 * sample.len() as u16, sample.len() as u32, sample);
            assert_eq!(audio_of(&file).unwrap(), [[-0.5]], "{sample:?}");
        }
    }

    #[test]
    fn streamed_or_truncated_stereo_is_read_to_its_last_whole_sample() {
        for length in [0, 5, 1000, 0x7FFF_FFFF, u32::MAX] {
            let file = file(PCM, 2, 8, length, &[0xC0, 0x40, 0x80, 0x00, 0x80]);
            assert_eq!(audio_of(&file).unwrap(), [[0.5, 0.0], [-0.5, -1.0]], "{length}");
        }
    }

    #[test]
    fn chunk_after_the_audio_is_not_audio() {
        assert_eq!(audio_of(&file(PCM, 1, 8, 2, b"\x80\x80LIST")).unwrap(), [[0.0, 0.0]]);
    }

    #[test]
    fn file_that_cannot_be_read_says_why() {
        let why = |file: &[u8]| audio_of(file).unwrap_err().to_string();
        assert_eq!(why(b""), "it is empty");
        assert!(why(b"ID3\x04 an MP3 file").contains("not a WAV file"));
        assert!(why(&file(0x11, 1, 4, 0, &[])).contains("format 17"));
        assert!(why(&file(PCM, 0, 16, 0, &[])).contains("0 channels"));
    }

    #[test]
    fn damaged_header_gives_an_error_or_no_more_audio_than_there_is() {
        let good = file(PCM, 2, 16, 8, &[1; 8]);
        for offset in 0..good.len() {
            assert_eq!(audio_of(&good[..offset]).is_ok(), offset >= good.len() - 8);
            for byte in 0..=u8::MAX {
                let mut damaged = good.clone();
                damaged[offset] = byte;
                assert!(audio_of(&damaged).unwrap_or_default().concat().len() <= 8);
            }
        }
    }
}
