//! The nodes of a small Jacobi matrix, as the roots of its polynomial.
//!
//! Where a polynomial p of degree d has only real roots, Laguerre's iteration
//!
//! ```text
//! x ← x − d·p / (p′ ± √((d − 1)·((d − 1)·p′² − d·p·p″)))        with the sign of p′
//! ```
//!
//! reaches a root next to any start, cubically. Each root is divided out, and the last three come from Viète's formula. A
//! step has one division and one square root, where a sweep of [QL](super::eigenvalues) has two divisions for each row.
//!
//! The roots are good to about half the digits of a double, and are meant for [`polish`](super::polish). Nothing is
//! proven. A lane stops by itself, so its result does not depend on its neighbours.

use super::eigenvalues::{sort, with_sign_of};
use crate::hankel::next_polynomial;
use crate::scalar::{Floating, Mask, unroll};

/// Past this degree, the rounding of the coefficients can move the roots by more than Newton's step restores.
pub(super) const MOST_DEGREE: usize = 10;

/// Near a root, 2p′/p″ is about the distance to the others. A step of this share of it leaves an error of about 10⁻³ of
/// it, and Halley's step, which needs no square root, cubes that.
const LAST_STEP: f64 = 0.1;

/// Two steps are usual. Far from a cluster of roots the distance falls only by a constant factor, at worst 0.6 a step.
const MOST_STEPS: usize = 40;

/// `2·cos(arccos(u)/3)` within 10⁻¹⁰ on [0, 1], by rising power of u: its interpolant at the Chebyshev points.
const TRISECTION: [f64; 11] = [
    1.732050807648,
    0.333333314084,
    -0.096224261365,
    0.049370087450,
    -0.031077664381,
    0.021411486141,
    -0.014764080190,
    0.009098656235,
    -0.004361685299,
    0.001365641566,
    -0.000202301932,
];

/// Puts the roots of `pₙ` in `nodes`, rising, for `n = nodes.len() ≥ 3`. The two `polynomials` are work space of at
/// least n + 1 numbers. Lanes that are not `wanted` hold nothing up.
#[inline(always)]
pub(super) fn roots<F: Floating, const N: usize>(
    alpha: &[F],
    beta: &[F],
    nodes: &mut [F],
    [mut p, mut older]: [&mut [F]; 2],
    wanted: F::Mask,
) {
    // In powers of the distance from the mean, a narrow distribution keeps its digits.
    let n = nodes.len();
    let mean = &alpha[0];
    let variance = &beta[1];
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

    // The least node of a normal distribution is about n/2 standard deviations below the mean.
    let mut root = variance.square_root() * mean.constant(-0.5 * n as f64);
    unroll::<N>(
        n,
        #[inline(always)]
        |found| {
            if found + 3 >= n {
                return false;
            }
            let p = &mut p[found..=n];
            converge(p, &mut root, variance, wanted);
            // Synthetic division, which leaves the quotient in p[1..].
            for j in (1..n - found).rev() {
                let above = p[j + 1].clone();
                p[j].add_product(&above, &root);
            }
            nodes[found] = root.plus(mean);
            true
        },
    );
    let [a, b, c] = cubic_roots(&p[n - 3..n]);
    (nodes[n - 3], nodes[n - 2], nodes[n - 1]) = (a.plus(mean), b.plus(mean), c.plus(mean));
    sort(nodes);
}

/// Moves `x` to a root of the monic polynomial `p`, whose roots lie about 0 with this `variance`.
#[inline(always)]
fn converge<F: Floating>(p: &[F], x: &mut F, variance: &F, mut active: F::Mask) {
    let degree = (p.len() - 1) as f64;
    let share = (degree - 1.0) / degree;
    for _ in 0..MOST_STEPS {
        // The formula above, with d divided out.
        let [value, slope, bend] = taylor(p, x);
        let mut square = slope.times(&x.constant(share * share)) * slope.clone();
        square.sub_product(&value.times(&x.constant(2.0 * share)), &bend);
        let root = with_sign_of(&slope, square.absolute().square_root());
        let step = value / slope.clone().times_plus(&x.constant(1.0 / degree), &root);
        x.assign_where(active, x.minus(&step));
        // Between two roots p″ can vanish, so the step is also held against the spread of them all.
        let spread = x.clone().times_plus(x, variance) * x.constant(LAST_STEP * LAST_STEP);
        let is_far = (slope.absolute() * x.constant(LAST_STEP)).below(&step.times(&bend).absolute());
        active = active & (is_far | spread.below(&step.squared()));
        if !active.any() {
            break;
        }
    }
    let [value, slope, bend] = taylor(p, x);
    let mut square = slope.squared();
    square.sub_product(&value, &bend);
    *x -= value * slope / square;
}

