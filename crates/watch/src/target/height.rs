//! How tall a target is, and whether it has met a span that is lower.

use geometry::Gap;
use site::Bridge;

use super::Target;
use super::closest::Before;
use super::tuning::STOPPED_MPS;
use crate::Stage;
use crate::response::Response;
use crate::threat::{Height, Sighting};

impl Target {
    /// An operator has it from the captain, of this voyage. Of any other figures the greatest counts.
    pub(crate) fn air_draft_m(&self, response: &Response) -> Option<f64> {
        let (identity, listed) = (&self.state.identity, &response.heights.listed);
        let given = self.state.given_air_draft.filter(|(_, until)| response.out.utc_now() < *until);
        given.map(|(air_draft_m, _)| air_draft_m).or_else(|| {
            let mmsi = || identity.mmsi().or_else(|| self.state.vessel.as_str().parse().ok());
            let listed = (!listed.is_empty()).then(|| listed.get(mmsi()?)).flatten();
            identity.air_drafts_m().into_iter().chain([listed]).flatten().reduce(f64::max)
        })
    }

    pub(super) fn height(&self, response: &Response) -> Option<Height> {
        let air_draft_m = self.air_draft_m(response)?;
        Some(Height { air_draft_m, water_m: response.heights.water_m(response.out.utc_now()) })
    }

    /// What shows that it may have struck overhead. Where on the hull its highest point stands is not
    /// known, so that is taken to have been reached once the antenna is across, or the hull has stopped
    /// under the span.
    pub(super) fn overhead_evidence(
        &self,
        sighting: &Sighting<'_>,
        bridge: &Bridge,
        (stage, before): (Option<Stage>, Option<Before>),
        response: &Response,
    ) -> Option<(Gap, String)> {
        let height = self.height(response).filter(|_| !sighting.has_permit)?;
        let (estimate, deck) = (sighting.estimate(), bridge.deck());
        let crossed = before.and_then(|before| deck.first_meeting(before.point, estimate.point));
        let nearest = deck.nearest(estimate.point);
        let has_stopped_under = stage >= Some(Stage::Closing)
            && (estimate.velocity_if_moving().is_none() || estimate.speed_mps() < STOPPED_MPS)
            && nearest.point.distance(estimate.point) < sighting.body.hull.bow_m;
        let spot = crossed.or(has_stopped_under.then_some(nearest))?;
        let passage = bridge.passage_near(spot.along_m).filter(|passage| {
            passage.opening.beyond_m(spot.along_m) < passage.opening.length_m()
        })?;
        let over_m = -height.spare_m(passage).filter(|&spare_m| spare_m < 0.0)?;
        let mut gap = bridge.structure.gap(sighting.body.hull, sighting.pose());
        gap.spot = spot;
        Some((gap, format!("it reached {}, for which it is {over_m:.1} m too tall", passage.name)))
    }
}
