//! Takes off whatever compression a file has, as a stream.

mod source;
mod zip;
mod zstd;

use std::fs::File;
use std::io::{self, Read};

use flate2::read::MultiGzDecoder;

pub(crate) use self::source::{ByteCount, Source, peek};
use self::zstd::Zstd;
use crate::Error;

/// An archive can be made to hold itself, so unpacking must stop somewhere.
const MAX_LAYERS: usize = 3;

/// A kind of compression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Packing {
    Gzip,
    Zip,
    Zstd,
}

impl Packing {
    fn of(start: &[u8]) -> Option<Self> {
        match start {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Some(Self::Zip),
            // Parallel compressors start with a frame that is to be skipped.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            _ => None,
        }
    }

    /// The error for data that breaks off after `line`.
    pub(crate) fn damaged(self, line: u64) -> Error {
        match self {
            Self::Gzip => Error::Gzip(line),
            Self::Zip => Error::Damaged { format: "zip", line },
            Self::Zstd => Error::Damaged { format: "zstd", line },
        }
    }
}

/// A file's own bytes.
pub(crate) struct Unpacked {
    /// The first of them, which `source` gives too.
    pub(crate) start: Vec<u8>,
    pub(crate) source: Source,
    /// The outermost compression.
    pub(crate) packing: Option<Packing>,
    pub(crate) bytes_read: ByteCount,
}

/// `file` is a second handle on the source, if that is a regular file. A zip archive needs to seek,
/// and with this handle it does not have to be copied first.
pub(crate) fn unpack(
    source: impl Read + 'static,
    mut file: Option<File>,
) -> Result<Unpacked, Error> {
    let bytes_read = ByteCount::default();
    let (mut start, mut source) = peek(Box::new(bytes_read.counting(source)));
    let packing = Packing::of(&start);
    for _ in 0..MAX_LAYERS {
        let Some(layer) = Packing::of(&start) else { break };
        (start, source) = peek(match (layer, file.take()) {
            (Packing::Gzip, _) => Box::new(MultiGzDecoder::new(source)),
            (Packing::Zstd, _) => Box::new(Zstd::new(source)),
            (Packing::Zip, Some(file)) => zip::open(file, bytes_read.restarted())?,
            // A zip archive's directory is at its end, so a stream must be stored first.
            (Packing::Zip, None) => {
                let mut copy = tempfile::tempfile()?;
                io::copy(&mut source, &mut copy)?;
                zip::open(copy, ByteCount::default())?
            }
        });
    }
    Ok(Unpacked { start, source, packing, bytes_read })
}
