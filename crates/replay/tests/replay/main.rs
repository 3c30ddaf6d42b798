//! Recordings of each kind, through the reader, the sort and a real station.
#![cfg(test)]

mod corpus;
mod exports;
mod learning;
mod logs;
mod map_files;
mod radar;
mod report;
mod support;
mod tracks;
