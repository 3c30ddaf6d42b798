//! What is known of the channel and the Loran monitor, which fail by going quiet.

use std::time::Duration;

use units::Moment;

pub(crate) const RECEPTION: &str = "reception";
pub(crate) const REVIEW_INTERVAL: Duration = Duration::from_secs(2);
/// How long a fault from before a restart waits for the new run to find it too.
const INHERITED_FOR: Duration = Duration::from_secs(30);

#[derive(Debug)]
pub(crate) struct Health {
    /// When a tug last answered a poll.
    pub(crate) tug_heard: Option<Moment>,
    /// Until one has, since when none has.
    pub(crate) quiet_since: Moment,
    /// How long the channel may be quiet: two routine polls and a little. With no operator to
    /// look at the radio, for ever.
    pub(crate) patience: Option<Duration>,
    pub(crate) next_review: Moment,
    /// The faults from before a restart that nobody has named since, and when they lapse.
    pub(crate) inherited: Option<(Vec<String>, Moment)>,
}

impl Health {
    pub(crate) fn new(settings: &watch::Settings, now: Moment) -> Self {
        let patience = Duration::from_secs(2 * u64::from(settings.poll_interval_s) + 60);
        let patience = settings.attended.then_some(patience);
        Self { tug_heard: None, quiet_since: now, patience, next_review: now, inherited: None }
    }

    pub(crate) fn inherit<'a>(&mut self, now: Moment, faulty: impl Iterator<Item = &'a str>) {
        let faulty: Vec<String> = faulty.map(str::to_owned).collect();
        // A radio that heard nothing before is not mended by a restart.
        if let Some(patience) =
            self.patience.filter(|_| faulty.iter().any(|name| name == RECEPTION))
        {
            self.quiet_since = now - patience;
        }
        self.inherited = Some((faulty, now + INHERITED_FOR));
    }

    pub(crate) fn claim(&mut self, equipment: &str) {
        if let Some((names, _)) = &mut self.inherited {
            names.retain(|name| name != equipment);
        }
    }
}
