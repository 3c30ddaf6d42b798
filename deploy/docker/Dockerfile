# UNTESTED: this image has never been built or run. It holds both programs.
#
#   docker build -f deploy/docker/Dockerfile -t spanwatch .

FROM rust:1.95-bookworm AS build
RUN apt-get update && apt-get install -y --no-install-recommends libasound2-dev
WORKDIR /source
COPY . .
RUN cargo build --locked --release --features spanwatch/audio,tug-agent/audio -p spanwatch -p tug-agent

FROM debian:bookworm-slim
# Postgres is for the private database, and for backup and restore.
RUN apt-get update \
    && apt-get install -y --no-install-recommends ca-certificates curl libasound2 postgresql tini \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --system --user-group --groups dialout,audio spanwatch \
    && install -d -o spanwatch -g spanwatch -m 700 /var/lib/spanwatch
COPY --from=build /source/target/release/spanwatch /source/target/release/tug-agent /usr/local/bin/

USER spanwatch
ENV SPANWATCH_DATA_DIR=/var/lib/spanwatch SPANWATCH_LISTEN=0.0.0.0:8080 SPANWATCH_LOG_FORMAT=json
VOLUME /var/lib/spanwatch
EXPOSE 8080
HEALTHCHECK --start-period=1m CMD ["curl", "--fail", "--silent", "http://127.0.0.1:8080/healthz"]
ENTRYPOINT ["tini", "--"]
CMD ["spanwatch", "serve"]
