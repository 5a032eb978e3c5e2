//! Bounds on the mass to one side of a point t (Chebyshev, Markov and Stieltjes).
//!
//! Take t, some ends of the support, and any other nodes between those ends. Let p be 1 at the nodes up to t and 0 at the
//! rest, with no slope but at t and the ends. Rolle's theorem then places every zero of p′, and shows that p is nowhere below
//! the step `x ≤ t` on the support. So `L(p)` bounds the mass up to t from above, *whatever the nodes are*. With 0 at t, p is
//! nowhere above the step `x < t`, and gives a bound from below.
//!
//! Both are sharp for the nodes of the rule that has the most mass at t, and then differ by that mass. For a factor g of the
//! support, with `pₖ` the orthogonal polynomials of `g·L` and `hₖ` its pivots, it is the least of `1/(g(t)·Σ pₖ(t)²/hₖ)`.

use super::eigenvalues::eigenvalues_into;
use crate::hankel::{Jacobi, values_at};
use crate::list::IntoVec;
use crate::scalar::{Arithmetic, Ball, Real};

/// `1/Σ pₖ(t)²/hₖ` for `k ≤ n`, for each n that has a `β`.
pub(crate) fn christoffel<F: Arithmetic>(matrix: &Jacobi<F>, t: &F) -> Vec<F> {
    let mut pivot = t.int(1);
    let mut sum = t.int(0);
    let mass = |(value, beta): (F, &F)| {
        pivot.multiply_by(beta);
        sum += value.squared().over(&pivot);
        sum.inverse()
    };
    values_at(&matrix.alpha, &matrix.beta, t).into_iter().zip(&matrix.beta).map(mass).into_vec()
}

/// The other nodes of the rule through t that rests on `n` of the `α`, found at the precision of `low`. If the matrix has no
/// `βₙ`, they are the nodes of Gauss's rule.
pub(crate) fn nodes_beside<F: Real, G: Real>(matrix: &Jacobi<F>, n: usize, t: &F, low: &G) -> Vec<F> {
    // About t, so that the nodes next to it keep the digits of their distance.
    let mut alpha: Vec<F> = matrix.alpha[..n].iter().map(|alpha| alpha.minus(t)).into_vec();
    let through = n > 0 && matrix.beta.len() > n;
    if through {
        // The last pivot of the matrix less t must be zero.
        let rows = alpha[1..].iter().zip(&matrix.beta[1..]);
        let pivot = rows.fold(alpha[0].clone(), |pivot, (alpha, beta)| {
            // A zero pivot is a removable pole of this fraction.
            let pivot = if pivot.vanishes() { beta.square_root() * beta.machine_epsilon() } else { pivot };
            alpha.minus(&beta.over(&pivot))
        });
        // Where t is all but a node of Gauss's rule, the further node is too far away to matter, or to compute.
        let ratio = (matrix.beta[n].square_root() / &pivot).log2_size();
        if ratio < f64::from(t.bits() / 2) {
            alpha.push(matrix.beta[n].over(&pivot));
        }
    }
    if alpha.is_empty() {
        return alpha;
    }
    let beta = &matrix.beta[..alpha.len()];
    let unit = beta[1..].iter().map(|beta| beta.split().1 / 2).max().unwrap_or(alpha[0].split().1);
    let scaled = |values: &[F], shift| values.iter().map(|x| x.shifted(shift).convert(low)).into_vec();
    let alpha = scaled(&alpha, -unit);
    let beta = scaled(beta, -2 * unit);
    let mut nodes = Vec::new();
    // With no `step` to stop it, this cannot fail.
    _ = eigenvalues_into(&alpha, &beta, &low.machine_epsilon(), &mut nodes, &mut Vec::new(), &|_| Ok(()));
    let nearest =
        (0..nodes.len()).reduce(|a, b| if nodes[b].absolute() < nodes[a].absolute() { b } else { a });
    if let Some(own) = nearest.filter(|_| through) {
        nodes.remove(own);
    }
    nodes.iter().filter(|node| node.finite()).map(|node| node.convert(t).shifted(unit) + t).into_vec()
}

/// The coefficients in `basis` of the polynomial that is 1 at the first `ones` of the rising `nodes`, and 0 at the rest. It has
/// no slope at a node that is listed twice.
pub(crate) fn step_polynomial<F: Real>(
    basis: &Jacobi<Ball<F>>,
    nodes: &[Ball<F>],
    ones: usize,
) -> Vec<Ball<F>> {
    let like = &nodes[0];
    let mut table: Vec<_> = (0..nodes.len()).map(|i| like.int((i < ones).into())).into_vec();
    if ones == 0 || ones == nodes.len() {
        table.truncate(1);
        return table;
    }
    for span in 1..nodes.len() {
        for i in (span..nodes.len()).rev() {
            // A difference is zero unless its nodes lie on both sides of the step.
            table[i] = if i >= ones && i - span < ones {
                table[i].minus(&table[i - 1]) / nodes[i].minus(&nodes[i - span])
            } else {
                like.int(0)
            };
        }
    }
    basis.expand_newton(&table, &|k| nodes[k].clone())
}
