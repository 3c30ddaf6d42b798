//! Answering another station. These routes are not part of the API, and take only the stations' key.

use std::sync::Arc;
use std::time::Duration;

use axum::extract::{Request, State};
use axum::http::{StatusCode, header};
use axum::middleware::{Next, from_fn_with_state};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Json, Router};
use store::Secret;
use tokio::time::timeout;

use super::Peers;
use super::report::{ACCOUNTS_PATH, CHANGES_PATH, REPORT_PATH};
use crate::runtime::state::Cursor;
use crate::tasks::spawn_blocking;

/// How long a request for changes waits for there to be any.
const HOLD_FOR: Duration = Duration::from_millis(500);

pub(in crate::runtime) fn router(peers: Arc<Peers>) -> Router {
    let report = async |State(peers): State<Arc<Peers>>| Json(peers.own_report());
    let accounts = async |State(peers): State<Arc<Peers>>| Json(peers.parts.accounts.summary());
    Router::new()
        .route(REPORT_PATH, get(report))
        .route(ACCOUNTS_PATH, get(accounts))
        .route(CHANGES_PATH, post(changes))
        .route_layer(from_fn_with_state(peers.clone(), require_key))
        .with_state(peers)
}

async fn require_key(State(peers): State<Arc<Peers>>, request: Request, next: Next) -> Response {
    let given = request.headers().get(header::AUTHORIZATION).and_then(|value| value.to_str().ok());
    // Digests are compared, so the time that it takes says nothing of the key.
    let digest = |text: &str| Secret::from(text).digest();
    match peers.client.key() {
        // This station has never reached the database, and so has no key. A 404 makes the caller
        // fall back on `/readyz`.
        None => StatusCode::NOT_FOUND.into_response(),
        Some(key) if given.map(digest) == Some(digest(&format!("Bearer {key}"))) => {
            next.run(request).await
        }
        Some(_) => StatusCode::UNAUTHORIZED.into_response(),
    }
}

async fn changes(State(peers): State<Arc<Peers>>, Json(cursor): Json<Cursor>) -> Response {
    let state = &peers.parts.state;
    state.note_at_standby(cursor);
    let _ = timeout(HOLD_FOR, state.changed_since(cursor)).await;
    let update = state.since(cursor);
    if peers.parts.watch.get().is_err() {
        return StatusCode::SERVICE_UNAVAILABLE.into_response();
    }
    let answer = spawn_blocking(move || Json(update).into_response()).await;
    answer.unwrap_or_else(|_| StatusCode::INTERNAL_SERVER_ERROR.into_response())
}
