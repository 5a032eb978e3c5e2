//! The paper's route to the weights: `Σ wᵢ·xᵢᵏ = m[k]` for `k < n`, by Björck and Pereyra's method in O(n²).

use crate::error::Error;
use crate::scalar::{Arithmetic, Scalar, check_argument, check_result, is_finite};

/// The weights at `nodes` that give `moments`, of which there are as many.
///
/// The nodes may come in any order, but rising ones lose the fewest digits. Nothing makes the weights positive.
///
/// ```
/// assert_eq!(bincp::algo::vandermonde_solve(&[1.0, 3.0], &[3.0, 7.0])?, [1.0, 2.0]);
/// # Ok::<(), bincp::Error>(())
/// ```
///
/// # Errors
/// [`Error::Empty`] if a slice is empty, [`Error::WrongLength`] if their lengths differ, [`Error::BadArgument`] if a number is not finite,
/// [`Error::EqualNodes`] if two nodes are equal, and [`Error::Overflow`] if a weight leaves the range of `T`.
pub fn vandermonde_solve<T: Scalar>(nodes: &[T], moments: &[T]) -> Result<Vec<T>, Error> {
    let mut weights = Vec::new();
    vandermonde_solve_into(nodes, moments, &mut weights).map(|()| weights)
}

/// [`vandermonde_solve`] into the memory of `weights`.
///
/// # Errors
/// As for [`vandermonde_solve`]. `weights` is then empty.
pub fn vandermonde_solve_into<T: Scalar>(
    nodes: &[T],
    moments: &[T],
    weights: &mut Vec<T>,
) -> Result<(), Error> {
    weights.clear();
    check_argument("nodes", nodes)?;
    if moments.len() != nodes.len() {
        return Err(Error::WrongLength { name: "moments", expected: nodes.len(), found: moments.len() });
    }
    check_argument("moments", moments)?;
    for (second, node) in nodes.iter().enumerate() {
        if let Some(first) = nodes[..second].iter().position(|other| other == node) {
            return Err(Error::EqualNodes { first, second });
        }
    }
    // A difference that overflows would leave a weight of zero, and no trace.
    let least = nodes.iter().cloned().fold(nodes[0].clone(), T::smaller);
    if let Some(index) = nodes.iter().position(|node| !is_finite(&node.minus(&least))) {
        return Err(Error::Overflow { name: "weight", index });
    }
    weights.extend_from_slice(moments);
    solve(nodes, weights);
    check_result("weight", weights).inspect_err(|_| weights.clear())
}

/// Turns the moments in `w` into the weights.
fn solve<T: Arithmetic>(nodes: &[T], w: &mut [T]) {
    let n = nodes.len();
    // First the moments of Newton's basis, (x − x₀)…(x − xₖ₋₁); then divided differences, transposed.
    for (k, node) in nodes.iter().enumerate() {
        for i in (k + 1..n).rev() {
            let product = node.times(&w[i - 1]);
            w[i] -= product;
        }
    }
    for k in (1..n).rev() {
        (k..n).for_each(|i| w[i] /= nodes[i].minus(&nodes[i - k]));
        (k..n).for_each(|i| w[i - 1] = w[i - 1].minus(&w[i]));
    }
}
