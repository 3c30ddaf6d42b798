//! Alerts for a radar that is silent, cannot be placed, or is out of line.

use std::time::Duration;

use chrono::{DateTime, Utc};
use radar::{Misalignment, Scan, Unplaced};
use serde::{Deserialize, Serialize};
use serde_with::skip_serializing_none;
use site::Place;
use units::{Moment, Plot, rounded};
use utoipa::ToSchema;

use super::Watch;
use super::state::Health;
use crate::outbox::Timer;
use crate::target::radar::{Comparison, EchoId};
use crate::{Fault, VesselId};

/// The `equipment` of a radar's alerts is one of these and then its name.
const RADAR: &str = "radar";
const ALIGNMENT: &str = "alignment of radar";
/// A radar is silent once it has sent nothing for this long.
const SILENCE: Duration = Duration::from_secs(60);
/// Some senders follow each range with a position, so one plot that cannot be placed is no fault.
const UNPLACED_FOR: Duration = Duration::from_secs(5);

/// One radar's condition.
#[skip_serializing_none]
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct RadarStatus {
    /// Its name in the site.
    pub name: String,
    /// Whether it has sent anything in the last minute, and its plots can be placed.
    pub working: bool,
    /// When it last sent anything.
    pub last_heard: Option<DateTime<Utc>>,
    /// What it adds to each true bearing, once enough vessels' AIS has shown that.
    pub bearing_error_deg: Option<f64>,
    /// What it adds to each range, likewise.
    pub range_error_m: Option<f64>,
}

/// Whether an alert's `equipment` is a radar, which the watch itself speaks for.
pub(in crate::watch) fn is_radar(equipment: &str) -> bool {
    radar_of(equipment).is_some()
}

fn radar_of(equipment: &str) -> Option<&str> {
    let rest = equipment.strip_prefix(RADAR).or(equipment.strip_prefix(ALIGNMENT))?;
    if rest.is_empty() { Some(rest) } else { rest.strip_prefix(' ') }
}

fn equipment(kind: &str, name: &str) -> String {
    format!("{kind} {name}").trim_end().to_owned()
}

impl Watch {
    /// The site's radars, and any other that has been heard.
    pub fn radars(&self) -> Vec<RadarStatus> {
        let status = |(name, health): (&smol_str::SmolStr, &Health)| {
            let error = health.alignment.measured();
            RadarStatus {
                name: if name.is_empty() { RADAR.into() } else { name.to_string() },
                working: health.heard_at.and(health.silent_at).is_some()
                    && health.unplaced_since.is_none(),
                last_heard: health.heard_at.map(|at| self.utc(at)),
                bearing_error_deg: error.map(|error| rounded(error.bearing_deg, 1)),
                range_error_m: error.map(|error| error.range_m.round()),
            }
        };
        self.radars.health.iter().map(status).collect()
    }

    /// Starts to listen for the site's radars, and ends the alerts of any others. A recording need
    /// not have the site's radar in it, so with no operator only one that has spoken is missed.
    pub(in crate::watch) fn expect_radars(&mut self, moved_from: Option<&site::Site>) {
        let (site, silent_at) = (self.site.clone(), self.response.out.now + SILENCE);
        let is_kept = |name: &str| {
            let antenna = |site: &site::Site| Some(site.radar(Some(name))?.position);
            let was = moved_from.map_or(antenna(&site), antenna);
            was.zip(antenna(&site)).is_some_and(|(was, is)| was.distance_m(is) < 1.0)
        };
        self.radars.health.retain(|name, _| is_kept(name));
        let alerts = self.response.episodes.all().filter(|(subject, _)| subject.target.is_none());
        let names = alerts.filter_map(|(_, episode)| episode.alert.equipment.clone());
        for name in
            Vec::from_iter(names.filter(|it| radar_of(it).is_some_and(|radar| !is_kept(radar))))
        {
            self.response.set_station_fault(&name, None);
        }
        for radar in site.radars().iter().filter(|_| self.response.settings.attended) {
            let unheard = || Health { silent_at: Some(silent_at), ..Health::default() };
            self.radars.health.entry(radar.name.clone()).or_insert_with(unheard);
            self.response.out.timers.insert((silent_at, Timer::Radars));
        }
    }

