//! Events posted to another system, signed as the Standard Webhooks specification says.

use anyhow::{Context, ensure};
use base64::{Engine, prelude::BASE64_STANDARD};
use hmac::{Hmac, KeyInit, Mac};
use reqwest::{Client, header};
use serde::Deserialize;
use sha2::Sha256;
use url::Url;
use watch::{Event, EventKind, Fault};

use super::{Outlet, http};
use crate::tail::Entry;

const MIN_SECRET_BYTES: usize = 16;

/// One `[[webhook]]` section of the settings file.
#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct WebhookSettings {
    /// Its name in alerts, and in the database's record of what it has delivered. By default, its
    /// host.
    name: Option<String>,
    url: Url,
    secret: String,
    /// By default, every kind.
    kinds: Option<Vec<EventKind>>,
}

impl std::fmt::Debug for WebhookSettings {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("WebhookSettings").field("name", &self.name).finish_non_exhaustive()
    }
}

pub(super) struct Webhook {
    name: String,
    url: Url,
    kinds: Option<Vec<EventKind>>,
    signer: Hmac<Sha256>,
    client: Client,
}

impl Webhook {
    pub(super) fn new(settings: WebhookSettings) -> anyhow::Result<Self> {
        let WebhookSettings { name, url, secret, kinds } = settings;
        let name = format!("webhook {}", name.as_deref().unwrap_or(http::host(&url)));
        ensure!(matches!(url.scheme(), "http" | "https"), "{name}: the url must be http or https");

        let client = http::client(&url).with_context(|| name.clone())?;
        let signer = signer(&secret).with_context(|| name.clone())?;
        Ok(Self { name, url, kinds, signer, client })
    }
}

impl Outlet for Webhook {
    const BATCH: usize = 1;

    fn name(&self) -> &str {
        &self.name
    }

    fn wants(&self, event: &Event) -> bool {
        self.kinds.as_ref().is_none_or(|kinds| kinds.contains(&event.kind))
    }

    fn fault(&self, cause: &str) -> Fault {
        let name = &self.name;
        Fault::warning(format!(
            "Events are not reaching {name}: {cause}. They are kept and retried; \
             until then, tell whoever relies on it by other means"
        ))
    }

    async fn deliver(&self, entries: &[Entry]) -> anyhow::Result<()> {
        for Entry { event, json } in entries {
            let now_s = chrono::Utc::now().timestamp();
            let request = (self.client.post(self.url.clone()))
                .header(header::CONTENT_TYPE, "application/json")
                .header("webhook-id", event.id)
                .header("webhook-timestamp", now_s)
                .header("webhook-signature", sign(&self.signer, event.id, now_s, json))
                .body(json.clone());
            let status = request.send().await.map_err(reqwest::Error::without_url)?.status();
            ensure!(status.is_success(), "it answers {status}");
        }
        Ok(())
    }
}

/// The specification's libraries take a secret as `whsec_` and base64. Other text is its own bytes.
fn signer(secret: &str) -> anyhow::Result<Hmac<Sha256>> {
    let key = match secret.strip_prefix("whsec_") {
        Some(key) => BASE64_STANDARD.decode(key).context("what follows `whsec_` is not base64")?,
        None => secret.into(),
    };
    ensure!(key.len() >= MIN_SECRET_BYTES, "the secret needs at least {MIN_SECRET_BYTES} bytes");
    Ok(Hmac::new_from_slice(&key)?)
}

fn sign(signer: &Hmac<Sha256>, id: u64, time_s: i64, body: &[u8]) -> String {
    let mac = signer.clone().chain_update(format!("{id}.{time_s}.")).chain_update(body);
    format!("v1,{}", BASE64_STANDARD.encode(mac.finalize().into_bytes()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_signature_is_the_one_that_openssl_makes() {
        // printf '412.1780002250.{}' | openssl dgst -sha256 -hmac 'sixteen bytes ok' -binary | base64
        let expected = "v1,VGgV/JPziLDag4eRnp0dhYPKBiFXN/4TOHmi/ilF2Hk=";
        for secret in ["sixteen bytes ok", "whsec_c2l4dGVlbiBieXRlcyBvaw=="] {
            assert_eq!(sign(&signer(secret).unwrap(), 412, 1_780_002_250, b"{}"), expected);
        }
    }

    #[test]
    fn a_short_or_garbled_secret_is_refused() {
        assert!(signer("short").is_err());
        assert!(signer("whsec_this is not base64 at all").is_err());
    }
}
