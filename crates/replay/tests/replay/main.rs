//! Recordings of each kind, through the reader, the sort and a real station.
#![cfg(test)]

mod corpus;
mod logs;
mod report;
mod support;
mod tracks;
