//! Finds the target that an echo belongs to, and makes one target of two.

use geometry::Xy;
use radar::{Echo, Scan};
use track::{Fix, Track};

use super::Watch;
use crate::response::{Subject, Topic};
use crate::target::Target;
use crate::target::radar::tuning::*;
use crate::target::radar::{Comparison, EchoId, MatchRun, Relation};
use crate::{Event, EventKind, VesselId};

/// What the targets about an echo could be to it.
#[derive(Default)]
struct Candidates<'a> {
    /// Those that it fits, the best first, and whether it would be a further echo of each.
    matches: Vec<(&'a Target, Comparison, bool)>,
    company: Vec<(&'a Target, Comparison)>,
    taken: Option<&'a VesselId>,
    /// Whether some vessel's next report may show that the echo is its own.
    is_any_unreported: bool,
    /// The runs of other echoes.
    rivals: Vec<&'a MatchRun>,
}

/// What is to become of a target that only radar sees.
enum Outcome {
    Join(VesselId, Comparison),
    /// It is probably a vessel that is under watch already, and it is not yet plain which.
    Wait,
    Alone,
}

impl Watch {
    /// The target to judge by the echo of one that only radar sees: another that it has now joined,
    /// or itself. `None` while it is neither joined nor confirmed.
    pub(super) fn find_owner(
        &mut self,
        id: &VesselId,
        echo: &EchoId,
        scan: &Scan<'_>,
    ) -> Option<VesselId> {
        let (now, target) = (self.response.out.now, self.targets.get(id)?);
        let (own, echoes) = (target.echo(echo)?, target.echoes()?);
        let is_young =
            own.track().fix().time.seconds_since(own.track().began()) < JOIN_AGE_S - JOIN_S;
        if is_young
            || (own.is_in_clutter() && own.track().estimate().velocity_if_moving().is_none())
        {
            return target.is_listed().then(|| id.clone());
        }
        let candidates = self.candidates(target, own, scan.radar.map(|radar| radar.point));
        let (run, outcome) = self.choose(target, &candidates);
        let company = match candidates.company[..] {
            [(other, how)] if candidates.matches.is_empty() => {
                Some((MatchRun::with(echoes.company.clone(), &other.id, &how, true, now), how))
            }
            _ => None,
        };
        let taken = candidates.taken.map(|other| (other.clone(), now));
        let is_own =
            target.is_listed() || (own.is_confirmed() && matches!(outcome, Outcome::Alone));

        let echoes = self.targets.get_mut(id)?.echoes_mut();
        let (company, how) = company.unzip();
        (echoes.match_run, echoes.company) = (run, company);
        echoes.distinct_from = taken.or(echoes.distinct_from.take());
        if let Outcome::Join(other, how) = outcome {
            self.join(id, &other, &how);
            return Some(other);
        }
        how.into_iter().for_each(|how| self.review_company(id, echo, &how, scan));
        is_own.then(|| id.clone())
    }

    fn candidates<'a>(
        &'a self,
        target: &'a Target,
        echo: &Echo,
        antenna: Option<Xy>,
    ) -> Candidates<'a> {
        let (now, mut found) = (self.response.out.now, Candidates::default());
        let distinct = target.echoes().and_then(|echoes| echoes.distinct_from.as_ref());
        let distinct = distinct.filter(|(_, at)| now.seconds_since(*at) < DISTINCT_S);
        for other in self.near(echo.track().point(), &target.id) {
            let run = other.echoes().and_then(|echoes| echoes.match_run.as_ref());
            let is_same_radar =
                |theirs: &Echo| theirs.radar() == echo.radar() && theirs.is_held(now);
            found.rivals.extend(run.filter(|_| other.main_echo().is_some_and(is_same_radar)));
            match other.relation(echo, antenna, &self.site, &self.response) {
                Some(Relation::Taken) => found.taken = Some(&other.id),
                Some(_) if distinct.is_some_and(|(id, _)| *id == other.id) => {}
                Some(Relation::Vacant(how)) => found.matches.push((other, how, false)),
                Some(Relation::Further(how)) => found.matches.push((other, how, true)),
                Some(Relation::Company(how)) => found.company.push((other, how)),
                Some(Relation::Unreported) => found.is_any_unreported = true,
                None => {}
            }
        }
        found.matches.sort_by(|(_, a, _), (_, b, _)| a.score.total_cmp(&b.score));
        found
    }

    fn choose(&self, target: &Target, candidates: &Candidates<'_>) -> (Option<MatchRun>, Outcome) {
        let (now, echoes) = (self.response.out.now, target.echoes());
        let Some(&(best, how, is_further)) = candidates.matches.first() else {
            let began = target.main_echo().map_or(now, |echo| echo.track().began());
            let waits = candidates.is_any_unreported
                && now.seconds_since(began) < AWAIT_REPORT_S
                && !target.is_listed()
                && !target.would_sound(&self.site, &self.response);
            return (None, if waits { Outcome::Wait } else { Outcome::Alone });
        };
        let rival =
            candidates.matches.get(1).filter(|(_, next, _)| next.score < how.score + RIVAL_MARGIN);
        if let Some((next, ..)) = rival {
            // The echo belongs to one of two vessels. While both are being judged by their own reports,
            // nothing is missed by waiting. An echo that is already shown as a target of its own joins
            // the likelier, after the longer wait.
            let is_judged = |other: &Target| other.is_heard(now) && !other.is_excused(&self.site);
            match (is_judged(best) && is_judged(next), target.is_listed()) {
                (false, _) => return (None, Outcome::Alone),
                (true, false) => return (None, Outcome::Wait),
                (true, true) => {}
            }
        }
        let origin = echoes.and_then(|echoes| echoes.origin.as_ref());
        let has_left_it =
            origin.is_some_and(|origin| origin.target == best.id && origin.has_parted());
        let is_sounding = self.response.episodes.has_sounding_threat(&target.id);
        // A barge that lies beside its disabled tug is no less adrift for that.
        if is_sounding && target.broke_from().is_some() && !best.is_under_power() {
            return (None, Outcome::Alone);
        }
        let is_slow = has_left_it
            || rival.is_some()
            || target.broke_from().is_some() && best.may_tow()
            || is_sounding && best.is_excused(&self.site);
        let earlier = echoes.and_then(|echoes| echoes.match_run.clone());
        let run = MatchRun::with(earlier, &best.id, &how, is_slow || is_further, now);
        let is_outdone = !is_further
            && candidates
                .rivals
                .iter()
                .any(|rival| rival.target == best.id && rival.score < how.score);
        let is_due = now.seconds_since(run.since) >= if is_slow { SLOW_JOIN_S } else { JOIN_S };
        // An old report still lies where the two were together, and cannot show that they are again.
        let is_shown = !has_left_it || best.has_reported_since(run.since);
        let outcome = match (is_due && is_shown && !is_outdone, is_slow) {
            (true, _) => Outcome::Join(best.id.clone(), how),
            (false, true) => Outcome::Alone,
            (false, false) => Outcome::Wait,
        };
        (Some(run), outcome)
    }

    /// Before a vessel's first report is judged, gives it the one target that radar has been tracking
    /// there, so that there are never two symbols or two alerts. If that is wrong, the echo parts.
    pub(in crate::watch) fn claim_echo(&mut self, id: &VesselId, fix: &Fix) {
        let target = self.radars.grid.as_ref().and_then(|_| self.targets.get(id));
        let Some(target) = target.filter(|it| it.lead().is_none() && !it.is_excused(&self.site))
        else {
            return;
        };
        let (now, track) = (self.response.out.now, Track::new(*fix));
        let fits = |other: &Target| {
            let echo = other.main_echo().filter(|echo| echo.is_held(now))?;
            let antenna = self.site.radar(Some(echo.radar())).map(|radar| radar.point);
            let how = target.compare(echo, &track, antenna);
            how.is_within(1.0).then(|| (other.id.clone(), how))
        };
        let unnamed = self.near(fix.point, id).filter(|other| {
            other.is_radar_only() && other.is_listed() && other.broke_from().is_none()
        });
        if let [(other, how)] = &Vec::from_iter(unnamed.filter_map(fits))[..] {
            self.join(other, id, how);
        }
    }

    /// Makes a target that only radar has seen part of another, with its echoes and its alerts.
    fn join(&mut self, from: &VesselId, to: &VesselId, how: &Comparison) {
        // The consoles learn that a target has gone only if it is listed as changed.
        self.note_changed(from);
        let [Some(old), Some(new)] = self.targets.get_disjoint_mut([from, to]) else { return };
        let (response, was) = (&mut self.response, old.is_listed().then(|| old.label()));
        let at = old.event(EventKind::Identified, String::new());
        new.absorb(old, how, response.out.now);
        self.radars.take_up(new);
        let alerts = response.episodes.of_target(from).map(|(subject, _)| subject.clone());
        let mut alert = None;
        for subject in Vec::from_iter(alerts) {
            let (Topic::Bridge(bridge), Some(episode)) =
                (&subject.topic, response.episodes.get_mut(&subject))
            else {
                continue;
            };
            new.put_name_on(&mut episode.alert);
            alert = Some(episode.alert.id);
            response.move_to(&subject, Subject::bridge(to, bridge));
        }
        if let Some(was) = was {
            let message = format!("{was} is {}.", new.label());
            response.out.log(Event {
                vessel: Some(new.state.vessel.clone()),
                alert,
                message,
                ..at
            });
        }
        self.forget(from);
        self.note_changed(to);
    }
}
