//! `checker`: many runs, or one in full.

use std::process::ExitCode;

use checker::{Case, Outcome, Promise, Tally, check_case, play};
use clap::Parser;

/// Judges the watch on runs that are drawn from seeds
#[derive(Debug, Parser)]
struct Args {
    /// How many seeds to check
    #[arg(long, default_value_t = 1000)]
    runs: u64,
    /// The first of them
    #[arg(long, default_value_t = 0)]
    from: u64,
    /// Replay these seeds instead, and print what happened and what the station said
    #[arg(long, num_args = 1..)]
    seed: Vec<u64>,
    /// Give each run a radar, which in half of them is all that sees the vessel
    #[arg(long)]
    radar: bool,
}

fn main() -> anyhow::Result<ExitCode> {
    let Args { runs, from, seed: seeds, radar } = Args::parse();
    let draw = if radar { Case::draw_with_radar } else { Case::draw };
    let mut has_failed = false;
    for &seed in &seeds {
        let case = draw(seed);
        let verdict = check_case(&case)?;
        println!("{case}");
        print(play(&case, true)?);
        if verdict.broken.contains(&Promise::RestartChangesNothing) {
            println!("Without its restarts:");
            print(play(&case, false)?);
        }
        println!("Broken: {:?}\n", verdict.broken);
        has_failed |= !verdict.broken.is_empty();
    }
    if seeds.is_empty() {
        let tally = Tally::drawn_by(draw, from..from.saturating_add(runs))?;
        println!("{tally}");
        has_failed = tally.broken().next().is_some() || tally.needless_share() >= 0.01;
    }
    Ok(if has_failed { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}

fn print(outcome: Outcome) {
    for (at_s, event) in outcome.events {
        println!("{at_s:8.1}  {:?}: {}", event.kind, event.message);
    }
}
