//! The scales of the entries `Σ w·πₖ(x)` in another basis, for its monic polynomials.
//!
//! On a bounded support the scale is the mass times the largest `|πₖ|`, whatever the measure is. Otherwise it is `Σ w·|πₖ(x)|`. Rounding
//! a node moves an entry by ε of `Σ w·|x·πₖ′(x)|`, and a check must allow for that too.

use super::formula::Scale;
use crate::algo::measure::Measure;
use crate::hankel::{Ends, Jacobi, slopes_at, values_at};
use crate::list::filled;
use crate::scalar::{Arithmetic, Real, Wide};

/// The largest `|πₖ|` on the support.
pub(crate) struct Peaks<F>(Vec<Wide<F>>);

impl<F: Real> Peaks<F> {
    /// For the first `len` polynomials of a `basis`, as seen at the ends of so many `pieces`, which crowd at the ends of the support.
    /// `None` if that is not bounded.
    pub fn new(basis: &Jacobi<Wide<F>>, len: usize, ends: &Ends<Wide<F>>, pieces: usize) -> Option<Self> {
        let lower = ends.lower.as_ref()?;
        let width = ends.width()?;
        let mut peaks = filled(lower.int(0), len);
        for j in 0..=pieces {
            let s = j as f64 / pieces as f64;
            let place = Wide::from(lower.value.constant(s * s * (3.0 - 2.0 * s))) * &width + lower;
            for (peak, value) in peaks.iter_mut().zip(values_at(&basis.alpha, &basis.beta, &place)) {
                if peak.magnitude() < value.magnitude() {
                    *peak = value.absolute();
                }
            }
        }
        Some(Self(peaks))
    }
}

impl<F: Real> Scale<Wide<F>> for Peaks<F> {
    fn fill(&self, entries: &[Wide<F>], scales: &mut [Wide<F>]) {
        let mass = entries[0].absolute();
        for (scale, peak) in scales.iter_mut().zip(&self.0) {
            *scale = peak.times(&mass);
        }
    }
}

/// What a measure gives to each entry.
pub(crate) struct Sums<F> {
    /// `Σ w·πₖ(x)`.
    pub moments: Vec<Wide<F>>,
    /// `Σ w·|πₖ(x)|`.
    sizes: Vec<Wide<F>>,
    /// `Σ w·|x·πₖ′(x)|`.
    slopes: Vec<Wide<F>>,
}

impl<F: Real> Sums<F> {
    pub fn new(measure: &Measure<Wide<F>>, basis: &Jacobi<Wide<F>>, order: usize, zero: &Wide<F>) -> Self {
        let alpha = &basis.alpha[..order];
        let mut moments = filled(zero.clone(), order + 1);
        let mut sizes = moments.clone();
        let mut slopes = moments.clone();
        for (node, weight) in measure.nodes.iter().zip(&measure.weights) {
            let values = values_at(alpha, &basis.beta, node);
            let lever = node.times(weight);
            for (k, slope) in slopes_at(alpha, &basis.beta, node, &values).into_iter().enumerate() {
                let term = values[k].times(weight);
                slopes[k] += (slope * &lever).absolute();
                sizes[k] += term.absolute();
                moments[k] += term;
            }
        }
        // An excess is that of the powers, and the second coefficient of a monic polynomial is `−Σα`.
        let mut excess = measure.excess.clone();
        if let [first, second] = &mut excess[..] {
            alpha.iter().for_each(|alpha| second.sub_product(first, alpha));
        }
        for (excess, k) in excess.iter().rev().zip((0..=order).rev()) {
            sizes[k] += excess.absolute();
            moments[k] += excess;
        }
        Self { moments, sizes, slopes }
    }
}

/// The scales of the measure with these `sums`.
pub(crate) struct OfMeasure<'a, F> {
    pub sums: &'a Sums<F>,
    pub peaks: Option<&'a Peaks<F>>,
    /// How much of the slopes is added to the peaks: `ε/τ`. On a narrow support far from 0, the rounding of the nodes is what counts.
    pub rounding_share: &'a Wide<F>,
}

impl<F: Real> Scale<Wide<F>> for OfMeasure<'_, F> {
    fn fill(&self, _entries: &[Wide<F>], scales: &mut [Wide<F>]) {
        let Sums { sizes, slopes, .. } = self.sums;
        for (k, scale) in scales.iter_mut().enumerate() {
            *scale = match self.peaks {
                Some(Peaks(peaks)) => peaks[k].times(&sizes[0]) + slopes[k].times(self.rounding_share),
                None => sizes[k].plus(&slopes[k]),
            };
        }
    }
}
