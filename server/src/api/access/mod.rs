//! Who is calling, and whether they may.
//!
//! Requests are checked against a copy of the roster in memory, so those signed in go on working
//! whatever has become of the database.

mod attempts;
mod cookie;
mod guard;
mod keyring;
mod passwords;

pub(crate) use attempts::Attempts;
pub(crate) use cookie::{CSRF_HEADER, SessionCookie, SessionKeys};
pub(crate) use guard::{Caller, require};
pub(crate) use keyring::Keyring;
pub(crate) use passwords::Passwords;
