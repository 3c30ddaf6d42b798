//! Extractors that refuse with a problem document.

use axum::{
    extract::{self, FromRequest, FromRequestParts, Request},
    http::request::Parts,
};
use bytes::Bytes;
use serde::de::DeserializeOwned;
use serde_json::Value;
use watch::Site;

use super::problem::{Problem, Result};
use crate::tasks::spawn_blocking;

/// Postgres can store a NUL neither in text nor in JSON, so none gets further than this.
pub(crate) const NO_NUL: &str = "text cannot hold a NUL character";

/// A request's JSON object.
///
/// The content type is not looked at, since `curl -d` gives a wrong one unless told. No body at
/// all reads as `{}`.
pub(crate) struct Body<T>(pub(super) T);

impl<T: DeserializeOwned, S: Send + Sync> FromRequest<S> for Body<T> {
    type Rejection = Problem;

    async fn from_request(request: Request, state: &S) -> Result<Self> {
        parse(&Bytes::from_request(request, state).await?).map(Self)
    }
}

fn parse<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    let json = match bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes).trim_ascii() {
        b"" => b"{}",
        json => json,
    };
    let value: Value = serde_json::from_slice(json)
        .map_err(|error| Problem::bad_request(format!("the body is not JSON: {error}")))?;
    let Some(members) = value.as_object() else {
        return Err(Problem::invalid("the body must be a JSON object"));
    };
    if members.values().filter_map(Value::as_str).any(|text| text.contains('\0')) {
        return Err(Problem::invalid(NO_NUL));
    }
    serde_path_to_error::deserialize(value).map_err(|error| Problem::invalid(error.to_string()))
}

pub(crate) const GEOJSON: &str = "application/geo+json";

/// A request's site file, decoded from whichever encoding it was saved in.
pub(crate) struct SiteText(pub(super) String);

impl<S: Send + Sync> FromRequest<S> for SiteText {
    type Rejection = Problem;

    async fn from_request(request: Request, state: &S) -> Result<Self> {
        let file = Bytes::from_request(request, state).await?;
        let text =
            files::decode_text(&file).map_err(|error| Problem::invalid(error.to_string()))?;
        if text.contains('\0') || text.contains(r"\u0000") {
            return Err(Problem::invalid(NO_NUL));
        }
        Ok(Self(text))
    }
}

impl SiteText {
    /// The site and its text. A large one takes a while, so this is done off the server's threads.
    pub(super) async fn parse(self) -> Result<(Site, String)> {
        let parse = move || Site::parse(&self.0).map(|site| (site, self.0));
        let parsed = spawn_blocking(parse).await.map_err(Problem::internal)?;
        parsed.map_err(|error| Problem::invalid(error.to_string()))
    }
}

/// A request's query string.
pub(crate) struct Query<T>(pub(super) T);

impl<T: DeserializeOwned, S: Send + Sync> FromRequestParts<S> for Query<T> {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self> {
        // A form sends `?vessel=` for a field that was left blank.
        let pairs = parts.uri.query().unwrap_or_default().split('&');
        let given = pairs.filter(|pair| !matches!(pair.split_once('='), Some((_, ""))));
        let given = given.collect::<Vec<_>>().join("&");
        let pairs = url::form_urlencoded::parse(given.as_bytes());
        serde_path_to_error::deserialize(serde_urlencoded::Deserializer::new(pairs))
            .map(Self)
            .map_err(|error| Problem::bad_request(format!("in the query, {error}")))
    }
}

/// The id in a request's path. One that could name nothing is not found, like any other.
pub(crate) struct Path<T>(pub(super) T);

impl<T: DeserializeOwned + Send, S: Send + Sync> FromRequestParts<S> for Path<T> {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self> {
        match extract::Path::from_request_parts(parts, state).await {
            Ok(extract::Path(id)) => Ok(Self(id)),
            Err(rejection) => Err(Problem::not_found(rejection.body_text())),
        }
    }
}
