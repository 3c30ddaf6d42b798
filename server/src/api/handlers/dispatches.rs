//! Orders to the bridge patrol.

use std::{cmp::Reverse, collections::BTreeMap};

use watch::{Command, Dispatch, DispatchStatus, Reply};

use super::{alerts, prelude::*};

/// Which dispatches are wanted.
#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct DispatchFilter {
    /// Leave out those that are closed.
    #[serde(default)]
    open: bool,
}

/// The alert to dispatch the patrol for.
#[derive(Deserialize, ToSchema)]
pub(crate) struct NewDispatch {
    /// Its id.
    alert: Uuid,
}

/// The patrol's progress.
#[derive(Deserialize, ToSchema)]
pub(crate) struct Progress {
    /// One of the dispatch's `next_statuses`, or the status that it has.
    status: DispatchStatus,
}

/// List the dispatches
///
/// The newest comes first. While the database is away, closed ones may be missing.
#[utoipa::path(get, path = "/api/v1/dispatches", tag = "dispatches",
    params(DispatchFilter, Paging), responses((status = OK, body = Page<Dispatch>)))]
pub(crate) async fn list_dispatches(
    State(app): State<App>,
    Query(filter): Query<DispatchFilter>,
    Query(paging): Query<Paging>,
) -> Result<Json<Page<Dispatch>>> {
    let before = paging.after::<Uuid>()?;
    let mut current = app.station.dispatches().await?;
    current.retain(|dispatch| before.is_none_or(|before| dispatch.id < before));
    current.retain(|dispatch| !filter.open || dispatch.status != DispatchStatus::Closed);
    let past = match filter.open {
        true => Vec::new(),
        false => app.query_or_empty(app.store.closed_dispatches(before, paging.wanted())).await,
    };
    let newest_first: BTreeMap<_, _> =
        current.into_iter().chain(past).map(|dispatch| (Reverse(dispatch.id), dispatch)).collect();
    Ok(Json(paging.first(newest_first.into_values().collect(), |dispatch| dispatch.id)))
}

/// Get a dispatch
#[utoipa::path(get, path = "/api/v1/dispatches/{id}", tag = "dispatches",
    params(("id" = Uuid, Path)), responses((status = OK, body = Dispatch)))]
pub(crate) async fn get_dispatch(
    State(app): State<App>,
    Path(id): Path<Uuid>,
) -> Result<Json<Dispatch>> {
    find(&app, id).await.map(Json)
}

/// Dispatch the patrol
///
/// An alert has one dispatch at a time, so a retry returns the same one.
#[utoipa::path(post, path = "/api/v1/dispatches", tag = "dispatches", request_body = NewDispatch,
    responses(
    (status = CREATED, body = Dispatch, description = "The patrol is dispatched"),
    (status = OK, body = Dispatch, description = "It already was"),
    (status = CONFLICT, description = "The alert is closed, or concerns no vessel"),
))]
pub(crate) async fn open_dispatch(
    State(app): State<App>,
    caller: Caller,
    Body(NewDispatch { alert }): Body<NewDispatch>,
) -> Result<(StatusCode, Json<Dispatch>)> {
    match app.command(&caller, Command::Dispatch { alert }).await {
        Ok(Reply::DispatchOpened(dispatch)) => Ok((StatusCode::CREATED, Json(*dispatch))),
        Ok(Reply::Dispatch(dispatch)) => Ok((StatusCode::OK, Json(*dispatch))),
        Ok(other) => Err(Problem::unexpected(&other)),
        Err(problem) if problem.is_not_found() => {
            alerts::find(&app, alert).await.and(Err(alerts::closed()))
        }
        Err(problem) => Err(problem),
    }
}

/// Report the patrol's progress
///
/// Sending the status that the dispatch already has changes nothing.
#[utoipa::path(post, path = "/api/v1/dispatches/{id}/status", tag = "dispatches",
    params(("id" = Uuid, Path)), request_body = Progress, responses(
    (status = OK, body = Dispatch),
    (status = CONFLICT, description = "That status cannot follow the present one"),
))]
pub(crate) async fn report_progress(
    State(app): State<App>,
    caller: Caller,
    Path(id): Path<Uuid>,
    Body(Progress { status }): Body<Progress>,
) -> Result<Json<Dispatch>> {
    match app.command(&caller, Command::DispatchStatus { dispatch: id, status }).await {
        Ok(Reply::Dispatch(dispatch)) => Ok(Json(*dispatch)),
        Ok(other) => Err(Problem::unexpected(&other)),
        // The watch forgets a closed dispatch after a while.
        Err(problem) if problem.is_not_found() => match find(&app, id).await? {
            dispatch if dispatch.status == status => Ok(Json(dispatch)),
            _ => Err(Problem::conflict("that dispatch is closed")),
        },
        Err(problem) => Err(problem),
    }
}

async fn find(app: &App, id: Uuid) -> Result<Dispatch> {
    let current = app.station.dispatches().await.unwrap_or_default();
    if let Some(dispatch) = current.into_iter().find(|dispatch| dispatch.id == id) {
        return Ok(dispatch);
    }
    let stored = app.query(app.store.dispatch(id)).await?;
    stored.ok_or_else(|| Problem::not_found(format!("there is no dispatch {id}")))
}
