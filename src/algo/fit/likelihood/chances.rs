//! The columns of a mixture: the chance of each [cell](super::cells) at a node, and last a 1 for the mass.
//!
//! Each row is in a unit of its own, a power of two. So a chance may be far beyond the range of the working type, and the number of trials
//! shows only in the bits that an exponent loses. An entry that is too small to matter is not computed.
//!
//! A binomial node [moves](crate::algo::fit::curve) with the share `κ = p`, so that p is linear in δ. A rate moves with the share 0.

use std::rc::Rc;

use super::cells::{Component, Table};
use crate::algo::fit::curve::{Columns, Curve, Parabola, Term, Units, is_regular};
use crate::algo::fit::project::Series;
use crate::hankel::Ends;
use crate::list::{IntoVec, filled};
use crate::scalar::{Arithmetic, Real, Wide, dot, fused};

/// An entry is left out if it is this many bits below the rounding of its row's chance. A few hundred such can add up.
const FAINT_BITS: f64 = 8.0;

/// A row whose entry is above this is within 2.4 standard errors of its mode, and limits the node's step.
const HEAVY: f64 = 1.0 / 16.0;

/// A chance below 2 to this power counts as 0, since its exponent would leave an `i64`. Only a stray step goes so low: a cell loses about
/// its mean count in bits, and at an optimum that is at most the total count, which is below 2⁵².
const LEAST_LEVEL: f64 = -((1u64 << 56) as f64);

pub(super) type ChanceCurve<F> = Curve<F, Chances<F>>;

pub(super) struct Chances<F> {
    pub table: Rc<Table<F>>,
    /// The exponent of each row's unit.
    pub units: Vec<i64>,
    /// The unit of the row before over each row's own.
    rises: Vec<F>,
    /// The level below which an entry is left out.
    floors: Vec<f64>,
}

impl<F: Real> ChanceCurve<F> {
    /// No entry is above 1. At the greatest likelihood, each cell's chance is at least half of its share in these units.
    pub fn at_modes(table: &Rc<Table<F>>, shares: &[F]) -> Self {
        let least = table.tops.iter().zip(shares).map(|(top, share)| top + share.log2_size());
        Self::in_units(table, &table.tops, least)
    }

    /// The mixture of these `atoms` gives each cell a chance of about 1, or of 0.
    pub fn about(table: &Rc<Table<F>>, atoms: &[Component<F>]) -> Self {
        let mut levels = filled(f64::NEG_INFINITY, table.rough.len());
        for Component { node, mass } in atoms {
            let logs = table.kernel.rough_logs(node);
            let mass = mass.log2_size();
            for (level, cell) in levels.iter_mut().zip(&table.rough) {
                *level = level.max(mass + cell.level(logs));
            }
        }
        for level in levels.iter_mut().filter(|level| level.is_finite()) {
            *level = level.max(LEAST_LEVEL);
        }
        Self::in_units(table, &levels, levels.iter().copied())
    }

    /// For units at these `levels`, and chances that reach the `least` ones.
    fn in_units(table: &Rc<Table<F>>, levels: &[f64], least: impl Iterator<Item = f64>) -> Self {
        let one = table.ln_2.int(1);
        let units =
            levels.iter().map(|level| if level.is_finite() { level.ceil() as i64 } else { 0 }).into_vec();
        let rise = |pair: &[i64]| one.shifted(pair[0] - pair[1]);
        let chances = Chances {
            table: Rc::clone(table),
            rises: std::iter::once(one.clone()).chain(units.windows(2).map(rise)).into_vec(),
            floors: least.map(|level| level - f64::from(one.bits()) - FAINT_BITS).into_vec(),
            units,
        };
        let first = chances.first_unit();
        let last = if table.kernel.is_binomial() {
            first.inverse()
        } else {
            table.rough.iter().fold(first.clone(), |most, cell| most.larger(one.constant(cell.mode)))
        };
        let units = Units { first, takeover: last.clone(), last };
        Self::new(chances, levels.len(), units, &Ends { lower: Some(one.int(0)), upper: None })
    }
}

