//! Reads the tug's receivers, and chooses among them.

use std::time::Duration;

use chrono::{DateTime, NaiveTime, Utc};
use devices::{Event, Lines, Source, SourceSpec};
use futures_util::future::select_all;
use link::Tug;
use nmea::{Decoded, Decoder, Sentence};
use units::{LoranReading, Moment, Position, SatelliteFix};

/// Receivers speak every second or two, so one that is quiet for this long gives way to the next.
const PREFERENCE_LASTS: Duration = Duration::from_secs(5);

/// A fix that has been repeated with the same time for longer than this is stale.
const STUCK_AFTER: Duration = Duration::from_secs(5);

/// How long a speed and course are lent to later fixes that have none.
const MOTION_LASTS: Duration = Duration::from_secs(5);

/// One receiver, and the state of decoding its lines.
pub(crate) struct Receiver {
    pub(crate) spec: SourceSpec,
    source: Source,
    decoder: Decoder,
    stuck_fix: StuckFixDetector,
    pub(crate) status: ReceiverStatus,
}

/// What a receiver has sent so far, for the status line and for `check`.
#[derive(Default)]
pub(crate) struct ReceiverStatus {
    /// Why it is down, while it is.
    pub(crate) fault: Option<String>,
    pub(crate) lines: u64,
    pub(crate) damaged: u64,
    pub(crate) loran: Option<LoranReading>,
    pub(crate) satellite: Option<SatelliteFix>,
    /// It has said at some time that it has no fix.
    pub(crate) no_fix: bool,
}

pub(crate) struct Receivers {
    all: Vec<Receiver>,
    chooser: Chooser,
}

impl Receivers {
    /// `specs` is not empty, and is in order of preference.
    pub(crate) fn open(specs: Vec<SourceSpec>) -> Self {
        let open = |spec: SourceSpec| Receiver {
            source: Source::open(spec.clone()),
            spec,
            decoder: Decoder::new().awaiting_tds(),
            stuck_fix: StuckFixDetector::default(),
            status: ReceiverStatus::default(),
        };
        Self { all: specs.into_iter().map(open).collect(), chooser: Chooser::default() }
    }

    pub(crate) fn all(&self) -> &[Receiver] {
        &self.all
    }

    /// The next event, and the index of its receiver. Safe to cancel.
    pub(crate) async fn next(&mut self) -> (usize, Event<Lines>) {
        let waits = self.all.iter_mut().map(|receiver| Box::pin(receiver.source.next()));
        let (event, index, _) = select_all(waits).await;
        (index, event)
    }

    pub(crate) fn handle(&mut self, now: Moment, index: usize, event: Event<Lines>, tug: &mut Tug) {
        let receiver = &mut self.all[index];
        match event {
            Event::Up => {
                tracing::info!("receiver {} is talking", receiver.spec);
                receiver.status.fault = None;
            }
            Event::Down(why) => {
                tracing::warn!("receiver {}: {why}", receiver.spec);
                receiver.status.fault = Some(why);
                // The decoder learns which sentences a receiver sends, and whether they have
                // checksums. A different receiver may be plugged in next, so it starts afresh.
                receiver.decoder = Decoder::new().awaiting_tds();
            }
            Event::Data(lines) => {
                for sentence in lines.iter().filter_map(|line| receiver.read(now, line)) {
                    match self.chooser.choose(now, index, sentence) {
                        Some(Sentence::Loran(reading)) => tug.handle_loran(now, &reading),
                        Some(Sentence::Satellite(fix)) => tug.handle_satellite(now, fix),
                        Some(Sentence::NoFix) => tug.handle_no_fix(now),
                        Some(Sentence::Ais(_)) | None => {}
                    }
                }
            }
        }
    }
}

impl Receiver {
    fn read(&mut self, now: Moment, line: &[u8]) -> Option<Sentence> {
        let status = &mut self.status;
        status.lines += 1;
        let decoded = self.decoder.decode(now, line).inspect_err(|reason| {
            status.damaged += u64::from(reason.is_damage());
            // A bad cable damages every line, and must not fill the disk.
            if reason.is_damage() && status.damaged.is_power_of_two() {
                let (spec, count) = (&self.spec, status.damaged);
                tracing::warn!("receiver {spec}: {reason} ({count} damaged lines so far)");
            }
        });
        let Decoded { time, sentence } = decoded.ok()??;
        let sentence = match sentence {
            Sentence::Satellite(fix) if self.stuck_fix.is_stuck(now, time, fix.position) => {
                Sentence::NoFix
            }
            Sentence::Loran(reading) if reading.tds.len() < 2 => Sentence::NoFix,
            other => other,
        };
        match &sentence {
            Sentence::Loran(reading) => status.loran = Some(reading.clone()),
            Sentence::Satellite(fix) => status.satellite = Some(*fix),
            Sentence::NoFix => status.no_fix = true,
            Sentence::Ais(_) => {}
        }
        Some(sentence)
    }
}

/// Notices a receiver, or a multiplexer after it, that repeats its last fix with that fix's time.
#[derive(Default)]
struct StuckFixDetector {
    /// The last fix's time of day and position, and when a fix first gave those.
    last: Option<((NaiveTime, Position), Moment)>,
}

