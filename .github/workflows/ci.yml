name: CI

on:
  pull_request:
  push:
    branches: [main]
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 24
      - run: bash .ci/run

  # These suites report their results, but publishing does not wait for them.
  test-elsewhere:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 24
      - if: runner.os == 'Windows'
        run: command -v make || choco install make --yes --no-progress
      - run: bash .ci/run

  # Each target is built on its own platform, because only a native build can be compiled ahead of time. macOS builds
  # are signed ad hoc. A manual run builds and checks the archives without publishing them.
  build:
    if: github.ref_type == 'tag' || github.event_name == 'workflow_dispatch'
    strategy:
      fail-fast: false
      matrix:
        include:
          - { target: linux-x64, os: ubuntu-latest }
          - { target: linux-arm64, os: ubuntu-24.04-arm }
          - { target: linux-x64-musl, os: ubuntu-latest }
          - { target: linux-arm64-musl, os: ubuntu-24.04-arm }
          - { target: darwin-arm64, os: macos-latest }
          - { target: darwin-x64, os: macos-15-intel }
          - { target: windows-x64, os: windows-latest }
          - { target: windows-arm64, os: windows-11-arm }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    env:
      TARGETS: ${{ matrix.target }}
      REPOSITORY: ${{ github.server_url }}/${{ github.repository }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 24
      - name: Check that the tag is the package's version
        if: github.ref_type == 'tag'
        run: test "$GITHUB_REF_NAME" = "v$(node -p 'require("./package.json").version')"
      - if: runner.os == 'Windows'
        run: command -v make || choco install make --yes --no-progress
      - if: runner.os == 'macOS'
        run: command -v xz || brew install xz
      - if: ${{ !endsWith(matrix.target, '-musl') }}
        run: sh .ci/release
      # Alpine cannot be the job's container, because the actions above do not run in it on arm64. The archive
      # is checked with Alpine's own Nushell, because npm's needs glibc on arm64.
      - if: endsWith(matrix.target, '-musl')
        run: >-
          docker run --rm -e TARGETS -e REPOSITORY -v "$PWD:/source" -w /source node:24-alpine
          sh -c 'apk add make nushell xz && NU=nu sh .ci/release'
      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.target }}
          path: dist/release/*-${{ matrix.target }}.*
          if-no-files-found: error
          compression-level: 0

  # A target is uploaded only after its check has passed, so a failed build job leaves out that target and no other.
  publish:
    needs: [test, build]
    if: ${{ !cancelled() && needs.test.result == 'success' && github.event_name == 'push' && github.ref_type == 'tag' }}
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-node@v6
        with:
          node-version: 24
      - uses: actions/download-artifact@v8
        with:
          path: dist/release
          merge-multiple: true
      - run: make release-index && node_modules/bun/bin/bun.exe scripts/dev/release.ts notes >notes.md
        env:
          REPOSITORY: ${{ github.server_url }}/${{ github.repository }}
      - run: gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --notes-file notes.md --generate-notes dist/release/*
        env:
          GH_TOKEN: ${{ github.token }}
