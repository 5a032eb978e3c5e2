# Shortcuts over cargo. Only the targets that name them need Python or Fortran.

CARGO ?= cargo
PYTHON ?= python3
PREFIX ?= /usr/local
# For the C library and the wheel: --no-default-features leaves out GMP and MPFR, and --features system-gmp links the system's.
CARGO_FLAGS ?=
# Further packages to build with the C library.
ALSO_BUILD ?=

TARGET := $(abspath $(or $(CARGO_TARGET_DIR),target))
VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml | head -n 1)
TRIPLE = $(or $(CARGO_BUILD_TARGET),$(shell rustc --print host-tuple))
STAGE = $(TARGET)/stage
VENV = $(TARGET)/venv

.PHONY: help prerequisites demo test test-pure test-targets trust accuracy api lint install-c stage test-c test-fortran \
	venv wheel reference test-python bench-python
.NOTPARALLEL:

help: ## this list
	@sed -n 's/^\([a-z-]*\):.*## /\1|/p' Makefile | awk -F '|' '{ printf "make %-14s%s\n", $$1, $$2 }'

# GMP is built from source, which takes m4.
prerequisites:
	@command -v $(CARGO) > /dev/null || { echo "Install Rust first: https://rustup.rs" >&2; exit 1; }
	@scripts/require $(if $(findstring --no-default-features,$(CARGO_FLAGS)),,m4 cc:gcc)

demo: prerequisites ## build the command, and show what it does
	$(CARGO) build --release --locked
	@scripts/demo "$(TARGET)/release/bincp"

test: prerequisites ## test the library and the command
	$(CARGO) test --locked --features serde

# The feature rug is there for the tests' oracles. linux-raw-sys is Rust's own list of system calls.
test-pure: prerequisites ## test the build without GMP and MPFR
	$(CARGO) test --locked --no-default-features --features serde,command,rug,skip-gmp-tests
	! $(CARGO) tree --locked --workspace --no-default-features --features bincp/serde,bincp/command --edges normal,build \
		--prefix none | grep -v '^linux-raw-sys ' | grep -E '^(cc|[a-z-]*-sys) '

test-targets: prerequisites ## test on aarch64 and wasm32, and lint for Windows and macOS
	scripts/test-targets

trust: prerequisites ## check a million seeded cases against exact arithmetic, and 20,000 planted answers to each question
	BINCP_CASES=1000000 BINCP_PLANTED=20000 $(CARGO) test --release --locked --features serde --test trust -- --nocapture

accuracy: prerequisites ## tabulate correct digits against time, and redraw docs/accuracy.svg
	$(CARGO) run --release --locked --example accuracy -- docs/accuracy.svg

api: prerequisites ## rewrite the listing of the public API
	$(CARGO) doc --locked --no-deps --features serde
	$(PYTHON) scripts/public-api "$(TARGET)/doc/bincp" > docs/public-api.txt

lint: prerequisites venv ## rustfmt, the layout, the promises, the links, clippy, rustdoc, the public API, ruff and mypy
	$(CARGO) fmt --all --check
	$(PYTHON) scripts/layout
	$(PYTHON) scripts/promises
	$(PYTHON) scripts/links
	$(CARGO) clippy --locked --workspace --all-targets --features bincp/serde -- -D warnings
	$(CARGO) clippy --locked --workspace --no-default-features --features bincp/serde,bincp/command --all-targets -- -D warnings
	RUSTDOCFLAGS="-D warnings" $(CARGO) doc --locked --no-deps --features serde
	$(PYTHON) scripts/public-api "$(TARGET)/doc/bincp" | diff docs/public-api.txt -
	$(VENV)/bin/ruff check
	$(VENV)/bin/ruff format --check
	cd bindings/python && $(VENV)/bin/mypy

install-c: prerequisites ## install the C libraries, header and Fortran module under PREFIX
	$(CARGO) build --release --locked -p bincp-c $(ALSO_BUILD) $(CARGO_FLAGS)
	bindings/c/package/install $(TRIPLE) $(VERSION) "$(TARGET)/$(CARGO_BUILD_TARGET)/release" "$(DESTDIR)$(PREFIX)"

# The tests find the files away from their PREFIX, as they would in a tree that was moved.
stage:
	@$(MAKE) --no-print-directory --silent install-c DESTDIR="$(TARGET)" PREFIX=/stage

test-c: stage ## test the installed C library; needs valgrind, pkg-config, CMake, C++, MPI and MPFR's header
	bindings/c/tests/run c "$(STAGE)"

test-fortran: stage ## test the installed Fortran module; needs gfortran and pkg-config
	bindings/c/tests/run fortran "$(STAGE)"

venv: $(VENV)/ready
$(VENV)/ready: bindings/python/requirements-dev.txt
	$(PYTHON) -m venv --clear "$(VENV)"
	$(VENV)/bin/pip install --quiet --disable-pip-version-check -r $<
	touch $@

wheel: prerequisites venv ## build the Python wheel, and install it in target/venv
	rm -rf "$(TARGET)/wheels"
	$(VENV)/bin/maturin build --release --locked -m bindings/python/Cargo.toml -i $(VENV)/bin/python $(CARGO_FLAGS)
	$(VENV)/bin/pip install --quiet --disable-pip-version-check --force-reinstall --no-deps $(TARGET)/wheels/*.whl

reference: prerequisites
	$(CARGO) build --release --locked -p bincp-c $(ALSO_BUILD) $(CARGO_FLAGS) --example reference

test-python: wheel stage reference ## test the wheel, and compare its bits with those of Rust and C
	BINCP_TARGET="$(TARGET)" $(VENV)/bin/pytest bindings/python

bench-python: wheel reference ## time a million rows from Python and from Rust
	$(VENV)/bin/python bindings/python/benches/million_rows.py "$(TARGET)/release/examples/reference"
