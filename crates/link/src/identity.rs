//! A tug's number and key, and the file that carries them on board.

use std::str::FromStr;
use std::{fmt, io};

use serde::{Deserialize, Serialize};

/// The number that a tug is known by. Any MMSI fits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "u32", into = "u32")]
pub struct TugNumber(u32);

/// Some number or text is not a [`TugNumber`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a tug's number is a whole number from 1 to {}", TugNumber::MAX)]
pub struct BadTugNumber;

impl TugNumber {
    /// The highest number.
    pub const MAX: u32 = 999_999_999;

    /// A number that is checked to be in range.
    pub fn new(number: u32) -> Result<Self, BadTugNumber> {
        if (1..=Self::MAX).contains(&number) { Ok(Self(number)) } else { Err(BadTugNumber) }
    }

    /// The plain number.
    pub fn get(self) -> u32 {
        self.0
    }
}

impl TryFrom<u32> for TugNumber {
    type Error = BadTugNumber;

    fn try_from(number: u32) -> Result<Self, BadTugNumber> {
        Self::new(number)
    }
}

impl From<TugNumber> for u32 {
    fn from(number: TugNumber) -> Self {
        number.0
    }
}

impl FromStr for TugNumber {
    type Err = BadTugNumber;

    fn from_str(text: &str) -> Result<Self, BadTugNumber> {
        Self::new(text.parse().map_err(|_| BadTugNumber)?)
    }
}

impl fmt::Display for TugNumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The secret that one tug shares with the station.
#[derive(Clone, PartialEq, Eq)]
pub struct Key([u8; 32]);

/// Some bytes or text are not a [`Key`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a key is 32 bytes, written as 64 hexadecimal digits")]
pub struct BadKey;

impl Key {
    /// A new key from the operating system's generator.
    pub fn generate() -> io::Result<Self> {
        let mut bytes = [0; 32];
        getrandom::fill(&mut bytes).map_err(io::Error::other)?;
        Ok(Self(bytes))
    }

    /// The key with these bytes.
    pub const fn from_bytes(bytes: [u8; 32]) -> Self {
        Self(bytes)
    }

    /// The secret itself, for storage.
    pub fn as_bytes(&self) -> &[u8; 32] {
        &self.0
    }
}

impl TryFrom<&[u8]> for Key {
    type Error = BadKey;

    fn try_from(bytes: &[u8]) -> Result<Self, BadKey> {
        bytes.try_into().map(Self).map_err(|_| BadKey)
    }
}

impl FromStr for Key {
    type Err = BadKey;

    fn from_str(text: &str) -> Result<Self, BadKey> {
        hex::decode(text).map_err(|_| BadKey)?.as_slice().try_into()
    }
}

impl fmt::Debug for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Key(secret)")
    }
}

/// What a tug needs in order to be believed. Its text form is the credential file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Credential {
    /// The tug's number.
    pub tug: TugNumber,
    /// Its key.
    pub key: Key,
}

/// Why some text is not a credential file. No message quotes the key.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum BadCredential {
    /// It is not TOML with the right fields.
    #[error("not a credential file from `spanwatch tug add`: {0}")]
    Syntax(String),
    /// A later release wrote it.
    #[error("the credential file has version {0}, and this program reads version {FILE_VERSION}")]
    Version(u32),
    /// The key is damaged.
    #[error(transparent)]
    Key(#[from] BadKey),
}

const FILE_VERSION: u32 = 1;

impl FromStr for Credential {
    type Err = BadCredential;

    fn from_str(text: &str) -> Result<Self, BadCredential> {
        #[derive(Deserialize)]
        struct File {
            version: u32,
            tug: TugNumber,
            key: String,
        }
        // The full error shows the offending line, which may hold the key.
        let file: File =
            toml::from_str(text).map_err(|error| BadCredential::Syntax(error.message().into()))?;
        if file.version != FILE_VERSION {
            return Err(BadCredential::Version(file.version));
        }
        Ok(Self { tug: file.tug, key: file.key.parse()? })
    }
}

impl fmt::Display for Credential {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "# Spanwatch credential. Whoever reads this file can speak for the tug.")?;
        writeln!(f, "version = {FILE_VERSION}")?;
        writeln!(f, "tug = {}", self.tug)?;
        writeln!(f, "key = \"{}\"", hex::encode(self.key.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn credential() -> Credential {
        Credential { tug: TugNumber(37), key: Key([0xab; 32]) }
    }

    #[test]
    fn a_credential_file_reads_back_with_either_line_ending() {
        let text = credential().to_string();
        assert_eq!(text.parse(), Ok(credential()));
        assert_eq!(text.replace('\n', "\r\n").parse(), Ok(credential()));
    }

    #[test]
    fn a_damaged_file_is_explained_without_showing_the_key() {
        for (sound, damaged, cause) in [
            ("ab\"", "\"", "64 hexadecimal digits"),
            ("ab\"", "ab", "not a credential file"),
            ("tug = 37", "tug = 0", "from 1 to"),
            ("version = 1", "version = 2", "version 2"),
        ] {
            let text = credential().to_string().replace(sound, damaged);
            let message = text.parse::<Credential>().unwrap_err().to_string();
            assert!(message.contains(cause) && !message.contains("abab"), "{message}");
        }
        assert!(!format!("{:?}", credential()).contains("171"));
    }
}