impl<F: Real> Chances<F> {
    fn first_unit(&self) -> F {
        self.table.ln_2.constant(self.table.largest_size.recip())
    }

    /// The entries of these rising `rows`, at a regular node.
    pub fn entries(&self, node: &F, rows: &[usize]) -> Vec<F> {
        let Table { kernel, counts, rests, follows, rough, few_trials, ln_2, .. } = &*self.table;
        // A short histogram is one run of neighbours or a few, and two powers for each cost less than the two logarithms.
        let logs = few_trials.is_none().then(|| kernel.logs(node));
        let by_powers = |i: usize| {
            let [p, q] = kernel.chances(node).map(Wide::from);
            let [k, j] = rough[i].powers;
            (p.power(k as usize) * q.power(j as usize)).in_units(self.units[i])
        };
        let mut entries = Vec::<F>::with_capacity(rows.len());
        fused::<F, _>(
            #[inline(always)]
            || {
                for (place, &i) in rows.iter().enumerate() {
                    let is_next =
                        follows[i] && place > 0 && rows[place - 1] + 1 == i && entries[place - 1].positive();
                    entries.push(if is_next {
                        self.rises[i].times(node) * &entries[place - 1]
                    } else if let Some([u, v]) = &logs {
                        let unit = ln_2.times(&ln_2.constant(self.units[i] as f64));
                        Wide::exponential(&(counts[i].times(u) + rests[i].times(v) - unit)).in_units(0)
                    } else {
                        by_powers(i)
                    });
                }
            },
        );
        entries
    }

    /// The series of `rows` that have these `values` at a node with the [`chances`](super::cells::Law::chances) p and q. A unit of
    /// its variable adds `step` to p.
    pub fn series(&self, rows: &[usize], values: Vec<F>, [p, q]: &[F; 2], step: &F) -> Series<F> {
        let Table { kernel, counts, rests, .. } = &*self.table;
        let rise = step.over(p);
        let fall = step.over(q);
        let pole = if kernel.is_binomial() { fall.clone() } else { fall.int(0) };
        let mut slopes = rows.iter().map(|&i| counts[i].clone()).into_vec();
        let mut crosses = rows.iter().map(|&i| rests[i].clone()).into_vec();
        fused::<F, _>(
            #[inline(always)]
            || {
                // They start as k and j.
                for (slope, cross) in slopes.iter_mut().zip(&mut crosses) {
                    let loss = cross.times(&fall);
                    *cross = slope.clone().times_plus(&pole, &loss) * &rise;
                    *slope = slope.times(&rise) - loss;
                }
            },
        );
        Series { rates: [rise, pole], values, slopes, crosses }
    }

    /// The first and the second derivative of a column in δ.
    fn derivatives(&self, term: &Term<F>) -> [Vec<F>; 2] {
        if !is_regular(&term.node) {
            return [1, 2].map(|order| self.at_end(&term.node, order));
        }
        let zero = term.node.int(0);
        let rows = self.rows_where(|i| term.column[i] != zero);
        let values = rows.iter().map(|&i| term.column[i].clone()).into_vec();
        let chances = self.table.kernel.chances(&term.node);
        let series = self.series(&rows, values, &chances, &chances[0].times(&chances[1]));
        series.derivatives().map(|entries| self.spread(&rows, entries))
    }

    pub fn rows_where(&self, counts: impl Fn(usize) -> bool) -> Vec<usize> {
        let mut rows = filled(0, self.units.len());
        let mut count = 0;
        // With no branch to mispredict.
        for i in 0..rows.len() {
            rows[count] = i;
            count += usize::from(counts(i));
        }
        rows.truncate(count);
        rows
    }

