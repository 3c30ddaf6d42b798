//! A session's cookie, and the secrets that follow from it.

use axum::http::{HeaderMap, HeaderName, header};
use store::Secret;

pub(crate) const CSRF_HEADER: HeaderName = HeaderName::from_static("x-csrf-token");

/// The longest that browsers allow. The station, and not the browser, says when a session ends.
const COOKIE_LIFE_S: u32 = 400 * 24 * 3600;

/// The secrets of one session. The bearer and CSRF tokens are derived from the cookie, and neither
/// reveals it.
#[derive(Clone, Debug)]
pub(crate) struct SessionKeys {
    pub(in crate::api) cookie: Secret,
}

impl SessionKeys {
    /// Stands for the session as a bearer token, on a peer station that is not sent the cookie.
    pub(crate) fn bearer(&self) -> Secret {
        self.cookie.derive("bearer")
    }

    /// Shows that a request came from the console's own page: no other site can read it.
    pub(crate) fn csrf(&self) -> Secret {
        self.cookie.derive("csrf")
    }
}

/// How this station names and marks its cookie.
pub(crate) struct SessionCookie {
    name: String,
    secure: bool,
}

impl SessionCookie {
    /// Browsers share cookies between a host's ports, so a demo's has its own name: opening a demo
    /// must not sign out the console on duty.
    pub(crate) fn new(secure: bool, demo: bool) -> Self {
        let prefix = if secure { "__Host-" } else { "" };
        let name = if demo { "spanwatch_demo" } else { "spanwatch_session" };
        Self { name: format!("{prefix}{name}"), secure }
    }

    pub(crate) fn read(&self, headers: &HeaderMap) -> Option<SessionKeys> {
        // Another program on this host may have set a cookie that is not text.
        let lines = headers.get_all(header::COOKIE).into_iter();
        let cookies = lines.flat_map(|line| line.as_bytes().split(|&byte| byte == b';'));
        let mut pairs = cookies.filter_map(|cookie| str::from_utf8(cookie).ok()?.split_once('='));
        let (_, value) = pairs.rfind(|(name, _)| name.trim() == self.name)?;
        Some(SessionKeys { cookie: value.into() })
    }

    pub(crate) fn set(&self, session: &SessionKeys) -> [(HeaderName, String); 1] {
        self.header(session.cookie.reveal(), COOKIE_LIFE_S)
    }

    pub(crate) fn clear(&self) -> [(HeaderName, String); 1] {
        self.header("", 0)
    }

    fn header(&self, value: &str, life_s: u32) -> [(HeaderName, String); 1] {
        let (name, secure) = (&self.name, if self.secure { "; Secure" } else { "" });
        let cookie =
            format!("{name}={value}; Max-Age={life_s}; Path=/; HttpOnly; SameSite=Strict{secure}");
        [(header::SET_COOKIE, cookie)]
    }
}

#[cfg(test)]
mod tests {
    use axum::http::HeaderValue;

    use super::*;

    fn read(lines: &[&[u8]]) -> Option<String> {
        let header = |line: &&[u8]| (header::COOKIE, HeaderValue::from_bytes(line).unwrap());
        let session = SessionCookie::new(false, false).read(&lines.iter().map(header).collect());
        session.map(|keys| keys.cookie.reveal().to_owned())
    }

    #[test]
    fn the_session_is_found_among_other_cookies() {
        assert_eq!(read(&[b"a=b=c; spanwatch_session=sw_1; flag"]).unwrap(), "sw_1");
        assert_eq!(read(&[b"a=1", b"town=Li\xe8ge;spanwatch_session=sw_2"]).unwrap(), "sw_2");
        assert_eq!(read(&[b"old_spanwatch_session=sw_3; a=spanwatch_session=sw_3"]), None);
    }
}
