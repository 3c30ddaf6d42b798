//! From a target's threats to its episodes.

use std::cmp::Reverse;
use std::time::Duration;

use geometry::Xy;
use site::{Bridge, Site};

use super::Target;
use super::state::Cancelled;
use super::tuning::{COURSE_EASING_SHARE, EASING_S, LONGEST_EASING_S, RETURN_M, RETURN_SHARE};
use crate::response::{Concern, Easing, Episode, Input, Response, Subject, Whereabouts};
use crate::threat::{Finding, Sighting, Threat};
use crate::{Cause, Permit, Priority, Stage, words};

/// Why a target is being judged. Only a new fix can ease an alert.
#[derive(Clone, Copy)]
pub(super) enum Occasion {
    /// Its leading track has a new fix. `from` is the fix before, if it could have sailed from there.
    NewFix { from: Option<Xy> },
    /// Time has passed, or something other than its leading track has changed.
    Review,
}

/// What the gravest of a target's tracks means for one bridge.
struct Verdict<'a> {
    bridge: &'a Bridge,
    finding: Option<Finding>,
    concern: Option<Concern>,
    at: Whereabouts,
    remoteness: f64,
    distance_m: f64,
    /// How far noise alone may move that distance.
    noise_m: f64,
    is_silent: bool,
    is_moving: bool,
    /// Whether any of the tracks is too near the danger to end the alert that is open.
    is_unresolved: bool,
    /// The same, for one that was cancelled.
    is_in_the_same_trouble: bool,
}

impl Target {
    /// Judges the last fix afresh, after a change to the site, the vessel's size or its permit.
    pub(crate) fn reconsider(&mut self, site: &Site, response: &mut Response) {
        self.locate(site);
        self.judge(Occasion::Review, site, response);
        self.set_poll_rate(site, response);
    }

    pub(super) fn judge(&mut self, occasion: Occasion, site: &Site, response: &mut Response) {
        let Some(lead) = self.lead() else { return };
        let (now, sources) = (response.out.now, &self.state.sources);
        let (is_fresh, from) = match occasion {
            Occasion::NewFix { from } => (true, from),
            Occasion::Review => (false, None),
        };
        let lead = Sighting { from, ..self.sighting(lead, site, now) };
        let others = sources.rivals().chain(sources.abandoned());
        let others: Vec<_> = others
            .map(|track| self.sighting(track, site, now))
            .chain(self.second_opinions(site, now))
            .collect();
        let verdict = |bridge| self.verdict(bridge, &lead, &others, response);
        let mut verdicts: Vec<Verdict<'_>> = site.bridges().iter().filter_map(verdict).collect();
        verdicts.sort_by(|a, b| {
            let gravity = |verdict: &Verdict<'_>| Reverse(verdict.finding.map(Finding::stage));
            gravity(a).cmp(&gravity(b)).then(a.remoteness.total_cmp(&b.remoteness))
        });
        let foretells =
            |verdict: &Verdict<'_>| verdict.finding.is_some_and(Finding::foretells_a_strike);
        let more = u8::from(is_fresh && verdicts.iter().any(foretells));
        self.state.foretold =
            if verdicts.is_empty() { 0 } else { self.state.foretold.saturating_add(more) };
        for verdict in verdicts {
            self.act_on(verdict, is_fresh, response);
        }
    }

