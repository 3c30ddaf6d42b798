//! The `[http]` section of the settings file.

use std::{num::NonZeroU16, path::PathBuf, time::Duration};

use serde::Deserialize;

/// How the API is served.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Settings {
    /// A PEM certificate chain. With it and `tls_key`, the station speaks HTTPS only.
    pub(crate) tls_cert: Option<PathBuf>,
    /// That certificate's PEM private key.
    pub(crate) tls_key: Option<PathBuf>,
    /// Every request comes through a proxy that speaks HTTPS and adds to `X-Forwarded-For`.
    pub(crate) behind_proxy: bool,
    /// A session ends after this long without use. A console that is open counts as using it.
    session_idle_days: NonZeroU16,
}

impl Default for Settings {
    fn default() -> Self {
        const FORTNIGHT: NonZeroU16 = NonZeroU16::new(14).unwrap();
        Self { tls_cert: None, tls_key: None, behind_proxy: false, session_idle_days: FORTNIGHT }
    }
}

impl Settings {
    /// Checks that the certificate can be used.
    pub(crate) fn validate(&self) -> anyhow::Result<()> {
        super::tls::read(self.tls_cert.as_deref(), self.tls_key.as_deref()).map(drop)
    }

    /// The scheme of the station's own address.
    pub(crate) fn scheme(&self) -> &'static str {
        if self.tls_cert.is_some() { "https" } else { "http" }
    }

    /// Whether browsers reach the station by HTTPS, directly or not.
    pub(crate) fn secure(&self) -> bool {
        self.tls_cert.is_some() || self.behind_proxy
    }

    pub(crate) fn session_idle(&self) -> Duration {
        Duration::from_hours(24 * u64::from(self.session_idle_days.get()))
    }
}
