//! The same traffic on two sites, to show what a change of site would do.

use std::io;
use std::ops::ControlFlow;
use std::sync::Arc;

use station::Config;
use watch::{Record, Site};

use crate::order::EntrySorter;
use crate::player::Player;
use crate::report::hotspots::{Hotspot, Hotspots};
use crate::{Entry, Error, Observer, Summary};

/// How many entries pass between reports of progress.
const PROGRESS_EVERY: u64 = 1024;

/// What one site made of the traffic.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SiteResult {
    /// Its totals. Those about the lines of a file are left at zero.
    pub summary: Summary,
    /// The places where alerts sounded, the busiest first.
    pub hotspots: Vec<Hotspot>,
}

/// Plays entries, given in any order, through two unattended stations.
///
/// Once all are read, `progress` hears what share has been played. If it breaks, the trials cover
/// only that share.
pub fn compare(
    entries: impl Iterator<Item = Entry>,
    configs: [Config; 2],
    mut progress: impl FnMut(f64) -> ControlFlow<()>,
) -> Result<[SiteResult; 2], Error> {
    let sorter = EntrySorter::of(entries).map_err(Error::Sort)?;
    let total = sorter.count();
    let mut ordered = sorter.finish().map_err(Error::Sort)?;
    let mut results = configs.each_ref().map(|config| {
        (
            Summary::default(),
            HotspotObserver { site: config.site.clone(), hotspots: Hotspots::default() },
        )
    });
    let mut next = ordered.next().map_err(Error::Sort)?;
    if let Some(start) = next.as_ref().map(|entry| entry.time) {
        let stations = configs.into_iter().zip(&mut results);
        let mut players: Vec<_> = stations
            .map(|(config, (summary, observer))| Player::new(config, start, summary, observer))
            .collect();
        let mut done = 0;
        while let Some(entry) = next {
            if done % PROGRESS_EVERY == 0 && progress(done as f64 / total as f64).is_break() {
                break;
            }
            let play = |player: &mut Player<'_, HotspotObserver>| player.play(entry.clone());
            players.iter_mut().try_for_each(play).map_err(Error::Write)?;
            (done, next) = (done + 1, ordered.next().map_err(Error::Sort)?);
        }
        players.into_iter().for_each(Player::finish);
    }
    Ok(results.map(|(summary, HotspotObserver { site, hotspots })| SiteResult {
        summary,
        hotspots: hotspots.finish(&site),
    }))
}

struct HotspotObserver {
    site: Arc<Site>,
    hotspots: Hotspots,
}

impl Observer for HotspotObserver {
    fn record(&mut self, record: &Record) -> io::Result<()> {
        if let Record::Event(event) = record {
            self.hotspots.event(event, &self.site);
        }
        Ok(())
    }
}
