//! The moments to fit, each in its own unit, and how near a fit comes to each.
//!
//! The units are powers of two, so the columns are rounded no more than plain powers are. Nothing overflows at any
//! order, as long as the ratios of neighbouring moments are in range. Errors and sizes are given as `log₂`.

use crate::algo::fit::heights::Fit;
use crate::algo::fit::objective::{LeastSquares, Metric};
use crate::algo::fit::powers::PowerCurve;
use crate::algo::measure::Measure;
use crate::hankel::Ends;
use crate::list::{IntoVec, filled};
use crate::scalar::{Real, Wide};

pub(crate) struct Target<F> {
    pub(in crate::algo::fit) curve: PowerCurve<F>,
    /// In the curve's units.
    pub(super) moments: Vec<F>,
    /// The size against which each moment's error is measured, in the problem's units.
    pub(super) levels: Vec<f64>,
    /// What makes each row's error a relative one.
    pub(super) weights: Vec<F>,
}

impl<F: Real> Target<F> {
    /// `None` if the ratio of two levels is out of range.
    pub fn new(moments: &[Wide<F>], levels: Vec<f64>, ends: &Ends<F>) -> Option<Self> {
        let one = moments[0].value.int(1);
        let units = || levels.iter().map(|level| level.floor() as i64);
        let curve =
            PowerCurve::of_powers(units().map(|unit| Wide::new(one.clone(), -unit)).into_vec(), ends)?;
        let moments = moments.iter().zip(units()).map(|(moment, unit)| moment.in_units(unit)).into_vec();
        // The solves square quotients of such ratios.
        let in_range =
            curve.columns.rises.iter().chain(&curve.columns.falls).all(|ratio| ratio.power(4).normal());
        let mut target =
            in_range.then_some(Self { curve, moments, levels: Vec::new(), weights: Vec::new() })?;
        target.set_levels(levels);
        Some(target)
    }

    /// Measures the errors against other levels. The units stay, and so every fit keeps its meaning.
    pub(super) fn set_levels(&mut self, levels: Vec<f64>) {
        self.curve.set_peaks(&levels.iter().map(|level| -level).into_vec());
        let weight = |(k, level): (usize, &f64)| self.curve.zero().two_to(self.unit(k) as f64 - level);
        self.weights = levels.iter().enumerate().map(weight).into_vec();
        self.levels = levels;
    }

    pub(super) fn order(&self) -> usize {
        self.curve.order()
    }

    /// The exponent of the unit of row `k`.
    pub(super) fn unit(&self, k: usize) -> i64 {
        -self.curve.columns.scales[k].exponent
    }

    /// The size of the nodes that matter in rows `k` and `k + 1`.
    pub(super) fn radius(&self, k: usize) -> F {
        self.moments[0].two_to(self.levels[k + 1] - self.levels[k])
    }

    /// Least squares in the relative errors.
    pub(in crate::algo::fit) fn objective(&self) -> LeastSquares<'_, F> {
        LeastSquares { curve: &self.curve, entries: &self.moments, metric: Metric::Weighted(&self.weights) }
    }

    /// The best weights at `nodes`, less the terms that get none. `None` if the numbers leave the range.
    pub(in crate::algo::fit) fn weigh(&self, nodes: &[F]) -> Option<Fit<F>> {
        let terms = nodes.iter().map(|node| self.curve.term(node.clone(), node.int(1))).into_vec();
        Some(Fit::new(&self.objective(), terms)).filter(|fit| fit.noise.finite())
    }

    /// The root mean square of errors whose length is `distance`.
    pub(super) fn cost(&self, distance: &F) -> f64 {
        distance.log2_size() - libm::log2(self.moments.len() as f64) / 2.0
    }

    /// How `fit` meets each moment. The sums come from its columns, which stay in range where `Measure::moments` would
    /// need an exponent for every number.
    pub(super) fn compare(&self, fit: &Fit<F>) -> Comparison<F> {
        let mut moments = filled(self.curve.zero().clone(), self.moments.len());
        let mut sizes = moments.clone();
        for term in &fit.terms {
            for ((moment, size), entry) in moments.iter_mut().zip(&mut sizes).zip(&term.column) {
                let part = entry.times(&term.height);
                *size += part.absolute();
                *moment += part;
            }
        }
        let error = |k: usize| match moments[k].minus(&self.moments[k]) {
            error if error.vanishes() => f64::NEG_INFINITY,
            error if error.finite() && sizes[k].normal() => error.log2_size() - sizes[k].log2_size(),
            _ => f64::INFINITY,
        };
        let errors: Vec<f64> = (0..moments.len()).map(error).into_vec();
        Comparison { worst: errors.iter().copied().fold(f64::NEG_INFINITY, f64::max), errors, moments, sizes }
    }

    /// The nodes and weights of `fit`.
    pub fn measure(&self, fit: &Fit<F>) -> Measure<Wide<F>> {
        self.curve.measure(&fit.terms, 0)
    }
}

pub(crate) struct Comparison<F> {
    /// `Σ w·xᵏ`, in the curve's units.
    pub moments: Vec<F>,
    /// `Σ w·|x|ᵏ`, likewise.
    pub sizes: Vec<F>,
    /// The error in each moment, relative to its size, and the largest.
    pub errors: Vec<f64>,
    pub worst: f64,
}
