//! The level of the water, from which clearances are worked out.

use std::time::Duration;

use watch::{HeightCommand, WaterLevel};

use super::prelude::*;

/// A reading of the water's level.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct NewWaterLevel {
    /// Metres above the level from which the site's clearances count.
    #[schema(example = 0.4)]
    level_m: f64,
    /// How long it holds, up to 31 days. The default is three hours.
    valid_s: Option<u32>,
}

/// Get the level of the water
#[utoipa::path(get, path = "/api/v1/water-level", tag = "site", responses(
    (status = OK, body = WaterLevel),
    (status = NOT_FOUND, description = "None has been given, so it is taken to be 0"),
))]
pub(crate) async fn get_water_level(State(app): State<App>) -> Result<Json<WaterLevel>> {
    found(app.station.water_level().await?)
}

/// Give the level of the water
#[utoipa::path(put, path = "/api/v1/water-level", tag = "site", request_body = NewWaterLevel,
    responses((status = OK, body = WaterLevel)))]
pub(crate) async fn set_water_level(
    State(app): State<App>,
    caller: Caller,
    Body(NewWaterLevel { level_m, valid_s }): Body<NewWaterLevel>,
) -> Result<Json<WaterLevel>> {
    let valid = valid_s.map(|seconds| Duration::from_secs(seconds.into()));
    let command = HeightCommand::WaterLevel { level_m, valid };
    found(app.station.command_heights(caller.name(), command).await?)
}

fn found(water: Option<WaterLevel>) -> Result<Json<WaterLevel>> {
    water
        .map(Json)
        .ok_or_else(|| Problem::not_found("no water level has been given, so it is taken to be 0"))
}
