//! The life of one of a radar's track numbers.

use geometry::{Plane, Xy};
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;
use track::{Fix, Track};
use units::{KNOT_MPS, Moment, Plot, PlotPlace, PlotStatus, Position};

use crate::confirmation::Confirmation;
use crate::trail::Trail;
use crate::tuning::*;
use crate::{Misalignment, Scan, Unplaced};

/// What a plot did to its number's echo.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// It moved the echo on.
    Moved,
    /// It showed nothing new: the same scan again, a stale position, or one wild plot.
    Unmoved,
    /// The echo is over. The radar has lost it, or has given its number to something else.
    Ended,
}

/// One thing that a radar tracks, from when it is given a number until it loses that.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Echo {
    radar: SmolStr,
    number: u16,
    /// What is taken off each plot.
    correction: Misalignment,
    track: Track,
    trail: Trail,
    /// Its last plot, as that came.
    plotted: Position,
    confirmation: Confirmation,
    /// When it last came as a position, and not as a range and bearing.
    positioned_at: Option<Moment>,
    /// The speed that the radar last gave it.
    claimed_mps: Option<f64>,
    /// How many plots in a row have not fitted its track.
    strays: u8,
    /// How many more plots must be clear of clutter before it is out of that.
    plots_to_clear: u8,
}

impl Echo {
    /// The echo of a number's first plot.
    pub fn new(plot: &Plot, scan: &Scan<'_>, correction: Misalignment) -> Result<Self, Unplaced> {
        let fix = scan.fix(plot, correction)?;
        let mut echo = Self {
            radar: scan.name.into(),
            number: plot.number,
            correction,
            track: Track::new(fix),
            trail: Trail::default(),
            plotted: fix.position,
            confirmation: Confirmation::Tracked(Vec::new()),
            positioned_at: matches!(plot.place, Some(PlotPlace::Position(_))).then_some(scan.time),
            claimed_mps: plot.speed_kn.map(|speed_kn| speed_kn * KNOT_MPS),
            strays: 0,
            plots_to_clear: 0,
        };
        echo.note_move(plot, scan);
        Ok(echo)
    }

    /// Takes the next plot that has its number.
    pub fn take(&mut self, plot: &Plot, scan: &Scan<'_>) -> Result<Step, Unplaced> {
        if plot.status == PlotStatus::Lost {
            return Ok(Step::Ended);
        }
        self.claimed_mps = plot.speed_kn.map(|speed_kn| speed_kn * KNOT_MPS).or(self.claimed_mps);
        if matches!(plot.place, Some(PlotPlace::Position(_))) {
            self.positioned_at = Some(scan.time);
        } else if (self.positioned_at)
            .is_some_and(|then| scan.time.seconds_since(then) < POSITIONS_PREFERRED_S)
        {
            return Ok(Step::Unmoved);
        }
        let fix = scan.fix(plot, self.correction)?;
        let step = self.classify(&fix);
        if step == Step::Moved {
            let before = std::mem::replace(&mut self.plotted, fix.position);
            self.track.push(self.averaged(fix, before, scan.site.plane()));
            self.note_move(plot, scan);
        }
        Ok(step)
    }

    /// Adopts a new correction for its radar's error, if that differs notably from the one in use,
    /// and says whether it did. Its past fixes are moved too, so that it does not seem to swerve.
    pub fn correct(&mut self, correction: Misalignment, scan: &Scan<'_>) -> bool {
        let change = correction.less(self.correction);
        let Some(radar) = scan.radar.filter(|_| change.is_notable()) else { return false };
        let place = |point: Xy| radar.point + change.taken_from(point - radar.point);
        self.track.relocate(place, scan.site.plane());
        self.trail.relocate(place);
        (self.correction, self.plotted) = (correction, self.track.fix().position);
        true
    }

    /// Averages a fix with the plot before it, carried forward to the same time. A track keeps
    /// fewer fixes than a radar makes plots, so without this the plots that it drops would do
    /// nothing to reduce the noise.
    fn averaged(&self, mut fix: Fix, before: Position, plane: &Plane) -> Fix {
        let estimate = self.track.estimate();
        let gap_s = fix.time.seconds_since(estimate.time);
        if gap_s < AVERAGED_S && estimate.velocity_sigma_mps() < AVERAGED_VELOCITY_SIGMA_MPS {
            let carried = plane.project(before) + estimate.velocity * gap_s;
            fix.position = plane.position(fix.point.lerp(carried, 0.5));
            fix.point = plane.project(fix.position);
        }
        fix
    }

