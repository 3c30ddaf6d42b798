//! Loran-C chains, propagation, fixes and calibration.
