//! Whole-system tests: the real programs, against real Postgres.

mod api;
mod main_job;
