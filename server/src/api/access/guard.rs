//! The check that stands in front of every route that needs a role.

use std::sync::Arc;

use axum::{
    Extension,
    extract::{FromRequestParts, Request, State},
    http::{HeaderMap, header, request::Parts},
    middleware::Next,
    response::Response,
};
use store::{Account, Digest, Role, Secret};
use watch::{Command, Reply};

use super::{CSRF_HEADER, SessionKeys};
use crate::api::{
    App,
    problem::{Problem, Result},
};

/// Who made a request that the guard let through.
#[derive(Clone, Debug)]
pub(crate) struct Caller {
    pub(crate) account: Arc<Account>,
    /// The token or session, by which a stream checks that it may go on.
    pub(crate) key: Digest,
    /// Present if they came with a cookie.
    pub(crate) session: Option<SessionKeys>,
}

impl Caller {
    /// The name that the log gives as `actor`.
    pub(crate) fn name(&self) -> &str {
        &self.account.name
    }
}

impl<S: Sync> FromRequestParts<S> for Caller {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self> {
        parts.extensions.remove().ok_or_else(|| Problem::internal("the route has no guard"))
    }
}

/// Lets through callers that have at least the given role.
pub(crate) async fn require(
    State(role): State<Role>,
    Extension(app): Extension<App>,
    mut request: Request,
    next: Next,
) -> Result<Response> {
    let caller = identify(&app, request.headers()).await?;
    if let Some(session) = caller.session.as_ref().filter(|_| !request.method().is_safe()) {
        check_csrf(session, request.headers())?;
    }
    if caller.account.role < role {
        let held = caller.account.role;
        return Err(Problem::forbidden(format!("this needs the role {role}, and you have {held}")));
    }
    request.extensions_mut().insert(caller);
    Ok(next.run(request).await)
}

async fn identify(app: &App, headers: &HeaderMap) -> Result<Caller> {
    let (key, session, unknown) = if let Some(token) = bearer(headers) {
        (token.digest(), None, "that token is not known; it may have been revoked")
    } else if let Some(session) = app.cookie.read(headers) {
        (session.bearer().digest(), Some(session), "your session has ended; sign in again")
    } else {
        return Err(Problem::unauthorized("sign in, or send `Authorization: Bearer TOKEN`"));
    };
    let account = app.accounts.find(key).await.ok_or_else(|| Problem::unauthorized(unknown))?;
    Ok(Caller { account, key, session })
}

fn bearer(headers: &HeaderMap) -> Option<Secret> {
    let (scheme, token) = headers.get(header::AUTHORIZATION)?.to_str().ok()?.split_once(' ')?;
    scheme.eq_ignore_ascii_case("bearer").then(|| token.into())
}

fn check_csrf(session: &SessionKeys, headers: &HeaderMap) -> Result<()> {
    let given = headers.get(CSRF_HEADER).and_then(|value| value.to_str().ok());
    // Digests are compared, so the time that it takes says nothing of the secret.
    if Secret::from(given.unwrap_or_default()).digest() == session.csrf().digest() {
        return Ok(());
    }
    Err(Problem::forbidden("a change made with a cookie needs the session's X-CSRF-Token header"))
}

impl App {
    /// Gives the watch a command in the caller's name.
    pub(crate) async fn command(&self, caller: &Caller, command: Command) -> Result<Reply> {
        Ok(self.station.command(caller.name(), command).await?)
    }
}
