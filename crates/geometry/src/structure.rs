//! What a hull can hit: a bridge's line, less its openings.

use crate::bounds::{Bounds, Runs};
use crate::deck::Span;
use crate::xy::crossing_share;
use crate::{Deck, Hull, Path, Pose, Spot, Stretch, Xy};

/// The bridge's line is extended by this much at each end, so that a path which passes just outside
/// an end still gives a [`Crossing`], which says how narrowly it clears.
const BEYOND_THE_ENDS_M: f64 = 200.0;

/// A bridge's line, and which parts of it are open.
#[derive(Clone, Debug)]
pub struct Structure {
    deck: Deck,
    /// In order, and apart from each other.
    openings: Vec<Stretch>,
    /// The parts of the deck between the openings.
    solid: Runs<Span>,
}

/// How near a hull is to a structure.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Gap {
    /// The least distance between them. Where they overlap it is negative, by the least that the
    /// hull would have to move to come clear.
    pub gap_m: f64,
    /// The nearest spot of the structure.
    pub spot: Spot,
}

/// How a hull on some path meets a bridge's line.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Crossing {
    /// When it first touches the structure, or if it never does, when it reaches the line.
    pub in_s: f64,
    /// Where it does so.
    pub spot: Spot,
    /// The part of the line that the hull passes over.
    pub swept: Stretch,
    /// How far the path would have to move sideways to clear the structure, by an opening or round
    /// an end. Negative for a hull that clears, by what it has to spare.
    pub overlap_m: f64,
    /// The same, if only an opening will do.
    pub wide_m: f64,
    /// How far the path would have to move to keep the hull on one side of the line.
    pub over_line_m: f64,
    /// The cosine of the angle between the path and a square crossing.
    pub squareness: f64,
}

impl Crossing {
    /// How deep into the structure the hull gets. Negative if it stays clear.
    pub fn depth_m(&self) -> f64 {
        self.overlap_m.min(self.over_line_m)
    }
}

/// A hull's passing over one part of the line, as it is put together step by step.
struct Pass {
    swept: Stretch,
    /// When the hull first reaches the line, in seconds from the start of the path, and where.
    reached_s: f64,
    reached_spot: Spot,
    direction: Option<Xy>,
    /// How far the hull gets to the left and to the right of the line.
    sides: Stretch,
}

impl Structure {
    /// A deck with those openings, which may overlap.
    pub fn new(deck: Deck, openings: impl IntoIterator<Item = Stretch>) -> Self {
        let mut given: Vec<Stretch> = openings.into_iter().collect();
        given.sort_by(|a, b| a.from_m.total_cmp(&b.from_m));
        let mut openings: Vec<Stretch> = Vec::new();
        for opening in given {
            match openings.last_mut().filter(|last| opening.from_m < last.to_m) {
                Some(last) => *last = last.joined(opening),
                None => openings.push(opening),
            }
        }
        let starts = [0.0].into_iter().chain(openings.iter().map(|opening| opening.to_m));
        let ends = openings.iter().map(|opening| opening.from_m).chain([deck.length_m()]);
        let mut solid = Vec::new();
        for closed in starts.zip(ends).map(|(from_m, to_m)| Stretch::new(from_m, to_m)) {
            let spans = deck.spans.all();
            let spans = &spans[spans.partition_point(|span| span.end_m() < closed.from_m)..];
            solid.extend(spans.iter().map_while(|span| {
                let part = closed.shared(Stretch::new(span.start.along_m, span.end_m()))?;
                Some(Span { start: span.spot(part.from_m), length_m: part.length_m() })
            }));
        }
        Self { deck, openings, solid: Runs::new(solid, Span::ends) }
    }

    /// The bridge's line.
    pub fn deck(&self) -> &Deck {
        &self.deck
    }

    /// Its openings, in order.
    pub fn openings(&self) -> &[Stretch] {
        &self.openings
    }

    /// The opening that a hull which covers `swept` comes nearest to fitting.
    pub fn opening_for(&self, swept: Stretch) -> Option<Stretch> {
        let openings = self.openings.iter().copied();
        openings.min_by(|a, b| a.excess_m(swept).total_cmp(&b.excess_m(swept)))
    }

    /// How near a hull at rest is.
    pub fn gap(&self, hull: Hull, pose: Pose) -> Gap {
        let nearest = self
            .solid
            .nearest(pose.point, hull.radius_m(), |span| gap_to_span(span, hull, pose).gap_m);
        let mut gap = match nearest {
            Some((span, _)) => gap_to_span(span, hull, pose),
            None => Gap { gap_m: f64::INFINITY, spot: self.deck.nearest(pose.point) },
        };
        if gap.gap_m == 0.0 {
            // They overlap. Sweeping the hull along a path of no length measures by how much.
            let lying = self.sweep(hull, &Path::between(pose, pose, 0.0));
            gap.gap_m = -lying.map_or(0.0, |lying| lying.depth_m().max(0.0));
        }
        gap
    }

