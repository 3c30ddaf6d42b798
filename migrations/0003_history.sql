-- For searching the records. Each ends in the list's own order, so a page reads only its own rows.

CREATE INDEX events_of_vessel ON events (vessel, id) WHERE vessel IS NOT NULL;
CREATE INDEX events_of_alert ON events (alert, id) WHERE alert IS NOT NULL;
CREATE INDEX events_of_kind ON events (kind, id);
CREATE INDEX events_by_time ON events (time);
CREATE INDEX alerts_incidents ON alerts (raised_at, id) WHERE sounded AND vessel IS NOT NULL;
