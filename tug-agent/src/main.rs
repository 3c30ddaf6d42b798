//! The program on board a tug.

fn main() {}
