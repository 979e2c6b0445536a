# The project's own Node is a dev dependency, so every recipe works whichever Node the machine has.
export PATH := $(CURDIR)/node_modules/.bin:$(PATH)

INSTALLED := node_modules/.package-lock.json
TESTBED := npm run --silent testbed --
JEST := npm run --silent jest --
RINGSIDE := npx --no -- ringside

.PHONY: help build check test test-full example demo cluster cluster-down bench generated clean
.NOTPARALLEL:

help: ## list the targets
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' Makefile | expand -t 16

$(INSTALLED): package.json package-lock.json
	npm ci --include=dev

build: $(INSTALLED) ## install and compile, after which `npx --no ringside` works
	npm run --silent build -- --noCheck

check: $(INSTALLED) ## lint, types and unit tests
	npm run --silent lint
	npm run --silent typecheck
	$(JEST) --selectProjects unit

test: build check ## every check and test, with real Spark, Cassandra and Kubernetes
	$(JEST) --selectProjects conformance
	$(TESTBED) ring -- $(JEST) --selectProjects integration --runInBand
	$(TESTBED) run -- $(JEST) --selectProjects e2e --runInBand

test-full: export RINGSIDE_TEST_FULL := 1
test-full: test ## the same, with ten times the cases in the engine's property tests

example: build ## a job on this machine, with no cluster
	$(RINGSIDE) run examples/site-totals.ts
	$(RINGSIDE) run examples/site-totals.ts --master 'local-cluster[2,1,1024]'
	$(RINGSIDE) sql -e 'SELECT * FROM parquet.`out/site-totals` ORDER BY total DESC LIMIT 3'

demo: $(INSTALLED) ## a Job on a real cluster beside a real ring, from start to clean-up
	$(TESTBED) run --bare -- node test/demo/main.ts

cluster: $(INSTALLED) ## a cluster with a ring to adopt, left running; `source .testbed/env` gives kubectl and helm
	$(TESTBED) up

cluster-down: $(INSTALLED) ## remove that cluster
	$(TESTBED) down

bench: build ## Ringside beside Apache Spark and its Cassandra connector, as ratios; ARGS names some
	npm run --silent bench -- $(ARGS)

generated: $(INSTALLED) ## write crds/ and the generated pages of docs/ again
	npm run --silent crds
	npm run --silent docs

clean: ## remove what was built or written in the checkout
	rm -rf dist out
