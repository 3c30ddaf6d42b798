//! Whole-system tests: the real programs, against real Postgres.

mod api;
mod crashes;
mod demo;
mod deploy;
mod faults;
mod feeds;
mod file_commands;
mod hardware;
mod main_job;
mod modem_commands;
mod outages;
mod plotter;
mod records;
mod settings;
mod simulate;
mod standby;
