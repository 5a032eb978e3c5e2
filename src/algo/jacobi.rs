//! The quadrature rule of a Jacobi matrix: its eigenvalues are the nodes, and `1/w = Σ pₖ(x)²/L(pₖ²)`.
//!
//! Nothing here is proven: the caller checks the residual, or encloses the roots. There are no branches on
//! data but the test for convergence, so a lane's result does not depend on its neighbours.

use crate::hankel::{Ends, Factor, Jacobi};
use crate::scalar::{Lanewise, Mask, Real};

/// Wilkinson's shift converges cubically, so even a million bits take a dozen sweeps once it takes hold.
const MOST_SWEEPS: usize = 40;

/// Overwrites `diagonal` with the eigenvalues in rising order. `beside` holds the squares of the entries next
/// to the diagonal, and is destroyed. The error is about `tolerance` times the distance to the next eigenvalue.
/// Lanes that are not `wanted` hold nothing up.
#[inline(always)]
pub(crate) fn eigenvalues<F: Lanewise>(diagonal: &mut [F], beside: &mut [F], tolerance: &F, wanted: F::Mask) {
    let n = diagonal.len();
    for top in 0..n.saturating_sub(2) {
        deflate(&mut diagonal[top..], &mut beside[top..n - 1], tolerance, wanted);
    }
    if let [.., a, b] = diagonal {
        let shift = nearer_shift(a, b, &beside[n - 2]);
        *a -= &shift;
        *b += shift;
    }
    sort(diagonal);
}

/// `s` such that `a − s` and `b + s` are the eigenvalues of the 2×2 block with `square` beside its diagonal.
#[inline(always)]
pub(crate) fn nearer_shift<F: Lanewise>(a: &F, b: &F, square: &F) -> F {
    let half = b.minus(a) * a.constant(0.5);
    let radius = half.clone().times_plus(&half, square).square_root();
    let signed = F::select(half.below(&a.int(0)), radius.negated(), radius);
    square.over(&(half + signed))
}

/// Sweeps until the first diagonal entry is an eigenvalue: the QL algorithm in Pal, Walker and Kahan's form,
/// which needs no square roots.
#[inline(always)]
pub(crate) fn deflate<F: Lanewise>(diagonal: &mut [F], beside: &mut [F], tolerance: &F, wanted: F::Mask) {
    let (last, zero) = (beside.len(), tolerance.int(0));
    for _ in 0..MOST_SWEEPS {
        // Dropping the coupling moves the eigenvalue by coupling/gap, which must be small beside the gap and,
        // unless that is all but zero, beside the eigenvalue.
        let gap = diagonal[1].minus(&diagonal[0]).modulus();
        let size = gap.epsilon().times_plus(&gap, &diagonal[0].modulus()).smaller(gap.clone());
        let active = wanted & (gap * size * tolerance).below(&beside[0]);
        if !active.any() {
            return;
        }
        let shift = diagonal[0].minus(&nearer_shift(&diagonal[0], &diagonal[1], &beside[0]));
        let (mut cosine, mut sine) = (zero.int(1), zero.clone());
        let mut gamma = diagonal[last].minus(&shift);
        let mut p = gamma.squared();
        for i in (0..last).rev() {
            let radius = p.plus(&beside[i]);
            if i + 1 < last {
                beside[i + 1].assign_where(active, sine * &radius);
            }
            let shifted = diagonal[i].minus(&shift);
            let mut numerator = p.times(&shifted);
            numerator.sub_product(&beside[i], &gamma);
            let (inverse, if_zero) = (radius.inverse(), cosine * &beside[i]);
            let next_gamma = numerator.times(&inverse);
            diagonal[i + 1].assign_where(active, gamma + diagonal[i].minus(&next_gamma));
            (cosine, sine) = (p.times(&inverse), inverse * &beside[i]);
            p = F::select(zero.below(&p), numerator / &p * &next_gamma, if_zero);
            gamma = next_gamma;
        }
        beside[0].assign_where(active, sine * p);
        diagonal[0].assign_where(active, shift + gamma);
    }
}

