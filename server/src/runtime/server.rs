//! Putting the station together, and taking it apart in order.

use std::collections::BTreeMap;
use std::convert::Infallible;
use std::fs;
use std::net::{SocketAddr, TcpListener};
use std::sync::{Arc, Mutex};

use anyhow::Context;
use sd_notify::NotifyState;
use store::{Identity, Lease, Store};
use tokio::signal::unix::{SignalKind, signal};
use tokio::sync::{broadcast, watch as latest};
use tokio::task::JoinSet;
use tokio_util::sync::CancellationToken;
use uuid::Uuid;

use super::clock::Clock;
use super::duty::Simulation;
use super::election::Election;
use super::handle::{Handle, Shared, State};
use super::home::Home;
use super::journal::{Journal, Scribe};
use super::status::{DatabaseStatus, StationStatus, Status};
use super::{chores, inputs, telemetry};
use crate::api;
use crate::outlets::PlotterPort;
use crate::settings::Setup;
use crate::tail::Tail;

/// Enough for a site that is loaded over thousands of vessels at once.
const MAX_UNREAD_EVENTS: usize = 16_384;

/// A station that has its address and its database, and is ready to run.
pub(crate) struct Server {
    setup: Setup,
    listener: TcpListener,
    url: String,
    home: Home,
    store: Store,
    shutdown: CancellationToken,
}

impl Server {
    /// Binds the address and opens the store. From here on, SIGINT and SIGTERM stop it cleanly.
    pub(crate) async fn open(setup: Setup) -> anyhow::Result<Self> {
        let settings = &setup.settings;
        let listener = TcpListener::bind(&settings.listen)
            .with_context(|| format!("cannot listen on {}", settings.listen))?;
        let url = format!("{}://{}", settings.http.scheme(), reachable(listener.local_addr()?));
        let data_dir = settings.data_dir()?;
        let home = Home::claim(&data_dir)
            .with_context(|| format!("cannot use the data directory {}", data_dir.display()))?;
        let store = Store::open(&settings.location()?).await?;
        Ok(Self { setup, listener, url, home, store, shutdown: on_signal()? })
    }

    /// Its database.
    pub(crate) fn store(&self) -> &Store {
        &self.store
    }

    /// Where a browser reaches it.
    pub(crate) fn url(&self) -> &str {
        &self.url
    }

    /// Drops the records that an earlier run left waiting, for a database that is not that run's.
    pub(crate) fn discard_spool(&self) -> std::io::Result<()> {
        let spool = self.home.path.join("spool");
        if spool.exists() { fs::remove_dir_all(spool) } else { Ok(()) }
    }

    /// Runs until it is told to stop.
    pub(crate) async fn run(self) -> anyhow::Result<()> {
        self.run_with(1.0, None).await
    }

    /// Runs at `speed` times real time. With a simulation, it is marked as a demo.
    pub(crate) async fn run_with(
        self,
        speed: f64,
        simulation: Option<Box<dyn Simulation>>,
    ) -> anyhow::Result<()> {
        let store = self.store.clone();
        let outcome = self.serve(Clock::new(speed), simulation).await;
        store.close().await;
        outcome
    }

    async fn serve(
        self,
        clock: Clock,
        simulation: Option<Box<dyn Simulation>>,
    ) -> anyhow::Result<()> {
        let me = self.identity();
        let (handle, scribe) = self.handle(&me, clock, simulation.is_some())?;
        let Self {
            setup: Setup { settings, outlets, .. },
            listener,
            url,
            home: _home,
            store,
            shutdown,
        } = self;
        let (tail, keep_tail) = Tail::new(&handle, store.clone());

        let mut background = start_background(&handle, scribe);
        background.spawn(keep_tail);
        if let Some(address) = &settings.plotter_listen {
            background.spawn(PlotterPort::bind(address).await?.run(handle.clone()));
        }

        let parts = api::Parts {
            station: handle.clone(),
            store: store.clone(),
            tail: tail.clone(),
            settings: settings.http.clone(),
            shutdown: shutdown.clone(),
        };
        let answer_requests = api::prepare(listener, parts).await?;
        let lease = Lease::register(store.clone(), me.clone()).await?;
        let (election, decided) = Election::new(handle.clone(), settings, me, lease, simulation);
        let api = async {
            // Until then requests wait, so that a lone station never answers as a standby.
            let _ = decided.await;
            tracing::info!(url, "listening");
            chores::notify(NotifyState::Ready);
            answer_requests.await
        };
        let all = async {
            let (election, api, ()) = tokio::join!(
                stopping_all(&shutdown, election.run(shutdown.clone())),
                stopping_all(&shutdown, api),
                outlets.run(handle, store, tail, shutdown.clone()),
            );
            election.and(api)
        };
        let outcome = tokio::select! {
            outcome = all => outcome,
            Some(Err(error)) = background.join_next() => Err(error.into()),
        };
        background.shutdown().await;
        outcome
    }

