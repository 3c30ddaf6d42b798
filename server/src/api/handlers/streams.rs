//! Server-sent events.
//!
//! A stream is read only as fast as its client reads, and nothing queues for it in the meantime.

use std::{convert::Infallible, time::Duration};

use axum::{
    http::{HeaderMap, header},
    response::{IntoResponse, Response},
};
use bytes::Bytes;
use futures_util::{Stream, StreamExt, stream};
use store::Role;
use tokio::time::sleep;
use watch::Event;

use super::prelude::*;
use crate::{
    runtime::{Picture, Standby},
    tail::{Entry, Missed},
};

const KEEP_ALIVE: &str = ": keep-alive\n\n";
const KEEP_ALIVE_AFTER: Duration = Duration::from_secs(10);
const CHECK_CALLER_EVERY: Duration = Duration::from_millis(500);
const EVENTS_AT_ONCE: usize = 200;

/// Where a stream begins.
#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct Resume {
    /// The id of the last event seen. The `Last-Event-ID` header takes its place.
    after: Option<u64>,
}

/// Follow the log
///
/// Each event is one `data:` line, after an `id:` line. The stream begins with the next event, or
/// with those missed since `Last-Event-ID`.
#[utoipa::path(get, path = "/api/v1/stream", tag = "log", params(Resume), responses(
    (status = OK, body = Event, content_type = "text/event-stream"),
))]
pub(crate) async fn stream_events(
    State(app): State<App>,
    caller: Caller,
    headers: HeaderMap,
    Query(Resume { after }): Query<Resume>,
) -> Result<Response> {
    if !app.is_active() {
        return Err(Standby.into());
    }
    let mut tail = app.tail.clone();
    let newest = match tail.newest() {
        Some(id) => id,
        None => tail.floor().await,
    };
    // A client may give an id above the newest, as after a backup has been restored. It starts from
    // the newest, or it would get no events until the log had caught up with that id.
    let seen = last_event_id(&headers)?.or(after).map_or(newest, |seen| seen.min(newest));
    let messages = stream::unfold((tail, seen), async |(mut tail, seen)| {
        let entries = tail.after(seen, EVENTS_AT_ONCE, Missed::SkipThem).await;
        let seen = entries.last()?.event.id;
        Some((event_messages(&entries), (tail, seen)))
    });
    respond(app, caller, messages)
}

/// Follow the whole picture, as a console does
///
/// One `snapshot` message, then an `update` each second and whenever an alert, a dispatch or the
/// log changes. The stream ends if its reader falls behind: connect again for a new snapshot.
#[utoipa::path(get, path = "/api/v1/live", tag = "station", responses(
    (status = OK, body = Picture, content_type = "text/event-stream"),
))]
pub(crate) async fn stream_pictures(State(app): State<App>, caller: Caller) -> Result<Response> {
    let (snapshot, updates) = app.station.live().await?;
    // A patrol officer's page sounds for dispatches and not for alerts, so it is counted apart from
    // the consoles.
    let officer = (caller.account.role == Role::Patrol).then(|| caller.name().to_owned());
    let listening = app.station.count_listener(officer);
    let updates = stream::unfold((updates, listening), async |(mut updates, listening)| {
        Some((("event: update\ndata: ", updates.recv().await.ok()?), (updates, listening)))
    });
    // Each message is sent as three pieces. Joining them would copy the JSON for each console,
    // whereas these all share one buffer.
    let messages = stream::iter([("event: snapshot\ndata: ", snapshot)])
        .chain(updates)
        .flat_map(|(head, json)| stream::iter([head.into(), json, "\n\n".into()]));
    respond(app, caller, messages)
}

fn last_event_id(headers: &HeaderMap) -> Result<Option<u64>> {
    let given = headers.get("last-event-id").filter(|id| !id.is_empty());
    let id = given.map(|id| id.to_str().ok().and_then(|id| id.parse().ok()));
    id.map(|id| id.ok_or_else(|| Problem::bad_request("Last-Event-ID is not an event's id")))
        .transpose()
}

fn event_messages(entries: &[Entry]) -> Bytes {
    let mut messages = Vec::new();
    for Entry { event, json } in entries {
        messages.extend_from_slice(format!("id: {}\ndata: ", event.id).as_bytes());
        messages.extend_from_slice(json);
        messages.extend_from_slice(b"\n\n");
    }
    messages.into()
}

fn respond(
    app: App,
    caller: Caller,
    messages: impl Stream<Item = Bytes> + Send + 'static,
) -> Result<Response> {
    let full = |_| Problem::unavailable("too many streams are open");
    let permit = app.streams.clone().try_acquire_owned().map_err(full)?;
    let must_end = async move {
        let _permit = permit;
        let may_go_on = || app.is_active() && app.accounts.holder(caller.key).is_some();
        while may_go_on() && !app.shutdown.is_cancelled() {
            sleep(CHECK_CALLER_EVERY).await;
        }
    };

    let messages = stream::unfold(Box::pin(messages), async |mut messages| {
        let next = tokio::time::timeout(KEEP_ALIVE_AFTER, messages.next()).await;
        Some((next.unwrap_or(Some(KEEP_ALIVE.into()))?, messages))
    });
    let body = stream::iter([KEEP_ALIVE.into()]).chain(messages).take_until(must_end);
    // The second header stops nginx from holding messages back.
    let headers =
        [(header::CONTENT_TYPE.as_str(), "text/event-stream"), ("x-accel-buffering", "no")];
    Ok((headers, axum::body::Body::from_stream(body.map(Ok::<_, Infallible>))).into_response())
}
