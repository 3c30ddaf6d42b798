# UNTESTED: this file has never been run. See docs/install.md.
#
# A pair of stations on one Postgres, with a simulated radio channel. On one host that shows a
# takeover, but does not survive the host. The `tug` profile adds an agent on the same channel.
name: spanwatch

x-program: &program
  build:
    context: ../..
    dockerfile: deploy/docker/Dockerfile
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  read_only: true
  tmpfs: [/tmp]

x-station: &station
  <<: *program
  depends_on:
    database: { condition: service_healthy }
    channel: { condition: service_started }

x-settings: &settings
  SPANWATCH_DATABASE_URL: postgres://spanwatch:${DATABASE_PASSWORD:?put it in .env}@database/spanwatch
  SPANWATCH_RADIO: ${RADIO:-kiss+tcp://channel:8001}

services:
  database:
    # The same version as the image's own Postgres programs, which `spanwatch backup` runs.
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: spanwatch
      POSTGRES_PASSWORD: ${DATABASE_PASSWORD:?put it in .env}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=spanwatch]
      interval: 5s

  south:
    <<: *station
    environment:
      <<: *settings
      SPANWATCH_NAME: south
      SPANWATCH_URL: http://localhost:8080
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["south:/var/lib/spanwatch"]

  north:
    <<: *station
    environment:
      <<: *settings
      SPANWATCH_NAME: north
      SPANWATCH_URL: http://localhost:8081
    ports: ["127.0.0.1:8081:8080"]
    volumes: ["north:/var/lib/spanwatch"]

  channel:
    <<: *program
    command: [spanwatch, channel, --listen, "0.0.0.0:8001"]
    healthcheck: { disable: true }

  tug:
    <<: *program
    profiles: [tug]
    command: [tug-agent]
    environment:
      TUG_AGENT_CREDENTIAL: /run/secrets/credential
      TUG_AGENT_RADIO: kiss+tcp://channel:8001
      TUG_AGENT_RECEIVER: udp://0.0.0.0:10110
    ports: ["127.0.0.1:10110:10110/udp"]
    secrets: [credential]
    healthcheck: { disable: true }

secrets:
  credential: { file: tug.toml }

volumes:
  database:
  south:
  north:
