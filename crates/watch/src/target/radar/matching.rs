//! What one target could be to the echo of another that only radar sees.

use geometry::Xy;
use radar::Echo;
use site::Site;
use track::{Track, Tracks};
use units::Moment;

use super::Comparison;
use super::tuning::*;
use crate::response::Response;
use crate::target::Target;
use crate::threat::Threat;
use crate::{Alert, Priority, Source};

/// What a target could be to an echo.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Relation {
    /// The echo fits it, and it has none from that radar.
    Vacant(Comparison),
    /// The echo fits it closely, as a further part of a tow or of a long hull.
    Further(Comparison),
    /// The echo fits it, but less well than the one that it has.
    Taken,
    /// It has no echo, and this one moves just as it does, though some way off.
    Company(Comparison),
    /// It has no echo, and could have got to this one since it last reported.
    Unreported,
}

impl Target {
    /// What this target could be to an echo, if anything.
    pub(crate) fn relation(
        &self,
        echo: &Echo,
        antenna: Option<Xy>,
        site: &Site,
        response: &Response,
    ) -> Option<Relation> {
        let (now, lead) = (response.out.now, self.lead()?);
        let holder = self.attachments().iter().find(|attachment| {
            attachment.echo.radar() == echo.radar()
                && attachment.echo.is_held(now)
                && attachment.disagrees_since.is_none()
        });
        if self.is_radar_only() && (holder.is_some() || !self.could_become(echo, now)) {
            return None;
        }
        let mut how = self.compare(echo, lead, antenna);
        // An echo that was lost since the last report knows better where the vessel had got to.
        let lost = self.state.sources.get(Source::Radar).map(Tracks::believed);
        let lost = lost.filter(|lost| !self.has_echo(now) && lost.fix().time > lead.fix().time);
        if let Some(lost) = lost.filter(|_| how.gap_s > 0.0) {
            let by_radar = self.compare(echo, lost, antenna);
            how = if by_radar.is_within(1.0) { by_radar } else { how };
        }
        match holder {
            None if how.is_within(1.0) => {
                how.score += if self.is_heard(now) { 0.0 } else { SILENT_COST };
                self.may_resume(echo, site, response).then_some(Relation::Vacant(how))
            }
            None if how.gap_s > 0.0 => {
                let is_in_reach = how.echo.distance(lead.point()) < SPRINT_MPS * how.gap_s;
                (is_in_reach && self.is_heard(now) && !self.is_radar_only())
                    .then_some(Relation::Unreported)
            }
            None => keeps_company(echo, lead, &how, antenna).then_some(Relation::Company(how)),
            Some(holder)
                if how.is_within(FURTHER_ECHO_SHARE) && self.has_room_for(echo, &holder.echo) =>
            {
                Some(Relation::Further(Comparison { score: how.score + FURTHER_ECHO_COST, ..how }))
            }
            Some(holder) => {
                (how.is_within(1.0) && holder.score < how.score).then_some(Relation::Taken)
            }
        }
    }

    /// Whether an echo could join this target, when both are seen only by radar. Only the younger of the
    /// two may join the older, so that they never try to join each other.
    fn could_become(&self, echo: &Echo, now: Moment) -> bool {
        let began = echo.track().began();
        match self.main_echo().filter(|own| own.is_held(now)) {
            Some(own) => (own.track().began(), own.radar()) < (began, echo.radar()),
            None => self.lead().is_some_and(|lead| began.seconds_since(lead.fix().time) > -JOIN_S),
        }
    }

    /// Two echoes of one radar share its error, so they show better than AIS what is abeam of the hull.
    fn has_room_for(&self, echo: &Echo, first: &Echo) -> bool {
        let (hull, its) = (self.state.identity.body().hull, first.track().estimate());
        let apart = echo.track().estimate().point - its.point_at(echo.track().fix().time);
        let abeam = self.lead().and_then(Track::facing).map(Xy::right);
        let is_in_line =
            abeam.is_none_or(|abeam| apart.dot(abeam).abs() < hull.beam_m() / 2.0 + IN_LINE_M);
        (self.is_tow() || is_in_line && (self.may_tow() || hull.length_m() >= SEVERAL_ECHOES_M))
            && self.attachments().len() < MOST_ECHOES
    }

    /// A silent target's place is only reckoned, so an echo found there may be another vessel. That
    /// is not enough to excuse the echo, nor to say that a vessel under alarm has got through.
    fn may_resume(&self, echo: &Echo, site: &Site, response: &Response) -> bool {
        let Some(lead) = self.lead().filter(|lead| self.is_stale(lead, response.out.now)) else {
            return true;
        };
        let is_beyond = |name: &String| {
            let deck = site.bridge(name).map(|bridge| bridge.deck());
            deck.is_some_and(|deck| {
                deck.first_meeting(lead.point(), echo.track().point()).is_some()
            })
        };
        let mut alerts = response.episodes.threats_of(&self.id).map(|episode| &episode.alert);
        // Nothing ends the alert of one that may have struck, so there is no harm in following that.
        let could_end =
            |it: &Alert| it.priority == Priority::Alarm && it.approach.possible_strike.is_none();
        !self.is_excused(site) && !alerts.any(|it| could_end(it) && it.bridge.iter().any(is_beyond))
    }

    /// Whether an exemption or a permit would cover any echo that joined it.
    pub(crate) fn is_excused(&self, site: &Site) -> bool {
        self.state.permit.is_some() || site.bridges().iter().any(|bridge| self.is_exempt(bridge))
    }

    /// Whether its echo would sound, if it were watched.
    pub(crate) fn would_sound(&self, site: &Site, response: &Response) -> bool {
        let Some(echo) = self.main_echo() else { return false };
        let sighting = self.sighting(echo.track(), site, response.out.now);
        site.bridges().iter().any(|bridge| {
            let finding =
                Threat::new(&sighting, bridge).with_traffic(None).finding(response.settings.rule);
            finding.is_some_and(|finding| finding.stage().priority() > Priority::Caution)
        })
    }

    /// Whether its last fix is recent enough to judge it by.
    pub(crate) fn is_heard(&self, now: Moment) -> bool {
        self.lead().is_some_and(|lead| !self.is_stale(lead, now))
    }

    /// Whether it goes faster than a barge would be left to drift beside it.
    pub(crate) fn is_under_power(&self) -> bool {
        self.lead()
            .and_then(|lead| lead.estimate().velocity_if_moving())
            .is_some_and(|velocity| velocity.norm() > POINTING_MPS)
    }

    /// Whether its AIS is fresh, and no radar has an echo of it where one should.
    pub(crate) fn lacks_echo(&self, site: &Site, now: Moment) -> bool {
        self.lead().is_some_and(|lead| {
            lead.fix().source == Source::Ais
                && !self.is_stale(lead, now)
                && !self.has_echo(now)
                && !site.is_masked(lead.point(), 0.0)
        })
    }
}

fn keeps_company(echo: &Echo, lead: &Track, how: &Comparison, antenna: Option<Xy>) -> bool {
    let range_m = antenna.map_or(0.0, |antenna| antenna.distance(how.echo));
    let velocities =
        lead.estimate().velocity_if_moving().zip(echo.track().estimate().velocity_if_moving());
    lead.fix().source == Source::Ais
        && how.gap_s == 0.0
        && how.offset.norm() < COMPANY_M.max(range_m * COMPANY_DEG.to_radians())
        && velocities.is_some_and(|(its, theirs)| {
            its.norm() > POINTING_MPS && its.distance(theirs) < COMPANY_SHARE * its.norm()
        })
}
