//! Finds polynomials `factor·q²` on which `L` may be negative.
//!
//! Moments outside the cone make the Hankel matrix of `L(factor·xᵏ)` indefinite for some factor, and the
//! factorization of that matrix breaks down at a polynomial from which `q` follows. A candidate is only a
//! guess until its value is shown to be negative.

use super::ends::Ends;
use super::shape::{Shape, analyze};
use crate::error::{Error, Step};
use crate::list::IntoVec;
use crate::scalar::{Arithmetic, Ball, Proving, Real, Sign, dot};

/// The moments `L(p·xᵏ)`.
pub(crate) fn moments_times<F: Arithmetic>(moments: &[F], p: &[F]) -> Vec<F> {
    moments.windows(p.len()).map(|window| dot(window, p, &window[0])).into_vec()
}

/// `L(q²)`.
pub(crate) fn quadratic_form<F: Arithmetic>(moments: &[F], q: &[F]) -> F {
    dot(&moments_times(&moments[..2 * q.len() - 1], q), q, &moments[0])
}

/// Polynomials `q` for which `L(q²)` may be negative. In exact arithmetic, one of them is if any is.
pub(crate) fn candidates<P: Proving>(moments: &[P], step: Step) -> Result<Vec<Vec<P>>, Error> {
    let moments = &moments[..(moments.len() - 1) | 1];
    let found = analyze(moments, &Ends { lower: None, upper: None }, None, &step)?;
    if matches!(found.shape, Shape::Interior | Shape::Boundary { .. }) {
        return Ok(Vec::new());
    }
    let zero = moments[0].int(0);
    let degree = found.jacobi.alpha.len();
    let p = found.jacobi.node_polynomial(&zero, step)?;
    let raised = |power: usize| [vec![zero.clone(); power], p.clone()].concat();

    // The values L(xʲ·p²) vanish up to the first j at which L(xʲ⁺ᵏ·p) does not, and there they equal it.
    let row = moments_times(&moments[degree..], &p);
    let Some(j) = row.iter().position(|entry| matches!(entry.sign(), Sign::Negative | Sign::Positive)) else {
        return Ok(Vec::new());
    };
    if j.is_multiple_of(2) && row[j].sign() == Sign::Negative {
        return Ok(vec![raised(j / 2)]);
    }
    // Otherwise take A = x^low·p and B = x^high·p with low + high = j and low < high. Then L(A²) = 0, so
    // L((B − λA)²) = L(B²) − 2λ·row[j], which λ can make negative.
    let high = j / 2 + 1;
    if j == 0 || 2 * (high + degree) >= moments.len() {
        return Ok(Vec::new());
    }
    let a = raised(j - high);
    let b = raised(high);
    let value = quadratic_form(moments, &b);
    let numerator = if value.sign() == Sign::Positive { value } else { row[j].squared() };
    let lambda = numerator / &row[j];
    let mut q = b.clone();
    q.iter_mut().zip(&a).for_each(|(q, a)| q.sub_product(&lambda, a));
    Ok(vec![b, q])
}

/// Polynomials `q = xⁱ·(x − m[2i+1]/m[2i])`, as i and the last two coefficients, for which `L(q²)` is negative.
///
/// [`candidates`] ends at a pivot that is lost in rounding, and misses what lies beyond. These 2×2 minors do not.
pub(crate) fn negative_minors<F: Real>(moments: &[Ball<F>]) -> impl Iterator<Item = (usize, [Ball<F>; 2])> {
    moments.windows(3).step_by(2).enumerate().filter_map(|(i, minor)| {
        let q = [Ball::exact(-minor[1].mid.over(&minor[0].mid)), minor[0].int(1)];
        (quadratic_form(minor, &q).sign() == Sign::Negative).then_some((i, q))
    })
}
