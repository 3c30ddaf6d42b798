//! Puts changes to tugs, users and tokens in the log, wherever they were made.

use std::{convert::Infallible, time::Duration};

use chrono::{TimeDelta, Utc};
use store::Notice;
use tokio::time::sleep;
use watch::{Event, EventKind};

use super::App;
use crate::runtime::CommandError;

const LOOK_EVERY: Duration = Duration::from_millis(500);

pub(crate) async fn relay(app: &App) -> Infallible {
    // The ids of notices that are logged but still in the database. A notice is dismissed only
    // after it has been logged, so a crash may repeat one but cannot lose one.
    let mut logged = Vec::new();
    loop {
        sleep(LOOK_EVERY).await;
        if logged.is_empty() && app.is_active() {
            for notice in app.query(app.store.notices()).await.unwrap_or_default() {
                // Only `Standby` means that the event may not be in the log. After `NotStored` the
                // watch has it, so logging it again would repeat it.
                if let Err(CommandError::Standby) = app.station.log(event(&notice)).await {
                    break;
                }
                logged.push(notice.id);
            }
        }
        if !logged.is_empty() && app.query(app.store.dismiss_notices(&logged)).await.is_ok() {
            logged.clear();
        }
    }
}

fn event(notice: &Notice) -> Event {
    let mut message = notice.message.clone();
    // The event is dated when it is logged, which is later if no station was running.
    if Utc::now() - notice.time > TimeDelta::minutes(1) {
        message += &notice.time.format(" on %Y-%m-%d at %H:%M:%S UTC").to_string();
    }
    let event = Event::new(EventKind::Administered, message).by(Some(&notice.actor));
    Event { vessel: notice.vessel.as_deref().map(Into::into), ..event }
}
