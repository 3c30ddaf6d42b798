//! The central station as one value that does no I/O.
