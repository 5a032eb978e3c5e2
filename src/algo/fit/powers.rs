//! The rank-one terms, with each row in a unit of its own: `c(t)[k] = S[k]·tᵏ`.
//!
//! Each column is scaled so that its largest entry, the *peak* p, is ±1, and is built outward from there by
//! the ratios `S[k+1]/S[k]`. So nothing overflows at any order, and only what is negligible underflows. The column of an infinite node
//! is the last axis.
//!
//! A node [moves](super::curve) with the share `κ = p/d`. That leaves the peak unchanged to first order: `∂c[k]/∂δ = (k − p)·c[k]`.

use std::ops::Range;

use super::curve::{Columns, Curve, Parabola, Term, Units, is_regular};
use crate::algo::measure::Measure;
use crate::hankel::Ends;
use crate::list::{IntoVec, filled, sort_by};
use crate::scalar::{Arithmetic, Real, Wide, fused, rising};

pub(crate) type PowerCurve<F> = Curve<F, Powers<F>>;

#[derive(Clone)]
pub(crate) struct Powers<F> {
    pub scales: Vec<Wide<F>>,
    /// `S[k+1]/S[k]` and its inverse.
    pub rises: Vec<F>,
    pub falls: Vec<F>,
    /// The corners `(k, log₂ S[k])` of the least concave function above the scales: the possible peaks.
    pub corners: Vec<(usize, f64)>,
    /// `−d..=d`.
    integers: Vec<F>,
}

impl<F: Real> PowerCurve<F> {
    /// `None` if the scales are too uneven for the range of `F`.
    pub fn of_powers(scales: Vec<Wide<F>>, ends: &Ends<F>) -> Option<Self> {
        let like = scales[0].value.int(0);
        let order = scales.len() as i32 - 1;
        let rises: Vec<F> = scales.windows(2).map(|pair| pair[1].over(&pair[0]).in_units(0)).into_vec();
        let falls: Vec<F> = rises.iter().map(F::inverse).into_vec();
        let levels: Vec<f64> = scales.iter().map(Wide::log2_size).into_vec();
        let corners = concave_hull(&levels);
        // A column that underflows in a dip of the scales would not come back after it.
        let range = -like.least_normal().log2_size() / 2.0;
        let shallow = corners.windows(2).all(|side| {
            (side[0].0..side[1].0)
                .all(|k| side[0].1 + slope(side[0], side[1]) * (k - side[0].0) as f64 - levels[k] < range)
        });
        (shallow && levels.windows(2).all(|pair| (pair[1] - pair[0]).abs() < range)).then(|| {
            let integers = (-order..=order).map(|n| like.int(n)).into_vec();
            let powers = Powers { scales, rises, falls, corners, integers };
            let units = powers.units();
            Self::new(powers, order as usize, units, ends)
        })
    }

    /// Puts the peaks of later terms where they are largest under the scales `2^levels[k]`, for a metric that is far from
    /// the curve's own.
    pub fn set_peaks(&mut self, levels: &[f64]) {
        self.columns.corners = concave_hull(levels);
        self.units = self.columns.units();
    }

    /// The measure of terms whose heights are in units of `2^unit`.
    pub fn measure(&self, terms: &[Term<F>], unit: i64) -> Measure<Wide<F>> {
        let mut terms: Vec<_> = terms.iter().into_vec();
        sort_by(&mut terms, |a, b| rising(&a.node, &b.node));
        let mut measure = Measure::default();
        for Term { node, peak, column, height, .. } in terms {
            // At the peak p the term adds w·tᵖ to its moment.
            let share = Wide::new(height.times(&column[*peak]), unit) / &self.columns.scales[*peak];
            if node.finite() {
                let node = Wide::from(node.clone());
                measure.weights.push(share / node.power(*peak));
                measure.nodes.push(node);
            } else if *peak < self.order() {
                measure.excess = vec![share, height.int(0).into()];
            } else {
                measure.excess.pop();
                measure.excess.push(share);
            }
        }
        measure
    }
}

impl<F: Real> Powers<F> {
    pub fn order(&self) -> usize {
        self.rises.len()
    }

