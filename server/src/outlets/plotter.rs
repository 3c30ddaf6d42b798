//! Serves the tracks as AIS sentences over TCP, so that a chart plotter can show the fleet. A target
//! that only radar sees goes out as TLL, which a plotter draws as a radar target.
//!
//! A plotter dates each sentence by its arrival. So a fix goes out once, and only while it is
//! fresh, and a vessel that falls silent ages on the plotter as it should.

use std::collections::HashMap;
use std::convert::Infallible;
use std::io;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Context;
use chrono::{DateTime, TimeDelta, Utc};
use nmea::{AisDetails, AisPosition, AisStatic};
use station::Vessel;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::watch as latest;
use tokio::task::JoinSet;
use tokio::time::{MissedTickBehavior, interval, sleep, timeout};
use units::Position;
use watch::{Source, VesselKind};

use super::echoes::{Echo, SentEchoes};
use crate::runtime::Handle;

const MAX_PLOTTERS: usize = 32;
const UPDATE_INTERVAL: Duration = Duration::from_secs(1);
const WRITE_TIMEOUT: Duration = Duration::from_secs(30);

/// The oldest fix that is sent as it arrives. A tug's may be 40 s old by then.
const FRESH: TimeDelta = TimeDelta::seconds(45);
/// The oldest that is sent to a plotter that has just connected, and may have had it before.
const FRESH_AT_CONNECTION: TimeDelta = TimeDelta::seconds(3);

/// Plotters forget a target that has been quiet, so its name is repeated.
const NAME_INTERVAL: Duration = Duration::from_secs(60);

/// A tug with no MMSI goes out as its number plus this. No country has been given that range.
const TUG_MMSI_BASE: u32 = 100_000_000;
const TUG_MMSI_COUNT: u32 = 10_000_000;

/// The vessels under watch at one moment, which all plotters share.
#[derive(Default)]
struct Fleet {
    targets: Vec<Target>,
    echoes: Vec<Echo>,
}

/// The port that plotters connect to.
pub(crate) struct PlotterPort(TcpListener);

impl PlotterPort {
    pub(crate) async fn bind(address: &str) -> anyhow::Result<Self> {
        let listener = (TcpListener::bind(address).await)
            .with_context(|| format!("cannot listen for chart plotters on {address}"))?;
        tracing::info!(address = %listener.local_addr()?, "serving chart plotters");
        Ok(Self(listener))
    }

    /// Serves plotters until this is dropped. A standby hangs up on them.
    pub(crate) async fn run(self, station: Handle) -> Infallible {
        let (fleet, mut plotters) = (latest::Sender::new(Arc::<Fleet>::default()), JoinSet::new());
        let mut updates = interval(UPDATE_INTERVAL);
        updates.set_missed_tick_behavior(MissedTickBehavior::Delay);
        loop {
            tokio::select! {
                accepted = self.0.accept() => match accepted {
                    Ok((plotter, _)) if plotters.len() < MAX_PLOTTERS => {
                        plotters.spawn(serve(plotter, fleet.subscribe()));
                    }
                    Ok((_, peer)) => tracing::debug!(%peer, "too many chart plotters"),
                    // Out of file descriptors, most likely, and trying again at once would spin.
                    Err(_) => sleep(UPDATE_INTERVAL).await,
                },
                Some(_) = plotters.join_next() => {}
                _ = updates.tick(), if !plotters.is_empty() => match station.vessels().await {
                    Ok(vessels) => {
                        let targets = vessels.iter().filter_map(Target::of).collect();
                        let echoes = vessels.iter().filter_map(Echo::of).collect();
                        fleet.send_replace(Arc::new(Fleet { targets, echoes }));
                    }
                    Err(_) => plotters.abort_all(),
                },
            }
        }
    }
}

/// A slow plotter skips updates, and so holds up nobody.
async fn serve(mut plotter: TcpStream, mut fleet: latest::Receiver<Arc<Fleet>>) -> io::Result<()> {
    let (mut sent_targets, mut sent_echoes, mut ignored) =
        (SentTargets::default(), SentEchoes::default(), [0; 512]);
    loop {
        tokio::select! {
            Ok(()) = fleet.changed() => {
                let fleet = fleet.borrow_and_update().clone();
                let (Fleet { targets, echoes }, date) = (&*fleet, Utc::now());
                let mut sentences = sent_targets.sentences(Instant::now(), date, targets);
                sentences += &sent_echoes.sentences(date, echoes);
                timeout(WRITE_TIMEOUT, plotter.write_all(sentences.as_bytes())).await??;
            }
            read = plotter.read(&mut ignored) => if read? == 0 {
                return Ok(());
            },
        }
    }
}

/// A vessel in the terms of AIS.
struct Target {
    fixed_at: DateTime<Utc>,
    report: AisPosition,
    particulars: Option<AisStatic>,
    /// Such as `AIS+RADAR`. AIS has no field for that, so it goes where a destination would.
    sources: String,
}

