//! Pagers, against a local stand-in for their services.

use std::fs;

use anyhow::{Context, Result};
use reqwest::Method;
use serde_json::{Value, json};
use system_tests::{Api, Feed, Install, Link, PagingService, Posted, lake, until_true};

const TWILIO: &str = "to = ['+1 (504) 555-0101', '+15045550102']\nfrom = '+15045550100'\n";

async fn intrude(station: &Api, feed: &Feed, mmsi: u32) -> Result<Value> {
    feed.send(lake::ais(mmsi, lake::IN_ZONE)).await?;
    station.alarm_for(&mmsi.to_string()).await
}

async fn cancel(station: &Api, alarm: &Value) -> Result<()> {
    let path = format!("/alerts/{}/cancel", alarm["id"].as_str().context("not an alert")?);
    station.post(&path, json!({"reason": "A drill"})).await.map(drop)
}

fn actions(pages: &[Posted]) -> Value {
    pages
        .iter()
        .map(|page| json!([page.json()["event_action"], page.json()["dedup_key"]]))
        .collect()
}

#[tokio::test]
async fn each_service_is_told_of_an_alarm_and_its_end_with_names_as_text() -> Result<()> {
    let (install, feed) = (Install::shared().await?, Feed::new().await?);
    let (service, site) = (PagingService::new().await?, install.path("site.geojson"));
    let mut geojson: Value = serde_json::from_str(watch::CAUSEWAY)?;
    let mut features = geojson["features"].as_array_mut().unwrap().iter_mut();
    let bridge = features.find(|feature| feature["properties"]["kind"] == "bridge").unwrap();
    bridge["properties"]["name"] = json!("Pont é <!channel> & </Say>");
    fs::write(&site, geojson.to_string())?;
    let sections = [("ntfy", "topic"), ("pagerduty", "enqueue"), ("slack", "hook")];
    let settings =
        String::from_iter(sections.map(|(kind, path)| service.section(kind, kind, path)))
            + &service.section("chief", "twilio", "2010-04-01/Accounts/AC1")
            + TWILIO
            + "voice = true";
    let station = install.station().feed(&feed).flag("--site", site).settings(&settings);
    let station = station.start().await?;

    let alarm = intrude(&station, &feed, 367_000_001).await?;
    let id = alarm["id"].as_str().unwrap();
    let link = format!("{}/alert/{id}", station.url);
    let raised = "ALARM at Pont é <!channel> & </Say>: ";
    let escaped = "ALARM at Pont é &lt;!channel&gt; &amp; &lt;/Say&gt;: ";

    let ntfy = &service.takes("topic", 1).await?[0];
    assert!(ntfy.body.starts_with(raised) && ntfy.body.contains("367000001"), "{ntfy:?}");
    assert!(ntfy.headers["title"].starts_with("=?UTF-8?B?"));
    let headers = ["priority", "click", "authorization"].map(|name| ntfy.headers[name].as_str());
    assert_eq!(headers, ["5", &link, "Bearer hush-key"]);
    let trigger = service.takes("enqueue", 1).await?[0].json();
    assert_eq!(trigger["routing_key"], "hush-key");
    assert_eq!(trigger["links"][0]["href"], link);
    assert_eq!(trigger["payload"]["severity"], "critical");
    assert!(trigger["payload"]["summary"].as_str().unwrap().starts_with(raised));
    let slack = service.takes("hook", 1).await?[0].json();
    assert!(slack["text"].as_str().is_some_and(|t| t.starts_with(escaped) && t.ends_with(&link)));
    let texts = service.takes("/2010-04-01/Accounts/AC1/Messages.json", 2).await?;
    assert_eq!(texts[0].headers["authorization"], "Basic QUMxOmh1c2gta2V5");
    let (text, other) = (texts[0].form()?, texts[1].form()?);
    assert!(text["Body"].starts_with(raised) && text["Body"].ends_with(&link));
    assert!(
        text["From"] == "+15045550100" && [&text, &other].iter().any(|t| t["To"] == "+15045550101")
    );
    let twiml = &service.takes("Calls.json", 2).await?[0].form()?["Twiml"];
    assert!(twiml.contains(escaped) && twiml.matches('<').count() == 4, "{twiml}");

    station.request(Method::GET, &format!("/alert/{id}")).send().await?.error_for_status()?;
    assert_eq!(station.alarm_for("367000001").await?["state"], "unacknowledged");
    station.act_on(&alarm, "acknowledge").await?;
    service.takes("enqueue", 2).await?;
    cancel(&station, &alarm).await?;
    let expected = json!([["trigger", id], ["acknowledge", id], ["resolve", id]]);
    assert_eq!(actions(&service.takes("enqueue", 3).await?), expected);
    let end = &service.takes("topic", 2).await?[1].body;
    assert!(end.starts_with("Alarm cancelled") && end.contains("has not seen the danger end"));
    service.takes("", 15).await?;
    station.find("/events", json!({"kind": "page_closed", "equipment": "pager slack"})).await?;
    let incident = station.get(&format!("/incidents/{id}")).await?;
    let events = incident["events"].as_array().unwrap();
    assert_eq!(events.iter().filter(|event| event["kind"] == "page_sent").count(), 7);
    Ok(())
}

