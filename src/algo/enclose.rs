//! Refines rough nodes by Newton's method, and proves bounds on the nodes and the weights.
//!
//! The rule is the partial fractions `N(x)/g(x) = Σ wᵢ/(x − xᵢ)`, with n real nodes and positive weights.
//!
//! - Since `g′/g = Σ 1/(x − xᵢ)`, some node is within `r = n·|g/g′|` of any point x. If n such intervals are
//!   disjoint, each holds exactly one. The other terms of the sum are then at most `n/gap`, where `gap` is the
//!   distance to the other nodes, so Newton's step `c = g/g′` lands within `2c²·n/gap` of it if `|c|·n ≤ gap/2`.
//! - With `h = x − xᵢ`, `N(x)/g′(x) = (wᵢ + h·Σ wⱼ/(x − xⱼ)) / (1 + h·Σ 1/(x − xⱼ))` over `j ≠ i`. So that
//!   ratio is within `(r/gap)·(mass + n·|ratio|)` of `wᵢ`.
//!
//! Both need the polynomials only at a point, where Horner's rule has a simple bound on its error.

use super::measure::Measure;
use crate::error::{Error, Step};
use crate::hankel::{Ends, Factor, Jacobi};
use crate::list::IntoVec;
use crate::scalar::{Arithmetic, Ball, Magnitude, Real};

/// Doubling takes one bit to a million in 20 steps; the rest is for a poor start.
const MOST_STEPS: usize = 28;

/// The bits kept beyond what a step of Newton's method is expected to need.
const GUARD: f64 = 24.0;

/// Coefficients by rising power, each with a bound on what it adds to the error of a value.
struct Polynomial<F> {
    coefficients: Vec<F>,
    errors: Vec<Magnitude>,
}

impl<F: Real> Polynomial<F> {
    fn new(balls: impl ExactSizeIterator<Item = Ball<F>>) -> Self {
        // A coefficient passes through fewer than 2·len operations; one more len covers higher orders.
        let roundings = Magnitude::count(3 * balls.len());
        let error = |c: &Ball<F>| {
            (c.mid.magnitude() * roundings).shifted(1 - i64::from(c.mid.bits()))
                + c.radius
                + c.mid.underflow().shifted(1)
        };
        let (errors, coefficients) = balls.map(|c| (error(&c), c.mid)).into_vecs();
        Self { coefficients, errors }
    }

    /// The value at `x`, computed with no more than `bits` bits.
    fn at(&self, x: &F, bits: u32) -> Ball<F> {
        let mut mid = x.int(0).with_bits(bits.min(self.bits()));
        let mut radius = Magnitude::ZERO;
        let size = x.magnitude();
        for (coefficient, &error) in self.coefficients.iter().zip(&self.errors).rev() {
            mid.scale_add(x, coefficient);
            radius = radius * size + error;
        }
        Ball { radius: radius.shifted((self.bits() - mid.bits()).into()), mid }
    }

    fn bits(&self) -> u32 {
        self.coefficients[0].bits()
    }
}

/// A rule as the rational function `N/g`.
pub(crate) struct RationalRule<F> {
    g: Polynomial<F>,
    slope: Polynomial<F>,
    numerator: Polynomial<F>,
    mass: Magnitude,
}

impl<F: Real> RationalRule<F> {
    /// `jacobi` has at least one row, and all its entries have one precision.
    pub fn new(jacobi: &Jacobi<Ball<F>>, step: Step) -> Result<Self, Error> {
        let g = jacobi.node_polynomial(&jacobi.beta[0], &step)?;
        let slope = Polynomial::new((1..g.len()).map(|j| g[j].times(&g[j].int(j as i32))));
        let numerator = Polynomial::new(jacobi.numerator(&step)?.into_iter());
        Ok(Self { g: Polynomial::new(g.into_iter()), slope, numerator, mass: jacobi.beta[0].most() })
    }

    pub fn node_polynomial(&self) -> &[F] {
        &self.g.coefficients
    }

    /// Encloses the rule, given rough nodes in rising order. The ends `at` are known to be nodes. `None` means
    /// that the seeds or the precision did not separate the nodes. `step` is told of each node.
    pub fn enclose(
        &self,
        seeds: &[F],
        ends: &Ends<Ball<F>>,
        at: Factor,
        step: Step,
    ) -> Result<Option<Measure<Ball<F>>>, Error> {
        let n = seeds.len();
        let all = self.g.bits();
        let count = Magnitude::count(seeds.len());
        let mut starts = Vec::new();
        let mut corrections = Vec::new();
        for (i, seed) in seeds.iter().enumerate() {
            step(i)?;
            let lower = ends.lower.as_ref().filter(|_| at.lower && i == 0);
            if let Some(end) = lower.or(ends.upper.as_ref().filter(|_| at.upper && i == n - 1)) {
                starts.push(end.with_bits(all));
                corrections.push(None);
                continue;
            }
            let gap =
                neighbours(i, n).map(|j| seed.minus(&seeds[j]).log2_size()).fold(f64::INFINITY, f64::min);
            let Some((x, correction)) = self.refine(seed, gap) else { return Ok(None) };
            starts.push(Ball::exact(x).with_bits(all).widened(count * correction.most()));
            corrections.push(Some(correction));
        }

        let mut rule = Measure::default();
        for (i, (start, correction)) in starts.iter().zip(&corrections).enumerate() {
            step(i)?;
            // A lower bound on the distance from any point of this interval to the others.
            let distances = neighbours(i, n).map(|j| starts[i.max(j)].minus(&starts[i.min(j)]));
            let distances = distances
                .map(|distance| if distance.mid.positive() { distance.least() } else { Magnitude::ZERO });
            let gap = distances.fold(Magnitude::INFINITE, Magnitude::min);
            if gap <= start.radius.shifted(1) {
                return Ok(None);
            }
            let node = correction.as_ref().map_or(start.clone(), |c| {
                (Ball::exact(start.mid.clone()) - c).widened((c.most() * c.most() * count / gap).shifted(1))
            });
            // The step stays in the interval, so the gap holds for the new point too.
            let weight = self.numerator.at(&node.mid, all) / self.slope.at(&node.mid, all);
            let spread = node.radius / gap * (self.mass + count * weight.most());
            rule.weights.push(weight.widened(spread));
            rule.nodes.push(node);
        }
        Ok(Some(rule))
    }

