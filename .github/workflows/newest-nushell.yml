name: Newest Nushell

on:
  schedule:
    - cron: "17 5 * * 3"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 24
      # From Cargo, since npm skips releases.
      - run: rustup update stable
      - run: cargo install nu --locked --debug --no-default-features --features plugin --root "$RUNNER_TEMP/nu"
      - run: make test-all NU="$RUNNER_TEMP/nu/bin/nu"
