//! `spanwatch simulate`, from the command line.

use std::fs;
use std::process::Output;

use anyhow::Result;
use serde_json::Value;
use system_tests::program;

/// Half an hour at six knots, ending on the Causeway near mile 12.
const STRIKE: &str = "time,vessel,lat,lon
2026-05-28T21:00:00Z,37,30.1850,-90.0660
2026-05-28T21:30:00Z,37,30.1930,-90.1240
";

fn simulate(tracks: &str, flags: &[&str]) -> Result<Output> {
    let file = tempfile::NamedTempFile::new()?;
    fs::write(&file, tracks)?;
    Ok(program("spanwatch")?.arg("simulate").args(flags).arg(file.path()).output()?)
}

fn first_alert(output: &Output) -> Result<Value> {
    let events = serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Value>();
    let events: Vec<Value> = events.collect::<Result<_, _>>()?;
    Ok(events.into_iter().find(|event| event["kind"] == "alert_raised").unwrap_or_default())
}

#[test]
fn a_seed_fixes_the_output_and_prediction_warns_before_the_1977_rule() -> Result<()> {
    let run = simulate(STRIKE, &["--seed", "4"])?;
    assert_eq!(run.stdout, simulate(STRIKE, &["--seed", "4"])?.stdout);
    assert_ne!(run.stdout, simulate(STRIKE, &["--seed", "5"])?.stdout);

    let (predicted, plain) =
        (first_alert(&run)?, first_alert(&simulate(STRIKE, &["--rule", "1977"])?)?);
    assert_eq!((&predicted["cause"], &plain["cause"]), (&"course".into(), &"zone".into()));
    assert!(predicted["time"].as_str() < plain["time"].as_str());
    Ok(())
}

#[test]
fn bad_rows_and_unnumbered_vessels_are_named_while_the_rest_sail() -> Result<()> {
    let tracks =
        format!("{STRIKE}2026-05-28T21:00:00Z,9,north,-90\n2026-05-28T21:00:00Z,Egret,30.1,-90\n");
    let run = simulate(&tracks, &[])?;
    let complaints = String::from_utf8_lossy(&run.stderr);
    assert!(run.status.success() && complaints.contains("line 4") && complaints.contains("Egret"));
    assert_eq!(first_alert(&run)?["vessel"], "37");
    Ok(())
}

#[test]
fn what_cannot_be_simulated_is_refused_with_its_cause() -> Result<()> {
    let tds = "time,vessel,chain,W,X\n2026-05-28T21:00:00Z,37,7980,11498.4,28694.0\n";
    let years = format!("{STRIKE}2029-05-28T21:30:00Z,37,30.1930,-90.1240\n");
    for (tracks, flags, status, cause) in [
        (tds, &[][..], 1, "true positions"),
        (&years, &[], 1, "more than 366 days"),
        (STRIKE, &["--chain", "1234"], 1, "chain 1234 is not known"),
        (STRIKE, &["--frame-loss", "20"], 2, "0% to 100%"),
    ] {
        let run = simulate(tracks, flags)?;
        let complaint = String::from_utf8_lossy(&run.stderr);
        assert!(run.status.code() == Some(status) && complaint.contains(cause), "{complaint}");
    }
    Ok(())
}
