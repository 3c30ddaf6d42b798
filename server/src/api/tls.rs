//! The station's certificate.

use std::{sync::Arc, time::Duration};

use anyhow::{Context, bail};
use axum_server::tls_rustls::RustlsConfig;
use rustls::{
    ServerConfig,
    crypto::CryptoProvider,
    pki_types::{CertificateDer, PrivateKeyDer, pem::PemObject},
};

use super::Settings;

const RENEW_EVERY: Duration = Duration::from_secs(60);

/// The cryptography behind TLS, as a server and as a client.
#[expect(deprecated, reason = "ring lacks post-quantum key exchange, but builds with only `cc`")]
pub(crate) fn crypto() -> CryptoProvider {
    rustls::crypto::ring::default_provider()
}

/// Reads the certificate and its key, if the settings name them.
pub(crate) fn read(settings: &Settings) -> anyhow::Result<Option<Arc<ServerConfig>>> {
    let (cert, key) = match (&settings.tls_cert, &settings.tls_key) {
        (Some(cert), Some(key)) => (cert, key),
        (None, None) => return Ok(None),
        _ => bail!("give both tls_cert and tls_key, or neither"),
    };
    let chain = CertificateDer::pem_file_iter(cert)
        .and_then(Iterator::collect)
        .with_context(|| format!("cannot read a PEM certificate from {}", cert.display()))?;
    let private = PrivateKeyDer::from_pem_file(key)
        .with_context(|| format!("cannot read a PEM private key from {}", key.display()))?;
    let mut config = ServerConfig::builder_with_provider(Arc::new(crypto()))
        .with_safe_default_protocol_versions()?
        .with_no_client_auth()
        .with_single_cert(chain, private)
        .with_context(|| format!("cannot use {} with {}", cert.display(), key.display()))?;
    config.alpn_protocols = vec![b"h2".into(), b"http/1.1".into()];
    Ok(Some(Arc::new(config)))
}

/// The certificate, read again now and then: they expire, and a watch should not stop for that.
pub(crate) fn keep_fresh(settings: &Settings) -> anyhow::Result<Option<RustlsConfig>> {
    let Some(first) = read(settings)? else { return Ok(None) };
    let config = RustlsConfig::from_config(first);
    let (in_use, settings) = (config.clone(), settings.clone());
    tokio::spawn(async move {
        loop {
            tokio::time::sleep(RENEW_EVERY).await;
            match read(&settings) {
                Ok(Some(renewed)) => in_use.reload_from_config(renewed),
                Ok(None) => return,
                Err(error) => tracing::warn!("keeping the certificate in use: {error:#}"),
            }
        }
    });
    Ok(Some(config))
}
