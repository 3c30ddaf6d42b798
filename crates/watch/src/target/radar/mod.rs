//! A target's radar echoes. Every echo belongs to one target from its first plot: at first to one
//! of its own, which nobody sees until the echo is confirmed or has joined another.

mod agreement;
mod bond;
mod courting;
mod lead;
mod origin;
pub(crate) mod tuning;

use geometry::{Plane, Xy};
use radar::Echo;
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;
use units::Moment;

pub(crate) use self::agreement::Comparison;
pub(crate) use self::bond::{Bond, Standing};
pub(crate) use self::courting::{Prospect, Suit};
pub(crate) use self::origin::{Origin, Parting};
use super::Target;
use super::state::Contact;
use crate::{Source, VesselId};

/// A radar's name, and its number for an echo.
pub(crate) type EchoId = (SmolStr, u16);

/// All that a target has of radar.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Echoes {
    /// The first is the one that is the target's radar track.
    bonds: Vec<Bond>,
    /// How far ahead of the antenna that track lies.
    ahead_m: f64,
    /// For a target that only radar sees: another that it matches.
    pub(crate) suit: Option<Suit>,
    /// One that has no echo, and moves just as it does.
    pub(crate) company: Option<Suit>,
    /// One that it has been seen beside, and when.
    pub(crate) distinct_from: Option<(VesselId, Moment)>,
    /// The one that it came from.
    pub(crate) origin: Option<Origin>,
    /// When radar last put the vessel somewhere other than its AIS does, and how far from there.
    contradicted: Option<(Moment, f64)>,
}

impl Echoes {
    pub(super) fn rebase(&mut self, from: &Plane, to: &Plane, seconds: f64) {
        self.bonds.iter_mut().for_each(|bond| bond.rebase(from, to, seconds));
        let suits = self.suit.iter_mut().chain(&mut self.company);
        let moments = (suits.flat_map(|suit| [&mut suit.since, &mut suit.compared]))
            .chain(self.distinct_from.as_mut().map(|(_, at)| at))
            .chain(self.origin.as_mut().map(|origin| &mut origin.at))
            .chain(self.contradicted.as_mut().map(|(at, _)| at));
        moments.for_each(|at| *at = at.plus_seconds(seconds));
    }
}

impl Target {
    pub(crate) fn echoes(&self) -> Option<&Echoes> {
        self.state.radar.as_deref()
    }

    pub(crate) fn echoes_mut(&mut self) -> &mut Echoes {
        self.state.radar.get_or_insert_default()
    }

    fn bonds(&self) -> &[Bond] {
        self.echoes().map_or(&[], |echoes| &echoes.bonds)
    }

    fn bond_index(&self, id: &EchoId) -> Option<usize> {
        self.bonds().iter().position(|bond| bond.id() == *id)
    }

    pub(crate) fn echo_ids(&self) -> impl Iterator<Item = EchoId> {
        self.bonds().iter().map(Bond::id)
    }

    pub(crate) fn echo(&self, id: &EchoId) -> Option<&Echo> {
        Some(&self.bonds()[self.bond_index(id)?].echo)
    }

    pub(crate) fn echo_mut(&mut self, id: &EchoId) -> Option<&mut Echo> {
        let index = self.bond_index(id)?;
        Some(&mut self.echoes_mut().bonds[index].echo)
    }

    /// The echo that is its radar track.
    pub(crate) fn main_echo(&self) -> Option<&Echo> {
        Some(&self.bonds().first()?.echo)
    }

    /// Whether any radar is tracking it just now.
    pub(crate) fn has_echo(&self, now: Moment) -> bool {
        self.bonds().iter().any(|bond| bond.echo.is_held(now))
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
    pub(crate) fn hold(&mut self, bond: Bond, now: Moment) {
        let bonds = &mut self.echoes_mut().bonds;
        bonds.retain(|other| other.echo.is_held(now));
        bonds.push(bond);
        self.echoes_mut().contradicted = None;
        self.await_plot();
    }

    /// A target that nobody sees lasts only as long as its echo.
    pub(crate) fn await_plot(&mut self) {
        if let Some(until) = self.main_echo().filter(|_| !self.is_listed()).map(Echo::ends) {
            (self.state.contact, self.state.review_at) = (Contact::Live { until }, until);
        }
    }

    /// Takes an echo out. What it last showed is still reckoned from.
    pub(crate) fn release(&mut self, id: &EchoId) -> Option<Echo> {
        let index = self.bond_index(id)?;
        Some(self.echoes_mut().bonds.remove(index).echo)
    }

    /// Takes an echo out that has proved to be something else's, with all that it showed.
    pub(crate) fn disown_echo(&mut self, id: &EchoId) -> Option<Echo> {
        if self.bond_index(id)? == 0 && !self.is_radar_only() {
            self.state.sources.remove(Source::Radar);
        }
        self.release(id)
    }

    /// Takes over all that is known of a target which has proved to be this same vessel.
    pub(crate) fn absorb(&mut self, other: &mut Self, how: &Comparison, now: Moment) {
        for bond in std::mem::take(&mut other.echoes_mut().bonds) {
            self.hold(Bond::joined(bond.echo, how), now);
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
