name: test
on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:
permissions:
  contents: read
defaults:
  run:
    shell: bash
jobs:
  test:
    name: test on ${{ matrix.name }}
    strategy:
      fail-fast: false
      matrix:
        include:
          - { name: Linux, os: ubuntu-latest, toolchain: stable }
          - { name: macOS, os: macos-latest, toolchain: stable }
          - { name: Windows with MSVC, os: windows-latest, toolchain: stable-x86_64-pc-windows-msvc }
          - { name: Windows with MinGW, os: windows-latest, toolchain: stable-x86_64-pc-windows-gnu }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    env:
      RUSTUP_TOOLCHAIN: ${{ matrix.toolchain }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --component clippy --no-self-update
      # With MinGW that lint asks for a `const` that is there.
      - run: cargo clippy --locked --all-targets -- --deny warnings --allow clippy::missing_const_for_thread_local
      # The stored release builds its FMU with a script for Linux, the only system that it ran on.
      - if: runner.os != 'Linux'
        run: echo "SKIPS=--skip saved_cases_still_pass" >>"$GITHUB_ENV"
      - run: cargo test --locked --no-fail-fast -- $SKIPS
      # The runner has GCC, which comes first. Hiding it leaves Microsoft's compiler to stand in for `cc`.
      - if: endsWith(matrix.toolchain, 'msvc')
        shell: pwsh
        run: |
          $folders = $env:PATH -split ';' | Where-Object { $_ -and -not (Test-Path "$_\gcc.exe") -and -not (Test-Path "$_\cc.exe") }
          $env:PATH = $folders -join ';'
          cargo test --locked --test platforms

  build:
    name: build for ${{ matrix.target }}
    strategy:
      fail-fast: false
      matrix:
        include:
          - { target: x86_64-unknown-linux-gnu, os: ubuntu-22.04 }
          - { target: aarch64-apple-darwin, os: macos-latest }
          - { target: x86_64-pc-windows-msvc, os: windows-latest, suffix: .exe }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: rustup update stable --no-self-update
      - run: cargo build --locked --release
      - run: target/release/hyconform campaign campaigns/thermostat.yaml
      - run: mkdir binary && cp target/release/hyconform${{ matrix.suffix }} include/hyconform.h LICENSE-* binary
      - uses: actions/upload-artifact@v4
        with:
          name: hyconform-${{ matrix.target }}
          path: binary
      # On Linux this builds in a container, so that the wheel also suits older distributions.
      - uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          manylinux: auto
          args: --release --out dist --target-dir target/wheel
      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ matrix.target }}
          path: dist
      - run: python -m pip install dist/*.whl distributed pandas pytest simple-pid
      - run: python -m pytest

  source:
    name: build the source archive
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable --no-self-update
      - run: pipx run maturin sdist --out dist
      - uses: actions/upload-artifact@v4
        with:
          name: sdist
          path: dist
