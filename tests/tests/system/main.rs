//! Whole-system tests: the real programs, against real Postgres.

mod api;
mod crashes;
mod demo;
mod faults;
mod file_commands;
mod main_job;
mod outages;
mod records;
mod settings;
mod simulate;
mod standby;
