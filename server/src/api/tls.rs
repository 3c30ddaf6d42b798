//! The station's certificate.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
    time::Duration,
};

use anyhow::{Context, bail};
use axum_server::tls_rustls::RustlsConfig;
use rustls::{
    ServerConfig,
    pki_types::{CertificateDer, PrivateKeyDer, pem::PemObject},
};

use crate::runtime::crypto;

const RENEW_EVERY: Duration = Duration::from_secs(60);

/// Reads the certificate and its key, if the settings name them.
pub(crate) fn read(
    cert: Option<&Path>,
    key: Option<&Path>,
) -> anyhow::Result<Option<Arc<ServerConfig>>> {
    let (cert, key) = match (cert, key) {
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

/// Reads the certificate, and keeps reading it again, so that one which has been renewed comes into
/// use without a restart.
pub(crate) fn keep_fresh(
    cert: Option<PathBuf>,
    key: Option<PathBuf>,
) -> anyhow::Result<Option<RustlsConfig>> {
    let Some(first) = read(cert.as_deref(), key.as_deref())? else { return Ok(None) };
    let config = RustlsConfig::from_config(first);
    let in_use = config.clone();
    tokio::spawn(async move {
        loop {
            tokio::time::sleep(RENEW_EVERY).await;
            match read(cert.as_deref(), key.as_deref()) {
                Ok(Some(renewed)) => in_use.reload_from_config(renewed),
                Ok(None) => return,
                Err(error) => tracing::warn!("keeping the certificate in use: {error:#}"),
            }
        }
    });
    Ok(Some(config))
}
