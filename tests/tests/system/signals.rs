//! Road signals, against pymodbus and a real program.

use std::os::unix::fs::PermissionsExt;
use std::time::Instant;

use anyhow::Result;
use nix::sys::signal::Signal;
use reqwest::{Method, StatusCode};
use serde_json::{Value, json};
use system_tests::{Api, Controller, Feed, Install, Link, lake, until_true};

const GATE: &str = "south gate / <lane 1> é";
const ROUTE: &str = "/signals/south%20gate%20%2F%20%3Clane%201%3E%20%C3%A9";

async fn gate_shows(station: &Api, wanted: bool, observed: Option<bool>) -> Result<Value> {
    station.find("/signals", json!({"name": GATE, "wanted": wanted, "observed": observed})).await
}

async fn set_gate(station: &Api, on: bool) -> Result<Value> {
    station.post(ROUTE, json!({"on": on})).await
}

/// Waits for a standing equipment alert that has both of these in its message.
async fn alert_says(station: &Api, address: &str, words: &str) -> Result<()> {
    let says = |alert: &Value| {
        let message = alert["message"].as_str().unwrap_or_default();
        alert["state"] != "rectified" && message.contains(address) && message.contains(words)
    };
    until_true(words, async || Ok(station.list("/alerts").await?.iter().any(says))).await
}

/// Waits until the station has read the gate several more times, and so could have written to it.
async fn is_read_again(station: &Api) -> Result<()> {
    for _ in 0..3 {
        let read_at =
            async || anyhow::Ok(station.list("/signals").await?[0]["observed_at"].clone());
        let last = read_at().await?;
        until_true("another reading", async || Ok(read_at().await? != last)).await?;
    }
    Ok(())
}

#[tokio::test]
async fn an_alarm_closes_the_gate_and_only_a_person_with_a_reason_opens_it() -> Result<()> {
    let (install, feed) = (Install::shared().await?, Feed::new().await?);
    let controller = Controller::start().await?;
    let gate = controller.signal(GATE, "coil=3") + "automatic_within_s = 300";
    let station = install.station().feed(&feed).settings(&gate).start().await?;
    gate_shows(&station, false, Some(false)).await?;

    let sent = Instant::now();
    feed.send(lake::ais_heading(367_000_001, lake::IN_ZONE, 278.0, 10.0)).await?;
    controller.coil_becomes(3, true).await?;
    eprintln!("the coil was on within {:?} of the report", sent.elapsed());
    gate_shows(&station, true, Some(true)).await?;

    let open = station.request(Method::POST, &format!("/api/v1{ROUTE}"));
    assert_eq!(open.json(&json!({"on": false})).send().await?.status(), StatusCode::CONFLICT);
    station.post(ROUTE, json!({"on": false, "reason": "An ambulance must cross"})).await?;
    controller.coil_becomes(3, false).await?;
    let opening = json!({"on": false, "reason": "An ambulance must cross", "vessel": "367000001"});
    station.find("/events?kind=signal_ordered", opening).await?;
    Ok(())
}

#[tokio::test]
async fn a_controller_that_is_reset_or_hangs_is_alerted_and_set_again() -> Result<()> {
    let (install, mut controller) = (Install::shared().await?, Controller::start().await?);
    let station = install.station().settings(&controller.signal(GATE, "coil=0")).start().await?;
    set_gate(&station, true).await?;
    gate_shows(&station, true, Some(true)).await?;

    controller.cut_power().await?;
    gate_shows(&station, true, None).await?;
    alert_says(&station, &controller.address, "cannot connect").await?;
    controller.restore_power().await?;
    controller.coil_becomes(0, true).await?;
    station.find("/alerts", json!({"cause": "equipment", "state": "rectified"})).await?;

    controller.set_hung(true)?;
    gate_shows(&station, true, None).await?;
    alert_says(&station, &controller.address, "no answer").await?;
    controller.set_hung(false)?;
    gate_shows(&station, true, Some(true)).await.map(drop)
}

#[tokio::test]
async fn a_gate_that_does_not_come_down_or_is_not_there_is_alerted() -> Result<()> {
    let (install, controller) = (Install::shared().await?, Controller::start().await?);
    let stuck = controller.signal(GATE, "coil=0&input=0") + "travel_s = 1";
    let missing = controller.signal("missing", "coil=900");
    let station = install.station().settings(&stuck).settings(&missing).start().await?;
    let test = async |route: &str| station.post(&format!("{route}/test"), json!({})).await;
    assert_eq!(test(ROUTE).await?["passed"], true);
    assert_eq!(test("/signals/missing").await?["passed"], false);
    station.find("/events", json!({"kind": "signal_tested", "equipment": GATE})).await?;
    assert!(!controller.coil(0).await?, "the test stopped the traffic");
    alert_says(&station, &controller.address, "refuses to read coil 900").await?;

    set_gate(&station, true).await?;
    alert_says(&station, &controller.address, "reads as off").await?;
    assert!(controller.coil(0).await?);
    gate_shows(&station, true, Some(false)).await.map(drop)
}

#[tokio::test]
async fn a_closed_road_stays_closed_through_a_crash_and_a_start_with_no_database() -> Result<()> {
    let (install, mut controller) = (Install::shared().await?, Controller::start().await?);
    let proxy = install.proxy().await?;
    let builder = install.station().through(&proxy).settings(&controller.signal(GATE, "coil=0"));
    let station = builder.start().await?;
    set_gate(&station, true).await?;
    let token = station.token.clone();
    station.kill().await?;
    controller.cut_power().await?;
    controller.restore_power().await?;

    proxy.set(Link::Closed);
    let station = builder.start_with_token(&token).await?;
    controller.coil_becomes(0, true).await?;
    set_gate(&station, false).await?;
    station.find("/signals", json!({"observed": false})).await?;
    station.stop().await?;

    // The database still says closed, and somebody has since closed the gate from its own panel.
    controller.set_coil(0, true).await?;
    proxy.set(Link::Up);
    let station = builder.start().await?;
    alert_says(&station, &controller.address, "is left so").await?;
    gate_shows(&station, false, Some(true)).await?;
    assert!(controller.coil(0).await?);
    set_gate(&station, false).await?;
    controller.coil_becomes(0, false).await
}

