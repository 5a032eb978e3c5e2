name: Platforms

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

env:
  RUSTUP_TOOLCHAIN: "1.95"

defaults:
  run:
    shell: bash

jobs:
  checks:
    name: Every check
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile default
      - run: .ci/run

  platform:
    name: ${{ matrix.system }}, ${{ matrix.numbers }}
    runs-on: ${{ matrix.system }}
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-24.04, ubuntu-24.04-arm, macos-15, windows-2022]
        numbers: [mpfr, pure]
        exclude:
          # GMP does not build with MSVC.
          - system: windows-2022
            numbers: mpfr
    env:
      FLAGS: ${{ matrix.numbers == 'pure' && '--no-default-features' || '--features=mpfr' }}
    steps:
      # The wheel's licence files are links, and the tests compare text byte for byte.
      - run: git config --global core.symlinks true && git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - if: matrix.numbers == 'mpfr'
        run: scripts/require m4

      - name: Test the library and the command
        run: cargo test --locked "$FLAGS" --features serde,command

      - name: Install the C library, and run a caller
        run: |
          cargo build --release --locked -p bincp-c "$FLAGS"
          bindings/c/package/install "$(rustc --print host-tuple)" "$(cargo pkgid | sed 's/.*[#@]//')" target/release stage
          cmake -S bindings/c/examples -B build -DCMAKE_PREFIX_PATH="$PWD/stage"
          cmake --build build --config Release
          PATH="$PWD/stage/bin:$PATH" ctest --test-dir build --build-config Release --output-on-failure

      - name: Make the wheel, and test it
        run: |
          python -m pip install -r bindings/python/requirements-dev.txt
          maturin build --release --locked -m bindings/python/Cargo.toml "$FLAGS"
          python -m pip install --no-deps target/wheels/*.whl
          python -m pytest bindings/python -k "not rust_c_and_python_give_the_same_bits"

      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ matrix.system }}-${{ matrix.numbers }}
          path: target/wheels/*.whl
