//! The rules of a Jacobi matrix.
//!
//! A fixed node x becomes an eigenvalue when the last row is chosen to make `J − x` singular. The [chain](crate::hankel::Chains) from
//! x holds the pivots of `J − x`, wherever x lies. Its link after k rows is `−pₖ(x)/pₖ₋₁(x)`. If the last one is zero, x is a node of the
//! shorter Gauss rule, and no last row will do. An earlier zero is harmless, and is moved by one rounding error.

use super::workspace::Workspace;
use crate::algo::gauss::gauss_rule_into;
use crate::error::Error;
use crate::hankel::{Chains, Ends, Jacobi, Member};
use crate::scalar::{Scalar, check_argument, check_result, rising};

impl<T: Scalar> Jacobi<T> {
    /// The nodes, rising, and the weights of the Gauss rule with `n` nodes. It is exact up to the degree 2n − 1, and needs 2n moments.
    ///
    /// # Errors
    /// [`Error::BadNodes`] if `n` is 0, [`Error::MatrixTooShort`] if the matrix has too few rows, and as for
    /// [`gauss_rule`](crate::algo::gauss_rule).
    pub fn gauss(&self, n: usize) -> Result<(Vec<T>, Vec<T>), Error> {
        fresh_rule(|nodes, weights| self.gauss_into(n, nodes, weights))
    }

    /// [`gauss`](Self::gauss) into the memory of `nodes` and `weights`.
    ///
    /// # Errors
    /// As for `gauss`. Both vectors are then empty.
    pub fn gauss_into(&self, n: usize, nodes: &mut Vec<T>, weights: &mut Vec<T>) -> Result<(), Error> {
        nodes.clear();
        weights.clear();
        check_count(n, 1, self.alpha.len())?;
        gauss_rule_into(&self.alpha[..n], &self.beta[..n], nodes, weights)
    }

    /// The Radau rule with `n` nodes, one of which is `node`. It is exact up to the degree 2n − 2, and needs 2n − 1 moments.
    ///
    /// The node may be anywhere. If it is inside the measure's support, one other node may fall outside.
    ///
    /// # Errors
    /// As for [`gauss`](Self::gauss). Also [`Error::BadArgument`] if `node` is not finite, and [`Error::NoSuchRule`] if it is a node of the
    /// Gauss rule with n − 1 nodes, as far as `T` can tell.
    pub fn radau(&self, n: usize, node: &T) -> Result<(Vec<T>, Vec<T>), Error> {
        fresh_rule(|nodes, weights| self.radau_into(n, node, nodes, weights, &mut Workspace::default()))
    }

    /// [`radau`](Self::radau) into the memory of `nodes` and `weights`.
    ///
    /// # Errors
    /// As for `radau`. Both vectors are then empty.
    pub fn radau_into(
        &self,
        n: usize,
        node: &T,
        nodes: &mut Vec<T>,
        weights: &mut Vec<T>,
        space: &mut Workspace<T>,
    ) -> Result<(), Error> {
        nodes.clear();
        weights.clear();
        check_count(n, 1, self.beta.len())?;
        check_argument("node", std::slice::from_ref(node))?;
        let ends = Ends { lower: Some(node.clone()), upper: None };
        space.closed.assign(&self.alpha[..n - 1], &self.beta[..n]);
        close_and_solve(&mut space.closed, Member::LowerRadau, &ends, nodes, weights)
    }

    /// The Lobatto rule with `n` nodes, two of which are `lower` and `upper`. It is exact up to the degree 2n − 3, and needs 2n − 2 moments.
    ///
    /// The rule always exists if the measure lies between the two.
    ///
    /// # Errors
    /// As for [`gauss`](Self::gauss). Also [`Error::BadNodes`] if `n` is 1, [`Error::BadArgument`] if `lower` or `upper` is not finite,
    /// [`Error::BadSupport`] unless `lower < upper`, and [`Error::NoSuchRule`] if no rule with positive weights has both.
    pub fn lobatto(&self, n: usize, lower: &T, upper: &T) -> Result<(Vec<T>, Vec<T>), Error> {
        fresh_rule(|nodes, weights| {
            self.lobatto_into(n, lower, upper, nodes, weights, &mut Workspace::default())
        })
    }

