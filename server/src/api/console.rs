//! The console and the browsable API page, both served from inside the program.

use axum::{
    Router,
    extract::State,
    http::{HeaderMap, Method, StatusCode, Uri, header},
    middleware::map_response_with_state,
    response::{IntoResponse, Response},
};
use include_dir::{Dir, include_dir};
use sha2::{Digest, Sha256};
use tower_http::compression::CompressionLayer;

use super::{App, browser::page_policy, docs};

static CONSOLE: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/console");

/// Everything that is not a route of the API.
pub(crate) fn router(app: &App) -> Router<App> {
    docs::router()
        .fallback(console_file)
        .layer(map_response_with_state(app.clone(), add_policy))
        .layer(CompressionLayer::new())
}

async fn add_policy(State(app): State<App>, response: Response) -> impl IntoResponse {
    let site = app.station.site();
    let policy = page_policy(site.tiles().map(|tiles| tiles.url.as_str()), &app.peers());
    ([(header::CONTENT_SECURITY_POLICY, policy)], response)
}

async fn console_file(method: Method, uri: Uri, headers: HeaderMap) -> Response {
    let path = uri.path().trim_start_matches('/');
    // The console routes paths such as `/patrol` itself, so they all get its page. A path with a
    // dot names a file, and a missing script must get a 404 and not that page.
    let is_page = !path.contains('.') && path.split('/').next() != Some("api");
    let file = CONSOLE.get_file(if is_page { "index.html" } else { path });
    let (Some(file), Method::GET | Method::HEAD) = (file, method) else {
        return StatusCode::NOT_FOUND.into_response();
    };

    let tag = format!("W/\"{}\"", hex::encode(Sha256::digest(file.contents())));
    let unchanged = headers.get(header::IF_NONE_MATCH).is_some_and(|known| *known == tag);
    let caching = [(header::ETAG, tag), (header::CACHE_CONTROL, "no-cache".to_owned())];
    if unchanged {
        return (StatusCode::NOT_MODIFIED, caching).into_response();
    }
    let kind = mime_guess::from_path(file.path()).first_or_octet_stream().to_string();
    (caching, [(header::CONTENT_TYPE, kind)], file.contents()).into_response()
}
