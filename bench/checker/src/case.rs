//! All that one seed draws.

use std::fmt;

use units::KNOT_MPS;

use crate::dice::Dice;
use crate::radar_setup::RadarSetup;
use crate::voyage::{Helm, Voyage};
use crate::world::{Bridge, Ship};

/// How the station hears of the vessel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Sensor {
    Ais,
    /// Positions alone, as in a thinned archive.
    AisPositions,
    /// A boat's own receiver, as in a log.
    Gps,
    Loran,
    /// A tug that the station polls over the real link.
    TugGps,
    TugLoran,
    TugLoranAndAis,
    /// Nothing on board: only the radar sees it.
    Radar,
}

impl Sensor {
    pub(crate) fn is_tug(self) -> bool {
        matches!(self, Self::TugGps | Self::TugLoran | Self::TugLoranAndAis)
    }

    pub(crate) fn has_loran(self) -> bool {
        matches!(self, Self::Loran | Self::TugLoran | Self::TugLoranAndAis)
    }

    pub(crate) fn has_ais(self) -> bool {
        matches!(self, Self::Ais | Self::AisPositions | Self::TugLoranAndAis)
    }

    pub(crate) fn is_satellite(self) -> bool {
        !matches!(self, Self::Loran | Self::TugLoran)
    }
}

/// What goes wrong with the reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Flaw {
    None,
    /// Six fixes that are far out, among good ones.
    Wild,
    SpeedStuck,
    CourseStuck,
    /// Each report comes again, up to a few minutes later.
    Copies,
    /// Long-range reports, rounded to a tenth of a minute, among the fine ones.
    Coarse,
    /// Another vessel uses the same MMSI.
    Namesake,
    /// One secondary slips a cycle.
    Slip,
    /// The reports stop.
    Silent,
    /// The same fix is reported again and again.
    Frozen,
    /// The transponder says that its receiver has failed.
    NoFix,
    /// The fixes jump 50 km.
    Jumps,
    /// Every report comes a minute or more late, with its true time.
    Late,
}

impl Flaw {
    /// Whether it leaves the station with no true and timely fix from some moment on.
    pub(crate) fn hides_vessel(self) -> bool {
        matches!(self, Self::Silent | Self::Frozen | Self::NoFix | Self::Jumps | Self::Late)
    }
}

/// What the operator does about each alert that sounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Habit {
    Sleeps,
    Acknowledges,
    Silences,
    /// Cancels whatever has not struck.
    Cancels,
}

/// One run: a site, a hull, what it does, what is reported of that, and what people do.
#[derive(Clone, Debug)]
pub struct Case {
    pub(crate) seed: u64,
    pub(crate) bridge: Bridge,
    pub(crate) ship: Ship,
    pub(crate) voyage: Voyage,
    pub(crate) sensor: Sensor,
    pub(crate) interval_s: usize,
    pub(crate) noise_m: f64,
    pub(crate) gives_heading: bool,
    pub(crate) flaw: Flaw,
    pub(crate) flaw_from_s: usize,
    pub(crate) habit: Habit,
    pub(crate) restarts_s: Vec<usize>,
    pub(crate) radar: Option<RadarSetup>,
}

impl Case {
    /// The run of a seed.
    pub fn draw(seed: u64) -> Self {
        Self::draw_on(seed, None)
    }

    /// The run of a seed with a radar, which for half of all seeds is all that sees the vessel.
    pub fn draw_with_radar(seed: u64) -> Self {
        let dice = &mut Dice::new(seed, 7);
        let case = Self::draw_on(seed, dice.chance(0.5).then_some(Sensor::Radar));
        Self { radar: Some(RadarSetup::draw(dice, &case)), ..case }
    }

