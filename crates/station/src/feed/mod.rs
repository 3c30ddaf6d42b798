//! One source of lines: what it says, when that was so, and whether it works.

mod clock;
mod faults;
mod liveness;
mod merged;
mod tuning;

use std::mem::discriminant;
use std::time::Duration;

use chrono::{DateTime, TimeDelta, Utc};
use foldhash::HashMap;
use nmea::{AisMessage, Content, Decoder, Message, SetAside};
use units::Moment;
use watch::Fault;

use self::clock::{Clock, ClockError};
pub use self::faults::FeedKind;
use self::faults::Unusable;
use self::liveness::Liveness;
use crate::Movement;

/// A merged feed may carry the reports that many receivers make of themselves.
const MAX_RECEIVERS: usize = 1000;

/// What some lines held.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Batch {
    /// What is for the station, and when each was measured.
    pub reports: Vec<(Moment, Content)>,
    /// What was wrong with each damaged line.
    pub damage: Vec<SetAside>,
    /// Whether any line showed that the feed works, even one that is not about a vessel.
    pub shows_life: bool,
}

/// An AIS feed or the Loran monitor, with no I/O and no clock.
///
/// After each input, read [`Feed::faults`], and call [`Feed::handle_timeout`] by
/// [`Feed::poll_timeout`].
#[derive(Debug)]
pub struct Feed {
    kind: FeedKind,
    name: String,
    silence: Duration,
    decoder: Decoder,
    clock: Clock,
    liveness: Liveness,
    /// Whether each transponder that reports itself is on a vessel.
    receivers: HashMap<u32, Movement>,
    /// When it last gave something usable.
    usable_at: Option<Moment>,
    /// The best of what has come since.
    unusable: Option<Unusable>,
    opened_at: Moment,
    fault: Option<Fault>,
    clock_error: Option<ClockError>,
}

impl Feed {
    /// `name` is what alerts call it, such as `feed tcp://ais.example:10110`. It is at fault once
    /// it has given nothing usable for `silence`.
    pub fn new(kind: FeedKind, name: String, silence: Duration, now: Moment) -> Self {
        Self {
            kind,
            name,
            silence,
            decoder: Decoder::new(),
            clock: Clock::default(),
            liveness: Liveness::default(),
            receivers: HashMap::default(),
            usable_at: None,
            opened_at: now,
            unusable: None,
            fault: None,
            clock_error: None,
        }
    }

