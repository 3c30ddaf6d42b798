//! Where the patrol is to hold traffic: on each side of the spans at risk, and clear of them.

use geometry::{Plane, Xy};
use site::Bridge;
use units::{MILE_M, rounded};

use super::tuning::{
    COLLAPSE_M, HOLD_PATIENCE, HOLD_STEADY, HOLD_URGENT_S, LARGEST_ERROR_M, MARKER_MILES,
    SHORE_NEAR_MILES,
};
use crate::outbox::Outbox;
use crate::{Alert, Dispatch, Hold, HoldPoint, Impact, Side, TooNear};

impl Hold {
    /// For one prediction of an impact, by a hull that may lie `length_m` along the bridge.
    pub(crate) fn about(
        impact: &Impact,
        length_m: f64,
        bridge: &Bridge,
        plane: &Plane,
    ) -> Option<Self> {
        let (mile, deck) = (impact.mile?, bridge.deck());
        let error_m = impact.error_m.unwrap_or(0.0).min(LARGEST_ERROR_M);
        let clear = (COLLAPSE_M + error_m + length_m / 2.0) / MILE_M;
        let last = deck.length_m() / MILE_M;
        let ahead = deck.at(deck.length_m()).point - deck.at(0.0).point;
        let point = |marker: f64, toward: Xy| {
            // With the shore so near, nobody need wait over the water.
            let mile = match marker * MARKER_MILES {
                mile if toward == -ahead && mile < SHORE_NEAR_MILES => 0.0,
                mile if toward == ahead && mile > last - SHORE_NEAR_MILES => last,
                mile => mile,
            };
            let position = plane.position(deck.at(mile * MILE_M).point);
            HoldPoint {
                side: Side::toward(toward),
                mile: rounded(mile, 2),
                off_bridge: mile <= 0.0 || mile >= last,
                lat: rounded(position.lat, 5),
                lon: rounded(position.lon, 5),
            }
        };
        Some(Self {
            from: point(((mile - clear) / MARKER_MILES).floor(), -ahead),
            to: point(((mile + clear) / MARKER_MILES).ceil(), ahead),
        })
    }

    /// Whether traffic held here is well clear of an impact at this mile. It asks for less room than
    /// [`Hold::about`] gives, so that a prediction which wavers moves nobody.
    fn is_clear_of(&self, mile: f64) -> bool {
        let clear = COLLAPSE_M / MILE_M;
        (self.from.off_bridge || self.from.mile <= mile - clear)
            && (self.to.off_bridge || self.to.mile >= mile + clear)
    }

    fn widened_to(self, other: Self) -> Self {
        Self {
            from: if other.from.mile < self.from.mile { other.from } else { self.from },
            to: if other.to.mile > self.to.mile { other.to } else { self.to },
        }
    }

    pub(crate) fn words(&self) -> String {
        let words = |HoldPoint { side, mile, off_bridge, .. }: HoldPoint| match off_bridge {
            true => format!("off the {} end", side.word()),
            false => format!("at mile {mile:.1} to the {}", side.word()),
        };
        format!("Hold traffic {} and {}.", words(self.from), words(self.to))
    }
}

impl Dispatch {
    /// The hold points for its alert as that now stands. They only ever move outward, and only for
    /// good reason.
    pub(super) fn steady_hold(&mut self, alert: &Alert, out: &Outbox) -> Option<Hold> {
        let Some((held, latest)) = self.approach.hold.zip(alert.approach.hold) else {
            return self.approach.hold.or(alert.approach.hold);
        };
        let too_near =
            alert.impact.mile.filter(|&mile| alert.is_active() && !held.is_clear_of(mile));
        let Some(mile) = too_near else {
            self.too_near = None;
            return Some(held);
        };
        let now = out.utc_now();
        let watched = self.too_near.get_or_insert(TooNear { since: now, mile, steady_since: now });
        if (mile - watched.mile).abs() > MARKER_MILES {
            (watched.mile, watched.steady_since) = (mile, now);
        }
        let left_s = alert.impact.time.map(|time| out.moment(time).seconds_since(out.now));
        let is_urgent =
            alert.approach.possible_strike.is_some() || left_s.is_some_and(|s| s < HOLD_URGENT_S);
        let must_move = is_urgent
            || now >= watched.steady_since + HOLD_STEADY
            || now >= watched.since + HOLD_PATIENCE;
        Some(if must_move { held.widened_to(latest) } else { held })
    }
}
