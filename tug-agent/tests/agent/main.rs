//! The real program, against the station's end of the link on a socket.
#![cfg(test)]
#![cfg(unix)]

mod check;
mod klaxon;
mod reports;
mod rig;
mod settings;
