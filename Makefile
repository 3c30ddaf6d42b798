# Each target installs what it needs, and says so first: see scripts/need.

export PATH := $(CURDIR)/.tools/bin:$(PATH)
NEED := scripts/need
TARGET := $(abspath $(or $(CARGO_TARGET_DIR),target))
AUDIO := --features spanwatch/audio,tug-agent/audio
# Built together with the tests, the programs share their dependencies and nothing is compiled twice.
BUILD_FOR_TESTS := cargo build --locked $(AUDIO) --workspace --bins --tests
# Dire Wolf listens on every interface, so its test runs it in a network of its own.
CAN_CONFINE = $(shell unshare $$([ $$(id -u) = 0 ] || echo --map-root-user) --net --pid --fork ip link set lo up 2>/dev/null && echo yes)
BENCHES := $(shell sed -n 's/^\(bench-[a-z]*\):.*/\1/p' Makefile)

.NOTPARALLEL:
.PHONY: build run test lint test-rust test-console test-faults console package bench $(BENCHES)

## Both programs, optimised, in target/release.
build:
	@$(NEED) compiler
	cargo build --locked --release $(AUDIO) -p spanwatch -p tug-agent

## The demo. Pass options as in `make run ARGS="--speed 4"`.
run:
	@$(NEED) compiler postgres
	cargo run --locked --config .cargo/demo.toml -p spanwatch --features audio -- demo $(ARGS)

test: lint test-rust test-console

lint:
	@$(NEED) compiler linters node
	cargo fmt --all --check
	cargo clippy --locked --workspace --all-targets --all-features -- -D warnings
	npm run check

## The tests that read recorded traffic run only when SPANWATCH_CORPUS says where it is.
test-rust:
	@$(NEED) compiler postgres test-tools
	$(BUILD_FOR_TESTS)
	$(if $(CAN_CONFINE),,@echo "==> Skipping the Dire Wolf daemon's test: this system refuses unshare --net" >&2)
	SPANWATCH_BIN_DIR=$(TARGET)/debug cargo test --locked $(AUDIO) --workspace --no-fail-fast -- \
		$(if $(SPANWATCH_CORPUS),--include-ignored) $(if $(CAN_CONFINE),,--skip behind_dire_wolf)

test-console:
	@$(NEED) compiler postgres test-tools node chromium
	scripts/check-console-build
	npm test
	$(BUILD_FOR_TESTS)
	SPANWATCH_BIN_DIR=$(TARGET)/debug npm run test:browser

## 200 rounds of random faults on a pair of stations, where `make test` does three.
test-faults:
	@$(NEED) compiler postgres
	$(BUILD_FOR_TESTS)
	SPANWATCH_BIN_DIR=$(TARGET)/debug SPANWATCH_FAULT_ROUNDS=200 cargo test --locked $(AUDIO) --workspace \
		--test system random_faults -- --nocapture

## Rebuilds server/console, which is committed so that installing needs no Node.
console:
	@$(NEED) node
	npm run build

## Debian packages of the station and the agent, in dist.
package: build
	@$(NEED) packaging
	deploy/package

## Every figure in docs/figures.md. Run it on a machine that is doing nothing else.
bench:
	$(MAKE) --keep-going $(BENCHES)

## A redraw of the console with 5,000 vessels.
bench-console: build
	@$(NEED) postgres node chromium
	SPANWATCH_BIN_DIR=$(TARGET)/release npm run bench

## The demodulator beside Dire Wolf's. It also redraws docs/modem.svg.
bench-modem: build
	@$(NEED) test-tools
	cargo run --locked --release -p bench-modem -- $(TARGET)/release/spanwatch docs/modem.svg

## How many tugs one channel holds, in simulation.
bench-capacity:
	@$(NEED) compiler
	cargo bench --locked -p sim --bench capacity

## Reports a second through `replay` and `site learn`, and their memory, on a file and one ten times as long.
bench-replay: build
	@$(NEED) timer
	scripts/bench-replay $(TARGET)/release/spanwatch

## The station's intake, latency, memory and reads of history.
bench-server: build
	@$(NEED) postgres
	SPANWATCH_BIN_DIR=$(TARGET)/release cargo bench --locked -p system-tests --bench server

## The agent's memory.
bench-agent: build
	@$(NEED) postgres test-tools
	SPANWATCH_BIN_DIR=$(TARGET)/release cargo bench --locked -p system-tests --bench agent

## Warning times beside the 1977 rule's. Set SPANWATCH_CORPUS to include the recorded traffic.
bench-warning:
	@$(NEED) compiler
	cargo run --locked --release -p bench-warning -- docs/warning.svg

## The watch's promises, on 100,000 seeded runs. Pass options as in `make bench-checker ARGS="--seed 7"`.
bench-checker:
	@$(NEED) compiler
	cargo run --locked --release -p checker -- --runs 100000 $(ARGS)

## The same promises with radar. Set SPANWATCH_CORPUS to lay simulated radar over the recorded traffic too.
bench-radar:
	@$(NEED) compiler
	$(if $(SPANWATCH_CORPUS),cargo run --locked --release -p bench-warning --bin radar)
	cargo run --locked --release -p checker -- --radar --runs 4000 $(ARGS)
