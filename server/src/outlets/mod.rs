//! Where events go besides the log: webhooks, and the hard copy. Tracks go to chart plotters,
//! and alerts to pagers.
//!
//! Each outlet of events follows the log at its own pace, on the active station only. It is given
//! every event in order, and again after a failure, so one that hangs holds up nothing but itself.

mod delivery;
mod echoes;
mod hard_copy;
mod http;
mod paging;
mod plotter;
mod retry;
mod webhook;

use std::collections::HashSet;

use anyhow::ensure;
use futures_util::future::{OptionFuture, join, join_all};
pub(crate) use hard_copy::HardCopy as HardCopySettings;
pub(crate) use paging::{PagerSettings, Pagers, TestError};
pub(crate) use plotter::PlotterPort;
use store::Store;
use tokio_util::sync::CancellationToken;
use watch::{Event, Fault};
pub(crate) use webhook::WebhookSettings;

use self::{delivery::Delivery, hard_copy::HardCopy, webhook::Webhook};
use crate::{
    runtime::Handle,
    tail::{Entry, Tail},
};

trait Outlet {
    /// The most events that `deliver` takes at once.
    const BATCH: usize;

    /// Its name in alerts. The database records what it has delivered under this name too.
    fn name(&self) -> &str;

    fn wants(&self, event: &Event) -> bool;

    /// What to tell the operator when it does not work.
    fn fault(&self, cause: &str) -> Fault;

    async fn deliver(&self, entries: &[Entry]) -> anyhow::Result<()>;
}

/// The outlets that the settings ask for.
pub(crate) struct Outlets {
    webhooks: Vec<Webhook>,
    hard_copy: Option<HardCopy>,
    pub(crate) pagers: Pagers,
}

impl Outlets {
    pub(crate) fn new(
        webhooks: Vec<WebhookSettings>,
        hard_copy: Option<HardCopy>,
        pagers: &[PagerSettings],
    ) -> anyhow::Result<Self> {
        let webhooks: Vec<_> = webhooks.into_iter().map(Webhook::new).collect::<Result<_, _>>()?;
        let mut names = HashSet::new();
        for name in webhooks.iter().map(Outlet::name) {
            ensure!(
                names.insert(name),
                "{name} is in the settings twice; give each its own `name`"
            );
        }
        Ok(Self { webhooks, hard_copy, pagers: Pagers::new(pagers)? })
    }

    /// Delivers events until `shutdown`.
    pub(crate) async fn run(
        self,
        station: Handle,
        store: Store,
        tail: Tail,
        shutdown: CancellationToken,
    ) {
        let _paging = self.pagers.start(&station);
        let delivery = Delivery { station, store, tail, shutdown };
        let webhooks = join_all(self.webhooks.iter().map(|webhook| delivery.serve(webhook)));
        let hard_copy = self.hard_copy.as_ref().map(|hard_copy| delivery.serve(hard_copy));
        join(webhooks, OptionFuture::from(hard_copy)).await;
        delivery.shutdown.cancelled().await;
    }
}
