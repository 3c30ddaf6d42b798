//! Connections, with or without TLS.

use std::{
    net::{SocketAddr, TcpListener},
    path::PathBuf,
    time::Duration,
};

use anyhow::{Context, bail};
use axum::Router;
use axum_server::{
    accept::NoDelayAcceptor,
    tls_rustls::{RustlsAcceptor, RustlsConfig},
};
use hyper_util::rt::TokioTimer;
use tokio_util::sync::CancellationToken;

use super::Settings;

/// A connection that takes this long to send a request's head is closed.
const HEAD_DEADLINE: Duration = Duration::from_secs(30);

/// A client that takes nothing that is sent to it for this long is dropped.
#[cfg(target_os = "linux")]
const STALL_DEADLINE: Duration = Duration::from_secs(60);

const RENEW_EVERY: Duration = Duration::from_secs(60);

/// How long requests under way may take to finish when the station stops.
const GRACE: Duration = Duration::from_secs(3);

/// Reads the certificate and key, if the settings name them.
pub(crate) async fn load_tls(settings: &Settings) -> anyhow::Result<Option<RustlsConfig>> {
    let (cert, key) = match (&settings.tls_cert, &settings.tls_key) {
        (Some(cert), Some(key)) => (cert, key),
        (None, None) => return Ok(None),
        _ => bail!("[http] needs both tls_cert and tls_key, or neither"),
    };
    let config = RustlsConfig::from_pem_file(cert, key).await.with_context(|| {
        format!("cannot use the certificate {} with the key {}", cert.display(), key.display())
    })?;
    tokio::spawn(renew(config.clone(), cert.clone(), key.clone()));
    Ok(Some(config))
}

/// Certificates expire every few weeks, and a watch should not stop for that.
async fn renew(config: RustlsConfig, cert: PathBuf, key: PathBuf) {
    loop {
        tokio::time::sleep(RENEW_EVERY).await;
        if let Err(error) = config.reload_from_pem_file(&cert, &key).await {
            tracing::warn!(%error, "cannot read the certificate again; keeping the one in use");
        }
    }
}

/// Answers requests until `shutdown`.
pub(crate) async fn listen(
    listener: TcpListener,
    tls: Option<RustlsConfig>,
    router: Router,
    shutdown: CancellationToken,
) -> std::io::Result<()> {
    listener.set_nonblocking(true)?;
    // Accepted sockets inherit this.
    #[cfg(target_os = "linux")]
    socket2::SockRef::from(&listener).set_tcp_user_timeout(Some(STALL_DEADLINE))?;

    let handle = axum_server::Handle::new();
    let mut server = axum_server::from_tcp(listener)?
        .acceptor(NoDelayAcceptor::new())
        .first_request_timeout(HEAD_DEADLINE)
        .handle(handle.clone());
    server.http_builder().http1().timer(TokioTimer::new()).header_read_timeout(HEAD_DEADLINE);
    tokio::spawn(async move {
        shutdown.cancelled().await;
        handle.graceful_shutdown(Some(GRACE));
    });

    let service = router.into_make_service_with_connect_info::<SocketAddr>();
    match tls {
        Some(tls) => server.map(|tcp| RustlsAcceptor::new(tls).acceptor(tcp)).serve(service).await,
        None => server.serve(service).await,
    }
}
