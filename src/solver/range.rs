//! The range of the next moment: the paper's l and u.

use crate::decomposition::{Decomposition, NextRange};
use crate::problem::Data;
use crate::scalar::{Arith, Ball, Real};

/// The range, given the terms of one member of the family and how far its next moment is above l and below
/// u. On the boundary of the cone there is no family, and no `reach`.
pub(super) fn around<F: Real>(
    data: &Data,
    terms: &Decomposition<Ball<F>>,
    reach: Option<NextRange<Ball<F>>>,
) -> Option<NextRange<Ball<F>>> {
    let order = data.order();
    if !terms.excess.is_empty() || data.is_tensor() && 2 * terms.rank() != order + 2 {
        return None;
    }
    let mut next = terms.residual.int(0);
    terms.nodes.iter().zip(&terms.weights).for_each(|(node, weight)| next += node.power(order + 1) * weight);
    Some(match reach {
        Some(NextRange { lower, upper }) => NextRange {
            lower: lower.map(|below| next.minus(&below)),
            upper: upper.map(|above| above + &next),
        },
        None => NextRange { lower: Some(next.clone()), upper: Some(next) },
    })
}
