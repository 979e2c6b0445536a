# The project's own Node is a dev dependency, so every recipe works whichever Node the machine has.
export PATH := $(CURDIR)/node_modules/.bin:$(PATH)

INSTALLED := node_modules/.package-lock.json
TESTBED := npm run --silent testbed --
JEST := npm run --silent jest --
CHAOS := node test/chaos/main.ts
RINGSIDE := npx --no -- ringside

.PHONY: help build check test test-full chaos example demo cluster cluster-down bench generated clean
.PHONY: lint types-and-unit integration-with-ring integration-without-ring

# Steps run in order, whatever -j says, except in the pairs that each leave a core idle.
ifndef PAIRED
.NOTPARALLEL:
endif
SIDE_BY_SIDE := $(MAKE) --no-print-directory --jobs=2 PAIRED=1
RING_TESTS := test/integration/cassandra/

help: ## list the targets
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' Makefile | expand -t 16

$(INSTALLED): package.json package-lock.json
	npm ci --include=dev

build: $(INSTALLED) ## install and compile, after which `npx --no ringside` works
	npm run --silent build -- --noCheck

check: $(INSTALLED) ## lint, types and unit tests
	$(SIDE_BY_SIDE) lint types-and-unit

test: build check ## every check and suite, the slow ones sampled, with real Spark, Cassandra and Kubernetes
	$(JEST) --selectProjects conformance --maxWorkers=2
	$(SIDE_BY_SIDE) integration-with-ring integration-without-ring
	$(TESTBED) run -- $(JEST) --selectProjects e2e --runInBand

test-full: export RINGSIDE_TEST_FULL := 1
test-full: test ## the same, with the slow suites whole and ten times the cases in property tests

chaos: build ## seeded faults against real processes, a ring and a cluster, with a table of their outcomes
	$(CHAOS) local 0-207
	$(TESTBED) ring -- $(CHAOS) ring 0-3 6
	$(TESTBED) run --bare -- $(CHAOS) cluster 0-1

lint:
	npm run --silent lint

types-and-unit:
	npm run --silent typecheck
	$(JEST) --selectProjects unit

integration-with-ring:
	$(TESTBED) ring -- $(JEST) --selectProjects integration --runInBand --testPathPatterns $(RING_TESTS)

integration-without-ring:
	$(JEST) --selectProjects integration --runInBand --testPathIgnorePatterns $(RING_TESTS)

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

bench: build ## Ringside beside Spark, its Cassandra connector, Sail and DuckDB, as ratios; ARGS names some
	npm run --silent bench -- $(ARGS)

generated: $(INSTALLED) ## write crds/ and the generated pages of docs/ again
	npm run --silent crds
	npm run --silent docs

clean: ## remove what was built or written in the checkout
	rm -rf dist out
