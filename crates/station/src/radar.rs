//! Radar plots, and the count of those that could not be used.

use units::{Moment, Plot};
use watch::{Particulars, Refusal, Reply, Unplaced, VesselId};

use crate::Station;

impl Station {
    /// Takes what one sentence says of a radar's targets, which may be only that it is alive.
    /// `radar` names one of the site's, if that has several.
    pub fn handle_plots(
        &mut self,
        now: Moment,
        measured_at: Moment,
        radar: Option<&str>,
        plots: &[Plot],
    ) {
        for outcome in self.watch.handle_plots(now, measured_at, radar, plots) {
            match outcome {
                Ok(()) => self.tally.accepted += 1,
                Err(Unplaced::Nowhere) => _ = self.tally.count("null_position"),
                Err(why) => self.reject(now, None, "radar_unplaced", &why),
            }
        }
        self.pass_requests(now);
    }

    /// Names and sizes a target that only radar sees: see [`watch::Watch::identify`].
    pub fn identify(
        &mut self,
        now: Moment,
        actor: &str,
        vessel: &VesselId,
        said: Particulars,
    ) -> Result<Reply, Refusal> {
        self.watch.identify(now, actor, vessel, said)
    }
}
