//! Proves that moments are inside the cone with little more precision than the problem itself loses.
//!
//! Balls give up 6.5 bits an order on `1/(k+1)`, where the coefficients really lose 2.5, because each radius feeds
//! back into every later row. This bound needs only the plain factorization, which is backward stable.
//!
//! 1. Read backwards, `σₖ[l+1] = σₖ₊₁[l] + αₖ·σₖ[l] + βₖ·σₖ₋₁[l]` gives the moments of the computed matrix J̃, and the
//!    computed rows satisfy each such equation to within 8ε of its terms. So the true moment `l` is within `γ·M[l]` of
//!    J̃'s, where M are the moments of `|J̃|` and `γ = 32(d+1)ε` also covers the rounding of the entries.
//! 2. In J̃'s orthonormal polynomials the true Gram matrix is then `I + E`. As `M[i+j]² ≤ M[2i]·M[2j]`,
//!    `‖E‖ ≤ η = γ·Σₖ (Σⱼ |cₖⱼ|·√M[2j])² / L̃(pₖ²)`, and that of `x` is `J̃ + E′` with `‖E′‖ ≤ η·ρ`, for `ρ ≥ ‖|J̃|‖`.
//! 3. A pivot is the least of `L(p²)` over monic p, so it moves by a factor within `1 ± η`, and β by less than 3η. The
//!    sum of the first k diagonal entries is the trace of `(I + E)⁻¹·(J̃ + E′)`, so α moves by less than `6n·η·ρ`.

use super::ends::{Chains, Ends};
use super::factors::positive_matrix;
use super::jacobi::Jacobi;
use super::shape::Analysis;
use crate::error::{Error, Step};
use crate::list::IntoVec;
use crate::scalar::{Ball, Magnitude, Proving, Real, Sign};

/// The factorization of `moments` that are proven to be inside the cone. Each must be its true value rounded once. `None`
/// proves nothing.
pub(crate) fn interior<F: Real>(
    moments: &[F],
    ends: &Ends<Ball<F>>,
    step: Step,
) -> Result<Option<Analysis<Ball<F>>>, Error> {
    let Some(rough) = positive_matrix(moments, step)? else { return Ok(None) };
    let gamma = Magnitude::count(32 * moments.len()).shifted(1 - i64::from(moments[0].bits()));
    let Some(eta) =
        condition(&rough).map(|condition| condition * gamma).filter(|&eta| eta <= Magnitude::two_to(-2))
    else {
        return Ok(None);
    };
    let largest = |values: &[F]| values.iter().map(F::magnitude).fold(Magnitude::ZERO, Magnitude::max);
    let rho = largest(&rough.alpha) + largest(&rough.beta[1..]).square_root().shifted(1);
    let absolute = Magnitude::count(6 * rough.beta.len()) * eta * rho;
    let relative = Magnitude::count(3) * eta;
    let matrix = Jacobi {
        alpha: rough.alpha.into_iter().map(|mid| Ball { mid, radius: absolute }).into_vec(),
        beta: rough.beta.into_iter().map(|mid| Ball { radius: mid.magnitude() * relative, mid }).into_vec(),
    };
    let mut chains = Chains::new(ends);
    for (k, beta) in matrix.beta.iter().enumerate() {
        chains.take_beta(beta);
        let room = chains.room(ends);
        if let Some(alpha) = matrix.alpha.get(k) {
            chains.take_alpha(ends, alpha);
        }
        if room.iter().chain(chains.odd.iter()).any(|margin| margin.sign() != Sign::Positive) {
            return Ok(None);
        }
    }
    Ok(Some(Analysis::interior(matrix, chains)))
}

