//! Posting to somebody else's server.

use std::time::Duration;

use reqwest::{Client, redirect};
use url::{Position, Url};

const DEADLINE: Duration = Duration::from_secs(10);
/// Shorter than the other, so that a request which cannot have arrived is known as such.
const CONNECT_DEADLINE: Duration = Duration::from_secs(9);

/// A client for one URL, which follows no redirect.
pub(super) fn client(url: &Url) -> reqwest::Result<Client> {
    // reqwest needs one, and the only error is that it has been installed already.
    _ = crate::api::tls::crypto().install_default();
    let client = Client::builder()
        .user_agent(concat!("spanwatch/", env!("CARGO_PKG_VERSION")))
        .redirect(redirect::Policy::none())
        .connect_timeout(CONNECT_DEADLINE)
        .timeout(DEADLINE);
    // A machine with no root certificates can still post in plain HTTP.
    if url.scheme() == "http" { client.tls_certs_only([]) } else { client }.build()
}

/// The host and port. The rest of a URL may be a secret, so it stays out of alerts and logs.
pub(super) fn host(url: &Url) -> &str {
    &url[Position::BeforeHost..Position::AfterPort]
}
