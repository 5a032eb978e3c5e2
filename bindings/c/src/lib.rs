//! The C interface. `include/bincp.h` is its documentation, and states what the caller must see to.

#![deny(clippy::undocumented_unsafe_blocks)]

mod batch;
mod boundary;
mod closures;
// It lives with the Python binding, whose source distribution must hold it.
#[path = "../../python/src/environment.rs"]
mod environment;
mod options;
mod single;
mod status;
