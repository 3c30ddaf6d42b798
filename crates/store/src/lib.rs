//! Everything that Spanwatch keeps in Postgres.
