//! The log as CSV.

use std::io;

use axum::{http::header, response::IntoResponse};
use chrono::{DateTime, SecondsFormat, Utc};
use futures_util::{StreamExt, stream};
use store::EventFilter;
use watch::Event;

use super::prelude::*;
use crate::{
    api::pagination::MAX_PAGE_ITEMS,
    text::{one_line, word},
};

type Cell = fn(&Event) -> Option<String>;

/// The names are those of an event's JSON.
const COLUMNS: [(&str, Cell); 23] = [
    ("id", |event| Some(event.id.to_string())),
    ("time", |event| Some(time(event.time))),
    ("kind", |event| Some(word(event.kind))),
    ("vessel", |event| event.vessel.as_ref().map(|id| text(id.as_str()))),
    ("message", |event| Some(text(&event.message))),
    ("actor", |event| event.actor.as_deref().map(text)),
    ("reason", |event| event.reason.as_deref().map(text)),
    ("priority", |event| event.priority.map(word)),
    ("cause", |event| event.cause.map(word)),
    ("lat", |event| event.lat.map(number)),
    ("lon", |event| event.lon.map(number)),
    ("speed_kn", |event| event.speed_kn.map(number)),
    ("course_deg", |event| event.course_deg.map(number)),
    ("bridge", |event| event.bridge.as_deref().map(text)),
    ("impact_mile", |event| event.impact.mile.map(number)),
    ("impact_time", |event| event.impact.time.map(time)),
    ("mile", |event| event.mile.map(number)),
    ("passage", |event| event.passage.as_deref().map(text)),
    ("entrance", |event| event.entrance.as_deref().map(text)),
    ("equipment", |event| event.equipment.as_deref().map(text)),
    ("alert", |event| event.alert.map(String::from)),
    ("dispatch", |event| event.dispatch.map(String::from)),
    ("status", |event| event.status.map(word)),
];

/// Export the log as CSV
///
/// Every event that passes the filter. Text that a spreadsheet would run gets a leading apostrophe.
#[utoipa::path(get, path = "/api/v1/events.csv", tag = "log", params(EventFilter), responses(
    (status = OK, body = String, content_type = "text/csv"),
))]
pub(crate) async fn export_events(
    State(app): State<App>,
    Query(filter): Query<EventFilter>,
) -> Result<impl IntoResponse> {
    // Read before answering, so that a database that is away gets a status and not an empty file.
    let first = app.query(app.store.events(&filter, None, MAX_PAGE_ITEMS)).await?;
    let pages = stream::try_unfold((app, filter, first), async |(app, filter, page)| {
        let Some(last) = page.last() else { return Ok(None) };
        let next = app.query(app.store.events(&filter, Some(last.id), MAX_PAGE_ITEMS)).await;
        // An error breaks the connection, so a file that was cut short is not taken for whole.
        let next = next.map_err(|_| io::Error::other("the database stopped answering"))?;
        rows(&page).map(|rows| Some((rows, (app, filter, next))))
    });

    // Excel takes a file with no byte-order mark for the local code page.
    let heading = format!("\u{feff}{}\r\n", COLUMNS.map(|(name, _)| name).join(","));
    let body = stream::iter([Ok(heading.into_bytes())]).chain(pages);
    let headers = [
        (header::CONTENT_TYPE, "text/csv; charset=utf-8"),
        (header::CONTENT_DISPOSITION, "attachment; filename=\"spanwatch-log.csv\""),
    ];
    Ok((headers, axum::body::Body::from_stream(body)))
}

fn rows(events: &[Event]) -> io::Result<Vec<u8>> {
    let mut csv = csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(vec![]);
    for event in events {
        csv.write_record(COLUMNS.map(|(_, cell)| cell(event).unwrap_or_default()))?;
    }
    csv.into_inner().map_err(|error| error.into_error())
}

fn time(time: DateTime<Utc>) -> String {
    time.to_rfc3339_opts(SecondsFormat::AutoSi, true)
}

fn number(value: f64) -> String {
    value.to_string()
}

/// Text that a spreadsheet will show, and not run.
///
/// Where the list separator is a semicolon, a spreadsheet starts a new cell at each one whatever
/// the quotes say, so what follows a semicolon is guarded too.
fn text(text: &str) -> String {
    const FORMULA: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
    let guard = |part: &str| {
        let start = part.trim_start_matches(|c: char| c.is_whitespace() || c == '"');
        if start.starts_with(FORMULA) { format!("'{part}") } else { part.to_owned() }
    };
    one_line(text).split(';').map(guard).collect::<Vec<_>>().join(";")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_formula_stays_text_wherever_a_cell_could_begin() {
        assert_eq!(text("=1+1"), "'=1+1");
        assert_eq!(text("\t@SUM(A1)"), "' @SUM(A1)");
        assert_eq!(text("aground;-2+3"), "aground;'-2+3");
        assert_eq!(text("aground\n=1+1"), "aground =1+1");
        assert_eq!(text("Tug 37 - turned; all well"), "Tug 37 - turned; all well");
    }
}
