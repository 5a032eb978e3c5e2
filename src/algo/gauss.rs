//! The quadrature rule of a Jacobi matrix: an eigenvalue is a node, and its [eigenvector](super::twisted) gives the weight.
//!
//! The nodes start as [eigenvalues](super::eigenvalues) in the type itself, or where that is quicker as [seeds](super::seeds) in doubles.

use super::eigenvalues::eigenvalues_into;
use super::seeds::seeds_into;
use super::twisted::{SPACE, Steps, Symmetric};
use crate::error::{Error, Step};
use crate::scalar::{Scalar, check_argument, check_result, rising};

/// The nodes, rising, and the weights of the Gauss rule with the recurrence `pₖ₊₁ = (x − αₖ)·pₖ − βₖ·pₖ₋₁`, in O(n²).
///
/// There is a node for each `α`. `beta[0]` is the mass, and one `β` more is allowed and ignored. A node errs by a few ε
/// of the largest, and a weight relatively by that over the distance to the next node. One that
/// underflows is 0. The last two steps are Newton's, so dual numbers give the derivatives, up to the third.
///
/// ```
/// let (nodes, weights) = bincp::algo::gauss_rule(&[0.0, 0.0], &[1.0, 4.0])?;
/// assert_eq!((nodes, weights), (vec![-2.0, 2.0], vec![0.5, 0.5]));
/// # Ok::<(), bincp::Error>(())
/// ```
///
/// # Errors
/// - [`Error::Empty`] if `alpha` is empty, and [`Error::WrongLength`] if the lengths do not match.
/// - [`Error::BadArgument`] if a number is not finite or a `β` is not positive.
/// - [`Error::EqualNodes`] if two nodes are so close that the weights miss the mass by √ε.
/// - [`Error::Overflow`] if a node or a derivative leaves the range of `T`.
pub fn gauss_rule<T: Scalar>(alpha: &[T], beta: &[T]) -> Result<(Vec<T>, Vec<T>), Error> {
    let mut nodes = Vec::new();
    let mut weights = Vec::new();
    gauss_rule_into(alpha, beta, &mut nodes, &mut weights).map(|()| (nodes, weights))
}

/// [`gauss_rule`] into the memory of `nodes` and `weights`, which also serves as work space.
///
/// # Errors
/// As for [`gauss_rule`]. Both vectors are then empty.
pub fn gauss_rule_into<T: Scalar>(
    alpha: &[T],
    beta: &[T],
    nodes: &mut Vec<T>,
    weights: &mut Vec<T>,
) -> Result<(), Error> {
    let outcome = check(alpha, beta)
        .and_then(|()| match seeds_into(alpha, beta, nodes) {
            true => refine_all(alpha, beta, Steps::from_seed(&alpha[0]), nodes, weights, &|_| Ok(())),
            false => watched_gauss_rule(alpha, beta, Effort::Unchecked, nodes, weights, &|_| Ok(())),
        })
        .and_then(|()| check_result("weight", weights))
        .and_then(|()| check_mass(&beta[0], nodes, weights));
    outcome.inspect_err(|_| [nodes, weights].into_iter().for_each(Vec::clear))
}

/// Refuses coefficients that are not those of a measure. A last `β` without its `α` is not looked at.
pub(super) fn check<T: Scalar>(alpha: &[T], beta: &[T]) -> Result<(), Error> {
    let n = alpha.len();
    check_argument("alpha", alpha)?;
    if !(n..=n + 1).contains(&beta.len()) {
        return Err(Error::WrongLength { name: "beta", expected: n, found: beta.len() });
    }
    check_beta(&beta[..n])
}

pub(super) fn check_beta<T: Scalar>(beta: &[T]) -> Result<(), Error> {
    check_argument("beta", beta)?;
    let refused = beta.iter().position(|beta| *beta <= beta.int(0));
    refused.map_or(Ok(()), |index| Err(Error::BadArgument { name: "beta", index, needed: "positive" }))
}

/// The weights of two close nodes err independently, and so their sum shows it. Half the digits may be lost.
fn check_mass<T: Scalar>(mass: &T, nodes: &[T], weights: &[T]) -> Result<(), Error> {
    let error = weights.iter().fold(mass.int(-1), |sum, weight| sum + weight.over(mass));
    let gap = |second: &usize| nodes[*second].minus(&nodes[second - 1]);
    match (1..nodes.len()).min_by(|a, b| rising(&gap(a), &gap(b))) {
        Some(second) if mass.machine_epsilon() < error.squared() => {
            Err(Error::EqualNodes { first: second - 1, second })
        }
        _ => Ok(()),
    }
}

/// Whether anyone will check the rule against its moments.
#[derive(Clone, Copy)]
pub(crate) enum Effort {
    /// The rare matrix that all but splits may fail that check, which is cheaper than a further sweep for every one.
    Checked,
    /// The eigenvalues are safe for every matrix, and a second Newton step serves higher derivatives.
    Unchecked,
}

/// [`gauss_rule_into`] without its tests of the input and the mass. `step` is told of each node, twice.
pub(crate) fn watched_gauss_rule<T: Scalar>(
    alpha: &[T],
    beta: &[T],
    effort: Effort,
    nodes: &mut Vec<T>,
    weights: &mut Vec<T>,
    step: Step,
) -> Result<(), Error> {
    let epsilon = beta[0].machine_epsilon();
    let (tolerance, last) = match effort {
        Effort::Checked => (epsilon, 1),
        Effort::Unchecked => (epsilon.squared(), 2),
    };
    eigenvalues_into(alpha, beta, &tolerance, nodes, weights, &step)?;
    refine_all(alpha, beta, Steps::exactly(last), nodes, weights, step)
}

/// Takes the `steps` for each of the `nodes`, and finds the `weights`.
fn refine_all<T: Scalar>(
    alpha: &[T],
    beta: &[T],
    steps: Steps,
    nodes: &mut [T],
    weights: &mut Vec<T>,
    step: Step,
) -> Result<(), Error> {
    let n = alpha.len();
    let mass = &beta[0];
    weights.clear();
    weights.resize((1 + SPACE) * n, mass.int(0));
    let (found, space) = weights.split_at_mut(n);
    let mut matrix = Symmetric::new(alpha, beta, space);
    for (i, (node, weight)) in nodes.iter_mut().zip(found).enumerate() {
        step(i)?;
        let vector = matrix.refine(node, steps, None);
        *weight = matrix.weight(mass, &vector);
    }
    weights.truncate(n);
    check_result("node", nodes)?;
    let unordered = nodes.windows(2).position(|pair| pair[1] <= pair[0]);
    unordered.map_or(Ok(()), |first| Err(Error::EqualNodes { first, second: first + 1 }))
}
