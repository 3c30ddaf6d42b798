//! Where a target that only radar sees has come from, and AIS that radar contradicts.

use radar::Echo;
use site::{Place, Site};
use track::{Estimate, Track};
use units::Moment;

use super::EchoId;
use super::agreement::off_hull;
use super::tuning::*;
use super::{Origin, Parting};
use crate::target::Target;
use crate::{Fault, Source, words};

impl Target {
    /// The origin of an echo that leaves this target.
    pub(crate) fn as_origin(&self, how: Parting, at: Moment) -> Origin {
        Origin { target: self.id.clone(), label: self.label(), at, how }
    }

    /// The tow that it has broken away from.
    pub(crate) fn broke_from(&self) -> Option<&Origin> {
        self.echoes()?.origin.as_ref().filter(|origin| origin.how == Parting::BrokeAway)
    }

    /// What a sentence calls a target that only radar sees.
    pub(in crate::target) fn radar_label(&self) -> Option<String> {
        let (id, name) = (&self.id, self.state.identity.name());
        self.is_radar_only().then(|| match (self.broke_from(), name) {
            (Some(tow), Some(name)) => format!("Breakaway {name} ({id}) from {}", tow.label),
            (Some(tow), None) => format!("Breakaway {id} from {}", tow.label),
            (None, Some(name)) => format!("{name} ({id})"),
            (None, None) => format!("Radar target {id}"),
        })
    }

    /// How far a new echo is from this target's tow, if it is near enough to have split off that.
    pub(crate) fn split_m(&self, echo: &Echo, now: Moment) -> Option<f64> {
        let lead = self.lead().filter(|lead| self.may_tow() && !self.is_stale(lead, now))?;
        let (point, hull) = (echo.track().point(), self.body_on(lead).hull);
        // A radar takes a while to acquire an echo, so it is where the tow has just been that counts.
        let off_m = |time: Moment| {
            let off_hull = off_hull(hull, lead.estimate().point_at(time), lead, 0.0, point).norm();
            let held = self.attachments().iter().filter(|attachment| attachment.echo.is_held(now));
            held.map(|attachment| attachment.echo.at(time).1.distance(point))
                .fold(off_hull, f64::min)
        };
        let times = [0.0, 0.5, 1.0].map(|share| now.plus_seconds(-share * SPLIT_S));
        let off_m = times.into_iter().map(off_m).fold(f64::INFINITY, f64::min);
        (off_m < if self.is_tow() { SPLIT_M } else { UNDECLARED_SPLIT_M }).then_some(off_m)
    }

    /// Whether it has shown itself to be adrift from the tow that it came from, which is `tug`.
    pub(crate) fn is_adrift_from(&self, tug: Option<&Self>, site: &Site, now: Moment) -> bool {
        let origin = self.echoes().and_then(|echoes| echoes.origin.as_ref());
        let Some((origin, echo)) = origin.zip(self.main_echo()) else { return false };
        let (estimate, tugs) = (echo.track().estimate(), tug.and_then(Self::lead));
        let (speed_mps, tugs) = (estimate.speed_mps(), tugs.map(Track::estimate));
        let is_parting = tugs.is_none_or(|tugs| are_parting(tugs, estimate));
        // A barge keeps some of its way, so what is fast the other way is a boat that the tow has met.
        let is_met = origin.how == Parting::BesideTow
            && tugs.is_some_and(|tugs| {
                tugs.held_s > 2.0 * SPLIT_S
                    && tugs
                        .velocity_if_moving()
                        .is_some_and(|velocity| velocity.dot(estimate.velocity) < 0.0)
            });
        let is_adrift = is_parting && speed_mps < if is_met { ADRIFT_MPS } else { FLOOD_MPS };
        match origin.how {
            // A tug leaves barges at their berths all day long.
            Parting::LeftTow => {
                is_adrift
                    && (estimate.velocity_if_moving().is_some()
                        || self.place_of(echo.track(), site) != Place::Berth)
            }
            Parting::BesideTow => {
                // Until something has put the tug elsewhere, a new echo may be the tug's own.
                let is_not_the_tug =
                    tug.is_some_and(|tug| tug.has_reported_since(origin.at) || tug.has_echo(now));
                // A tug passes buoys, and their noise can look like way for a plot or two.
                let has_moved = echo.at(origin.at).1.distance(estimate.point) > MOVED_M
                    && estimate.velocity_if_moving().is_some()
                    && estimate.held_s >= JOIN_AGE_S;
                is_adrift && is_not_the_tug && has_moved
            }
            Parting::LeftVessel | Parting::BrokeAway => false,
        }
    }

