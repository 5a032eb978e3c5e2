//! Covers the dual of many powers at a cost that is linear in them.
//!
//! About a node t with the peak p, row k is `c[k]·(1 + a·x)ᵏ⁻ᵖ` at `t·(1 + a·x)`, but for a factor that all rows share. Each piece takes the
//! largest a for which no row exceeds `2^GROWTH_BITS` on the disc `|x| ≤ 3`. By Cauchy's estimate its [series](super::series) then falls by
//! a factor of 3 with each degree. Only a *window* of rows is above the rounding error on a piece, and the more rows it has, the
//! shorter the piece is. Each row is in a bounded number of the long windows.

use std::ops::Range;

use libm::{exp2, log2};

use super::cover::{Cover, Visit};
use super::piece::Piece;
use super::series::{Series, control_values};
use crate::algo::fit::powers::{PowerCurve, Powers, concave_envelope};
use crate::error::Reason;
use crate::list::{IntoVec, filled};
use crate::scalar::{Real, Wide};

/// On the piece itself, where `|x| ≤ 1`, a row grows by a third of these bits at most. The series loses as many.
const GROWTH_BITS: f64 = 9.0;

/// There are about three pieces for each bit of the precision, and each costs twice the square of its degree. The whole dual is cut
/// some thirty times, at the square of its order. The two costs meet where the order is about this many times the degree.
const ORDER_FOR_EACH_DEGREE: usize = 6;

pub(super) struct Windows<'a, F> {
    powers: &'a Powers<F>,
    degree: usize,
    /// The ends of the pieces, from 0 to ∞. On the first and the last piece only one row counts.
    knots: Vec<F>,
    /// For each piece between those two: its peak, and its rows.
    windows: Vec<(usize, Range<usize>)>,
}

impl<'a, F: Real> Windows<'a, F> {
    pub fn are_quicker(curve: &PowerCurve<F>) -> bool {
        curve.order() > ORDER_FOR_EACH_DEGREE * degree(curve.zero())
    }

    /// `None` if a knot leaves the range of `F`.
    pub fn new(powers: &'a Powers<F>) -> Option<Self> {
        let like = &powers.rises[0];
        let order = powers.order();
        let levels = concave_envelope(&powers.scales.iter().map(Wide::log2_size).into_vec());
        // The rows beyond a window fall geometrically from this far below the peak.
        let depth = f64::from(like.bits()) + log2(order as f64);
        let mut level = levels[0] - levels[1] - depth;
        let last = levels[order - 1] - levels[order] + depth;
        let mut knots = vec![like.int(0), like.two_to(level)];
        let mut windows = Vec::new();
        while level < last {
            let mut rate = Centre::new(powers, &levels, level).rate();
            let centre = loop {
                let centre = Centre::new(powers, &levels, level - log2(1.0 - rate));
                if centre.rate() >= rate {
                    break centre;
                }
                rate *= 0.75;
            };
            windows.push((centre.peak(), centre.window(rate, depth)));
            level = centre.level + log2(1.0 + rate);
            knots.push(like.two_to(level));
        }
        let are_held = knots[1..].iter().all(|knot| knot.normal() && knot.inverse().normal());
        knots.push(like.constant(f64::INFINITY));
        are_held.then(|| Self { powers, degree: degree(like), knots, windows })
    }

    /// Shows `visit` a ratio of two polynomials on each piece. `ratio` makes their coefficients from the piece's rows of the `dual`, and
    /// the series of those rows.
    pub fn visit_ratios(
        &self,
        dual: &[F],
        [near, far]: [F; 2],
        ratio: Quotient<F>,
        visit: Visit<F>,
    ) -> Result<(), Reason> {
        let order = self.powers.order();
        let one = near.int(1);
        for (place, ends) in self.knots.windows(2).enumerate() {
            let span = [ends[0].clone().larger(near.clone()), ends[1].clone().smaller(far.clone())];
            if span[0] >= span[1] {
                continue;
            }
            let [numerator, denominator] =
                match place.checked_sub(1).and_then(|place| self.windows.get(place)) {
                    Some((peak, rows)) => {
                        ratio(&dual[rows.clone()], self.series(*peak, rows, &span), self.degree)
                    }
                    None => ratio(&dual[if place == 0 { 0 } else { order }..][..1], Series::one(&one), 0),
                };
            let points = control_values(&numerator)
                .into_iter()
                .zip(control_values(&denominator))
                .map(Into::into)
                .into_vec();
            visit(Piece { points, corners: span.clone().map(|node| [one.clone(), node]), span })?;
        }
        Ok(())
    }

