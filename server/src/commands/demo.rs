//! `spanwatch demo`: the real station, with a simulated fleet.

use std::io::{self, Write};

use anyhow::Context;
use loran::Locator;
use sim::BargeScene;
use sim::scene::{CAST, Scene};
use station::Station;
use store::{Role, Scratch, TugDetails};
use units::Moment;

use crate::runtime::{self, Server, Simulation};
use crate::settings::{self, Settings, Setup, SiteFile, StoreArgs};

const ACTOR: &str = "demo";

/// Run the station with a simulated fleet, and print a link that opens the console signed in
///
/// Tug 21 enters from the east, tug 9 takes the north channel, and tug 37 strays into the zone
/// until its klaxon wakes it. Later a barge breaks away, which only the radar sees. The demo has a database of its own, which it drops when it stops.
#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// Where to serve the console and the API; port 0 picks a free one
    #[arg(long, value_name = "ADDR", default_value = "127.0.0.1:8080", value_parser = settings::address)]
    listen: String,
    /// How many times as fast as real time to run, from 0.1 to 1000
    #[arg(long, value_name = "N", default_value_t = 1.0, value_parser = speed)]
    speed: f64,
    #[command(flatten)]
    store: StoreArgs,
}

fn speed(text: &str) -> Result<f64, &'static str> {
    let speed = text.parse().ok().filter(|speed| (0.1..=1000.0).contains(speed));
    speed.ok_or("give a number from 0.1 to 1000")
}

pub(crate) fn run(args: Args) -> anyhow::Result<()> {
    // Of a station's settings take only where its data is: a demo must reach no radio or webhook.
    let station = args.store.settings()?;
    let settings = Settings {
        listen: args.listen,
        name: Some("demo".into()),
        data_dir: Some(station.data_dir()?.join("demo")),
        database_url: station.database_url,
        ..Settings::default()
    };
    let _log = runtime::start_logging(settings.log_format);
    runtime::block_on(async {
        let scratch = Scratch::create(&settings.location()?).await;
        let scratch = scratch.context("cannot create a database for the demo")?;
        let outcome =
            play(Settings { database_url: Some(scratch.url()), ..settings }, args.speed).await;
        outcome.and(scratch.remove().await.context("cannot drop the demo's database"))
    })
}

async fn play(settings: Settings, speed: f64) -> anyhow::Result<()> {
    let barge = BargeScene::new(link::random_seed()?);
    let (site, locator) = (SiteFile::parse(barge.site_geojson())?, Locator::default());
    let server = Server::open(Setup { site, locator, ..Setup::new(settings)? }).await?;
    server.forget_earlier_runs().context("cannot clear what the last demo left")?;
    let (scene, store) = (Scene::new(link::random_seed()?), server.store());
    store.try_open().await?;
    for player in CAST {
        let details = TugDetails { name: Some(player.name.into()), ..TugDetails::default() };
        let key = scene.key(player.number());
        store.add_tug(ACTOR, player.number().get(), key.as_bytes(), details).await?;
    }
    let (_, token) = store.create_token(ACTOR, ACTOR, Role::Admin).await?;
    writeln!(io::stdout(), "{}/#token={}", server.url(), token.reveal())?;
    eprintln!(
        "Open that link for the console. The patrol's page is at /patrol. Ctrl-C stops the demo."
    );
    server.run_with(speed, Some(Box::new(WithBarge(scene, barge)))).await
}

impl Simulation for Scene {
    fn poll_timeout(&self) -> Option<Moment> {
        Scene::poll_timeout(self)
    }

    fn handle_timeout(&mut self, now: Moment, station: &mut Station) {
        Scene::handle_timeout(self, now, station);
    }

    fn transmit(&mut self, now: Moment, frame: Vec<u8>) {
        Scene::transmit(self, now, frame);
    }
}

/// A simulation, and the barge's scene beside it.
struct WithBarge<S>(S, BargeScene);

impl<S: Simulation> Simulation for WithBarge<S> {
    fn poll_timeout(&self) -> Option<Moment> {
        self.0.poll_timeout().into_iter().chain([self.1.poll_timeout()]).min()
    }

    fn handle_timeout(&mut self, now: Moment, station: &mut Station) {
        self.0.handle_timeout(now, station);
        self.1.handle_timeout(now, station);
    }

    fn transmit(&mut self, now: Moment, frame: Vec<u8>) {
        self.0.transmit(now, frame);
    }
}
