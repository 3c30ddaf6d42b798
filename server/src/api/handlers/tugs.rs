//! The tugs that the station knows, and their keys.

use link::{Credential, Key, TugNumber};
use serde_with::rust::double_option;
use store::{Tug, TugDetails, TugExtras};
use watch::Tow;

use super::prelude::*;

/// A tug to add.
#[derive(Deserialize, ToSchema)]
pub(crate) struct NewTug {
    /// The number by which it will be polled and shown.
    #[schema(value_type = u32, minimum = 1, maximum = 999_999_999, example = 37)]
    number: TugNumber,
    #[serde(flatten)]
    details: TugDetails,
    #[serde(flatten)]
    extras: TugExtras,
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
    /// Its length overall, with any tow that is not given apart.
    #[serde(default, deserialize_with = "double_option::deserialize")]
    length_m: Option<Option<f64>>,
    /// Its beam, likewise.
    #[serde(default, deserialize_with = "double_option::deserialize")]
    beam_m: Option<Option<f64>>,
    /// Its call sign.
    #[serde(default, deserialize_with = "double_option::deserialize")]
    call_sign: Option<Option<String>>,
    /// The barges that it has with it.
    #[serde(default, deserialize_with = "double_option::deserialize")]
    tow: Option<Option<Tow>>,
    /// The height above the water of its highest point, or its load's.
    #[serde(default, deserialize_with = "double_option::deserialize")]
    air_draft_m: Option<Option<f64>>,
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
    Body(NewTug { number, details, extras }): Body<NewTug>,
) -> Result<(StatusCode, Json<KeyedTug>)> {
    let credential = new_credential(number)?;
    let added = app.store.register_tug(
        caller.name(),
        number.get(),
        credential.key.as_bytes(),
        details,
        extras,
    );
    let tug = app.change_accounts(added).await?;
    Ok((StatusCode::CREATED, Json(KeyedTug { tug, credential: credential.to_string() })))
}

/// Change a tug's name, MMSI, size or tow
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
    fn set<T>(field: &mut T, new: Option<T>) {
        new.into_iter().for_each(|new| *field = new);
    }
    let changed = app.store.amend_tug(caller.name(), number, |details, extras| {
        set(&mut details.name, change.name);
        set(&mut details.mmsi, change.mmsi);
        set(&mut details.length_m, change.length_m);
        set(&mut details.beam_m, change.beam_m);
        set(&mut extras.call_sign, change.call_sign);
        set(&mut extras.tow, change.tow);
        set(&mut extras.air_draft_m, change.air_draft_m);
    });
    app.change_accounts(changed).await.map(Json)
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
    let tug = app.change_accounts(rekeyed).await?;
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
    app.change_accounts(app.store.remove_tug(caller.name(), number)).await?;
    Ok(StatusCode::NO_CONTENT)
}

fn new_credential(tug: TugNumber) -> Result<Credential> {
    Ok(Credential { tug, key: Key::generate().map_err(Problem::internal)? })
}
