//! Which site is watched: the one that an admin loaded, or else the station's own file.

use std::convert::Infallible;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use store::Store;
use tokio::sync::{Mutex, watch as latest};
use tokio::time::{sleep, timeout};

use super::disk::{self, Disk};
use super::health::Health;
use crate::settings::SiteFile;
use crate::tasks::spawn_blocking;

/// The `v1` is the version of the file's format.
const FILE_NAME: &str = "site.v1.json";
const RETRY_AFTER: Duration = Duration::from_secs(1);
const SAVE_PATIENCE: Duration = Duration::from_secs(1);

/// The loaded site, on the station's own disk.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct SavedSite {
    text: Option<Arc<str>>,
    /// The digest of the station's own site file when this was saved. If the file has changed
    /// since, somebody means it to be used, so `text` is ignored.
    file_digest: [u8; 32],
}

impl SavedSite {
    pub(super) fn read(home: &Path) -> io::Result<Option<Self>> {
        disk::read_json(&home.join(FILE_NAME))
    }
}

pub(super) struct Sites {
    store: Store,
    health: Health,
    file: SiteFile,
    current: latest::Sender<SiteFile>,
    to_save: latest::Sender<SavedSite>,
    tried_on_disk: latest::Sender<SavedSite>,
    /// The last answer of [`Store::site_version`], or `None` if the site must be read again.
    ///
    /// The lock is held from reading or writing a site until that site is the current one.
    /// Otherwise a slow refresh could put an older site in place of one that has just been loaded.
    version: Mutex<Option<Option<String>>>,
}

impl Sites {
    pub(super) fn new(store: Store, health: Health, file: SiteFile, saved: SavedSite) -> Self {
        let text = saved.text.as_deref().filter(|_| saved.file_digest == file.digest);
        let current = text.and_then(parse).unwrap_or_else(|| file.clone());
        health.update(|status| status.site_revision = current.revision());
        Self {
            store,
            health,
            file,
            current: latest::Sender::new(current),
            to_save: latest::Sender::new(saved.clone()),
            tried_on_disk: latest::Sender::new(saved),
            version: Mutex::new(None),
        }
    }

    pub(super) fn current(&self) -> latest::Receiver<SiteFile> {
        self.current.subscribe()
    }

    /// Keeps a site for restarts and for the standby, and makes it the current one.
    pub(super) async fn load(&self, text: String, site: SiteFile) -> store::Result<()> {
        let mut version = self.version.lock().await;
        self.store.save_site(&text).await?;
        *version = None;
        self.set(Some(text.into()), site);
        let (wanted, mut tried) = (self.to_save.borrow().clone(), self.tried_on_disk.subscribe());
        let _ = timeout(SAVE_PATIENCE, tried.wait_for(|tried| *tried == wanted)).await;
        Ok(())
    }

    /// Takes up what the database has.
    pub(super) async fn refresh(&self) -> store::Result<()> {
        let mut known = self.version.lock().await;
        let version = Some(self.store.site_version().await?);
        if *known != version {
            let text = self.store.site().await?.map(Arc::<str>::from);
            let to_parse = text.clone();
            let site = spawn_blocking(move || parse(&to_parse?)).await.ok().flatten();
            self.set(text, site.unwrap_or_else(|| self.file.clone()));
            *known = version;
        }
        Ok(())
    }

    fn set(&self, text: Option<Arc<str>>, site: SiteFile) {
        self.health.update(|status| status.site_revision = site.revision());
        self.current
            .send_if_modified(|current| std::mem::replace(current, site).digest != current.digest);
        self.to_save.send_replace(SavedSite { text, file_digest: self.file.digest });
    }

    /// Keeps the copy in `home` up to date.
    pub(super) async fn keep_saved(self: Arc<Self>, home: PathBuf) -> Infallible {
        let (path, mut to_save) = (Disk::new(home.join(FILE_NAME)), self.to_save.subscribe());
        // `None` after a failure, so that the next save happens even if the site has gone back to
        // the one that was saved last. Only a save that works ends the alert, and one that timed
        // out may still have reached the disk.
        let mut on_disk = Some(self.tried_on_disk.borrow().clone());
        loop {
            let wanted = to_save.wait_for(|wanted| Some(wanted) != on_disk.as_ref()).await;
            let wanted = wanted.map(|wanted| wanted.clone()).unwrap_or_default();
            let copy = wanted.clone();
            let outcome = path.run(move |path| disk::write_json(path, &copy)).await;
            self.health.set_saved(FILE_NAME, &outcome);
            self.tried_on_disk.send_replace(wanted.clone());
            on_disk = outcome.is_ok().then_some(wanted);
            if on_disk.is_none() {
                sleep(RETRY_AFTER).await;
            }
        }
    }
}

fn parse(text: &str) -> Option<SiteFile> {
    let complain = |error: &_| tracing::error!(%error, "the site that was loaded is unusable");
    SiteFile::parse(text).inspect_err(complain).ok()
}

#[cfg(test)]
mod tests {
    use store::Location;

    use super::*;
    use crate::runtime::clock::Clock;
    use crate::runtime::status::Status;

    #[tokio::test]
    async fn the_alert_for_a_failed_save_ends_even_if_the_site_was_undone_meanwhile() {
        let directory = tempfile::tempdir().unwrap();
        // Every save fails until this directory is made.
        let home = directory.path().join("home");
        let store = Store::unopened(&Location::Private(home.clone())).unwrap();
        let health = Health::new(Clock::new(1.0), Status::default());
        let file = SiteFile::parse(watch::CAUSEWAY).unwrap();
        let saved = SavedSite { text: Some(file.text.clone()), file_digest: file.digest };
        let sites = Arc::new(Sites::new(store, health.clone(), file.clone(), saved.clone()));
        tokio::spawn(sites.clone().keep_saved(home.clone()));
        tokio::spawn(health.clone().review());
        let mut faults = health.faults();
        let mut alert_comes_to_stand = async |stands: bool| {
            let wait =
                faults.wait_for(|all| matches!(all.get("snapshot"), Some(Some(_))) == stands);
            timeout(Duration::from_secs(20), wait).await.is_ok()
        };

        sites.set(Some("another site".into()), file.clone());
        assert!(alert_comes_to_stand(true).await);
        sites.set(saved.text.clone(), file);
        std::fs::create_dir(&home).unwrap();

        assert!(alert_comes_to_stand(false).await);
        assert!(SavedSite::read(&home).unwrap() == Some(saved));
    }
}
