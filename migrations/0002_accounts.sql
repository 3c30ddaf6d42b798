-- Who may speak to the station: tugs by radio, people and programs by HTTP.

CREATE TABLE tugs (
    number     integer PRIMARY KEY,
    -- Both ends of the link compute with the key, so it cannot be stored as a hash.
    key        bytea NOT NULL,
    name       text,
    mmsi       integer UNIQUE,
    length_m   double precision,
    beam_m     double precision,
    created_at timestamptz NOT NULL DEFAULT now()
);

CREATE TYPE account_role AS ENUM ('viewer', 'patrol', 'operator', 'admin');

CREATE TABLE users (
    -- Folded by the program, because lower() varies with the database's locale.
    folded_name   text PRIMARY KEY,
    name          text NOT NULL,
    role          account_role NOT NULL,
    password_hash text NOT NULL,
    -- Changes with the password, which ends the sessions that the old one began.
    account       uuid NOT NULL UNIQUE,
    created_at    timestamptz NOT NULL DEFAULT now()
);

CREATE TABLE tokens (
    id         uuid PRIMARY KEY,
    name       text NOT NULL,
    role       account_role NOT NULL,
    digest     bytea NOT NULL UNIQUE,
    created_at timestamptz NOT NULL DEFAULT now()
);

CREATE TABLE sessions (
    digest       bytea PRIMARY KEY,
    -- A users.account or a tokens.id. The session is good only while that row stands.
    account      uuid NOT NULL,
    last_used_at timestamptz NOT NULL DEFAULT now()
);

-- Changes to the tables above, on their way to the log. Only the active station numbers events,
-- and a change may be made on the standby, or from the command line with no station running.
CREATE TABLE notices (
    id      bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    time    timestamptz NOT NULL DEFAULT now(),
    actor   text NOT NULL,
    vessel  text,
    message text NOT NULL
);

-- The log is the outbox: each outlet has only to remember how far through it it has got.
CREATE TABLE outlets (
    name         text PRIMARY KEY,
    delivered_id bigint NOT NULL
);
