//! Road signals: gates, lights, signs and sirens.

use watch::{Signal, SignalCommand};

use super::prelude::*;

/// What a signal is to do.
#[derive(Deserialize, ToSchema)]
pub(crate) struct SignalSetting {
    /// True stops the traffic, and false lets it go.
    on: bool,
    /// For the log. To let the traffic go while an alarm stands, there must be one.
    reason: Option<String>,
}

/// How a test of a signal's wiring went.
#[derive(Serialize, ToSchema)]
pub(crate) struct TestOutcome {
    /// Whether it passed.
    passed: bool,
    /// What was found, as the log has it.
    message: String,
}

/// List the road signals
#[utoipa::path(get, path = "/api/v1/signals", tag = "signals", params(Paging),
    responses((status = OK, body = Page<Signal>)))]
pub(crate) async fn list_signals(
    State(app): State<App>,
    Query(paging): Query<Paging>,
) -> Result<Json<Page<Signal>>> {
    paging.by_key(app.station.signals().await?, |signal| signal.name.clone()).map(Json)
}

/// Stop the traffic with a signal, or let it go
///
/// The answer does not wait for the device: `observed` follows once that has been read back.
#[utoipa::path(post, path = "/api/v1/signals/{name}", tag = "signals",
    params(("name" = String, Path)), request_body = SignalSetting, responses(
    (status = OK, body = Signal),
    (status = CONFLICT, description = "An alarm stands, and no reason was given for turning it off"),
))]
pub(crate) async fn set_signal(
    State(app): State<App>,
    caller: Caller,
    Path(name): Path<String>,
    Body(SignalSetting { on, reason }): Body<SignalSetting>,
) -> Result<Json<Signal>> {
    let command = SignalCommand::Set { name, on, reason };
    let signal = app.station.command_signals(caller.name(), command).await?.pop();
    signal.map(Json).ok_or_else(|| Problem::internal("the watch named no signal"))
}

/// Stop the traffic for an alert
///
/// Turns on every signal that guards its place, and acknowledges it.
#[utoipa::path(post, path = "/api/v1/alerts/{id}/stop-traffic", tag = "signals",
    params(("id" = Uuid, Path)), responses(
    (status = OK, body = Vec<Signal>),
    (status = CONFLICT, description = "No signal guards its place, or it is closed"),
))]
pub(crate) async fn stop_traffic(
    State(app): State<App>,
    caller: Caller,
    Path(alert): Path<Uuid>,
) -> Result<Json<Vec<Signal>>> {
    let command = SignalCommand::StopTraffic { alert };
    Ok(Json(app.station.command_signals(caller.name(), command).await?))
}

/// Test a signal's wiring
///
/// Reads its device, and orders it to stay as it is. No traffic is stopped. The outcome is logged.
#[utoipa::path(post, path = "/api/v1/signals/{name}/test", tag = "signals",
    params(("name" = String, Path)), responses((status = OK, body = TestOutcome)))]
pub(crate) async fn test_signal(
    State(app): State<App>,
    caller: Caller,
    Path(name): Path<String>,
) -> Result<Json<TestOutcome>> {
    let (passed, message) = app.station.test_signal(caller.name(), name).await?;
    Ok(Json(TestOutcome { passed, message }))
}
