//! Past alerts and dispatches, and the whole story of an incident.

use chrono::TimeDelta;
use serde::Serialize;
use sqlx::QueryBuilder;
use utoipa::ToSchema;
use uuid::Uuid;
use watch::{Alert, AlertState, Dispatch, Event, TrackPoint};

use super::and;
use crate::{Result, Store};

/// How much of the vessel's approach, and of its going away, belongs to an incident.
const BEFORE: TimeDelta = TimeDelta::minutes(30);
const AFTER: TimeDelta = TimeDelta::minutes(10);

const MAX_EVENTS: usize = 5000;
const MAX_FIXES: usize = 10_000;

/// An alert with all that is recorded about it.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
pub struct Incident {
    /// The alert as it last stood.
    pub alert: Alert,
    /// Its events, its vessel's and the road signals', the oldest first. `position` events are left
    /// to the track.
    pub events: Vec<Event>,
    /// The vessel's fixes, from 30 minutes before the alert to 10 minutes after.
    pub track: Vec<TrackPoint>,
    /// The dispatches that answered it.
    pub dispatches: Vec<Dispatch>,
    /// Whether it has more than 5,000 events or 10,000 fixes, and the later ones are left out.
    pub truncated: bool,
}

impl Store {
    /// An alert as it last stood.
    pub async fn alert(&self, id: Uuid) -> Result<Option<Alert>> {
        let mut query = QueryBuilder::new("SELECT body FROM alerts WHERE id = ");
        Ok(self.bodies(query.push_bind(id)).await?.pop())
    }

    /// A dispatch as it last stood.
    pub async fn dispatch(&self, id: Uuid) -> Result<Option<Dispatch>> {
        let mut query = QueryBuilder::new("SELECT body FROM dispatches WHERE id = ");
        Ok(self.bodies(query.push_bind(id)).await?.pop())
    }

    /// Up to `limit` closed dispatches, the newest first, following the one with the id `after`.
    pub async fn closed_dispatches(
        &self,
        after: Option<Uuid>,
        limit: usize,
    ) -> Result<Vec<Dispatch>> {
        let mut query = QueryBuilder::new("SELECT body FROM dispatches WHERE status = 'closed'");
        and(&mut query, "id < ", after);
        self.bodies(query.push(format!(" ORDER BY id DESC LIMIT {limit}"))).await
    }

    /// Up to `limit` vessels' alerts that sounded, the newest first, following the alert `after`.
    pub async fn incidents(
        &self,
        vessel: Option<&str>,
        after: Option<Uuid>,
        limit: usize,
    ) -> Result<Vec<Alert>> {
        let mut query =
            QueryBuilder::new("SELECT body FROM alerts WHERE sounded AND vessel IS NOT NULL");
        and(&mut query, "vessel = ", vessel);
        if let Some(after) = after {
            query.push(" AND (raised_at, id) < (SELECT raised_at, id FROM alerts WHERE id = ");
            query.push_bind(after).push(")");
        }
        query.push(format!(" ORDER BY raised_at DESC, id DESC LIMIT {limit}"));
        self.bodies(&mut query).await
    }

    /// All that is recorded about an alert.
    pub async fn incident(&self, id: Uuid) -> Result<Option<Incident>> {
        let Some(alert) = self.alert(id).await? else { return Ok(None) };
        let from = alert.raised_at - BEFORE;
        let to = (alert.state == AlertState::Cleared).then(|| alert.updated_at + AFTER);

        let mut query = QueryBuilder::new("SELECT body FROM events WHERE kind <> 'position'");
        query.push(" AND (alert = ").push_bind(id);
        query.push(" OR (vessel = ").push_bind(alert.vessel.as_ref().map(|id| id.as_str()));
        query.push(" OR kind IN ('signal_ordered', 'signal_observed'))");
        and(&mut query, "time >= ", Some(from));
        and(&mut query, "time <= ", to);
        query.push(format!(") ORDER BY id LIMIT {}", MAX_EVENTS + 1));
        let mut events = self.bodies(&mut query).await?;

        let mut query = QueryBuilder::new("SELECT body FROM dispatches WHERE alert = ");
        let dispatches = self.bodies(query.push_bind(id).push(" ORDER BY id")).await?;

        let track = match alert.target() {
            Some(vessel) => self.track(vessel, (Some(from), to), None, MAX_FIXES + 1).await?,
            None => Vec::new(),
        };
        let truncated = events.len() > MAX_EVENTS || track.len() > MAX_FIXES;
        events.truncate(MAX_EVENTS);
        let track = track.into_iter().take(MAX_FIXES).map(|(_, point)| point).collect();
        Ok(Some(Incident { alert, events, track, dispatches, truncated }))
    }
}
