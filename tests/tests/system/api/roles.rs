//! Every route, with every role and with none.

use std::collections::BTreeSet;

use anyhow::{Context, Result};
use reqwest::Method;
use system_tests::{Api, Install};

use super::{anonymous, status};

const ROLES: [&str; 5] = ["none", "viewer", "patrol", "operator", "admin"];

/// The least role of each route, written out apart from the server's own table.
const ROUTES: [&str; 5] = [
    "GET /healthz, GET /readyz, GET ~/openapi.json, POST ~/session",
    "GET /metrics, GET ~/session, DELETE ~/session, GET ~/status, GET ~/site, GET ~/lattice,
     GET ~/stream, GET ~/live, GET ~/vessels, GET ~/vessels/{id}, GET ~/vessels/{id}/track,
     GET ~/alerts, GET ~/alerts/{id}, GET ~/dispatches, GET ~/dispatches/{id}, GET ~/events,
     GET ~/events.csv, GET ~/incidents, GET ~/incidents/{id}, GET ~/water-level, GET ~/signals",
    "POST ~/dispatches/{id}/status, POST ~/signals/{name}",
    "POST ~/dispatches, POST ~/notes, POST ~/alerts/{id}/acknowledge, POST ~/alerts/{id}/silence,
     POST ~/alerts/{id}/hail, POST ~/alerts/{id}/respond, POST ~/alerts/{id}/cancel,
     POST ~/vessels/{id}/klaxon, POST ~/vessels/{id}/poll, POST ~/vessels/{id}/check-in,
     POST ~/vessels/{id}/identify,
     POST ~/vessels/{id}/permit, POST ~/vessels/{id}/withdraw, GET ~/pagers,
     POST ~/pagers/{name}/test, PUT ~/water-level, POST ~/signals/{name}/test, POST ~/alerts/{id}/stop-traffic",
    "PUT ~/site, GET ~/site/file, POST ~/site/check, GET ~/site/undo, POST ~/site/undo,
     PUT ~/site/recording, DELETE ~/site/recording, POST ~/site/preview, GET ~/site/job,
     DELETE ~/site/job, POST ~/site/learn, GET ~/site/job/file,
     GET ~/tugs, POST ~/tugs, PATCH ~/tugs/{number}, DELETE ~/tugs/{number},
     POST ~/tugs/{number}/key, GET ~/users, POST ~/users, PATCH ~/users/{name},
     DELETE ~/users/{name}, GET ~/tokens, POST ~/tokens, DELETE ~/tokens/{id}",
];

fn routes() -> impl Iterator<Item = (usize, String)> {
    ROUTES.iter().enumerate().flat_map(|(least, routes)| {
        routes.split(',').map(move |route| (least, route.trim().replace('~', "/api/v1")))
    })
}

#[tokio::test]
async fn every_route_admits_its_role_and_those_above_and_nobody_else() -> Result<()> {
    let install = Install::shared().await?;
    let station = install.station().start().await?;

    let mut documented = BTreeSet::new();
    let document = station.get("/openapi.json").await?;
    for (path, item) in document["paths"].as_object().context("no paths")? {
        for (method, operation) in item.as_object().context("no operations")? {
            let role = operation["security"][0]["bearer"][0].as_str().unwrap_or("none");
            documented.insert((role, format!("{} {path}", method.to_uppercase())));
        }
    }
    assert_eq!(documented, routes().map(|(least, route)| (ROLES[least], route)).collect());

    for (rank, role) in ROLES.into_iter().enumerate() {
        let token = if rank > 0 { Some(install.token(role, role).await?) } else { None };
        for (least, route) in routes() {
            let route = route.replace("{id}", "019e7066-0000-7000-8000-000000000000");
            let route = route.replace("{number}", "37").replace("{name}", "nobody");
            let (method, path) = route.split_once(' ').context("no method")?;
            let method: Method = method.parse()?;
            let request = match &token {
                Some(token) => Api::new(&station.url, token)?.request(method, path),
                None => anonymous(&station, method, path)?,
            };
            let expected: &[u16] = match rank {
                _ if rank >= least => &[200, 204, 404, 409, 422],
                0 => &[401],
                _ => &[403],
            };
            let status = status(request).await?;
            assert!(expected.contains(&status), "{route} as {role}: {status}");
        }
    }
    Ok(())
}

#[tokio::test]
async fn a_standby_serves_the_records_and_sends_the_rest_away() -> Result<()> {
    let install = Install::shared().await?;
    let _active = install.station().start().await?;
    let standby = install.station().start().await?;
    let get = async |path: &str| status(standby.request(Method::GET, path)).await;

    for path in ["/healthz", "/metrics", "/api/v1/status", "/api/v1/events", "/api/v1/tugs", "/"] {
        assert_eq!(get(path).await?, 200, "{path}");
    }
    for path in ["/readyz", "/api/v1/alerts", "/api/v1/vessels", "/api/v1/stream", "/api/v1/live"] {
        assert_eq!(get(path).await?, 503, "{path}");
    }
    let note = standby.request(Method::POST, "/api/v1/notes").body(r#"{"text": "Fog"}"#);
    assert_eq!(status(note).await?, 503);
    Ok(())
}
