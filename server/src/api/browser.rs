//! Headers that tell a browser what a page may load, and which other pages may call.

use axum::{
    extract::State,
    http::{HeaderName, HeaderValue, Method, header},
    response::Response,
};
use tower_http::cors::{AllowOrigin, CorsLayer};
use url::Url;

use super::{App, access::CSRF_HEADER};

/// Added to every response that does not say otherwise.
const DEFAULTS: [(HeaderName, &str); 5] = [
    (header::CONTENT_SECURITY_POLICY, "default-src 'none'; frame-ancestors 'none'"),
    (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    (header::X_FRAME_OPTIONS, "DENY"),
    // Public tile servers refuse requests that name no origin.
    (header::REFERRER_POLICY, "strict-origin"),
    (header::CACHE_CONTROL, "no-store"),
];

pub(crate) async fn harden(State(app): State<App>, mut response: Response) -> Response {
    let https_only =
        app.settings.secure().then_some((header::STRICT_TRANSPORT_SECURITY, "max-age=2592000"));
    for (name, value) in DEFAULTS.into_iter().chain(https_only) {
        response.headers_mut().entry(name).or_insert(HeaderValue::from_static(value));
    }
    response
}

/// The content security policy of a page: its own files, the site's tiles and the peer stations.
pub(crate) fn page_policy(tile_url: Option<&str>, peers: &[Url]) -> String {
    let tiles = tile_url.and_then(source).unwrap_or_default();
    let peers: String = peers.iter().filter_map(|peer| source(peer.as_str())).collect();
    format!(
        "default-src 'self'; img-src 'self' data: blob:{tiles}; media-src 'self' data: blob:; \
         connect-src 'self'{peers}; object-src 'none'; base-uri 'none'; form-action 'self'; \
         frame-ancestors 'none'"
    )
}

/// A URL's origin as a policy spells it, after a space. Leaflet's `{s}` stands for any subdomain.
fn source(url: &str) -> Option<String> {
    let (scheme, rest) = url.split_once("://")?;
    let host = rest.split(['/', '?', '#']).next()?;
    let (wildcard, host) = match host.split_once('.') {
        Some((first, domain)) if first.contains("{s}") => ("*.", domain),
        _ => ("", host),
    };
    // Anything else could end the directive and begin another.
    let plain = host.bytes().all(|byte| byte.is_ascii_alphanumeric() || b".-_:[]".contains(&byte));
    (plain && matches!(scheme, "http" | "https")).then(|| format!(" {scheme}://{wildcard}{host}"))
}

/// Lets a console that was loaded from a peer station carry on with this one.
pub(crate) fn allow_peers(app: App) -> CorsLayer {
    CorsLayer::new()
        .allow_origin(AllowOrigin::predicate(move |origin, request| {
            let is_origin = |peer: &Url| *origin == peer.origin().ascii_serialization();
            request.uri.path() == "/readyz" || app.peers().iter().any(is_origin)
        }))
        .allow_methods([Method::GET, Method::POST, Method::PUT, Method::PATCH, Method::DELETE])
        .allow_headers([header::AUTHORIZATION, header::CONTENT_TYPE, CSRF_HEADER])
        .allow_credentials(true)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_policy_admits_the_tile_server_and_the_peers() {
        let peers = ["https://b.example:8443/".parse().unwrap()];
        let policy = page_policy(Some("https://{s}.tiles.example/{z}/{x}/{y}.png?key=1"), &peers);
        assert!(policy.contains("img-src 'self' data: blob: https://*.tiles.example;"), "{policy}");
        assert!(policy.contains("connect-src 'self' https://b.example:8443;"), "{policy}");
    }

    #[test]
    fn a_tile_url_cannot_add_a_directive() {
        let policy = page_policy(Some("https://tiles.example; script-src */{z}"), &[]);
        assert_eq!(policy, page_policy(None, &[]));
    }
}
