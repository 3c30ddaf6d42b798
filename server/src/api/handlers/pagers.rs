//! The pagers in the settings.

use super::prelude::*;
use crate::{outlets::TestError, runtime::Standby};

/// Somewhere that pages go.
#[derive(Serialize, ToSchema)]
pub(crate) struct Pager {
    /// As in the settings.
    name: String,
}

/// List the pagers
#[utoipa::path(get, path = "/api/v1/pagers", tag = "station", params(Paging), responses(
    (status = OK, body = Page<Pager>),
))]
pub(crate) async fn list_pagers(
    State(app): State<App>,
    Query(paging): Query<Paging>,
) -> Result<Json<Page<Pager>>> {
    Ok(Json(paging.by_key(app.pagers.names(), String::clone)?.map(|name| Pager { name })))
}

/// Send a test page
///
/// It is as loud as an alarm's, and says that it is a test.
#[utoipa::path(post, path = "/api/v1/pagers/{name}/test", tag = "station",
    params(("name" = String, Path)), responses(
    (status = NO_CONTENT, description = "The service has taken it"),
    (status = BAD_GATEWAY, description = "It has not"),
    (status = TOO_MANY_REQUESTS, description = "The last test was less than 5 s ago"),
))]
pub(crate) async fn test_pager(
    State(app): State<App>,
    caller: Caller,
    Path(name): Path<String>,
) -> Result<StatusCode> {
    if !app.is_active() {
        return Err(Standby.into());
    }
    let tested = app.pagers.test(&app.station, &name, caller.name()).await;
    tested.map(|()| StatusCode::NO_CONTENT).map_err(|error| match error {
        TestError::NoSuchPager => Problem::not_found(format!("there is no pager {name:?}")),
        TestError::TooSoon(wait) => {
            let detail = "it has just been tested; wait a few seconds";
            Problem::new(StatusCode::TOO_MANY_REQUESTS, detail).retry_after(wait)
        }
        TestError::Failed(why) => Problem::new(StatusCode::BAD_GATEWAY, why),
    })
}
