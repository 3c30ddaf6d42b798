//! Follows the owner's list of air drafts as it is edited.

use std::convert::Infallible;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use tokio::sync::watch as latest;
use watch::{AirDrafts, Fault};

use super::health::Health;
use crate::tasks::spawn_blocking;

const LOOK_EVERY: Duration = Duration::from_secs(2);
const EQUIPMENT: &str = "air drafts";

/// Reads the file whenever it has changed. While it cannot be read, the last list stands.
pub(super) async fn keep(
    path: PathBuf,
    listed: latest::Sender<Arc<AirDrafts>>,
    health: Health,
) -> Infallible {
    let (mut read_version, mut trouble) = (None, None);
    loop {
        let file = tokio::fs::metadata(&path).await.ok();
        // A missing file counts as a version too, so that it is reported.
        let version = file.map(|file| (file.modified().ok(), file.len()));
        if read_version != Some(version) {
            read_version = Some(version);
            trouble = reload(&path, &listed).await;
        }
        health.set_fault(EQUIPMENT, trouble.clone().map(Fault::caution));
        tokio::time::sleep(LOOK_EVERY).await;
    }
}

/// Replaces the list if the file can be read. Returns what to tell the operator, if anything.
async fn reload(path: &Path, listed: &latest::Sender<Arc<AirDrafts>>) -> Option<String> {
    let (name, path) = (path.display(), path.to_owned());
    let read = move || replay::read_air_drafts(&path).map_err(|why| why.to_string());
    match spawn_blocking(read).await.unwrap_or_else(|why| Err(why.to_string())) {
        Ok((list, left_out)) => {
            listed.send_replace(Arc::new(list));
            let (count, first) = (left_out.len(), left_out.first()?);
            Some(format!("{name} has rows that are left out, {count} in all: {first}."))
        }
        Err(why) => {
            Some(format!("{name} cannot be read, so the air drafts that it last had stand: {why}."))
        }
    }
}
