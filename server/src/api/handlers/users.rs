//! People who may sign in.

use store::{Role, User};

use super::prelude::*;

/// A user to add.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct NewUser {
    /// Their name.
    name: String,
    /// What they may do.
    role: Role,
    /// At least 8 characters.
    password: String,
}

/// What to change of a user.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct UserChange {
    /// A new role.
    role: Option<Role>,
    /// A new password, which signs them out everywhere.
    password: Option<String>,
}

/// List the users
#[utoipa::path(get, path = "/api/v1/users", tag = "admin", params(Paging), responses(
    (status = OK, body = Page<User>),
))]
pub(crate) async fn list_users(
    State(app): State<App>,
    Query(paging): Query<Paging>,
) -> Result<Json<Page<User>>> {
    let users = app.query(app.store.users()).await?;
    paging.by_key(users, |user| user.name.to_lowercase()).map(Json)
}

/// Add a user
#[utoipa::path(post, path = "/api/v1/users", tag = "admin", request_body = NewUser, responses(
    (status = CREATED, body = User),
    (status = CONFLICT, description = "Another user has that name"),
))]
pub(crate) async fn add_user(
    State(app): State<App>,
    caller: Caller,
    Body(new): Body<NewUser>,
) -> Result<(StatusCode, Json<User>)> {
    let password = app.passwords.hash(new.password).await?;
    let added = app.store.add_user(caller.name(), &new.name, new.role, &password);
    Ok((StatusCode::CREATED, Json(app.change_accounts(added).await?)))
}

/// Change a user's role or password
#[utoipa::path(patch, path = "/api/v1/users/{name}", tag = "admin", params(("name" = String, Path)),
    request_body = UserChange, responses(
    (status = OK, body = User),
    (status = CONFLICT, description = "Admins cannot lower their own role"),
))]
pub(crate) async fn change_user(
    State(app): State<App>,
    caller: Caller,
    Path(name): Path<String>,
    Body(change): Body<UserChange>,
) -> Result<Json<User>> {
    if change.role.is_some_and(|role| role < Role::Admin) {
        refuse_own(&app, &caller, &name)?;
    }
    let password = match change.password {
        Some(password) => Some(app.passwords.hash(password).await?),
        None => None,
    };
    let changed = app.store.change_user(caller.name(), &name, change.role, password.as_ref());
    app.change_accounts(changed).await.map(Json)
}

/// Remove a user
#[utoipa::path(delete, path = "/api/v1/users/{name}", tag = "admin", params(("name" = String, Path)),
    responses(
    (status = NO_CONTENT, description = "Removed, and signed out everywhere"),
    (status = CONFLICT, description = "Admins cannot remove themselves"),
))]
pub(crate) async fn remove_user(
    State(app): State<App>,
    caller: Caller,
    Path(name): Path<String>,
) -> Result<StatusCode> {
    refuse_own(&app, &caller, &name)?;
    app.change_accounts(app.store.remove_user(caller.name(), &name)).await?;
    Ok(StatusCode::NO_CONTENT)
}

/// So that a slip does not leave the station with no admin.
fn refuse_own(app: &App, caller: &Caller, name: &str) -> Result<()> {
    if app.accounts.user(name).is_some_and(|(user, _)| user.id == caller.account.id) {
        return Err(Problem::conflict("you would lock yourself out; ask another admin to do it"));
    }
    Ok(())
}
