ARGS ?=
ONLY ?=
# Docker where its engine answers, and else Podman. The runner finds the containers in either.
COMPOSE ?= $(shell docker info >/dev/null 2>&1 || ! command -v podman >/dev/null && echo docker || echo podman) compose
TOOLGAUGE := node dist/cli/bin/toolgauge.js
SOURCES := $(shell find index.ts agents authoring benchmark cli environment evaluator formats hosting library models suites util views tools-explorer data/starter scripts/build.js)

.PHONY: build run test test-slow lint bench download validate-output start stop restart logs clean

build: dist/starter-id

# npm builds the package once as part of installing it.
node_modules/.package-lock.json: package-lock.json
	npm ci --no-audit --no-fund

dist/starter-id: node_modules/.package-lock.json $(SOURCES)
	npm run --silent build

run: build
	node dist/cli/bin/benchmark-runner.js --capability 2 --domain hockey $(ARGS)

test: build
	npx vitest run --project core $(ARGS)

test-slow: build
	npx vitest run --project slow $(ARGS)

lint: node_modules/.package-lock.json
	npx biome ci --error-on-warnings .
	npx tsc -p tsconfig.json

bench: build
	npx jiti scripts/perf/main.ts $(ONLY)

download: build
	$(TOOLGAUGE) download $(ARGS)

validate-output: build
	$(TOOLGAUGE) validate --all $(ARGS)

start:
	$(COMPOSE) up --detach --build --wait

stop:
	$(COMPOSE) down

restart: stop start

logs:
	$(COMPOSE) logs --follow

clean:
	rm -rf dist