    fn zero(&self) -> &F {
        &self.integers[self.order()]
    }

    /// At the first unit a column has its first two entries equal, and at the last its last two. From the takeover on, the last
    /// entry is the peak. That lies past the last unit where the scale before the last is in a dip.
    fn units(&self) -> Units<F> {
        let last = self.falls[self.order() - 1].clone();
        let takeover = match self.corners[..] {
            [.., before, top] if before.0 + 1 < top.0 => {
                self.zero().two_to(-slope(before, top)).larger(last.clone())
            }
            _ => last.clone(),
        };
        Units { first: self.falls[0].clone(), last, takeover }
    }

    /// Which of the corners is the peak of a node whose size is 2 to this `level`.
    pub fn corner_at(&self, level: f64) -> usize {
        let is_climbing =
            |side: &[(usize, f64)]| side[1].1 - side[0].1 + level * (side[1].0 - side[0].0) as f64 > 0.0;
        self.corners.windows(2).take_while(|side| is_climbing(side)).count()
    }

    /// These `rows` of the column of a regular node that has this `peak`.
    pub fn rows(&self, node: &F, peak: usize, rows: Range<usize>) -> Vec<F> {
        let mut column = filled(self.zero().clone(), rows.len());
        let (below, rest) = column.split_at_mut(peak - rows.start);
        rest[0] = node.int(if node.negative() && peak % 2 == 1 { -1 } else { 1 });
        fused::<F, _>(
            #[inline(always)]
            || {
                let mut entry = rest[0].clone();
                let inverse = node.inverse();
                for (next, rise) in rest[1..].iter_mut().zip(&self.rises[peak..]) {
                    entry *= rise.times(node);
                    next.clone_from(&entry);
                }
                entry.clone_from(&rest[0]);
                for (next, fall) in below.iter_mut().zip(&self.falls[rows.start..peak]).rev() {
                    entry *= fall.times(&inverse);
                    next.clone_from(&entry);
                }
            },
        );
        column
    }

    /// `k − peak` for each k.
    pub fn offsets(&self, peak: usize) -> &[F] {
        &self.integers[self.order() - peak..][..=self.order()]
    }
}

impl<F: Real> Columns<F> for Powers<F> {
    fn term(&self, node: F, height: F, is_second_infinity: bool) -> Term<F> {
        let order = self.order();
        let (peak, column) = if is_regular(&node) {
            let peak = self.corners[self.corner_at(node.log2_size())].0;
            (peak, self.rows(&node, peak, 0..order + 1))
        } else {
            let peak = if node.vanishes() { 0 } else { order - usize::from(is_second_infinity) };
            let mut axis = filled(self.zero().clone(), order + 1);
            axis[peak] = node.int(if node.negative() && peak % 2 == 1 { -1 } else { 1 });
            (peak, axis)
        };
        Term { node, peak, share: peak as f64 / order as f64, column, height }
    }

    /// At 0 and ∞ it is the next axis.
    fn tangent(&self, term: &Term<F>) -> Vec<F> {
        if is_regular(&term.node) {
            return term
                .column
                .iter()
                .zip(self.offsets(term.peak))
                .map(|(c, offset)| c.times(offset))
                .into_vec();
        }
        let mut tangent = filled(self.zero().clone(), self.order() + 1);
        tangent[term.peak.abs_diff(1)] = term.column[term.peak].clone();
        tangent
    }

    /// The tangent of a column that is all but one axis holds only until another entry overtakes the peak.
    fn least_turn(&self, term: &Term<F>) -> F {
        let size = |otherwise: &F| if is_regular(&term.node) { &term.node } else { otherwise }.log2_size();
        match self.corners[..] {
            [first, second, ..] if term.peak == 0 => {
                self.zero().two_to(size(&self.falls[0]) + slope(first, second))
            }
            [.., before, last] if term.peak == last.0 => {
                self.zero().two_to(-size(&self.falls[self.order() - 1]) - slope(before, last))
            }
            // Between two peaks, δ is a relative change of the node, and four such are trusted.
            _ => self.zero().constant(0.25),
        }
    }

