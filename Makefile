# The program itself, which has this name on every system. On Windows .bin holds only scripts, which make cannot start.
BUN := node_modules/bun/bin/bun.exe
TOOLS := node_modules/.installed
EXE := $(if $(filter Windows_NT,$(OS)),.exe)

PLUGINS := $(patsubst plugins/%/main.ts,%,$(wildcard plugins/*/main.ts))
executable = dist/nu_plugin_$(subst -,_,$(1))$(EXE)
EXECUTABLES := $(foreach plugin,$(PLUGINS),$(call executable,$(plugin)))
DEMO := .cache/nu_plugin_demo$(EXE)

# Not by `find`, which on Windows may be another program.
below = $(foreach entry,$(wildcard $(addsuffix /*,$(1))),$(entry) $(call below,$(entry)))
sources = $(filter-out %.test.ts %.check.ts,$(filter %.ts %/build.json,$(1) $(call below,$(1))))
CORE := $(call sources,$(filter-out shared/demo shared/testing,$(wildcard shared/*))) tsconfig.json $(TOOLS)

# Settings reach the recipes through the environment, so that no shell reads them as code.
export NU TARGETS REPOSITORY RELEASES ROWS IMAGE LEGACY_NU OWN_NU

.PHONY: all run test fuzz lint docs types install uninstall bench bench-growth release release-index \
	image test-image test-platforms test-bridge test-strutils clean

all: $(EXECUTABLES)

$(TOOLS): package.json package-lock.json bun.lock
	if command -v npm >/dev/null; then npm ci --ignore-scripts=false --include=dev; else bun install --frozen-lockfile; fi
	@touch $@

define plugin_rule
$(call executable,$(1)): $(call sources,plugins/$(1)) $(CORE)
	$(BUN) scripts/cli.ts build plugins/$(1) --outdir dist
endef
$(foreach plugin,$(PLUGINS),$(eval $(call plugin_rule,$(plugin))))

$(DEMO): $(call sources,shared/demo) $(CORE)
	$(BUN) scripts/cli.ts build shared/demo --outdir .cache

run: all
	@$(BUN) scripts/tour.ts

test: all $(DEMO)
	$(BUN) test --timeout 180000

fuzz: $(TOOLS)
	FUZZ_RUNS=$${FUZZ_RUNS:-10000} FUZZ_SEED=$${FUZZ_SEED:-$$(date +%s)} $(BUN) test --timeout 3600000 .property.

lint: $(TOOLS)
	$(BUN) node_modules/@biomejs/biome/bin/biome ci --error-on-warnings .
	$(BUN) node_modules/typescript/bin/tsc

docs: all
	$(BUN) scripts/docs/write.ts

types: $(TOOLS)
	$(BUN) scripts/types/write.ts

own_nu = @command -v "$${NU:-nu}" >/dev/null || { echo "There is no nu on PATH; install Nushell, or set NU." >&2; exit 1; }

install: all
	$(own_nu)
	"$${NU:-nu}" scripts/install.nu --from dist

uninstall:
	$(own_nu)
	"$${NU:-nu}" scripts/install.nu --uninstall

bench: all
	@$(BUN) scripts/bench/compare.ts

bench-growth: all
	@$(BUN) scripts/bench/growth.ts

release: $(TOOLS)
	$(BUN) scripts/release/main.ts

release-index: $(TOOLS)
	$(BUN) scripts/release/main.ts index

image:
	docker build --tag "$${IMAGE:-nu-evergreen}" .

test-image: $(TOOLS)
	$(BUN) scripts/test-image.ts

test-platforms: $(TOOLS)
	$(BUN) test --timeout 1800000 ./scripts/platforms/platforms.ts

test-bridge: all
	@$(BUN) scripts/bridge/check.ts

test-strutils: all
	@$(BUN) scripts/strutils/compare.ts

clean:
	rm -rf dist .cache
