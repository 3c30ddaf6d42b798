//! Settings, from flags, then the environment, then a TOML file.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, ensure};
use devices::{RadioSpec, SourceSpec, SwitchSpec};
use link::Credential;
use modem::{Baud, Keying};
use serde::Deserialize;

use crate::klaxon::Wiring;

const DEFAULT_KLAXON_LIMIT_S: u16 = 60;
const MAX_RECEIVERS: usize = 8;

/// What was asked for. A flag and the file's key for it have the same name.
#[derive(clap::Args, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Options {
    /// A TOML file of these settings, with `_` for `-`. Flags and the environment override it
    #[arg(long, global = true, env = "TUG_AGENT_CONFIG", value_name = "FILE")]
    #[serde(skip)]
    config: Option<PathBuf>,

    /// The file that `spanwatch tug add` printed
    #[arg(long, global = true, env = "TUG_AGENT_CREDENTIAL", value_name = "FILE")]
    credential: Option<PathBuf>,

    /// A Loran or GPS receiver: serial:///dev/..., tcp://HOST:PORT, udp://ADDR:PORT or
    /// gpsd://HOST:PORT. Repeat it for several, best first
    #[arg(long, global = true, env = "TUG_AGENT_RECEIVER", value_name = "SPEC")]
    #[serde(alias = "receivers", deserialize_with = "one_or_many")]
    receiver: Vec<SourceSpec>,

    /// The radio: kiss+serial:///dev/..., kiss+tcp://HOST:PORT or audio://DEVICE
    #[arg(long, global = true, env = "TUG_AGENT_RADIO", value_name = "SPEC")]
    radio: Option<RadioSpec>,

    /// The channel's bit rate, for a radio on a sound card [default: 300]
    #[arg(long, global = true, env = "TUG_AGENT_BAUD", value_name = "300|1200")]
    baud: Option<Baud>,

    /// How long the radio transmits before a frame; no more than the station's [default: 300]
    #[arg(long, global = true, env = "TUG_AGENT_KEY_UP_MS", value_name = "MS")]
    key_up_ms: Option<u16>,

    /// How long the radio transmits after a frame; no more than the station's [default: 30]
    #[arg(long, global = true, env = "TUG_AGENT_TAIL_MS", value_name = "MS")]
    tail_ms: Option<u16>,

    /// Runs through the shell each time the klaxon is ordered on, and is ended when it should stop
    #[arg(long, global = true, env = "TUG_AGENT_KLAXON_COMMAND", value_name = "COMMAND")]
    klaxon_command: Option<String>,

    /// Runs through the shell at the start and when the klaxon should stop, for a relay that latches
    #[arg(long, global = true, env = "TUG_AGENT_KLAXON_OFF_COMMAND", value_name = "COMMAND")]
    klaxon_off_command: Option<String>,

    /// A serial line that is held on while the klaxon sounds: serial:///dev/...?line=rts or dtr
    #[arg(long, global = true, env = "TUG_AGENT_KLAXON_LINE", value_name = "SPEC")]
    klaxon_line: Option<SwitchSpec>,

    /// How long the klaxon sounds if nobody orders it off [default: 60]
    #[arg(long, global = true, env = "TUG_AGENT_KLAXON_LIMIT_S", value_name = "SECONDS")]
    klaxon_limit_s: Option<u16>,
}

/// Everything that an agent runs on, complete and checked.
pub(crate) struct Settings {
    pub(crate) credential: Credential,
    pub(crate) receivers: Vec<SourceSpec>,
    pub(crate) radio: RadioSpec,
    pub(crate) baud: Baud,
    pub(crate) keying: Keying,
    pub(crate) klaxon: Wiring,
}

