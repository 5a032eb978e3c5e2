//! The band within which the distribution function must lie.

use bincp::{AnyProblem, BigFloat, Bounds, Number, Solver, Verdict};

use crate::figure::widen;

/// Enough places for a smooth line across a chart.
const PLACES: u32 = 200;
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
        let mut ends: Vec<_> = outer.iter().chain(asked).filter_map(Number::to_rational).collect();
        ends.sort();
        let mut left = ends.first().cloned().unwrap_or_default();
        let mut right = ends.pop().unwrap_or_default();
        if left == right {
            let half = if left == 0 { 1.into() } else { left.clone().abs() / 2 };
            left -= &half;
            right += half;
        }
        // Short numbers keep the work short.
        let place = |j: u32| widen(&((right.clone() - &left) * j / PLACES + &left).into(), 128).into();
        let places: Vec<Number> = (0..=PLACES).map(place).collect();
        let bounds = found(solver.bounds(problem, &places).ok()?)?;
        let [lower, upper] =
            [bounds.lower(), bounds.upper()].map(|side| side.iter().map(Number::from).collect());
        Some(Self { places, lower, upper })
    }
}
