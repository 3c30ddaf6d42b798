//! What an owner should know of a site that has been learned.

use site::{Bridge, Passage, Site};
use traffic::{LEAST_CROSSINGS, LEAST_ON_A_RING, Transit, compass_point};
use units::MILE_M;

use super::gather::Gathered;

/// An opening is drawn wrong if more than this share of the vessels near it cross beside it, by
/// more than their fixes' error. It takes this many of them to tell.
const MOST_BESIDE_SHARE: f64 = 0.15;
const FIX_ERROR_M: f64 = 5.0;
const LEAST_BESIDE: usize = 3;
/// With fewer crossings than this, the owner is told not to trust the estimate of needless alerts.
const FEW_CROSSINGS: usize = 100;
/// The estimate of needless alerts is rough, so the owner is told that it is over the budget only
/// when it is more than this many times the budget.
const BUDGET_SLACK_TIMES: f64 = 1.25;

pub(super) fn of(
    site: &Site,
    gathered: &Gathered,
    needless_per_100: f64,
    budget: f64,
) -> Vec<String> {
    let mut notes = Vec::new();
    for bridge in site.bridges() {
        let all = gathered.transits.iter().chain(&gathered.struck);
        let crossings = all.flat_map(|transit| transit.crossings(bridge.deck()));
        let crossings_m = Vec::from_iter(crossings.map(|(_, along_m)| along_m));
        notes.extend(
            bridge.passages.iter().filter_map(|passage| misdrawn(bridge, passage, &crossings_m)),
        );
        if site.has_learned(bridge) {
            notes.extend(weak_spots(site, bridge, &gathered.transits));
        } else {
            notes.push(format!(
                "{} has too little traffic to learn from, so the unlearned rules apply. It takes \
                 {LEAST_CROSSINGS} crossings that clear the structure, and the recording has {} in all.",
                bridge.name,
                crossings_m.len(),
            ));
        }
    }
    if !gathered.struck.is_empty() {
        notes.push(format!(
            "Transits that may have struck a bridge as it is drawn, or ended on their way to, and were left out: {:.0}.",
            gathered.struck.len() as f64 / gathered.struck_share
        ));
    }
    if needless_per_100 > BUDGET_SLACK_TIMES * budget
        && site.bridges().iter().any(|b| site.has_learned(b))
    {
        notes.push(format!(
            "Expect {needless_per_100:.0} needless alerts in 100 crossings, where the budget is {budget}. \
             Rules that nothing learned may mute take much of it. `replay --report` shows where they are."
        ));
    }
    if gathered.share < 1.0 {
        notes.push(format!(
            "A sample of {:.1}% of the transits was enough.",
            100.0 * gathered.share
        ));
    }
    notes
}

/// Notes on where a bridge has too little traffic, and on water from which no course will raise an
/// alert because it is taken to be cut off.
fn weak_spots(site: &Site, bridge: &Bridge, transits: &[Transit]) -> Vec<String> {
    let (name, deck, mut notes) = (&bridge.name, bridge.deck(), Vec::new());
    let normal = deck.at(deck.length_m() / 2.0).tangent.right();
    let mut from_each_side = [0, 0];
    for transit in transits {
        for (time, along_m) in transit.crossings(deck) {
            let before = transit.fixes.iter().rfind(|fix| fix.time < time);
            let spot = deck.at(along_m);
            let is_left =
                before.is_some_and(|it| (it.point - spot.point).dot(spot.tangent.right()) < 0.0);
            from_each_side[usize::from(is_left)] += 1;
        }
    }
    for (count, side) in from_each_side.into_iter().zip([normal, -normal]) {
        if count < LEAST_ON_A_RING {
            notes.push(format!(
                "Too few vessels cross {name} from the {}, so there the unlearned rules apply.",
                compass_point(side)
            ));
        }
    }
    let crossings: usize = from_each_side.iter().sum();
    if crossings < FEW_CROSSINGS {
        notes.push(format!(
            "{name} is learned from only {crossings} crossings, so needless alerts may be several times \
             this estimate. Replay other days, or learn from more."
        ));
    }
    let points = transits.iter().flat_map(|transit| &transit.fixes).map(|fix| fix.point);
    let cut_off = points.filter(|&point| site.is_cut_off(bridge, point));
    if let Some(point) = cut_off.min_by(|a, b| deck.distance_m(*a).total_cmp(&deck.distance_m(*b)))
    {
        notes.push(format!(
            "Some water is taken to be cut off from {name} by land, the nearest at {}. A course from \
             there raises nothing until the vessel, or its reckoning, leaves it. Check that this is so.",
            site.plane().position(point)
        ));
    }
    notes
}

fn misdrawn(bridge: &Bridge, passage: &Passage, crossings_m: &[f64]) -> Option<String> {
    let Passage { name, opening, .. } = passage;
    let is_nearest = |along_m: &f64| {
        bridge.passage_near(*along_m).is_some_and(|near| std::ptr::eq(near, passage))
    };
    let mut near_m = Vec::from_iter(crossings_m.iter().copied().filter(is_nearest));
    near_m.sort_by(f64::total_cmp);
    let is_used = crossings_m.iter().any(|&along_m| opening.beyond_m(along_m) <= 0.0);
    if near_m.is_empty() && !is_used && crossings_m.len() >= LEAST_CROSSINGS {
        return Some(format!(
            "No vessel went through {name}. If none can, take it out of the site."
        ));
    }
    let beside = near_m.iter().filter(|&&along_m| opening.beyond_m(along_m) > FIX_ERROR_M).count();
    let middle_m = *near_m.get(near_m.len() / 2)?;
    let (off_m, mile) = (middle_m - opening.middle_m(), middle_m / MILE_M);
    let way = if off_m > 0.0 { "further from" } else { "nearer to" };
    (beside >= LEAST_BESIDE && beside as f64 > MOST_BESIDE_SHARE * near_m.len() as f64).then(|| {
        format!(
            "{name} may be drawn in the wrong place: {beside} of {} vessels crossed beside it. The middle \
             of their tracks is at mile {mile:.2}, {:.0} m {way} mile 0 than its own.",
            near_m.len(),
            off_m.abs(),
        )
    })
}
