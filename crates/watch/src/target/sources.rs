//! A target's tracks from each source, and which of them to go by.

use geometry::Plane;
use serde::{Deserialize, Serialize};
use track::{Fix, Leg, Track, Tracks};
use units::Moment;

use super::radar::tuning::LEAST_STALE_S;
use super::tuning::{AGEING_MPS, AGREEMENTS_TO_REJOIN, FAR_M, FRESH_S, OVERRULED_S, PARTED_M};
use crate::{Rejection, Source};

/// Two sources that put one vessel in different places.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Dispute {
    pub(crate) sources: [Source; 2],
    pub(crate) apart_m: f64,
    at: Moment,
    agreements: u8,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Sources {
    /// One for each source, and the one that leads first.
    all: Vec<Tracks>,
    disputes: Vec<Dispute>,
}

fn source_of(tracks: &Tracks) -> Source {
    tracks.believed().fix().source
}

impl Sources {
    pub(crate) fn of(tracks: Tracks) -> Self {
        Self { all: vec![tracks], disputes: Vec::new() }
    }

    /// The tracks of the best source that is fresh and not overruled.
    pub(crate) fn leading(&self) -> Option<&Tracks> {
        self.all.first()
    }

    pub(crate) fn lead(&self) -> Option<&Track> {
        self.leading().map(Tracks::believed)
    }

    /// The best track of what the vessel itself reports, as against what radar sees of it.
    pub(crate) fn reported(&self) -> Option<&Track> {
        let is_reported = |track: &&Track| {
            track.fix().source != Source::Radar && !self.is_overruled(track.fix().source)
        };
        let newest = || {
            self.all.iter().map(Tracks::believed).filter(is_reported).max_by_key(|it| it.fix().time)
        };
        self.lead().filter(is_reported).or_else(newest)
    }

    /// Sets the radar's track. It never takes the lead but by this.
    pub(crate) fn put_radar(&mut self, tracks: Tracks, leads: bool) {
        self.remove(Source::Radar);
        self.all.insert(if leads { 0 } else { self.all.len() }, tracks);
    }

    pub(crate) fn get(&self, source: Source) -> Option<&Tracks> {
        self.all.iter().find(|tracks| source_of(tracks) == source)
    }

    pub(crate) fn get_mut(&mut self, source: Source) -> Option<&mut Tracks> {
        self.all.iter_mut().find(|tracks| source_of(tracks) == source)
    }

    /// Gives a fix to its source's tracks. Unless `checked`, every new fix is believed.
    pub(crate) fn take(&mut self, fix: Fix, checked: bool) -> Result<Leg, Rejection> {
        let leg = match self.get_mut(fix.source) {
            Some(tracks) if fix.source == Source::Radar => return tracks.take_screened(fix),
            Some(tracks)
                if !checked || fix.point.norm().min(tracks.believed().point().norm()) > FAR_M =>
            {
                tracks.take_unchecked(fix)?
            }
            Some(tracks) => tracks.take(fix)?,
            None => {
                // Most vessels have one source, and a push alone would take room for four.
                self.all.reserve_exact(1);
                self.all.push(Tracks::new(fix));
                Leg::Appeared
            }
        };
        if self.all.len() > 1 {
            self.compare(&fix);
            self.choose_lead();
        }
        if self.is_overruled(fix.source) { Err(Rejection::Contradicted) } else { Ok(leg) }
    }

