//! Whatever is wrong with a request, the answer is a problem document that names it.

use anyhow::Result;
use reqwest::Method;
use system_tests::Install;

use super::{anonymous, header, problem, status};

#[tokio::test]
async fn a_malformed_request_is_told_what_is_wrong() -> Result<()> {
    let install = Install::shared().await?;
    let station = install.station().start().await?;
    let (deep, long) = ("[".repeat(10_000), format!(r#"{{"text": "{}"}}"#, "x".repeat(2001)));

    for (method, path, body, expected, cause) in [
        ("POST", "/notes", "{", 400, "not JSON"),
        ("POST", "/notes", &deep, 400, "recursion limit"),
        ("POST", "/notes", r#"["Fog", null, null]"#, 422, "JSON object"),
        ("POST", "/notes", "", 422, "missing field `text`"),
        ("POST", "/notes", r#"{"text": 7}"#, 422, "text: invalid type"),
        ("POST", "/notes", r#"{"text": " "}"#, 422, "empty"),
        ("POST", "/notes", &long, 422, "2000 characters"),
        ("POST", "/notes", r#"{"text": "Fog", "vessel": "3\u00007"}"#, 422, "NUL"),
        ("POST", "/tugs", r#"{"number": 0}"#, 422, "number"),
        ("POST", "/users", r#"{"name": "a", "role": "king", "password": ""}"#, 422, "role"),
        ("POST", "/alerts/17/acknowledge", "", 404, "id"),
        ("PUT", "/site", r#"{"type": "FeatureCollection", "features": []}"#, 422, "bridge"),
        ("GET", "/events?limit=0", "", 400, "limit"),
        ("GET", "/events?limit=1001", "", 400, "from 1 to 1000"),
        ("GET", "/events?after=soon", "", 400, "after"),
        ("GET", "/events?from=yesterday", "", 400, "from"),
        ("GET", "/events?from=-9999-01-01T00:00:00Z", "", 400, "out of range"),
        ("GET", "/events?kind=sunk", "", 400, "kind"),
        ("GET", "/events?q=a%00", "", 400, "NUL"),
        ("GET", "/vessels/%00/track", "", 400, "NUL"),
        ("GET", "/vessels/%ff", "", 404, "UTF-8"),
        ("GET", "/lattice?chain=1234", "", 404, "no chain 1234"),
        ("GET", "/lighthouses", "", 404, "no such route"),
        ("DELETE", "/events", "", 405, "method"),
    ] {
        let request = station.request(method.parse()?, &format!("/api/v1{path}"));
        let (status, detail) = problem(request.body(body.to_owned()).send().await?).await?;
        assert!(status == expected && detail.contains(cause), "{path}: {status} {detail}");
    }

    let wrong_method = station.request(Method::DELETE, "/api/v1/events").send().await?;
    assert_eq!(header(&wrong_method, "allow")?, "GET,HEAD");
    let wrong_token = anonymous(&station, Method::GET, "/api/v1/alerts")?.bearer_auth("sw_0");
    assert_eq!(header(&wrong_token.send().await?, "www-authenticate")?, "Bearer");
    Ok(())
}

#[tokio::test]
async fn an_oversized_request_is_refused_however_it_is_sent() -> Result<()> {
    let install = Install::shared().await?;
    let station = install.station().start().await?;
    let notes = || station.request(Method::POST, "/api/v1/notes");
    let padded = |bytes: usize| format!("{:bytes$}", r#"{"text": "Fog"}"#);
    let chunks = futures_util::stream::iter([padded(60_000), " ".repeat(6000)].map(anyhow::Ok));

    assert_eq!(status(notes().body(padded(60_000))).await?, 204);
    assert_eq!(status(notes().body(vec![b' '; 1 << 20])).await?, 413);
    assert_eq!(status(notes().body(reqwest::Body::wrap_stream(chunks))).await?, 413);
    assert_eq!(status(notes().header("x-padding", "x".repeat(40_000))).await?, 431);
    let long_url = format!("/api/v1/events?q={}", "x".repeat(9000));
    assert_eq!(status(station.request(Method::GET, &long_url)).await?, 414);

    let site = include_str!("../../../../sites/pontchartrain.geojson");
    let large_site = format!("\u{feff}{site}{}", " ".repeat(1 << 20));
    assert_eq!(status(station.request(Method::PUT, "/api/v1/site").body(large_site)).await?, 200);
    Ok(())
}
