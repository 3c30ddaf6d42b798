//! A clock for a log that has none, kept by how far its vessels move at the speeds they give.

use std::mem::{Discriminant, discriminant};

use foldhash::HashMap;
use units::{KNOT_MPS, Moment, Plot, PlotPlace, Position};
use watch::{MAX_VESSELS, VesselId};

use crate::Reading;

/// The time between one vessel's reports where nothing shows it: that of AIS under way.
const USUAL_INTERVAL_S: f64 = 10.0;

/// A radar gives each target once a turn, and most antennas turn 24 times a minute.
const SCAN_S: f64 = 2.5;

/// If a run would have taken longer than this, a wild fix is likelier than a silence, and the usual
/// interval is used.
const LONGEST_INTERVAL_S: f64 = 600.0;

/// Below this speed, a fix's own error hides the run.
const UNDER_WAY_KN: f64 = 1.0;

#[derive(Debug)]
pub(super) struct Undated {
    now: Moment,
    last: HashMap<VesselId, (Moment, Option<Position>)>,
    /// When each radar target last came, in each kind of sentence.
    plotted: HashMap<(u16, Discriminant<PlotPlace>), Moment>,
}

impl Undated {
    pub(super) fn new(now: Moment) -> Self {
        Self { now, last: HashMap::default(), plotted: HashMap::default() }
    }

    pub(super) fn now(&self) -> Moment {
        self.now
    }

    /// The time of the log's next message. It never runs backward.
    pub(super) fn time_of(&mut self, vessel: &VesselId, reading: Option<&Reading>) -> Moment {
        let Some(reading) = reading else { return self.now };
        if let Reading::Radar(plots) = reading {
            plots.iter().for_each(|plot| self.note_plot(plot));
            return self.now;
        }
        let position = reading.position();
        if let Some(&(then, before)) = self.last.get(vessel) {
            let run_m = before.zip(position).map(|(from, to)| from.distance_m(to));
            let speed_kn = reading.speed_kn().filter(|&speed_kn| speed_kn >= UNDER_WAY_KN);
            let interval_s = run_m.zip(speed_kn).map(|(run_m, kn)| run_m / (kn * KNOT_MPS));
            let interval_s = interval_s.filter(|&seconds| seconds <= LONGEST_INTERVAL_S);
            self.now = self.now.max(then.plus_seconds(interval_s.unwrap_or(USUAL_INTERVAL_S)));
        } else if self.last.len() >= MAX_VESSELS {
            self.last.clear();
        }
        self.last.insert(vessel.clone(), (self.now, position));
        self.now
    }

    fn note_plot(&mut self, plot: &Plot) {
        let Some(key) = plot.place.map(|place| (plot.number, discriminant(&place))) else { return };
        let due = self.plotted.get(&key).map(|then| then.plus_seconds(SCAN_S));
        self.now = self.now.max(due.unwrap_or(self.now));
        self.plotted.insert(key, self.now);
    }
}
