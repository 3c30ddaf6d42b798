//! Finding, opening and closing the database.

use std::io;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use sqlx::postgres::{PgConnectOptions, PgPoolOptions};
use sqlx::{ConnectOptions, Connection, PgConnection, PgPool};
use tokio::task::JoinSet;

use crate::address::{self, Server};
use crate::cluster::{self, Cluster};
use crate::{Error, Result, migrations};

/// The lease and the journal have connections of their own, so a busy pool delays neither. The pool
/// serves the API, the accounts, the site and the outlets.
const POOL_CONNECTIONS: u32 = 8;
const POOL_WAIT: Duration = Duration::from_secs(3);

/// Run on every new connection.
///
/// The keepalives let Postgres notice within a minute that a station has vanished, and free what it
/// held. Commits do not wait for a synchronous replica, so that losing one stops no takeover and no
/// sign-in.
const SESSION: &str = "SET tcp_keepalives_idle = 30; SET tcp_keepalives_interval = 10;
                       SET tcp_keepalives_count = 3; SET synchronous_commit = local";
/// Makes one transaction wait for the replicas after all, if the server is set up to. Records,
/// changes to accounts and a loaded site use it.
pub(crate) const AWAIT_REPLICAS: &str = "SET LOCAL synchronous_commit TO DEFAULT";

/// A database that boots along with a command may be a little behind it.
const SHARED_START_WAIT: Duration = Duration::from_secs(10);
/// Recovery after a crash replays the write-ahead log first.
const PRIVATE_START_WAIT: Duration = Duration::from_secs(300);
const START_RETRY: Duration = Duration::from_millis(25);
const CONNECT_WAIT: Duration = Duration::from_secs(10);
const CLOSE_WAIT: Duration = Duration::from_secs(2);

/// Where the database is.
#[derive(Clone)]
pub enum Location {
    /// In a cluster of our own under this data directory, made on first use.
    Private(PathBuf),
    /// At this `postgres://` URL.
    Url(String),
}

impl Location {
    /// Finds what is wrong with it, as far as that can be told without starting or reaching it.
    pub fn check(&self) -> Result<()> {
        match self {
            Self::Private(data_dir) => cluster::server_program(data_dir).map(drop),
            Self::Url(url) => address::servers(url).map(drop),
        }
    }
}

/// A database. Clones share one pool of connections.
#[derive(Clone)]
pub struct Store {
    pub(crate) pool: PgPool,
    shared: Arc<Shared>,
}

struct Shared {
    location: Location,
    /// The one that last took writes comes first. Empty until a private cluster has been joined.
    servers: Mutex<Vec<Server>>,
    cluster: OnceLock<Cluster>,
    /// Held while the cluster is started, so that a disk that hangs holds up only one thread.
    starting: Arc<tokio::sync::Mutex<()>>,
    is_open: AtomicBool,
}

impl Store {
    /// Connects, starting the private cluster if need be, and applies any new migrations.
    pub async fn open(location: &Location) -> Result<Self> {
        let (store, connection) = Self::reach(location).await?;
        store.prepare(connection).await?;
        Ok(store)
    }

    /// A store that has touched neither disk nor network. It is of use once [`Store::try_open`] has
    /// succeeded.
    pub fn unopened(location: &Location) -> Result<Self> {
        let (servers, options) = match location {
            Location::Url(url) => {
                let servers = address::servers(url)?;
                let first = servers.first().map(|server| server.options.clone());
                (servers, first.unwrap_or_default())
            }
            Location::Private(data_dir) => {
                (Vec::new(), PgConnectOptions::new_without_pgpass().socket(data_dir))
            }
        };
        let pool = PgPoolOptions::new()
            .max_connections(POOL_CONNECTIONS)
            .acquire_timeout(POOL_WAIT)
            .after_connect(|connection, _| {
                Box::pin(async { sqlx::raw_sql(SESSION).execute(connection).await.map(drop) })
            })
            .connect_lazy_with(options);
        let shared = Shared {
            location: location.clone(),
            servers: Mutex::new(servers),
            cluster: OnceLock::new(),
            starting: Arc::default(),
            is_open: AtomicBool::new(false),
        };
        Ok(Self { pool, shared: Arc::new(shared) })
    }

    /// Does what [`Store::open`] does, but does not wait for somebody else's database to start.
    pub async fn try_open(&self) -> Result<()> {
        let wait = match self.shared.location {
            Location::Private(_) => PRIVATE_START_WAIT,
            Location::Url(_) => Duration::ZERO,
        };
        self.prepare(self.connect_within(wait).await?).await
    }

    /// Whether its tables have been brought up to date. It may have gone away since.
    pub fn is_open(&self) -> bool {
        self.shared.is_open.load(Ordering::Relaxed)
    }

    async fn prepare(&self, mut connection: PgConnection) -> Result<()> {
        check_encoding(&mut connection).await?;
        migrations::apply(&mut connection).await?;
        self.shared.is_open.store(true, Ordering::Relaxed);
        Ok(connection.close().await?)
    }

    /// Waits until the database answers, and leaves its tables as they are.
    pub(crate) async fn reach(location: &Location) -> Result<(Self, PgConnection)> {
        let store = Self::unopened(location)?;
        let wait = match location {
            Location::Private(_) => PRIVATE_START_WAIT,
            Location::Url(_) => SHARED_START_WAIT,
        };
        let connection = store.connect_within(wait).await?;
        Ok((store, connection))
    }

