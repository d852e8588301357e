# Bun's executable has this name on every system. node_modules/.bin is not used: on Windows, make cannot run its scripts.
BUN := node_modules/bun/bin/bun.exe
TOOLS := node_modules/.installed
EXE := $(if $(filter Windows_NT,$(OS)),.exe)

PLUGINS := $(patsubst plugins/%/main.ts,%,$(wildcard plugins/*/main.ts))
executable = dist/nu_plugin_$(subst -,_,$(1))$(EXE)
EXECUTABLES := $(foreach plugin,$(PLUGINS),$(call executable,$(plugin)))
DEMO := .cache/nu_plugin_demo$(EXE)
ENGINES := .cache/nu/.fetched
TEST := $(BUN) test --parallel --timeout 180000 $${ONLY:+"$$ONLY" shared/testing/plugins.test.ts}

# Lists files recursively without `find`, which is a different program on Windows.
descendants = $(foreach entry,$(wildcard $(addsuffix /*,$(1))),$(entry) $(call descendants,$(entry)))
sources = $(filter-out %.test.ts %.check.ts,$(filter %.ts %/build.json,$(1) $(call descendants,$(1))))
CORE := $(call sources,$(filter-out shared/demo shared/testing,$(wildcard shared/*))) tsconfig.json $(TOOLS)

# Settings are passed to the recipes as environment variables, so that the shell never parses them as code.
export NU TARGETS REPOSITORY RELEASES ROWS IMAGE LEGACY_NU OWN_NU ONLY

.PHONY: all help run test test-all fuzz lint docs screenshot types install uninstall bench bench-growth release release-index \
	image test-image test-platforms test-windows test-bridge test-strutils check-releases record-release clean

## make all             install the development tools and build the plugins into dist/
all: $(EXECUTABLES)

## make help            list these targets
help:
	@sed -n 's/^## //p' Makefile

# npm would warn about packages that ask for a newer Node, although only Bun runs them.
$(TOOLS): package.json package-lock.json bun.lock
	@if command -v npm >/dev/null; then npm ci --ignore-scripts=false --include=dev --loglevel=error; \
		else bun install --frozen-lockfile; fi
	@touch $@

define plugin_rule
$(call executable,$(1)): $(call sources,plugins/$(1)) $(CORE)
	$(BUN) scripts/cli.ts build plugins/$(1) --outdir dist
endef
$(foreach plugin,$(PLUGINS),$(eval $(call plugin_rule,$(plugin))))

$(DEMO): $(call sources,shared/demo) $(CORE)
	$(BUN) scripts/cli.ts build shared/demo --outdir .cache

# Download the Nushell releases first. Otherwise the parallel test processes would all download them at once.
$(ENGINES): shared/testing/support/engines.ts $(TOOLS)
	$(BUN) $<
	@touch $@

## make run             run a short demo of the plugins, without touching your Nushell config
run: all
	@$(BUN) scripts/dev/tour.ts

## make test            run the tests on the oldest and newest Nushell, or on NU=PATH; ONLY=TEXT filters test files
test: all $(DEMO) $(ENGINES)
	$(TEST) --path-ignore-patterns '**/*.slow.test.ts'

## make test-all        run the tests on every Nushell release from npm, including the slow tests
test-all: all $(DEMO) $(ENGINES)
	EVERY_RELEASE=1 $(TEST)

## make fuzz            run the property tests with a new seed, 10,000 times each (FUZZ_SEED, FUZZ_RUNS)
fuzz: all $(DEMO) $(ENGINES)
	@export FUZZ_RUNS=$${FUZZ_RUNS:-10000} FUZZ_SEED=$${FUZZ_SEED:-$$(date +%s)}; \
		echo "FUZZ_SEED=$$FUZZ_SEED FUZZ_RUNS=$$FUZZ_RUNS"; $(BUN) test --parallel --timeout 3600000 .property.

## make lint            check the code with Biome and tsc
lint: $(TOOLS)
	$(BUN) node_modules/@biomejs/biome/bin/biome ci --error-on-warnings .
	$(BUN) node_modules/typescript/bin/tsc

## make docs            regenerate the command reference in docs/
docs: all
	$(BUN) scripts/dev/docs/write.ts

## make screenshot      retake the README's picture of a terminal; needs Xvfb
screenshot: all
	xvfb-run --auto-servernum --server-args '-screen 0 1200x500x24' $(BUN) scripts/dev/docs/screenshot.ts

## make types           regenerate the type declarations in types/
types: $(TOOLS)
	$(BUN) scripts/dev/types/write.ts

require_nu = @command -v "$${NU:-nu}" >/dev/null || { echo "Cannot find nu. Install Nushell, or set NU to its path." >&2; exit 1; }

## make install         install the plugins and register them with your Nushell
install: all
	$(require_nu)
	"$${NU:-nu}" scripts/install.nu --from dist

## make uninstall       unregister and delete the installed plugins
uninstall:
	$(require_nu)
	"$${NU:-nu}" scripts/install.nu --uninstall

## make bench           time the plugins against Rust plugins and built-in commands (ROWS=PATTERN)
bench: all
	@$(BUN) scripts/dev/bench/compare.ts

## make bench-growth    measure the CPU time and memory of every command as its input grows (ROWS, TEXT, DIST)
bench-growth: all
	@$(BUN) scripts/dev/bench/growth.ts

## make release         build the release archives in dist/release (TARGETS, REPOSITORY)
release: $(TOOLS)
	$(BUN) scripts/dev/release.ts

## make release-index   write the checksums and package manager files for the archives in dist/release
release-index: $(TOOLS)
	$(BUN) scripts/dev/release.ts index

## make image           build the Docker image (IMAGE)
image:
	docker build --target nushell --tag "$${IMAGE:-nu-evergreen}" .

## make test-image      build and test the Docker image with buildah; needs root
test-image: $(TOOLS)
	$(BUN) scripts/dev/test-image.ts

## make test-platforms  test the builds for other platforms in emulators (TARGETS)
test-platforms: $(TOOLS)
	$(BUN) test --timeout 1800000 ./scripts/dev/platforms/platforms.ts

## make test-windows    run the tests with a Windows Nushell under Wine (ONLY); needs Cargo the first time
test-windows: $(TOOLS)
	$(BUN) scripts/dev/windows/main.ts

## make test-bridge     run real Rust plugins through the bridge (NU, RELEASES); needs Cargo
test-bridge: all
	@EVERY_RELEASE=1 $(BUN) scripts/dev/bridge/check.ts

## make test-strutils   compare str_tools with the Rust plugin strutils; needs Cargo
test-strutils: all
	@$(BUN) scripts/dev/strutils/compare.ts

## make check-releases  check the table of Nushell releases against their source; needs Cargo
check-releases: $(TOOLS)
	@$(BUN) scripts/dev/check-releases/main.ts

## make record-release  record the messages of the Nushell at NU=PATH, for the bridge's tests; needs Cargo
record-release: $(ENGINES)
	@$(BUN) scripts/dev/bridge/record.ts

## make clean           remove dist/ and .cache/
clean:
	rm -rf dist .cache
