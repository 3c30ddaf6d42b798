//! The site, and the Loran lattice over it.

use axum::extract::rejection::BytesRejection;
use bytes::Bytes;
use loran::{Chain, LatticeLine};
use serde_json::{Value, json};
use units::Gri;

use super::prelude::*;
use crate::{
    api::extract::NO_NUL,
    runtime::{LoadSiteError, Standby},
};

/// No chain can be heard this far from its master.
const CHAIN_RANGE_M: f64 = 2_500_000.0;

/// Which lattice is wanted.
#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct LatticeChoice {
    /// A chain's GRI. By default, the chain whose master is nearest.
    chain: Option<u16>,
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
    file: std::result::Result<Bytes, BytesRejection>,
) -> Result<Json<impl Serialize>> {
    let text = files::decode_text(&file?).map_err(|error| Problem::invalid(error.to_string()))?;
    if text.contains('\0') || text.contains(r"\u0000") {
        return Err(Problem::invalid(NO_NUL));
    }
    let loaded = app.query(app.station.load_site(caller.name(), text)).await?;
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
