//! Runs Spanwatch's real programs for whole-system tests.
