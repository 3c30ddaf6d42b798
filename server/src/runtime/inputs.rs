//! Radios, feeds and the monitor receiver, on their way to the watch.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use devices::{Event, Radio, Source, SourceSpec, Transmitter};
use modem::Keying;
use nmea::SetAside;
use station::{Batch, Feed, FeedKind};
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio::task::JoinSet;
use tokio::time::timeout;
use watch::{EventKind, Fault};

use super::messages::{Answer, Message, Standby, WatchSender};
use super::parts::Parts;
use super::status::{DeviceKind, DeviceStatus};
use crate::settings::Settings;
use crate::tasks::Tasks;

/// A feed is not read while this many of its reports wait to be stored. Each feed has its own
/// allowance, so one that floods slows only itself.
const MAX_UNSTORED_REPORTS: usize = 24_000;
/// If storage makes no room for this long it has stalled, and the feed is read all the same.
const STALLED_AFTER: Duration = Duration::from_secs(1);
const LOG_DAMAGE_EVERY: Duration = Duration::from_secs(600);
/// Two radios that hear one transmission deliver it within this time.
const SAME_TRANSMISSION: Duration = Duration::from_secs(1);
const FRAMES_REMEMBERED: usize = 8;

/// The devices that the settings name, none of them open.
pub(super) fn list(settings: &Settings) -> Vec<DeviceStatus> {
    let radios = settings.radios.iter().map(|spec| (DeviceKind::Radio, spec.to_string()));
    let feeds = settings.feeds.iter().map(|spec| (DeviceKind::Feed, spec.to_string()));
    let monitor = settings.monitor.iter().map(|spec| (DeviceKind::Monitor, spec.to_string()));
    let closed = |(kind, name)| DeviceStatus { kind, name, connected: false, last_heard: None };
    radios.chain(feeds).chain(monitor).map(closed).collect()
}

/// Opens the devices whose SPECs are wanted. They close when `tasks` is dropped.
///
/// With no watch they are only tested: what they hear is dropped, and their faults are reported.
pub(super) fn open(
    parts: &Arc<Parts>,
    watch: Option<&WatchSender>,
    is_wanted: impl Fn(&str) -> bool,
    tasks: &mut JoinSet<Result<(), Standby>>,
) -> Vec<Transmitter> {
    let device = |(index, status): (usize, DeviceStatus)| {
        is_wanted(&status.name).then(|| Device {
            parts: parts.clone(),
            watch: watch.cloned(),
            index,
            kind: status.kind,
            equipment: format!("{} {}", status.kind.word(), status.name),
        })
    };
    let settings = &parts.settings;
    let mut devices = list(settings).into_iter().enumerate().map(device);
    let millis = |ms: u16| Duration::from_millis(ms.into());
    let link = settings.link;
    let keying = Keying { key_up: millis(link.key_up_ms), tail: millis(link.tail_ms) };

    let (heard, mut transmitters) = (Arc::default(), Vec::new());
    for (spec, device) in settings.radios.iter().zip(devices.by_ref()) {
        let Some(device) = device else { continue };
        let radio = Radio::open(spec.clone(), link.baud, keying);
        transmitters.push(radio.transmitter());
        tasks.start(listen(radio, device, Arc::clone(&heard)));
    }
    for (spec, device) in settings.feeds.iter().chain(&settings.monitor).zip(devices) {
        let Some(device) = device else { continue };
        tasks.start(Reader::new(device, spec).read(spec.clone()));
    }
    transmitters
}

/// Keeps a device's status and its alert.
struct Device {
    parts: Arc<Parts>,
    watch: Option<WatchSender>,
    index: usize,
    kind: DeviceKind,
    equipment: String,
}

impl Drop for Device {
    fn drop(&mut self) {
        self.set_status(false, false);
    }
}

impl Device {
    fn set_status(&self, is_connected: bool, is_heard: bool) {
        let heard = is_heard.then(|| self.parts.clock.date());
        self.parts.health.update(|status| {
            if let Some(status) = status.devices.get_mut(self.index) {
                (status.connected, status.last_heard) = (is_connected, heard.or(status.last_heard));
            }
        });
    }

    /// Gives the watch a message, if there is a watch, and waits until it has been dealt with.
    async fn tell<T>(&self, message: impl FnOnce(Answer<T>) -> Message) -> Result<(), Standby> {
        match &self.watch {
            Some(watch) => watch.ask(message).await.map(drop),
            None => Ok(()),
        }
    }

    fn note<T>(&self, event: Event<T>) -> Option<T> {
        self.set_status(!matches!(event, Event::Down(_)), matches!(event, Event::Data(_)));
        match event {
            Event::Data(data) => return Some(data),
            Event::Up => self.parts.health.set_fault(&self.equipment, None),
            Event::Down(why) => {
                self.parts.health.set_fault(&self.equipment, Some(self.fault(&why)))
            }
        }
        None
    }

    fn fault(&self, why: &str) -> Fault {
        let name = &self.equipment;
        Fault::warning(format!(
            "The {name} is down: {why}. It can poll no tug and sound no klaxon."
        ))
    }
}

