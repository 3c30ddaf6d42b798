//! Air drafts and the level of the water, on their way to the watch.

use std::sync::Arc;

use units::Moment;
use watch::{AirDrafts, HeightCommand, Refusal, WaterLevel};

use crate::Station;

impl Station {
    /// Replaces the owner's list of air drafts.
    pub fn set_air_drafts(&mut self, now: Moment, listed: Arc<AirDrafts>) {
        self.watch.set_air_drafts(now, listed);
        self.pass_requests(now);
    }

    /// The level of the water that was last given.
    pub fn water_level(&self) -> Option<&WaterLevel> {
        self.watch.water_level()
    }

    /// See [`watch::Watch::adopt_water_level`].
    pub fn adopt_water_level(&mut self, now: Moment, water: WaterLevel) {
        self.watch.adopt_water_level(now, water);
        self.pass_requests(now);
    }

    /// Carries out a command in `actor`'s name, or says why not.
    pub fn handle_height_command(
        &mut self,
        now: Moment,
        actor: &str,
        command: HeightCommand,
    ) -> Result<(), Refusal> {
        // A captain gives the height on calling in, which may be before the tug has been heard.
        if let HeightCommand::AirDraft { vessel, .. } = &command
            && self.register.get(vessel).is_some()
        {
            self.expect_tug(now, vessel);
        }
        let outcome = self.watch.handle_height_command(now, actor, command);
        self.pass_requests(now);
        outcome
    }
}