#[tokio::test]
async fn through_takeovers_and_restarts_each_alarm_is_paged_once_and_its_end_told() -> Result<()> {
    let (install, feed) = (Install::shared().await?, Feed::new().await?);
    let (service, proxy) = (PagingService::new().await?, install.proxy().await?);
    let serve = install.station().through(&proxy).feed(&feed);
    let serve = serve.settings(&service.section("duty", "pagerduty", "enqueue"));
    let south = serve.clone().on_own_machine("south")?;
    let first = serve.clone().on_own_machine("north")?.start().await?;
    let second = south.start().await?;
    for station in [&first, &second] {
        station.shows("/status", json!({"station": {"standby": "ready"}})).await?;
    }
    // A note is answered once the disk has all that went before it.
    let is_logged = async |station: &Api, kind: &str, alarm: &Value| {
        let (like, mut log) =
            (json!({"kind": kind, "alert": alarm["id"]}), station.stream("/stream?after=0").await?);
        log.find(like).await?;
        station.post("/notes", json!({"text": kind})).await.map(drop)
    };

    let old = intrude(&first, &feed, 367_000_001).await?;
    is_logged(&first, "page_sent", &old).await?;
    proxy.set(Link::Closed);
    service.answer("367000002", Some(503));
    let unsent = intrude(&first, &feed, 367_000_002).await?;
    is_logged(&first, "page_failed", &unsent).await?;
    let copy = install.path("south/station-1/watch.v1.jsonl");
    until_true("the copy", async || Ok(fs::read_to_string(&copy)?.contains("page_failed"))).await?;
    first.kill().await?;

    service.answer("367000002", Some(200));
    second.becomes_active(true).await?;
    is_logged(&second, "page_sent", &unsent).await?;
    second.kill().await?;
    let second = south.start().await?;
    cancel(&second, &old).await?;
    is_logged(&second, "page_closed", &old).await?;
    proxy.set(Link::Up);
    second.find("/events?q=joined+its+history", json!({})).await?;
    until_true("the merge", async || Ok(install.count("late_records").await? == 0)).await?;
    second.stop().await?;

    // This is how a station leaves an alarm if it stops before it has won the lease back.
    let hand_in_late = "
        WITH late AS (DELETE FROM alerts WHERE vessel = '367000002' RETURNING id, body)
        INSERT INTO late_records SELECT id, now(), jsonb_build_object('alert', body) FROM late";
    install.sql(hand_in_late).await?;
    install.sql("DELETE FROM vessels").await?;
    let paged_long_ago = r#"
        INSERT INTO events (id, time, kind, body) VALUES (999, '2020-01-01', 'page_sent', '{
            "id": 999, "time": "2020-01-01T00:00:00Z", "kind": "page_sent", "message": "",
            "equipment": "pager duty", "alert": "019e7066-0000-7000-8000-000000000000"}')"#;
    install.sql(paged_long_ago).await?;
    // The second start shows that what was read from the database is saved as it was.
    let new = serve.on_own_machine("new")?;
    let station = new.start().await?;
    station.find("/alerts", json!({"id": unsent["id"]})).await?;
    station.find("/events?q=Gave+up", json!({"kind": "page_closed"})).await?;
    station.stop().await?;
    let station = new.start().await?;
    cancel(&station, &unsent).await?;
    is_logged(&station, "page_closed", &unsent).await?;
    let (old, unsent) = (&old["id"], &unsent["id"]);
    let expected =
        json!([["trigger", old], ["trigger", unsent], ["resolve", old], ["resolve", unsent]]);
    assert_eq!(actions(&service.taken("enqueue")), expected);
    Ok(())
}

