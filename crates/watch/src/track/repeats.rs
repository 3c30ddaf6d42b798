//! Recognises an AIS report that another feed has already delivered.

use std::hash::BuildHasher;

use units::Moment;

use crate::Report;

/// A vessel under way never gives the same position twice, so a copy is one however late it comes.
const MOVING_WINDOW_S: f64 = 30.0;
/// One at rest does, but never sooner than this.
const RESTING_WINDOW_S: f64 = 1.5;
const MOVING_KN: f64 = 0.5;

/// The fingerprints of a vessel's last few reports.
#[derive(Clone, Debug, Default)]
pub(super) struct Repeats {
    seen: [Option<(u64, Moment)>; 6],
}

impl Repeats {
    /// Whether the report was seen a moment ago. If not, it is remembered.
    pub(super) fn recognise(&mut self, report: &Report) -> bool {
        let Report { position, motion, time, .. } = report;
        let figures = [Some(position.lat), Some(position.lon), motion.speed_kn, motion.course_deg];
        let bits = figures.map(|figure| figure.map(f64::to_bits));
        let print = foldhash::fast::FixedState::default().hash_one(bits);
        let moving = motion.speed_kn.is_some_and(|speed_kn| speed_kn > MOVING_KN);
        let window_s = if moving { MOVING_WINDOW_S } else { RESTING_WINDOW_S };

        let mut earlier = self.seen.iter().flatten();
        if earlier.any(|&(seen, at)| seen == print && time.seconds_since(at).abs() < window_s) {
            return true;
        }
        self.seen.rotate_right(1);
        self.seen[0] = Some((print, *time));
        false
    }
}