    /// Takes lines that arrived together, each of [one message](nmea::separate).
    /// `clock_offset` is how far the wall clock reads ahead of `now`.
    pub fn handle_lines<'a>(
        &mut self,
        now: Moment,
        clock_offset: TimeDelta,
        lines: impl IntoIterator<Item = &'a [u8]>,
    ) -> Batch {
        let mut batch = Batch::default();
        for line in lines {
            let outcome = match self.decoder.read(now, line) {
                Ok(None) => continue,
                Ok(Some(message)) => {
                    let stamp = message.time;
                    self.accept(now, clock_offset, message).and_then(|report| {
                        let liveness = match &report.1 {
                            Content::Ais(ais, _) => {
                                self.liveness.judge(now, line, stamp, Some(ais))
                            }
                            _ => Ok(()),
                        };
                        batch.reports.push(report);
                        liveness
                    })
                }
                Err(why) => self.set_aside(now, line, why),
            };
            match outcome {
                Ok(()) => batch.shows_life = true,
                Err(came) => {
                    self.unusable = self.unusable.max(Some(came));
                    if let Unusable::Damage(why) = came {
                        batch.damage.push(why);
                    }
                }
            }
        }
        if batch.shows_life {
            (self.usable_at, self.unusable, self.fault) = (Some(now), None, None);
        } else {
            // Blank lines, and fragments that are never finished, keep a source open too.
            self.unusable.get_or_insert(Unusable::Damage(SetAside::NotNmea));
        }
        self.handle_timeout(now);
        batch
    }

    /// Says that the source has failed, for this reason. It is at fault until it gives something
    /// usable again.
    pub fn handle_down(&mut self, why: &str) {
        self.fault = Some(faults::down(self.kind, &self.name, why));
        self.unusable = None;
    }

    /// When something next falls due.
    pub fn poll_timeout(&self) -> Option<Moment> {
        let clock = self.clock.due().filter(|_| self.clock_error.is_none());
        let silence = self.unusable.filter(|_| self.fault.is_none()).map(|_| self.silent_at());
        clock.into_iter().chain(silence).min()
    }

    /// Does all that has fallen due.
    pub fn handle_timeout(&mut self, now: Moment) {
        if let Some(came) = self.unusable.filter(|_| now >= self.silent_at()) {
            self.fault = Some(faults::unusable(self.kind, &self.name, self.silence, came));
        }
        // The size of the error varies from report to report, and the alert should not.
        let error = self.clock.error(now);
        if error.as_ref().map(discriminant) != self.clock_error.as_ref().map(discriminant) {
            self.clock_error = error;
        }
    }

    /// Whether it has given something usable, and has not failed since.
    pub fn is_working(&self) -> bool {
        self.usable_at.is_some() && self.fault.is_none()
    }

    /// Each piece of equipment that it speaks for, and that piece's fault. Until it has worked or
    /// failed it speaks for none, so that an alert from before a restart is not rectified early.
    pub fn faults(&self) -> Vec<(String, Option<Fault>)> {
        let mut all = Vec::new();
        if self.usable_at.is_some() || self.fault.is_some() {
            all.push((self.name.clone(), self.fault.clone()));
        }
        let is_undecided = self.clock_error.is_none() && self.clock.due().is_some();
        if self.kind == FeedKind::Traffic && self.usable_at.is_some() && !is_undecided {
            let fault = self.clock_error.map(|error| faults::clock(&self.name, error));
            all.push((format!("clock of {}", self.name), fault));
        }
        all
    }

    fn silent_at(&self) -> Moment {
        self.usable_at.unwrap_or(self.opened_at) + self.silence
    }

    fn accept(
        &mut self,
        now: Moment,
        clock_offset: TimeDelta,
        message: Message,
    ) -> Result<(Moment, Content), Unusable> {
        let Message { time, content, is_own, .. } = message;
        let measured_at = match (self.kind, &content) {
            (FeedKind::Traffic, Content::Ais(ais, _)) if is_own && !self.is_afloat(ais) => {
                return Err(Unusable::OwnReports);
            }
            (FeedKind::Traffic, Content::Ais(AisMessage::Position(report), _)) => {
                match time.map(|stamp| lag_s(now, clock_offset, stamp)) {
                    Some(lag_s) => self.clock.measured_at(now, report.mmsi, lag_s),
                    None => {
                        self.clock.note_unstamped(now);
                        now
                    }
                }
            }
            // A radar has no MMSI, and no vessel has this one.
            (FeedKind::Traffic, Content::Radar(_)) => time.map_or(now, |stamp| {
                self.clock.measured_at(now, u32::MAX, lag_s(now, clock_offset, stamp))
            }),
            (FeedKind::Traffic, Content::Ais(..)) | (FeedKind::Monitor, Content::Loran(_)) => now,
            _ => return Err(Unusable::OtherSentences),
        };
        Ok((measured_at, content))
    }

    /// A base station or a buoy that is heard shows that the antenna and the receiver work.
    fn set_aside(&mut self, now: Moment, line: &[u8], why: SetAside) -> Result<(), Unusable> {
        match why {
            SetAside::NotAVessel | SetAside::OtherAisMessage if self.kind == FeedKind::Traffic => {
                self.liveness.judge(now, line, None, None)
            }
            _ if why.is_damage() => Err(Unusable::Damage(why)),
            _ => Err(Unusable::OtherSentences),
        }
    }

    /// Whether a transponder that reports itself has shown that it is not fixed ashore.
    fn is_afloat(&mut self, message: &AisMessage) -> bool {
        let report = match message {
            AisMessage::Position(report) => report,
            AisMessage::Static(said) => {
                return self.receivers.get(&said.mmsi).is_some_and(Movement::is_proven);
            }
        };
        if self.receivers.len() >= MAX_RECEIVERS {
            self.receivers.clear();
        }
        let movement = self.receivers.entry(report.mmsi).or_default();
        if let Some(position) = report.position {
            movement.observe(position, report.speed_kn);
        }
        movement.is_proven()
    }
}

/// How long before `now` a stamp is. If our own wall clock has been stepped, either the old time or the
/// new may be the right one, so the stamp is measured against whichever it is nearer to.
fn lag_s(now: Moment, clock_offset: TimeDelta, stamp: DateTime<Utc>) -> f64 {
    let by_timers = now.seconds_since(Moment::from_utc(stamp));
    let by_wall = by_timers + clock_offset.as_seconds_f64();
    if by_wall.abs() < by_timers.abs() { by_wall } else { by_timers }
}
