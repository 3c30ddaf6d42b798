//! Whole-system tests: the real programs, against real Postgres.

mod main_job;
