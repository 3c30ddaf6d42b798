//! Backups, in the archive format of `pg_dump`.

use std::env;
use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use sqlx::{PgConnection, postgres::PgSslMode};
use tempfile::NamedTempFile;
use url::Url;

use crate::cluster::programs;
use crate::open::{check_encoding, unblock};
use crate::{Error, Location, Result, Store, event_ids, migrations};

const ARCHIVE_SIGNATURE: &[u8; 5] = b"PGDMP";

/// Where Debian, Fedora and Alpine keep the root certificates that the system trusts.
const SYSTEM_ROOTS: [&str; 3] =
    ["/etc/ssl/certs/ca-certificates.crt", "/etc/pki/tls/certs/ca-bundle.crt", "/etc/ssl/cert.pem"];

/// Writes a consistent copy of the whole database to `path`, whether or not a station is using it.
///
/// The file appears whole or not at all, and only its owner can read it: it holds the tugs' keys.
pub async fn backup(location: &Location, path: &Path) -> Result<()> {
    if matches!(location, Location::Private(data_dir) if !data_dir.join("postgres").exists()) {
        return Err(Error::NothingToBackUp);
    }
    let directory = path.parent().filter(|parent| *parent != "").unwrap_or(Path::new("."));
    let partial = NamedTempFile::new_in(directory).map_err(Error::at(directory))?;
    on_database(location, async |store, connection| {
        if !has_tables(connection).await? {
            return Err(Error::NothingToBackUp);
        }
        let (mut dump, _roots) = client("pg_dump", store, connection).await?;
        dump.arg("--format=custom").stdout(partial.reopen().map_err(Error::at(path))?);
        unblock(move || programs::run("pg_dump", &mut dump)).await
    })
    .await?;
    partial.as_file().sync_all().map_err(Error::at(path))?;
    partial.persist(path).map_err(|error| Error::at(path)(error.error))?;
    File::open(directory).and_then(|directory| directory.sync_all()).map_err(Error::at(directory))
}

/// Fills an empty database from a backup, wholly or not at all, and brings it up to this version.
pub async fn restore(location: &Location, path: &Path) -> Result<()> {
    let mut archive = File::open(path).map_err(Error::at(path))?;
    let mut signature = [0; ARCHIVE_SIGNATURE.len()];
    if archive.read_exact(&mut signature).is_err() || signature != *ARCHIVE_SIGNATURE {
        return Err(Error::NotABackup(path.to_owned()));
    }
    archive.rewind().map_err(Error::at(path))?;
    on_database(location, async |store, connection| {
        if has_tables(connection).await? {
            return Err(Error::NotEmpty);
        }
        check_encoding(connection).await?;
        let (mut load, _roots) = client("pg_restore", store, connection).await?;
        load.args(["--single-transaction", "--no-owner", "--no-privileges", "--no-comments"]);
        load.stdin(archive);
        unblock(move || programs::run("pg_restore", &mut load)).await?;
        migrations::apply(connection).await?;
        // The stations that were running when the backup was made are not running here.
        let forget = "UPDATE lease SET run = NULL; DELETE FROM stations; ANALYZE";
        sqlx::raw_sql(forget).execute(&mut *connection).await?;
        // Those stations went on numbering events after the backup, and clients have seen those
        // ids. The backup cannot say how far they got, so skip to an id taken from the clock.
        let skip = sqlx::query("UPDATE lease SET last_event_id = greatest(last_event_id, $1)");
        skip.bind(event_ids::restored(chrono::Utc::now()).cast_signed())
            .execute(connection)
            .await?;
        Ok(())
    })
    .await
}

/// Works on the database without migrating it, so that a backup made before an upgrade can still be
/// restored by the old version.
async fn on_database(
    location: &Location,
    work: impl AsyncFnOnce(&Store, &mut PgConnection) -> Result<()>,
) -> Result<()> {
    let (store, mut connection) = Store::reach(location).await?;
    let outcome = work(&store, &mut connection).await;
    drop(connection);
    store.close().await;
    outcome
}

async fn has_tables(connection: &mut PgConnection) -> Result<bool> {
    Ok(sqlx::query_scalar("SELECT to_regclass('events') IS NOT NULL").fetch_one(connection).await?)
}

/// A command that runs one of Postgres's client programs, of the server's version, on the store's
/// database.
///
/// If the server's certificate is to be verified, a temporary file of root certificates is returned
/// too. The caller must keep that until the program has ended.
async fn client(
    program: &str,
    store: &Store,
    connection: &mut PgConnection,
) -> Result<(Command, Option<NamedTempFile>)> {
    let major = sqlx::query_scalar("SELECT current_setting('server_version_num')::int / 10000");
    let major: i32 = major.fetch_one(connection).await?;
    let mut command = Command::new(programs::find(program, major.try_into().ok())?);

    // Any user can read a command line, so the password goes by way of the environment.
    let mut url = Url::parse(&store.url()).map_err(|error| Error::Url(error.to_string()))?;
    if let Some(password) = url.password() {
        let password = percent_encoding::percent_decode_str(password).decode_utf8_lossy();
        command.env("PGPASSWORD", &*password);
        url.set_password(None).map_err(|()| Error::Url("it has no host".into()))?;
    }
    // The station's driver knows some parameters by names that these programs refuse.
    let mut own_root = env::var_os("PGSSLROOTCERT").map(PathBuf::from);
    let mut kept = Vec::new();
    for (text, (name, value)) in url.query().unwrap_or_default().split('&').zip(url.query_pairs()) {
        match &*name {
            "sslrootcert" | "ssl-root-cert" | "ssl-ca" => own_root = Some(PathBuf::from(&*value)),
            "password" => _ = command.env("PGPASSWORD", &*value),
            "statement-cache-capacity" => {}
            "ssl-mode" | "ssl-cert" | "ssl-key" => kept.push(text.replacen('-', "", 1)),
            _ => kept.push(text.to_owned()),
        }
    }
    url.set_query(Some(kept.join("&")).filter(|query| !query.is_empty()).as_deref());
    command.args(["--no-password", "--dbname", url.as_str()]);

    let mode = store.pool.connect_options().get_ssl_mode();
    if !matches!(mode, PgSslMode::VerifyCa | PgSslMode::VerifyFull) {
        command.envs(own_root.map(|root| ("PGSSLROOTCERT", root)));
        return Ok((command, None));
    }
    let roots = trusted_roots(own_root).map_err(Error::at(&env::temp_dir()))?;
    command.env("PGSSLROOTCERT", roots.path());
    Ok((command, Some(roots)))
}

/// A file of the roots that the station itself trusts. Postgres's programs do not look for the
/// system's.
fn trusted_roots(own: Option<PathBuf>) -> io::Result<NamedTempFile> {
    let directories = env::var_os("SSL_CERT_DIR").unwrap_or_default();
    let listed = env::split_paths(&directories).flat_map(fs::read_dir).flatten().flatten();
    let mut files: Vec<PathBuf> = listed.map(|entry| entry.path()).collect();
    files.extend(env::var_os("SSL_CERT_FILE").map(PathBuf::from));
    if files.is_empty() {
        files.extend(SYSTEM_ROOTS.map(PathBuf::from));
    }
    let mut roots = NamedTempFile::new()?;
    for certificates in files.iter().chain(&own).flat_map(fs::read_to_string) {
        writeln!(roots, "{certificates}")?;
    }
    Ok(roots)
}
