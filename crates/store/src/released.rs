//! Methods that the first release published, kept for the programs that call them. Each calls the
//! method that has replaced it.

use crate::{AccountError, Store, Tug, TugDetails, TugExtras};

impl Store {
    /// [`Store::register_tug`], for a tug with no extras.
    pub async fn add_tug(
        &self,
        actor: &str,
        number: u32,
        key: &[u8],
        details: TugDetails,
    ) -> Result<Tug, AccountError> {
        self.register_tug(actor, number, key, details, TugExtras::default()).await
    }

    /// [`Store::amend_tug`], leaving its extras as they are.
    pub async fn change_tug(
        &self,
        actor: &str,
        number: u32,
        edit: impl FnOnce(TugDetails) -> TugDetails,
    ) -> Result<Tug, AccountError> {
        self.amend_tug(actor, number, |details, _| *details = edit(std::mem::take(details))).await
    }
}
