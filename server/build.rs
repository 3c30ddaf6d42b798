//! The console is compiled into the program, and Cargo cannot see that for itself.

fn main() {
    println!("cargo::rerun-if-changed=console");
}
