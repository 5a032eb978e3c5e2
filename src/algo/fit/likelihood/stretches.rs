//! Covers the dual of a mixture with short pieces, at a cost that does not depend on the trials.
//!
//! In the [natural variable](super::cells), a cell's chance is a bump with the cell's standard error σ for its width. By Hellinger's bound it
//! is below `exp(−z²/4)` of its top at z of those from its mode. So each piece is a few σ of the narrowest cell that reaches it, and has only the
//! cells that reach it. An isolated cell takes about ten pieces, and the empty stretch to the next takes one.

use std::f64::consts::{LN_2, PI};

use libm::log2;

use super::cells::{Rough, Table};
use super::chances::Chances;
use crate::algo::fit::project::{Cover, Piece, Visit, control_values};
use crate::error::Reason;
use crate::list::IntoVec;
use crate::scalar::Real;

/// The width of a piece, in σ. Wider ones take as much more work as they save, and their series cancel.
const WIDTH: f64 = 3.0;

/// The work on a piece grows as the square of the bits, times their own cost. So the search looks no deeper than this.
const MOST_BITS: u32 = 1024;

pub(super) struct Stretches<'a, F> {
    chances: &'a Chances<F>,
    /// The nodes at the ends of the pieces, from 0 on. Past the last, no cell has a chance that counts.
    knots: Vec<f64>,
    bits: u32,
    degree: usize,
}

impl<'a, F: Real> Stretches<'a, F> {
    /// For `chances` in the units of their modes.
    pub fn new(chances: &'a Chances<F>) -> Self {
        let bits = chances.table.ln_2.bits().min(MOST_BITS);
        Self { chances, knots: knots(&chances.table, bits), bits, degree: degree(bits) }
    }

    fn piece(&self, dual: &[F], [from, to]: [f64; 2]) -> Piece<F> {
        let Table { kernel, rough, tops, ln_2, .. } = &*self.chances.table;
        let logs = [from, to].map(|knot| kernel.rough_logs(&knot));
        let reaches = |i: usize| {
            let cell = &rough[i];
            let level = |side: usize| cell.level(logs[side]) - tops[i];
            (from..=to).contains(&cell.mode) || level(usize::from(to < cell.mode)) > -f64::from(self.bits)
        };
        let rows = self.chances.rows_where(reaches);
        let span = [from, to].map(|knot| ln_2.constant(knot));
        let mass = &dual[rough.len()];
        if rows.is_empty() {
            return Piece::constant(mass, span);
        }

        let [[p0, q0], [p1, q1]] = span.each_ref().map(|knot| kernel.chances(knot));
        let centre = [p0.plus(&p1).shifted(-1), q0.plus(&q1).shifted(-1)];
        let step = (p1.times(&q0) - p0.times(&q1)).shifted(-1);
        let values = self.chances.entries(&centre[0].over(&centre[1]), &rows);
        let series = self.chances.series(&rows, values, &centre, &step);
        // The chance of n trials is a polynomial of that degree.
        let most_trials = || rows.iter().map(|&i| rough[i].size as usize).fold(1, usize::max);
        let degree = if kernel.is_binomial() { self.degree.min(most_trials()) } else { self.degree };
        let factors = rows.iter().map(|&i| dual[i].clone()).into_vec();
        let sums = control_values(&series.sums(&[&factors], degree)[0]);
        let points = sums.iter().map(|sum| [sum.plus(mass), mass.int(1)]).into_vec();
        Piece { points, corners: [[q0, p0], [q1, p1]], span }
    }
}

impl<F: Real> Cover<F> for Stretches<'_, F> {
    fn visit(&self, dual: &[F], _: F, _: F, visit: Visit<F>) -> Result<(), Reason> {
        self.knots.windows(2).try_for_each(|ends| visit(self.piece(dual, [ends[0], ends[1]])))
    }

    /// The rounding of the exponents, of the sum over the cells, and of a series whose terms add up to about 10; and what is left out.
    fn error(&self) -> F {
        let Table { rough, lost_bits, ln_2, .. } = &*self.chances.table;
        let roundings = ln_2.constant(16.0 + (rough.len() as f64).sqrt());
        roundings
            * ln_2.machine_epsilon().shifted(*lost_bits).larger(ln_2.int(1).shifted(-i64::from(self.bits)))
    }
}

/// On a piece of h σ to each side, a bump's coefficient of degree m is below `hᵐ/√(m!) < (h·√(e/m))ᵐ`, by Cramér's bound on Hermite's functions.
fn degree(bits: u32) -> usize {
    let fall = |m: f64| -m * log2(WIDTH / 2.0 * (std::f64::consts::E / m).sqrt());
    (1..).find(|&m| fall(m as f64) >= f64::from(bits)).unwrap_or_default()
}

fn knots<F>(Table { kernel, rough, .. }: &Table<F>, bits: u32) -> Vec<f64> {
    let reach = 2.0 * (f64::from(bits) * LN_2).sqrt();
    // Where each cell begins to count, where it ends, and the width that it allows.
    let stretch = |cell: &Rough| {
        let mode = kernel.natural(cell.mode);
        let error = cell.size.sqrt().recip();
        [mode - reach * error, mode + reach * error, WIDTH * error]
    };
    let mut stretches = rough.iter().filter(|cell| cell.size > 0.0).map(stretch).into_vec();
    let last =
        if kernel.is_binomial() { PI } else { stretches.iter().map(|[_, end, _]| *end).fold(0.0, f64::max) };
    let mut knots = vec![0.0];
    let mut place = 0.0;
    while place < last {
        stretches.retain(|[_, end, _]| *end > place);
        place = stretches.iter().map(|[start, _, width]| start.max(place + width)).fold(last, f64::min);
        knots.push(kernel.node_at(place));
    }
    knots
}
