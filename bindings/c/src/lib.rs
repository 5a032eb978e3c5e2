//! The C interface. `include/bincp.h` is its documentation, and states what the caller must see to.

#![deny(clippy::undocumented_unsafe_blocks)]

mod batch;
mod boundary;
mod options;
mod single;
mod status;
