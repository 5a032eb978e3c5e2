//! Polynomials by their coefficients, in rising powers.

use crate::list::filled;
use crate::scalar::Arithmetic;

/// Puts `pₙ` in `result`, for `n = alpha.len()`. `visit` sees each polynomial on the way, from `p₀` to `pₙ`.
pub(super) fn polynomial<F: Arithmetic, E>(
    alpha: &[F],
    beta: &[F],
    like: &F,
    result: &mut Vec<F>,
    mut visit: impl FnMut(&[F]) -> Result<(), E>,
) -> Result<(), E> {
    let len = alpha.len() + 1;
    result.clear();
    result.resize(2 * len, like.int(0));
    // The halves take turns, so that the first is the last to be written.
    let (first, second) = result.split_at_mut(len);
    let (mut current, mut older) = if len % 2 == 1 { (first, second) } else { (second, first) };
    current[0] = like.int(1);
    for (k, (alpha, beta)) in alpha.iter().zip(beta).enumerate() {
        visit(&current[..=k])?;
        next_polynomial(older, &current[..=k], alpha, beta);
        std::mem::swap(&mut older, &mut current);
    }
    result.truncate(len);
    visit(result)
}

/// Overwrites the coefficients of `pₖ₋₁` with those of `pₖ₊₁`, given those of `pₖ`.
#[inline(always)]
pub(crate) fn next_polynomial<F: Arithmetic>(older: &mut [F], current: &[F], alpha: &F, beta: &F) {
    let k = current.len() - 1;
    let minus_beta = beta.negated();
    let zero = alpha.int(0);
    for j in 0..k {
        older[j].scale_add(&minus_beta, if j > 0 { &current[j - 1] } else { &zero });
        older[j].sub_product(alpha, &current[j]);
    }
    older[k] = if k > 0 { current[k - 1].minus(alpha) } else { alpha.negated() };
    older[k + 1] = alpha.int(1);
}

/// `Σ cⱼ²·m[2j]` for a monic polynomial with the coefficients c: what its pivot `L(p²)` would be if nothing cancelled.
///
/// Over the pivots, the sum of this ratio is the trace of `H⁻¹` for the Hankel matrix H scaled to unit diagonal. A
/// relative change δ in the moments changes n rows of H by at most nδ in norm, and so their pivots by about nδ times
/// that trace, relatively.
#[inline(always)]
pub(crate) fn pivot_scale<F: Arithmetic>(polynomial: &[F], moments: &[F]) -> F {
    let degree = polynomial.len() - 1;
    let mut scale = moments[2 * degree].clone();
    for (j, coefficient) in polynomial[..degree].iter().enumerate() {
        scale.add_product(&coefficient.times(&moments[2 * j]), coefficient);
    }
    scale
}

/// The product of two polynomials that are not empty.
pub(crate) fn product<F: Arithmetic>(a: &[F], b: &[F]) -> Vec<F> {
    let mut product = filled(a[0].int(0), a.len() + b.len() - 1);
    for (i, a) in a.iter().enumerate() {
        product[i..].iter_mut().zip(b).for_each(|(sum, b)| sum.add_product(a, b));
    }
    product
}

/// `C(d,0), …, C(d,d)`: the coefficients of `(1 + x)ᵈ`, exact in rationals and otherwise within 2d roundings.
pub(crate) fn binomials<F: Arithmetic>(order: usize, one: F) -> impl Iterator<Item = F> {
    (0..=order as i32).scan(one, move |next, k| {
        let following = next.times(&next.int(order as i32 - k)) / next.int(k + 1);
        Some(std::mem::replace(next, following))
    })
}