    fn draw_on(seed: u64, only: Option<Sensor>) -> Self {
        use {Helm::*, Sensor::*};
        let dice = &mut Dice::new(seed, 0);
        let sensor = dice.one_of([
            Ais,
            Ais,
            Ais,
            Ais,
            AisPositions,
            Gps,
            Loran,
            TugGps,
            TugLoran,
            TugLoranAndAis,
        ]);
        let sensor = only.unwrap_or(sensor);
        let helm = dice.one_of([
            Passes, Passes, Passes, Holds, Holds, Holds, Sheers, Sheers, Drifts, MissesBend, Bolts,
            Creeps,
        ]);
        let (length_m, gives_heading) =
            (dice.log_uniform(15.0..400.0).round(), sensor == Ais && dice.chance(0.6));
        let beam_m = (length_m / dice.within(4.0..10.0)).clamp(5.0, 55.0).round();
        // Only AIS can say where its antenna is.
        let [aft, aside] = [0.1..0.95, 0.1..0.9]
            .map(|share| if sensor.has_ais() { dice.within(share) } else { 0.5 });
        let (bow_m, port_m) = (length_m * aft, beam_m * aside);
        let [bow_m, port_m] =
            [bow_m, port_m].map(|side_m| if sensor.has_ais() { side_m.round() } else { side_m });
        let ship = Ship { bow_m, stern_m: length_m - bow_m, port_m, starboard_m: beam_m - port_m };
        let mut bridge = Bridge::draw(dice, ship, sensor.has_loran());
        let voyage = Voyage::draw(dice, helm, &bridge, ship, gives_heading);
        let arrives_s = voyage
            .contact_s(0.0)
            .or_else(|| voyage.states.iter().position(|s| s.depth_m.is_some()));
        let arrives_s = arrives_s.unwrap_or(voyage.states.len());
        if dice.chance(0.15) {
            let [x, _] =
                voyage.states[arrives_s.saturating_sub(40).min(voyage.states.len() - 1)].at;
            bridge.berth = Some([
                [x - 150.0, -dice.within(300.0..900.0)],
                [x + 150.0, -dice.within(0.0..60.0)],
            ]);
        }
        let flaw = draw_flaw(dice, sensor, helm);
        let before_s =
            if flaw.hides_vessel() { dice.within(20.0..150.9) } else { dice.within(20.0..300.0) };
        let cancels = if flaw.hides_vessel() { Habit::Acknowledges } else { Habit::Cancels };
        let restarts = dice.one_of([0, 0, 1, 3]);
        Self {
            seed,
            sensor,
            interval_s: dice.one_of([2, 3, 6, 10, 10, 10]),
            noise_m: dice.one_of([0.0, 1.0, 2.0, 3.0, 3.0]),
            gives_heading,
            flaw,
            flaw_from_s: arrives_s.saturating_sub(if flaw.hides_vessel() && dice.chance(0.5) {
                150
            } else {
                before_s as usize
            }),
            habit: dice.one_of([Habit::Sleeps, Habit::Acknowledges, Habit::Silences, cancels]),
            restarts_s: (0..restarts)
                .map(|_| dice.within(0.0..voyage.states.len() as f64) as usize)
                .collect(),
            radar: None,
            bridge,
            ship,
            voyage,
        }
    }

    /// Whether it has restarts, and would give the station the very same reports without them. A
    /// new station polls at its own moments, so a tug's reports are not the same.
    pub(crate) fn can_repeat_exactly(&self) -> bool {
        !self.restarts_s.is_empty() && !self.sensor.is_tug() && self.flaw != Flaw::Slip
    }

    /// Its site file.
    pub fn site(&self) -> String {
        self.bridge.to_geojson(self.radar.iter().flat_map(|setup| setup.features(&self.bridge)))
    }
}

/// Draws a flaw that the sensor can have. One that hides the vessel is given only to a steady
/// course into the structure, because with no true fixes no station could see a helm fail.
fn draw_flaw(dice: &mut Dice, sensor: Sensor, helm: Helm) -> Flaw {
    use Flaw::*;
    let flaw = match sensor {
        _ if dice.chance(if helm == Helm::Passes { 0.85 } else { 0.4 }) => None,
        Sensor::Radar => None,
        Sensor::Ais => dice.one_of([
            Wild,
            SpeedStuck,
            CourseStuck,
            Copies,
            Coarse,
            Namesake,
            Silent,
            Frozen,
            NoFix,
            Jumps,
            Late,
        ]),
        Sensor::AisPositions => dice.one_of([Wild, Copies, Namesake, Silent, Jumps, Late]),
        Sensor::Gps | Sensor::TugGps => {
            dice.one_of([Wild, SpeedStuck, CourseStuck, Silent, Frozen, Jumps])
        }
        Sensor::Loran | Sensor::TugLoran | Sensor::TugLoranAndAis => dice.one_of([Slip, Silent]),
    };
    if flaw.hides_vessel() && helm != Helm::Holds { None } else { flaw }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            seed,
            bridge,
            ship,
            voyage,
            sensor,
            interval_s,
            noise_m,
            flaw,
            flaw_from_s,
            habit,
            ..
        } = self;
        let top_mps = voyage
            .states
            .iter()
            .map(|state| state.velocity[0].hypot(state.velocity[1]))
            .fold(0.0, f64::max);
        let deepest_m = voyage
            .states
            .iter()
            .filter_map(|state| state.depth_m)
            .fold(f64::NEG_INFINITY, f64::max);
        write!(
            f,
            "seed {seed}: {:?} at {:.1} knots, failing at {:?} s; touches at {:?} s, {deepest_m:.0} m deep, lies there: {}; \
             hull {:?}, opening {:.0} m, zone {:.0} m, {} s, berth: {}; {sensor:?} every {interval_s} s with {noise_m} m, \
             heading: {}; flaw {flaw:?} from {flaw_from_s} s; operator {habit:?}; restarts {:?}",
            voyage.helm,
            top_mps / KNOT_MPS,
            voyage.onset_s,
            voyage.contact_s(0.0),
            voyage.is_stopped_by_bridge,
            ship.antenna_m(),
            2.0 * bridge.half_opening_m(),
            bridge.warning_distance_m,
            bridge.warning_time_s,
            bridge.berth.is_some(),
            self.gives_heading,
            self.restarts_s,
        )?;
        self.radar.iter().try_for_each(|setup| write!(f, "; {setup}"))
    }
}
