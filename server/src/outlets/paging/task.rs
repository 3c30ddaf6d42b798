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
use super::wanted::{Key, Matter, Told};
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
            never = keep_told(&pager, &station) => match never {},
        }
    }
}

async fn keep_told(pager: &Pager, station: &Handle) -> Infallible {
    let Pager { equipment, rule, service, .. } = pager;
    let told = recall(equipment, station);
    let (mut unknown, began) = (Vec::from_iter(told.keys().flatten().copied()), station.now());
    let mut schedule = Schedule::new(rule.clone(), service.rate(), service.tells_taken(), told);
    let mut under_way = FuturesUnordered::new();
    let mut is_tried = false;
    loop {
        // What a frozen process last saw is stale, and another station may have taken over.
        _ = timeout(AWAIT_CERTAINTY_FOR, station.sure_of_watch()).await;
        let situation = station.situation();
        let now = station.now();
        // An earlier run's fault stands until a page goes, like one of this run's.
        if !is_tried && let Some(fault) = standing_fault(pager, &situation) {
            station.set_fault(equipment, Some(fault));
            is_tried = true;
        }
        unknown.retain(|&id| now.since(began) < AWAIT_UNKNOWN_FOR && situation.alert(id).is_none());
        let mut matters = matters(pager, &situation);
        matters.extend(unknown.iter().copied().map(Matter::unknown));
        for key in schedule.handle_matters(now, &matters) {
            station.note(log::given_up(equipment, key));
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
        is_tried = true;
        match outcome {
            Ok(()) => {
                schedule.handle_sent(now, page);
                station.note(event);
                // Only a page that has gone shows that the pager works.
                station.set_fault(equipment, schedule.trouble(now).map(|why| pager.fault(&why)));
            }
            Err(failure) if schedule.handle_failure(now, page, &failure) => station.note(event),
            Err(_) => {}
        }
    }
}

/// What the log says that a pager has been told, apart from alerts whose end is stale by now.
fn recall(equipment: &str, station: &Handle) -> BTreeMap<Key, Told> {
    let (pages, situation) = (station.open_pages(), station.situation());
    let ended_at = |id| match situation.alert(id) {
        Some(alert) => (!alert.is_active()).then_some(alert.updated_at),
        None => pages.iter().rfind(|page| page.alert == Some(id)).map(|page| page.time),
    };
    let mut told = log::told(equipment, pages.iter());
    let is_stale = |at: DateTime<Utc>| at + END_STALE_AFTER < situation.date;
    for (key, _) in told.extract_if(.., |key, _| key.and_then(ended_at).is_some_and(is_stale)) {
        station.note(log::given_up(equipment, key));
    }
    told
}

fn standing_fault(pager: &Pager, situation: &Situation) -> Option<Fault> {
    let mut alerts = situation.alerts().filter(|alert| alert.is_active());
    let own = alerts.find(|alert| alert.equipment.as_ref() == Some(&pager.equipment))?;
    Some(Fault::warning(own.message.clone()))
}

/// A pager is not told of its own fault, which would only keep that alive.
fn matters(pager: &Pager, situation: &Situation) -> Vec<Matter> {
    let alerts = situation.alerts().filter(|a| a.equipment.as_ref() != Some(&pager.equipment));
    let unheard_for = situation.no_console_since.map(|since| situation.date - since);
    let no_console = unheard_for.map(|age| Matter::no_console(age.to_std().unwrap_or_default()));
    alerts.filter_map(|alert| Matter::of(alert, situation.date)).chain(no_console).collect()
}

/// Words the page at once, from the situation that made it due. Sending it gives the event to log.
fn send<'a>(
    pager: &'a Pager,
    station: &Handle,
    page: Page,
    situation: &Situation,
) -> impl Future<Output = (Page, Event, Result<(), Failure>)> + use<'a> {
    let (site, Page { key, news, raisings }) = (station.site(), page);
    let about = key
        .map_or(About::NoConsole, |id| situation.alert(id).map_or(About::Forgotten, About::Alert));
    let others = situation.alerts().filter(|alert| {
        alert.is_active() && alert.priority == Priority::Alarm && Some(alert.id) != key
    });
    let words = Words::new(news, about, site.name(), others.count(), situation.date);
    let event = log::sent(&pager.equipment, page, about, &words);
    let (id, path) = match key {
        Some(id) => (id.to_string(), format!("/alert/{id}")),
        None => (format!("no console at {}", clip(site.name(), SITE_IN_ID_BYTES)), "/".into()),
    };
    let message = Message { news, words, link: station.link(&path), id, raisings };
    async move {
        match pager.send(&message).await {
            Ok(()) => (page, event, Ok(())),
            Err(failure) => (page, log::failed(event, &message.words, &failure), Err(failure)),
        }
    }
}
