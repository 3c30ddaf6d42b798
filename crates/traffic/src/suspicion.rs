//! What is carried from one assessment of a vessel to the next.

use serde::{Deserialize, Serialize};
use units::Moment;

use crate::evidence::{FOLLOWED, MEASURES, Measures};
use crate::forest::Inputs;
use crate::tuning::{MEASURE_SMOOTHING_S, SCORE_SMOOTHING_S};

/// A vessel's recent scores and measures, smoothed.
///
/// A helm that works still swings and comes back, so where fixes are frequent one high score means
/// little. A vessel that has always kept to one side is less suspect than one that has just got
/// there, so the trees are also shown how the measures have changed.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Suspicion {
    time: Moment,
    /// Its scores, smoothed.
    pub(crate) score: f32,
    /// The measures that are followed, smoothed up to the fix before the last and up to the last.
    earlier: [f32; FOLLOWED.len()],
    recent: [f32; FOLLOWED.len()],
}

impl Suspicion {
    /// What the trees are shown of a fix: its measures, then what those that are followed have
    /// lately been, then how they have changed.
    pub(crate) fn inputs(before: Option<Self>, time: Moment, measures: &Measures) -> Inputs {
        let (now, earlier) = (followed(measures), Self::smoothed_before(before, time, measures));
        std::array::from_fn(|input| match input.checked_sub(MEASURES) {
            None => measures[input],
            Some(nth) if nth < now.len() => earlier[nth],
            Some(nth) => now[nth - now.len()] - earlier[nth - now.len()],
        })
    }

    /// The smoothed measures as they stood before the fix of that time. A fix may be assessed more
    /// than once, and must not then be compared with itself.
    fn smoothed_before(
        before: Option<Self>,
        time: Moment,
        measures: &Measures,
    ) -> [f32; FOLLOWED.len()] {
        match before {
            Some(before) if before.time == time => before.earlier,
            Some(before) => before.recent,
            None => followed(measures),
        }
    }

    /// The suspicion after one more fix and its score. The same fix again changes nothing.
    pub(crate) fn after(
        before: Option<Self>,
        time: Moment,
        measures: &Measures,
        score: f32,
    ) -> Self {
        let now = followed(measures);
        let Some(before) = before else { return Self { time, score, earlier: now, recent: now } };
        if before.time == time {
            return before;
        }
        let kept = |fades_s: f64| (-time.seconds_since(before.time).abs() / fades_s).exp() as f32;
        let (of_score, of_measures) = (kept(SCORE_SMOOTHING_S), kept(MEASURE_SMOOTHING_S));
        Self {
            time,
            score: score + of_score * (before.score - score),
            earlier: before.recent,
            recent: std::array::from_fn(|nth| {
                now[nth] + of_measures * (before.recent[nth] - now[nth])
            }),
        }
    }

    /// The same, on a clock that is `seconds` ahead.
    pub fn shifted(self, seconds: f64) -> Self {
        Self { time: self.time.plus_seconds(seconds), ..self }
    }
}

fn followed(measures: &Measures) -> [f32; FOLLOWED.len()] {
    FOLLOWED.map(|measure| measures[measure])
}