    fn bend(&self, term: &Term<F>, tangent: &[F], dual: &[F]) -> F {
        let order = self.order();
        let zero = self.zero();
        if is_regular(&term.node) {
            let mut bend = zero.clone();
            let twist = zero.constant(1.0 - 2.0 * term.share);
            for ((entry, offset), dual) in tangent.iter().zip(self.offsets(term.peak)).zip(dual) {
                bend += offset.minus(&twist) * entry * dual;
            }
            bend
        } else if order == 1 {
            zero.clone()
        } else if term.peak == 0 {
            (self.rises[1].times(&self.falls[0]) * &dual[2]).shifted(1)
        } else {
            let ratio = self.rises[order - 1].times(&self.falls[order - 2]);
            (ratio * &dual[order - 2] * &term.column[order]).shifted(1)
        }
    }

    fn is_near(&self, term: &Term<F>, zero_or_infinity: &F) -> bool {
        term.peak == if zero_or_infinity.vanishes() { 0 } else { self.order() }
    }

    /// The size of a column is its 1-norm.
    fn parabola(&self, dual: &[F], term: &Term<F>) -> Parabola<F> {
        // `⟨y, c⟩` and `‖c‖₁`, each with two derivatives in `log|t|`.
        let zeros = || std::array::from_fn(|_| self.zero().clone());
        let ([product, p1, p2], [size, n1, n2]) = fused::<F, _>(
            #[inline(always)]
            || {
                let mut product: [F; 3] = zeros();
                let mut size: [F; 3] = zeros();
                for ((entry, y), offset) in term.column.iter().zip(dual).zip(self.offsets(term.peak)) {
                    let mut signed = entry.times(y);
                    let mut plain = entry.absolute();
                    for order in 0..3 {
                        product[order] += &signed;
                        size[order] += &plain;
                        signed *= offset;
                        plain *= offset;
                    }
                }
                (product, size)
            },
        );
        let value = product.over(&size);
        let slope = (p1 - value.times(&n1)) / &size;
        let twist = n1.shifted(1) / &size + size.constant(1.0 - 2.0 * term.share);
        let bend = (p2 - value.times(&n2)) / size - twist * &slope;
        Parabola { sharpness: value.int(dual.len() as i32), product, value, slope, bend }
    }

    /// An odd entry's terms are at most `S[k]/√(S[k−1]·S[k+1])` times the mean of its neighbours'. The last has a finite end
    /// instead, since `|t| ≤ ±t + 2·|end|`.
    fn cancellation(&self, end: &F) -> F {
        let zero = self.zero().clone();
        let order = self.order();
        let inner = (1..order).step_by(2).map(|k| (self.rises[k - 1].times(&self.falls[k])).square_root());
        let last = (order % 2 == 1).then(|| end.shifted(1).times_plus(&self.rises[order - 1], &zero.int(1)));
        inner.fold(zero.clone(), F::larger) + last.unwrap_or(zero)
    }

    fn lost_bits(&self) -> i64 {
        0
    }
}

fn slope(from: (usize, f64), to: (usize, f64)) -> f64 {
    (to.1 - from.1) / (to.0 - from.0) as f64
}

/// The least concave function above the `levels`, of which the first and the last are finite.
pub(crate) fn concave_envelope(levels: &[f64]) -> Vec<f64> {
    let mut envelope = levels.to_vec();
    for side in concave_hull(levels).windows(2) {
        let (first, level) = side[0];
        for (k, entry) in envelope[first..side[1].0].iter_mut().enumerate() {
            *entry = level + slope(side[0], side[1]) * k as f64;
        }
    }
    envelope
}

fn concave_hull(levels: &[f64]) -> Vec<(usize, f64)> {
    let mut hull = Vec::with_capacity(levels.len());
    for point in levels.iter().copied().enumerate().filter(|(_, level)| level.is_finite()) {
        while matches!(hull[..], [.., before, last] if slope(before, last) <= slope(last, point)) {
            hull.pop();
        }
        hull.push(point);
    }
    hull
}
