//! Bounding boxes, which let a search skip the parts of a line that are too far away to matter.

use crate::Xy;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds {
    pub(crate) min: Xy,
    pub(crate) max: Xy,
}

impl Bounds {
    /// With no points, a box that holds and meets nothing.
    pub(crate) fn of(points: impl IntoIterator<Item = Xy>) -> Self {
        let far = Xy::new(f64::INFINITY, f64::INFINITY);
        points.into_iter().fold(Self { min: far, max: -far }, |Self { min, max }, point| Self {
            min: Xy::new(min.x.min(point.x), min.y.min(point.y)),
            max: Xy::new(max.x.max(point.x), max.y.max(point.y)),
        })
    }

    pub(crate) fn widened(self, margin_m: f64) -> Self {
        let margin = Xy::new(margin_m, margin_m);
        Self { min: self.min - margin, max: self.max + margin }
    }

    pub(crate) fn meets(self, other: Self) -> bool {
        self.min.x <= other.max.x
            && other.min.x <= self.max.x
            && self.min.y <= other.max.y
            && other.min.y <= self.max.y
    }

    /// Zero inside.
    pub(crate) fn distance_m(self, point: Xy) -> f64 {
        let beyond = |at: f64, min: f64, max: f64| (min - at).max(at - max).max(0.0);
        Xy::new(beyond(point.x, self.min.x, self.max.x), beyond(point.y, self.min.y, self.max.y))
            .norm()
    }
}

/// Things in runs of a fixed length, each run with its box. The parts of a line that are next to
/// each other in order are also close on the map, so a search skips nearly every run.
#[derive(Clone, Debug)]
pub(crate) struct Runs<T> {
    items: Vec<T>,
    run_length: usize,
    bounds: Vec<Bounds>,
}

impl<T> Runs<T> {
    pub(crate) fn new(items: Vec<T>, ends: impl Fn(&T) -> [Xy; 2]) -> Self {
        let run_length = items.len().isqrt().max(4);
        let bounds = items.chunks(run_length).map(|run| Bounds::of(run.iter().flat_map(&ends)));
        Self { bounds: bounds.collect(), run_length, items }
    }

    pub(crate) fn all(&self) -> &[T] {
        &self.items
    }

    fn runs(&self) -> impl Iterator<Item = (&Bounds, &[T])> {
        self.bounds.iter().zip(self.items.chunks(self.run_length))
    }

    /// Every item that may meet `area`, and some that do not, in order.
    pub(crate) fn near(&self, area: Bounds) -> impl Iterator<Item = &T> {
        self.runs().filter(move |(bounds, _)| bounds.meets(area)).flat_map(|(_, run)| run)
    }

    /// The item for which `distance_m` is least, and that distance.
    ///
    /// Runs are skipped by their distance from `point`. So `distance_m` must never give less than
    /// the item's distance from `point` minus `slack_m`. For a hull, the slack is its radius.
    pub(crate) fn nearest(
        &self,
        point: Xy,
        slack_m: f64,
        distance_m: impl Fn(&T) -> f64,
    ) -> Option<(&T, f64)> {
        let mut best: Option<(&T, f64)> = None;
        for (bounds, run) in self.runs() {
            if best.is_some_and(|(_, least_m)| bounds.distance_m(point) - slack_m > least_m) {
                continue;
            }
            for item in run {
                let item_m = distance_m(item);
                if best.is_none_or(|(_, least_m)| item_m < least_m) {
                    best = Some((item, item_m));
                }
            }
        }
        best
    }
}
