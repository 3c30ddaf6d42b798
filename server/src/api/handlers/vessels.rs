//! Vessels under watch, and what an operator may do about one.

use std::time::Duration;

use chrono::{DateTime, Utc};
use station::Vessel;
use watch::{Command, HeightCommand, Reply, TrackPoint, VesselId};

use super::prelude::*;

/// An order for a klaxon.
#[derive(Deserialize, ToSchema)]
pub(crate) struct KlaxonOrder {
    /// Sound it, or stop it.
    on: bool,
}

/// What a check showed.
#[derive(Deserialize, ToSchema)]
pub(crate) struct CheckIn {
    /// For the log.
    note: Option<String>,
    /// Its height above the water, with its load. For twelve hours this replaces every other figure.
    air_draft_m: Option<f64>,
}

/// Why a vessel is taken off the watch.
#[derive(Deserialize, ToSchema)]
pub(crate) struct Withdrawal {
    /// For the log.
    reason: Option<String>,
}

/// Leave to work in the zone.
#[derive(Deserialize, ToSchema)]
pub(crate) struct NewPermit {
    /// For how long, up to a week. Zero ends a permit.
    #[schema(example = 3600)]
    duration_s: u32,
    /// What it is for.
    reason: Option<String>,
}

/// What an operator knows of a target that only radar sees. Whatever is left out is not known.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Identification {
    /// Its name.
    #[schema(example = "Crane barge")]
    name: Option<String>,
    /// Its length overall.
    length_m: Option<f64>,
    /// Its beam.
    beam_m: Option<f64>,
}

/// A span of time.
#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct Span {
    /// The earliest time wanted.
    from: Option<DateTime<Utc>>,
    /// The latest time wanted.
    to: Option<DateTime<Utc>>,
}

/// List the vessels under watch
#[utoipa::path(get, path = "/api/v1/vessels", tag = "vessels", params(Paging), responses(
    (status = OK, body = Page<Vessel>),
))]
pub(crate) async fn list_vessels(
    State(app): State<App>,
    Query(paging): Query<Paging>,
) -> Result<Json<Page<Vessel>>> {
    paging.by_key(app.station.vessels().await?, |vessel| vessel.track.id.to_string()).map(Json)
}

/// Get a vessel
#[utoipa::path(get, path = "/api/v1/vessels/{id}", tag = "vessels", params(("id" = String, Path)),
    responses((status = OK, body = Vessel)))]
pub(crate) async fn get_vessel(
    State(app): State<App>,
    Path(id): Path<VesselId>,
) -> Result<Json<Vessel>> {
    find(&app, id).await
}

/// List a vessel's stored fixes
///
/// The oldest comes first.
#[utoipa::path(get, path = "/api/v1/vessels/{id}/track", tag = "vessels",
    params(("id" = String, Path), Span, Paging), responses((status = OK, body = Page<TrackPoint>)))]
pub(crate) async fn list_track(
    State(app): State<App>,
    Path(id): Path<VesselId>,
    Query(Span { from, to }): Query<Span>,
    Query(paging): Query<Paging>,
) -> Result<Json<Page<TrackPoint>>> {
    let after = paging.after()?;
    let fixes = app.query(app.store.track(&id, (from, to), after, paging.wanted())).await?;
    Ok(Json(paging.first(fixes, |(cursor, _)| *cursor).map(|(_, fix)| fix)))
}

/// Sound or stop a tug's klaxon
///
/// The order is repeated until the tug confirms it; `klaxon.state` says how far it has got.
#[utoipa::path(post, path = "/api/v1/vessels/{id}/klaxon", tag = "vessels",
    params(("id" = String, Path)), request_body = KlaxonOrder, responses(
    (status = OK, body = Vessel),
    (status = CONFLICT, description = "The vessel has no klaxon"),
))]
pub(crate) async fn order_klaxon(
    State(app): State<App>,
    caller: Caller,
    Path(vessel): Path<VesselId>,
    Body(KlaxonOrder { on }): Body<KlaxonOrder>,
) -> Result<Json<Vessel>> {
    act(&app, &caller, Command::Klaxon { vessel, on }).await
}