    /// The worst that a hull does to the bridge on a path, if it reaches its line.
    pub fn sweep(&self, hull: Hull, path: &Path) -> Option<Crossing> {
        let touch = self.first_touch(hull, path);
        let crossing = |pass: Pass| {
            let Pass { swept, reached_s, reached_spot, direction, sides } = pass;
            let touch = touch.filter(|(_, spot)| swept.beyond_m(spot.along_m) < 1.0);
            let (in_s, spot) = touch.unwrap_or((reached_s, reached_spot));
            let squareness = direction.map_or(1.0, |travel| travel.dot(spot.tangent.right()).abs());
            let wide_m = self.opening_for(swept).map_or(f64::INFINITY, |o| o.excess_m(swept));
            let round_an_end_m = swept.to_m.min(self.deck.length_m() - swept.from_m);
            Crossing {
                in_s,
                spot,
                swept,
                overlap_m: wide_m.min(round_an_end_m) * squareness,
                wide_m: wide_m * squareness,
                over_line_m: sides.to_m.min(-sides.from_m),
                squareness,
            }
        };
        let crossings = self.passes(hull, path).into_iter().map(crossing);
        // A path may cross a winding bridge more than once. A crossing that hits the structure is
        // chosen over one that clears it, and the earliest is chosen among those.
        crossings.min_by(|a, b| {
            (b.overlap_m > 0.0).cmp(&(a.overlap_m > 0.0)).then(a.in_s.total_cmp(&b.in_s))
        })
    }

    fn passes(&self, hull: Hull, path: &Path) -> Vec<Pass> {
        let mut passes: Vec<Pass> = Vec::new();
        let length_m = self.deck.length_m();
        for step in path.poses().windows(2) {
            let [(from_s, from), (to_s, to)] = *step else { continue };
            let corners = [hull.corners(from), hull.corners(to)];
            let area = Bounds::of(corners.into_iter().flatten()).widened(BEYOND_THE_ENDS_M);
            for span in self.deck.spans.near(area) {
                let beyond = |at_end: bool| if at_end { BEYOND_THE_ENDS_M } else { 0.0 };
                let extent = Stretch::new(
                    span.start.along_m - beyond(span.start.along_m == 0.0),
                    span.end_m() + beyond(span.end_m() == length_m),
                );
                let local = corners.map(|corners| corners.map(|corner| span.local(corner)));
                let Some((swept, sides)) = line_inside(local.as_flattened()) else { continue };
                let Some(swept) = swept.shared(extent) else { continue };
                let adjoins = |pass: &&mut Pass| {
                    pass.swept.joined(swept).length_m()
                        <= pass.swept.length_m() + swept.length_m() + 1.0
                };
                match passes.iter_mut().find(adjoins) {
                    Some(pass) => {
                        (pass.swept, pass.sides) =
                            (pass.swept.joined(swept), pass.sides.joined(sides));
                    }
                    None => passes.push(Pass {
                        swept,
                        reached_s: from_s + (to_s - from_s) * share_to_line(local),
                        reached_spot: span.spot(swept.middle_m().clamp(0.0, length_m)),
                        direction: (to.point - from.point).unit(),
                        sides,
                    }),
                }
            }
        }
        passes
    }

    /// When and where a hull first touches: a corner of it crosses the structure, or an end of the
    /// structure comes inside it.
    fn first_touch(&self, hull: Hull, path: &Path) -> Option<(f64, Spot)> {
        path.poses().windows(2).find_map(|step| {
            let [(from_s, from), (to_s, to)] = *step else { return None };
            let (before, after) = (hull.corners(from), hull.corners(to));
            let touches = |span: &Span| {
                let [a, b] = span.ends();
                if hull.entry_share(from.local(a), from.local(b)).is_some() {
                    return Some((0.0, span.nearest(from.point)));
                }
                let by_corner = before.into_iter().zip(after).filter_map(|(before, after)| {
                    let share = crossing_share([before, after], [a, b])?;
                    Some((share, before.lerp(after, share)))
                });
                let by_end = [a, b].into_iter().filter_map(|end| {
                    Some((hull.entry_share(from.local(end), to.local(end))?, end))
                });
                let (share, point) = by_corner.chain(by_end).min_by(|a, b| a.0.total_cmp(&b.0))?;
                Some((share, span.nearest(point)))
            };
            let near = self.solid.near(Bounds::of(before.into_iter().chain(after)));
            let (share, spot) = near.filter_map(touches).min_by(|a, b| a.0.total_cmp(&b.0))?;
            Some((from_s + (to_s - from_s) * share, spot))
        })
    }
}

