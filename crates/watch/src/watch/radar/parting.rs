//! An echo that leaves its target: a breakaway, or AIS that radar contradicts.

use radar::{Echo, Scan};

use super::Watch;
use crate::outbox::Outbox;
use crate::target::Target;
use crate::target::radar::tuning::*;
use crate::target::radar::{Comparison, EchoId, Origin, Parting};
use crate::{EventKind, VesselId, words};

impl Watch {
    /// Gives an echo that no longer agrees with its target one of its own.
    pub(super) fn part(&mut self, id: &VesselId, echo: &EchoId) -> Option<VesselId> {
        let (echo, origin) = self.with_target(id, |target, site, response| {
            let how = if target.may_tow() { Parting::LeftTow } else { Parting::LeftVessel };
            let parted = target.disown_echo(echo)?;
            target.reconsider(site, response);
            Some((parted, target.as_origin(how, response.out.now)))
        })??;
        let own = self.start_target(echo)?;
        self.targets.get_mut(&own)?.echoes_mut().origin = Some(origin);
        Some(own)
    }

    /// The tow that a new echo may have split off.
    pub(super) fn tow_beside(&self, echo: &Echo) -> Option<Origin> {
        let (now, nobody) = (self.response.out.now, VesselId::from(""));
        let tows = self.near(echo.track().point(), &nobody).filter(|_| !echo.is_in_clutter());
        let tows = tows.filter_map(|tow| Some((tow, tow.split_m(echo, now)?)));
        let (tow, _) = tows.min_by(|a, b| a.1.total_cmp(&b.1))?;
        Some(tow.as_origin(Parting::BesideTow, now))
    }

    /// Draws what conclusions it can from where a target that only radar sees has come from. Gives the
    /// name of its tow, if it has just proved to be a breakaway.
    pub(super) fn review_origin(&mut self, id: &VesselId) -> Option<String> {
        let (now, target) = (self.response.out.now, self.targets.get(id)?);
        let origin = target.echoes()?.origin.as_ref().filter(|it| it.how != Parting::BrokeAway)?;
        let (other, since_s) = (origin.target.clone(), now.seconds_since(origin.at));
        let tug = self.targets.get(&other).map(|tug| &**tug);
        let barge = tug.and_then(|tug| target.barge_held_by(tug, &self.site, now));
        if since_s > ORIGIN_S || barge.is_some() {
            self.targets.get_mut(id)?.echoes_mut().origin = None;
            self.part(&other, &barge?);
        } else if target.is_adrift_from(tug, &self.site, now) {
            let origin = self.targets.get_mut(id)?.echoes_mut().origin.as_mut()?;
            origin.how = Parting::BrokeAway;
            return Some(origin.label.clone());
        } else if origin.has_parted() && since_s >= DOUBT_AFTER_S {
            let apart_m = target.point()?.distance(tug?.point()?);
            self.contradict(&other, apart_m);
        }
        None
    }

    /// An echo that keeps company with a vessel that has none is that vessel, and either the radar is
    /// out or the vessel's AIS is. Only other vessels can show which.
    pub(super) fn review_company(
        &mut self,
        id: &VesselId,
        echo: &EchoId,
        how: &Comparison,
        scan: &Scan<'_>,
    ) {
        let (now, Some(target)) = (self.response.out.now, self.targets.get(id)) else { return };
        let Some(echoes) = target.echoes() else { return };
        let Some(run) =
            echoes.company.clone().filter(|it| now.seconds_since(it.since) >= COMPANY_S)
        else {
            return;
        };
        // An echo that once lay on the hull shows that the radar is true.
        let was_on_it = echoes.origin.as_ref().is_some_and(Origin::has_parted);
        let fixed_at =
            self.targets.get(&run.target).and_then(|other| Some(other.lead()?.fix().time));
        if let Some(time) =
            fixed_at.filter(|time| time.seconds_since(run.compared) >= COMPARE_EVERY_S)
            && !was_on_it
        {
            self.measure_radar(id, &run.target, echo, how, scan);
            let company = self.targets.get_mut(id).and_then(|it| it.echoes_mut().company.as_mut());
            company.into_iter().for_each(|company| company.compared = time);
        }
        self.contradict(&run.target, how.middle.distance(how.echo));
    }

    fn contradict(&mut self, id: &VesselId, apart_m: f64) {
        let now = self.response.out.now;
        if self.targets.get(id).is_some_and(|target| target.lacks_echo(&self.site, now)) {
            self.with_target(id, |target, site, response| {
                target.contradict(apart_m, now);
                target.review_equipment(site, response);
            });
        }
    }
}

pub(super) fn announce_breakaway(target: &Target, tow: &str, out: &mut Outbox) {
    let message = format!(
        "Radar shows a breakaway from {tow}, {} from the bridge. It is watched as {}.",
        words::distance(target.bridge_distance_m),
        target.id
    );
    out.log(target.event(EventKind::Breakaway, message));
}