/// An insertion network.
#[inline(always)]
pub(crate) fn sort<F: Lanewise>(values: &mut [F]) {
    for end in 1..values.len() {
        let mut moving = values[end].clone();
        for i in (0..end).rev() {
            values[i + 1] = values[i].clone().larger(moving.clone());
            moving = moving.smaller(values[i].clone());
        }
        values[0] = moving;
    }
}

/// One step of Newton's method on `pₙ`, evaluated by its recurrence, for each node.
#[inline(always)]
pub(crate) fn polish<F: Lanewise>(alpha: &[F], beta: &[F], nodes: &mut [F]) {
    for node in nodes {
        let (mut older, mut value) = (node.int(1), node.minus(&alpha[0]));
        let (mut older_slope, mut slope) = (node.int(0), node.int(1));
        for (alpha, beta) in alpha[1..].iter().zip(&beta[1..]) {
            let offset = node.minus(alpha);
            let mut next_slope = value.clone();
            next_slope.sub_product(beta, &older_slope);
            next_slope.add_product(&offset, &slope);
            let next = offset.times_plus(&value, &-(older * beta));
            (older, value, older_slope, slope) = (value, next, slope, next_slope);
        }
        *node -= value / slope;
    }
}

/// Moves the outer nodes onto the ends that are known to be nodes, or that rounding has taken them past.
#[inline(always)]
pub(crate) fn confine<F: Lanewise>(nodes: &mut [F], ends: &Ends<F>, at: Factor) {
    if let (Some(first), Some(end)) = (nodes.first_mut(), &ends.lower) {
        *first = if at.lower { end.clone() } else { end.clone().larger(first.clone()) };
    }
    if let (Some(last), Some(end)) = (nodes.last_mut(), &ends.upper) {
        *last = if at.upper { end.clone() } else { end.clone().smaller(last.clone()) };
    }
}

/// Christoffel's weights: a sum of positive terms, so a tiny weight keeps its own digits.
#[inline(always)]
pub(crate) fn weigh<F: Lanewise>(
    alpha: &[F],
    beta: &[F],
    inverse_pivots: &[F],
    nodes: &[F],
    weights: &mut [F],
) {
    for (weight, node) in weights.iter_mut().zip(nodes) {
        let (mut older, mut value, mut sum) = (node.int(0), node.int(1), inverse_pivots[0].clone());
        for ((alpha, beta), inverse) in alpha.iter().zip(beta).zip(&inverse_pivots[1..]) {
            let next = node.minus(alpha).times_plus(&value, &-(older * beta));
            sum.add_product(&next.times(inverse), &next);
            (older, value) = (value, next);
        }
        *weight = if inverse_pivots.len() == 1 { beta[0].clone() } else { sum.inverse() };
    }
}

/// The eigenvalues to full precision, in rising order. `step` is told of each one.
pub(crate) fn nodes<F: Real, E>(
    jacobi: &Jacobi<F>,
    step: impl Fn(usize) -> Result<(), E>,
) -> Result<Vec<F>, E> {
    let Some(like) = jacobi.alpha.first() else { return Ok(Vec::new()) };
    let (mut nodes, mut beside) = (jacobi.alpha.clone(), jacobi.beta[1..jacobi.alpha.len()].to_vec());
    let last_block = nodes.len().saturating_sub(2);
    for top in 0..last_block {
        step(top)?;
        deflate(&mut nodes[top..], &mut beside[top..], &like.epsilon(), true);
    }
    eigenvalues(&mut nodes[last_block..], &mut beside[last_block..], like, true);
    nodes.sort_by(|a, b| {
        a.finite()
            .cmp(&b.finite())
            .then(a.partial_cmp(b).filter(|_| a.finite()).unwrap_or(std::cmp::Ordering::Equal))
    });
    Ok(nodes)
}

/// The weights at the `nodes` of `jacobi`.
pub(crate) fn weights<F: Real>(jacobi: &Jacobi<F>, nodes: &[F]) -> Vec<F> {
    let mut inverse_pivots: Vec<F> = Vec::new();
    for beta in &jacobi.beta[..nodes.len()] {
        inverse_pivots.push(inverse_pivots.last().map_or_else(|| beta.inverse(), |last| last.over(beta)));
    }
    let mut weights = nodes.to_vec();
    weigh(&jacobi.alpha, &jacobi.beta, &inverse_pivots, nodes, &mut weights);
    weights
}
