//! Cross-validation with the real watch. Each transit and each failure is played to a station whose
//! site was learned without that transit.

use std::collections::BTreeMap;
use std::io;
use std::sync::Arc;
use std::time::Duration;

use site::Site;
use station::Config;
use traffic::{Failure, Lesson, Transit, Warning};
use units::Moment;
use uuid::Uuid;
use watch::{Description, Event, EventKind, Priority};

use crate::Summary;
use crate::player::Player;

/// The curve of warning times has a point at each of these that is within the warning time.
const AHEAD_S: [f64; 11] = [1.0, 30.0, 60.0, 90.0, 120.0, 180.0, 240.0, 300.0, 450.0, 600.0, 900.0];

/// This many failures give the curve to about a percent.
const MOST_FAILURES_PLAYED: usize = 2000;

/// After a transit falls silent, timers fire only this often. Its alerts are only counted, so their
/// exact times do not matter.
const SILENT_TIMER_SPACING: Duration = Duration::from_secs(30);

pub(super) struct Validation<'a> {
    lesson: Option<&'a Lesson>,
    /// A station's configuration for each fold of the lesson. With no lesson there is one, whose
    /// site has no learned traffic.
    configs: Vec<Config>,
}

/// An alert that was a warning or an alarm.
struct SoundedAlert {
    first_sounded: Moment,
    is_cleared: bool,
}

impl<'a> Validation<'a> {
    pub(super) fn new(site: &Site, lesson: Option<&'a Lesson>, threshold: f32) -> Self {
        let sites = match lesson {
            Some(lesson) => {
                lesson.folds(threshold).map(|fold| site.clone().with_traffic(fold)).collect()
            }
            None => vec![site.clone()],
        };
        let plain = Config::default();
        let station = |site| Config { site: Arc::new(site), ..plain.clone() };
        Self { lesson, configs: sites.into_iter().map(station).collect() }
    }

    /// How many alerts each of the lesson's transits sounds.
    pub(super) fn needless(&self, transits: &[Transit]) -> Vec<usize> {
        transits
            .iter()
            .enumerate()
            .map(|(index, it)| self.play(index, it, it.silent_until).len())
            .collect()
    }

    pub(super) fn warning_curve(&self) -> Vec<Warning> {
        let warning_s = |failure: &Failure| {
            let alerts = self.play(failure.original, &failure.transit, Some(failure.impact));
            let standing = alerts.into_iter().filter(|alert| !alert.is_cleared);
            standing
                .map(|alert| failure.impact.seconds_since(alert.first_sounded))
                .fold(0.0, f64::max)
        };
        let warnings_s = Vec::from_iter(
            self.lesson.iter().flat_map(|l| l.failures()).take(MOST_FAILURES_PLAYED).map(warning_s),
        );
        let longest_s =
            self.configs[0].site.bridges().iter().map(|b| b.warning_time_s).fold(0.0, f64::max);
        let point = |ahead_s: f64| {
            let warned = warnings_s.iter().filter(|&&seconds| seconds >= ahead_s).count();
            Warning::new(ahead_s, warned as f64 / warnings_s.len() as f64)
        };
        AHEAD_S
            .into_iter()
            .filter(|&s| s <= longest_s && !warnings_s.is_empty())
            .map(point)
            .collect()
    }

    /// Plays a transit to a station of its own, up to its last fix or else until `end`.
    fn play(&self, original: usize, transit: &Transit, end: Option<Moment>) -> Vec<SoundedAlert> {
        let config = &self.configs[self.lesson.map_or(0, |lesson| lesson.fold_of(original))];
        let mut alerts: BTreeMap<Option<Uuid>, SoundedAlert> = BTreeMap::new();
        // Events that are kept in memory cannot fail to be written.
        for event in events(config, transit, end).unwrap_or_default() {
            if event.vessel.is_some() && event.priority >= Some(Priority::Warning) {
                let first_sounded = Moment::from_utc(event.time);
                let alert = alerts
                    .entry(event.alert)
                    .or_insert(SoundedAlert { first_sounded, is_cleared: false });
                alert.is_cleared |= event.kind == EventKind::AlertCleared;
            }
        }
        alerts.into_values().collect()
    }
}

fn events(config: &Config, transit: &Transit, end: Option<Moment>) -> io::Result<Vec<Event>> {
    let (mut events, mut summary) = (Vec::new(), Summary::default());
    let start = transit.fixes.first().map(|fix| fix.time).unwrap_or_default();
    let mut player = Player::new(config.clone(), start, &mut summary, &mut events);
    let mut description = Description::default();
    description.hull = Some(transit.hull).filter(|hull| hull.bow_m != hull.stern_m);
    description.particulars.length_m = Some(transit.hull.length_m());
    description.particulars.beam_m = Some(transit.hull.beam_m());
    player.describe(&0.into(), description);
    transit.observations(config.site.plane()).try_for_each(|fix| player.observe(fix))?;
    if transit.silent_until.is_some() {
        player.space_timers(SILENT_TIMER_SPACING);
    }
    end.into_iter().try_for_each(|end| player.advance(end))?;
    Ok(events)
}