/// Poll a tug now
#[utoipa::path(post, path = "/api/v1/vessels/{id}/poll", tag = "vessels",
    params(("id" = String, Path)), responses(
    (status = OK, body = Vessel),
    (status = CONFLICT, description = "The vessel is not a tug"),
))]
pub(crate) async fn poll_tug(
    State(app): State<App>,
    caller: Caller,
    Path(vessel): Path<VesselId>,
) -> Result<Json<Vessel>> {
    act(&app, &caller, Command::Poll { vessel }).await
}

/// Log a check of a tug's receiver and link, or of any vessel's air draft
#[utoipa::path(post, path = "/api/v1/vessels/{id}/check-in", tag = "vessels",
    params(("id" = String, Path)), request_body = CheckIn, responses((status = OK, body = Vessel)))]
pub(crate) async fn check_in_tug(
    State(app): State<App>,
    caller: Caller,
    Path(vessel): Path<VesselId>,
    Body(CheckIn { note, air_draft_m }): Body<CheckIn>,
) -> Result<Json<Vessel>> {
    if let Some(air_draft_m) = air_draft_m {
        let command = HeightCommand::AirDraft { vessel: vessel.clone(), air_draft_m };
        app.station.command_heights(caller.name(), command).await?;
    }
    act(&app, &caller, Command::CheckIn { vessel, note }).await
}

/// Permit a vessel to work in the zone
#[utoipa::path(post, path = "/api/v1/vessels/{id}/permit", tag = "vessels",
    params(("id" = String, Path)), request_body = NewPermit,
    responses((status = OK, body = Vessel)))]
pub(crate) async fn permit_vessel(
    State(app): State<App>,
    caller: Caller,
    Path(vessel): Path<VesselId>,
    Body(NewPermit { duration_s, reason }): Body<NewPermit>,
) -> Result<Json<Vessel>> {
    let duration = Duration::from_secs(duration_s.into());
    act(&app, &caller, Command::Permit { vessel, duration, reason }).await
}

/// Name a radar target, and say how large it is
///
/// This replaces whatever was said of it before.
#[utoipa::path(post, path = "/api/v1/vessels/{id}/identify", tag = "vessels",
    params(("id" = String, Path)), request_body = Identification, responses(
    (status = OK, body = Vessel),
    (status = CONFLICT, description = "The vessel reports for itself"),
))]
pub(crate) async fn identify_vessel(
    State(app): State<App>,
    caller: Caller,
    Path(vessel): Path<VesselId>,
    Body(Identification { name, length_m, beam_m }): Body<Identification>,
) -> Result<Json<Vessel>> {
    let said = watch::Particulars { name, length_m, beam_m, ..Default::default() };
    app.station.identify(caller.name(), vessel.clone(), said).await?;
    find(&app, vessel).await
}

/// Withdraw a vessel from the watch
///
/// It comes back under watch when it is heard again.
#[utoipa::path(post, path = "/api/v1/vessels/{id}/withdraw", tag = "vessels",
    params(("id" = String, Path)), request_body = Withdrawal,
    responses((status = NO_CONTENT, description = "Withdrawn")))]
pub(crate) async fn withdraw_vessel(
    State(app): State<App>,
    caller: Caller,
    Path(vessel): Path<VesselId>,
    Body(Withdrawal { reason }): Body<Withdrawal>,
) -> Result<StatusCode> {
    app.command(&caller, Command::Withdraw { vessel, reason }).await?;
    Ok(StatusCode::NO_CONTENT)
}

async fn find(app: &App, id: VesselId) -> Result<Json<Vessel>> {
    let missing = Problem::not_found(format!("no vessel {id} is under watch"));
    app.station.vessel(id).await?.map(Json).ok_or(missing)
}

/// The watch's reply knows nothing of the radio link, so the vessel is read afresh.
async fn act(app: &App, caller: &Caller, command: Command) -> Result<Json<Vessel>> {
    match app.command(caller, command).await? {
        Reply::Vessel(vessel) => find(app, vessel.id).await,
        other => Err(Problem::unexpected(&other)),
    }
}
