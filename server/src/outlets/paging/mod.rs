//! Paging people by ntfy, PagerDuty, Twilio and Slack.
//!
//! Unlike a webhook, a pager does not follow the log. It follows the conditions that stand, which
//! are the open alerts and the lack of a console:
//!
//! - [`wanted`] says what a pager should have been told of each condition.
//! - [`schedule`] compares that with what it has been told, and picks the most urgent page.
//! - [`task`] sends that page.
//! - [`log`] records it as an event, from which a restart or a standby knows that it was sent.

mod log;
mod pace;
mod pager;
mod schedule;
mod service;
mod settings;
mod task;
mod tuning;
mod wanted;
mod words;

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use anyhow::{Context, ensure};
use futures_util::future::join_all;
use tokio::task::JoinSet;
use uuid::Uuid;

use self::pager::Pager;
use self::service::Message;
pub(crate) use self::settings::PagerSettings;
use self::tuning::TEST_GAP;
use self::wanted::{Level, PageKind};
use self::words::Words;
use crate::runtime::Handle;

/// A Twilio section makes one pager for the texts to each number, and another for the calls.
const MAX_PAGERS: usize = 64;

/// The pagers that the settings ask for.
#[derive(Clone)]
pub(crate) struct Pagers {
    all: Arc<[Arc<Pager>]>,
    tested_at: Arc<Mutex<HashMap<String, Instant>>>,
}

/// Why a test page did not go.
#[derive(Debug)]
pub(crate) enum TestError {
    NoSuchPager,
    /// With how long to wait.
    TooSoon(Duration),
    /// In sentences for the operator.
    Failed(String),
}

impl Pagers {
    pub(super) fn new(sections: &[PagerSettings]) -> anyhow::Result<Self> {
        let (mut all, mut names) = (Vec::new(), HashSet::new());
        for section @ PagerSettings { name, .. } in sections {
            ensure!(names.insert(name), "pager {name:?} is in the settings twice");
            let mut add = || {
                for (url, service) in section.destinations()? {
                    let pager = Pager::new(name, section.rule()?, url, service)?;
                    let is_same = |other: &Arc<Pager>| other.equipment == pager.equipment;
                    ensure!(!all.iter().any(is_same), "a number is in `to` twice");
                    ensure!(all.len() < MAX_PAGERS, "a station takes {MAX_PAGERS} pagers at most");
                    all.push(Arc::new(pager));
                }
                Ok(())
            };
            add().with_context(|| format!("pager {name:?}"))?;
        }
        Ok(Self { all: all.into(), tested_at: Arc::default() })
    }

    /// Pages while this station is the active one, until the result is dropped.
    pub(super) fn start(&self, station: &Handle) -> JoinSet<()> {
        self.all.iter().map(|pager| task::serve(pager.clone(), station.clone())).collect()
    }

    /// The name of each `[[pager]]` section.
    pub(crate) fn names(&self) -> Vec<String> {
        let mut names = Vec::from_iter(self.all.iter().map(|pager| pager.name.clone()));
        names.dedup();
        names
    }

    /// Sends a page that is as loud as an alarm's, and raises or ends the pager's own alert.
    pub(crate) async fn test(
        &self,
        station: &Handle,
        name: &str,
        actor: &str,
    ) -> Result<(), TestError> {
        let pagers = Vec::from_iter(self.all.iter().filter(|pager| pager.name == name));
        if pagers.is_empty() {
            return Err(TestError::NoSuchPager);
        }
        self.take_turn_to_test(name)?;
        let message = Message {
            kind: PageKind::Raised(Level::Alarm),
            words: Words::test(actor, station.site().name(), station.status().time),
            link: station.link("/"),
            id: format!("test-{}", Uuid::now_v7()),
            times_raised: 0,
        };
        let faults = join_all(pagers.into_iter().map(async |pager| {
            let sent = log::test_sent(&pager.equipment, actor, &message.words);
            let failure = pager.send(&message).await.err();
            station.log_without_waiting(match &failure {
                Some(failure) => log::failed(sent, &message.words, failure),
                None => sent,
            });
            let fault = failure.map(|failure| pager.fault(&failure));
            station.set_fault(&pager.equipment, fault.clone());
            fault.map(|fault| fault.message)
        }));
        let faults = Vec::from_iter(faults.await.into_iter().flatten());
        if faults.is_empty() { Ok(()) } else { Err(TestError::Failed(faults.join(" "))) }
    }

    fn take_turn_to_test(&self, name: &str) -> Result<(), TestError> {
        let mut tested_at = self.tested_at.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(wait) = tested_at.get(name).and_then(|at| TEST_GAP.checked_sub(at.elapsed())) {
            return Err(TestError::TooSoon(wait));
        }
        tested_at.insert(name.to_owned(), Instant::now());
        Ok(())
    }
}
