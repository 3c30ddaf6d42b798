//! The klaxon: a command, a serial line, or both. It has a task of its own, so that a command which
//! is slow to stop makes no reply miss its slot.

mod driver;
mod messages;
mod shell;

use std::future;

use tokio::sync::{mpsc, watch};
use tokio::task::JoinHandle;

use driver::Driver;
pub(crate) use driver::Wiring;
pub(crate) use messages::KlaxonEvent;
use messages::{NumberedEvent, Order};

/// How many events may wait for the agent, which takes them at once.
const QUEUED_EVENTS: usize = 16;

pub(crate) struct Klaxon {
    /// Only the latest order counts, so one that was overtaken is never carried out.
    orders: watch::Sender<Order>,
    events: mpsc::Receiver<NumberedEvent>,
    task: JoinHandle<()>,
}

impl Klaxon {
    /// Starts by switching it off, since an agent that died may have left a relay latched on.
    pub(crate) fn connect(wiring: Wiring) -> Self {
        if !wiring.is_set() {
            tracing::warn!("there is no klaxon: set --klaxon-command or --klaxon-line");
        }
        let (orders, latest_order) = watch::channel(Order::default());
        let (sender, events) = mpsc::channel(QUEUED_EVENTS);
        let driver = Driver::new(wiring, sender);
        Self { orders, events, task: tokio::spawn(driver.run(latest_order)) }
    }

    pub(crate) fn switch(&self, on: bool) {
        self.orders.send_modify(|order| *order = Order { serial: order.serial + 1, on });
    }

    /// Waits for an event that is not about an earlier order. Safe to cancel.
    pub(crate) async fn next(&mut self) -> KlaxonEvent {
        while let Some(NumberedEvent { serial, event }) = self.events.recv().await {
            if serial == self.orders.borrow().serial || matches!(event, KlaxonEvent::Fitted(_)) {
                return event;
            }
        }
        future::pending().await
    }

    /// Silences it, and waits until that is done.
    pub(crate) async fn disconnect(self) {
        drop(self.orders);
        if let Err(error) = self.task.await {
            tracing::error!("the klaxon may still be sounding: {error}");
        }
    }
}
