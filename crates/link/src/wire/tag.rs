//! Message authentication.

use hmac::{Hmac, KeyInit, Mac};
use sha2::Sha256;

use crate::Key;

/// A tag can be guessed only on the air, a few times a second, so 48 bits last a million years.
pub(crate) const TAG_BYTES: usize = 6;

/// Each part goes in after its length, so that no bytes can move from one part to the next.
fn digest(key: &Key, parts: &[&[u8]]) -> Hmac<Sha256> {
    let mut mac = Hmac::new_from_slice(key.as_bytes()).expect("HMAC takes a key of any length");
    for part in parts {
        mac.update(&(part.len() as u32).to_be_bytes());
        mac.update(part);
    }
    mac
}

pub(super) fn sign(key: &Key, parts: &[&[u8]]) -> [u8; TAG_BYTES] {
    let full = digest(key, parts).finalize().into_bytes();
    std::array::from_fn(|index| full[index])
}

/// Compares in constant time.
pub(super) fn verify(key: &Key, parts: &[&[u8]], tag: &[u8]) -> bool {
    tag.len() == TAG_BYTES && digest(key, parts).verify_truncated_left(tag).is_ok()
}
