//! The demo's fleet: the scene of the 1977 paper, played for as long as anyone watches.
//!
//! Tug 21 enters from the east, tug 9 takes the north channel, and tug 37 strays into the zone with
//! its crew asleep. Each track is a circuit, and starts again when it ends.

use std::time::Duration;

use link::{Key, TugNumber};
use loran::Locator;
use station::Station;
use units::{MAX_TDS, Moment, Position};

use crate::{Conditions, Fleet, FleetEvent, Medium, Navigation, Receiver, Track, Voyage};

/// One tug of the scene.
#[derive(Clone, Copy, Debug)]
pub struct Player {
    number: u32,
    /// Its name.
    pub name: &'static str,
    /// When it is first switched on.
    cue_s: u64,
    speed_kn: f64,
    /// Latitudes and longitudes. It sails from the last back to the first.
    circuit: &'static [(f64, f64)],
}

/// The tugs of the scene.
pub const CAST: [Player; 6] = [
    SLEEPER,
    Player { number: 9, name: "Pelican", cue_s: 8, speed_kn: 6.0, circuit: NORTH_CHANNEL },
    Player { number: 21, name: "Rigolets", cue_s: 18, speed_kn: 7.0, circuit: FROM_THE_EAST },
    Player { number: 14, name: "Manchac", cue_s: 45, speed_kn: 5.0, circuit: WEST_SHORE },
    Player { number: 52, name: "Egret", cue_s: 70, speed_kn: 5.5, circuit: SOUTH_CHANNEL },
    Player { number: 5, name: "Bayou Belle", cue_s: 95, speed_kn: 4.5, circuit: NORTH_SHORE },
];

/// The tug whose crew is asleep. It starts just outside the zone, a quarter of an hour from mile
/// 12. If no klaxon sounds, its crew wakes by itself at the second point.
const SLEEPER: Player = Player {
    number: 37,
    name: "Night Heron",
    cue_s: 0,
    speed_kn: 5.5,
    circuit: &[(30.19, -90.09860), (30.19257, -90.11810), (30.196, -90.1165), OFFING],
};

/// Where the sleeper goes, before it turns and nods off again.
const OFFING: (f64, f64) = (30.1852, -90.0625);

const NORTH_CHANNEL: &[(f64, f64)] =
    &[(30.25190, -90.11837), (30.24398, -90.05833), (30.25866, -90.16957)];
const SOUTH_CHANNEL: &[(f64, f64)] = &[(30.12916, -90.07839), (30.14383, -90.18962)];
const FROM_THE_EAST: &[(f64, f64)] =
    &[(30.1770, -89.7580), (30.1950, -89.8300), (30.1500, -89.9700), (30.1950, -89.8300)];
const WEST_SHORE: &[(f64, f64)] = &[(30.2900, -90.2950), (30.1300, -90.3100), (30.2000, -90.2400)];
const NORTH_SHORE: &[(f64, f64)] = &[(30.3000, -90.0300), (30.2200, -89.9600), (30.2500, -90.0400)];

/// How long the crew takes to reach the wheel after the klaxon sounds.
const WAKING: Duration = Duration::from_secs(12);
/// The tow then comes round in steps of this time and this angle.
const TURN_STEP: Duration = Duration::from_secs(9);
const TURN_STEP_DEG: f64 = 15.0;
const FULL_AHEAD_KN: f64 = 6.5;

impl Player {
    /// Its number.
    pub fn number(&self) -> TugNumber {
        TugNumber::new(self.number).expect("the cast's numbers are in range")
    }

    fn voyage(&self, start: Moment) -> Voyage {
        let first = Track::new(start, position(self.circuit[0]));
        let onward = self.circuit[1..].iter().chain(&self.circuit[..1]);
        let track =
            onward.fold(first, |track, point| track.sail_to(position(*point), self.speed_kn));
        Voyage::new(self.number(), track)
    }
}

fn position((lat, lon): (f64, f64)) -> Position {
    Position { lat, lon }
}

/// The scene on the Causeway, through the real modem's audio. Its receivers read seawater TDs, so
/// the station must have no calibration.
#[derive(Debug)]
pub struct Scene {
    fleet: Fleet,
    started: bool,
}

impl Scene {
    /// A scene that starts at the first call of [`handle_timeout`](Self::handle_timeout).
    pub fn new(seed: u64) -> Self {
        let receiver =
            Receiver::new(Navigation::Best, MAX_TDS, &Locator::default(), position(OFFING));
        let receiver = receiver.expect("the best navigation is never refused");
        let medium = Medium::audio(link::Settings::default(), seed, Moment::EPOCH);
        Self { fleet: Fleet::new(medium, receiver, Conditions::default(), seed), started: false }
    }

    /// The key to register for a tug of the [`CAST`].
    pub fn key(&self, tug: TugNumber) -> Key {
        self.fleet.key(tug)
    }

    /// When to call [`handle_timeout`](Self::handle_timeout).
    pub fn poll_timeout(&self) -> Option<Moment> {
        if self.started { self.fleet.poll_timeout() } else { Some(Moment::EPOCH) }
    }

    /// Does what is due, and gives the station what its radio hears.
    pub fn handle_timeout(&mut self, now: Moment, station: &mut Station) {
        if !std::mem::replace(&mut self.started, true) {
            for player in CAST {
                self.fleet.add(player.voyage(now + Duration::from_secs(player.cue_s)));
            }
        }
        self.fleet.handle_timeout(now);
        while let Some(event) = self.fleet.poll_event() {
            match event {
                FleetEvent::Heard(frame) => station.handle_frame(now, &frame),
                FleetEvent::KlaxonSounded(tug) if tug == SLEEPER.number() => self.wake_sleeper(now),
                FleetEvent::KlaxonSounded(_) => {}
                FleetEvent::Ended(tug) => {
                    let player = CAST.iter().find(|player| player.number() == tug);
                    player.into_iter().for_each(|player| self.fleet.add(player.voyage(now)));
                }
            }
        }
    }

    /// Puts one of the station's frames on the air.
    pub fn transmit(&mut self, now: Moment, frame: Vec<u8>) {
        self.fleet.transmit(now, frame);
    }

    fn wake_sleeper(&mut self, now: Moment) {
        let Some(track) = self.fleet.track_mut(SLEEPER.number()) else { return };
        let (speed_kn, course_deg) = track.motion_at(now);
        let heads_for_the_bridge = (250.0..300.0).contains(&course_deg);
        if !heads_for_the_bridge {
            return;
        }
        let asleep = Track::new(now, track.position_at(now)).sail(course_deg, speed_kn, WAKING);
        let turned = (1..12).fold(asleep, |track, step| {
            track.sail(course_deg + TURN_STEP_DEG * f64::from(step), speed_kn, TURN_STEP)
        });
        *track = (turned.sail_to(position(OFFING), FULL_AHEAD_KN))
            .sail_to(position(SLEEPER.circuit[0]), SLEEPER.speed_kn);
    }
}
