//! Refines rough nodes by Newton's method, and proves bounds on the nodes and the weights.
//!
//! The rule is the partial fractions `N(x)/g(x) = Σ wᵢ/(x − xᵢ)`, with n real nodes and positive weights.
//!
//! - Since `g′/g = Σ 1/(x − xᵢ)`, some node is within `r = n·|g/g′|` of any point x. If n such intervals are
//!   disjoint, each holds exactly one.
//! - With `h = x − xᵢ`, `N(x)/g′(x) = (wᵢ + h·Σ wⱼ/(x − xⱼ)) / (1 + h·Σ 1/(x − xⱼ))` over `j ≠ i`. So that
//!   ratio is within `(r/gap)·(mass + n·|ratio|)` of `wᵢ`, where `gap` is the distance to the other nodes.
//!
//! Both need the polynomials only at a point, where Horner's rule has a simple bound on its error.

use super::measure::Measure;
use crate::error::Error;
use crate::hankel::{Ends, Factor, Jacobi};
use crate::scalar::{Arith, Ball, Magnitude, Real};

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
        let (errors, coefficients) = balls.map(|c| (error(&c), c.mid)).unzip();
        Self { coefficients, errors }
    }

    /// The value at `x`, computed with `bits` bits.
    fn rough(&self, x: &F, bits: u32) -> F {
        let mut value = x.int(0).with_bits(bits);
        self.coefficients.iter().rev().for_each(|c| value.scale_add(x, c));
        value
    }

    /// A bound on the error of the value at `x`, computed with all the bits of the coefficients.
    fn noise(&self, x: &F) -> Magnitude {
        let size = x.magnitude();
        self.errors.iter().rev().fold(Magnitude::ZERO, |sum, &error| sum * size + error)
    }

    fn at(&self, x: &F) -> Ball<F> {
        Ball { mid: self.rough(x, self.bits()), radius: self.noise(x) }
    }

    fn bits(&self) -> u32 {
        self.coefficients[0].bits()
    }
}

/// A rule as the rational function `N/g`.
pub(crate) struct Fraction<F> {
    g: Polynomial<F>,
    slope: Polynomial<F>,
    numerator: Polynomial<F>,
    mass: Magnitude,
}

impl<F: Real> Fraction<F> {
    /// `jacobi` has at least one row, and all its entries have one precision.
    pub fn new(jacobi: &Jacobi<Ball<F>>, step: impl Fn(usize) -> Result<(), Error>) -> Result<Self, Error> {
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
        step: impl Fn(usize) -> Result<(), Error>,
    ) -> Result<Option<Measure<Ball<F>>>, Error> {
        let (n, count) = (seeds.len(), Magnitude::count(seeds.len()));
        let neighbours = |i: usize| [i.checked_sub(1), Some(i + 1).filter(|&j| j < n)].into_iter().flatten();
        let mut rule = Measure::default();
        for (i, seed) in seeds.iter().enumerate() {
            step(i)?;
            let lower = ends.lower.as_ref().filter(|_| at.lower && i == 0);
            let end = lower.or(ends.upper.as_ref().filter(|_| at.upper && i == n - 1));
            let gap = neighbours(i).map(|j| seed.minus(&seeds[j]).log2_size()).fold(f64::INFINITY, f64::min);
            let Some(x) = end.map_or_else(|| self.refine(seed, gap), |end| Some(end.mid.clone())) else {
                return Ok(None);
            };
            let slope = self.slope.at(&x);
            let radius = end.map_or_else(|| count * self.g.at(&x).most() / slope.least(), |end| end.radius);
            rule.weights.push(self.numerator.at(&x) / slope);
            rule.nodes.push(Ball { mid: x.with_bits(self.g.bits().max(x.bits())), radius });
        }
        for (i, weight) in rule.weights.iter_mut().enumerate() {
            let mut gap = Magnitude::INFINITE;
            for j in neighbours(i) {
                let distance = rule.nodes[i.max(j)].minus(&rule.nodes[i.min(j)]);
                if !distance.mid.positive() || distance.least().is_zero() {
                    return Ok(None);
                }
                gap = if distance.least() < gap { distance.least() } else { gap };
            }
            weight.radius = weight.radius + rule.nodes[i].radius / gap * (self.mass + count * weight.most());
        }
        Ok(Some(rule))
    }

    /// Newton's method from `seed`, each step with only the bits that it can make good, until the error is
    /// near the noise in g. `gap` and all the other sizes here are logarithms to base 2.
    fn refine(&self, seed: &F, gap: f64) -> Option<F> {
        let all = self.g.bits();
        let less = |spare: f64| (f64::from(all) - spare + GUARD).clamp(64.0, all.max(64).into()) as u32;
        // A step leaves about error²·Σ 1/(x − xⱼ), and that sum is rarely above 4/gap.
        let after = |error: f64| 2.0 * error - gap + 2.0;
        let (mut x, mut value_bits, mut slope_bits, mut x_bits) = (seed.clone(), all, all, all);
        for _ in 0..MOST_STEPS {
            let slope = self.slope.rough(&x, slope_bits.min(all));
            let correction = self.g.rough(&x, value_bits.min(all)) / &slope;
            let floor = self.g.noise(&x).log2() - slope.log2_size();
            if !correction.finite() || correction.log2_size() > gap {
                return None;
            }
            let error = after(correction.log2_size());
            x = x.with_bits(x_bits.min(all)) - &correction;
            let done = error <= floor + GUARD / 2.0 || correction.log2_size() <= floor;
            if done && value_bits >= all {
                return Some(x);
            }
            // What the cheaper arithmetic left is an error too.
            let error = error.max(floor + f64::from(all.saturating_sub(value_bits)));
            let goal = after(error).min(error).max(floor);
            let keep = |bits: f64| (bits + GUARD).clamp(64.0, all.max(64).into()) as u32;
            x = x.with_bits(keep(x.log2_size() - error).min(all));
            (value_bits, slope_bits) = (less(goal - floor), less(goal - error + gap - floor));
            x_bits = keep(x.log2_size() - goal);
        }
        None
    }
}