impl Options {
    /// Fills in from the settings file whatever was not given otherwise.
    pub(crate) fn with_file(self) -> Result<Self> {
        let Some(path) = &self.config else { return Ok(self) };
        let file = Self::read(path).with_context(|| format!("settings file {}", path.display()))?;
        let directory = path.parent().unwrap_or(Path::new(""));
        Ok(Self {
            credential: self.credential.or(file.credential.map(|name| directory.join(name))),
            receiver: if self.receiver.is_empty() { file.receiver } else { self.receiver },
            radio: self.radio.or(file.radio),
            baud: self.baud.or(file.baud),
            key_up_ms: self.key_up_ms.or(file.key_up_ms),
            tail_ms: self.tail_ms.or(file.tail_ms),
            klaxon_command: self.klaxon_command.or(file.klaxon_command),
            klaxon_off_command: self.klaxon_off_command.or(file.klaxon_off_command),
            klaxon_line: self.klaxon_line.or(file.klaxon_line),
            klaxon_limit_s: self.klaxon_limit_s.or(file.klaxon_limit_s),
            config: self.config,
        })
    }

    fn read(path: &Path) -> Result<Self> {
        Ok(toml::from_str(&files::read_text(path)?)?)
    }

    /// Names the settings that have no default and were not given, if there are any.
    pub(crate) fn missing(&self) -> Option<String> {
        let required = [
            ("--credential FILE", self.credential.is_none()),
            ("--receiver SPEC", self.receiver.is_empty()),
            ("--radio SPEC", self.radio.is_none()),
        ];
        let flags: Vec<_> = required
            .into_iter()
            .filter_map(|(flag, is_missing)| is_missing.then_some(flag))
            .collect();
        (!flags.is_empty())
            .then(|| format!("give {}, or set them in --config FILE", flags.join(" ")))
    }

    pub(crate) fn into_settings(self) -> Result<Settings> {
        let missing = self.missing();
        let (Some(credential), Some(radio), None) = (self.credential, self.radio, &missing) else {
            return Err(anyhow!(missing.unwrap_or_default()));
        };
        ensure!(self.receiver.len() <= MAX_RECEIVERS, "at most {MAX_RECEIVERS} receivers are read");
        let limit_s = self.klaxon_limit_s.unwrap_or(DEFAULT_KLAXON_LIMIT_S);
        ensure!((1..=3600).contains(&limit_s), "klaxon_limit_s must be from 1 to 3600");
        let mut channel = link::Settings::default();
        channel.key_up_ms = self.key_up_ms.unwrap_or(channel.key_up_ms);
        channel.tail_ms = self.tail_ms.unwrap_or(channel.tail_ms);
        channel.validate()?;
        // An empty command would succeed, and the station would be told that the klaxon sounded.
        let command = |text: Option<String>| text.filter(|text| !text.trim().is_empty());
        Ok(Settings {
            credential: read_credential(&credential)
                .with_context(|| format!("credential file {}", credential.display()))?,
            receivers: self.receiver,
            radio,
            baud: self.baud.unwrap_or(channel.baud),
            keying: Keying {
                key_up: Duration::from_millis(channel.key_up_ms.into()),
                tail: Duration::from_millis(channel.tail_ms.into()),
            },
            klaxon: Wiring {
                command: command(self.klaxon_command),
                off_command: command(self.klaxon_off_command),
                line: self.klaxon_line,
                limit: Duration::from_secs(limit_s.into()),
            },
        })
    }
}

fn read_credential(path: &Path) -> Result<Credential> {
    Ok(files::read_text(path)?.parse()?)
}

fn one_or_many<'de, D: serde::Deserializer<'de>>(from: D) -> Result<Vec<SourceSpec>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "expected a SPEC in quotes, or a list of them")]
    enum Texts {
        One(String),
        Many(Vec<String>),
    }
    let texts = match Texts::deserialize(from)? {
        Texts::One(text) => vec![text],
        Texts::Many(texts) => texts,
    };
    texts.iter().map(|text| text.parse().map_err(serde::de::Error::custom)).collect()
}
