//! Starts for the nodes of a small Jacobi matrix in any type, from its [polynomial](super::laguerre) in doubles.
//!
//! Since `p′/p = Σ 1/(x − xᵢ)`, some root is within n Newton steps of any point. So n points whose steps are far shorter than their
//! distances from each other are each next to a root of their own.

use super::eigenvalues::polish;
use super::laguerre::{MOST_DEGREE, roots};
use crate::scalar::{ANY, Scalar, fused, power_of_two};

/// Rounding the matrix to doubles moves a node by 2⁻⁵² of the largest. Gaps of this share of the largest leave 20 bits.
const LEAST_GAP: f64 = power_of_two(-32);

/// A step of this share of the gap leaves an error of about its square, from where Newton's method doubles the digits at once.
const LONGEST_STEP: f64 = power_of_two(-12);

/// The largest node is within this factor of 1. A product of ten gaps and ε is then still a normal double.
const RANGE: f64 = power_of_two(40);

/// Puts a start for each node in `nodes`, rising. Gives false if the matrix is not one that doubles can serve.
pub(super) fn seeds_into<T: Scalar>(alpha: &[T], beta: &[T], nodes: &mut Vec<T>) -> bool {
    let n = alpha.len();
    if !(3..=MOST_DEGREE).contains(&n) {
        return false;
    }
    let [diagonal, squares, seeds] = &mut [[0.0; MOST_DEGREE]; 3];
    for k in 0..n {
        let (Some(alpha), Some(beta)) = (alpha[k].to_seed(), beta[k].to_seed()) else { return false };
        diagonal[k] = alpha;
        squares[k] = beta;
    }
    nodes.clear();
    // As on the lanes, the usual sizes are constants, so that their loops unroll.
    let find = match n {
        3 => separated_roots::<3>,
        4 => separated_roots::<4>,
        5 => separated_roots::<5>,
        6 => separated_roots::<6>,
        _ => separated_roots::<ANY>,
    };
    let are_apart = find(&diagonal[..n], &squares[..n], &mut seeds[..n]);
    nodes.extend(seeds[..n].iter().map(|&seed| alpha[0].constant(seed)));
    are_apart
}

/// Finds the `nodes`, and says whether each is next to a root of its own. Not if one is NaN.
fn separated_roots<const N: usize>(alpha: &[f64], beta: &[f64], nodes: &mut [f64]) -> bool {
    fused::<f64, _>(
        #[inline(always)]
        || {
            let n = if N == ANY { nodes.len() } else { N };
            let nodes = &mut nodes[..n];
            let [first, second, rough] = &mut [[0.0; MOST_DEGREE + 1]; 3];
            roots::<f64, N>(&alpha[..n], &beta[..n], &mut rough[..n], [first, second], true);
            nodes.copy_from_slice(&rough[..n]);
            polish(&alpha[..n], &beta[..n], nodes);

            let largest = nodes[0].abs().max(nodes[n - 1].abs());
            let mut are_apart = (1.0 / RANGE..RANGE).contains(&largest);
            for i in 1..n {
                let gap = nodes[i] - nodes[i - 1];
                let steps = (nodes[i] - rough[i]).abs() + (nodes[i - 1] - rough[i - 1]).abs();
                are_apart &= gap > LEAST_GAP * largest && steps < LONGEST_STEP * gap;
            }
            are_apart
        },
    )
}
