use link::Klaxon;
use tokio::process::Child;

use crate::rig::{GLC, Rig, eventually, receiver, stop, text};

/// Goes on until it is ended, in a process of its own below the shell.
const HORN: &str = "(trap 'echo ended >> log; exit' TERM; echo on >> log; sleep 600 & wait) & wait";

async fn sounding(more: &[&str]) -> (Rig, Child) {
    let mut rig = Rig::new().await;
    let receiver = receiver(GLC).await;
    let args = [
        "--receiver",
        &receiver,
        "--klaxon-command",
        HORN,
        "--klaxon-off-command",
        "echo off >> log",
    ];
    let agent = rig.spawn(&[&args, more].concat());
    rig.order_klaxon(true).await;
    eventually(|| rig.read("log").starts_with("on\n")).await;
    (rig, agent)
}

#[tokio::test]
async fn the_command_runs_once_and_is_ended_on_order() {
    let (mut rig, agent) = sounding(&[]).await;
    rig.report(|report| report.klaxon == Klaxon::Sounding).await;
    rig.order_klaxon(false).await;
    eventually(|| rig.read("log") == "on\nended\noff\n").await;
    assert!(text(&stop(agent).await.stdout).contains("DANGER"));
}

#[tokio::test]
async fn the_klaxon_stops_by_itself_after_its_limit() {
    let (rig, agent) = sounding(&["--klaxon-limit-s", "3"]).await;
    eventually(|| rig.read("log") == "on\nended\noff\n").await;
    stop(agent).await;
}

#[tokio::test]
async fn an_agent_that_is_stopped_silences_the_klaxon_first() {
    let (rig, agent) = sounding(&[]).await;
    stop(agent).await;
    assert_eq!(rig.read("log"), "on\nended\noff\n");
}

async fn is_reported_failed(wiring: &[&str]) {
    let mut rig = Rig::new().await;
    let agent = rig.spawn(&[&["--receiver", &receiver(GLC).await], wiring].concat());
    rig.send_order(true);
    rig.report(|report| report.klaxon == Klaxon::Failed).await;
    assert!(text(&stop(agent).await.stderr).contains("the klaxon failed"));
}

#[tokio::test]
async fn a_klaxon_that_cannot_sound_is_reported() {
    tokio::join!(
        is_reported_failed(&[]),
        is_reported_failed(&["--klaxon-command", "exit 3"]),
        is_reported_failed(&["--klaxon-line", "serial:///nonexistent/relay?line=dtr"]),
    );
}
