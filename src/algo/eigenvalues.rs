//! The eigenvalues of a Jacobi matrix, which are the nodes of its quadrature rule.
//!
//! Nothing here is proven: the caller checks the residual, or encloses the roots. There are no branches on
//! data but the test for convergence, so a lane's result does not depend on its neighbours.

use crate::error::{Error, Step};
use crate::scalar::{Floating, Mask, Scalar, binade, fused, rising};

/// Wilkinson's shift converges cubically, so even a million bits take a dozen sweeps once it takes hold.
const MOST_SWEEPS: usize = 40;

/// Overwrites `diagonal` with the eigenvalues in rising order. `beside` holds the squares of the entries next
/// to the diagonal, and is destroyed. The error is about `tolerance` times the distance to the next eigenvalue, but
/// can reach its square root where the matrix all but splits into blocks that share an eigenvalue.
/// Lanes that are not `wanted` hold nothing up.
#[inline(always)]
pub(crate) fn eigenvalues<F: Floating>(diagonal: &mut [F], beside: &mut [F], tolerance: &F, wanted: F::Mask) {
    let n = diagonal.len();
    for top in 0..n.saturating_sub(2) {
        deflate(&mut diagonal[top..], &mut beside[top..n - 1], tolerance, wanted);
    }
    solve_last_block(diagonal, beside);
    sort(diagonal);
}

/// Turns the last two diagonal entries into the eigenvalues of their block.
#[inline(always)]
fn solve_last_block<F: Floating>(diagonal: &mut [F], beside: &[F]) {
    let n = diagonal.len();
    if let [.., a, b] = diagonal {
        let shift = nearer_shift(a, b, &beside[n - 2]);
        *a -= shift.clone();
        *b += shift;
    }
}

/// `s` such that `a − s` and `b + s` are the eigenvalues of the 2×2 block with `square` beside its diagonal.
#[inline(always)]
pub(crate) fn nearer_shift<F: Floating>(a: &F, b: &F, square: &F) -> F {
    let half = b.minus(a) * a.constant(0.5);
    let radius = half.clone().times_plus(&half, square).square_root();
    square.over(&(with_sign_of(&half, radius) + half))
}

/// Sweeps until the first diagonal entry is an eigenvalue: the QL algorithm in Pal, Walker and Kahan's form,
/// which needs no square roots.
#[inline(always)]
fn deflate<F: Floating>(diagonal: &mut [F], beside: &mut [F], tolerance: &F, wanted: F::Mask) {
    let last = beside.len();
    let zero = tolerance.int(0);
    for _ in 0..MOST_SWEEPS {
        // Dropping the coupling moves the eigenvalue by coupling/gap, which must be small beside the gap and,
        // unless that is all but zero, beside the eigenvalue.
        let gap = diagonal[1].minus(&diagonal[0]).absolute();
        let size = gap.machine_epsilon().times_plus(&gap, &diagonal[0].absolute()).smaller(gap.clone());
        let active = wanted & (gap * size).times(tolerance).below(&beside[0]);
        if !active.any() {
            return;
        }
        let shift = diagonal[0].minus(&nearer_shift(&diagonal[0], &diagonal[1], &beside[0]));
        let mut cosine = zero.int(1);
        let mut sine = zero.clone();
        let mut gamma = diagonal[last].minus(&shift);
        let mut p = gamma.squared();
        for i in (0..last).rev() {
            let radius = p.plus(&beside[i]);
            if i + 1 < last {
                sine.multiply_by(&radius);
                beside[i + 1].assign_where(active, sine);
            }
            let shifted = diagonal[i].minus(&shift);
            let mut numerator = p.times(&shifted);
            numerator.sub_product(&beside[i], &gamma);
            let inverse = radius.inverse();
            let mut if_zero = cosine;
            if_zero.multiply_by(&beside[i]);
            let next_gamma = numerator.times(&inverse);
            diagonal[i + 1].assign_where(active, gamma + diagonal[i].minus(&next_gamma));
            cosine = p.times(&inverse);
            sine = inverse;
            sine.multiply_by(&beside[i]);
            let is_positive = zero.below(&p);
            p = numerator / p;
            p.multiply_by(&next_gamma);
            p.assign_where(!is_positive, if_zero);
            gamma = next_gamma;
        }
        beside[0].assign_where(active, sine * p);
        diagonal[0].assign_where(active, shift + gamma);
    }
}

/// An insertion network.
#[inline(always)]
pub(super) fn sort<F: Floating>(values: &mut [F]) {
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
pub(crate) fn polish<F: Floating>(alpha: &[F], beta: &[F], nodes: &mut [F]) {
    for node in nodes {
        let mut older = node.int(1);
        let mut value = node.minus(&alpha[0]);
        let mut older_slope = node.int(0);
        let mut slope = node.int(1);
        for (alpha, beta) in alpha[1..].iter().zip(&beta[1..]) {
            let offset = node.minus(alpha);
            let mut next_slope = value.clone();
            next_slope.sub_product(beta, &older_slope);
            next_slope.add_product(&offset, &slope);
            let next = offset.times_plus(&value, &-older.times(beta));
            older = value;
            value = next;
            older_slope = slope;
            slope = next_slope;
        }
        *node -= value / slope;
    }
}

/// Puts the [`eigenvalues`] in `nodes`, in rising order and with any NaN last. `space` is work space,
/// and `step` is told of each eigenvalue.
pub(crate) fn eigenvalues_into<T: Scalar>(
    alpha: &[T],
    beta: &[T],
    tolerance: &T,
    nodes: &mut Vec<T>,
    space: &mut Vec<T>,
    step: Step,
) -> Result<(), Error> {
    let n = alpha.len();
    alpha.clone_into(nodes);
    beta[1..n].clone_into(space);
    // A sweep forms cubes of the entries, so a matrix beyond 2^±15 is scaled by a power of two. Even an `f32` then has
    // room for its small entries.
    let size = alpha.iter().map(T::absolute).fold(tolerance.int(0), T::larger);
    let square = space.iter().cloned().fold(tolerance.int(0), T::larger);
    let is_past =
        |bits: i32| size.constant(2f64.powi(bits)) < size || size.constant(4f64.powi(bits)) < square;
    let unit = (n > 1 && (is_past(15) || !is_past(-15)))
        .then(|| binade(&square.square_root().larger(size.clone())).0);
    if let Some(unit) = &unit {
        nodes.iter_mut().for_each(|alpha| *alpha = alpha.over(unit));
        space.iter_mut().for_each(|beta| *beta = beta.over(unit).over(unit));
    }
    fused::<T, _>(
        #[inline(always)]
        || {
            for top in 0..n.saturating_sub(2) {
                step(top)?;
                deflate(&mut nodes[top..], &mut space[top..], tolerance, true);
            }
            solve_last_block(nodes, space);
            Ok(())
        },
    )?;
    if let Some(unit) = &unit {
        nodes.iter_mut().for_each(|node| node.multiply_by(unit));
    }
    sort_rising(nodes);
    Ok(())
}

/// Sorts by [`rising`]. Insertion allocates nothing, and its n² swaps are little beside the sweeps that find n eigenvalues.
pub(super) fn sort_rising<T: Scalar>(values: &mut [T]) {
    for end in 1..values.len() {
        let place = values[..end].partition_point(|value| rising(value, &values[end]).is_le());
        for i in (place..end).rev() {
            values.swap(i, i + 1);
        }
    }
}

#[inline(always)]
pub(super) fn with_sign_of<F: Floating>(sign: &F, size: F) -> F {
    F::choose(sign.below(&sign.int(0)), size.negated(), size)
}
