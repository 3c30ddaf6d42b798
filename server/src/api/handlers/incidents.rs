//! Alerts about vessels that sounded, for playing back and for reports.

use store::Incident;
use watch::Alert;

use super::prelude::*;

/// Which incidents are wanted.
#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct IncidentFilter {
    /// Only this vessel's.
    vessel: Option<String>,
}

/// List the incidents
///
/// An incident is an alert about a vessel that sounded, open or not. The newest comes first.
#[utoipa::path(get, path = "/api/v1/incidents", tag = "log", params(IncidentFilter, Paging),
    responses((status = OK, body = Page<Alert>)))]
pub(crate) async fn list_incidents(
    State(app): State<App>,
    Query(filter): Query<IncidentFilter>,
    Query(paging): Query<Paging>,
) -> Result<Json<Page<Alert>>> {
    let alerts = app.store.incidents(filter.vessel.as_deref(), paging.after()?, paging.wanted());
    Ok(Json(paging.first(app.query(alerts).await?, |alert| alert.id)))
}

/// Get an incident, by its alert's id
#[utoipa::path(get, path = "/api/v1/incidents/{id}", tag = "log", params(("id" = Uuid, Path)),
    responses((status = OK, body = Incident)))]
pub(crate) async fn get_incident(
    State(app): State<App>,
    Path(id): Path<Uuid>,
) -> Result<Json<Incident>> {
    let incident = app.query(app.store.incident(id)).await?;
    incident.map(Json).ok_or_else(|| Problem::not_found(format!("there is no alert {id}")))
}