    /// The derivative of this `order` in δ, up to the second, of the column at 0 or ∞.
    ///
    /// With x the distance of p from that end, a row is `xᵏ·(1 − j·x + …)` there. At ∞, k and j change places.
    fn at_end(&self, node: &F, order: usize) -> Vec<F> {
        let Table { kernel, counts, rests, rough, .. } = &*self.table;
        let zero = node.int(0);
        let step = self.first_unit();
        let side = usize::from(!node.finite());
        let pole = if kernel.is_binomial() { step.clone() } else { zero.clone() };
        let entry = |i: usize| {
            let loss = [&rests[i], &counts[i]][side].times(&step);
            let derivative = match (order, rough[i].powers[side]) {
                _ if side == 1 && !kernel.is_binomial() => return zero.clone(),
                (0, 0.0) => zero.int(1),
                (1, 0.0) => -loss,
                (1, 1.0) => step.clone(),
                (2, 0.0) => loss.minus(&pole) * loss,
                (2, 1.0) => -(loss * &step).shifted(1),
                (2, 2.0) => step.squared().shifted(1),
                _ => return zero.clone(),
            };
            derivative.shifted(-self.units[i])
        };
        (0..self.units.len()).map(entry).chain([zero.int((order == 0).into())]).into_vec()
    }

    /// A column that has these `entries` in its `rows`, and 0 in the others.
    fn spread(&self, rows: &[usize], entries: Vec<F>) -> Vec<F> {
        let mut column = filled(self.table.ln_2.int(0), self.units.len() + 1);
        rows.iter().zip(entries).for_each(|(&i, entry)| column[i] = entry);
        column
    }

    /// The variance of the count, in the narrowest of the rows that a regular node serves. A δ of its inverse root is a standard error.
    fn variance(&self, term: &Term<F>) -> f64 {
        let Table { kernel, rough, largest_size, .. } = &*self.table;
        let heavy = rough.iter().zip(&term.column).filter(|(_, entry)| entry.nearest_double() > HEAVY);
        let size = heavy.map(|(cell, _)| cell.size).reduce(f64::max).unwrap_or(*largest_size);
        let [p, q] = kernel.chances(&term.node);
        size * (p * q).nearest_double()
    }
}

impl<F: Real> Columns<F> for Chances<F> {
    fn term(&self, node: F, height: F, _: bool) -> Term<F> {
        let Table { kernel, rough, .. } = &*self.table;
        let mut column = if is_regular(&node) {
            let logs = kernel.rough_logs(&node);
            let rows = self.rows_where(|i| rough[i].level(logs) > self.floors[i]);
            self.spread(&rows, self.entries(&node, &rows))
        } else {
            self.at_end(&node, 0)
        };
        column[rough.len()] = node.int(1);
        let share = if kernel.is_binomial() { kernel.chances(&node)[0].nearest_double() } else { 0.0 };
        Term { node, peak: rough.len(), share, column, height }
    }

    fn tangent(&self, term: &Term<F>) -> Vec<F> {
        let [tangent, _] = self.derivatives(term);
        tangent
    }

    fn bend(&self, term: &Term<F>, _: &[F], dual: &[F]) -> F {
        dot(dual, &self.derivatives(term)[1], &term.node)
    }

    /// A chance follows its tangent for about two standard errors, or next to an end for a mean count of 2.
    fn least_turn(&self, term: &Term<F>) -> F {
        let variance = if is_regular(&term.node) { self.variance(term) } else { 1.0 };
        term.node.constant(variance.min(variance.sqrt()) / 2.0)
    }

    fn is_near(&self, term: &Term<F>, zero_or_infinity: &F) -> bool {
        let Table { kernel, .. } = &*self.table;
        let side = usize::from(!zero_or_infinity.finite());
        (side == 0 || kernel.is_binomial()) && kernel.chances(&term.node)[side] < self.first_unit()
    }

    /// The size of a column is its mass, 1.
    fn parabola(&self, dual: &[F], term: &Term<F>) -> Parabola<F> {
        let product = dot(dual, &term.column, &term.node);
        let [slope, bend] = self.derivatives(term).map(|derivative| dot(dual, &derivative, &term.node));
        Parabola { value: product.clone(), product, slope, bend, sharpness: self.least_turn(term).shifted(1) }
    }

    /// No chance is negative.
    fn cancellation(&self, end: &F) -> F {
        end.int(0)
    }

    /// The errors of the rows do not add up in the metric of a likelihood, whose weights are shares.
    fn lost_bits(&self) -> i64 {
        (self.table.lost_bits - 1 - i64::from(self.units.len().ilog2() / 2)).max(0)
    }
}
