//! One module for each resource. `routes` says who may call what.

pub(crate) mod alerts;
pub(crate) mod dispatches;
pub(crate) mod events;
pub(crate) mod export;
pub(crate) mod health;
pub(crate) mod incidents;
pub(crate) mod pagers;
pub(crate) mod session;
pub(crate) mod signals;
pub(crate) mod site;
pub(crate) mod site_jobs;
pub(crate) mod streams;
pub(crate) mod tokens;
pub(crate) mod tugs;
pub(crate) mod users;
pub(crate) mod vessels;
pub(crate) mod water;

/// What nearly every handler needs.
mod prelude {
    pub(crate) use axum::{Json, extract::State, http::StatusCode};
    pub(crate) use serde::{Deserialize, Serialize};
    pub(crate) use utoipa::{IntoParams, ToSchema};
    pub(crate) use uuid::Uuid;

    pub(crate) use crate::api::{
        App,
        access::Caller,
        extract::{Body, Path, Query},
        pagination::{Page, Paging},
        problem::{Problem, Result},
    };
}
