//! What the packages ship stays true to the programs.

use std::fs;

use anyhow::Result;
use reqwest::Method;
use system_tests::{Feed, Install, program, until_true};

const STATION_SAMPLE: &str = include_str!("../../../deploy/spanwatch/spanwatch.toml");
const AGENT_SAMPLE: &str = include_str!("../../../deploy/tug-agent/tug-agent.toml");
const ALERT_RULES: &str = include_str!("../../../deploy/prometheus/alerts.yml");

/// In the samples a setting follows its `#` directly, and prose follows a space.
fn with_every_setting(sample: &str) -> String {
    let settings = sample.lines().filter(|line| !line.starts_with("# "));
    settings.map(|line| line.trim_start_matches('#')).collect::<Vec<_>>().join("\n")
}

#[tokio::test]
async fn stations_sample_settings_are_good_as_shipped_and_with_every_line_in_use() -> Result<()> {
    let install = Install::private()?;
    let path = install.path("spanwatch.toml").display().to_string();
    let check = ["serve", "--check", "--config", &path];
    fs::write(&path, STATION_SAMPLE)?;
    install.run(&check).await?;

    // The files that it names are looked for only once every key and value has been read.
    fs::write(&path, with_every_setting(STATION_SAMPLE))?;
    let complaint = install.run_to_fail(&check).await?;
    assert!(complaint.contains("No such file"), "{complaint}");
    Ok(())
}

#[test]
fn agents_sample_settings_lack_only_the_credential() -> Result<()> {
    let directory = tempfile::tempdir()?;
    let path = directory.path().join("tug-agent.toml");
    fs::write(&path, with_every_setting(AGENT_SAMPLE))?;
    let complaint =
        String::from_utf8(program("tug-agent")?.arg("--config").arg(path).output()?.stderr)?;
    assert!(complaint.contains("credential.toml: No such file"), "{complaint}");
    Ok(())
}

#[tokio::test]
async fn alert_rules_use_only_metrics_that_a_station_has() -> Result<()> {
    let words = ALERT_RULES.split(|c: char| !c.is_ascii_lowercase() && c != '_');
    let names: Vec<_> = words.filter(|word| word.starts_with("spanwatch_")).collect();
    assert!(!names.is_empty());

    let (install, feed) = (Install::shared().await?, Feed::new().await?);
    let station = install.station().feed(&feed).start().await?;
    until_true("every metric in the rules", async || {
        let metrics = station.request(Method::GET, "/metrics").send().await?.text().await?;
        Ok(names.iter().all(|name| metrics.contains(&format!("# TYPE {name} "))))
    })
    .await
}

#[test]
fn both_programs_write_manual_pages_and_completions() -> Result<()> {
    let directory = tempfile::tempdir()?;
    for (name, page) in [("spanwatch", "spanwatch-serve.1"), ("tug-agent", "tug-agent-check.1")] {
        assert!(program(name)?.arg("manual").arg(directory.path()).status()?.success());
        assert!(fs::read_to_string(directory.path().join(page))?.contains(r"\-\-radio"));
        let script = program(name)?.args(["completions", "bash"]).output()?.stdout;
        assert!(String::from_utf8(script)?.contains("--radio"));
    }
    Ok(())
}
