//! Prints the table of simulated radar over real traffic in `docs/figures.md`.
//!
//! `SPANWATCH_CORPUS` says where the recorded bridges are. The arguments, if any, are the days
//! (`learn` or `score`) and one bridge, whose needless alerts are then listed.

use std::path::PathBuf;

use anyhow::Context;
use bench_warning::{BridgeScore, RadarScore};

fn main() -> anyhow::Result<()> {
    let corpus =
        PathBuf::from(std::env::var_os("SPANWATCH_CORPUS").context("set SPANWATCH_CORPUS")?);
    let mut args = std::env::args().skip(1);
    let (days, only) = (args.next().unwrap_or("score".into()), args.next());
    println!(
        "| Site | One target | Joined | Needless alerts, without and with radar, in crossings | False breakaways | \
         Radar alone: needless alerts | Strikes warned at all / 60 s |\n|---|---|---|---|---|---|---|"
    );
    for name in only.as_deref().map_or(vec!["vernon", "brooklyn-manhattan"], |name| vec![name]) {
        let folder = corpus.join("bridges").join(name);
        let drawn = std::fs::read_to_string(folder.join("site.geojson"))?;
        let learned = BridgeScore::learned_site(&folder)?;
        for (how, geojson) in [("", drawn), (", learned", learned)] {
            let site = RadarScore::site(&geojson)?;
            let score = RadarScore::of(&folder, &days, &site)?;
            let mut strikes = BridgeScore::default();
            // The strikes were made from the scoring days.
            if days == "score" {
                strikes.warnings_s = RadarScore::warnings_without_ais_s(&folder, &site)?;
            }
            let [any, minute] = [1.0, 60.0].map(|least_s| strikes.percent_warned(least_s));
            let alone = RadarScore::needless_without_ais(&folder, &days, &site)?;
            println!("| {name}{how} | {score} | {alone} | {any:.0}% / {minute:.0}% |");
            for event in score.needless.iter().filter(|_| only.is_some()) {
                eprintln!("{name}{how} {} {:?} {}", event.time, event.sources, event.message);
            }
        }
    }
    Ok(())
}
