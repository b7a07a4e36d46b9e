name: Test

on:
  push:
    branches: ["**"]
  pull_request:
  workflow_call:

permissions:
  contents: read

defaults:
  run:
    shell: bash

env:
  RUSTUP_TOOLCHAIN: "1.95.0"

jobs:
  all-checks:
    runs-on: ubuntu-24.04
    # .ci/run installs Debian's browsers, which Ubuntu has only as snaps.
    container: rust:1.95.0-bookworm
    steps:
      - uses: actions/checkout@v6
      - run: apt-get update && apt-get install -y python3-venv && rustup component add clippy rustfmt
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - run: .ci/run

  other-systems:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04-arm, macos-15, windows-2025]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - run: cargo test --locked
      - name: Test the Python package
        # Some of the peers that these tests compare with may have no wheel for Linux on Arm.
        if: runner.os != 'Linux'
        env:
          MATURIN_PEP517_ARGS: --profile dev
          PYTHONUTF8: "1"
        run: |
          pip install "./python[test]"
          pytest python/tests
