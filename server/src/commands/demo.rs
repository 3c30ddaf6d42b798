//! `spanwatch demo`: the real station, with a simulated fleet.

use std::io::{self, Write};

use anyhow::Context;
use loran::Locator;
use sim::scene::{CAST, Scene};
use sim::{BargeScene, Blackout, Gate};
use station::Station;
use store::{Role, Scratch, Store, TugDetails};
use units::Moment;
use watch::SignalPlan;

use crate::runtime::{self, Server, Simulation};
use crate::settings::{self, Settings, Setup, SiteFile, StoreArgs};

const ACTOR: &str = "demo";

/// Run the station with a simulated fleet, and print a link that opens the console signed in
///
/// The demo has a simulated road gate, and a database of its own, which it drops when it stops.
#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// Where to serve the console and the API; port 0 picks a free one
    #[arg(long, value_name = "ADDR", default_value = "127.0.0.1:8080", value_parser = settings::address)]
    listen: String,
    /// How many times as fast as real time to run, from 0.1 to 1000
    #[arg(long, value_name = "N", default_value_t = 1.0, value_parser = speed)]
    speed: f64,
    /// What to play
    #[arg(long, value_enum, default_value_t)]
    scene: SceneName,
    #[command(flatten)]
    store: StoreArgs,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
enum SceneName {
    /// Tug 21 enters from the east, tug 9 takes the north channel, and tug 37 strays into the zone
    /// until its klaxon wakes it. Later a barge breaks away, which only the radar sees
    #[default]
    Tugs,
    /// A ship loses power and strikes the bridge, after the gate has stopped the traffic
    Ship,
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
        let settings = Settings { database_url: Some(scratch.url()), ..settings };
        let outcome = play(settings, args.scene, args.speed).await;
        outcome.and(scratch.remove().await.context("cannot drop the demo's database"))
    })
}

async fn play(settings: Settings, scene: SceneName, speed: f64) -> anyhow::Result<()> {
    let barge = BargeScene::new(link::random_seed()?);
    let mut setup = Setup { locator: Locator::default(), ..Setup::new(settings)? };
    if scene == SceneName::Tugs {
        setup.site = SiteFile::parse(barge.site_geojson())?;
    }
    let server = Server::open(setup).await?;
    server.forget_earlier_runs().context("cannot clear what the last demo left")?;
    let store = server.store();
    store.try_open().await?;
    let vessels = match scene {
        SceneName::Tugs => Vessels::Tugs(Box::new(register_tugs(store).await?), Box::new(barge)),
        SceneName::Ship => Vessels::Ship(Blackout::default()),
    };
    let (_, token) = store.create_token(ACTOR, ACTOR, Role::Admin).await?;
    writeln!(io::stdout(), "{}/#token={}", server.url(), token.reveal())?;
    eprintln!(
        "Open that link for the console. The patrol's page is at /patrol. Ctrl-C stops the demo."
    );
    server.run_with(speed, Some(Box::new(Demo { vessels, gate: Gate::default() }))).await
}

async fn register_tugs(store: &Store) -> anyhow::Result<Scene> {
    let scene = Scene::new(link::random_seed()?);
    for player in CAST {
        let details = TugDetails { name: Some(player.name.into()), ..TugDetails::default() };
        let key = scene.key(player.number());
        store.add_tug(ACTOR, player.number().get(), key.as_bytes(), details).await?;
    }
    Ok(scene)
}

struct Demo {
    vessels: Vessels,
    gate: Gate,
}

enum Vessels {
    Tugs(Box<Scene>, Box<BargeScene>),
    Ship(Blackout),
}

impl Simulation for Demo {
    fn signals(&self) -> Vec<SignalPlan> {
        vec![Gate::plan()]
    }

    fn poll_timeout(&self) -> Option<Moment> {
        let vessels = match &self.vessels {
            Vessels::Tugs(tugs, barge) => {
                tugs.poll_timeout().into_iter().chain([barge.poll_timeout()]).min()
            }
            Vessels::Ship(ship) => Some(ship.poll_timeout()),
        };
        vessels.into_iter().chain([self.gate.poll_timeout()]).min()
    }

    fn handle_timeout(&mut self, now: Moment, station: &mut Station) {
        match &mut self.vessels {
            Vessels::Tugs(tugs, barge) => {
                tugs.handle_timeout(now, station);
                barge.handle_timeout(now, station);
            }
            Vessels::Ship(ship) => ship.handle_timeout(now, station),
        }
        self.gate.handle_timeout(now, station);
    }

    fn transmit(&mut self, now: Moment, frame: Vec<u8>) {
        if let Vessels::Tugs(tugs, _) = &mut self.vessels {
            tugs.transmit(now, frame);
        }
    }
}