/// p, p′ and p″/2 at `x` by Horner's rule, for a monic `p` of degree 3 or more.
#[inline(always)]
fn taylor<F: Floating>(p: &[F], x: &F) -> [F; 3] {
    let degree = p.len() - 1;
    let mut value = x.plus(&p[degree - 1]);
    let mut slope = x.plus(&value);
    let mut bend = x.clone();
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
    [value, slope, bend]
}

/// The roots of `x³ + p[2]·x² + p[1]·x + p[0]`.
///
/// About their centre it is `t³ − 3q·t − 2r`, and the root that stands apart from the other two is
/// `±√q·2·cos(arccos(|r|/q^(3/2))/3)`, with the sign of r.
#[inline(always)]
fn cubic_roots<F: Floating>(p: &[F]) -> [F; 3] {
    let zero = p[0].int(0);
    let half = p[0].constant(-0.5);
    let centre = p[2].times(&zero.constant(-1.0 / 3.0));
    let square = centre.squared();
    let q = p[1].clone().times_plus(&zero.constant(-1.0 / 3.0), &square);
    let r = p[1].clone().times_plus(&half, &square).times_plus(&centre, &p[0].times(&half));
    // A lane waits long for a quotient or a square root, so none here needs another that it can do without.
    let inverse = q.inverse();
    let radius = with_sign_of(&r, q.square_root());
    let apart = trisect(&(r * inverse.clone() * inverse * radius.clone())).times_plus(&radius, &centre);

    // The quotient `a·x² + b·x + c`. The root of greatest size is divided out from the constant term, to be stable.
    let is_greatest = zero.below(&radius.times(&centre));
    let sum = p[2].plus(&apart);
    let a = F::choose(is_greatest, -apart.squared(), zero.int(1));
    let c = F::choose(is_greatest, p[0].times(&apart), sum.clone().times_plus(&apart, &p[1]));
    let centre = F::choose(is_greatest, p[1].clone().times_plus(&apart, &p[0]), sum) * half;
    let far = with_sign_of(&centre, centre.clone().times_plus(&centre, &-a.times(&c)).square_root()) + centre;
    [apart, c.over(&far), far / a]
}

/// [`TRISECTION`] by Estrin's scheme, whose products do not wait for each other.
#[inline(always)]
fn trisect<F: Floating>(u: &F) -> F {
    let square = u.squared();
    let fourth = square.squared();
    let low = linear(u, 2).times_plus(&square, &linear(u, 0));
    let middle = linear(u, 6).times_plus(&square, &linear(u, 4));
    let high = u.constant(TRISECTION[10]).times_plus(&square, &linear(u, 8));
    high.times_plus(&fourth, &middle).times_plus(&fourth, &low)
}

/// Its terms k and k + 1, over uᵏ.
#[inline(always)]
fn linear<F: Floating>(u: &F, k: usize) -> F {
    u.constant(TRISECTION[k + 1]).times_plus(u, &u.constant(TRISECTION[k]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_interpolant_trisects_an_angle_to_ten_digits() {
        for u in (0..=1000).map(|i| f64::from(i) / 1000.0) {
            assert!((trisect(&u) - 2.0 * (u.acos() / 3.0).cos()).abs() < 1e-10);
        }
    }

    #[test]
    fn the_roots_of_chebyshevs_polynomials_have_half_the_digits() {
        for n in 3..=MOST_DEGREE {
            let mut nodes = vec![0.0; n];
            let mut space = [[0.0; MOST_DEGREE + 1]; 2];
            let space = space.each_mut().map(|polynomial| &mut polynomial[..]);
            roots::<f64, { crate::scalar::ANY }>(&vec![5.0; n], &vec![0.25; n], &mut nodes, space, true);
            for (j, node) in (1..).zip(nodes) {
                let exact = 5.0 - (std::f64::consts::PI * f64::from(j) / (n + 1) as f64).cos();
                assert!((node - exact).abs() < 1e-7, "{node} is not {exact}");
            }
        }
    }
}
