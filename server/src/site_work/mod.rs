//! What a station keeps and does for an admin who is changing the site.
//!
//! None of it touches the watch, and none of it outlives the program.

mod jobs;
mod learning;
mod past;
mod preview;
mod progress;
mod upload;

use std::sync::Arc;

use serde::Serialize;
use tokio::sync::Mutex;
use utoipa::ToSchema;
use watch::{Site, Step};

pub(crate) use self::jobs::{Busy, Job, Task};
pub(crate) use self::learning::Learning;
pub(crate) use self::past::Traffic;
pub(crate) use self::upload::UploadError;

#[derive(Default)]
pub(crate) struct SiteWork {
    pub(crate) upload: upload::Upload,
    pub(crate) jobs: jobs::Jobs,
    /// The site that an undo would bring back. The lock is held for the whole of a change of site,
    /// so that two changes at once cannot leave the wrong one here.
    pub(crate) undo: Mutex<Option<Replaced>>,
}

/// A site that another has replaced.
#[derive(Clone, Serialize, ToSchema)]
#[schema(as = ReplacedSite)]
pub(crate) struct Replaced {
    /// Its name.
    name: String,
    /// Who replaced it, and when.
    replaced: Step,
    #[serde(skip)]
    pub(crate) text: Arc<str>,
    #[serde(skip)]
    successor: u32,
}

impl Replaced {
    pub(crate) fn new(site: &Site, text: Arc<str>, successor: &Site, replaced: Step) -> Self {
        Self { name: site.name().into(), replaced, text, successor: successor.fingerprint() }
    }

    /// Whether `site` is the one that replaced it. The other station may have loaded yet another
    /// since, and an undo must not then jump back over that change.
    pub(crate) fn was_replaced_by(&self, site: &Site) -> bool {
        self.successor == site.fingerprint()
    }
}
