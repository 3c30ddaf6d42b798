//! Posting to somebody else's server.

use std::time::Duration;

use reqwest::Client;
use url::{Position, Url};

use crate::runtime::http_client_builder;

const DEADLINE: Duration = Duration::from_secs(10);
/// Shorter than `DEADLINE`, so that a failure to connect is reported as one. The caller then knows
/// that the request cannot have arrived.
const CONNECT_DEADLINE: Duration = Duration::from_secs(9);

/// A client for one URL, which follows no redirect.
pub(super) fn client(url: &Url) -> reqwest::Result<Client> {
    http_client_builder(url.scheme() != "http")
        .user_agent(concat!("spanwatch/", env!("CARGO_PKG_VERSION")))
        .connect_timeout(CONNECT_DEADLINE)
        .timeout(DEADLINE)
        .build()
}

/// The host and port. The rest of a URL may be a secret, so it stays out of alerts and logs.
pub(super) fn host(url: &Url) -> &str {
    &url[Position::BeforeHost..Position::AfterPort]
}
