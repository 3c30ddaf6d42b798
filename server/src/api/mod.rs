//! The HTTP API, and the pages that are served with it.
//!
//! A request passes [`edge`] (limits), then [`access`] (who, and whether they may), and reaches the
//! handler that [`routes`] names. Every failure leaves as a [`problem::Problem`].

mod access;
mod app;
mod browser;
mod console;
mod docs;
mod edge;
mod extract;
mod handlers;
mod listen;
mod notices;
mod pagination;
mod problem;
mod routes;
mod settings;
mod tls;

use std::net::TcpListener;

use axum::{
    Extension, Router,
    extract::{DefaultBodyLimit, Request},
    middleware::{from_fn, map_request, map_response_with_state},
};
pub(crate) use settings::Settings;
use store::Store;
use tokio::sync::watch;
use tokio_util::sync::CancellationToken;
use tower::ServiceBuilder;
use tower_http::{catch_panic::CatchPanicLayer, trace::TraceLayer};

pub(crate) use self::app::App;
use crate::{outlets::Pagers, runtime::Handle, tail::Tail};

/// What the API serves from.
pub(crate) struct Dependencies {
    pub(crate) station: Handle,
    pub(crate) store: Store,
    pub(crate) tail: Tail,
    pub(crate) pagers: Pagers,
    pub(crate) settings: Settings,
    pub(crate) shutdown: CancellationToken,
}

/// Does all that can fail, and returns the work of answering requests until the station shuts down.
///
/// Requests wait until the station has `decided` whether it is active, so that a lone one never
/// answers as a standby. Those for `peer_routes` do not, since the decision may turn on them.
pub(crate) fn prepare(
    listener: TcpListener,
    dependencies: Dependencies,
    decided: watch::Receiver<bool>,
    peer_routes: Router,
) -> anyhow::Result<impl Future<Output = anyhow::Result<()>>> {
    let settings = &dependencies.settings;
    let tls = tls::keep_fresh(settings.tls_cert.clone(), settings.tls_key.clone())?;
    if !settings.secure() && !listener.local_addr()?.ip().is_loopback() {
        tracing::warn!("passwords and tokens will cross the network in clear: set [http] tls_cert");
    }
    let (routes, document) = routes::table();
    let app = App::new(dependencies, document);
    let wait_for_role = move |request: Request| {
        let mut decided = decided.clone();
        async move {
            _ = decided.wait_for(|decided| *decided).await;
            request
        }
    };

    let layers = ServiceBuilder::new()
        // A failure is logged where it happens, and a standby's 503 is not one.
        .layer(TraceLayer::new_for_http().on_failure(()))
        .layer(map_request(wait_for_role))
        .layer(browser::allow_peers(app.clone()))
        .layer(map_response_with_state(app.clone(), browser::harden))
        .layer(from_fn(edge::admit))
        .layer(CatchPanicLayer::new())
        .layer(DefaultBodyLimit::max(edge::MAX_BODY_BYTES))
        .layer(Extension(app.clone()));
    let router = routes.merge(console::router(&app)).layer(layers).with_state(app.clone());
    let router = peer_routes.merge(router);

    Ok(async move {
        tokio::select! {
            ended = listen::listen(listener, tls, router, app.shutdown.clone()) => Ok(ended?),
            never = notices::relay(&app) => match never {},
        }
    })
}
