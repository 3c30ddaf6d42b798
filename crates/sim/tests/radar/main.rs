//! A simulated radar and the real station, in simulated time.

#![cfg(test)]

mod breakaways;
mod health;
mod joining;
mod rig;
mod unnamed;
