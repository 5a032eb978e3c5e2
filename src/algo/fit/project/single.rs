//! The best single term over the whole support.
//!
//! The term at t takes `⟨y, c(t)⟩²/‖W·c(t)‖²` from the squared distance, with `y = WᵀW·b`, if that product is positive. So a term
//! is better than one that takes λ exactly where the polynomial `⟨y, c⟩² − λ·‖W·c‖²` is positive too. That is the dual of a
//! curve of twice the order, whose maxima can all be found. For long data, the share that a term takes is followed on [short
//! pieces](super::windows) instead.

use super::cover::{Cover, Visit};
use super::descent::{Descent, Optimum};
use super::maxima::Finder;
use super::series::Series;
use super::windows::Windows;
use crate::algo::fit::heights::Fit;
use crate::algo::fit::objective::{LeastSquares, Metric};
use crate::algo::fit::powers::{PowerCurve, Powers};
use crate::error::{Halt, Reason};
use crate::hankel::{Ends, product};
use crate::list::{IntoVec, filled};
use crate::scalar::{Arithmetic, Real, Wide, axis, dot, largest_size};

/// Goes from a local optimum of one term to the global one.
pub(crate) struct BestTerm<F>(pub(super) Improve<F>);

type Improve<F> = fn(&Descent<F>, &PowerCurve<F>, Optimum<F>, &Ends<F>) -> Result<Optimum<F>, Halt>;

impl<F: Real> BestTerm<F> {
    /// Only this names the search, so a program that never limits a rank leaves it out.
    pub fn new() -> Self {
        Self(|descent, curve, optimum, ends| match descent.problem.objective.metric {
            Metric::Euclidean if Windows::are_quicker(curve) => on_pieces(descent, curve, optimum),
            _ => by_square(descent, &curve.columns, optimum, ends),
        })
    }
}

/// Descends from each maximum of `⟨b, c⟩²/‖c‖²` that is above the `optimum`'s.
fn on_pieces<F: Real>(
    descent: &Descent<F>,
    curve: &PowerCurve<F>,
    mut optimum: Optimum<F>,
) -> Result<Optimum<F>, Halt> {
    let entries = descent.problem.objective.entries;
    let size = largest_size(entries, curve.zero());
    let taken = Taken {
        windows: Windows::new(&curve.columns).ok_or(Reason::Range)?,
        beyond: (dot(entries, entries, &size) - optimum.fit.distance.squared()) / size.squared(),
        len: entries.len(),
    };
    for [_, guess, _] in Finder::new(curve, Box::new(taken)).brackets(entries, &size)? {
        let rival = descent.run(vec![curve.term(guess, size.int(1))])?;
        if rival.fit.distance.plus(&rival.fit.noise) < optimum.fit.distance {
            optimum = rival;
        }
    }
    Ok(optimum)
}

/// Covers `⟨b, c⟩²/‖c‖² − λ`. With entries of at most 1, the first part is at most their number.
struct Taken<'a, F> {
    windows: Windows<'a, F>,
    /// λ.
    beyond: F,
    len: usize,
}

impl<F: Real> Cover<F> for Taken<'_, F> {
    fn visit(&self, entries: &[F], near: F, far: F, visit: Visit<F>) -> Result<(), Reason> {
        let taken = |entries: &[F], series: Series<F>, degree: usize| {
            // Squaring doubles the bits by which a row grows, and a quarter more terms make up for that.
            let degree = degree + degree / 4;
            let sum = series.clone().sums(&[entries], degree).remove(0);
            let mut square = product(&sum, &sum);
            square.truncate(degree + 1);
            let squared = Series {
                slopes: series.slopes.iter().map(|slope| slope.shifted(1)).into_vec(),
                ..series.clone()
            };
            let norm = squared.sums(&[&series.values], degree).remove(0);
            square.iter_mut().zip(&norm).for_each(|(square, norm)| square.sub_product(&self.beyond, norm));
            [square, norm]
        };
        self.windows.visit_ratios(entries, [near, far], &taken, visit)
    }

    fn error(&self) -> F {
        let error = self.windows.error();
        error.int(self.len as i32) * error
    }
}

fn by_square<F: Real>(
    descent: &Descent<F>,
    powers: &Powers<F>,
    mut optimum: Optimum<F>,
    ends: &Ends<F>,
) -> Result<Optimum<F>, Halt> {
    let LeastSquares { curve, metric, .. } = &descent.problem.objective;
    let target = descent.problem.objective.target();
    let zero = curve.zero();
    let y = metric.dual(&*target);
    let len = curve.order() + 1;
    // The coefficients of ⟨y, c⟩², of ‖W·c‖², and of the square of the scales' own polynomial.
    let [mut products, mut norms, mut scales] =
        [(); 3].map(|()| filled(Wide::from(zero.clone()), 2 * len - 1));
    for j in 0..len {
        (descent.step)(j, len)?;
        let axis: Vec<F> = axis(j, len, zero);
        for (k, gram) in metric.dual(metric.apply(axis)).iter().enumerate() {
            let scale = powers.scales[j].times(&powers.scales[k]);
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
    let mut squared = PowerCurve::of_powers(scales, ends).ok_or(Reason::Range)?;
    if !curve.is_closed() {
        squared.part_infinities();
    }
    let mut finder = Finder::of_powers(&squared).ok_or(Reason::Range)?;
    finder.least_size = largest_size(&products, zero);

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
