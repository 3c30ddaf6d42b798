//! How the station is, for load balancers, monitors and people.

use std::sync::Arc;

use axum::{http::header, response::IntoResponse};

use super::prelude::*;
use crate::runtime::{Standby, Status};

/// Say that the program is running
#[utoipa::path(get, path = "/healthz", tag = "station", responses((status = OK, body = String)))]
pub(crate) async fn get_health() -> &'static str {
    "ok\n"
}

/// Say whether this is the active station
#[utoipa::path(get, path = "/readyz", tag = "station", responses(
    (status = OK, body = String, description = "It is"),
    (status = SERVICE_UNAVAILABLE, description = "It is the standby, or is starting"),
))]
pub(crate) async fn get_readiness(State(app): State<App>) -> Result<&'static str> {
    if app.is_active() { Ok("active\n") } else { Err(Standby.into()) }
}

/// Get the metrics, in Prometheus's text format
#[utoipa::path(get, path = "/metrics", tag = "station", responses((status = OK, body = String)))]
pub(crate) async fn get_metrics(State(app): State<App>) -> impl IntoResponse {
    ([(header::CONTENT_TYPE, "text/plain; version=0.0.4; charset=utf-8")], app.station.metrics())
}

/// Get the health of the radio, Loran, feeds, database and standby
#[utoipa::path(get, path = "/api/v1/status", tag = "station", responses(
    (status = OK, body = Status),
))]
pub(crate) async fn get_status(State(app): State<App>) -> Json<Arc<Status>> {
    Json(app.station.status())
}
