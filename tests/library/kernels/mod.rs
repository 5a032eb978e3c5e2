//! The public kernels, on every kind of scalar.

mod derivatives;
mod factors;
mod ladder;
mod refusals;
mod rules;

use approx::assert_relative_eq;
use bincp::algo::{companion_roots, gauss_rule, vandermonde_solve};
use bincp::hankel::factor;
use bincp::ladder::{Computation, Halt, Ladder};
use bincp::nalgebra::DMatrix;
use bincp::scalar::{Arithmetic, Floating, Scalar};
use bincp::*;
use fastrand::Rng;
use num_dual::{Dual2_64, Dual3_64, Dual32, Dual64};

use crate::boxed::Boxed;
use crate::counting;
use crate::numbers::big;

type Rule<T> = (Vec<T>, Vec<T>);

fn both_routes<T: Scalar>(moments: &[T]) -> Result<[Rule<T>; 2], Error> {
    let (factors, n) = (factor(moments)?, moments.len() / 2);
    let nodes = companion_roots(&factors.polynomial(n))?;
    let weights = vandermonde_solve(&nodes, &moments[..n])?;
    Ok([(nodes, weights), gauss_rule(factors.alpha(), factors.beta())?])
}

fn uniform<T: Scalar>(like: &T, len: usize) -> Vec<T> {
    (1..=len as i32).map(|k| like.int(k).inverse()).collect()
}
