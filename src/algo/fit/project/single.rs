//! The best single term over the whole support.
//!
//! The term at t takes `⟨y, c(t)⟩²/‖W·c(t)‖²` from the squared distance, with `y = WᵀW·b`, if that product is positive. So a term
//! is better than one that takes λ exactly where the polynomial `⟨y, c⟩² − λ·‖W·c‖²` is positive too. That is the dual of a
//! curve of twice the order, whose maxima can all be found.

use super::descent::{Descent, Optimum};
use super::maxima::Finder;
use crate::algo::fit::curve::Curve;
use crate::algo::fit::heights::Fit;
use crate::algo::fit::objective::LeastSquares;
use crate::error::{Halt, Reason};
use crate::hankel::Ends;
use crate::list::IntoVec;
use crate::scalar::{Arithmetic, Real, Wide, dot};

/// Goes from a local `optimum` of one term to the global one.
pub(super) fn best_term<F: Real>(
    descent: &Descent<F>,
    mut optimum: Optimum<F>,
    ends: &Ends<F>,
) -> Result<Optimum<F>, Halt> {
    let LeastSquares { curve, metric, .. } = &descent.problem.objective;
    let target = descent.problem.objective.target();
    let zero = curve.zero();
    let y = metric.dual(&*target);
    let len = curve.order() + 1;
    // The coefficients of ⟨y, c⟩², of ‖W·c‖², and of the square of the scales' own polynomial.
    let [mut products, mut norms, mut scales] = [(); 3].map(|()| vec![Wide::from(zero.clone()); 2 * len - 1]);
    for j in 0..len {
        (descent.step)(j, len)?;
        let axis: Vec<F> = (0..len).map(|k| zero.int((k == j).into())).into_vec();
        for (k, gram) in metric.dual(metric.apply(axis)).iter().enumerate() {
            let scale = curve.scales[j].times(&curve.scales[k]);
            products[j + k] += Wide::from(y[j].times(&y[k])) * &scale;
            norms[j + k] += Wide::from(gram.clone()) * &scale;
            scales[j + k] += scale;
        }
    }
    let relative = |sums: Vec<Wide<F>>| {
        sums.iter().zip(&scales).map(|(sum, scale)| sum.over(scale).in_units(0)).into_vec()
    };
    let products: Vec<F> = relative(products);
    let norms: Vec<F> = relative(norms);
    let mut squared = Curve::new(scales, ends).ok_or(Reason::Range)?;
    if !curve.is_closed() {
        squared.part_infinities();
    }
    let mut finder = Finder::new(&squared).ok_or(Reason::Range)?;
    finder.least_size = products.iter().map(F::absolute).fold(zero.clone(), F::larger);

    // Each pass goes to another local optimum, of which there are fewer than 3d.
    for _ in 0..3 * len {
        let taken = dot(&target, &target, zero) - optimum.fit.distance.squared();
        let dual: Vec<F> =
            products.iter().zip(&norms).map(|(product, norm)| product.minus(&taken.times(norm))).into_vec();
        let rivals = finder.maxima(&dual, &[])?.0.into_iter().map(|maximum| {
            Fit::new(&descent.problem.objective, vec![curve.term(maximum.term.node, zero.int(1))])
        });
        let best = rivals.reduce(|best, next| if next.distance < best.distance { next } else { best });
        match best.filter(|best| best.distance.plus(&best.noise) < optimum.fit.distance) {
            Some(better) => optimum = descent.run(better.terms)?,
            None => return Ok(optimum),
        }
    }
    Err(Reason::Convergence.into())
}