/// `η/γ`: by how much a relative change in the moments can move the matrix. `None` unless every pivot is positive, and
/// so far from underflow that it cannot matter.
pub(crate) fn condition<F: Real>(matrix: &Jacobi<F>) -> Option<Magnitude> {
    let n = matrix.beta.len();
    let floor = matrix.beta.first()?.underflow_floor();
    let alpha: Vec<_> = (0..n).map(|k| matrix.alpha.get(k).map_or(Magnitude::ZERO, F::magnitude)).into_vec();
    let beta: Vec<_> = matrix.beta.iter().map(F::magnitude).into_vec();
    let at = |values: &[Magnitude], k: usize| values.get(k).copied().unwrap_or(Magnitude::ZERO);

    let mut power = vec![Magnitude::two_to(0)];
    let mut older = Vec::new();
    let mut current = vec![Magnitude::two_to(0)];
    let mut roots = Vec::new();
    let mut sum = Magnitude::ZERO;
    let mut pivots = Vec::new();
    let mut pivot = Magnitude::two_to(0);
    let mut inverse = Magnitude::two_to(0);
    for k in 0..n {
        pivot = pivot * beta[k];
        inverse = inverse / beta[k].least_minus(Magnitude::ZERO);
        if !matrix.beta[k].positive() || pivot < floor || !inverse.is_finite() {
            return None;
        }
        pivots.push(pivot);
        // `power` is xᵏ in the orthogonal polynomials of |J̃|, which gives M[2k]; `current` bounds the cₖⱼ.
        roots.push(dot(power.iter().map(|&c| c * c), &pivots).square_root());
        let size = dot(current.iter().copied(), &roots);
        sum = sum + size * size * inverse;

        let raised = |j: usize| {
            let own = at(&power, j.wrapping_sub(1)).plus_product(at(&alpha, j), at(&power, j));
            own.plus_product(at(&beta, j + 1), at(&power, j + 1))
        };
        power = (0..k + 2).map(raised).into_vec();
        let next = |j: usize| {
            at(&current, j.wrapping_sub(1))
                .plus_product(alpha[k], at(&current, j))
                .plus_product(beta[k], at(&older, j))
        };
        let next = (0..k + 2).map(next).into_vec();
        older = std::mem::replace(&mut current, next);
    }
    Some(sum)
}

fn dot(a: impl Iterator<Item = Magnitude>, b: &[Magnitude]) -> Magnitude {
    a.zip(b).fold(Magnitude::ZERO, |sum, (a, &b)| sum.plus_product(a, b))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hankel::analyze;
    use crate::scalar::{Arithmetic, BigFloat, Number, Ratio};

    #[test]
    fn balls_hold_the_exact_coefficients_and_lose_little() {
        let ratio = |n: usize| Ratio::integer(n as i128);
        let families: [&dyn Fn(usize) -> Ratio; 4] = [
            &|k| ratio(k + 1).inverse(),
            &|k| (1..=k).fold(ratio(1), |product, j| product * ratio(j)) / ratio(3),
            &|k| (ratio(2).power(k + 1) - ratio(3).negated().power(k + 1)) / ratio(k + 1),
            &|k| (ratio(11) / ratio(10)).power(k * k),
        ];
        for (family, order) in families.into_iter().flat_map(|family| [(family, 30), (family, 31)]) {
            let exact: Vec<Ratio> = (0..=order).map(family).collect();
            let rounded: Vec<_> =
                exact.iter().map(|x| BigFloat::zero(200).rounded(&Number::from(x.clone()), 0)).collect();
            let balls =
                interior(&rounded, &Ends { lower: None, upper: None }, &|_| Ok(())).unwrap().unwrap().jacobi;
            let truth = analyze(&exact, &Ends::default(), None, &|_| Ok(())).unwrap().jacobi;
            for (ball, truth) in
                balls.alpha.iter().zip(&truth.alpha).chain(balls.beta.iter().zip(&truth.beta))
            {
                let error = Number::from(ball.mid.to_number().to_ratio() - truth);
                assert!(error.log2_size() <= ball.radius.log2_size());
            }
            assert!(balls.beta[15].accuracy() > 200.0 - 3.5 * 31.0);
        }
    }
}
