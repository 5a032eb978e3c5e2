//! Polynomials and moments in a basis other than the powers.
//!
//! A basis is itself a recurrence, `x·πₖ = πₖ₊₁ + aₖ·πₖ + bₖ·πₖ₋₁`, and so is held as a [`Jacobi`] whose `β` may have any
//! sign. Where that matrix has ended, a and b are zero: the empty matrix is the basis of powers.

use super::ends::{Ends, Factor};
use super::jacobi::Jacobi;
use crate::list::{IntoVec, copied};
use crate::scalar::Arithmetic;

impl<F: Arithmetic> Jacobi<F> {
    /// The coefficients of `(x − root)·p`.
    pub(crate) fn times_linear(&self, p: &[F], root: &F) -> Vec<F> {
        let mut product = [&[root.int(0)], p].concat();
        product.iter_mut().zip(p).for_each(|(sum, c)| sum.sub_product(root, c));
        self.complete_product(&mut product, p);
        product
    }

    /// Adds to `product` what `x·p` has in this basis beyond the shift that it is in powers.
    pub(crate) fn complete_product(&self, product: &mut [F], p: &[F]) {
        for (j, ((c, a), b)) in p.iter().zip(&self.alpha).zip(&self.beta).enumerate() {
            product[j].add_product(a, c);
            if j > 0 {
                product[j - 1].add_product(b, c);
            }
        }
    }

    /// The coefficients of a polynomial that is given by its powers.
    pub(crate) fn expand(&self, powers: &[F]) -> Vec<F> {
        self.expand_newton(powers, &|k| powers[k].int(0))
    }

    /// The same for Newton's form, `c₀ + (x − x₀)·(c₁ + (x − x₁)·(…))`, with `xₖ = node(k)`.
    pub(crate) fn expand_newton(&self, coefficients: &[F], node: &dyn Fn(usize) -> F) -> Vec<F> {
        coefficients.iter().enumerate().rev().fold(Vec::new(), |p, (k, c)| {
            let mut p = self.times_linear(&p, &node(k));
            p[0].increase_by(c);
            p
        })
    }

    /// The moments `L((x − root)·πₖ)`, which are one fewer than the `moments` `L(πₖ)`.
    pub(crate) fn moments_times_linear(&self, moments: &[F], root: &F) -> Vec<F> {
        let entry = |k: usize| {
            let mut entry = moments[k + 1].clone();
            entry.sub_product(root, &moments[k]);
            self.complete_moment(&mut entry, moments, k, 0);
            entry
        };
        (0..moments.len().saturating_sub(1)).map(entry).into_vec()
    }

    /// The moments `L((x − root)ʲ·πₖ)` for j = 0, 1, …. The first of each row is a power moment.
    pub(crate) fn moments_times_powers(&self, moments: Vec<F>, root: &F) -> impl Iterator<Item = Vec<F>> {
        std::iter::successors(Some(moments), move |row| {
            (row.len() > 1).then(|| self.moments_times_linear(row, root))
        })
    }

    /// Adds to `entry` what `L(x·πₖ)` has beyond `L(πₖ₊₁)`. The `moments` before `first` count as zero.
    #[inline(always)]
    pub(super) fn complete_moment(&self, entry: &mut F, moments: &[F], k: usize, first: usize) {
        if let Some((a, b)) = self.alpha.get(k).zip(self.beta.get(k)) {
            entry.add_product(a, &moments[k]);
            if k > first {
                entry.add_product(b, &moments[k - 1]);
            }
        }
    }

    /// The moments `L(factor·πₖ)`, or `None` if one of the factor's ends is infinite.
    pub(crate) fn localize(&self, moments: &[F], factor: Factor, ends: &Ends<F>) -> Option<Vec<F>> {
        let mut moments = copied(moments);
        if factor.lower {
            moments = self.moments_times_linear(&moments, ends.lower.as_ref()?);
        }
        if factor.upper {
            moments =
                self.moments_times_linear(&moments, ends.upper.as_ref()?).into_iter().map(F::neg).into_vec();
        }
        Some(moments)
    }
}

/// The monic polynomials of a recurrence at `x`, from degree 0 to the length of `alpha`.
pub(crate) fn values_at<F: Arithmetic>(alpha: &[F], beta: &[F], x: &F) -> Vec<F> {
    let mut values = Vec::with_capacity(alpha.len() + 1);
    values.push(x.int(1));
    for (k, (alpha, beta)) in alpha.iter().zip(beta).enumerate() {
        let mut next = x.minus(alpha).times(&values[k]);
        if k > 0 {
            next.sub_product(beta, &values[k - 1]);
        }
        values.push(next);
    }
    values
}

/// Their derivatives, given their `values`.
pub(crate) fn slopes_at<F: Arithmetic>(alpha: &[F], beta: &[F], x: &F, values: &[F]) -> Vec<F> {
    let mut slopes = Vec::with_capacity(values.len());
    slopes.push(x.int(0));
    for (k, (alpha, beta)) in alpha.iter().zip(beta).enumerate() {
        let mut next = x.minus(alpha).times_plus(&slopes[k], &values[k]);
        if k > 0 {
            next.sub_product(beta, &slopes[k - 1]);
        }
        slopes.push(next);
    }
    slopes
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scalar::{Ratio, dot};

    #[test]
    fn a_polynomial_has_the_same_value_in_any_basis() {
        let numbers = |list: &[i128]| list.iter().copied().map(Ratio::integer).collect::<Vec<_>>();
        let basis = Jacobi { alpha: numbers(&[2, -1, 0, 5]), beta: numbers(&[9, 3, -4, 7]) };
        let x = Ratio::integer(3);
        let powers = numbers(&[1, -2, 0, 4, 1]);
        let values = values_at(&basis.alpha, &basis.beta, &x);
        let slopes = slopes_at(&basis.alpha, &basis.beta, &x, &values);
        assert_eq!(dot(&basis.expand(&powers), &values, &x), Ratio::integer(184));
        assert_eq!(dot(&basis.expand(&powers), &slopes, &x), Ratio::integer(214));
        // These are the moments of a point mass at x.
        let doubled: Vec<_> = values[..4].iter().map(|value| value.plus(value)).collect();
        assert_eq!(basis.moments_times_linear(&values, &Ratio::integer(1)), doubled);
    }
}
