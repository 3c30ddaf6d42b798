//! An echo that leaves its target: a breakaway, or AIS that radar contradicts.

use radar::{Echo, Misalignment, Scan};

use super::Watch;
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

    /// Draws what conclusions it can from where a target that only radar sees has come from.
    pub(super) fn review_origin(&mut self, id: &VesselId) {
        let (now, Some(target)) = (self.response.out.now, self.targets.get(id)) else { return };
        let origin = target.echoes().and_then(|echoes| echoes.origin.as_ref());
        let Some(origin) = origin.filter(|origin| origin.how != Parting::BrokeAway) else { return };
        let (other, since_s) = (origin.target.clone(), now.seconds_since(origin.at));
        if since_s > ORIGIN_S {
            self.with_target(id, |target, _, _| target.echoes_mut().origin = None);
        } else if target.is_adrift_from(self.targets.get(&other).map(|tug| &**tug), now) {
            self.with_target(id, announce_breakaway);
        } else if origin.has_parted() && since_s >= DOUBT_AFTER_S {
            let points =
                target.point().zip(self.targets.get(&other).and_then(|other| other.point()));
            points.into_iter().for_each(|(echo, ais)| self.contradict(&other, echo.distance(ais)));
        }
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
        let Some((echoes, own)) = target.echoes().zip(target.echo(echo)) else { return };
        let Some(suit) =
            echoes.company.clone().filter(|it| now.seconds_since(it.since) >= COMPANY_S)
        else {
            return;
        };
        // An echo that once lay on the hull shows that the radar is true.
        let was_on_it = echoes.origin.as_ref().is_some_and(Origin::has_parted);
        let known = self.radars.health.get(scan.name).map(|health| health.alignment.correction());
        let is_explained = own.correction() == Misalignment::default()
            && known.is_some_and(|known| known != Misalignment::default());
        let fixed_at =
            self.targets.get(&suit.target).and_then(|other| Some(other.lead()?.fix().time));
        if let Some(time) =
            fixed_at.filter(|time| time.seconds_since(suit.compared) >= COMPARE_EVERY_S)
            && !was_on_it
        {
            self.measure_radar(id, &suit.target, echo, how, scan);
            let company = self.targets.get_mut(id).and_then(|it| it.echoes_mut().company.as_mut());
            company.into_iter().for_each(|company| company.compared = time);
        }
        if !is_explained {
            self.contradict(&suit.target, how.middle.distance(how.echo));
        }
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

fn announce_breakaway(
    target: &mut Target,
    site: &site::Site,
    response: &mut crate::response::Response,
) {
    let Some(origin) = target.echoes_mut().origin.as_mut() else { return };
    origin.how = Parting::BrokeAway;
    let (tow, off) = (origin.label.clone(), words::distance(target.bridge_distance_m));
    let message = format!(
        "Radar shows a breakaway from {tow}, {off} from the bridge. It is watched as {}.",
        target.id
    );
    response.out.log(target.event(EventKind::Breakaway, message));
    target.reconsider(site, response);
}
