//! Whole-system tests: the real programs, against real Postgres.

mod answers;
mod api;
mod cold_starts;
mod consoles;
mod crashes;
mod databases;
mod demo;
mod deploy;
mod faults;
mod feeds;
mod file_commands;
mod hardware;
mod heights;
mod main_job;
mod modem_commands;
mod outages;
mod paging;
mod partitions;
mod plotter;
mod radar;
mod random_faults;
mod records;
mod settings;
mod signals;
mod simulate;
mod standby;
