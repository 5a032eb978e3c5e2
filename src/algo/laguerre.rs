//! The nodes of a small Jacobi matrix, as the roots of its polynomial.
//!
//! Where a polynomial p of degree d has only real roots, Laguerre's iteration
//!
//! ```text
//! x ← x − d·p / (p′ ± √((d − 1)·((d − 1)·p′² − d·p·p″)))        with the sign of p′
//! ```
//!
//! reaches a root next to any start, cubically. Each root is divided out, and the last two come from a quadratic. A step
//! has one division and one square root, where a sweep of [QL](super::eigenvalues) has two divisions for each row.
//!
//! The roots are good to about half the digits of a double, and are meant for [`polish`](super::polish). Nothing is
//! proven. A lane stops by itself, so its result does not depend on its neighbours.

use super::eigenvalues::sort;
use crate::hankel::next_polynomial;
use crate::scalar::{Floating, Mask, unroll};

/// Past this degree, the rounding of the coefficients can move the roots by more than Newton's step restores.
pub(super) const MOST_DEGREE: usize = 10;

/// A step of this relative size leaves an error of about its cube, 2⁻²⁷, which Newton's step squares.
const LAST_STEP: f64 = 1.0 / 512.0;

/// Three steps are usual. Far from a cluster of roots the distance falls by a constant factor, at worst 0.6 a step.
const MOST_STEPS: usize = 40;

/// Puts the roots of `pₙ` in `nodes`, rising, for `n = nodes.len() ≥ 3`. The two `polynomials` are work space of at
/// least n + 1 numbers. Lanes that are not `wanted` hold nothing up.
#[inline(always)]
pub(super) fn roots<F: Floating, const N: usize>(
    alpha: &[F],
    beta: &[F],
    nodes: &mut [F],
    polynomials: [&mut [F]; 2],
    wanted: F::Mask,
) {
    // In powers of the distance from the mean, a narrow distribution keeps its digits.
    let (n, mean, variance) = (nodes.len(), &alpha[0], &beta[1]);
    let [mut p, mut older] = polynomials;
    p[0] = mean.int(1);
    unroll::<N>(
        n,
        #[inline(always)]
        |k| {
            next_polynomial(older, &p[..=k], &alpha[k].minus(mean), &beta[k]);
            std::mem::swap(&mut p, &mut older);
            true
        },
    );

    // The least node of most distributions is one to three standard deviations below the mean.
    let mut root = variance.square_root() * mean.constant(-1.5);
    unroll::<N>(
        n,
        #[inline(always)]
        |found| {
            let p = &mut p[found..=n];
            converge(p, &mut root, variance, wanted);
            // Synthetic division, which leaves the quotient in p[1..].
            for j in (1..n - found).rev() {
                let above = p[j + 1].clone();
                p[j].add_product(&above, &root);
            }
            nodes[found] = root.plus(mean);
            found + 3 < n
        },
    );

    let centre = p[n - 1].times(&mean.constant(-0.5));
    let radius = centre.clone().times_plus(&centre, &p[n - 2].negated()).square_root();
    let far = centre.plus(&F::choose(centre.below(&mean.int(0)), radius.negated(), radius));
    nodes[n - 2] = p[n - 2].over(&far) + mean.clone();
    nodes[n - 1] = far.plus(mean);
    sort(nodes);
}

/// Moves `x` to a root of the monic polynomial `p`, of degree 3 or more.
#[inline(always)]
fn converge<F: Floating>(p: &[F], x: &mut F, variance: &F, mut active: F::Mask) {
    let degree = p.len() - 1;
    let (d, share) = (degree as f64, (degree - 1) as f64 / degree as f64);
    for _ in 0..MOST_STEPS {
        // Horner's rule for p, p′ and p″/2, past the first step.
        let (mut value, mut slope, mut bend) = (x.plus(&p[degree - 1]), x.clone(), x.clone());
        slope.increase_by(&value);
        value.scale_add(x, &p[degree - 2]);
        for j in (0..degree - 2).rev() {
            if j + 3 == degree {
                bend.increase_by(&slope);
            } else {
                bend.scale_add(x, &slope);
            }
            slope.scale_add(x, &value);
            value.scale_add(x, &p[j]);
        }
        // The formula above, with d divided out.
        let mut square = slope.times(&x.constant(share * share)) * slope.clone();
        square.sub_product(&value.times(&x.constant(2.0 * share)), &bend);
        let root = square.absolute().square_root();
        let root = F::choose(slope.below(&x.int(0)), root.negated(), root);
        let step = value / slope.times_plus(&x.constant(1.0 / d), &root);
        x.assign_where(active, x.minus(&step));
        let size = x.clone().times_plus(x, variance) * x.constant(LAST_STEP * LAST_STEP);
        active = active & size.below(&step.squared());
        if !active.any() {
            return;
        }
    }
}