    /// The echo that `tug` holds, if that may be the barge and this target the tug. A radar gives the
    /// old number to either when an echo splits, and the next report may be minutes away. Where both
    /// could be adrift, the one that matters is the one that is not leaving the bridge.
    pub(crate) fn barge_held_by(&self, tug: &Self, site: &Site, now: Moment) -> Option<EchoId> {
        let origin = self.echoes()?.origin.as_ref().filter(|it| it.how == Parting::BesideTow)?;
        let held = tug.main_echo().filter(|echo| echo.is_held(now))?;
        let (own, its) = (self.main_echo()?.track().estimate(), held.track().estimate());
        let distance_m = |point| site.nearest_bridge(point).1;
        let is_leaving = |it: &Estimate| distance_m(it.point + it.velocity) > distance_m(it.point);
        let is_the_barge = its.speed_mps() < FLOOD_MPS
            && are_parting(own, its)
            && match (is_leaving(own), is_leaving(its)) {
                (true, false) => true,
                (false, true) => false,
                _ => its.speed_mps() < own.speed_mps(),
            };
        let has_changed = are_parting(tug.state.sources.reported()?.estimate(), its);
        (is_the_barge && has_changed && !tug.has_reported_since(origin.at))
            .then(|| (held.radar().clone(), held.number()))
    }

    pub(crate) fn has_reported_since(&self, time: Moment) -> bool {
        self.state.sources.reported().is_some_and(|it| it.fix().time.seconds_since(time) > JOIN_S)
    }

    /// Notes that radar puts the vessel `apart_m` from where its AIS does.
    pub(crate) fn contradict(&mut self, apart_m: f64, now: Moment) {
        let shown = self.echoes_mut().contradicted.map(|(_, shown_m)| shown_m);
        // The alert's words should not change with every plot.
        let shown_m = shown.filter(|shown_m| (0.5..2.0).contains(&(apart_m / shown_m)));
        self.echoes_mut().contradicted = Some((now, shown_m.unwrap_or(apart_m)));
    }

    /// What radar says against its AIS. The echo is judged where it is, so this makes no sound.
    pub(in crate::target) fn radar_doubt(&self, now: Moment) -> Option<Fault> {
        let contradicted = self.echoes()?.contradicted;
        if let Some((_, apart_m)) = contradicted.filter(|(at, _)| now.seconds_since(*at) < DOUBT_S)
        {
            return Some(Fault::caution(format!(
                "radar has no echo where its AIS puts it, and follows one about {} away. Its AIS \
                 may be faulty or spoofed.",
                words::distance(apart_m)
            )));
        }
        let is_frozen = self.state.sources.get(Source::Ais)?.is_frozen();
        (is_frozen && self.is_led_by_radar())
            .then(|| Fault::caution("its AIS position is frozen, so it is followed by radar."))
    }
}

/// Whether two velocities differ by more than noise explains.
fn are_parting(a: &Estimate, b: &Estimate) -> bool {
    let sigma_mps = a.velocity_sigma_mps().hypot(b.velocity_sigma_mps());
    a.velocity.distance(b.velocity) > OWN_VELOCITY_MPS + OWN_VELOCITY_SIGMAS * sigma_mps
}
