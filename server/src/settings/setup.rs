//! Settings that have been checked, with the files that they name.

use std::path::Path;
use std::sync::Arc;

use anyhow::Context;
use loran::{Calibration, Chains, Locator};
use watch::{AirDrafts, Site};

use super::Settings;
use super::SiteFile;
use crate::outlets::Outlets;

/// All that a station needs before it opens anything.
pub(crate) struct Setup {
    pub(crate) settings: Settings,
    pub(crate) site: SiteFile,
    pub(crate) locator: Locator,
    pub(crate) air_drafts: Arc<AirDrafts>,
    pub(crate) outlets: Outlets,
}

impl Setup {
    /// Checks the settings, and reads the site, the chains and the calibration.
    pub(crate) fn new(settings: Settings) -> anyhow::Result<Self> {
        settings.validate()?;
        let site = match &settings.site {
            Some(path) => read(path, |text| Ok(SiteFile::parse(text)?))?,
            // The built-in site gets a fixed digest. A changed digest discards the site that an
            // admin has loaded, and an upgrade that improves the built-in one must not do that.
            None => SiteFile {
                site: Arc::new(Site::causeway()),
                text: watch::CAUSEWAY.into(),
                digest: [0; 32],
            },
        };
        let chains = match &settings.chains {
            Some(path) => read(path, |text| Ok(Chains::default().with_file(text)?))?,
            None => Chains::default(),
        };
        let calibration = match &settings.calibration {
            Some(path) => read_calibration(path, &chains)?,
            None => Calibration::default(),
        };
        let air_drafts = settings.air_drafts.as_deref().map(read_air_drafts).transpose()?;
        let air_drafts = Arc::new(air_drafts.unwrap_or_default());
        let locator = Locator::new(&settings.loran, chains, calibration);
        let outlets =
            Outlets::new(settings.webhooks.clone(), settings.hard_copy.clone(), &settings.pagers)?;
        Ok(Self { settings, site, locator, air_drafts, outlets })
    }

    /// What the station would watch, and with what.
    pub(crate) fn summary(&self) -> String {
        let (radios, feeds) = (self.settings.radios.len(), self.settings.feeds.len());
        format!("site {:?}, radios {radios}, feeds {feeds}", self.site.site.name())
    }
}

fn read<T>(path: &Path, parse: impl FnOnce(&str) -> anyhow::Result<T>) -> anyhow::Result<T> {
    let name = || path.display().to_string();
    let (text, note) = files::read_text_with_note(path).with_context(name)?;
    note.inspect(|note| tracing::warn!("{}: {note}", name()));
    parse(&text).with_context(name)
}

fn read_calibration(path: &Path, chains: &Chains) -> anyhow::Result<Calibration> {
    let (calibration, left_out) =
        Calibration::read(path, chains, None).with_context(|| path.display().to_string())?;
    for row in left_out {
        tracing::warn!("{}: {row}", path.display());
    }
    Ok(calibration)
}

fn read_air_drafts(path: &Path) -> anyhow::Result<AirDrafts> {
    let (listed, left_out) =
        replay::read_air_drafts(path).with_context(|| path.display().to_string())?;
    if let Some(row) = left_out.first() {
        tracing::warn!("{}: {row} ({} left out in all)", path.display(), left_out.len());
    }
    Ok(listed)
}
