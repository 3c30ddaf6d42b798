//! A database for each test.
//!
//! All of one user's tests share a private cluster in the temporary directory, which runs while
//! any of them does. The databases of test programs that have ended are dropped by the next one.

use std::path::{Path, PathBuf};
use std::process;

use sqlx::{AssertSqlSafe, Connection, PgConnection, PgPool};
use tokio::sync::OnceCell;
use uuid::Uuid;

use crate::cluster::Cluster;
use crate::open::unblock;
use crate::{Location, Result, Store};

static CLUSTER: OnceCell<Cluster> = OnceCell::const_new();

/// A new database with no tables.
pub struct TestDatabase {
    cluster: &'static Cluster,
    name: String,
}

impl TestDatabase {
    /// Creates one.
    pub async fn create() -> Result<Self> {
        let cluster = CLUSTER.get_or_try_init(join_cluster).await?;
        let name = format!("test_{}_{}", process::id(), Uuid::now_v7().simple());
        let mut admin = admin_connection(cluster).await?;
        sqlx::raw_sql(AssertSqlSafe(format!("CREATE DATABASE {name}"))).execute(&mut admin).await?;
        admin.close().await?;
        Ok(Self { cluster, name })
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its URL, which child processes can use too.
    pub fn url(&self) -> String {
        self.cluster.url(&self.name)
    }

    /// The Unix socket on which its cluster listens, for a proxy to forward to.
    pub fn socket(&self) -> PathBuf {
        self.cluster.socket()
    }

    /// Opens it, and so migrates it.
    pub async fn open(&self) -> Result<Store> {
        Store::open(&Location::Url(self.url())).await
    }
}

/// A store on a new database.
pub async fn store() -> Result<Store> {
    TestDatabase::create().await?.open().await
}

/// A store's connections, for a test that looks behind its methods.
pub fn pool(store: &Store) -> &PgPool {
    &store.pool
}

async fn admin_connection(cluster: &Cluster) -> Result<PgConnection> {
    let (_, connection) = Store::reach(&Location::Url(cluster.url("postgres"))).await?;
    Ok(connection)
}

async fn join_cluster() -> Result<Cluster> {
    let directory =
        std::env::temp_dir().join(format!("spanwatch-tests-{}", nix::unistd::geteuid()));
    let cluster = unblock(move || Cluster::join(&directory)).await?;
    let mut admin = admin_connection(&cluster).await?;
    let names =
        sqlx::query_scalar("SELECT datname::text FROM pg_database WHERE datname ~ '^test_'");
    let names: Vec<String> = names.fetch_all(&mut admin).await?;
    for name in names.iter().filter(|name| !creator_is_running(name)) {
        let drop = format!("DROP DATABASE IF EXISTS {name} WITH (FORCE)");
        sqlx::raw_sql(AssertSqlSafe(drop)).execute(&mut admin).await?;
    }
    Ok(cluster)
}

fn creator_is_running(database: &str) -> bool {
    database.split('_').nth(1).is_some_and(|pid| Path::new("/proc").join(pid).exists())
}
