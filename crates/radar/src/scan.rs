//! From a plot to a fix on the site's plane.

use geometry::Xy;
use site::{Radar, Site};
use track::{Fix, Observation, Report, Source};
use units::{Covariance, Moment, Plot, PlotPlace};

use crate::Misalignment;
use crate::tuning::*;

/// Why a plot cannot be put on the map.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Unplaced {
    /// It gives no place at all.
    #[error("it gives no position")]
    Nowhere,
    /// It is a range, and the site does not say where the antenna is.
    #[error("it gives ranges, and the site has no `radar` point to measure them from")]
    NoRadar,
    /// It is a range, and nothing says which of the site's radars measured it.
    #[error("it gives ranges, and `radar=NAME` does not name one of the site's radars")]
    WhichRadar,
    /// Its bearing counts from a heading that has not come.
    #[error("it gives relative bearings and no heading: set it to true bearings, or to send OSD")]
    NoHeading,
}

/// Which radar made some plots, and when.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Scan<'a> {
    /// The site under watch.
    pub site: &'a Site,
    /// The radar, if the site has it.
    pub radar: Option<&'a Radar>,
    /// What the site calls the radar, or else what its feed does, which may be nothing.
    pub name: &'a str,
    /// When the plots were made.
    pub time: Moment,
}

impl<'a> Scan<'a> {
    /// A scan by the radar of that name, or with no name by the site's only one.
    pub fn new(site: &'a Site, name: Option<&'a str>, time: Moment) -> Self {
        let radar = site.radar(name);
        let name = radar.map_or(name.unwrap_or_default(), |radar| &radar.name);
        Self { site, radar, name, time }
    }

    /// A plot as a fix, less the radar's known error. The radar's own speed and course are left out:
    /// they are a filter's output from the same plots, and lag in a turn.
    pub(crate) fn fix(&self, plot: &Plot, error: Misalignment) -> Result<Fix, Unplaced> {
        let plane = self.site.plane();
        let (point, step_m) = match (plot.place, self.radar) {
            (Some(PlotPlace::Position(position)), _) => (plane.project(position), 0.0),
            (Some(PlotPlace::Polar { range_m, step_m, bearing_deg }), Some(radar)) => {
                (radar.point + plane.direction(radar.position, bearing_deg) * range_m, step_m)
            }
            (Some(PlotPlace::Polar { .. }), None) if self.site.radars().is_empty() => {
                return Err(Unplaced::NoRadar);
            }
            (Some(PlotPlace::Polar { .. }), None) => return Err(Unplaced::WhichRadar),
            (Some(PlotPlace::NoHeading), _) => return Err(Unplaced::NoHeading),
            _ => return Err(Unplaced::Nowhere),
        };
        let sight = self.radar.map(|radar| error.taken_from(point - radar.point));
        let point = self.radar.zip(sight).map_or(point, |(radar, sight)| radar.point + sight);
        let sight = sight.unwrap_or_default();
        let across_m = |degrees: f64| sight.norm() * degrees.to_radians();
        let report = Report {
            covariance: polar(
                sight,
                PLOT_SIGMA_M,
                // The standard deviation of rounding the range to whole steps.
                step_m / 12_f64.sqrt(),
                across_m(BEARING_SIGMA_DEG),
            ),
            bias: polar(sight, BIAS_M, 0.0, across_m(BEARING_BIAS_DEG)),
            ..Report::satellite("".into(), self.time, Source::Radar, plane.position(point))
        };
        Some(Fix::new(&Observation::from(report), plane))
            .filter(Fix::is_sound)
            .ok_or(Unplaced::Nowhere)
    }

    /// Whether a point is in a mask or in a bridge's own echo, or within `margin_m` of either.
    pub(crate) fn is_clutter(&self, point: Xy, margin_m: f64) -> bool {
        let (_, distance_m) = self.site.nearest_bridge(point);
        distance_m < BRIDGE_ECHO_M + margin_m || self.site.is_masked(point, margin_m)
    }
}

/// An error of `any_m` every way, with more along a line of sight and more across it.
fn polar(sight: Xy, any_m: f64, along_m: f64, across_m: f64) -> Covariance {
    let Xy { x, y, .. } = sight.unit().unwrap_or(Xy::NORTH);
    let (along, across) = (along_m * along_m, across_m * across_m);
    Covariance::circular(any_m)
        + Covariance {
            ee: along * x * x + across * y * y,
            en: (along - across) * x * y,
            nn: along * y * y + across * x * x,
        }
}
