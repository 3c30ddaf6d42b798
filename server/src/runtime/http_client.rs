//! What every outgoing HTTP client starts from, and the cryptography that the API's server shares.

use reqwest::{Client, ClientBuilder, redirect};
use rustls::crypto::CryptoProvider;

/// The cryptography behind TLS, as a server and as a client.
#[expect(deprecated, reason = "ring lacks post-quantum key exchange, but builds with only `cc`")]
pub(crate) fn crypto() -> CryptoProvider {
    rustls::crypto::ring::default_provider()
}

/// A builder for a client that follows no redirect.
///
/// Unless `is_https`, it loads no root certificates, so that plain HTTP still works on a machine
/// that has none.
pub(crate) fn http_client_builder(is_https: bool) -> ClientBuilder {
    // reqwest needs a default provider. The only error is that one has been installed already.
    _ = crypto().install_default();
    let builder = Client::builder().redirect(redirect::Policy::none());
    if is_https { builder } else { builder.tls_certs_only([]) }
}
