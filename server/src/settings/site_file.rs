//! A site, with the text that it was read from.

use std::sync::Arc;

use sha2::{Digest, Sha256};
use watch::{Site, SiteError};

/// A site, and what tells it from others.
#[derive(Clone)]
pub(crate) struct SiteFile {
    pub(crate) site: Arc<Site>,
    pub(crate) text: Arc<str>,
    pub(crate) digest: [u8; 32],
}

impl SiteFile {
    pub(crate) fn parse(text: &str) -> Result<Self, SiteError> {
        Ok(Self {
            site: Arc::new(Site::parse(text)?),
            text: text.into(),
            digest: Sha256::digest(text).into(),
        })
    }

    /// The same on every station that has this site.
    pub(crate) fn revision(&self) -> u32 {
        let [a, b, c, d, ..] = self.digest;
        u32::from_be_bytes([a, b, c, d])
    }
}
