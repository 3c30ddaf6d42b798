//! What a target's echoes count for: nothing while they agree with a fresh report, a second opinion
//! when they do not, and the lead when there is none.

use geometry::{Hull, Xy};
use radar::Echo;
use site::Site;
use track::{Observation, Report, Track, Tracks};
use units::Moment;

use super::agreement::{gates, off_hull};
use super::tuning::*;
use super::{Attachment, EchoId};
use crate::response::Response;
use crate::target::Target;
use crate::target::judge::Occasion;
use crate::threat::{Body, Sighting, Threat};
use crate::{Request, Source};

impl Target {
    pub(in crate::target) fn is_led_by_radar(&self) -> bool {
        self.lead().is_some_and(|lead| lead.fix().source == Source::Radar)
    }

    /// Whether a track's next fix is so overdue that radar should carry the vessel on.
    pub(super) fn is_stale(&self, track: &Track, now: Moment) -> bool {
        let stale_s = (REPORTS_MISSED * self.wait_s(track) + LATE_S)
            .min(self.overdue_after_s(track) - LEAST_STALE_S)
            .max(LEAST_STALE_S);
        now.seconds_since(track.fix().time) > stale_s
    }

    /// Judges the target by an echo that has just moved, if that could change anything.
    pub(crate) fn follow_echo(
        &mut self,
        id: &EchoId,
        antenna: Option<Xy>,
        site: &Site,
        response: &mut Response,
    ) {
        let now = response.out.now;
        let Some(mut index) = self.attachment_index(id) else { return };
        if !self.attachments()[0].echo.is_held(now) {
            self.echoes_mut().attachments.swap(0, std::mem::take(&mut index));
        }
        let sources = &self.state.sources;
        let is_frozen =
            |track: &Track| sources.get(track.fix().source).is_some_and(Tracks::is_frozen);
        let leads = index == 0
            && (self.is_led_by_radar()
                || sources.reported().is_none_or(|it| self.is_stale(it, now) || is_frozen(it)));
        if index == 0 {
            self.take_up_main_echo(leads);
        }
        if leads {
            self.lead_by_echo(site, response);
        } else {
            self.second_opinion(index, antenna, site, response);
        }
    }

    /// Makes the first echo the radar track. One that leads is left a plot behind, so that it is seen
    /// to sail to the next.
    fn take_up_main_echo(&mut self, leads: bool) {
        let attachment = &self.attachments()[0];
        let (track, ahead_m) =
            (attachment.echo.track(), attachment.on_board.map(|on_board| on_board.y));
        let radar = self.state.sources.get(Source::Radar).map(Tracks::believed);
        let is_same = radar.is_some_and(|radar| radar.began() == track.began());
        if !(leads && is_same && self.is_led_by_radar()) {
            let tracks = Tracks::from(track.clone());
            self.state.sources.put_radar(tracks, leads);
        }
        let echoes = self.echoes_mut();
        (echoes.ahead_m, echoes.attachments[0].is_astray) =
            (ahead_m.unwrap_or(echoes.ahead_m), false);
    }

    fn lead_by_echo(&mut self, site: &Site, response: &mut Response) {
        let fix = *self.attachments()[0].echo.track().fix();
        let report = Report::satellite(self.id.clone(), fix.time, Source::Radar, fix.position);
        // The echo has screened the fix, so it cannot be set aside.
        self.handle_observation(Observation::from(report), fix, site, response).ok();
    }

    /// An echo that is off the hull may be a tow that nobody declared, or a turn that no report has
    /// shown yet. Either could meet the bridge while the reports say that all is well.
    fn second_opinion(
        &mut self,
        index: usize,
        antenna: Option<Xy>,
        site: &Site,
        response: &mut Response,
    ) {
        let (now, Some(lead)) = (response.out.now, self.lead()) else { return };
        let (attachment, estimate) = (&self.attachments()[index], lead.estimate());
        let theirs = attachment.echo.track().estimate();
        let at = estimate.point
            + estimate.velocity_if_moving().unwrap_or_default()
                * theirs.time.seconds_since(estimate.time);
        let off = off_hull(self.body.hull, at, lead, TIMING_S * theirs.speed_mps(), theirs.point);
        let is_astray = gates(off, &attachment.echo, lead, antenna, 0.0) > 1.0;
        let is_judged = is_astray || self.is_sharper(&attachment.echo);
        if is_astray
            && !attachment.is_astray
            && self.is_tug()
            && now.seconds_since(estimate.time) > POLL_AFTER_S
        {
            response.out.requests.push_back((self.id.clone(), Request::PollNow));
        }
        self.echoes_mut().attachments[index].is_astray = is_astray;
        if is_judged {
            self.judge(Occasion::Review, site, response);
        }
    }