    /// Checks a fix against each other source that has a fresh one.
    fn compare(&mut self, fix: &Fix) {
        self.disputes.retain(|dispute| fix.time.seconds_since(dispute.at) < OVERRULED_S);
        for other in self.all.iter().map(Tracks::believed) {
            let sources = [fix.source, other.fix().source];
            // An echo that disagrees parts from its target, and so is never in dispute.
            if sources[0] == sources[1]
                || sources.contains(&Source::Radar)
                || fix.time.seconds_since(other.fix().time).abs() > FRESH_S
            {
                continue;
            }
            let estimate = other.estimate();
            let expected = if estimate.velocity_if_moving().is_some() {
                estimate.point_at(fix.time)
            } else {
                estimate.point
            };
            let apart_m = expected.distance(fix.point);
            let error_m =
                fix.total_error().two_drms_m().max(other.fix().total_error().two_drms_m());
            let is_between =
                |dispute: &Dispute| sources.iter().all(|s| dispute.sources.contains(s));
            if apart_m > PARTED_M + 2.0 * error_m {
                self.disputes.retain(|dispute| !is_between(dispute));
                self.disputes.push(Dispute { sources, apart_m, at: fix.time, agreements: 0 });
            } else {
                self.disputes.retain_mut(|dispute| {
                    dispute.agreements += u8::from(is_between(dispute));
                    dispute.agreements < AGREEMENTS_TO_REJOIN
                });
            }
        }
    }

    fn choose_lead(&mut self) {
        let is_usable = |source| source != Source::Radar && !self.is_overruled(source);
        let usable = || self.all.iter().enumerate().filter(|(_, t)| is_usable(source_of(t)));
        let Some(newest) = usable().map(|(_, tracks)| tracks.believed().fix().time).max() else {
            return;
        };
        // Reports that are stale as they arrive do not take the lead back from radar.
        let radar = self.lead().map(Track::fix).filter(|fix| fix.source == Source::Radar);
        if radar.is_some_and(|fix| fix.time.seconds_since(newest) > LEAST_STALE_S) {
            return;
        }
        let rank = |tracks: &Tracks| {
            let fix = tracks.believed().fix();
            let age_s = newest.seconds_since(fix.time);
            (
                age_s > FRESH_S || tracks.is_frozen(),
                fix.total_error().sigma_m() + AGEING_MPS * age_s,
            )
        };
        let best = usable().map(|(index, tracks)| (rank(tracks), index));
        let best = best.min_by(|(a, _), (b, _)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        self.all.swap(0, best.map_or(0, |(_, index)| index));
    }

    /// Anyone can send AIS, so where a tug's own fix disagrees with it, it is not used.
    fn is_overruled(&self, source: Source) -> bool {
        source == Source::Ais
            && self.disputes.iter().any(|dispute| dispute.sources.contains(&source))
    }

    pub(crate) fn dispute(&self) -> Option<&Dispute> {
        self.disputes.first()
    }

    /// The tracks that have a fix about as fresh as the lead's, that one included.
    pub(crate) fn fresh(&self) -> impl Iterator<Item = &Track> {
        let lead = self.lead().map(|lead| lead.fix().time).unwrap_or_default();
        self.all
            .iter()
            .map(Tracks::believed)
            .filter(move |track| lead.seconds_since(track.fix().time) <= FRESH_S)
    }

    /// The fresh tracks that are judged beside the lead: a tug's own satellite fix, which nothing
    /// may mute, and either side of a dispute, since either may be the one that is jammed or spoofed.
    pub(crate) fn rivals(&self) -> impl Iterator<Item = &Track> {
        self.fresh().skip(1).filter(|track| {
            let source = track.fix().source;
            let is_disputed = self.disputes.iter().any(|dispute| dispute.sources.contains(&source));
            source == Source::Gps || (is_disputed && !self.is_overruled(source))
        })
    }

    /// The track that the lead's fixes jumped away from.
    pub(crate) fn abandoned(&self) -> Option<&Track> {
        self.leading()?.abandoned()
    }

    pub(crate) fn drop_abandoned(&mut self) {
        self.all.iter_mut().for_each(Tracks::drop_abandoned);
    }

    pub(crate) fn remove(&mut self, source: Source) {
        self.all.retain(|tracks| source_of(tracks) != source);
        self.disputes.retain(|dispute| !dispute.sources.contains(&source));
    }

    pub(crate) fn rebase(&mut self, from: &Plane, to: &Plane, seconds: f64) {
        self.all.iter_mut().for_each(|tracks| tracks.rebase(from, to, seconds));
        self.disputes.iter_mut().for_each(|dispute| dispute.at = dispute.at.plus_seconds(seconds));
    }
}
