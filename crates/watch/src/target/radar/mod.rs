//! A target's radar echoes. Every echo belongs to one target from its first plot: at first to one
//! of its own, which nobody sees until the echo is confirmed or has joined another.

mod agreement;
mod attachment;
mod comparison;
mod lead;
mod matching;
mod origin;
mod state;
pub(crate) mod tuning;

use geometry::Xy;
use radar::{Echo, Misalignment, Scan};
use track::Tracks;
use units::Moment;

pub(crate) use self::attachment::EchoCheck;
pub(crate) use self::comparison::Comparison;
pub(crate) use self::matching::Relation;
pub(crate) use self::state::{Attachment, EchoId, Echoes, MatchRun, Origin, Parting};
use super::Target;
use super::state::Contact;
use crate::Source;

impl Target {
    pub(crate) fn echoes(&self) -> Option<&Echoes> {
        self.state.radar.as_deref()
    }

    pub(crate) fn echoes_mut(&mut self) -> &mut Echoes {
        self.state.radar.get_or_insert_default()
    }

    fn attachments(&self) -> &[Attachment] {
        self.echoes().map_or(&[], |echoes| &echoes.attachments)
    }

    fn attachment_index(&self, id: &EchoId) -> Option<usize> {
        self.attachments().iter().position(|attachment| attachment.id() == *id)
    }

    pub(crate) fn echo_ids(&self) -> impl Iterator<Item = EchoId> {
        self.attachments().iter().map(Attachment::id)
    }

    pub(crate) fn echo(&self, id: &EchoId) -> Option<&Echo> {
        Some(&self.attachments()[self.attachment_index(id)?].echo)
    }

    /// An echo, less what is now known of its radar's error. If that moves it, its place on the hull is
    /// to be found afresh.
    pub(crate) fn corrected_echo(
        &mut self,
        id: &EchoId,
        correction: Misalignment,
        scan: &Scan<'_>,
    ) -> Option<&mut Echo> {
        let (index, leads) = (self.attachment_index(id)?, self.is_led_by_radar());
        let attachment = &mut self.echoes_mut().attachments[index];
        if attachment.echo.correct(correction, scan) {
            *attachment = Attachment::new(attachment.echo.clone());
            if index == 0 && leads {
                let tracks = Tracks::from(attachment.echo.track().clone());
                self.state.sources.put_radar(tracks, true);
            }
        }
        Some(&mut self.echoes_mut().attachments[index].echo)
    }

    /// The echo that is its radar track.
    pub(crate) fn main_echo(&self) -> Option<&Echo> {
        Some(&self.attachments().first()?.echo)
    }

    /// Whether any radar is tracking it just now.
    pub(crate) fn has_echo(&self, now: Moment) -> bool {
        self.attachments().iter().any(|attachment| attachment.echo.is_held(now))
    }

    /// Whether nothing but radar has shown it.
    pub(crate) fn is_radar_only(&self) -> bool {
        self.state.radar.is_some() && !self.is_tug() && self.state.sources.reported().is_none()
    }

    /// Where it was last seen by anything.
    pub(crate) fn point(&self) -> Option<Xy> {
        Some(self.lead().or_else(|| Some(self.main_echo()?.track()))?.point())
    }

    /// Adds an echo, in place of any that its radar no longer holds.
    pub(crate) fn hold(&mut self, attachment: Attachment, now: Moment) {
        let attachments = &mut self.echoes_mut().attachments;
        attachments.retain(|other| other.echo.is_held(now));
        attachments.push(attachment);
        self.echoes_mut().contradicted = None;
        self.await_plot();
    }

    /// Sets a target that is not yet shown to people to expire when its echo does.
    pub(crate) fn await_plot(&mut self) {
        if let Some(until) = self.main_echo().filter(|_| !self.is_listed()).map(Echo::ends) {
            (self.state.contact, self.state.review_at) = (Contact::Live { until }, until);
        }
    }

    /// Takes an echo out. What it last showed is still reckoned from.
    pub(crate) fn release(&mut self, id: &EchoId) -> Option<Echo> {
        let index = self.attachment_index(id)?;
        Some(self.echoes_mut().attachments.remove(index).echo)
    }

    /// Takes an echo out that has proved to be something else's, with all that it showed.
    pub(crate) fn disown_echo(&mut self, id: &EchoId) -> Option<Echo> {
        if self.attachment_index(id)? == 0 && !self.is_radar_only() {
            self.state.sources.remove(Source::Radar);
        }
        self.release(id)
    }

    /// Takes over all that is known of a target which has proved to be this same vessel.
    pub(crate) fn absorb(&mut self, other: &mut Self, how: &Comparison, now: Moment) {
        for attachment in std::mem::take(&mut other.echoes_mut().attachments) {
            self.hold(Attachment::joined(attachment.echo, how), now);
        }
        let (state, other) = (&mut self.state, &mut other.state);
        state.identity.learn_from(&other.identity);
        state.permit = state.permit.take().or(other.permit.take());
        state.logbook.entered |= std::mem::take(&mut other.logbook.entered);
        if state.sources.lead().is_none() {
            state.cancelled.append(&mut other.cancelled);
        }
    }
}
