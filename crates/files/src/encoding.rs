//! Works out how a file's bytes spell its text.

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::Error;

/// How much of a file is looked at to judge it.
pub(crate) const SAMPLE_BYTES: usize = 64 * 1024;

/// Files that people take for text, by their first bytes, and what to do about each.
const FORMATS: [(&[u8], &str); 9] = [
    (b"PK\x03\x04", "a zip archive or a workbook: unzip it, or save the sheet as CSV"),
    (b"\xd0\xcf\x11\xe0", "an Excel workbook: save the sheet as CSV"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd: decompress it first"),
    (b"\xfd7zXZ\0", "compressed with xz: decompress it first"),
    (b"BZh91AY", "compressed with bzip2: decompress it first"),
    (b"\x1f\x8b", "compressed with gzip: decompress it first"),
    (b"{\\rtf", "rich text: save it as plain text"),
    (b"\xff\xfe\0\0", "UTF-32 text: save it as UTF-8"),
    (b"\0\0\xfe\xff", "UTF-32 text: save it as UTF-8"),
];

/// Windows-1252's quotation marks, dashes, hard space and the signs of degrees and microseconds.
/// A table of numbers with only these gives the language detector too little to go on, so such a
/// file is taken for Windows-1252 without asking it.
const WESTERN_SIGNS: &[u8] = b"\x91\x92\x93\x94\x96\x97\xa0\xb0\xb1\xb4\xb5\xba";

/// A character encoding, parsed from a name such as `utf-8`, `windows-1251` or `shift_jis`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(pub(crate) &'static encoding_rs::Encoding);

impl FromStr for Encoding {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let name = name.to_ascii_lowercase();
        // Windows numbers these; the web's labels do not.
        let label = match name.as_str() {
            "cp932" => "shift_jis",
            "cp936" => "gbk",
            "cp949" => "euc-kr",
            "cp950" => "big5",
            other => other,
        };
        let found = encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
        found.map(Self).ok_or("expected an encoding such as utf-8, windows-1252 or shift_jis")
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.name())
    }
}

/// The encoding that a file's start makes certain, if any. Refuses what is not text.
pub(crate) fn sniff(start: &[u8]) -> Result<Option<Encoding>, Error> {
    if let Some((_, advice)) = FORMATS.iter().find(|(magic, _)| start.starts_with(magic)) {
        return Err(Error::Format(advice));
    }
    if let Some((encoding, _)) = encoding_rs::Encoding::for_bom(start) {
        // A file with the byte-order mark of UTF-8 may still hold stray bytes of a code page. It is
        // not reported as certain, so that those bytes go to the `Fallback`.
        return Ok((encoding != UTF_8).then_some(Encoding(encoding)));
    }
    let sample = &start[..start.len().min(SAMPLE_BYTES)];
    let zeros = |first| sample.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let (quarter, few) = (sample.len() / 4, sample.len() / 50);
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > quarter && even <= few => return Ok(Some(Encoding(UTF_16LE))),
        (even, odd) if even > quarter && odd <= few => return Ok(Some(Encoding(UTF_16BE))),
        _ => {}
    }
    // A serial log holds some line noise, but random bytes are a tenth control codes.
    let controls = sample.iter().filter(|byte| matches!(byte, 1..=8 | 14..=26 | 28..=31)).count();
    if controls > sample.len() / 20 || zeros(0) + zeros(1) > sample.len() / 2 {
        return Err(Error::NotText);
    }
    Ok(None)
}

/// How to read a file that has turned out not to be UTF-8.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fallback {
    /// It is UTF-8 but for stray bytes, which are taken as Windows-1252.
    Strays,
    CodePage(Encoding),
}

impl Fallback {
    pub(crate) fn guess(sample: &[u8]) -> Self {
        let (mut sound, mut stray) = (0, 0);
        for chunk in sample.utf8_chunks() {
            sound += chunk.valid().chars().filter(|letter| !letter.is_ascii()).count();
            stray += chunk.invalid().len();
        }
        if sound >= stray {
            return Self::Strays;
        }
        if sample.iter().all(|byte| byte.is_ascii() || WESTERN_SIGNS.contains(byte)) {
            return Self::CodePage(Encoding(WINDOWS_1252));
        }
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(sample, false);
        Self::CodePage(Encoding(detector.guess(None, Utf8Detection::Deny)))
    }

    pub(crate) fn encoding(self) -> Encoding {
        match self {
            Self::Strays => Encoding(WINDOWS_1252),
            Self::CodePage(encoding) => encoding,
        }
    }

    pub(crate) fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        let decode = |bytes| self.encoding().0.decode_without_bom_handling(bytes).0;
        match self {
            Self::CodePage(_) => decode(bytes),
            Self::Strays => {
                let parts = bytes
                    .utf8_chunks()
                    .flat_map(|chunk| [chunk.valid().into(), decode(chunk.invalid())]);
                parts.collect::<String>().into()
            }
        }
    }
}