    /// `None` for a bridge with which there is nothing to do.
    fn verdict<'a>(
        &self,
        bridge: &'a Bridge,
        lead: &Sighting<'_>,
        others: &[Sighting<'_>],
        response: &Response,
    ) -> Option<Verdict<'a>> {
        let (is_exempt, rule) = (self.is_exempt(bridge), response.settings.rule);
        let open = response.episodes.get(&Subject::bridge(&self.id, &bridge.name));
        let cancelled =
            self.state.cancelled.iter().any(|cancelled| cancelled.bridge == bridge.name);
        let (mut gravest, mut is_unresolved, mut is_in_the_same_trouble) = (None, false, false);
        let height = self.height(response);
        for sighting in [lead].into_iter().chain(others) {
            let threat = Threat::new(sighting, bridge)
                .with_traffic(self.assessment(bridge))
                .with_height(height);
            let finding =
                if is_exempt { threat.finding_if_exempt(rule) } else { threat.finding(rule) };
            let is_reckoned =
                sighting.silence.is_some() && !sighting.is_stale() && threat.is_closing();
            is_unresolved |=
                open.is_some_and(|open| is_reckoned || threat.is_unresolved(open.alert.cause));
            is_in_the_same_trouble |= cancelled
                && [Cause::Zone, Cause::Course, Cause::Stopped, Cause::Clearance]
                    .into_iter()
                    .any(|c| threat.is_unresolved(c));
            let stage = |finding: Option<Finding>| finding.map(Finding::stage);
            if gravest.is_none_or(|(_, worst)| stage(finding) > stage(worst)) {
                gravest = Some((threat, finding));
            }
        }
        let (threat, finding) =
            gravest.filter(|(_, found)| found.is_some() || open.is_some() || cancelled)?;
        let concern = finding.map(|finding| {
            let message = format!(
                "{} {}{}.",
                self.label(),
                threat.words(finding),
                bridge_suffix(bridge, lead.site)
            );
            Concern::threat(finding.stage(), finding.cause(), message)
        });
        Some(Verdict {
            bridge,
            finding,
            concern,
            at: self.whereabouts_for(&threat, &response.out),
            remoteness: threat.remoteness(),
            distance_m: threat.distance_m,
            noise_m: 3.0 * threat.sighting.estimate().point_sigma_m(),
            is_silent: threat.sighting.silence.is_some(),
            is_moving: threat.sighting.estimate().velocity_if_moving().is_some(),
            is_unresolved,
            is_in_the_same_trouble,
        })
    }

    fn act_on(&mut self, mut verdict: Verdict<'_>, is_fresh: bool, response: &mut Response) {
        let (bridge, label) = (verdict.bridge, self.label());
        let subject = Subject::bridge(&self.id, &bridge.name);
        self.state.cancelled.retain_mut(|c| c.bridge != bridge.name || c.holds(&verdict, is_fresh));
        let open = response.episodes.get(&subject).filter(|open| open.alert.is_active());
        let Some(open) = open else {
            let is_cancelled = self.state.cancelled.iter().any(|c| c.bridge == bridge.name);
            let should_raise =
                |concern: &Concern| !is_cancelled && !self.is_covered(concern, response);
            return match verdict.concern.take().filter(should_raise) {
                Some(concern) => response.report(&subject, concern, verdict.at),
                None => response.follow(&subject, verdict.at, None),
            };
        };
        // A caution does not keep alive an alert that has sounded.
        let concern = verdict
            .concern
            .filter(|c| c.priority > Priority::Caution || c.priority == open.alert.priority);
        let input = match concern {
            Some(concern) if concern.stage >= open.stage() || verdict.is_silent => {
                Some(Input::Found(concern))
            }
            None if self.is_exempt(bridge) && open.alert.cause != Cause::Clearance => {
                Some(Input::Over(format!("{label} is exempt.")))
            }
            None if self.state.permit.is_some()
                && !verdict.is_silent
                && open.stage() < Some(Stage::Unavoidable) =>
            {
                Some(Input::Over(format!("{label} has a permit to work in the zone.")))
            }
            concern if is_fresh => Some(Input::Eased(Easing {
                wait: easing_wait(open, concern.as_ref(), bridge),
                outcome: outcome(open.alert.cause, &label, verdict.is_moving, verdict.distance_m),
                concern,
                is_unresolved: verdict.is_unresolved,
            })),
            _ => None,
        };
        response.follow(&subject, verdict.at, input);
    }

    /// Short of a hull about to touch, one vessel's trouble is one alert, however many bridges are near.
    fn is_covered(&self, concern: &Concern, response: &Response) -> bool {
        concern.stage <= Some(Stage::Heading)
            && response
                .episodes
                .threats_of(&self.id)
                .any(|other| other.alert.priority >= concern.priority)
    }

    /// Keeps an alert that is being cancelled from coming straight back.
    pub(crate) fn note_cancelled(&mut self, episode: &Episode) {
        let (alert, stage) = (&episode.alert, episode.stage());
        let Some((bridge, stage)) = alert.bridge.as_ref().zip(stage).filter(|_| alert.is_active())
        else {
            return;
        };
        let was_silent = self.is_lost() || alert.cause == Cause::LostContact;
        self.state.cancelled.retain(|cancelled| cancelled.bridge != *bridge);
        self.state.cancelled.push(Cancelled {
            bridge: bridge.into(),
            stage,
            was_silent,
            farthest_m: 0.0,
        });
    }

    pub(crate) fn set_permit(
        &mut self,
        permit: Option<(Permit, units::Moment)>,
        site: &Site,
        response: &mut Response,
    ) {
        self.state.permit = permit;
        self.state.cancelled.retain(|cancelled| cancelled.stage == Stage::Struck);
        self.reconsider(site, response);
    }
}