impl StuckFixDetector {
    fn is_stuck(&mut self, now: Moment, time: Option<DateTime<Utc>>, position: Position) -> bool {
        let Some(fix) = time.map(|time| (time.time(), position)) else { return false };
        let same = self.last.filter(|(last, _)| *last == fix);
        let (_, since) = *self.last.insert(same.unwrap_or((fix, now)));
        now.since(since) > STUCK_AFTER
    }
}

/// Lower is better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    flagged: bool,
    receiver: usize,
    /// RMA repeats two of GLC's TDs, without the chain.
    unnamed_chain: bool,
}

/// Keeps to one source of each kind while it lasts. Two antennas heard in turn would make the tug
/// seem to jump between them.
#[derive(Default)]
struct Chooser {
    loran: Option<(Moment, Rank)>,
    satellite: Option<(Moment, Rank)>,
    /// The last fix with a speed. Only RMC has one, and GGA or GLL usually follows it.
    motion: Option<(Moment, SatelliteFix)>,
}

impl Chooser {
    fn choose(&mut self, now: Moment, receiver: usize, sentence: Sentence) -> Option<Sentence> {
        let plain = Rank { flagged: false, receiver, unnamed_chain: false };
        match sentence {
            Sentence::Loran(ref reading) => {
                let rank = Rank {
                    flagged: reading.is_flagged(),
                    unnamed_chain: reading.gri.is_none(),
                    ..plain
                };
                try_take_over(&mut self.loran, now, rank).then_some(sentence)
            }
            Sentence::Satellite(fix) => try_take_over(&mut self.satellite, now, plain)
                .then(|| Sentence::Satellite(self.with_motion(now, fix))),
            other => Some(other),
        }
    }

    fn with_motion(&mut self, now: Moment, fix: SatelliteFix) -> SatelliteFix {
        if fix.speed_kn.is_some() {
            self.motion = Some((now, fix));
        }
        let motion = self.motion.filter(|(at, _)| now.since(*at) <= MOTION_LASTS);
        motion.map_or(fix, |(_, moving)| SatelliteFix { position: fix.position, ..moving })
    }
}

/// Whether a reading of this rank is used. If so, its source becomes the `holder`.
///
/// It is used if it ranks at least as well as the holder, or the holder has gone quiet. It is also used
/// if it is the holder's own and has become flagged, so that the flag is passed on at once.
fn try_take_over(holder: &mut Option<(Moment, Rank)>, now: Moment, rank: Rank) -> bool {
    let wins = holder.is_none_or(|(at, held)| {
        rank <= held || rank == Rank { flagged: true, ..held } || now.since(at) > PREFERENCE_LASTS
    });
    if wins {
        *holder = Some((now, rank));
    }
    wins
}

#[cfg(test)]
mod tests {
    use units::{Gri, Signal, Td};

    use super::*;

    fn at(second: i64) -> Moment {
        Moment::from_millis(second * 1000)
    }

    fn fix(lat: f64, speed_kn: Option<f64>) -> Sentence {
        let position = Position { lat, lon: -90.0 };
        Sentence::Satellite(SatelliteFix { position, speed_kn, course_deg: None })
    }

    fn tds(gri: Option<Gri>, master: Signal) -> Sentence {
        let tds = [11_700.0, 28_700.0].map(Td::valid).into_iter().collect();
        Sentence::Loran(LoranReading { gri, master, tds })
    }

    #[test]
    fn the_second_receiver_speaks_only_while_the_first_is_quiet() {
        let mut chooser = Chooser::default();
        let mut chosen =
            |second, index| chooser.choose(at(second), index, fix(30.0, None)).is_some();
        let turns = [chosen(0, 0), chosen(1, 1), chosen(6, 1), chosen(7, 0), chosen(8, 1)];
        assert_eq!(turns, [true, false, true, true, false]);
    }

    #[test]
    fn one_old_sentence_that_keeps_coming_is_no_fix() {
        let mut times = StuckFixDetector::default();
        let mut is_stuck = |second, stamp| {
            times.is_stuck(at(second), Some(at(stamp).to_utc()), Position { lat: 30.0, lon: -90.0 })
        };
        let verdicts = [(0, 100), (1, 101), (2, 101), (7, 101), (60, 101), (61, 160)]
            .map(|(a, b)| is_stuck(a, b));
        assert_eq!(verdicts, [false, false, false, true, true, false]);
    }

    #[test]
    fn gga_keeps_the_speed_of_a_recent_rmc() {
        let mut chooser = Chooser::default();
        chooser.choose(at(0), 0, fix(30.0, Some(6.0)));
        assert_eq!(chooser.choose(at(1), 0, fix(30.1, None)), Some(fix(30.1, Some(6.0))));
        assert_eq!(chooser.choose(at(9), 0, fix(30.2, None)), Some(fix(30.2, None)));
    }

    #[test]
    fn glc_outranks_rma_and_a_flag_is_passed_on_at_once() {
        let mut chooser = Chooser::default();
        let mut chosen =
            |index, gri, master| chooser.choose(at(0), index, tds(gri, master)).is_some();
        assert!(chosen(0, Some(Gri(7980)), Signal::Valid));
        assert!(!chosen(0, None, Signal::Valid));
        assert!(chosen(0, Some(Gri(7980)), Signal::Blink));
        assert!(chosen(1, Some(Gri(9930)), Signal::Valid));
    }
}
