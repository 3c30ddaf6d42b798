//! People who sign in with a password.

use chrono::{DateTime, Utc};
use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::{AccountError, PasswordHash, Result, Role, checked_name, notices};
use crate::{Store, mapping::from_row};

/// A person who may sign in.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct User {
    /// Their name, which the log shows beside what they do.
    pub name: String,
    /// What they may do.
    pub role: Role,
    /// When they were added.
    pub created_at: DateTime<Utc>,
}

from_row!(User { name, role, created_at });

/// The form in which names are compared. Letter case is ignored, since a phone's keyboard changes
/// it unasked.
pub(super) fn folded(name: &str) -> String {
    name.trim().to_lowercase()
}

fn not_found(name: &str) -> AccountError {
    AccountError::NotFound(format!("there is no user named {name:?}"))
}

impl Store {
    /// Every user, by name.
    pub async fn users(&self) -> crate::Result<Vec<User>> {
        let query = sqlx::query_as("SELECT * FROM users ORDER BY folded_name");
        Ok(query.fetch_all(&self.pool).await?)
    }

    /// Adds a user.
    pub async fn add_user(
        &self,
        actor: &str,
        name: &str,
        role: Role,
        password: &PasswordHash,
    ) -> Result<User> {
        let name = checked_name(name)?;
        let mut change = self.pool.begin().await?;
        let user = sqlx::query_as(
            "INSERT INTO users (folded_name, name, role, password_hash, account)
             VALUES ($1, $2, $3, $4, $5) ON CONFLICT DO NOTHING RETURNING *",
        )
        .bind(folded(name))
        .bind(name)
        .bind(role)
        .bind(password)
        .bind(Uuid::now_v7())
        .fetch_optional(&mut *change)
        .await?
        .ok_or_else(|| AccountError::Taken(format!("there is already a user named {name:?}")))?;
        notices::commit(change, actor, None, format!("User {name} added as {role}")).await?;
        Ok(user)
    }

    /// Gives a user a new role, a new password or both. A new password signs them out everywhere.
    pub async fn change_user(
        &self,
        actor: &str,
        name: &str,
        role: Option<Role>,
        password: Option<&PasswordHash>,
    ) -> Result<User> {
        let what = match (role, password) {
            (Some(role), Some(_)) => format!("the role {role} and a new password"),
            (Some(role), None) => format!("the role {role}"),
            (None, Some(_)) => "a new password".to_owned(),
            (None, None) => return Err(AccountError::Invalid("give a role or a password".into())),
        };
        let mut change = self.pool.begin().await?;
        let user: User = sqlx::query_as(
            "UPDATE users SET role = coalesce($2, role), account = coalesce($4, account),
                 password_hash = coalesce($3, password_hash)
             WHERE folded_name = $1 RETURNING *",
        )
        .bind(folded(name))
        .bind(role)
        .bind(password)
        .bind(password.map(|_| Uuid::now_v7()))
        .fetch_optional(&mut *change)
        .await?
        .ok_or_else(|| not_found(name))?;
        notices::commit(change, actor, None, format!("User {} given {what}", user.name)).await?;
        Ok(user)
    }

    /// Removes a user, which signs them out everywhere.
    pub async fn remove_user(&self, actor: &str, name: &str) -> Result<()> {
        let mut change = self.pool.begin().await?;
        let user: User = sqlx::query_as("DELETE FROM users WHERE folded_name = $1 RETURNING *")
            .bind(folded(name))
            .fetch_optional(&mut *change)
            .await?
            .ok_or_else(|| not_found(name))?;
        notices::commit(change, actor, None, format!("User {} removed", user.name)).await
    }
}
