//! Whole-system tests: the real programs, against real Postgres.

mod api;
mod demo;
mod file_commands;
mod main_job;
mod simulate;