    /// [`lobatto`](Self::lobatto) into the memory of `nodes` and `weights`.
    ///
    /// # Errors
    /// As for `lobatto`. Both vectors are then empty.
    pub fn lobatto_into(
        &self,
        n: usize,
        lower: &T,
        upper: &T,
        nodes: &mut Vec<T>,
        weights: &mut Vec<T>,
        space: &mut Workspace<T>,
    ) -> Result<(), Error> {
        nodes.clear();
        weights.clear();
        check_count(n, 2, self.alpha.len() + 1)?;
        check_argument("lower", std::slice::from_ref(lower))?;
        check_argument("upper", std::slice::from_ref(upper))?;
        if upper <= lower {
            return Err(Error::BadSupport);
        }
        let ends = Ends { lower: Some(lower.clone()), upper: Some(upper.clone()) };
        space.closed.assign(&self.alpha[..n - 1], &self.beta[..n - 1]);
        close_and_solve(&mut space.closed, Member::Lobatto, &ends, nodes, weights)
    }
}

/// Closes `matrix` as `member` does, and puts its rule in the empty `nodes` and `weights`. The `ends` are among the nodes exactly.
pub(super) fn close_and_solve<T: Scalar>(
    matrix: &mut Jacobi<T>,
    member: Member,
    ends: &Ends<T>,
    nodes: &mut Vec<T>,
    weights: &mut Vec<T>,
) -> Result<(), Error> {
    let no_rule = Error::NoSuchRule { nodes: matrix.alpha.len() + 1 };
    let Some(chains) = guarded_chains(matrix, ends) else { return Err(no_rule) };
    let (beta, alpha) = member.closing_after(chains, ends);
    if beta.as_ref().is_some_and(|beta| *beta <= beta.int(0)) {
        return Err(no_rule);
    }
    matrix.push(beta, alpha);
    check_result("beta", &matrix.beta)?;
    check_result("alpha", &matrix.alpha)?;
    gauss_rule_into(&matrix.alpha, &matrix.beta, nodes, weights)?;
    for end in ends.iter() {
        let distance = |node: &T| node.minus(end).absolute();
        if let Some(nearest) = nodes.iter_mut().min_by(|a, b| rising(&distance(a), &distance(b))) {
            nearest.clone_from(end);
        }
    }
    Ok(())
}

/// The chains of `matrix` from both `ends`, or `None` if the last link of one may be zero.
fn guarded_chains<T: Scalar>(matrix: &Jacobi<T>, ends: &Ends<T>) -> Option<Chains<T>> {
    let epsilon = matrix.beta[0].machine_epsilon();
    let mut chains = Chains::new(ends);
    // For each end, a bound on the relative error of its last odd link.
    let mut errors = [epsilon.int(0), epsilon.int(0)];
    for (k, beta) in matrix.beta.iter().enumerate() {
        chains.take_beta(beta);
        let Some(alpha) = matrix.alpha.get(k) else { break };
        chains.take_alpha(ends, alpha);
        let is_last = k + 1 == matrix.alpha.len();
        // The entries beside the diagonal give a size where α and the end are both 0.
        let beside = matrix.beta.get(k.max(1)).map_or(epsilon.int(0), T::square_root);
        let sides = [
            (&ends.lower, &chains.even.lower, &mut chains.odd.lower),
            (&ends.upper, &chains.even.upper, &mut chains.odd.upper),
        ];
        for (side, relative_error) in sides.into_iter().zip(&mut errors) {
            let (Some(end), Some(even), Some(odd)) = side else { continue };
            let size = alpha.absolute() + end.absolute() + even.absolute();
            let rounding = epsilon.times(&size.larger(beside.clone()));
            let error = even.absolute().times_plus(relative_error, &rounding);
            // After a link near zero comes a huge one. Its error is as large, and yet it is far from zero.
            let is_huge = k > 0 && beside < odd.absolute();
            if is_last && odd.absolute() <= error && !is_huge {
                return None;
            }
            if odd.absolute() < rounding {
                *odd += rounding.plus(&rounding);
            }
            *relative_error = error.over(&odd.absolute()) + epsilon.clone();
        }
    }
    Some(chains)
}

pub(super) fn check_count(nodes: usize, least: usize, most: usize) -> Result<(), Error> {
    match nodes {
        _ if nodes < least => Err(Error::BadNodes { least }),
        _ if nodes > most => Err(Error::MatrixTooShort { nodes, most }),
        _ => Ok(()),
    }
}

/// The rule that `fill` makes in fresh memory.
fn fresh_rule<T>(
    fill: impl FnOnce(&mut Vec<T>, &mut Vec<T>) -> Result<(), Error>,
) -> Result<(Vec<T>, Vec<T>), Error> {
    let mut nodes = Vec::new();
    let mut weights = Vec::new();
    fill(&mut nodes, &mut weights).map(|()| (nodes, weights))
}
