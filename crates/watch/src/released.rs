//! The first release's ways in, each in terms of the one that has replaced it.

use units::Moment;

use crate::{Informant, Particulars, Rejection, Report, Source, VesselId, Watch};

/// Why a report did not move its vessel. [`Rejection`] tells more reasons apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum SetAside {
    /// It is 0,0, or not a position at all.
    #[error("null position")]
    Null,
    /// It has been seen already.
    #[error("duplicate")]
    Duplicate,
    /// It is older than the track. It is stored all the same.
    #[error("late fix")]
    Late,
    /// The vessel cannot have got there. It is stored as doubtful, and believed if the next agrees.
    #[error("wild jump")]
    Wild,
    /// The watch is full.
    #[error("too many vessels")]
    TooManyVessels,
}

impl Watch {
    /// [`Watch::handle_observation`], for a bare report.
    pub fn handle_report(&mut self, now: Moment, report: Report) -> Result<(), SetAside> {
        self.handle_observation(now, report.into()).map_err(|why| match why {
            Rejection::Null => SetAside::Null,
            Rejection::Duplicate | Rejection::Frozen => SetAside::Duplicate,
            Rejection::Late => SetAside::Late,
            Rejection::TooManyVessels => SetAside::TooManyVessels,
            _ => SetAside::Wild,
        })
    }

    /// [`Watch::handle_description`], for what a vessel says of its own name, kind and size.
    pub fn handle_particulars(&mut self, now: Moment, id: &VesselId, particulars: Particulars) {
        self.handle_description(now, id, Informant::Vessel, particulars.into());
    }

    /// Drops a vessel's track from a source that has proved false, so that its next report starts
    /// afresh.
    pub fn disown(&mut self, id: &VesselId, source: Source) {
        self.with_target(id, |target, _, _| target.state.sources.remove(source));
    }
}
