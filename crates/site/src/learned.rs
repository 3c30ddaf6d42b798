//! Looking up what a site has learned of its traffic.

use std::sync::Arc;

use geometry::{Hull, Xy};
use track::Track;
use traffic::{Assessment, Suspicion, Traffic};

use crate::{Bridge, Site};

impl Site {
    /// The same site, with other learned traffic.
    pub fn with_traffic(mut self, traffic: Traffic) -> Self {
        for bridge in &mut self.bridges {
            bridge.learned_as = traffic.number_of(&bridge.for_traffic(), &self.plane);
        }
        Self { traffic: Some(Arc::new(traffic)), ..self }
    }

    /// Whether it has learned how one of its bridges is approached.
    pub fn has_learned(&self, bridge: &Bridge) -> bool {
        self.traffic.is_some() && bridge.learned_as.is_some()
    }

    /// How a track compares with past traffic, if it puts a bridge at stake and enough is known.
    pub fn assess(
        &self,
        bridge: &Bridge,
        track: &Track,
        hull: Hull,
        before: Option<Suspicion>,
    ) -> Option<Assessment> {
        self.traffic.as_ref()?.assess(
            bridge.learned_as?,
            &bridge.for_traffic(),
            track,
            hull,
            before,
        )
    }

    /// Whether past traffic shows no short way by water from a point to a bridge.
    pub fn is_cut_off(&self, bridge: &Bridge, point: Xy) -> bool {
        let learned = self.traffic.as_ref().zip(bridge.learned_as);
        learned.is_some_and(|(traffic, n)| traffic.is_cut_off(n, &bridge.for_traffic(), point))
    }
}
