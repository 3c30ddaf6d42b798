-- What the watch records. Each `body` is the JSON that the API serves; the other columns are
-- copies of its fields, for searching.

CREATE TABLE events (
    id     bigint PRIMARY KEY,
    time   timestamptz NOT NULL,
    kind   text NOT NULL,
    vessel text,
    alert  uuid,
    body   jsonb NOT NULL
);

CREATE FUNCTION refuse_to_change_events() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE EXCEPTION 'the event log is append-only' USING ERRCODE = 'insufficient_privilege';
END $$;

-- A trigger binds the table's owner too, which a revoked privilege does not.
CREATE TRIGGER events_are_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON events
    FOR EACH STATEMENT EXECUTE FUNCTION refuse_to_change_events();
ALTER TABLE events ENABLE ALWAYS TRIGGER events_are_append_only;

CREATE TABLE alerts (
    id         uuid PRIMARY KEY,
    vessel     text,
    raised_at  timestamptz NOT NULL,
    updated_at timestamptz NOT NULL,
    state      text NOT NULL,
    -- Whether it was ever more than a caution. With a vessel, that makes it an incident.
    sounded    boolean NOT NULL,
    body       jsonb NOT NULL
);
CREATE INDEX alerts_open ON alerts (raised_at) WHERE state <> 'cleared';
CREATE INDEX alerts_updated ON alerts (updated_at);

CREATE TABLE dispatches (
    id         uuid PRIMARY KEY,
    alert      uuid NOT NULL,
    updated_at timestamptz NOT NULL,
    status     text NOT NULL,
    body       jsonb NOT NULL
);
CREATE INDEX dispatches_of_alert ON dispatches (alert);

-- What a station that starts or takes over needs to know of each vessel under watch.
CREATE TABLE vessels (
    id   text PRIMARY KEY,
    body jsonb NOT NULL
);

-- One partition for each day, UTC, so that expiry drops a table and deletes no rows.
CREATE TABLE positions (
    time       timestamptz NOT NULL,
    lat        double precision NOT NULL,
    lon        double precision NOT NULL,
    speed_kn   real,
    course_deg real,
    error_m    real NOT NULL,
    vessel     text COLLATE "C" NOT NULL,
    source     text NOT NULL,
    quality    text NOT NULL,
    -- The chain, the TDs and their flags, as received.
    loran      jsonb
) PARTITION BY RANGE (time);
CREATE INDEX positions_of_vessel ON positions (vessel, time);

-- The tracks of incidents, moved here when their day expires.
CREATE TABLE incident_positions (LIKE positions INCLUDING INDEXES);

-- Every position that is still kept.
CREATE VIEW track_points AS SELECT * FROM positions UNION ALL SELECT * FROM incident_positions;

-- Attaching a table takes a lock that lets reads and writes go on; PARTITION OF does not.
CREATE FUNCTION add_positions_day(day date) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    name text := 'positions_' || to_char(day, 'YYYYMMDD');
BEGIN
    IF to_regclass(name) IS NULL THEN
        EXECUTE format('CREATE TABLE %I (LIKE positions)', name);
        EXECUTE format(
            'ALTER TABLE positions ATTACH PARTITION %I FOR VALUES FROM (%L) TO (%L)',
            name, day::timestamp AT TIME ZONE 'UTC', (day + 1)::timestamp AT TIME ZONE 'UTC');
    END IF;
END $$;

-- The last batch stored from each run of a station, so that a batch sent twice is stored once.
CREATE TABLE journals (
    run      uuid PRIMARY KEY,
    sequence bigint NOT NULL
);

-- Which station is active. It holds no time: a standby waits for `beat` to stand still.
CREATE TABLE lease (
    only_row      boolean PRIMARY KEY DEFAULT true CHECK (only_row),
    station       uuid,
    -- The process that holds the lease. Null once it has let go.
    run           uuid,
    -- Rises whenever another station takes over.
    term          bigint NOT NULL DEFAULT 0,
    beat          bigint NOT NULL DEFAULT 0,
    -- Event ids up to this one may have been used.
    last_event_id bigint NOT NULL DEFAULT 0
);
INSERT INTO lease DEFAULT VALUES;

CREATE TABLE stations (
    id          uuid PRIMARY KEY,
    name        text NOT NULL,
    url         text,
    beat        bigint NOT NULL DEFAULT 0,
    seen_at     timestamptz NOT NULL DEFAULT now(),
    -- Of the site file with which it last started.
    site_digest bytea NOT NULL
);

-- The site that an admin loaded, which stands in for the stations' own site files.
CREATE TABLE site (
    only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row),
    geojson  text NOT NULL
);
