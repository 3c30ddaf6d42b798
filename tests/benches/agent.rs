//! The memory and processor time of a `tug-agent` under alarm, on each kind of radio.

use std::fs;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use serde_json::json;
use system_tests::{Channel, DireWolf, Feed, Install, Process, lake, program};

const RUN: Duration = Duration::from_secs(60);
const TARGET_MIB: f64 = 15.0;

/// The unit of the times in /proc, which Linux fixes.
const TICKS_PER_S: f64 = 100.0;

#[tokio::main]
async fn main() -> Result<()> {
    let (channel, dire_wolf) = (Channel::start().await?, DireWolf::new().await?);
    let (tnc, sound_card) = tokio::try_join!(
        measure(&channel.spec, &channel.spec, None),
        measure(&dire_wolf.spec, DireWolf::SOUND_CARD, Some(&dire_wolf)),
    )?;
    println!("| Radio | Peak resident memory | Share of one core |\n|---|---|---|");
    for (radio, (peak_mib, share)) in [("TNC", tnc), ("Sound card", sound_card)] {
        println!("| {radio} | {peak_mib:.1} MiB | {:.1}% |", share * 100.0);
        ensure!(peak_mib < TARGET_MIB, "the agent should need under {TARGET_MIB} MiB");
    }
    Ok(())
}

/// Gives the peak memory in MiB, and the share of a core.
async fn measure(ashore: &str, on_board: &str, audio: Option<&DireWolf>) -> Result<(f64, f64)> {
    let (install, receiver) = (Install::shared().await?, Feed::new().await?);
    let mut command = program("tug-agent")?;
    command.arg("--credential").arg(install.add_tug(37).await?);
    command.args(["--receiver", &receiver.spec(), "--radio", on_board, "--klaxon-command", "true"]);
    command.envs(audio.map(|dire_wolf| ("ALSA_CONFIG_PATH", dire_wolf.alsa_config())));
    let station = install.station().radio(ashore).start().await?;
    let _readings = receiver.repeat(lake::glc(lake::IN_ZONE)?);

    let (agent, started) = (Process::spawn("tug-agent", &mut command)?, Instant::now());
    station.alarm_for("37").await?;
    station.post("/vessels/37/klaxon", json!({"on": true})).await?;
    station.find("/events", json!({"kind": "klaxon_confirmed"})).await?;
    tokio::time::sleep(RUN).await;

    let read = |name| fs::read_to_string(format!("/proc/{}/{name}", agent.pid()));
    let status = read("status")?;
    let peak_kib = status.split_whitespace().skip_while(|&word| word != "VmHWM:").nth(1);
    let user_and_system =
        read("stat")?.split(' ').skip(13).take(2).map(str::parse::<f64>).sum::<Result<f64, _>>()?;
    let busy_s = user_and_system / TICKS_PER_S;
    Ok((
        peak_kib.context("no VmHWM")?.parse::<f64>()? / 1024.0,
        busy_s / started.elapsed().as_secs_f64(),
    ))
}