impl Cancelled {
    /// Whether the cancellation still keeps the alert from being raised again. It does while the vessel
    /// is in the same trouble and comes no nearer. It never holds back the alarm for fixes that show
    /// a hull about to touch, unless that hull has already struck. If the vessel was silent, it holds
    /// until the next fix or until the reckoning reaches a graver stage.
    fn holds(&mut self, verdict: &Verdict<'_>, is_fresh: bool) -> bool {
        let stage = verdict.finding.map(Finding::stage);
        if verdict.is_silent {
            let lies_struck = self.stage == Stage::Struck;
            return (self.was_silent || lies_struck || stage <= Some(Stage::Noted))
                && stage <= Some(self.stage);
        }
        if self.was_silent {
            return !is_fresh;
        }
        self.farthest_m = self.farthest_m.max(verdict.distance_m);
        let closed_m = self.farthest_m - verdict.distance_m;
        let has_closed = closed_m > RETURN_M.min(RETURN_SHARE * self.farthest_m) + verdict.noise_m;
        match stage {
            None => verdict.is_in_the_same_trouble,
            Some(Stage::Unavoidable) if self.stage < Stage::Struck => false,
            // Having been in the zone, it is its closing on the bridge that makes things worse.
            Some(stage) => !has_closed && (stage <= self.stage || self.stage >= Stage::Intruding),
        }
    }
}

/// Names the bridge, where there is more than one.
pub(super) fn bridge_suffix(bridge: &Bridge, site: &Site) -> String {
    if site.bridges().len() > 1 { format!(" ({})", bridge.name) } else { String::new() }
}

fn easing_wait(open: &Episode, to: Option<&Concern>, bridge: &Bridge) -> Duration {
    let is_heard_again = to.is_some() || open.alert.priority < Priority::Alarm;
    Duration::from_secs_f64(match open.alert.cause {
        Cause::LostContact if is_heard_again => 0.0,
        Cause::Course | Cause::Clearance => {
            (COURSE_EASING_SHARE * bridge.warning_time_s).clamp(EASING_S, LONGEST_EASING_S)
        }
        _ => EASING_S,
    })
}

/// What the fixes have shown, to end an alert that had that cause.
fn outcome(cause: Cause, label: &str, is_moving: bool, distance_m: f64) -> String {
    let what = match cause {
        Cause::Zone => "is out of the warning zone",
        Cause::LostContact => "is heard again",
        _ if !is_moving => "lies still",
        Cause::Clearance => "is no longer making for an opening that is too low",
        Cause::Stopped => "is under way",
        _ => "is steering clear",
    };
    format!("{label} {what}, {} from the bridge.", words::distance(distance_m))
}
