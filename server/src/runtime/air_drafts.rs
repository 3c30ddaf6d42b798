//! Follows the owner's list of air drafts as it is edited.

use std::convert::Infallible;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use tokio::sync::watch as latest;
use tokio::task::spawn_blocking;
use watch::{AirDrafts, Fault};

use super::health::Health;

const LOOK_EVERY: Duration = Duration::from_secs(2);
const EQUIPMENT: &str = "air drafts";

/// Reads the file whenever it has changed. While it cannot be read, the last list stands.
pub(super) async fn keep(
    path: PathBuf,
    listed: latest::Sender<Arc<AirDrafts>>,
    health: Health,
) -> Infallible {
    let (name, mut read_as, mut trouble) = (path.display().to_string(), None, None);
    loop {
        let file = tokio::fs::metadata(&path).await.ok();
        let version = Some(file.map(|file| (file.modified().ok(), file.len())));
        if std::mem::replace(&mut read_as, version) != version {
            let path = path.clone();
            let read = spawn_blocking(move || replay::read_air_drafts(&path)).await;
            trouble = match read
                .map_err(|why| why.to_string())
                .and_then(|it| it.map_err(|why| why.to_string()))
            {
                Ok((list, left_out)) => {
                    listed.send_replace(Arc::new(list));
                    let count = left_out.len();
                    left_out.first().map(|row| {
                        format!("{name} has rows that are left out, {count} in all: {row}.")
                    })
                }
                Err(why) => Some(format!(
                    "{name} cannot be read, so the air drafts that it last had stand: {why}."
                )),
            };
        }
        health.set_fault(EQUIPMENT, trouble.clone().map(Fault::caution));
        tokio::time::sleep(LOOK_EVERY).await;
    }
}
