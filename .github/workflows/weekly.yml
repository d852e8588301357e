name: Weekly

on:
  schedule:
    - cron: "17 5 * * 3"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  # Fails if a release is newer than NEWEST_MINOR, and prints what changed. docs/releases.md says what to do next.
  check-releases:
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 24
      - run: make check-releases

  # Each run has a new seed, which it prints.
  fuzz:
    runs-on: ubuntu-latest
    timeout-minutes: 180
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 24
      - run: make fuzz

  test:
    runs-on: ubuntu-latest
    timeout-minutes: 180
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 24
      - run: rustup update stable
      # Nushell is built with Cargo, because npm does not have every release.
      - name: Build the newest Nushell
        id: nushell
        run: cargo install nu --locked --debug --no-default-features --features plugin --root "$RUNNER_TEMP/nu"
      - name: Run the tests on it
        run: make test-all NU="$RUNNER_TEMP/nu/bin/nu"
      - name: Run older Rust plugins on it through the bridge
        if: ${{ !cancelled() && steps.nushell.outcome == 'success' }}
        run: make test-bridge NU="$RUNNER_TEMP/nu/bin/nu"
      - name: Run a Rust plugin built for it on the older releases
        if: ${{ !cancelled() && steps.nushell.outcome == 'success' }}
        run: make test-bridge RELEASES="$("$RUNNER_TEMP/nu/bin/nu" --version)" ROWS=sampler
