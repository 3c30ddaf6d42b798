//! Alerts, and the steps of the emergency procedure.

use watch::{Alert, AlertState, Command, Reply};

use super::prelude::*;

/// The outcome of a call by voice radio.
#[derive(Deserialize, ToSchema)]
pub(crate) struct HailOutcome {
    /// Whether the crew answered.
    answered: bool,
}

/// Why an alert is closed.
#[derive(Deserialize, ToSchema)]
pub(crate) struct Cancellation {
    /// For the log.
    #[schema(example = "Tug turned away")]
    reason: String,
}

/// List the open alerts
///
/// The most urgent comes first.
#[utoipa::path(get, path = "/api/v1/alerts", tag = "alerts", params(Paging), responses(
    (status = OK, body = Page<Alert>),
))]
pub(crate) async fn list_alerts(
    State(app): State<App>,
    Query(paging): Query<Paging>,
) -> Result<Json<Page<Alert>>> {
    let after = paging.after::<Uuid>()?;
    let mut alerts = app.station.alerts().await?;
    // If the cursor's alert has cleared, start again: an alert seen twice is better than one missed.
    let seen = alerts.iter().position(|alert| Some(alert.id) == after).map_or(0, |last| last + 1);
    Ok(Json(paging.first(alerts.split_off(seen), |alert| alert.id)))
}

/// Get an alert, open or not
#[utoipa::path(get, path = "/api/v1/alerts/{id}", tag = "alerts", params(("id" = Uuid, Path)),
    responses((status = OK, body = Alert)))]
pub(crate) async fn get_alert(State(app): State<App>, Path(id): Path<Uuid>) -> Result<Json<Alert>> {
    find(&app, id).await.map(Json)
}

/// Acknowledge an alert
///
/// Stops its sound on every console, until it grows worse. An alarm on which nobody then acts sounds
/// again.
#[utoipa::path(post, path = "/api/v1/alerts/{id}/acknowledge", tag = "alerts",
    params(("id" = Uuid, Path)), responses((status = OK, body = Alert)))]
pub(crate) async fn acknowledge_alert(
    State(app): State<App>,
    caller: Caller,
    Path(alert): Path<Uuid>,
) -> Result<Json<Alert>> {
    act(&app, &caller, alert, Command::Acknowledge { alert }).await
}

/// Silence an alert for 30 seconds
#[utoipa::path(post, path = "/api/v1/alerts/{id}/silence", tag = "alerts",
    params(("id" = Uuid, Path)), responses((status = OK, body = Alert)))]
pub(crate) async fn silence_alert(
    State(app): State<App>,
    caller: Caller,
    Path(alert): Path<Uuid>,
) -> Result<Json<Alert>> {
    act(&app, &caller, alert, Command::Silence { alert }).await
}

/// Log a call to the vessel by voice radio
#[utoipa::path(post, path = "/api/v1/alerts/{id}/hail", tag = "alerts",
    params(("id" = Uuid, Path)), request_body = HailOutcome, responses(
    (status = OK, body = Alert),
    (status = CONFLICT, description = "The alert is closed, or concerns no vessel"),
))]
pub(crate) async fn hail_vessel(
    State(app): State<App>,
    caller: Caller,
    Path(alert): Path<Uuid>,
    Body(HailOutcome { answered }): Body<HailOutcome>,
) -> Result<Json<Alert>> {
    act(&app, &caller, alert, Command::Hail { alert, answered }).await
}

/// Sound the klaxon and dispatch the patrol
///
/// A vessel that is not a tug has no klaxon, and only the patrol goes.
#[utoipa::path(post, path = "/api/v1/alerts/{id}/respond", tag = "alerts",
    params(("id" = Uuid, Path)), responses(
    (status = OK, body = Alert),
    (status = CONFLICT, description = "The alert is closed, or concerns no vessel"),
))]
pub(crate) async fn respond_to_alert(
    State(app): State<App>,
    caller: Caller,
    Path(alert): Path<Uuid>,
) -> Result<Json<Alert>> {
    act(&app, &caller, alert, Command::Respond { alert }).await
}

/// Cancel an alert
///
/// Closes it, and stops the klaxon that it sounded.
#[utoipa::path(post, path = "/api/v1/alerts/{id}/cancel", tag = "alerts",
    params(("id" = Uuid, Path)), request_body = Cancellation,
    responses((status = OK, body = Alert)))]
pub(crate) async fn cancel_alert(
    State(app): State<App>,
    caller: Caller,
    Path(alert): Path<Uuid>,
    Body(Cancellation { reason }): Body<Cancellation>,
) -> Result<Json<Alert>> {
    act(&app, &caller, alert, Command::Cancel { alert, reason }).await
}

/// An alert from the watch if it is open, and otherwise from the records.
pub(crate) async fn find(app: &App, id: Uuid) -> Result<Alert> {
    let open = app.station.alerts().await.unwrap_or_default();
    if let Some(alert) = open.into_iter().find(|alert| alert.id == id) {
        return Ok(alert);
    }
    let stored = app.query(app.store.alert(id)).await?;
    stored.ok_or_else(|| Problem::not_found(format!("there is no alert {id}")))
}

async fn act(app: &App, caller: &Caller, id: Uuid, command: Command) -> Result<Json<Alert>> {
    // Hailing and responding need an open alert. The other commands only quieten one, so for an
    // alert that is closed their work is already done.
    let only_quiets = !matches!(command, Command::Hail { .. } | Command::Respond { .. });
    match app.command(caller, command).await {
        Ok(Reply::Alert(alert)) => Ok(Json(*alert)),
        Ok(other) => Err(Problem::unexpected(&other)),
        // The watch forgets a closed alert after a while, and a late retry must still do no harm.
        Err(problem) if problem.is_not_found() => match find(app, id).await? {
            alert if only_quiets && alert.state == AlertState::Cleared => Ok(Json(alert)),
            _ => Err(closed()),
        },
        Err(problem) => Err(problem),
    }
}

pub(crate) fn closed() -> Problem {
    Problem::conflict("that alert is closed")
}
