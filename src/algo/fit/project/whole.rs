//! Covers the dual of a few powers with one piece, whose control values are `±y[k]` and whose weights are `S[k]/C(d,k)`.
//!
//! Each cut of it costs d², so long data take [many short pieces](super::windows).

use super::cover::{Cover, Visit};
use super::piece::Piece;
use crate::algo::fit::powers::PowerCurve;
use crate::error::Reason;
use crate::hankel::binomials;
use crate::list::IntoVec;
use crate::scalar::{Real, Wide};

/// The largest weight is `2^TOP`, which leaves all of a double's range below it.
const TOP: i64 = 1020;

pub(super) struct Whole<F> {
    /// In the variable `t/unit` that makes the first and last about equal.
    weights: Vec<F>,
    unit: F,
}

impl<F: Real> Whole<F> {
    /// `None` if the weights leave the range of `F`.
    pub fn new(curve: &PowerCurve<F>) -> Option<Self> {
        let order = curve.order();
        let like = curve.zero();
        let scales = &curve.columns.scales;
        let tilt = (scales[0].exponent - scales[order].exponent) / order as i64;
        let weight = |((scale, binomial), k): ((&Wide<F>, Wide<F>), i64)| {
            Wide::new(scale.value.over(&binomial.value), scale.exponent - binomial.exponent + k * tilt)
        };
        let weights: Vec<_> =
            scales.iter().zip(binomials(order, Wide::from(like.int(1)))).zip(0..).map(weight).into_vec();
        let unit = weights.iter().map(|weight| weight.exponent).max()? - TOP;
        // The check allows for an error of 2¹⁰ε from underflow in the least weight, and none in practice.
        let least = like.underflow().log2_size() as i64 + i64::from(like.bits()) - 10;
        weights.iter().all(|weight| weight.exponent - unit >= least).then(|| Self {
            weights: weights.iter().map(|weight| weight.in_units(unit)).into_vec(),
            unit: like.int(1).shifted(tilt),
        })
    }
}

impl<F: Real> Cover<F> for Whole<F> {
    fn visit(&self, dual: &[F], near: F, far: F, visit: Visit<F>) -> Result<(), Reason> {
        let zero = near.int(0);
        let one = near.int(1);
        let mut piece = Piece {
            points: dual
                .iter()
                .zip(&self.weights)
                .map(|(y, weight)| [y.times(weight), weight.clone()])
                .into_vec(),
            corners: [[one, zero.clone()], [zero.clone(), self.unit.clone()]],
            span: [zero, near.constant(f64::INFINITY)],
        };
        if far.finite() {
            piece = piece.split(&far.over(&self.unit));
            piece.span[1] = far;
        }
        if near.positive() {
            let [alpha, beta] = &piece.corners[1];
            piece.split(&near.over(&(beta.clone() - alpha.times(&near))));
            piece.span[0] = near;
        }
        visit(piece)
    }

    fn error(&self) -> F {
        self.unit.machine_epsilon() * self.unit.int(2 * self.weights.len() as i32)
    }
}
