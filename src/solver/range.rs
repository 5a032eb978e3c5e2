//! The range of the next moment, the paper's l and u, as it goes with a decomposition.

use crate::decomposition::{Decomposition, NextRange};
use crate::hankel::{Ends, Jacobi, Member};
use crate::problem::Data;
use crate::scalar::{Arith, Ball, Real};

/// How far the next moment can fall and rise from that of `member`. `open` is what the moments fix of the Jacobi
/// matrix. For a tensor, [`Member::UpperRadau`] is the rule with the vector `(0, β)`.
pub(super) fn reach<F: Arith>(data: &Data, open: &Jacobi<F>, ends: &Ends<F>, member: Member) -> NextRange<F> {
    let width = if data.is_tensor() { Some(open.tensor_width()) } else { open.next_width(ends) };
    let none = Some(open.beta[0].int(0));
    match member {
        Member::Gauss | Member::LowerRadau => NextRange { lower: none, upper: width },
        Member::Lobatto | Member::UpperRadau => NextRange { lower: width, upper: none },
        Member::Centred => NextRange { lower: None, upper: None },
    }
}

/// Whether a decomposition of this rank comes with a range.
pub(super) fn is_reported(data: &Data, rank: usize) -> bool {
    !data.is_tensor() || 2 * rank == data.order() + 2
}

/// The range, given the terms of one member of the family and its [`reach`]. On the boundary of the cone there
/// is no family, and no reach.
pub(super) fn around<F: Real>(
    data: &Data,
    terms: &Decomposition<Ball<F>>,
    reach: Option<NextRange<Ball<F>>>,
) -> Option<NextRange<Ball<F>>> {
    if !terms.excess.is_empty() || !is_reported(data, terms.rank()) {
        return None;
    }
    let mut next = terms.residual.int(0);
    terms
        .nodes
        .iter()
        .zip(&terms.weights)
        .for_each(|(node, weight)| next += node.power(data.order() + 1) * weight);
    Some(match reach {
        Some(NextRange { lower, upper }) => NextRange {
            lower: lower.map(|below| next.minus(&below)),
            upper: upper.map(|above| above + &next),
        },
        None => NextRange { lower: Some(next.clone()), upper: Some(next) },
    })
}
