//! Where the station's frames go, and when they may.

use std::time::{Duration, Instant};

use devices::Transmitter;
use station::Station;
use tokio::sync::watch as latest;
use units::Moment;
use watch::SignalPlan;

/// The first poll waits this long for a radio to open, since one that is not open would lose it.
const OPEN_WITHIN: Duration = Duration::from_secs(2);

/// Radios, vessels and signals that live in this process, on the station's clock, in place of real ones.
pub(crate) trait Simulation: Send {
    /// The signals that it plays.
    fn signals(&self) -> Vec<SignalPlan>;

    /// When it next has something to do.
    fn poll_timeout(&self) -> Option<Moment>;

    /// Does what is due, and gives the station whatever it would receive.
    fn handle_timeout(&mut self, now: Moment, station: &mut Station);

    /// Puts one of the station's frames on the air.
    fn transmit(&mut self, now: Moment, frame: Vec<u8>);
}

pub(super) struct Radios {
    transmitters: Vec<Transmitter>,
    pub(super) simulation: Option<Box<dyn Simulation>>,
    allowed_from: Instant,
    /// The election keeps moving this on. If it passes, this process has been frozen, and another
    /// station may have taken over unseen.
    allowed_until: latest::Receiver<Instant>,
}

impl Radios {
    pub(super) fn new(
        transmitters: Vec<Transmitter>,
        simulation: Option<Box<dyn Simulation>>,
        allowed_until: latest::Receiver<Instant>,
    ) -> Self {
        Self { transmitters, simulation, allowed_from: Instant::now() + OPEN_WITHIN, allowed_until }
    }

    pub(super) fn note_opened(&mut self) {
        self.allowed_from = Instant::now();
    }

    /// Sends the frames that are due. Returns false if they must be held back.
    pub(super) fn transmit(&mut self, now: Moment, station: &mut Station) -> bool {
        let allowed = self.allowed_from..*self.allowed_until.borrow();
        let is_on_air = self.simulation.is_some() || allowed.contains(&Instant::now());
        while is_on_air && let Some(frame) = station.poll_transmit(now) {
            match &mut self.simulation {
                Some(simulation) => simulation.transmit(now, frame),
                None => self.transmitters.iter().for_each(|radio| radio.send(frame.clone())),
            }
        }
        is_on_air
    }
}
