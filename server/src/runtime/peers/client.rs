//! Asking another station.

use std::error::Error;
use std::io;
use std::sync::OnceLock;
use std::time::Duration;

use reqwest::{Method, RequestBuilder, StatusCode};
use serde::de::DeserializeOwned;
use tokio::sync::watch as latest;
use uuid::Uuid;

use super::report::{ACCOUNTS_PATH, CHANGES_PATH, REPORT_PATH, Report};
use crate::runtime::accounts::AccountsSummary;
use crate::runtime::http_client_builder;
use crate::runtime::state::{Cursor, Update};
use crate::tasks::spawn_blocking;

const ANSWER_DEADLINE: Duration = Duration::from_secs(2);
/// The whole state of thousands of vessels takes a while.
const CHANGES_DEADLINE: Duration = Duration::from_secs(20);

#[derive(Debug)]
pub(in crate::runtime) enum Failure {
    /// The connection was refused, so the machine is up and the station's program is not running.
    Refused,
    /// Only `/readyz` can be asked: either station lacks the peer key, or the other is of a release
    /// without the peer routes.
    NoPeerRoutes,
    Other,
}

#[derive(Default)]
pub(in crate::runtime) struct Client {
    key: latest::Sender<Option<Uuid>>,
    /// HTTP and HTTPS have a client each, since building the second fails on a machine with no root
    /// certificates.
    plain: OnceLock<Option<reqwest::Client>>,
    secure: OnceLock<Option<reqwest::Client>>,
}

impl Client {
    pub(super) fn set_key(&self, key: Option<Uuid>) {
        self.key.send_replace(key);
    }

    pub(super) fn key(&self) -> Option<Uuid> {
        *self.key.borrow()
    }

    pub(super) async fn report(&self, url: &str) -> Result<Report, Failure> {
        match self.read(self.request(Method::GET, url, REPORT_PATH)?).await {
            Err(Failure::NoPeerRoutes) => {
                let answer = self.request(Method::GET, url, "/readyz")?.send().await?;
                let is_active = answer.status().is_success();
                Ok(Report { is_active, keeps_watch: is_active, ..Report::default() })
            }
            outcome => outcome,
        }
    }

    pub(super) async fn accounts(&self, url: &str) -> Result<AccountsSummary, Failure> {
        self.read(self.request(Method::GET, url, ACCOUNTS_PATH)?).await
    }

    /// Says that this station has all up to `cursor`, and waits a moment for what follows.
    pub(in crate::runtime) async fn changes(
        &self,
        url: &str,
        cursor: Cursor,
    ) -> Result<Update, Failure> {
        let request = self.request(Method::POST, url, CHANGES_PATH)?;
        self.read(request.json(&cursor).timeout(CHANGES_DEADLINE)).await
    }

    fn request(&self, method: Method, url: &str, path: &str) -> Result<RequestBuilder, Failure> {
        let is_secure = url.starts_with("https:");
        let client =
            if is_secure { &self.secure } else { &self.plain }.get_or_init(|| build(is_secure));
        Ok(client.as_ref().ok_or(Failure::Other)?.request(method, format!("{url}{path}")))
    }

    async fn read<T: DeserializeOwned + Send + 'static>(
        &self,
        request: RequestBuilder,
    ) -> Result<T, Failure> {
        let answer = request.bearer_auth(self.key().ok_or(Failure::NoPeerRoutes)?).send().await?;
        if answer.status() == StatusCode::NOT_FOUND {
            return Err(Failure::NoPeerRoutes);
        }
        let json = answer.error_for_status()?.bytes().await?;
        let value = spawn_blocking(move || serde_json::from_slice(&json).ok()).await;
        value.ok().flatten().ok_or(Failure::Other)
    }
}

fn build(is_secure: bool) -> Option<reqwest::Client> {
    let client = http_client_builder(is_secure).no_proxy();
    let complain = |error: &_| tracing::error!(%error, "the other station cannot be asked");
    client.timeout(ANSWER_DEADLINE).build().inspect_err(complain).ok()
}

impl From<reqwest::Error> for Failure {
    fn from(error: reqwest::Error) -> Self {
        let mut causes = std::iter::successors(error.source(), |&cause| cause.source());
        let is_refusal = |cause: &(dyn Error + 'static)| {
            cause
                .downcast_ref::<io::Error>()
                .is_some_and(|e| e.kind() == io::ErrorKind::ConnectionRefused)
        };
        if causes.any(is_refusal) { Self::Refused } else { Self::Other }
    }
}