/// The latest frames, so that one which two radios hear is not taken for a replay.
#[derive(Default)]
struct Heard(Mutex<VecDeque<(Instant, usize, Vec<u8>)>>);

impl Heard {
    fn is_first(&self, radio: usize, frame: &[u8]) -> bool {
        let mut heard = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        heard.retain(|(at, ..)| at.elapsed() < SAME_TRANSMISSION);
        let first = !heard.iter().any(|(_, other, same)| *other != radio && same == frame);
        heard.push_front((Instant::now(), radio, frame.to_vec()));
        heard.truncate(FRAMES_REMEMBERED);
        first
    }
}

async fn listen(mut radio: Radio, device: Device, heard: Arc<Heard>) -> Result<(), Standby> {
    loop {
        let event = radio.next().await;
        if event == Event::Up {
            device.tell(Message::RadioOpened).await?;
        }
        if let Some(frame) = device.note(event)
            && heard.is_first(device.index, &frame)
        {
            device.tell(|done| Message::Frame(frame, done)).await?;
        }
    }
}

/// Slows a feed to the pace of storage, for as long as storage keeps moving.
struct Allowance {
    room: Arc<Semaphore>,
    is_stalled: bool,
}

impl Allowance {
    fn new() -> Self {
        Self { room: Arc::new(Semaphore::new(MAX_UNSTORED_REPORTS)), is_stalled: false }
    }

    async fn take(&mut self, reports: usize) -> Option<OwnedSemaphorePermit> {
        let patience = if self.is_stalled { Duration::ZERO } else { STALLED_AFTER };
        let room = self.room.clone().acquire_many_owned(reports.min(MAX_UNSTORED_REPORTS) as u32);
        let permit = timeout(patience, room).await.ok().and_then(Result::ok);
        self.is_stalled = permit.is_none();
        permit
    }
}

/// Decodes a feed or the monitor receiver, away from the watch's thread.
struct Reader {
    device: Device,
    feed: Feed,
    damage_logged_at: Option<Instant>,
}

impl Reader {
    fn new(device: Device, spec: &SourceSpec) -> Self {
        let is_monitor = device.kind == DeviceKind::Monitor;
        let kind = if is_monitor { FeedKind::Monitor } else { FeedKind::Traffic };
        let now = device.parts.clock.now();
        let feed = Feed::new(kind, device.equipment.clone(), spec.silence(), now);
        Self { device, feed, damage_logged_at: None }
    }

    async fn read(mut self, spec: SourceSpec) -> Result<(), Standby> {
        let radar = spec.radar().map(str::to_owned);
        let mut source = Source::open(spec);
        let mut allowance = Allowance::new();
        loop {
            let Batch { reports: sentences, damage, .. } = self.next_batch(&mut source).await;
            self.count(&damage).await?;
            if sentences.is_empty() {
                continue;
            }
            let permit = allowance.take(sentences.len()).await;
            // One batch at a time, so that nobody waits behind more than one from each feed.
            self.device
                .tell(|done| Message::Reports(sentences, radar.clone(), permit, done))
                .await?;
        }
    }

    /// Gives the feed its next event or timeout, and passes on what that shows of its health.
    async fn next_batch(&mut self, source: &mut Source) -> Batch {
        let (clock, mut batch) = (&self.device.parts.clock, Batch::default());
        let wait = self.feed.poll_timeout().map_or(Duration::MAX, |due| clock.until(due));
        match timeout(wait, source.next()).await {
            Ok(Event::Data(lines)) => {
                batch = self.feed.handle_lines(clock.now(), clock.offset(), lines.iter());
            }
            Ok(Event::Down(why)) => self.feed.handle_down(&why),
            Ok(Event::Up) => {}
            Err(_) => self.feed.handle_timeout(clock.now()),
        }
        self.device.set_status(self.feed.is_working(), batch.shows_life);
        for (equipment, fault) in self.feed.faults() {
            self.device.parts.health.set_fault(&equipment, fault);
        }
        batch
    }

    /// Counts damaged lines. Any receiver makes some, so only a sample goes in the log.
    async fn count(&mut self, damage: &[SetAside]) -> Result<(), Standby> {
        let Device { parts, equipment, .. } = &self.device;
        for run in damage.chunk_by(PartialEq::eq) {
            let reason = run[0].to_string().to_lowercase().replace(' ', "_");
            parts.health.count_rejected_lines(reason, run.len() as u64);
        }
        let due = self.damage_logged_at.is_none_or(|at| at.elapsed() > LOG_DAMAGE_EVERY);
        if let Some(why) = damage.first().filter(|_| due) {
            self.damage_logged_at = Some(Instant::now());
            let message = format!("A line from the {equipment} was set aside: {why}");
            let event = watch::Event {
                equipment: Some(equipment.clone()),
                reason: Some(why.to_string()),
                ..watch::Event::new(EventKind::ReportRejected, message)
            };
            self.device.tell(|answer| Message::Log(event, answer)).await?;
        }
        Ok(())
    }
}
