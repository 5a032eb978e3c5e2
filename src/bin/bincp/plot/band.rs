//! The band within which the distribution function must lie.

use bincp::front::numbers::widen;
use bincp::scalar::{Arithmetic, Floating};
use bincp::{AnyProblem, BigFloat, Bounds, Number, Solver, Verdict};

/// Enough places for a smooth line across a chart.
const PLACES: u32 = 200;
/// Short numbers keep the work short.
const PLACE_BITS: u32 = 128;
/// The band is drawn from where the lower of these quantiles can be to where the upper can.
const LEVELS: [f64; 2] = [0.02, 0.98];

pub struct Band {
    pub places: Vec<Number>,
    pub lower: Vec<Number>,
    pub upper: Vec<Number>,
}

impl Band {
    /// It also spans the places that were `asked` about. `None` unless the problem has bounds.
    pub fn new(solver: &Solver<BigFloat>, problem: &AnyProblem, asked: &[Number]) -> Option<Self> {
        let found = |verdict: Verdict<Bounds<BigFloat>>| verdict.cp().or(verdict.limit()).cloned();
        let quantiles = found(solver.quantile_bounds(problem, LEVELS).ok()?)?;
        let outer = [&quantiles.lower()[0], &quantiles.upper()[1]].map(Number::from);
        let ends = outer.iter().chain(asked).map(|end| widen(end, PLACE_BITS));
        let mut left = ends.clone().reduce(BigFloat::smaller)?;
        let mut right = ends.reduce(BigFloat::larger)?;
        if left == right {
            let half = if left == left.int(0) { left.int(1) } else { left.absolute() / 2.0 };
            left -= &half;
            right += half;
        }
        let place = |j: u32| (right.minus(&left) * f64::from(j) / f64::from(PLACES) + &left).into();
        let places: Vec<Number> = (0..=PLACES).map(place).collect();
        let bounds = found(solver.bounds(problem, &places).ok()?)?;
        let [lower, upper] =
            [bounds.lower(), bounds.upper()].map(|side| side.iter().map(Number::from).collect());
        Some(Self { places, lower, upper })
    }
}