    async fn connect_within(&self, wait: Duration) -> Result<PgConnection> {
        let deadline = Instant::now() + wait;
        loop {
            self.revive().await?;
            let attempt = tokio::time::timeout(CONNECT_WAIT, self.connect()).await;
            match attempt.unwrap_or_else(|_| Err(Error::outage("no answer"))) {
                Err(error) if error.is_outage() && Instant::now() < deadline => {
                    tokio::time::sleep(START_RETRY).await;
                }
                outcome => return outcome,
            }
        }
    }

    fn servers(&self) -> MutexGuard<'_, Vec<Server>> {
        self.shared.servers.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The URL of the server that is in use.
    pub(crate) fn url(&self) -> String {
        self.servers().first().map(|server| server.url.clone()).unwrap_or_default()
    }

    /// A connection outside the pool, for work that must not queue behind anything.
    ///
    /// Of several servers it goes to the one that takes writes, and the pool follows it there. They
    /// are tried together, since one that has lost its power never answers.
    pub(crate) async fn connect(&self) -> Result<PgConnection> {
        let servers = self.servers().clone();
        let must_take_writes = servers.len() > 1;
        let mut attempts = JoinSet::new();
        for server in servers {
            attempts.spawn(async move {
                connect_to(&server, must_take_writes).await.map(|connection| (server, connection))
            });
        }
        let mut failure = Error::outage("it has not been started");
        while let Some(Ok(attempt)) = attempts.join_next().await {
            match attempt {
                Ok((server, connection)) => {
                    self.servers().sort_by_key(|other| other.url != server.url);
                    self.pool.set_connect_options(server.options);
                    return Ok(connection);
                }
                Err(error) => failure = error,
            }
        }
        Err(failure)
    }

    /// The connection that was kept from last time, if it still works, or else a new one.
    pub(crate) async fn reconnect(&self, kept: Option<PgConnection>) -> Result<PgConnection> {
        if !self.is_open() {
            return Err(Error::outage("it has not answered since the station started"));
        }
        if let Some(mut connection) = kept
            && connection.ping().await.is_ok()
        {
            return Ok(connection);
        }
        self.connect().await
    }

    /// Starts the private cluster unless it runs. Any other database is left to its owner.
    pub async fn revive(&self) -> Result<()> {
        let Location::Private(data_dir) = self.shared.location.clone() else { return Ok(()) };
        let (start_lock, store) = (self.shared.starting.clone().lock_owned().await, self.clone());
        unblock(move || {
            let _start_lock = start_lock;
            if let Some(cluster) = store.shared.cluster.get() {
                return cluster.start();
            }
            let cluster = Cluster::join(&data_dir)?;
            *store.servers() = vec![Server::parse(cluster.url("postgres"))?];
            store.shared.cluster.get_or_init(|| cluster);
            Ok(())
        })
        .await
    }

    /// Whether any of our commits waits for a synchronous replica.
    ///
    /// Postgres keeps such a session for as long as the replica is away, even when its client has
    /// given up. So those that have waited for longer than `patience` are ended.
    pub async fn awaits_replica(&self, patience: Duration) -> Result<bool> {
        let waiting = "
            SELECT count(CASE WHEN now() - query_start > make_interval(secs => $1)
                              THEN pg_terminate_backend(pid) ELSE false END) > 0
            FROM pg_stat_activity
            WHERE wait_event = 'SyncRep' AND application_name = 'spanwatch'
              AND datname = current_database() AND usename = current_user";
        Ok(sqlx::query_scalar(waiting).bind(patience.as_secs_f64()).fetch_one(&self.pool).await?)
    }

    /// Closes the connections. A private cluster that nobody else uses has stopped on return.
    pub async fn close(self) {
        // A database that has gone away must not keep the program from ending.
        let _ = tokio::time::timeout(CLOSE_WAIT, self.pool.close()).await;
        unblock(move || self.shared.cluster.get().map(Cluster::leave)).await;
    }
}

async fn connect_to(server: &Server, must_take_writes: bool) -> Result<PgConnection> {
    let mut connection = server.options.connect().await?;
    sqlx::raw_sql(SESSION).execute(&mut connection).await?;
    let is_replica = sqlx::query_scalar("SELECT pg_is_in_recovery()");
    if must_take_writes && is_replica.fetch_one(&mut connection).await? {
        return Err(Error::outage("only a read-only replica answers"));
    }
    Ok(connection)
}

/// Accepts only UTF-8, and `SQL_ASCII`, which stores whatever bytes it is given. Any other encoding
/// lacks characters that people type.
pub(crate) async fn check_encoding(connection: &mut PgConnection) -> Result<()> {
    let encoding = sqlx::query_scalar("SELECT current_setting('server_encoding')");
    let encoding: String = encoding.fetch_one(connection).await?;
    if matches!(encoding.as_str(), "UTF8" | "SQL_ASCII") {
        return Ok(());
    }
    let advice = format!(
        "its encoding is {encoding}, which cannot hold every name and note. Make one with \
         `createdb --encoding UTF8 --template template0`, and move any records to it with \
         `spanwatch backup` and `spanwatch restore`"
    );
    Err(sqlx::Error::Configuration(io::Error::other(advice).into()).into())
}

/// Runs blocking work off the async threads.
pub(crate) async fn unblock<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> T {
    match tokio::task::spawn_blocking(work).await {
        Ok(value) => value,
        Err(error) => match error.try_into_panic() {
            Ok(panic) => std::panic::resume_unwind(panic),
            // Only a runtime that is shutting down cancels blocking work, and it drops us next.
            Err(_) => std::future::pending().await,
        },
    }
}
