//! The store against real Postgres.

mod cluster;
mod journal;
mod lease;
mod retention;
mod samples;
