//! What can go wrong with the store.

use std::io;
use std::path::{Path, PathBuf};

/// The result of anything that touches the store.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The SQLSTATE codes, and classes of codes, that are told apart. Each is matched as a prefix.
pub(crate) mod sqlstate {
    pub(crate) const CONNECTION_EXCEPTION: &str = "08";
    pub(crate) const DATA_EXCEPTION: &str = "22";
    pub(crate) const CONSTRAINT_VIOLATION: &str = "23";
    pub(crate) const NOT_NULL_VIOLATION: &str = "23502";
    pub(crate) const INSUFFICIENT_RESOURCES: &str = "53";
    pub(crate) const LIMIT_EXCEEDED: &str = "54";
    pub(crate) const OPERATOR_INTERVENTION: &str = "57";
}

/// Why the store could not do something.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// Postgres cannot be reached, or refused a statement.
    #[error("database: {}", cause(.0))]
    Database(sqlx::Error),
    /// The database's tables cannot be brought up to this version.
    #[error("cannot bring the database up to date: {0}")]
    Migration(sqlx::migrate::MigrateError),
    /// The database was made by a later version.
    #[error("the database was made by a newer version of Spanwatch; upgrade this one")]
    TooNew,
    /// The database's URL cannot be read.
    #[error("the database URL must look like postgres://USER:PASSWORD@HOST/DATABASE ({0})")]
    Url(String),
    /// Postgres's programs are missing.
    #[error(
        "cannot find {0}. Install it (on Debian or Ubuntu: apt install postgresql), or name a \
         running database with --database-url"
    )]
    NotInstalled(String),
    /// One of Postgres's programs failed.
    #[error("{program} failed: {output}")]
    Program {
        /// Which one.
        program: &'static str,
        /// The last lines that it printed.
        output: String,
    },
    /// A backup was asked of a database that no station has used.
    #[error("there is no Spanwatch database here; check --data-dir or --database-url")]
    NothingToBackUp,
    /// A file given to `restore` is something else.
    #[error("{} is not a backup made by `spanwatch backup`", .0.display())]
    NotABackup(PathBuf),
    /// Restoring would destroy a log.
    #[error("this database is in use already; restore into a new --data-dir or an empty database")]
    NotEmpty,
    /// A file or a directory cannot be used.
    #[error("cannot use {}: {cause}", path.display())]
    File {
        /// Which one.
        path: PathBuf,
        /// Why not.
        cause: io::Error,
    },
}

impl Error {
    /// For `map_err`: names the file that an operation failed on.
    pub(crate) fn at(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::File { path: path.to_owned(), cause }
    }

    /// The database cannot be reached, for a reason that the driver does not know.
    pub(crate) fn outage(why: &str) -> Self {
        Self::Database(sqlx::Error::Io(io::Error::other(why)))
    }

    /// Whether the database is one that must not be used, however long it is waited for.
    pub fn is_unsuitable(&self) -> bool {
        matches!(self, Self::Url(_) | Self::Database(sqlx::Error::Configuration(_)))
    }

    /// Whether Postgres is absent, starting or stopping, so that trying again later may work.
    pub fn is_outage(&self) -> bool {
        match self {
            Self::Database(sqlx::Error::Io(_) | sqlx::Error::PoolTimedOut) => true,
            _ => self.has_code(&[
                sqlstate::CONNECTION_EXCEPTION,
                sqlstate::INSUFFICIENT_RESOURCES,
                sqlstate::OPERATOR_INTERVENTION,
            ]),
        }
    }

    /// Whether the data itself is at fault, so that Postgres would never take it.
    pub fn is_bad_data(&self) -> bool {
        self.has_code(&[
            sqlstate::DATA_EXCEPTION,
            sqlstate::CONSTRAINT_VIOLATION,
            sqlstate::LIMIT_EXCEEDED,
        ])
    }

    /// Whether Postgres answered with an SQLSTATE that starts with one of these.
    pub(crate) fn has_code(&self, prefixes: &[&str]) -> bool {
        let Self::Database(sqlx::Error::Database(error)) = self else { return false };
        error.code().is_some_and(|code| prefixes.iter().any(|prefix| code.starts_with(prefix)))
    }
}

/// What went wrong, without the driver's preamble.
fn cause(error: &sqlx::Error) -> String {
    match error {
        sqlx::Error::Database(refusal) => refusal.message().into(),
        sqlx::Error::Io(error) => format!("cannot reach it: {error}"),
        sqlx::Error::Configuration(error) => error.to_string(),
        error => error.to_string(),
    }
}

// Not `#[from]`, which would make each cause appear twice in a chain of messages.
impl From<sqlx::Error> for Error {
    fn from(error: sqlx::Error) -> Self {
        Self::Database(error)
    }
}

impl From<sqlx::migrate::MigrateError> for Error {
    fn from(error: sqlx::migrate::MigrateError) -> Self {
        match error {
            sqlx::migrate::MigrateError::VersionMissing(_) => Self::TooNew,
            error => Self::Migration(error),
        }
    }
}
