//! What becomes of a vessel whose fixes stop.

use std::time::Duration;

use super::{Contact, Watched};
use crate::desk::{Desk, Subject};
use crate::rules::Silence;
use crate::site::Site;
use crate::track::Track;
use crate::{Place, Priority, Rule};

/// How often a silent vessel's reckoning moves on.
pub(super) const REVIEW_INTERVAL: Duration = Duration::from_secs(10);
/// How long a vessel that has given no fix is kept after it was last heard of.
pub(super) const UNTRACKED_LIFE: Duration = Duration::from_secs(1800);
/// With no operator to cancel it, a silent vessel's alarm lasts this long.
const UNATTENDED_ALARM_LIFE: Duration = Duration::from_secs(24 * 3600);

/// Contact is lost this long after the second fix in a row fails to come. Reports that nobody asks
/// for are less regular, and get a third chance.
const GRACE_S: f64 = 60.0;

/// Whether a vessel stays under watch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fate {
    Keep,
    Forget,
}

impl Watched {
    /// How long its next fix should be in coming.
    pub(super) fn wait_s(&self, track: &Track) -> f64 {
        self.tug.as_ref().map_or_else(|| track.cadence_s(), |tug| f64::from(tug.poll_interval_s))
    }

    pub(super) fn expect_next_fix(&mut self, site: &Site, desk: &mut Desk) {
        self.set_poll_rate(site, desk);
        if let Some(track) = &self.track {
            let chances = if self.tug.is_some() { 2.0 } else { 3.0 };
            let until = desk.out.now.plus_seconds(chances * self.wait_s(track) + GRACE_S);
            self.contact = Contact::Live { until };
        }
    }

    /// It has been heard from, though with no fix.
    pub(crate) fn note_heard(&mut self, desk: &Desk) {
        if self.track.is_none() {
            self.heard = desk.out.now;
            self.contact = Contact::Live { until: self.heard + UNTRACKED_LIFE };
        }
    }

    pub(super) fn is_lost(&self) -> bool {
        matches!(self.contact, Contact::Lost { .. })
    }

    pub(super) fn silence_overruled(&self) -> Option<Priority> {
        if let Contact::Lost { overruled } = self.contact { overruled } else { None }
    }

    pub(super) fn silence<'a>(&'a self, site: &'a Site, desk: &Desk) -> Option<Silence<'a>> {
        let track = self.track.as_ref().filter(|_| self.is_lost())?;
        Some(Silence::new(site, track, desk.out.now.seconds_since(track.fix.time)))
    }

    pub(super) fn review_silence(&mut self, site: &Site, desk: &mut Desk) -> Fate {
        if let Contact::Live { until } = self.contact {
            if until > desk.out.now {
                return Fate::Keep;
            }
            self.contact = Contact::Lost { overruled: None };
            if self.remembered_at.is_some() {
                self.remember(desk);
            }
        }
        // Only an operator can give up on a tug that matters.
        let in_our_care = self.tug.is_some() && desk.settings.attended;
        let Some(silence) = self.silence(site, desk) else {
            let alerted = desk.of_vessel(&self.id).any(|(_, open)| open.is_active());
            return if in_our_care && alerted { Fate::Keep } else { Fate::Forget };
        };
        let left = silence.has_left();
        let excused = self.place == Place::Berth || (self.place == Place::Outside && left);
        let reckoned = desk.settings.rule == Rule::Predictive && !excused;
        let expired =
            silence.is_stale() && !(in_our_care && reckoned && self.silence_overruled().is_none());
        if reckoned && !expired {
            self.reckon(&silence, left, desk, site);
        }
        self.set_poll_rate(site, desk);

        let active = desk.of_vessel(&self.id).filter(|(_, open)| open.is_active());
        let threats = active.filter(|(_, open)| open.alert.bridge.is_some());
        let gone = match threats.map(|(_, open)| open.alert.priority).max() {
            Some(Priority::Alarm) => {
                !desk.settings.attended && desk.out.now.since(self.heard) > UNATTENDED_ALARM_LIFE
            }
            Some(Priority::Warning) => expired && !in_our_care,
            _ => expired || left,
        };
        if !gone {
            return Fate::Keep;
        }
        let what = if left { "went quiet as it left the area" } else { "is no longer heard" };
        self.log_departure(what, site, &mut desk.out);
        Fate::Forget
    }

    fn reckon(&self, silence: &Silence<'_>, left: bool, desk: &mut Desk, site: &Site) {
        for bridge in site.bridges.iter().filter(|bridge| !self.is_exempt(bridge)) {
            let Some(outlook) = self.outlook(site, bridge) else { return };
            let Some(mut hazard) = silence.hazard(&outlook) else { continue };
            if self.has_permit() {
                hazard.priority = Priority::Caution;
            }
            let alerted = desk.get(&Subject::bridge(&self.id, &bridge.name)).is_some();
            let news = Some(hazard.priority) > self.silence_overruled();
            if alerted || (news && (!left || hazard.priority > Priority::Caution)) {
                self.raise(hazard, &outlook, desk);
            }
        }
    }
}