/// The gap between a hull and one solid span, which is zero if they overlap.
fn gap_to_span(span: &Span, hull: Hull, pose: Pose) -> Gap {
    let [a, b] = span.ends();
    if let Some(share) = hull.entry_share(pose.local(a), pose.local(b)) {
        return Gap { gap_m: 0.0, spot: span.nearest(a.lerp(b, share)) };
    }
    let from_ends = [a, b].map(|end| hull.nearest(pose, end));
    let gap = |point: Xy| {
        let spot = span.nearest(point);
        Gap { gap_m: spot.point.distance(point), spot }
    };
    let gaps = hull.corners(pose).into_iter().chain(from_ends).map(gap);
    gaps.fold(gap(pose.point), |best, gap| if gap.gap_m < best.gap_m { gap } else { best })
}

/// The part of the line `y = 0` that lies inside the convex outline of some points, and how far to
/// each side of the line they reach.
fn line_inside(points: &[Xy]) -> Option<(Stretch, Stretch)> {
    let sides =
        points.iter().map(|point| Stretch::new(point.y, point.y)).reduce(Stretch::joined)?;
    if sides.beyond_m(0.0) > 0.0 {
        return None;
    }
    let right = points.iter().filter(|point| point.y > 0.0);
    let cuts = right.flat_map(|a| {
        let left = points.iter().filter(|point| point.y <= 0.0);
        left.map(move |b| a.x + (b.x - a.x) * a.y / (a.y - b.y))
    });
    Some((cuts.map(|at_m| Stretch::new(at_m, at_m)).reduce(Stretch::joined)?, sides))
}

/// The share of a step at which the first corner reaches the line `y = 0`.
fn share_to_line([before, after]: [[Xy; 4]; 2]) -> f64 {
    if before.iter().any(|corner| (corner.y > 0.0) != (before[0].y > 0.0)) {
        return 0.0;
    }
    let across = before.into_iter().zip(after).filter(|(a, b)| (a.y > 0.0) != (b.y > 0.0));
    across.map(|(a, b)| a.y / (a.y - b.y)).fold(1.0, f64::min)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// A kilometre from west to east, with a pier 10 m wide between two openings.
    fn bridge() -> Structure {
        let deck = Deck::new([[0.0, 0.0], [420.0, 0.0], [1000.0, 0.0]].map(Xy::from)).unwrap();
        Structure::new(deck, [Stretch::new(510.0, 600.0), Stretch::new(400.0, 500.0)])
    }

    fn northward(x: f64) -> Crossing {
        let path = Path::straight(Pose::new(Xy::new(x, -300.0), Xy::NORTH), Xy::NORTH * 5.0, 200.0);
        bridge().sweep(Hull::new([100.0, 20.0, 5.0, 15.0]), &path).unwrap()
    }

    #[test]
    fn overlap_is_the_least_sidestep_that_clears() {
        let overlaps = [450.0, 403.0, 503.0, 700.0, 990.0, 1050.0].map(|x| northward(x).overlap_m);
        assert_eq!(overlaps, [-35.0, 2.0, 12.0, 115.0, 15.0, -45.0]);
        assert_eq!(northward(1050.0).wide_m, 465.0);
    }

    #[test]
    fn a_flat_bow_meets_a_pier_that_is_narrower_than_itself() {
        let crossing = northward(500.0);
        assert_eq!((crossing.in_s, crossing.spot.along_m), (40.0, 500.0));
    }

    #[test]
    fn a_hull_that_lies_against_the_deck_is_only_as_deep_as_it_is_over_the_line() {
        let lying =
            |y| bridge().gap(Hull::centred(100.0, 20.0), Pose::new(Xy::new(200.0, y), Xy::NORTH));
        assert_eq!([-80.0, -47.0, 30.0].map(|y| lying(y).gap_m), [30.0, -3.0, -20.0]);
    }

    proptest! {
        #![proptest_config(crate::seeded())]

        #[test]
        fn a_sweep_touches_when_and_only_when_small_steps_do(
            x in 300.0..700.0, course in -0.7..0.7, crab in -0.5..0.5, length_m in 10.0..200.0,
        ) {
            let (hull, velocity) = (Hull::centred(length_m, 16.0), Xy::NORTH.turned(course) * 4.0);
            let start = Pose::new(Xy::new(x, -200.0), Xy::NORTH.turned(course + crab));
            let crossing = bridge().sweep(hull, &Path::straight(start, velocity, 150.0)).unwrap();
            let touches = |&tenth: &u32| {
                let pose = Pose::new(start.point + velocity * f64::from(tenth) / 10.0, start.ahead);
                bridge().gap(hull, pose).gap_m <= 0.0
            };
            prop_assume!(crossing.overlap_m.abs() > 0.5);
            let first_s = (0..1500).find(touches).map(|tenth| f64::from(tenth) / 10.0);
            prop_assert_eq!(first_s.is_some(), crossing.overlap_m > 0.0);
            prop_assert!(first_s.is_none_or(|first_s| (first_s - crossing.in_s).abs() < 0.11));
        }
    }
}
