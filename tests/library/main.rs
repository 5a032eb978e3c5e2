//! The library, called as a user calls it. These tests share one program, so that each generic function is compiled once.

mod batch;
mod bounds;
mod closures;
mod direct;
mod estimates;
mod family;
mod kernels;
mod long;
mod matrices;
mod moments;
mod nearest;
mod noise;
mod paper;
mod printing;
mod proofs;
mod rounded;
mod rules;
mod scalars;
mod shares;
mod singles;
#[cfg(feature = "serde")]
mod stored;
mod tensor;
mod uncertainty;
mod vectors;
mod weights;

// What they share.
#[path = "../../examples/own_type/boxed.rs"]
mod boxed;
mod counting;
#[path = "../../benches/common/flow.rs"]
mod flow;
mod numbers;
