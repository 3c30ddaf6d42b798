//! The paths to real equipment, with the nearest thing to it that needs no hardware.

use std::time::Duration;

use anyhow::Result;
use serde_json::json;
use system_tests::{
    Channel, DireWolf, Feed, Install, Process, Pty, Station, lake, program, until_true,
};
use tokio::io::{AsyncWriteExt, copy_bidirectional};
use tokio::net::TcpStream;
use tokio_util::task::AbortOnDropHandle;
use units::Position;

async fn agent_command(
    install: &Install,
    receiver: &str,
    radio: &str,
) -> Result<std::process::Command> {
    let mut agent = program("tug-agent")?;
    agent.arg("--credential").arg(install.add_tug(37).await?).current_dir(install.path(""));
    agent.args(["--receiver", receiver, "--radio", radio, "--klaxon-command", "touch sounded"]);
    Ok(agent)
}

async fn gets_a_position_and_a_klaxon_confirmation(
    install: &Install,
    station: &Station,
) -> Result<()> {
    station.alarm_for("37").await?;
    let position: Position = serde_json::from_value(station.get("/vessels/37").await?)?;
    // The station applies the lake's corrections, which this ideal receiver does not need.
    assert!(position.distance_m(lake::IN_ZONE) < 1000.0, "{position}");

    station.post("/vessels/37/klaxon", json!({"on": true})).await?;
    station.find("/events", json!({"kind": "klaxon_confirmed", "vessel": "37"})).await?;
    until_true("the klaxon", async || Ok(install.path("sounded").exists())).await
}

#[tokio::test]
async fn our_modem_on_a_sound_card_talks_to_a_station_behind_dire_wolf() -> Result<()> {
    let (install, dire_wolf, receiver) =
        (Install::shared().await?, DireWolf::new().await?, Feed::new().await?);
    let mut agent = agent_command(&install, &receiver.spec(), DireWolf::SOUND_CARD).await?;
    let station = install.station().radio(&dire_wolf.spec).start().await?;
    let _readings = receiver.repeat(lake::glc(lake::IN_ZONE)?);
    let _agent =
        Process::spawn("tug-agent", agent.env("ALSA_CONFIG_PATH", dire_wolf.alsa_config()))?;

    gets_a_position_and_a_klaxon_confirmation(&install, &station).await
}

/// A serial TNC whose radio is on the channel.
async fn serial_tnc(channel: &Channel) -> Result<(String, AbortOnDropHandle<()>)> {
    let mut air = TcpStream::connect(channel.spec.trim_start_matches("kiss+tcp://")).await?;
    air.set_nodelay(true)?;
    let mut cable = Pty::new()?;
    let spec = format!("kiss+serial://{}", cable.path);
    let relay = tokio::spawn(async move {
        let _ = copy_bidirectional(&mut cable.device, &mut air).await;
        drop(cable);
    });
    Ok((spec, AbortOnDropHandle::new(relay)))
}

#[tokio::test]
async fn both_programs_work_on_serial_tncs_with_a_serial_receiver() -> Result<()> {
    let (install, channel, mut receiver) =
        (Install::shared().await?, Channel::start().await?, Pty::new()?);
    let (on_board, ashore) = (serial_tnc(&channel).await?, serial_tnc(&channel).await?);
    let mut agent =
        agent_command(&install, &format!("serial://{}", receiver.path), &on_board.0).await?;
    let station = install.station().radio(&ashore.0).start().await?;
    let _agent = Process::spawn("tug-agent", &mut agent)?;

    let reading = lake::glc(lake::IN_ZONE)?;
    let talk = async {
        loop {
            receiver.device.write_all(reading.as_bytes()).await?;
            tokio::time::sleep(Duration::from_millis(250)).await;
        }
    };
    tokio::select! {
        failure = talk => failure,
        outcome = gets_a_position_and_a_klaxon_confirmation(&install, &station) => outcome,
    }?;

    ashore.1.abort();
    let radio = format!("radio {}", ashore.0);
    station.find("/alerts", json!({"equipment": radio, "priority": "warning"})).await.map(drop)
}