    fn identity(&self) -> Identity {
        let settings = &self.setup.settings;
        let port = self.listener.local_addr().map_or(0, |address| address.port());
        Identity {
            station: self.home.id,
            run: Uuid::now_v7(),
            name: settings.name.clone().unwrap_or_else(|| format!("{}:{port}", host_name())),
            url: Some(settings.url.as_ref().map_or(self.url.clone(), ToString::to_string)),
            site_digest: self.setup.site.digest.to_vec(),
        }
    }

    fn handle(&self, me: &Identity, clock: Clock, demo: bool) -> anyhow::Result<(Handle, Scribe)> {
        let Setup { settings, site, locator, .. } = &self.setup;
        let spool = self.home.path.join("spool");
        let spool_bytes = u64::from(settings.records.spool_mib) << 20;
        let (journal, scribe) =
            Journal::open(self.store.clone(), me.run, spool.clone(), spool_bytes)
                .with_context(|| format!("cannot use the spool in {}", spool.display()))?;
        let status = Status {
            speed: clock.speed(),
            demo,
            version: env!("CARGO_PKG_VERSION"),
            station: StationStatus { name: me.name.clone(), ..StationStatus::default() },
            database: DatabaseStatus { ok: true, spooled: 0 },
            devices: inputs::list(settings),
            ..Status::default()
        };
        let (faults, lines_rejected) = (BTreeMap::new(), BTreeMap::new());
        let shared = Shared {
            clock,
            store: self.store.clone(),
            journal,
            locator: locator.clone(),
            metrics: telemetry::start_metrics()?,
            active: latest::Sender::new(false),
            events: broadcast::Sender::new(MAX_UNREAD_EVENTS),
            state: Mutex::new(State {
                status,
                site: site.clone(),
                faults,
                lines_rejected,
                post: None,
            }),
            admin_turn: tokio::sync::Mutex::default(),
        };
        Ok((Handle(Arc::new(shared)), scribe))
    }
}

/// The tasks that outlast the rest, since the last thing that a station does is to log its stop.
fn start_background(handle: &Handle, scribe: Scribe) -> JoinSet<Infallible> {
    let mut tasks = JoinSet::new();
    let scribe = Arc::new(scribe);
    let drainer = scribe.clone();
    tasks.spawn(async move { scribe.take_in().await });
    tasks.spawn(async move { drainer.drain().await });
    tasks.spawn(chores::watch_storage(handle.clone()));
    tasks.spawn(chores::revive_database(handle.clone()));
    tasks.spawn(chores::feed_watchdog(handle.clone()));
    tasks
}

/// Runs a server's future. Work that is stuck in the kernel, on a dead disk or printer, is then
/// left behind and not waited for.
pub(crate) fn block_on(serve: impl Future<Output = anyhow::Result<()>>) -> anyhow::Result<()> {
    let runtime = tokio::runtime::Runtime::new()?;
    let outcome = runtime.block_on(serve);
    runtime.shutdown_background();
    outcome
}

/// Does one part's work. When that ends, well or badly, the others are told to stop.
async fn stopping_all<T>(shutdown: &CancellationToken, work: impl Future<Output = T>) -> T {
    let _stop = shutdown.drop_guard_ref();
    work.await
}

fn on_signal() -> anyhow::Result<CancellationToken> {
    let mut interrupt = signal(SignalKind::interrupt())?;
    let mut terminate = signal(SignalKind::terminate())?;
    // A limit on the size of files is then an error like a full disk, and does not end the process.
    drop(signal(SignalKind::from_raw(nix::libc::SIGXFSZ))?);
    let shutdown = CancellationToken::new();
    let token = shutdown.clone();
    tokio::spawn(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
        chores::notify(NotifyState::Stopping);
        token.cancel();
    });
    Ok(shutdown)
}

/// An address that a browser can use, which `0.0.0.0` is not.
fn reachable(address: SocketAddr) -> String {
    match address.ip().is_unspecified() {
        true => format!("{}:{}", host_name(), address.port()),
        false => address.to_string(),
    }
}

fn host_name() -> String {
    let name = fs::read_to_string("/proc/sys/kernel/hostname");
    name.map_or_else(|_| "localhost".into(), |name| name.trim().into())
}
