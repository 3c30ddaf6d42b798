//! Bearer tokens, for programs.

use store::{Role, Token};

use super::prelude::*;

/// A token to make.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct NewToken {
    /// The name that the log will show.
    name: String,
    /// What it may do.
    role: Role,
}

/// A token just made.
#[derive(Serialize, ToSchema)]
pub(crate) struct IssuedToken {
    token: Token,
    /// What to send as the bearer token. It is not stored, and cannot be shown again.
    secret: String,
}

/// List the tokens
#[utoipa::path(get, path = "/api/v1/tokens", tag = "admin", params(Paging), responses(
    (status = OK, body = Page<Token>),
))]
pub(crate) async fn list_tokens(
    State(app): State<App>,
    Query(paging): Query<Paging>,
) -> Result<Json<Page<Token>>> {
    paging.by_key(app.query(app.store.tokens()).await?, |token| token.id).map(Json)
}

/// Make a token
#[utoipa::path(post, path = "/api/v1/tokens", tag = "admin", request_body = NewToken, responses(
    (status = CREATED, body = IssuedToken),
))]
pub(crate) async fn create_token(
    State(app): State<App>,
    caller: Caller,
    Body(new): Body<NewToken>,
) -> Result<(StatusCode, Json<IssuedToken>)> {
    let created = app.store.create_token(caller.name(), &new.name, new.role);
    let (token, secret) = app.change_accounts(created).await?;
    Ok((StatusCode::CREATED, Json(IssuedToken { token, secret: secret.reveal().to_owned() })))
}

/// Revoke a token
#[utoipa::path(delete, path = "/api/v1/tokens/{id}", tag = "admin", params(("id" = Uuid, Path)),
    responses((status = NO_CONTENT, description = "Revoked; its streams and sessions end")))]
pub(crate) async fn revoke_token(
    State(app): State<App>,
    caller: Caller,
    Path(id): Path<Uuid>,
) -> Result<StatusCode> {
    app.change_accounts(app.store.revoke_token(caller.name(), id)).await?;
    Ok(StatusCode::NO_CONTENT)
}