    /// Whether an echo places the vessel far better than its reports do, as it does beside Loran.
    fn is_sharper(&self, echo: &Echo) -> bool {
        let sigma_m = |track: &Track| track.fix().total_error().sigma_m();
        self.lead().is_some_and(|lead| sigma_m(lead) > SHARPER_TIMES * sigma_m(echo.track()))
    }

    fn judged_echoes(&self) -> impl Iterator<Item = &Attachment> {
        self.attachments().iter().filter(|it| it.is_astray || self.is_sharper(&it.echo))
    }

    pub(in crate::target) fn judged_tracks(&self) -> impl Iterator<Item = &Track> {
        self.judged_echoes().map(|attachment| attachment.echo.track())
    }

    /// The echoes that are judged beside the lead. What the lead has shown of drifting is not theirs.
    pub(in crate::target) fn second_opinions<'a>(
        &'a self,
        site: &'a Site,
        now: Moment,
    ) -> impl Iterator<Item = Sighting<'a>> {
        let held = self.judged_echoes().filter(move |attachment| attachment.echo.is_held(now));
        held.map(move |attachment| Sighting {
            adrift_s: 0.0,
            drifting_s: 0.0,
            is_between_reports: !attachment.is_outlying && !self.is_sharper(&attachment.echo),
            ..self.sighting(attachment.echo.track(), site, now)
        })
    }

    /// Its hull about the point that a track follows, which for radar is an echo and not the antenna.
    pub(in crate::target) fn body_on(&self, track: &Track) -> Body {
        let body = self.state.identity.body();
        let Some(echoes) = self.echoes().filter(|_| track.fix().source == Source::Radar) else {
            return body;
        };
        let own = echoes
            .attachments
            .iter()
            .find(|attachment| std::ptr::eq(attachment.echo.track(), track));
        let ahead_m =
            own.and_then(|attachment| attachment.on_board).map_or(echoes.ahead_m, |at| at.y);
        // An echo beyond the hull is the middle of a tow, which reaches as far again.
        let reach_m =
            |to_end_m: f64| if to_end_m < 0.0 { LEAST_REACH_M.max(-to_end_m) } else { to_end_m };
        let about = |hull: Hull, [bow_m, stern_m]: [f64; 2]| {
            Hull::new([bow_m, stern_m, hull.beam_m() / 2.0, hull.beam_m() / 2.0])
        };
        let Body { hull, stated, .. } = body;
        let within_m = ahead_m.clamp(-stated.stern_m, stated.bow_m);
        Body {
            hull: about(hull, [hull.bow_m - ahead_m, hull.stern_m + ahead_m].map(reach_m)),
            stated: about(stated, [stated.bow_m - within_m, stated.stern_m + within_m]),
            ..body
        }
    }

    /// Whether radar alone has followed it for so long that it may by now be following another hull.
    pub(in crate::target) fn may_be_another_hull(&self) -> bool {
        let tracks =
            self.lead().filter(|_| self.is_led_by_radar()).zip(self.state.sources.reported());
        tracks.is_some_and(|(lead, last)| lead.fix().time.seconds_since(last.fix().time) > EXEMPT_S)
    }

    /// Whether only radar saw it, it was making for no bridge unless by an opening, and it would have
    /// been found again by now. One that is known by name is looked for as long as it could be.
    pub(in crate::target) fn is_lost_for_good(&self, sighting: &Sighting<'_>) -> bool {
        let is_known = self.state.identity.name().is_some() || self.broke_from().is_some();
        let run_s =
            if is_known { f64::INFINITY } else { REFOUND_M / sighting.estimate().speed_mps() };
        self.is_radar_only()
            && sighting.age_s > run_s.clamp(LEAST_KEPT_S, LONGEST_GAP_S)
            && Threat::foremost(sighting).is_none_or(|it| it.meeting.is_none() || it.is_hidden())
    }
}