    /// Decides what a fix does to the echo, and counts the strays.
    fn classify(&mut self, fix: &Fix) -> Step {
        let (last, estimate) = (self.track.fix(), self.track.estimate());
        let gap_s = fix.time.seconds_since(last.time);
        let velocity = estimate.velocity_if_moving().unwrap_or_default();
        let is_stale = fix.position == self.plotted
            && (gap_s < REPEAT_S
                || self.claimed_mps.unwrap_or(velocity.norm()) * gap_s > REPEAT_RUN_M);
        if gap_s > RESUMED_S {
            return Step::Ended;
        }
        if gap_s < SAME_SCAN_S || is_stale {
            return Step::Unmoved;
        }
        let is_resumed = || {
            let allowed_m = RESUMED_M
                + (RESUMED_SHARE * velocity.norm() + 2.0 * estimate.velocity_sigma_mps()) * gap_s
                + 3.0 * estimate.fix_sigma_m;
            fix.point.distance(estimate.point_at(fix.time)) < allowed_m
        };
        if self.track.fits(fix) && is_resumed() {
            self.strays = 0;
            return Step::Moved;
        }
        self.strays += 1;
        if self.strays >= STRAYS_TO_END { Step::Ended } else { Step::Unmoved }
    }

    fn note_move(&mut self, plot: &Plot, scan: &Scan<'_>) {
        let estimate = self.track.estimate();
        self.trail.push(estimate);
        if plot.status == PlotStatus::Tracking {
            self.confirmation.count(scan.time);
        }
        // Noise alone must not carry a buoy over the edge of its mask.
        let margin_m = if self.is_in_clutter() { CLEAR_SIGMAS * estimate.fix_sigma_m } else { 0.0 };
        self.plots_to_clear = match scan.is_clutter(estimate.point, margin_m) {
            true => CLEAR_PLOTS,
            false => self.plots_to_clear.saturating_sub(1),
        };
    }

    /// The name of its radar.
    pub fn radar(&self) -> &SmolStr {
        &self.radar
    }

    /// Its radar's number for it.
    pub fn number(&self) -> u16 {
        self.number
    }

    /// What its plots add up to.
    pub fn track(&self) -> &Track {
        &self.track
    }

    /// What has been taken off each of them.
    pub fn correction(&self) -> Misalignment {
        self.correction
    }

    /// Whether it is in a mask, or in a bridge's own echo.
    pub fn is_in_clutter(&self) -> bool {
        self.plots_to_clear > 0
    }

    /// Whether it has been tracked for long enough, and is clear enough of clutter, to be a vessel.
    pub fn is_confirmed(&self) -> bool {
        self.confirmation == Confirmation::Confirmed && !self.is_in_clutter()
    }

    /// Whether its plots are still coming.
    pub fn is_held(&self, now: Moment) -> bool {
        let held_s = (HELD_WAITS * self.track.cadence_s()).clamp(HELD_S, LONGEST_HELD_S);
        now.seconds_since(self.track.fix().time) <= held_s
    }

    /// When it is over, unless another plot comes first.
    pub fn ends(&self) -> Moment {
        self.track.fix().time.plus_seconds(RESUMED_S)
    }

    /// Where it was at `time`, with that time. If that is earlier than its trail reaches, the time
    /// and place at which the trail starts.
    pub fn at(&self, time: Moment) -> (Moment, Xy) {
        self.trail.at(time, self.track.estimate())
    }

    /// Moves it to another plane, and its times by `seconds`.
    pub fn rebase(&mut self, from: &Plane, to: &Plane, seconds: f64) {
        self.track.rebase(from, to, seconds);
        self.trail.rebase(from, to, seconds);
        for time in self.confirmation.moments().iter_mut().chain(&mut self.positioned_at) {
            *time = time.plus_seconds(seconds);
        }
    }
}
