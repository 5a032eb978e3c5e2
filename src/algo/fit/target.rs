//! The moments to fit, each in its own unit, and the best weights for given nodes.
//!
//! Moment k is held as a multiple of `2^units[k]`, and a term by its value in the row where it matters most,
//! from which the other rows follow by products with x or 1/x. So nothing overflows at any order, as long as
//! the ratios of neighbouring moments are in range.

use crate::algo::least_squares::Qr;
use crate::algo::measure::{Measure, Place};
use crate::hankel::Ends;
use crate::scalar::{Arithmetic, Real, Wide, length};

/// Terms that are a measure on the support, and how near they come. Errors are given as `log₂`.
#[derive(Clone, Debug)]
pub(crate) struct Fit<F> {
    pub places: Vec<Place<F>>,
    /// For each term, the row in which it matters most, and what it adds there.
    pub peaks: Vec<(usize, F)>,
    /// `Σ w·xᵏ`.
    pub moments: Vec<F>,
    /// `Σ w·|x|ᵏ`.
    pub sizes: Vec<F>,
    /// The root mean square of the weighted errors.
    pub cost: f64,
    /// The error in each moment, relative to its size.
    pub errors: Vec<f64>,
}

impl<F> Fit<F> {
    pub fn worst(&self) -> f64 {
        self.errors.iter().copied().fold(f64::NEG_INFINITY, f64::max)
    }

    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = &F> {
        self.places.iter().filter_map(Place::node)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Target<F> {
    pub moments: Vec<F>,
    pub units: Vec<i64>,
    pub ends: Ends<F>,
    /// `log₂` of the size against which each moment's error is measured, in the problem's units.
    pub levels: Vec<f64>,
    /// What multiplies each row in a least-squares problem.
    pub weights: Vec<F>,
    /// `2^(units[k] − units[k+1])`, which takes a value in the unit of row k to that of the next.
    pub onward: Vec<F>,
    /// The inverses of those.
    pub back: Vec<F>,
}

impl<F: Real> Target<F> {
    /// `moment(k, unit)` gives `m[k]/2^unit`. `None` if the ratio of two levels is out of range.
    pub fn new(levels: Vec<f64>, ends: Ends<F>, moment: impl Fn(usize, i64) -> F) -> Option<Self> {
        let units: Vec<i64> = levels.iter().map(|level| level.floor() as i64).collect();
        let moments: Vec<F> = units.iter().enumerate().map(|(k, &unit)| moment(k, unit)).collect();
        let one = moments[0].int(1);
        let onward: Vec<F> = units.windows(2).map(|pair| one.shifted(pair[0] - pair[1])).collect();
        let back: Vec<F> = onward.iter().map(F::inverse).collect();
        // The solves square quotients of such ratios.
        if !onward.iter().chain(&back).all(|ratio| ratio.power(4).normal()) {
            return None;
        }
        let mut target = Self { moments, units, ends, levels, weights: Vec::new(), onward, back };
        target.emphasize(|_| 0.0);
        Some(target)
    }

    pub fn order(&self) -> usize {
        self.moments.len() - 1
    }

    pub fn zero(&self) -> F {
        self.moments[0].int(0)
    }

    /// Weighs the relative error of row k by `2^emphasis(k)`.
    pub fn emphasize(&mut self, emphasis: impl Fn(usize) -> f64) {
        let weight = |k: usize| self.moments[0].two_to(self.units[k] as f64 - self.levels[k] + emphasis(k));
        self.weights = (0..self.moments.len()).map(weight).collect();
    }

    /// The size of the nodes that matter in rows `k` and `k + 1`.
    pub fn radius(&self, k: usize) -> F {
        self.moments[0].two_to(self.levels[k + 1] - self.levels[k])
    }

    pub fn contains(&self, x: &F) -> bool {
        self.ends.lower.as_ref().is_none_or(|end| end <= x)
            && self.ends.upper.as_ref().is_none_or(|end| x <= end)
    }

    /// Whether mass at `+∞` and at `−∞` differ, as on the line at odd order. An excess may then have either sign.
    pub fn has_two_infinities(&self) -> bool {
        self.ends.iter().next().is_none() && self.order() % 2 == 1
    }

    /// The row in which a term at `place` is largest beside the data.
    pub fn peak(&self, place: &Place<F>) -> usize {
        match place {
            Place::At(x) if x.vanishes() => 0,
            Place::At(x) => {
                let slope = x.log2_size();
                let share = |k: usize| k as f64 * slope - self.levels[k];
                (1..=self.order()).fold(0, |best, k| if share(k) > share(best) { k } else { best })
            }
            Place::BothInfinities => self.order() - 1,
            Place::Infinity => self.order(),
        }
    }

    /// The solution of `u[k+1] = x·u[k] + source(k)` with `u[peak] = start`, where `source(k)` is in the unit of
    /// row `k + 1`. Away from the peak both directions are stable.
    pub fn recur(&self, x: &F, peak: usize, start: F, source: Option<&[F]>) -> Vec<F> {
        let mut column = vec![start; self.moments.len()];
        for k in peak..self.order() {
            column[k + 1] = column[k].times(x) * &self.onward[k];
            if let Some(source) = source {
                column[k + 1] += &source[k];
            }
        }
        let inverse = x.inverse();
        for k in (0..peak).rev() {
            let above =
                source.map_or_else(|| column[k + 1].clone(), |source| column[k + 1].minus(&source[k]));
            column[k] = above * &self.back[k] * &inverse;
        }
        column
    }

    /// The moments of a term at `place` that has a positive weight and the size 1 in row `peak`.
    pub fn column(&self, place: &Place<F>, peak: usize) -> Vec<F> {
        let (zero, odd) = (self.zero(), peak % 2 == 1);
        let unit = |negative: bool| zero.int(if negative && odd { -1 } else { 1 });
        if let Place::At(x) = place {
            return self.recur(x, peak, unit(x.negative()), None);
        }
        let mut column = vec![zero.clone(); self.moments.len()];
        column[peak] = unit(self.ends.upper.is_some());
        column
    }

    fn factor(&self, columns: &[Vec<F>]) -> Qr<F> {
        let mut qr = Qr::new(self.moments.len(), columns.len());
        for column in columns {
            qr.push(column.iter().zip(&self.weights).map(|(x, weight)| x.times(weight)));
        }
        qr
    }

    /// The combination of `columns` nearest to the moments, and the cost that it leaves.
    pub fn combine(&self, columns: &[Vec<F>]) -> Option<(Vec<F>, f64)> {
        let qr = self.factor(columns);
        let mut data: Vec<F> =
            self.moments.iter().zip(&self.weights).map(|(x, weight)| x.times(weight)).collect();
        qr.reduce(&mut data);
        let solution = qr.back_substitute(&data);
        let norm = length(&data[columns.len().min(data.len())..], &self.zero());
        let cost = norm.log2_size() - (self.moments.len() as f64).log2() / 2.0;
        (solution.iter().all(F::finite) && norm.finite()).then_some((solution, cost))
    }

    /// The best weights at `places`, less the terms whose weights are not positive.
    pub fn weigh(&self, mut places: Vec<Place<F>>) -> Option<Fit<F>> {
        let mut rows: Vec<usize> = places.iter().map(|place| self.peak(place)).collect();
        let mut columns: Vec<_> =
            places.iter().zip(&rows).map(|(place, &row)| self.column(place, row)).collect();
        let either_sign = self.has_two_infinities();
        let (amplitudes, cost) = loop {
            let (amplitudes, cost) = self.combine(&columns)?;
            let refused = amplitudes.iter().zip(&places).enumerate().filter(|(_, (amplitude, place))| {
                amplitude.vanishes() || amplitude.negative() && !(either_sign && **place == Place::Infinity)
            });
            let Some((j, _)) = refused.reduce(|a, b| if b.1.0 < a.1.0 { b } else { a }) else {
                break (amplitudes, cost);
            };
            places.remove(j);
            rows.remove(j);
            columns.remove(j);
        };

        let mut moments = vec![self.zero(); self.moments.len()];
        let (mut sizes, mut peaks) = (moments.clone(), Vec::new());
        for ((column, amplitude), row) in columns.iter().zip(&amplitudes).zip(rows) {
            for ((moment, size), entry) in moments.iter_mut().zip(&mut sizes).zip(column) {
                let term = entry.times(amplitude);
                *size += term.absolute();
                *moment += term;
            }
            peaks.push((row, column[row].times(amplitude)));
        }
        let error = |k: usize| match moments[k].minus(&self.moments[k]) {
            error if error.vanishes() => f64::NEG_INFINITY,
            error if error.finite() && sizes[k].normal() => error.log2_size() - sizes[k].log2_size(),
            _ => f64::INFINITY,
        };
        let errors = (0..moments.len()).map(error).collect();
        Some(Fit { places, peaks, moments, sizes, cost, errors })
    }

    /// The term of `fit` that the others can best replace without moving. Term j is its size, over the length of
    /// row j of `R⁻¹`, away from their span.
    pub fn weakest(&self, fit: &Fit<F>) -> Option<usize> {
        let columns: Vec<_> =
            fit.places.iter().zip(&fit.peaks).map(|(place, (row, _))| self.column(place, *row)).collect();
        let (qr, zero) = (self.factor(&columns), self.zero());
        let mut squares = vec![zero.clone(); columns.len()];
        for i in 0..columns.len() {
            let axis: Vec<F> = (0..self.moments.len()).map(|k| zero.int((k == i).into())).collect();
            squares.iter_mut().zip(qr.back_substitute(&axis)).for_each(|(sum, x)| *sum += x.squared());
        }
        let distance = |j: usize| fit.peaks[j].1.log2_size() - squares[j].log2_size() / 2.0;
        (0..columns.len()).min_by(|&i, &j| distance(i).total_cmp(&distance(j)))
    }

    /// The nodes and weights of `fit`.
    pub fn measure(&self, fit: &Fit<F>) -> Measure<Wide<F>> {
        let mut measure = Measure::default();
        for (place, (row, value)) in fit.places.iter().zip(&fit.peaks) {
            let value = Wide::new(value.clone(), self.units[*row]);
            if let Place::At(x) = place {
                let node = Wide::from(x.clone());
                measure.weights.push(value.over(&node.power(*row)));
                measure.nodes.push(node);
            } else {
                measure.excess.push(value);
            }
        }
        if fit.places.last() == Some(&Place::BothInfinities) {
            measure.excess.push(self.zero().into());
        }
        measure
    }
}
