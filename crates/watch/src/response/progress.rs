//! The part of an episode that is stored with its target.

use serde::{Deserialize, Serialize};
use units::Moment;

/// The part of an episode that its alert does not show. It is stored with the target.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Progress {
    /// Since when each fix has shown less than the alert says.
    pub(crate) easing_since: Option<Moment>,
    /// The site was changed under this alarm. A wrong site shows no danger anywhere, so nothing
    /// eases the alarm until the new site has borne it out.
    pub(crate) is_held: bool,
}