#[tokio::test]
async fn a_refused_or_hung_page_holds_up_no_other_and_is_told_of_with_no_secret() -> Result<()> {
    let (install, feed) = (Install::shared().await?, Feed::new().await?);
    let service = PagingService::new().await?;
    let settings = service.section("hung", "slack", "hush-path/stuck")
        + &service.section("duty", "ntfy", "hush-topic?auth=hush")
        + "[[pager]]\nname = 'down'\nservice = 'ntfy'\nurl = 'http://me:hush@127.0.0.1:1/hush'";
    service.answer("stuck", None);
    service.answer("367000001", Some(400));
    let serve = install.station().feed(&feed).settings(&settings);
    let station = serve.env("SPANWATCH_LOG", "debug,sqlx=error").start().await?;

    let refused = intrude(&station, &feed, 367_000_001).await?;
    let fault = station.find("/alerts", json!({"equipment": "pager duty"})).await?;
    let message = fault["message"].as_str().unwrap();
    assert!(message.contains(&service.address) && message.contains("400"), "{message}");
    intrude(&station, &feed, 367_000_002).await?;
    assert!(service.takes("topic", 1).await?[0].body.contains("367000002"));
    for equipment in ["pager hung", "pager down"] {
        station.find("/alerts", json!({"equipment": equipment, "priority": "warning"})).await?;
    }
    station.find("/events", json!({"kind": "page_failed", "alert": refused["id"]})).await?;

    cancel(&station, &refused).await?;
    station.post("/pagers/duty/test", json!({})).await?;
    assert!(service.takes("topic", 2).await?[1].body.contains("only a test, sent by tests"));
    station.find("/alerts", json!({"id": fault["id"], "state": "rectified"})).await?;
    let mut shown = station.process.lines().concat();
    for (name, status) in [("down", "502"), ("down", "429"), ("nobody", "404")] {
        let refusal = station.post(&format!("/pagers/{name}/test"), json!({})).await.unwrap_err();
        assert!(refusal.to_string().contains(status), "{refusal}");
        shown += &refusal.to_string();
    }
    for path in ["/events", "/alerts", "/status", "/pagers"] {
        shown += &station.get(path).await?.to_string();
    }
    shown += &station.request(Method::GET, "/metrics").send().await?.text().await?;
    assert!(!shown.contains("hush"));
    Ok(())
}

#[tokio::test]
async fn pagers_can_wait_their_turn_or_be_told_of_equipment_and_of_having_no_console() -> Result<()>
{
    let (install, feed) = (Install::shared().await?, Feed::new().await?);
    let service = PagingService::new().await?;
    let settings = format!(
        "no_console_after_s = 1\n{}after_s = 1\n{}after_s = 3600\n{}alarms = false\nequipment = true\n\
         {}alarms = false\nno_console = true",
        service.section("second", "ntfy", "second"),
        service.section("last", "ntfy", "last"),
        service.section("technician", "ntfy", "technician"),
        service.section("manager", "ntfy", "manager"),
    );
    let unplugged = format!("kiss+serial://{}", install.path("ttyUSB0").display());
    let station =
        install.station().feed(&feed).radio(&unplugged).settings(&settings).start().await?;
    intrude(&station, &feed, 367_000_001).await?;

    assert!(service.takes("second", 1).await?[0].body.starts_with("ALARM"));
    assert!(service.takes("technician", 1).await?[0].body.contains(&unplugged));
    assert!(service.takes("manager", 1).await?[0].body.starts_with("No console"));
    let _console = station.stream("/live").await?;
    assert!(service.takes("manager", 2).await?[1].body.starts_with("Console back"));
    assert_eq!(service.taken("").len(), 4);
    Ok(())
}

#[tokio::test]
async fn a_wrong_pager_is_refused_with_its_cause_and_without_its_secrets() -> Result<()> {
    let install = Install::private()?;
    let path = install.path("settings.toml").display().to_string();
    let url = "url = 'http://127.0.0.1:1/hush'";
    let account = "service = 'twilio'\nsecret = 'hush'\nurl = 'http://127.0.0.1:1/Accounts/hush'";
    for (section, cause) in [
        (format!("service = 'pagerduty'\n{url}"), "routing key"),
        (format!("service = 'pigeon'\n{url}"), "`pagerduty`"),
        (format!("service = 'ntfy'\n{url}\ntoken = 'hush'"), "line 5: unknown field `token`"),
        (format!("service = 'ntfy'\n{url}\nsecret = 'hush"), "line 5"),
        (format!("service = 'ntfy'\n{url}\nsecret = hush"), "line 5"),
        (format!("service = 'ntfy'\n{url}\nsecret = 98765"), "quotation marks"),
        (format!("service = 'ntfy'\n{url}\nsecret = \"hu\\nsh\""), "character"),
        (format!("service = 'ntfy'\n{url}\nafter_s = 'hush'"), "line 5"),
        (format!("service = 'ntfy'\n{url}\nalarms = false"), "told of nothing"),
        (format!("service = 'ntfy'\n{url}\nvoice = true"), "only for twilio"),
        (
            format!("service = 'ntfy'\n{url}\n[[pager]]\nname = 'duty'\nservice = 'slack'\n{url}"),
            "twice",
        ),
        ("service = 'slack'\nurl = 'hooks.example/hush'".into(), "url cannot be read"),
        (format!("service = 'twilio'\n{url}\n{TWILIO}"), "/Accounts/"),
        (format!("{account}\nfrom = '+15045550100'"), "needs `to`"),
        (format!("{account}\nfrom = '+15045550100'\nto = '555-0101'"), "country code"),
    ] {
        fs::write(&path, format!("[[pager]]\nname = 'duty'\n{section}\n"))?;
        let complaint = install.run_to_fail(&["serve", "--check", "--config", &path]).await?;
        assert!(complaint.contains(cause), "{complaint}");
        assert!(!complaint.contains("hush") && !complaint.contains("98765"), "{complaint}");
    }
    Ok(())
}
