//! Air drafts and the level of the water, as people and gauges give them.

use std::sync::Arc;
use std::time::Duration;

use units::Moment;

use super::Watch;
use crate::outbox::Timer;
use crate::{
    AirDrafts, Event, EventKind, Fault, HeightCommand, MAX_AIR_DRAFT_M, MAX_WATER_LEVEL_M, Refusal,
    VesselId, WATER_LEVEL, WaterLevel,
};

/// A tide moves through a quarter of its range in well under this time.
const USUAL_LEVEL_LIFE: Duration = Duration::from_secs(3 * 3600);
const LONGEST_LEVEL_LIFE: Duration = Duration::from_secs(31 * 24 * 3600);
/// By then a vessel may have taken on another load.
const AIR_DRAFT_LIFE: Duration = Duration::from_secs(12 * 3600);

impl Watch {
    /// Replaces the owner's list of air drafts.
    pub fn set_air_drafts(&mut self, now: Moment, listed: Arc<AirDrafts>) {
        self.at(now, |watch| {
            watch.response.heights.listed = listed;
            watch.reconsider_heights();
        });
    }

    /// The level of the water that was last given.
    pub fn water_level(&self) -> Option<&WaterLevel> {
        self.response.heights.water.as_ref()
    }

    /// Takes up a level that was given to another run or station, unless a later one stands.
    pub fn adopt_water_level(&mut self, now: Moment, water: WaterLevel) {
        if self.water_level().is_none_or(|own| own.set.time < water.set.time) {
            self.at(now, |watch| watch.follow_water(water));
        }
    }

    /// Carries out a command in `actor`'s name, or says why not.
    pub fn handle_height_command(
        &mut self,
        now: Moment,
        actor: &str,
        command: HeightCommand,
    ) -> Result<(), Refusal> {
        self.at(now, |watch| match command {
            HeightCommand::WaterLevel { level_m, valid } => {
                watch.set_water_level(level_m, valid.unwrap_or(USUAL_LEVEL_LIFE), actor)
            }
            HeightCommand::AirDraft { vessel, air_draft_m } => {
                watch.give_air_draft(&vessel, air_draft_m, actor)
            }
        })
    }

    fn set_water_level(
        &mut self,
        level_m: f64,
        valid: Duration,
        actor: &str,
    ) -> Result<(), Refusal> {
        if !(-MAX_WATER_LEVEL_M..=MAX_WATER_LEVEL_M).contains(&level_m) {
            let why = format!(
                "The water level must be within {MAX_WATER_LEVEL_M} m of 0. Give it in metres."
            );
            return Err(Refusal::Invalid(why));
        }
        if valid.is_zero() || valid > LONGEST_LEVEL_LIFE {
            return Err(Refusal::Invalid("A water level may hold for a second to 31 days.".into()));
        }
        let out = &mut self.response.out;
        let water =
            WaterLevel { level_m, set: out.step(Some(actor)), stale_at: out.utc(out.now + valid) };
        let event = Event::new(EventKind::WaterLevel, format!("The water is at {level_m:+.2} m."));
        let (equipment, given) = (Some(WATER_LEVEL.into()), Some(water.clone()));
        out.log(Event { equipment, water: given, ..event.by(Some(actor)) });
        self.follow_water(water);
        Ok(())
    }

    fn follow_water(&mut self, water: WaterLevel) {
        self.response.heights.water = Some(water);
        self.review_water();
        self.reconsider_heights();
    }

    /// Raises or ends the alert for a level that has grown stale.
    pub(super) fn review_water(&mut self) {
        let response = &mut self.response;
        let Some(WaterLevel { stale_at, set, .. }) = &response.heights.water else { return };
        let now = response.out.utc_now();
        response.out.timers.retain(|(_, timer)| *timer != Timer::Water);
        let fault = if now < *stale_at {
            let left = (*stale_at - now).to_std().unwrap_or_default().min(LONGEST_LEVEL_LIFE);
            response
                .out
                .timers
                .insert((response.out.now + left.max(Duration::from_secs(1)), Timer::Water));
            None
        } else {
            Some(Fault::caution(format!(
                "The water level of {} is stale, so clearances count from {:+.2} m. Check the gauge, or \
                 give the level again.",
                set.time.format("%Y-%m-%d %H:%M UTC"),
                response.heights.water_m(now),
            )))
        };
        response.set_station_fault(WATER_LEVEL, fault);
    }

    fn give_air_draft(
        &mut self,
        id: &VesselId,
        air_draft_m: f64,
        actor: &str,
    ) -> Result<(), Refusal> {
        if !(air_draft_m > 0.0 && air_draft_m <= MAX_AIR_DRAFT_M) {
            let why = format!("An air draft must be over 0, and at most {MAX_AIR_DRAFT_M} m.");
            return Err(Refusal::Invalid(why));
        }
        let reply = self.on_target(id, |target, site, response| {
            let until = response.out.utc(response.out.now + AIR_DRAFT_LIFE);
            target.state.given_air_draft = Some((air_draft_m, until));
            let message = format!("{} has {air_draft_m:.1} m of air draft.", target.label());
            response.out.log(target.event(EventKind::AirDraftGiven, message).by(Some(actor)));
            target.reconsider(site, response);
            Ok(())
        });
        reply.map(|_| ())
    }

    fn reconsider_heights(&mut self) {
        let tall = self.targets.values().filter(|it| it.air_draft_m(&self.response).is_some());
        let mut ids = Vec::from_iter(tall.map(|target| target.id.clone()));
        ids.sort();
        for id in ids {
            self.with_target(&id, |target, site, response| target.reconsider(site, response));
        }
    }
}
