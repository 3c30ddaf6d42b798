//! `spanwatch site`: make a site file, check one, and learn its traffic.

use std::io::Write;
use std::path::PathBuf;

use anyhow::Context;
use units::Position;
use watch::{Draft, Opening, Site, Tiles};

use super::reading::read_site;

/// Make a site file, check one, or learn its traffic.
#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(Debug, clap::Subcommand)]
enum Action {
    /// Describe a site file, or explain what is wrong with it.
    Check {
        /// The site, as GeoJSON.
        file: PathBuf,
    },
    /// Print a working site for a bridge, with a lane through each opening.
    New(New),
    /// Print a site that has learned from recorded traffic what is usual, and where vessels lie.
    Learn(super::learn::Args),
}

#[derive(Debug, clap::Args)]
struct New {
    /// The bridge's name.
    #[arg(long, default_value = "Bridge")]
    name: String,
    /// The end at mile 0.
    #[arg(long, value_name = "LAT,LON", allow_hyphen_values = true)]
    from: Position,
    /// A bend between the ends. Repeat it, in order.
    #[arg(long, value_name = "LAT,LON", allow_hyphen_values = true)]
    via: Vec<Position>,
    /// The other end.
    #[arg(long, value_name = "LAT,LON", allow_hyphen_values = true)]
    to: Position,
    /// An opening, by the pier on each side. Repeat it for each.
    #[arg(long, value_name = "[NAME=]LAT,LON:LAT,LON", allow_hyphen_values = true, value_parser = opening)]
    opening: Vec<Opening>,
    /// How far the warning zone reaches from the bridge.
    #[arg(long, value_name = "METRES", default_value_t = 600.0)]
    warning_distance: f64,
    /// How long before an impact to warn.
    #[arg(long, value_name = "SECONDS", default_value_t = 300.0)]
    warning_time: f64,
    /// Map tiles to draw under the site, such as https://tiles.example/{z}/{x}/{y}.png
    #[arg(long, value_name = "URL")]
    tile_url: Option<String>,
    /// The credit that the tiles' source asks for.
    #[arg(long, value_name = "TEXT", requires = "tile_url")]
    tile_attribution: Option<String>,
}

pub(crate) fn run(args: Args) -> anyhow::Result<()> {
    let site = match args.action {
        Action::Check { file } => {
            let site = read_site(&file)?;
            writeln!(std::io::stdout(), "{site}")?;
            site
        }
        Action::Learn(args) => return super::learn::run(args),
        Action::New(new) => {
            let attribution = new.tile_attribution.clone();
            let tiles = new.tile_url.clone().map(|url| Tiles { url, attribution });
            let text =
                new.into_draft().to_geojson_over(tiles.as_ref()).context("this makes no site")?;
            std::io::stdout().write_all(text.as_bytes())?;
            let site = Site::parse(&text)?;
            eprintln!("{site}");
            site
        }
    };
    site.remarks().iter().for_each(|remark| eprintln!("Note: {remark}"));
    Ok(())
}

impl New {
    fn into_draft(mut self) -> Draft {
        for (number, opening) in (1..).zip(&mut self.opening) {
            if opening.name.is_empty() {
                opening.name = format!("Opening {number}");
            }
        }
        Draft {
            name: self.name,
            line: [vec![self.from], self.via, vec![self.to]].concat(),
            openings: self.opening,
            warning_distance_m: self.warning_distance,
            warning_time_s: self.warning_time,
        }
    }
}

fn opening(text: &str) -> anyhow::Result<Opening> {
    let (name, piers) = text.rsplit_once('=').unwrap_or(("", text));
    let (from, to) = piers.split_once(':').context("give both piers, as LAT,LON:LAT,LON")?;
    Ok(Opening { name: name.trim().to_owned(), from: from.parse()?, to: to.parse()? })
}
