//! What the vessel truly does, second by second.

use units::KNOT_MPS;

use crate::dice::Dice;
use crate::world::{Bridge, Point, Ship};

/// How long a run goes on after the vessel has struck or crossed.
const AFTERMATH_S: usize = 330;
const LONGEST_S: usize = 3000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Helm {
    /// A steady course through the opening, with 15 m or more to spare.
    Passes,
    /// A steady course 15 m or more into the structure.
    Holds,
    /// Lined up, until the rudder jams and she swings.
    Sheers,
    /// Lined up, until the engine stops and wind and current take her.
    Drifts,
    /// Coming round a bend on to the opening, until the turn stops short.
    MissesBend,
    /// At rest near the deck, until she gets under way at it.
    Bolts,
    /// Set on to the deck at a fraction of a knot.
    Creeps,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct State {
    pub(crate) at: Point,
    pub(crate) velocity: Point,
    pub(crate) heading: f64,
    /// How far the hull is into the structure, if it is across the bridge's line.
    pub(crate) depth_m: Option<f64>,
}

#[derive(Clone, Debug)]
pub(crate) struct Voyage {
    pub(crate) helm: Helm,
    /// One for each second.
    pub(crate) states: Vec<State>,
    /// The second at which the failure began, for those that have one.
    pub(crate) onset_s: Option<usize>,
    /// Whether the bridge brought the hull to a stop.
    pub(crate) is_stopped_by_bridge: bool,
}

impl Voyage {
    /// The first second at which the hull is more than `depth_m` into the structure.
    pub(crate) fn contact_s(&self, depth_m: f64) -> Option<usize> {
        self.states.iter().position(|state| state.depth_m.is_some_and(|depth| depth > depth_m))
    }

    /// Draws a voyage and sails it. Unless `may_crab`, her bow points along her course. That is for
    /// a vessel that reports no heading, since the station could not know of any other angle.
    pub(crate) fn draw(
        dice: &mut Dice,
        helm: Helm,
        bridge: &Bridge,
        ship: Ship,
        may_crab: bool,
    ) -> Self {
        let top_kn = if ship.length_m() > 100.0 { 12.0 } else { 20.0 };
        let mut speed_mps = dice.log_uniform(3.0..top_kn) * KNOT_MPS;
        let mut course = dice.within(-0.25..0.25);
        let room_m =
            bridge.half_opening_m() - ship.beam_m() / 2.0 / course.cos() - 15.0 / course.cos();
        let crab = if may_crab {
            dice.within(-1.0..1.0) * (room_m.max(0.0) / ship.length_m()).min(0.15)
        } else {
            0.0
        };
        let side = dice.sign();
        let overlap_m = match helm {
            Helm::Passes => {
                -15.0 - if dice.chance(0.7) { 0.0 } else { dice.within(0.0..1.0) * room_m.max(0.0) }
            }
            Helm::Holds | Helm::Bolts | Helm::Creeps => dice.log_uniform(15.0..160.0),
            _ => -15.0 - dice.within(0.0..1.0) * room_m.max(0.0),
        };
        if matches!(helm, Helm::Creeps) {
            speed_mps = dice.within(0.25..1.0) * KNOT_MPS;
        }
        // Where the antenna must cross for the hull's outer edge to be that far past the pier.
        let abeam =
            ship.corners([0.0, 0.0], crab).map(|[x, _]| side * x).into_iter().fold(0.0, f64::max);
        let aim_m = side * (bridge.half_opening_m() + (overlap_m - abeam) / course.cos());
        let mut lead_s = dice.within(330.0..520.0);
        let onset_s = match helm {
            Helm::Passes | Helm::Holds | Helm::Creeps => None,
            _ => Some((lead_s - dice.within(20.0..240.0)) as usize),
        };
        // A long vessel answers slowly to her helm and to the wind.
        let inertia_s = (1.5 * ship.length_m() / speed_mps).clamp(15.0, 150.0);
        let rudder_rad_s = dice.sign() * dice.log_uniform(0.03..1.0) * speed_mps
            / (3.0 * ship.length_m()).max(120.0);
        let set = [dice.within(-0.8..0.8), dice.within(0.2..1.2)];
        let mut run_m = speed_mps * lead_s + ship.bow_m;
        if helm == Helm::Bolts {
            (run_m, lead_s) = (ship.bow_m + dice.within(120.0..500.0), 0.0);
        }
        let mut at = [aim_m - run_m * course.sin(), -run_m * course.cos()];
        let mut turn_rad_s = 0.0;
        if helm == Helm::MissesBend {
            // Worked back from the opening, along the bend that she should have followed.
            turn_rad_s = dice.sign() * dice.within(0.2..0.7) / lead_s;
            at = [aim_m, 0.0];
            for _ in 0..(run_m / speed_mps) as usize {
                course -= turn_rad_s;
                at = [at[0] - speed_mps * course.sin(), at[1] - speed_mps * course.cos()];
            }
        }
        let mut velocity = [course.sin(), course.cos()]
            .map(|part| if helm == Helm::Bolts { 0.0 } else { part * speed_mps });
        let mut heading = course + crab;
        // A hull that glances off a pier sails on. Otherwise it crushes a few metres, and stops.
        let stops_at_m = dice.chance(0.65).then(|| dice.log_uniform(1.0..25.0));
        let mut voyage = Self { helm, states: Vec::new(), onset_s, is_stopped_by_bridge: false };
        let mut ends_s = LONGEST_S;
        while voyage.states.len() < ends_s {
            let second = voyage.states.len();
            let depth_m = bridge.depth_m(ship.corners(at, heading));
            voyage.is_stopped_by_bridge |=
                depth_m.zip(stops_at_m).is_some_and(|(depth_m, stops_m)| depth_m > stops_m);
            if voyage.is_stopped_by_bridge {
                (velocity, turn_rad_s) = ([0.0, 0.0], 0.0);
            }
            voyage.states.push(State { at, velocity, heading, depth_m });
            let has_turned_back = velocity[1] < 0.0 && second > lead_s as usize;
            if voyage.is_stopped_by_bridge || at[1] > ship.stern_m || has_turned_back {
                ends_s = ends_s.min(second + AFTERMATH_S);
            }
            let towards = |now: f64, wanted: f64| now + (wanted - now) / inertia_s;
            match helm {
                _ if voyage.is_stopped_by_bridge
                    || onset_s.is_none_or(|onset_s| second < onset_s) => {}
                Helm::Sheers if at[1] > ship.stern_m || has_turned_back => turn_rad_s = 0.0,
                Helm::Sheers => turn_rad_s = towards(turn_rad_s, rudder_rad_s),
                Helm::MissesBend => turn_rad_s = towards(turn_rad_s, 0.0),
                Helm::Drifts => velocity = [0, 1].map(|axis| towards(velocity[axis], set[axis])),
                _ => {
                    velocity = [
                        towards(velocity[0], speed_mps * course.sin()),
                        towards(velocity[1], speed_mps * course.cos()),
                    ]
                }
            }
            let (sin, cos) = turn_rad_s.sin_cos();
            velocity =
                [velocity[0] * cos + velocity[1] * sin, velocity[1] * cos - velocity[0] * sin];
            heading = if may_crab || helm != Helm::Drifts || voyage.is_stopped_by_bridge {
                heading + turn_rad_s
            } else {
                velocity[0].atan2(velocity[1])
            };
            at = [at[0] + velocity[0], at[1] + velocity[1]];
        }
        voyage
    }
}
