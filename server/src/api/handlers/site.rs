//! The site, changes to it, and the Loran lattice over it.

use axum::{http::header, response::IntoResponse};
use loran::{Chain, LatticeLine};
use serde_json::{Value, json};
use serde_with::skip_serializing_none;
use units::Gri;
use watch::Step;

use super::prelude::*;
use crate::{
    api::extract::{GEOJSON, SiteText},
    runtime::{LoadSiteError, Standby},
    site_work::Replaced,
};

const NO_UNDO: &str = "there is no earlier site to go back to";

/// No chain can be heard this far from its master.
const CHAIN_RANGE_M: f64 = 2_500_000.0;

/// Which lattice is wanted.
#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct LatticeChoice {
    /// A chain's GRI. By default, the chain whose master is nearest.
    chain: Option<u16>,
}

/// What else is wanted of a check.
#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct CheckChoice {
    /// Whether to send the file back as text, whatever its encoding was.
    #[serde(default)]
    text: bool,
}

/// A site that could be loaded.
#[skip_serializing_none]
#[derive(Serialize, ToSchema)]
pub(crate) struct CheckedSite {
    /// The site as `GET /site` would give it.
    #[schema(value_type = Object)]
    map: Value,
    /// What is allowed, but may not be what was meant.
    remarks: Vec<String>,
    /// The file, if that was asked for.
    text: Option<String>,
}

/// Get the site
///
/// Its GeoJSON, with features of kind `zone` and `mile` added, and the members `name`,
/// `attribution`, `tiles` and `procedure`.
#[utoipa::path(get, path = "/api/v1/site", tag = "site", responses((status = OK, body = Object)))]
pub(crate) async fn get_site(State(app): State<App>) -> Json<impl Serialize> {
    Json(app.station.site().to_map())
}

/// Load a changed site
///
/// The body is a site file. It takes effect at once, and open alerts survive it.
#[utoipa::path(put, path = "/api/v1/site", tag = "site", request_body = Object, responses(
    (status = OK, body = Object, description = "The site, as `GET` gives it"),
    (status = UNPROCESSABLE_ENTITY, description = "The file is not a usable site"),
))]
pub(crate) async fn load_site(
    State(app): State<App>,
    caller: Caller,
    SiteText(text): SiteText,
) -> Result<Json<impl Serialize>> {
    let mut undo = app.site_work.undo.lock().await;
    let (before, before_text) = (app.station.site(), app.station.site_text());
    let loaded = app.query(app.station.load_site(caller.name(), text)).await?;
    // If the same site is loaded twice, as by a retry, undo must still lead to the one before it.
    if loaded.fingerprint() != before.fingerprint() {
        let step = Step { actor: Some(caller.name().into()), time: app.station.status().time };
        *undo = Some(Replaced::new(&before, before_text, &loaded, step));
    }
    Ok(Json(loaded.to_map()))
}

/// Get the site's own file
///
/// It is the text that was loaded, with all that was learned.
#[utoipa::path(get, path = "/api/v1/site/file", tag = "site", responses((status = OK, body = Object)))]
pub(crate) async fn get_site_file(State(app): State<App>) -> impl IntoResponse {
    ([(header::CONTENT_TYPE, GEOJSON)], app.station.site_text().to_string())
}

/// Check a site without loading it
#[utoipa::path(post, path = "/api/v1/site/check", tag = "site", params(CheckChoice),
    request_body = Object, responses(
    (status = OK, body = CheckedSite),
    (status = UNPROCESSABLE_ENTITY, description = "The file is not a usable site"),
))]
pub(crate) async fn check_site(
    Query(choice): Query<CheckChoice>,
    text: SiteText,
) -> Result<Json<CheckedSite>> {
    let (site, text) = text.parse().await?;
    let map = serde_json::to_value(site.to_map()).map_err(Problem::internal)?;
    let text = choice.text.then_some(text);
    Ok(Json(CheckedSite { map, remarks: site.remarks().to_vec(), text }))
}

/// Get the site that an undo would bring back
#[utoipa::path(get, path = "/api/v1/site/undo", tag = "site", responses(
    (status = OK, body = Replaced),
    (status = NOT_FOUND, description = "This station has replaced no site since it started"),
))]
pub(crate) async fn get_undo(State(app): State<App>) -> Result<Json<Replaced>> {
    let undo = app.site_work.undo.lock().await.clone();
    let undo = undo.filter(|undo| undo.was_replaced_by(&app.station.site()));
    undo.map(Json).ok_or_else(|| Problem::not_found(NO_UNDO))
}

/// Go back to the site that was last replaced
#[utoipa::path(post, path = "/api/v1/site/undo", tag = "site", responses(
    (status = OK, body = Object, description = "The site, as `GET` gives it"),
    (status = CONFLICT, description = "There is nothing to undo"),
))]
pub(crate) async fn undo_site(
    State(app): State<App>,
    caller: Caller,
) -> Result<Json<impl Serialize>> {
    let mut undo = app.site_work.undo.lock().await;
    let replaced = undo.as_ref().filter(|undo| undo.was_replaced_by(&app.station.site()));
    let text = replaced.ok_or_else(|| Problem::conflict(NO_UNDO))?.text.to_string();
    let loaded = app.query(app.station.load_site(caller.name(), text)).await?;
    *undo = None;
    Ok(Json(loaded.to_map()))
}

/// Get the Loran lattice over the site
///
/// GeoJSON lines of equal TD, each with `chain`, `secondary` and `td`. Empty where no chain reaches.
#[utoipa::path(get, path = "/api/v1/lattice", tag = "site", params(LatticeChoice), responses(
    (status = OK, body = Object),
))]
pub(crate) async fn get_lattice(
    State(app): State<App>,
    Query(choice): Query<LatticeChoice>,
) -> Result<Json<Value>> {
    let (site, chains) = (app.station.site(), app.station.locator().chains());
    let range_m = |chain: &Chain| chain.master().position.distance_m(site.centre());
    let chain = match choice.chain.map(Gri) {
        Some(gri) => {
            Some(chains.get(gri).ok_or(Problem::not_found(format!("there is no chain {gri}")))?)
        }
        None => chains.iter().min_by(|a, b| range_m(a).total_cmp(&range_m(b))),
    };
    let mut features = Vec::new();
    if let Some(chain) = chain.filter(|chain| range_m(chain) < CHAIN_RANGE_M) {
        let lines = chain.lattice(site.centre(), site.radius_m());
        features.extend(lines.iter().map(|line| feature(chain.gri(), line)));
    }
    Ok(Json(json!({ "type": "FeatureCollection", "features": features })))
}

fn feature(chain: Gri, line: &LatticeLine) -> Value {
    let coordinates: Vec<_> = line.points.iter().map(|point| [point.lon, point.lat]).collect();
    json!({
        "type": "Feature",
        "geometry": { "type": "LineString", "coordinates": coordinates },
        "properties": { "chain": chain, "secondary": line.secondary, "td": line.td_us },
    })
}

impl From<LoadSiteError> for Problem {
    fn from(error: LoadSiteError) -> Self {
        match error {
            LoadSiteError::Invalid(why) => Self::invalid(why.to_string()),
            LoadSiteError::Standby => Standby.into(),
            LoadSiteError::Store(error) => error.into(),
        }
    }
}
