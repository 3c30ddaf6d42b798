//! Connections, with or without TLS.

use std::{
    net::{SocketAddr, TcpListener},
    time::Duration,
};

use axum::Router;
use axum_server::{
    accept::NoDelayAcceptor,
    tls_rustls::{RustlsAcceptor, RustlsConfig},
};
use hyper_util::rt::TokioTimer;
use tokio_util::sync::CancellationToken;

/// A connection that takes this long to send a request's head is closed.
const HEAD_DEADLINE: Duration = Duration::from_secs(30);

/// A client that takes nothing that is sent to it for this long is dropped.
#[cfg(target_os = "linux")]
const STALL_DEADLINE: Duration = Duration::from_secs(60);

/// How long requests under way may take to finish when the station stops.
const GRACE: Duration = Duration::from_secs(3);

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