    /// Newton's method from `seed`, each step with only the bits that it can make good. It ends with a point and its
    /// correction, which leaves an error near the noise in g. `gap` and the other sizes are logarithms to base 2.
    fn refine(&self, seed: &F, gap: f64) -> Option<(F, Ball<F>)> {
        let all = self.g.bits();
        let bits = |needed: f64| ((needed + GUARD).max(f64::from(f64::MANTISSA_DIGITS)) as u32).min(all);
        let spread = libm::log2(self.slope.coefficients.len() as f64) + 1.0 - gap;
        let after = |error: f64| 2.0 * error + spread;
        let mut x = seed.clone();
        let mut value_bits = all;
        let mut slope_bits = all;
        for _ in 0..MOST_STEPS {
            let value = self.g.at(&x, value_bits);
            let slope = self.slope.at(&x, slope_bits);
            let noise = value.radius.log2_size() - slope.mid.log2_size();
            let floor = noise - f64::from(all - value.mid.bits());
            let correction = value / slope;
            let size = correction.mid.log2_size();
            if !correction.mid.finite() || size > gap {
                return None;
            }
            let error = after(size).max(correction.radius.log2_size());
            if error <= floor + GUARD / 2.0 || size <= floor + 1.0 && value_bits == all {
                return Some((x, correction));
            }
            let goal = next_goal(error, floor, spread);
            let error = error.max((goal - spread) / 2.0);
            x = x.with_bits(all) - &correction.mid;
            x = x.with_bits(bits(x.log2_size() - error));
            value_bits = bits(f64::from(all) - (goal - floor));
            slope_bits = bits(f64::from(all) - (goal - floor) - (gap - error) + GUARD);
        }
        None
    }
}

/// The error for the next step of Newton's method to aim at, on its way from `error` down to `floor`.
///
/// A step takes the error e to `2e + spread`. Counting back from the floor gives the errors from which a whole number
/// of steps just reaches it, and aiming lower than one of those would only waste bits. The aim is the first of them that
/// one step can reach. They close in on `−spread`, where steps gain nothing, so the count also ends within a bit of
/// that or of the present error.
fn next_goal(error: f64, floor: f64, spread: f64) -> f64 {
    let mut goal = floor;
    loop {
        let before = (goal - spread) / 2.0;
        let is_out_of_reach = goal < 2.0 * error + spread;
        let has_room = goal + 1.0 < before.min(error);
        if !(is_out_of_reach && has_room) {
            return goal;
        }
        goal = before;
    }
}

fn neighbours(i: usize, n: usize) -> impl Iterator<Item = usize> {
    [i.checked_sub(1), Some(i + 1).filter(|&j| j < n)].into_iter().flatten()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scalar::{BigFloat, Floating, Proving};

    /// Chebyshev's second kind: the nodes are `2·cos(jπ/(n+1))`, and the weights `(4 − x²)/(2(n+1))`.
    #[test]
    fn seeds_of_53_bits_reach_any_precision_and_the_weights_are_enclosed() {
        const N: usize = 9;
        for bits in (100..2000).step_by(37) {
            let one = Ball::exact(BigFloat::zero(bits).int(1));
            let matrix = Jacobi { alpha: vec![one.int(0); N], beta: vec![one.clone(); N] };
            let seed =
                |j: usize| one.mid.constant(-2.0 * (j as f64 * std::f64::consts::PI / (N + 1) as f64).cos());
            let seeds: Vec<_> = (1..=N).map(seed).collect();
            let fraction = RationalRule::new(&matrix, &|_| Ok(())).unwrap();
            let ends = Ends { lower: None, upper: None };
            let rule = fraction.enclose(&seeds, &ends, Factor::ONE, &|_| Ok(())).unwrap().unwrap();
            for (node, weight) in rule.nodes.iter().zip(&rule.weights) {
                let expected = (one.int(4) - node.squared()) / one.int(2 * N as i32 + 2);
                assert_eq!(weight.minus(&expected).sign(), crate::scalar::Sign::Unsure);
                assert!(weight.accuracy() > f64::from(bits) - 45.0);
            }
        }
    }
}
