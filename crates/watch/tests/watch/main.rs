//! The watch's behaviour, through its public interface and in simulated time.

#![cfg(test)]

mod alerts;
mod answers;
mod dispatches;
mod handover;
mod limits;
mod logbook;
mod overdue;
mod prediction;
mod procedure;
mod rig;
mod signals;
mod silence;
mod sites;
mod tracks;
mod tugs;
