//! Joins one pager's [`Schedule`] to the watch, the clock and the network.

use std::collections::BTreeMap;
use std::convert::Infallible;
use std::sync::Arc;

use chrono::{DateTime, Utc};
use futures_util::StreamExt;
use futures_util::stream::FuturesUnordered;
use tokio::time::{sleep, timeout};
use watch::{Event, Fault, Priority};

use super::log;
use super::pace::Failure;
use super::pager::Pager;
use super::schedule::{Page, Schedule};
use super::service::Message;
use super::tuning::*;
use super::wanted::{Condition, Key, Notified};
use super::words::{About, Words, clip};
use crate::runtime::{Handle, Situation};

/// PagerDuty takes a key of 255 characters.
const SITE_IN_ID_BYTES: usize = 200;

/// Serves a pager whenever this station is the active one.
pub(super) async fn serve(pager: Arc<Pager>, station: Handle) {
    let mut active = station.active();
    while active.wait_for(|active| *active).await.is_ok() {
        tokio::select! {
            biased;
            _ = active.wait_for(|active| !active) => {}
            never = send_pages(&pager, &station) => match never {},
        }
    }
}

async fn send_pages(pager: &Pager, station: &Handle) -> Infallible {
    let Pager { equipment, rule, service, .. } = pager;
    let notified = recall(equipment, station);
    // An alert that was paged may be missing from this watch until another station's records are
    // merged. It is waited for a while, so that the pager is not wrongly told that it has ended.
    let mut awaited_alerts = Vec::from_iter(notified.keys().flatten().copied());
    let began = station.now();
    let mut schedule =
        Schedule::new(rule.clone(), service.rate(), service.sends_acknowledgements(), notified);
    let mut under_way = FuturesUnordered::new();
    let mut may_inherit_fault = true;
    loop {
        // What a frozen process last saw is stale, and another station may have taken over.
        _ = timeout(AWAIT_CERTAINTY_FOR, station.sure_of_watch()).await;
        let situation = station.situation();
        let now = station.now();
        // An alert that an earlier run raised for this pager is taken over once, unless a page has
        // been tried since. It then stands until a page gets through.
        if may_inherit_fault && let Some(fault) = standing_fault(pager, &situation) {
            station.set_fault(equipment, Some(fault));
            may_inherit_fault = false;
        }
        awaited_alerts
            .retain(|&id| now.since(began) < AWAIT_UNKNOWN_FOR && situation.alert(id).is_none());
        let mut conditions = conditions(pager, &situation);
        conditions.extend(awaited_alerts.iter().copied().map(Condition::unknown));
        for key in schedule.handle_conditions(now, &conditions) {
            station.log_without_waiting(log::given_up(equipment, key));
        }
        if let Some(page) = schedule.poll_page(now) {
            under_way.push(send(pager, station, page, &situation));
        }
        if let Some(failure) = schedule.trouble(now) {
            station.set_fault(equipment, Some(pager.fault(&failure)));
        }
        let change = async {
            sleep(SHORTEST_LOOK_GAP).await;
            station.changed_since(&situation).await;
        };
        let (page, event, outcome) = tokio::select! {
            Some(sent) = under_way.next() => sent,
            _ = timeout(LONGEST_LOOK_GAP, change) => continue,
        };
        let now = station.now();
        may_inherit_fault = false;
        match outcome {
            Ok(()) => {
                schedule.handle_sent(now, page);
                station.log_without_waiting(event);
                // Only a page that has gone shows that the pager works.
                station.set_fault(equipment, schedule.trouble(now).map(|why| pager.fault(&why)));
            }
            Err(failure) if schedule.handle_failure(now, page, &failure) => {
                station.log_without_waiting(event)
            }
            Err(_) => {}
        }
    }
}

/// What the log says that a pager has been told, apart from alerts whose end is stale by now.
fn recall(equipment: &str, station: &Handle) -> BTreeMap<Key, Notified> {
    let (pages, situation) = (station.open_pages(), station.situation());
    let ended_at = |id| match situation.alert(id) {
        Some(alert) => (!alert.is_active()).then_some(alert.updated_at),
        None => pages.iter().rfind(|page| page.alert == Some(id)).map(|page| page.time),
    };
    let mut notified = log::notified(equipment, pages.iter());
    let is_stale = |at: DateTime<Utc>| at + END_STALE_AFTER < situation.date;
    for (key, _) in notified.extract_if(.., |key, _| key.and_then(ended_at).is_some_and(is_stale)) {
        station.log_without_waiting(log::given_up(equipment, key));
    }
    notified
}

fn standing_fault(pager: &Pager, situation: &Situation) -> Option<Fault> {
    let mut alerts = situation.alerts().filter(|alert| alert.is_active());
    let own = alerts.find(|alert| alert.equipment.as_ref() == Some(&pager.equipment))?;
    Some(Fault::warning(own.message.clone()))
}

/// The conditions that stand. The pager's own fault is left out, since a page about it would fail
/// too, and so keep the fault standing.
fn conditions(pager: &Pager, situation: &Situation) -> Vec<Condition> {
    let alerts = situation.alerts().filter(|a| a.equipment.as_ref() != Some(&pager.equipment));
    let unheard_for = situation.no_console_since.map(|since| situation.date - since);
    let no_console = unheard_for.map(|age| Condition::no_console(age.to_std().unwrap_or_default()));
    alerts.filter_map(|alert| Condition::of(alert, situation.date)).chain(no_console).collect()
}

/// Words the page at once, from the situation that made it due. Sending it gives the event to log.
fn send<'a>(
    pager: &'a Pager,
    station: &Handle,
    page: Page,
    situation: &Situation,
) -> impl Future<Output = (Page, Event, Result<(), Failure>)> + use<'a> {
    let (site, Page { key, kind, times_raised }) = (station.site(), page);
    let about = key
        .map_or(About::NoConsole, |id| situation.alert(id).map_or(About::Forgotten, About::Alert));
    let others = situation.alerts().filter(|alert| {
        alert.is_active() && alert.priority == Priority::Alarm && Some(alert.id) != key
    });
    let words = Words::new(kind, about, site.name(), others.count(), situation.date);
    let event = log::sent(&pager.equipment, page, about, &words);
    let (id, path) = match key {
        Some(id) => (id.to_string(), format!("/alert/{id}")),
        None => (format!("no console at {}", clip(site.name(), SITE_IN_ID_BYTES)), "/".into()),
    };
    let message = Message { kind, words, link: station.link(&path), id, times_raised };
    async move {
        match pager.send(&message).await {
            Ok(()) => (page, event, Ok(())),
            Err(failure) => (page, log::failed(event, &message.words, &failure), Err(failure)),
        }
    }
}
