//! A barge that parts from its tug in one of the Causeway's lanes, and drifts down on the bridge.

use std::sync::Arc;

use link::TugNumber;
use units::{Moment, Position};

use crate::radar_site::causeway_with_radar;
use crate::tow::Tow;
use crate::{BadReceiver, Options, Radar, RadarFeed, RadarQuality, Simulation, Track, Voyage};

/// One such accident. Only a radar beside the channel sees the barge.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Breakaway {
    /// The tug, which goes on through the channel.
    pub voyage: Voyage,
    /// The barge, from astern of the tug to the bridge.
    pub barge: Track,
    /// When the hawser parts.
    pub parts_at: Moment,
    /// The mile at which the barge strikes.
    pub strike_mile: f64,
    /// Where the radar stands.
    pub antenna: Position,
}

impl Breakaway {
    /// The seed picks its channel, side, speeds and timing.
    pub fn new(tug: TugNumber, start: Moment, seed: u64) -> Self {
        let mut barge = Tow::new(tug, start, seed);
        let parting = barge.breakaway();
        Self {
            voyage: Voyage::new(tug, parting.tug.track(0.0)),
            barge: barge.track(parting.barge_lag_s),
            parts_at: parting.at.plus_seconds(parting.barge_lag_s),
            strike_mile: barge.mile(),
            antenna: parting.channel,
        }
    }

    /// A simulation of it. The options' site gives way to the Causeway with a radar.
    pub fn simulate(self, mut options: Options) -> Result<Simulation, BadReceiver> {
        let (_, site) = causeway_with_radar(self.antenna);
        options.station.site = Arc::clone(&site);
        let radar = Radar::new(site, self.antenna, RadarQuality::default(), options.station.seed);
        let (start, tracks) =
            (self.voyage.track.start(), vec![self.voyage.track.clone(), self.barge]);
        Ok(Simulation::new(options, vec![self.voyage])?
            .with_radar_feed(RadarFeed::new(radar, tracks, start)))
    }
}