    fn series(&self, peak: usize, rows: &Range<usize>, [from, to]: &[F; 2]) -> Series<F> {
        let rate = to.minus(from) / to.plus(from);
        Series {
            values: self.powers.rows(&from.plus(to).shifted(-1), peak, rows.clone()),
            slopes: self.powers.offsets(peak)[rows.clone()]
                .iter()
                .map(|offset| offset.times(&rate))
                .into_vec(),
            crosses: filled(from.int(0), rows.len()),
            rates: [rate, from.int(0)],
        }
    }
}

/// From rows of a dual, their series and a degree, to the coefficients of a numerator and a denominator.
type Quotient<'a, F> = &'a dyn Fn(&[F], Series<F>, usize) -> [Vec<F>; 2];

impl<F: Real> Cover<F> for Windows<'_, F> {
    fn visit(&self, dual: &[F], near: F, far: F, visit: Visit<F>) -> Result<(), Reason> {
        let over_size = |dual: &[F], series: Series<F>, degree| {
            let mut sums = series.sums(&[dual, &filled(dual[0].int(1), dual.len())], degree);
            [sums.remove(0), sums.remove(0)]
        };
        self.visit_ratios(dual, [near, far], &over_size, visit)
    }

    /// A row is a product of up to d ratios, as it is in a column.
    fn error(&self) -> F {
        self.knots[0].machine_epsilon() * self.knots[0].int(2 * self.powers.scales.len() as i32)
    }
}

/// The degree at which a series has fallen to the rounding of `like`.
fn degree<F: Real>(like: &F) -> usize {
    ((f64::from(like.bits()) + GROWTH_BITS) / log2(3.0)) as usize
}

/// Bounds on the sizes of the rows at one node. All sizes are logarithms to base 2.
struct Centre<'a> {
    /// Of the least concave function above the scales.
    levels: &'a [f64],
    corners: &'a [(usize, f64)],
    /// The corner that is the peak.
    corner: usize,
    /// Of the node.
    level: f64,
}

impl<'a> Centre<'a> {
    fn new<F: Real>(powers: &'a Powers<F>, levels: &'a [f64], level: f64) -> Self {
        Self { levels, corners: &powers.corners, corner: powers.corner_at(level), level }
    }

    fn peak(&self) -> usize {
        self.corners[self.corner].0
    }

    /// How far row `k` is below the peak.
    fn fall(&self, k: usize) -> f64 {
        self.levels[self.peak()] - self.levels[k] + self.level * (self.peak() as f64 - k as f64)
    }

    /// The largest a. The row that limits it is a corner, and on each side the limits first fall and then rise.
    fn rate(&self) -> f64 {
        let least = |corners: &mut dyn Iterator<Item = &(usize, f64)>| {
            let mut least = f64::INFINITY;
            for &(k, _) in corners {
                let bits_for_each_row = (GROWTH_BITS + self.fall(k)) / k.abs_diff(self.peak()) as f64;
                if bits_for_each_row > least {
                    break;
                }
                least = bits_for_each_row;
            }
            least
        };
        let bits = least(&mut self.corners[..self.corner].iter().rev())
            .min(least(&mut self.corners[self.corner + 1..].iter()));
        (1.0 - exp2(-bits)) / 3.0
    }

    /// The rows that come within `depth` of the peak, on a piece with this `rate`.
    fn window(&self, rate: f64, depth: f64) -> Range<usize> {
        let peak = self.peak();
        let growth = -log2(1.0 - rate);
        let is_faint = |k: &usize| self.fall(*k) - growth * k.abs_diff(peak) as f64 > depth;
        let start = (0..peak).rev().find(is_faint).map_or(0, |k| k + 1);
        start..(peak..self.levels.len()).find(is_faint).unwrap_or(self.levels.len())
    }
}
