//! The flags of a live station.

use std::path::PathBuf;

use devices::{RadioSpec, SourceSpec};
use url::Url;

use super::{Settings, StoreArgs};
use crate::runtime::LogFormat;

// Not a doc comment, which clap would take for the command's description.
#[derive(Debug, clap::Args)]
pub(crate) struct ServeArgs {
    /// Where to serve the console and the API; port 0 picks a free one [default: 127.0.0.1:8080]
    #[arg(long, env = "SPANWATCH_LISTEN", value_name = "ADDR", value_parser = address)]
    listen: Option<String>,

    /// Where to serve the tracks to chart plotters, as NMEA over TCP, such as 127.0.0.1:10110
    #[arg(long, env = "SPANWATCH_PLOTTER_LISTEN", value_name = "ADDR", value_parser = address)]
    plotter_listen: Option<String>,

    /// The site, in GeoJSON [default: the Lake Pontchartrain Causeway]
    #[arg(long, env = "SPANWATCH_SITE", value_name = "FILE")]
    site: Option<PathBuf>,

    /// A radio: kiss+tcp://HOST:PORT, kiss+serial:///dev/... or audio://DEVICE. May be repeated
    #[arg(long = "radio", env = "SPANWATCH_RADIO", value_name = "SPEC")]
    radios: Vec<RadioSpec>,

    /// A feed of AIS or radar: tcp://HOST:PORT, udp://ADDR, serial:///dev/... or gpsd://HOST:PORT. May be
    /// repeated
    #[arg(long = "feed", env = "SPANWATCH_FEED", value_name = "SPEC")]
    feeds: Vec<SourceSpec>,

    /// Surveyed Loran corrections, in CSV [default: none, which is the all-seawater model]
    #[arg(long, env = "SPANWATCH_CALIBRATION", value_name = "FILE")]
    calibration: Option<PathBuf>,

    /// Loran chains to add to the built-in ones, in TOML
    #[arg(long, env = "SPANWATCH_CHAINS", value_name = "FILE")]
    chains: Option<PathBuf>,

    /// Vessels' air drafts by MMSI, in CSV. It is read again whenever it changes
    #[arg(long, env = "SPANWATCH_AIR_DRAFTS", value_name = "FILE")]
    air_drafts: Option<PathBuf>,

    /// What consoles and the log call this station [default: HOST:PORT]
    #[arg(long, env = "SPANWATCH_NAME")]
    name: Option<String>,

    /// Where consoles reach this station, for the other one to tell them [default: from --listen]
    #[arg(long, env = "SPANWATCH_URL")]
    url: Option<Url>,

    /// How to write the program's own log [default: text]
    #[arg(long, env = "SPANWATCH_LOG_FORMAT", value_name = "FORMAT")]
    log_format: Option<LogFormat>,

    #[command(flatten)]
    store: StoreArgs,
}

impl ServeArgs {
    /// The settings in the file, if there is one, with these flags over them.
    pub(crate) fn settings(self) -> anyhow::Result<Settings> {
        let file = self.store.settings()?;
        Ok(Settings {
            listen: self.listen.unwrap_or(file.listen),
            plotter_listen: self.plotter_listen.or(file.plotter_listen),
            site: self.site.or(file.site),
            radios: if self.radios.is_empty() { file.radios } else { self.radios },
            feeds: if self.feeds.is_empty() { file.feeds } else { self.feeds },
            calibration: self.calibration.or(file.calibration),
            chains: self.chains.or(file.chains),
            air_drafts: self.air_drafts.or(file.air_drafts),
            name: self.name.or(file.name),
            url: self.url.or(file.url),
            log_format: self.log_format.unwrap_or(file.log_format),
            ..file
        })
    }
}

pub(crate) fn address(text: &str) -> Result<String, &'static str> {
    match text.rsplit_once(':') {
        Some((host, port)) if !host.is_empty() && port.parse::<u16>().is_ok() => Ok(text.into()),
        _ => Err("expected HOST:PORT, such as 127.0.0.1:8080, or 0.0.0.0:8080 for every network"),
    }
}
