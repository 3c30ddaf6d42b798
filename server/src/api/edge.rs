//! What every request goes through before its route: limits, and errors in one form.

use std::time::Duration;

use axum::{
    extract::Request,
    http::{StatusCode, header},
    middleware::Next,
    response::{IntoResponse, Response},
};
use futures_util::StreamExt;
use tokio::time::timeout;
use watch::MAX_SITE_BYTES;

use super::{
    extract::NO_NUL,
    problem::{PROBLEM_JSON, Problem},
};

pub(crate) const MAX_BODY_BYTES: usize = 64 << 10;
const MAX_URL_BYTES: usize = 8 << 10;
const MAX_HEADER_BYTES: usize = 32 << 10;

/// The longest time from a request's headers to its response's headers. The body of a streamed
/// response is not limited.
const DEADLINE: Duration = Duration::from_secs(60);

/// How long an oversized body is read and thrown away. Many clients do not look for an answer
/// until they have sent everything, and would otherwise see only a broken connection.
const LINGER: Duration = Duration::from_secs(2);

/// Refuses what is too large or too slow, and makes sure that any error is a problem document.
pub(crate) async fn admit(request: Request, next: Next) -> Response {
    let response = match refusal(&request) {
        Some(problem) => {
            discard(request).await;
            problem.into_response()
        }
        None => match timeout(DEADLINE, next.run(request)).await {
            Ok(response) => as_problem(response),
            Err(_) => Problem::new(StatusCode::REQUEST_TIMEOUT, "the request took too long")
                .into_response(),
        },
    };
    let status = response.status().as_str().to_owned();
    metrics::counter!("spanwatch_http_requests_total", "status" => status).increment(1);
    response
}

fn refusal(request: &Request) -> Option<Problem> {
    let too_large = |status, what, limit: usize| {
        Some(Problem::new(status, format!("{what} may be at most {} KiB", limit >> 10)))
    };
    let headers = request.headers();
    let url = request.uri().path_and_query().map_or("", |url| url.as_str());
    let header_bytes: usize = headers.iter().map(|(k, v)| k.as_str().len() + v.len()).sum();
    let body_bytes =
        headers.get(header::CONTENT_LENGTH).and_then(|v| v.to_str().ok()?.parse().ok());
    let is_about_site = request.uri().path().starts_with("/api/v1/site");
    let body_limit = if is_about_site { MAX_SITE_BYTES } else { MAX_BODY_BYTES };

    if url.len() > MAX_URL_BYTES {
        too_large(StatusCode::URI_TOO_LONG, "a URL", MAX_URL_BYTES)
    } else if header_bytes > MAX_HEADER_BYTES {
        too_large(StatusCode::REQUEST_HEADER_FIELDS_TOO_LARGE, "the headers", MAX_HEADER_BYTES)
    } else if body_bytes > Some(body_limit) {
        too_large(StatusCode::PAYLOAD_TOO_LARGE, "this request's body", body_limit)
    } else {
        url.contains("%00").then(|| Problem::bad_request(NO_NUL))
    }
}

async fn discard(request: Request) {
    // A client that sent `Expect: 100-continue` holds its body back until it is told to go on.
    // Reading the body would tell it that, so it is left unread.
    if !request.headers().contains_key(header::EXPECT) {
        let mut body = request.into_body().into_data_stream();
        _ = timeout(LINGER, async { while let Some(Ok(_)) = body.next().await {} }).await;
    }
}

/// Puts an error that a library made, such as a wrong method's, in the same form as ours.
fn as_problem(response: Response) -> Response {
    let (status, headers) = (response.status(), response.headers());
    let in_form = headers.get(header::CONTENT_TYPE).is_some_and(|kind| kind == PROBLEM_JSON);
    if status.as_u16() < 400 || in_form {
        return response;
    }
    let detail = match status {
        StatusCode::METHOD_NOT_ALLOWED => "this route does not take that method",
        StatusCode::NOT_FOUND => "there is no such route; /api/docs lists them",
        StatusCode::PAYLOAD_TOO_LARGE => "the request's body is too large",
        _ => "the request could not be answered",
    };
    let allow = headers.get(header::ALLOW).map(|methods| [(header::ALLOW, methods.clone())]);
    (allow, Problem::new(status, detail)).into_response()
}
