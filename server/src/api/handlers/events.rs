//! The log.

use store::EventFilter;
use watch::{Command, Event, VesselId};

use super::prelude::*;

/// A remark for the log.
#[derive(Deserialize, ToSchema)]
pub(crate) struct Note {
    /// Up to 2,000 characters.
    text: String,
    /// The vessel that it concerns.
    vessel: Option<VesselId>,
    /// The alert that it concerns.
    alert: Option<Uuid>,
}

/// List or search the log
///
/// The oldest comes first. The cursor is an event's id, so `after` also takes the last id seen.
#[utoipa::path(get, path = "/api/v1/events", tag = "log", params(EventFilter, Paging), responses(
    (status = OK, body = Page<Event>),
))]
pub(crate) async fn list_events(
    State(app): State<App>,
    Query(filter): Query<EventFilter>,
    Query(paging): Query<Paging>,
) -> Result<Json<Page<Event>>> {
    let events = app.query(app.store.events(&filter, paging.after()?, paging.wanted())).await?;
    Ok(Json(paging.first(events, |event| event.id)))
}

/// Add a note to the log
#[utoipa::path(post, path = "/api/v1/notes", tag = "log", request_body = Note, responses(
    (status = NO_CONTENT, description = "Logged"),
))]
pub(crate) async fn add_note(
    State(app): State<App>,
    caller: Caller,
    Body(Note { text, vessel, alert }): Body<Note>,
) -> Result<StatusCode> {
    app.command(&caller, Command::Note { vessel, alert, text }).await?;
    Ok(StatusCode::NO_CONTENT)
}
