//! Whole-system tests: the real programs, against real Postgres.

mod api;
mod crashes;
mod demo;
mod faults;
mod feeds;
mod file_commands;
mod hardware;
mod main_job;
mod outages;
mod plotter;
mod records;
mod settings;
mod simulate;
mod standby;
