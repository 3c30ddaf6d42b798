//! The tugs that the station knows, and their keys.

use link::{Credential, Key, TugNumber};
use serde_with::rust::double_option;
use store::{Tug, TugDetails};

use super::prelude::*;

/// A tug to add.
#[derive(Deserialize, ToSchema)]
pub(crate) struct NewTug {
    /// The number by which it will be polled and shown.
    #[schema(value_type = u32, minimum = 1, maximum = 999_999_999, example = 37)]
    number: TugNumber,
    #[serde(flatten)]
    details: TugDetails,
}

/// What to change of a tug. A member that is left out stays as it is, and null clears it.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct TugChange {
    /// Its name.
    #[serde(default, deserialize_with = "double_option::deserialize")]
    name: Option<Option<String>>,
    /// Its AIS identity.
    #[serde(default, deserialize_with = "double_option::deserialize")]
    mmsi: Option<Option<u32>>,
    /// Its length overall, with its tow.
    #[serde(default, deserialize_with = "double_option::deserialize")]
    length_m: Option<Option<f64>>,
    /// Its beam, with its tow.
    #[serde(default, deserialize_with = "double_option::deserialize")]
    beam_m: Option<Option<f64>>,
}

/// A tug with a key just made.
#[derive(Serialize, ToSchema)]
pub(crate) struct KeyedTug {
    tug: Tug,
    /// The text of the file for `tug-agent --credential`. It is not shown again.
    credential: String,
}

/// List the tugs
#[utoipa::path(get, path = "/api/v1/tugs", tag = "admin", params(Paging), responses(
    (status = OK, body = Page<Tug>),
))]
pub(crate) async fn list_tugs(
    State(app): State<App>,
    Query(paging): Query<Paging>,
) -> Result<Json<Page<Tug>>> {
    paging.by_key(app.query(app.store.tugs()).await?, |tug| tug.number).map(Json)
}

/// Add a tug
#[utoipa::path(post, path = "/api/v1/tugs", tag = "admin", request_body = NewTug, responses(
    (status = CREATED, body = KeyedTug),
    (status = CONFLICT, description = "Another tug has that number or MMSI"),
))]
pub(crate) async fn add_tug(
    State(app): State<App>,
    caller: Caller,
    Body(NewTug { number, details }): Body<NewTug>,
) -> Result<(StatusCode, Json<KeyedTug>)> {
    let credential = new_credential(number)?;
    let added = app.store.add_tug(caller.name(), number.get(), credential.key.as_bytes(), details);
    let tug = app.administer(added).await?;
    Ok((StatusCode::CREATED, Json(KeyedTug { tug, credential: credential.to_string() })))
}

/// Change a tug's name, MMSI or size
#[utoipa::path(patch, path = "/api/v1/tugs/{number}", tag = "admin", params(("number" = u32, Path)),
    request_body = TugChange, responses(
    (status = OK, body = Tug),
    (status = CONFLICT, description = "Another tug has that MMSI"),
))]
pub(crate) async fn change_tug(
    State(app): State<App>,
    caller: Caller,
    Path(number): Path<u32>,
    Body(change): Body<TugChange>,
) -> Result<Json<Tug>> {
    let changed = app.store.change_tug(caller.name(), number, |old| TugDetails {
        name: change.name.unwrap_or(old.name),
        mmsi: change.mmsi.unwrap_or(old.mmsi),
        length_m: change.length_m.unwrap_or(old.length_m),
        beam_m: change.beam_m.unwrap_or(old.beam_m),
    });
    app.administer(changed).await.map(Json)
}

/// Replace a tug's key
///
/// The old key stops working, so the tug is not heard until its new credential is installed.
#[utoipa::path(post, path = "/api/v1/tugs/{number}/key", tag = "admin",
    params(("number" = u32, Path)), responses((status = OK, body = KeyedTug)))]
pub(crate) async fn rekey_tug(
    State(app): State<App>,
    caller: Caller,
    Path(number): Path<TugNumber>,
) -> Result<Json<KeyedTug>> {
    let credential = new_credential(number)?;
    let rekeyed = app.store.rekey_tug(caller.name(), number.get(), credential.key.as_bytes());
    let tug = app.administer(rekeyed).await?;
    Ok(Json(KeyedTug { tug, credential: credential.to_string() }))
}

/// Remove a tug
#[utoipa::path(delete, path = "/api/v1/tugs/{number}", tag = "admin", params(("number" = u32, Path)),
    responses((status = NO_CONTENT, description = "Removed; its positions and events stay")))]
pub(crate) async fn remove_tug(
    State(app): State<App>,
    caller: Caller,
    Path(number): Path<u32>,
) -> Result<StatusCode> {
    app.administer(app.store.remove_tug(caller.name(), number)).await?;
    Ok(StatusCode::NO_CONTENT)
}

fn new_credential(tug: TugNumber) -> Result<Credential> {
    Ok(Credential { tug, key: Key::generate().map_err(Problem::internal)? })
}
