//! Signing in and out.

use std::{
    net::{IpAddr, SocketAddr},
    sync::Arc,
    time::Instant,
};

use axum::{
    extract::ConnectInfo,
    http::{HeaderMap, header},
    response::IntoResponse,
};
use store::{Account, Role, Secret};

use super::prelude::*;
use crate::api::access::SessionKeys;

/// A name and a password, or else a token.
#[derive(Deserialize, ToSchema)]
pub(crate) struct SignIn {
    /// A user's name, in any letter case.
    name: Option<String>,
    /// Their password.
    password: Option<String>,
    /// A token, or the `peer_key` of a session.
    token: Option<String>,
}

/// Who is signed in.
#[derive(Serialize, ToSchema)]
pub(crate) struct Session {
    /// The name that the log shows.
    name: String,
    /// What they may do.
    role: Role,
    /// Send this as `X-CSRF-Token` with every change. Empty for a bearer token, which needs none.
    csrf: String,
    /// A bearer token for this session, to use on a peer station. Absent when there are no peers.
    #[serde(skip_serializing_if = "Option::is_none")]
    peer_key: Option<String>,
}

/// Sign in
///
/// Sets the session's cookie. Programs need no session: they send their token with each request.
#[utoipa::path(post, path = "/api/v1/session", tag = "session", request_body = SignIn, responses(
    (status = OK, body = Session),
    (status = UNAUTHORIZED, description = "The name, password or token is wrong"),
    (status = TOO_MANY_REQUESTS, description = "Too many wrong passwords; see Retry-After"),
))]
pub(crate) async fn create_session(
    State(app): State<App>,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    headers: HeaderMap,
    Body(sign_in): Body<SignIn>,
) -> Result<impl IntoResponse> {
    refuse_forms(&headers)?;
    let account = match sign_in {
        SignIn { name: Some(name), password: Some(password), token: None } => {
            let address = client_address(&app, peer, &headers);
            check_password(&app, address, &name, password).await?
        }
        SignIn { name: None, password: None, token: Some(token) } => {
            let account = app.accounts.find(Secret::from(token.as_str()).digest()).await;
            account.ok_or_else(|| Problem::unauthorized("that token is not known"))?
        }
        _ => return Err(Problem::invalid("give a name and a password, or else a token")),
    };
    let keys = SessionKeys { cookie: Secret::generate()? };
    app.accounts
        .set_session(keys.bearer().digest(), Some(account.id))
        .await
        .map_err(|_| Problem::database_away())?;
    tracing::info!(name = ?account.name, "signed in");
    Ok(describe(&app, &account, Some(&keys)))
}

/// Say who is signed in
#[utoipa::path(get, path = "/api/v1/session", tag = "session", responses((status = OK, body = Session)))]
pub(crate) async fn get_session(State(app): State<App>, caller: Caller) -> impl IntoResponse {
    describe(&app, &caller.account, caller.session.as_ref())
}

/// Sign out
///
/// Ends the session. A token goes on working until an admin revokes it.
#[utoipa::path(delete, path = "/api/v1/session", tag = "session", responses(
    (status = NO_CONTENT, description = "Signed out"),
))]
pub(crate) async fn delete_session(
    State(app): State<App>,
    caller: Caller,
) -> Result<impl IntoResponse> {
    app.accounts.set_session(caller.key, None).await.map_err(|_| Problem::database_away())?;
    Ok((StatusCode::NO_CONTENT, app.cookie.clear()))
}

/// Sets the cookie afresh each time, so that a browser never lets one in use expire.
fn describe(app: &App, account: &Account, keys: Option<&SessionKeys>) -> impl IntoResponse + use<> {
    let session = Session {
        name: account.name.clone(),
        role: account.role,
        csrf: keys.map(|keys| keys.csrf().reveal().to_owned()).unwrap_or_default(),
        peer_key: keys
            .filter(|_| !app.peers().is_empty())
            .map(|keys| keys.bearer().reveal().into()),
    };
    (keys.map(|keys| app.cookie.set(keys)), Json(session))
}

async fn check_password(
    app: &App,
    address: IpAddr,
    name: &str,
    password: String,
) -> Result<Arc<Account>> {
    app.attempts.count_failure(address, Instant::now()).map_err(|wait| {
        let detail = format!("too many wrong passwords; try again in {} s", wait.as_secs() + 1);
        Problem::new(StatusCode::TOO_MANY_REQUESTS, detail).retry_after(wait)
    })?;
    app.accounts.catch_up().await;
    let (account, hash) = app.accounts.user(name).unzip();
    let matches = app.passwords.check(hash, password).await?;
    let Some(account) = account.filter(|_| matches) else {
        // The name is left out, since people type their password there by mistake.
        tracing::warn!(%address, "a sign-in was refused");
        return Err(Problem::unauthorized("the name or the password is wrong"));
    };
    app.attempts.take_back_failure(address);
    Ok(account)
}

/// A form on another site could sign a console in to an account of the attacker's choosing.
/// Browsers send `Origin` with such a post, and a form cannot set the type `application/json`.
fn refuse_forms(headers: &HeaderMap) -> Result<()> {
    let kind = headers.get(header::CONTENT_TYPE).map(|kind| kind.as_bytes()).unwrap_or_default();
    if headers.contains_key(header::ORIGIN) && !kind.starts_with(b"application/json") {
        return Err(Problem::forbidden("a browser must sign in with the type application/json"));
    }
    Ok(())
}

/// Behind a proxy, this is the last address in `X-Forwarded-For`. The proxy added that one, and the
/// client could have written any of the others.
fn client_address(app: &App, peer: SocketAddr, headers: &HeaderMap) -> IpAddr {
    let last = headers.get_all("x-forwarded-for").iter().next_back();
    let forwarded =
        last.and_then(|list| list.to_str().ok()?.rsplit(',').next()?.trim().parse().ok());
    forwarded.filter(|_| app.settings.behind_proxy).unwrap_or(peer.ip())
}