impl Target {
    /// `None` for a vessel with no position, or with which contact is lost.
    fn of(Vessel { track, .. }: &Vessel) -> Option<Self> {
        let position = Position { lat: track.lat?, lon: track.lon? };
        let (known, is_tug) = (&track.particulars, track.poll_interval_s.is_some());
        let mmsi = match (known.mmsi, track.id.as_str().parse().ok()?) {
            (Some(mmsi), _) => mmsi,
            (None, number @ ..TUG_MMSI_COUNT) if is_tug => TUG_MMSI_BASE + number,
            (None, number) => number,
        };
        let name = known.name.clone().or_else(|| is_tug.then(|| format!("TUG {}", track.id)));
        let is_on_radar = track.sources.contains(&Source::Radar);
        track.reckoned.is_none().then_some(Self {
            sources: Vec::from_iter(track.sources.iter().map(|source| source.name())).join("+"),
            fixed_at: track.time?,
            report: AisPosition {
                mmsi,
                position: Some(position),
                speed_kn: track.speed_kn,
                course_deg: track.course_deg,
                heading_deg: track.heading_deg,
                ..AisPosition::default()
            },
            particulars: (name.is_some() || is_on_radar).then(|| AisStatic {
                mmsi,
                name,
                ship_type: known.kind.and_then(ship_type),
                length_m: known.length_m,
                beam_m: known.beam_m,
            }),
        })
    }
}

/// The AIS ship type for a kind. Where a kind has several codes, the highest is the one that says
/// nothing more about the vessel.
fn ship_type(kind: VesselKind) -> Option<u8> {
    (0..100).rfind(|&code| VesselKind::from_ship_type(code) == Some(kind))
}

/// What one plotter has been sent of the vessels that go out as AIS.
#[derive(Default)]
struct SentTargets {
    /// `None` until the plotter's first update.
    by_mmsi: Option<HashMap<u32, SentTarget>>,
}

struct SentTarget {
    /// The time of the last fix that was sent, or passed over as too old.
    fixed_at: DateTime<Utc>,
    /// When its name was last sent.
    named_at: Option<Instant>,
}

impl SentTargets {
    /// The sentences for the fixes that are new since the last call, and the names that are due.
    fn sentences(&mut self, now: Instant, date: DateTime<Utc>, targets: &[Target]) -> String {
        let oldest = date - if self.by_mmsi.is_some() { FRESH } else { FRESH_AT_CONNECTION };
        let (before, mut sentences) = (self.by_mmsi.take().unwrap_or_default(), String::new());
        let by_mmsi = self.by_mmsi.insert(HashMap::new());
        for Target { fixed_at, report, particulars, sources } in targets {
            let sent = before.get(&report.mmsi);
            let mut named_at = sent.and_then(|sent| sent.named_at);
            let is_new = sent.is_none_or(|sent| sent.fixed_at != *fixed_at);
            let is_fresh = *fixed_at >= oldest;
            if is_new && is_fresh {
                sentences += &nmea::write::ais_position(report);
            }
            let name_is_due = named_at.is_none_or(|at| is_new && now - at >= NAME_INTERVAL);
            if let Some(particulars) = particulars.as_ref().filter(|_| name_is_due && is_fresh) {
                sentences += &nmea::write::ais_static_bound_for(
                    particulars,
                    &AisDetails::default(),
                    sources,
                );
                named_at = Some(now);
            }
            by_mmsi.insert(report.mmsi, SentTarget { fixed_at: *fixed_at, named_at });
        }
        sentences
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How many lines a new plotter gets at each second, of a vessel last fixed at another.
    fn lines<const N: usize>(updates: [(u32, u32); N]) -> [usize; N] {
        let (mut sent_targets, start) = (SentTargets::default(), Instant::now());
        let date = |second: u32| DateTime::from_timestamp(second.into(), 0).unwrap();
        updates.map(|(now_s, fixed_s)| {
            let target = Target {
                fixed_at: date(fixed_s),
                report: AisPosition::default(),
                particulars: Some(AisStatic::default()),
                sources: String::new(),
            };
            let now = start + Duration::from_secs(now_s.into());
            sent_targets.sentences(now, date(now_s), &[target]).lines().count()
        })
    }

    #[test]
    fn a_fix_goes_out_once_and_a_name_once_a_minute() {
        assert_eq!(lines([(0, 0), (1, 0), (10, 10), (90, 10), (95, 95)]), [3, 0, 1, 0, 3]);
    }

    #[test]
    fn a_plotter_that_connects_gets_no_position_until_the_next_fix() {
        assert_eq!(lines([(100, 90), (200, 90), (210, 210)]), [0, 0, 3]);
    }

    #[test]
    fn a_fix_that_arrives_minutes_late_is_not_passed_on_as_new() {
        assert_eq!(lines([(500, 200), (510, 210), (520, 490)]), [0, 0, 3]);
    }
}