    pub(super) fn note_radar_heard(
        &mut self,
        scan: &Scan<'_>,
        plots: &[Plot],
        outcomes: &[Result<(), Unplaced>],
    ) {
        let now = self.response.out.now;
        let health = self.radars.health.entry(scan.name.into()).or_default();
        let was_well =
            health.heard_at.and(health.silent_at).is_some() && health.unplaced_since.is_none();
        if health.silent_at.replace(now + SILENCE).is_none() {
            self.response.out.timers.insert((now + SILENCE, Timer::Radars));
        }
        health.heard_at = Some(now);
        health.sends_heartbeat |= plots.is_empty();
        let placed = plots.iter().zip(outcomes).filter(|(plot, _)| plot.place.is_some());
        match placed.map(|(_, outcome)| *outcome).reduce(Result::or) {
            Some(Err(why)) => {
                let since = *health.unplaced_since.get_or_insert(now);
                if now.since(since) >= UNPLACED_FOR {
                    let name = equipment(RADAR, scan.name);
                    let message =
                        format!("The targets of the {name} are not being watched: {why}.");
                    self.response.set_station_fault(&name, Some(Fault::warning(message)));
                }
            }
            Some(Ok(())) => health.unplaced_since = None,
            None => {}
        }
        if !was_well && health.unplaced_since.is_none() {
            self.response.set_station_fault(&equipment(RADAR, scan.name), None);
        }
    }

    /// Raises an alert for each radar that has now been silent for too long.
    pub(in crate::watch) fn review_radars(&mut self) {
        let now = self.response.out.now;
        for name in Vec::from_iter(self.radars.health.keys().cloned()) {
            let Some(health) = self.radars.health.get_mut(&name) else { continue };
            if health.silent_at.take_if(|at| *at <= now).is_some() {
                let (heard_at, sends_heartbeat) = (health.heard_at, health.sends_heartbeat);
                let may_be_idle =
                    heard_at.is_some_and(|at| !sends_heartbeat && !self.was_tracking(&name, at));
                let name = equipment(RADAR, &name);
                self.response.set_station_fault(&name, Some(silent(&name, may_be_idle)));
            } else if let Some(at) = health.silent_at {
                self.response.out.timers.insert((at, Timer::Radars));
            }
        }
    }

    /// Whether a radar was following anything in the watched area at that moment.
    fn was_tracking(&self, radar: &str, at: Moment) -> bool {
        let owned = self.radars.owners.iter().filter(|((name, _), _)| name == radar);
        let mut echoes = owned.filter_map(|(echo, id)| self.targets.get(id)?.echo(echo));
        echoes.any(|echo| {
            echo.is_held(at) && self.site.place_of(echo.track().point(), |_| 0.0) != Place::Outside
        })
    }

    /// Measures a radar's error by an echo of `holder`, and where `vessel` says that it was.
    pub(super) fn measure_radar(
        &mut self,
        holder: &VesselId,
        vessel: &VesselId,
        echo: &EchoId,
        how: &Comparison,
        scan: &Scan<'_>,
    ) {
        let corrected = self.targets.get(holder).and_then(|it| Some(it.echo(echo)?.correction()));
        let (Some(radar), Some(corrected), Some(Health { alignment, .. })) =
            (scan.radar, corrected, self.radars.health.get_mut(scan.name))
        else {
            return;
        };
        alignment.compare(vessel, how.middle - radar.point, how.echo - radar.point, corrected);
        if alignment.measured().is_some() {
            let is_corrected = alignment.correction() != Misalignment::default();
            let fault = alignment.out_by().map(|error| misaligned(scan.name, error, is_corrected));
            self.response.set_station_fault(&equipment(ALIGNMENT, scan.name), fault);
        }
    }
}

fn silent(name: &str, may_be_idle: bool) -> Fault {
    let opening = format!("The {name} has sent nothing for {} s", SILENCE.as_secs());
    if may_be_idle {
        return Fault::caution(format!(
            "{opening}. It may only have no target. Set it to send RSD or OSD, so that this can be told."
        ));
    }
    Fault::warning(format!(
        "{opening}, so vessels with no AIS are not being watched. Check that it is transmitting and \
         tracking, and its feed."
    ))
}

fn misaligned(name: &str, error: Misalignment, is_corrected: bool) -> Fault {
    let Misalignment { bearing_deg, range_m, .. } = error;
    let side = if bearing_deg < 0.0 { "anticlockwise" } else { "clockwise" };
    let length = if range_m < 0.0 { "short" } else { "long" };
    let standing = match is_corrected {
        true => "Its tracks are corrected for that.",
        false => "Only one vessel has shown that, and its AIS may be at fault.",
    };
    Fault::caution(format!(
        "Against AIS, the radar {name} is out: its bearings by {:.1} degrees {side}, and its ranges \
         {:.0} m {length}. {standing} Check its heading and range alignment, and its point in the site.",
        bearing_deg.abs(),
        range_m.abs()
    ))
}
