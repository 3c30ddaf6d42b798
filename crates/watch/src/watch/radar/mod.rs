//! Radar plots, on their way to the targets that they belong to.

mod grid;
mod health;
mod joining;
mod naming;
mod parting;
mod state;

use geometry::Xy;
use radar::{Echo, Scan, Step, Unplaced};
use units::{Moment, Plot, PlotStatus};

use self::grid::Grid;
pub use self::health::RadarStatus;
pub(super) use self::health::is_radar;
pub(super) use self::state::Radars;
use super::Watch;
use crate::VesselId;
use crate::response::Episode;
use crate::target::Target;
use crate::target::radar::{Attachment, EchoCheck, EchoId};

impl Watch {
    /// Takes what one sentence says of a radar's targets, which may be only that it is alive.
    /// `radar` names one of the site's, if that has several. Gives what became of each plot.
    pub fn handle_plots(
        &mut self,
        now: Moment,
        measured_at: Moment,
        radar: Option<&str>,
        plots: &[Plot],
    ) -> Vec<Result<(), Unplaced>> {
        self.at(now, |watch| {
            let site = watch.site.clone();
            let scan = Scan::new(&site, radar, measured_at.min(watch.response.out.now));
            watch.map_targets();
            let outcomes = Vec::from_iter(plots.iter().map(|plot| watch.take_plot(plot, &scan)));
            watch.note_radar_heard(&scan, plots, &outcomes);
            outcomes
        })
    }

    /// Starts the grid, if it has not been.
    pub(super) fn map_targets(&mut self) {
        if self.radars.grid.is_none() {
            self.radars.grid = Some(Grid::default());
            self.targets.values().for_each(|target| self.radars.place(target));
        }
    }

    /// The other targets about a point.
    fn near<'a>(&'a self, point: Xy, but: &'a VesselId) -> impl Iterator<Item = &'a Target> {
        let ids = self.radars.grid.iter().flat_map(move |grid| grid.near(point));
        ids.filter(move |id| *id != but).filter_map(|id| Some(&**self.targets.get(id)?))
    }

    fn take_plot(&mut self, plot: &Plot, scan: &Scan<'_>) -> Result<(), Unplaced> {
        let echo: EchoId = (scan.name.into(), plot.number);
        let health = self.radars.health.get(scan.name);
        let correction = health.map(|health| health.alignment.correction()).unwrap_or_default();
        if let Some(id) = self.radars.owners.get(&echo).cloned() {
            let held =
                self.targets.get_mut(&id).and_then(|it| it.corrected_echo(&echo, correction, scan));
            match held.map(|held| held.take(plot, scan)).transpose()? {
                Some(Step::Moved) => {
                    self.follow(id, &echo, scan);
                    return Ok(());
                }
                Some(Step::Unmoved) => {
                    self.note_changed(&id);
                    return Ok(());
                }
                Some(Step::Ended) => self.end_echo(&id, &echo),
                None => {}
            }
            self.radars.owners.remove(&echo);
        }
        if plot.status != PlotStatus::Lost {
            let echo = Echo::new(plot, scan, correction)?;
            let origin = self.tow_beside(&echo);
            if let Some(id) = self.start_target(echo) {
                self.with_target(&id, |target, _, _| target.echoes_mut().origin = origin);
            }
        }
        Ok(())
    }

    fn end_echo(&mut self, id: &VesselId, echo: &EchoId) {
        let is_listed = self.with_target(id, |target, _, _| {
            target.release(echo);
            target.is_listed()
        });
        if is_listed == Some(false) {
            self.forget(id);
        }
    }

    /// Gives an echo a target of its own, named for its number and the time of day. A radar uses
    /// its numbers again, and the history of one vessel must not run on into another's.
    fn start_target(&mut self, echo: Echo) -> Option<VesselId> {
        let now = self.response.out.now;
        let stem = format!("R{}-{}", echo.number(), self.utc(now).format("%H%M%S"));
        let others = ('a'..='z').map(|letter| format!("{stem}{letter}"));
        let mut ids =
            [stem.clone()].into_iter().chain(others).map(|id| VesselId::from(id.as_str()));
        let id = ids.find(|id| !self.has(id))?;
        self.admit(&id, |watch| watch.site.nearest_bridge(echo.track().point()).1);
        let target = self.targets.get_mut(&id)?;
        target.hold(Attachment::new(echo), now);
        self.radars.take_up(target);
        Some(id)
    }

    /// Settles whose an echo is that has just moved, and judges that target by it.
    fn follow(&mut self, mut id: VesselId, echo: &EchoId, scan: &Scan<'_>) {
        let antenna = scan.radar.map(|radar| radar.point);
        match self.targets.get_mut(&id).map(|target| target.check_echo(echo, antenna)) {
            Some(EchoCheck::Measures(how)) => self.measure_radar(&id, &id, echo, &how, scan),
            // A track runs on after a dead stop, and leaves its echo behind on the pier.
            Some(EchoCheck::Parts)
                if self.response.episodes.threats_of(&id).any(Episode::has_struck) => {}
            Some(EchoCheck::Parts) => match self.part(&id, echo) {
                Some(own) => id = own,
                None => return,
            },
            Some(EchoCheck::Stays) | None => {}
        }
        let is_its_own = |target: &Target| {
            target.is_radar_only() && target.echo_ids().next().as_ref() == Some(echo)
        };
        if self.targets.get(&id).is_some_and(|target| is_its_own(target)) {
            let Some(owner) = self.find_owner(&id, echo, scan) else {
                self.with_target(&id, |target, _, _| target.await_plot());
                return;
            };
            id = owner;
        }
        let tow = self.review_origin(&id);
        self.with_target(&id, |target, site, response| {
            target.follow_echo(echo, antenna, site, response);
            if let Some(tow) = tow {
                parting::announce_breakaway(target, &tow, &mut response.out);
            }
        });
    }
}
