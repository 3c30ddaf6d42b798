//! Runs recorded traffic through the station and reports on it.
