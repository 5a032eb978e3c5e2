//! The units in which a rung works: exact powers of two that bring the entries near 1.

use crate::algo::Measure;
use crate::algo::units::{MODEST, level};
use crate::hankel::{Ends, Jacobi};
use crate::list::IntoVec;
use crate::problem::Data;
use crate::scalar::{Number, Proving, Real, Wide};

/// Weights are counted in `2^mass` and nodes in `2^length`, so moment k is in `2^(mass + k·length)`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Frame {
    pub mass: i64,
    pub length: i64,
}

impl Frame {
    /// The units that [level] the entries, unless they are modest.
    pub(super) fn of(data: &Data) -> Self {
        if data
            .entries
            .iter()
            .filter_map(Number::exponent)
            .all(|exponent| exponent.abs() <= i64::from(MODEST))
        {
            return Self::default();
        }
        let exponent = |k: usize| data.entries[k].exponent().map_or(f64::NAN, |exponent| exponent as f64);
        let [mass, length] = level(data.entries.len(), exponent).map(|exponent| exponent as i64);
        Self { mass, length }
    }

    /// The exponent of the unit of moment `k`.
    pub fn unit(self, k: usize) -> i64 {
        self.mass + k as i64 * self.length
    }

    /// The entries and the ends, rounded. `None` if one overflows or underflows.
    pub fn round<F: Real>(self, data: &Data, like: &F) -> Option<(Vec<F>, Ends<F>)> {
        let mut entries = Vec::with_capacity(data.entries.len());
        for (k, entry) in data.entries.iter().enumerate() {
            entries.push(rounded_in_range(entry, -self.unit(k), like)?);
        }
        Some((entries, self.round_ends(data, like)?))
    }

    /// The ends alone.
    pub fn round_ends<F: Real>(self, data: &Data, like: &F) -> Option<Ends<F>> {
        let round = |end: Option<&Number>| {
            end.map_or(Some(None), |end| rounded_in_range(end, -self.length, like).map(Some))
        };
        Some(Ends { lower: round(data.support.lower())?, upper: round(data.support.upper())? })
    }

    /// The entries and the ends, in arithmetic that proves signs.
    pub fn lift<P: Proving>(self, data: &Data, like: &P) -> (Vec<P>, Ends<P>) {
        let entries = data.entries.iter().enumerate().map(|(k, entry)| like.lift(entry, -self.unit(k)));
        (entries.into_vec(), data.support.0.map(|end| like.lift(end, -self.length)))
    }

    /// Applies `change` to each number of a measure, with the exponent of that number's unit.
    pub fn with_units<T, U>(
        self,
        order: usize,
        measure: &Measure<T>,
        change: impl Fn(&T, i64) -> U,
    ) -> Measure<U> {
        let first = order + 1 - measure.excess.len();
        Measure {
            nodes: measure.nodes.iter().map(|node| change(node, self.length)).into_vec(),
            weights: measure.weights.iter().map(|weight| change(weight, self.mass)).into_vec(),
            excess: measure
                .excess
                .iter()
                .zip(first..)
                .map(|(excess, k)| change(excess, self.unit(k)))
                .into_vec(),
        }
    }

    /// A measure in the problem's own units, rounded in these.
    pub fn enter<F: Real>(self, order: usize, measure: &Measure<Number>, like: &F) -> Measure<F> {
        self.with_units(order, measure, |x, unit| like.rounded(x, -unit))
    }

    /// A Jacobi matrix in the problem's own units, in these.
    pub fn enter_matrix<T>(self, matrix: &Jacobi<T>, shifted: impl Fn(&T, i64) -> T) -> Jacobi<T> {
        Self { mass: -self.mass, length: -self.length }.leave_matrix(matrix, shifted)
    }

    /// A Jacobi matrix found in these units, in the problem's own.
    pub fn leave_matrix<T>(self, matrix: &Jacobi<T>, shifted: impl Fn(&T, i64) -> T) -> Jacobi<T> {
        let unit = |k| if k == 0 { self.mass } else { 2 * self.length };
        Jacobi {
            alpha: matrix.alpha.iter().map(|alpha| shifted(alpha, self.length)).into_vec(),
            beta: matrix.beta.iter().enumerate().map(|(k, beta)| shifted(beta, unit(k))).into_vec(),
        }
    }

    /// A measure found in these units at the precision of `like`, exactly, in the problem's own.
    pub fn leave<F: Real>(self, data: &Data, measure: &Measure<Wide<F>>, like: &F) -> Measure<Number> {
        let exact = |x: &Wide<F>, unit: i64| x.shifted(unit).to_number();
        let mut left = self.with_units(data.order(), measure, exact);
        data.support
            .restore_ends(&mut left.nodes, |end| exact(&like.rounded(end, -self.length).into(), self.length));
        left
    }
}

/// `number·2^shift`, unless that overflows or underflows.
#[inline]
pub(crate) fn rounded_in_range<F: Real>(number: &Number, shift: i64, like: &F) -> Option<F> {
    Some(like.rounded(number, shift)).filter(|x| x.normal() || number.is_zero())
}
