//! An operator naming and sizing a radar target.

use units::Moment;

use super::Watch;
use crate::target::{MAX_BEAM_M, MAX_LENGTH_M};
use crate::{EventKind, Informant, Particulars, Refusal, Reply, VesselId};

const MAX_NAME_CHARS: usize = 60;

impl Watch {
    /// Says in `actor`'s name what a target that only radar sees is called, and how large it is.
    /// This replaces whatever was said of it before.
    pub fn identify(
        &mut self,
        now: Moment,
        actor: &str,
        id: &VesselId,
        said: Particulars,
    ) -> Result<Reply, Refusal> {
        let said = checked(said)?;
        self.at(now, |watch| {
            watch.on_target(id, |target, site, response| {
                let was = target.label();
                if !target.is_radar_only() {
                    let why =
                        format!("{was} reports for itself. Only a radar target can be named.");
                    return Err(Refusal::Conflict(why));
                }
                if target.state.identity.describe(Informant::Register, said.clone().into()) {
                    let message = format!("{was} is identified as {}.", words(&said));
                    response.out.log(target.event(EventKind::Identified, message).by(Some(actor)));
                    target.reconsider(site, response);
                }
                Ok(())
            })
        })
    }
}

fn checked(said: Particulars) -> Result<Particulars, Refusal> {
    let name = said.name.as_deref().map(str::trim).filter(|name| !name.is_empty());
    if name.is_some_and(|name| {
        name.chars().count() > MAX_NAME_CHARS || name.contains(char::is_control)
    }) {
        let why = format!("The name must be one line of at most {MAX_NAME_CHARS} characters.");
        return Err(Refusal::Invalid(why));
    }
    for (what, size_m, most_m) in
        [("length", said.length_m, MAX_LENGTH_M), ("beam", said.beam_m, MAX_BEAM_M)]
    {
        if size_m.is_some_and(|size_m| !(1.0..=most_m).contains(&size_m)) {
            return Err(Refusal::Invalid(format!("The {what} must be from 1 to {most_m} m.")));
        }
    }
    Ok(Particulars { name: name.map(str::to_owned), mmsi: None, ..said })
}

fn words(said: &Particulars) -> String {
    let parts = [
        said.name.clone(),
        said.length_m.map(|length_m| format!("{length_m:.0} m long")),
        said.beam_m.map(|beam_m| format!("{beam_m:.0} m wide")),
    ];
    let parts = Vec::from_iter(parts.into_iter().flatten());
    if parts.is_empty() { "unknown".into() } else { parts.join(", ") }
}
