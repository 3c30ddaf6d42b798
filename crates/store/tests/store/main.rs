//! The store against real Postgres.

mod cluster;