#[tokio::test]
async fn the_standby_holds_the_gate_and_the_station_that_wakes_does_not_undo_its_opening()
-> Result<()> {
    let (install, controller) = (Install::shared().await?, Controller::start().await?);
    let gate = controller.signal(GATE, "coil=0");
    let first = install.station().settings(&gate).start().await?;
    let second = install.station().settings(&gate).start().await?;
    first.shows("/status", json!({"station": {"standby": "ready"}})).await?;
    set_gate(&first, true).await?;
    controller.coil_becomes(0, true).await?;

    first.process.signal(Signal::SIGSTOP)?;
    controller.set_coil(0, false).await?;
    second.becomes_active(true).await?;
    controller.coil_becomes(0, true).await?;
    set_gate(&second, false).await?;
    gate_shows(&second, false, Some(false)).await?;

    first.process.signal(Signal::SIGCONT)?;
    first.becomes_active(false).await?;
    is_read_again(&second).await?;
    assert!(!controller.coil(0).await?);
    second.kill().await?;
    first.becomes_active(true).await?;
    gate_shows(&first, false, Some(false)).await.map(drop)
}

#[tokio::test]
async fn a_road_closed_on_a_station_with_no_database_is_closed_when_its_history_comes_in()
-> Result<()> {
    let (install, mut controller) = (Install::shared().await?, Controller::start().await?);
    let (proxy, gate) = (install.proxy().await?, controller.signal(GATE, "coil=0"));
    let cut_off = install.station().on_own_machine("first")?.through(&proxy).settings(&gate);
    let first = cut_off.start().await?;
    first.has_stored_all().await?;
    proxy.set(Link::Closed);
    set_gate(&first, true).await?;
    first.kill().await?;
    controller.cut_power().await?;
    controller.restore_power().await?;

    let second = install.station().on_own_machine("second")?.settings(&gate).start().await?;
    second.becomes_active(true).await?;
    gate_shows(&second, false, Some(false)).await?;
    proxy.set(Link::Up);
    let _first = cut_off.start().await?;
    gate_shows(&second, true, Some(true)).await.map(drop)
}

#[tokio::test]
async fn a_standby_that_could_not_reach_the_gate_says_so_beforehand() -> Result<()> {
    let (install, mut controller) = (Install::shared().await?, Controller::start().await?);
    controller.cut_power().await?;
    let active = install.station().start().await?;
    let _standby = install.station().settings(&controller.signal(GATE, "coil=0")).start().await?;
    alert_says(&active, &controller.address, "At the standby").await
}

#[tokio::test]
async fn settings_that_could_work_the_wrong_thing_are_refused_with_the_cause() -> Result<()> {
    let install = Install::private()?;
    let gate =
        |name: &str, device: &str| format!("[[signal]]\nname = {name:?}\ndevice = {device:?}\n");
    let sound = gate("a", "modbus://127.0.0.1?coil=0");
    for (settings, cause) in [
        (gate("a", "modbus://127.0.0.1?unit=1"), "name the coil"),
        (gate("a", "modbus://127.0.0.1?coil=70000"), "from 0 to 65535"),
        (gate("a", "modbus://127.0.0.1?coil=0&imput=1"), "unknown option `imput`"),
        (gate("a", "command://gate"), "command:///path"),
        (gate(" ", "serial:///dev/ttyS9"), "needs a name"),
        (sound.clone() + &gate("a", "modbus://127.0.0.1?coil=1"), "two signals"),
        (sound.clone() + &gate("b", "modbus://127.0.0.1:502?unit=1&coil=0"), "same coil"),
        (sound.clone() + "automatic_within_s = 0", "from 1 to 3600"),
        (sound.clone() + "from_mile = 3\nto_mile = nan", "less than to_mile"),
    ] {
        let path = install.path("station.toml");
        std::fs::write(&path, settings)?;
        let check = ["serve", "--check", "--config", &path.to_string_lossy()];
        let refusal = install.run_to_fail(&check).await?;
        assert!(refusal.contains(cause), "{refusal}");
    }
    Ok(())
}

#[tokio::test]
async fn a_program_is_told_the_signals_name_as_text_and_is_read_back() -> Result<()> {
    let install = Install::shared().await?;
    let (program, state) = (install.path("gate"), install.path("gate.state"));
    let script = "#!/bin/sh\ncase $1 in\nread) head -n 1 \"$0.state\";;\n\
                  *) printf '%s\\n' \"$@\" >\"$0.state\";;\nesac\n";
    std::fs::write(&program, script)?;
    std::fs::set_permissions(&program, PermissionsExt::from_mode(0o755))?;
    let address = format!("command://{}", program.display());
    let gate = format!("[[signal]]\nname = {GATE:?}\ndevice = {address:?}");
    let station = install.station().settings(&gate).start().await?;
    alert_says(&station, &address, "`read` ended with").await?;

    set_gate(&station, true).await?;
    gate_shows(&station, true, Some(true)).await?;
    assert_eq!(std::fs::read_to_string(state)?, format!("on\n{GATE}\n"));
    Ok(())
}
