//! Reading the log: by pages, as a stream and as CSV.

use anyhow::{Context, Result};
use reqwest::Method;
use serde_json::{Value, json};
use system_tests::{Api, Install};

use super::{header, note, text};

#[tokio::test]
async fn pages_follow_on_from_a_cursor_or_from_the_last_id_seen() -> Result<()> {
    let install = Install::shared().await?;
    let station = install.station().start().await?;
    for message in ["one", "two", "three"] {
        note(&station, message).await?;
    }
    let page = async |query: String| {
        let page = station.get(&format!("/events?kind=note&vessel=&limit=2&{query}")).await?;
        let items = page["items"].as_array().context("no items")?;
        let messages: Vec<_> = items.iter().map(|event| event["message"].clone()).collect();
        anyhow::Ok((json!(messages), page))
    };

    let (messages, first) = page(String::new()).await?;
    assert_eq!(messages, json!(["one", "two"]));
    let (messages, last) = page(format!("after={}", text(&first["next"])?)).await?;
    assert_eq!((messages, &last["next"]), (json!(["three"]), &Value::Null));
    assert_eq!(page(format!("after={}", last["items"][0]["id"])).await?.0, json!([]));
    assert_eq!(page("order=desc".into()).await?.0, json!(["three", "two"]));
    Ok(())
}

#[tokio::test]
async fn a_stream_resumes_across_a_restart_with_nothing_missed_or_repeated() -> Result<()> {
    let install = Install::shared().await?;
    let station = install.station().start().await?;
    let mut stream = station.stream("/stream").await?;
    note(&station, "seen").await?;
    let seen = stream.find(json!({"message": "seen"})).await?["id"].clone();
    note(&station, "missed").await?;
    station.stop().await?;

    let station = install.station().start().await?;
    let mut stream = station.stream(&format!("/stream?after={seen}")).await?;
    let mut from_the_future = station.stream(&format!("/stream?after={}", u64::MAX)).await?;
    note(&station, "live").await?;
    from_the_future.find(json!({"message": "live"})).await?;
    let logged = station.list("/events").await?;
    let since: Vec<_> = logged.iter().skip_while(|event| event["id"] != seen).skip(1).collect();
    assert!(since.iter().any(|event| event["message"] == "missed"));
    for event in &since {
        assert_eq!(&&stream.next().await?, event);
    }

    let request = station.request(Method::GET, "/api/v1/stream");
    let mut response = request.header("last-event-id", seen.to_string()).send().await?;
    assert_eq!(header(&response, "content-type")?, "text/event-stream");
    let mut wire = String::new();
    while !wire.contains("data: ") {
        wire += str::from_utf8(&response.chunk().await?.context("the stream has ended")?)?;
    }
    assert!(wire.contains(&format!("\nid: {}\ndata: {{", since[0]["id"])), "{wire}");
    Ok(())
}

#[tokio::test]
async fn hostile_text_stays_text_in_json_in_a_search_and_in_a_spreadsheet() -> Result<()> {
    let install = Install::shared().await?;
    let station = install.station().start().await?;
    let name = "=HYPERLINK(\"x\",\"<img src=x onerror=alert(1)>\")";
    let message = "@SUM(1,1)\n'); DROP TABLE events; --";
    station.post("/tugs", json!({"number": 37, "name": name})).await?;
    let author = Api::new(&station.url, &install.token(name, "operator").await?)?;
    author.post("/notes", json!({"text": message, "vessel": "+37"})).await?;

    assert_eq!(station.list("/tugs").await?[0]["name"], name);
    let found = station.list("/events?q=%27)%3B+drop").await?;
    assert_eq!((&found[0]["message"], &found[0]["actor"]), (&json!(message), &json!(name)));

    let export = station.request(Method::GET, "/api/v1/events.csv?kind=note").send().await?;
    assert!(header(&export, "content-disposition")?.starts_with("attachment"));
    let export = export.bytes().await?;
    let rows =
        csv::Reader::from_reader(&export[..]).into_records().collect::<Result<Vec<_>, _>>()?;
    let cells: Vec<_> = rows.iter().flat_map(|row| row.iter().skip(3).take(3)).collect();
    assert_eq!(cells, ["'+37", "'@SUM(1,1) '); DROP TABLE events;' --", &format!("'{name}")]);
    Ok(())
}

#[tokio::test]
async fn an_export_holds_every_event_however_many_pages_that_is() -> Result<()> {
    let install = Install::shared().await?;
    let station = install.station().start().await?;
    sqlx::query(
        "INSERT INTO events SELECT id, now(), 'left', NULL, NULL,
             jsonb_build_object('id', id, 'time', now(), 'kind', 'left', 'message', 'Gone')
         FROM generate_series(1e12::bigint, 1e12::bigint + 2499) id",
    )
    .execute(store::testing::pool(&install.store().await?))
    .await?;
    let export = station.request(Method::GET, "/api/v1/events.csv?kind=left").send().await?;
    assert_eq!(export.text().await?.lines().count(), 1 + 2500);
    Ok(())
}
