//! Batches in any [`Field`].
//!
//! | type | its rows |
//! | --- | --- |
//! | `f64` | go to the lanes as they are |
//! | `f32`, `DoubleDouble` | are copied to doubles, some hundreds at a time, and their rules are copied back |
//! | MPFR's | go [one at a time](super::wide) |

use std::sync::Mutex;

use smallvec::SmallVec;

use super::alone::Settled;
use super::cells::{Cells, Lows, Table, expect, rank_code};
use super::group::MOST_LANES;
use super::options::{Batch, Extension};
use super::route::Route;
use super::wide::WideRow;
use crate::answer::Outcome;
use crate::error::Error;
use crate::scalar::{Field, Format, Number};

/// So many doubles stay in the first cache, with room for the passes' own.
const STAGE_LEN: usize = 2048;

/// Doubles that stand in for some of the caller's rows.
pub(super) type Stage = SmallVec<[f64; STAGE_LEN]>;

/// How many rows of `width` doubles go on the stage: whole vectors, and at least one.
pub(super) fn rows_on_stage(width: usize) -> usize {
    (STAGE_LEN / width / MOST_LANES).max(1) * MOST_LANES
}

impl Batch {
    /// [`invert_into`](Self::invert_into) for any [`Field`]. `f32`, `f64` and [`DoubleDouble`](crate::DoubleDouble) run on vector
    /// lanes, and `Mp` and `BigFloat` one row at a time. Each rule is checked as `T` stores it.
    ///
    /// The ε in the limits of the [`tolerance`](Self::tolerance) is that of `T`. In the direct mode the default is as many ε as 10⁻¹⁰
    /// is of a double's, but for `f32`, where it stays `8·len·ε`. A row of `BigFloat` is answered at the precision of its finest moment,
    /// or at as much more as the tolerance needs.
    ///
    /// ```
    /// use bincp::Batch;
    ///
    /// let mut nodes = [0.0; 2];
    /// let mut weights = [0.0; 2];
    /// let mut ranks = [0];
    /// Batch::new(4)?.invert_as::<f32>(&[2.0, 4.0, 10.0, 28.0], &mut nodes, &mut weights, &mut ranks, None)?;
    /// assert_eq!((nodes, weights, ranks), ([1.0, 3.0], [1.0, 1.0], [2]));
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`invert_into`](Self::invert_into).
    pub fn invert_as<T: Field>(
        &self,
        moments: &[T],
        nodes: &mut [T],
        weights: &mut [T],
        ranks: &mut [i32],
        outcomes: Option<&mut [i32]>,
    ) -> Result<(), Error> {
        if let Some((moments, [nodes, weights])) = T::as_lane_slices(moments, [&mut *nodes, &mut *weights]) {
            return self.invert_into(moments, nodes, weights, ranks, outcomes);
        }
        let (route, extension) = self.chosen_route(finest(T::FORMAT))?;
        let rows = Rows { len: self.len, stride: self.rule_len(), moments, nodes, weights, ranks, outcomes };
        rows.check()?;

        let parts = if T::FORMAT == Format::DoubleDouble { 2 } else { 1 };
        let share =
            if T::FORMAT.is_hardware() { rows_on_stage(parts * (rows.len + 2 * rows.stride)) } else { 1 };
        let shares = rows.ranks.len().div_ceil(share);
        let rows = Mutex::new(rows);
        self.on_threads(shares, &|| {
            let stage = &mut Stage::new();
            while let Some(mut rows) = rows.lock().ok().and_then(|mut rows| rows.take_first(share)) {
                rows.solve(self, &route, extension, stage);
            }
        });
        route.row.finish()
    }
}

/// The format for which a call's options are checked. A precision that is chosen at run time can meet any tolerance.
fn finest(format: Format) -> Format {
    if format == Format::RunTime {
        return Format::Mpfr(crate::error::limits::MAX_BITS);
    }
    format
}

/// The caller's memory, as [`Cells`] by rows would be.
struct Rows<'a, T> {
    len: usize,
    stride: usize,
    moments: &'a [T],
    nodes: &'a mut [T],
    weights: &'a mut [T],
    ranks: &'a mut [i32],
    outcomes: Option<&'a mut [i32]>,
}

impl<T: Field> Rows<'_, T> {
    fn check(&self) -> Result<(), Error> {
        let count = self.ranks.len();
        expect("moments", count.saturating_mul(self.len), self.moments.len())?;
        expect("nodes", count.saturating_mul(self.stride), self.nodes.len())?;
        expect("weights", count.saturating_mul(self.stride), self.weights.len())?;
        expect("outcomes", count, self.outcomes.as_ref().map_or(count, |outcomes| outcomes.len()))
    }

    /// Gives up at most so many rows from the start, if any are left.
    fn take_first(&mut self, count: usize) -> Option<Self> {
        let count = Some(count.min(self.ranks.len())).filter(|&count| count > 0)?;
        Some(Self {
            len: self.len,
            stride: self.stride,
            moments: self.moments.split_off(..count * self.len)?,
            nodes: self.nodes.split_off_mut(..count * self.stride)?,
            weights: self.weights.split_off_mut(..count * self.stride)?,
            ranks: self.ranks.split_off_mut(..count)?,
            outcomes: self.outcomes.as_mut().and_then(|outcomes| outcomes.split_off_mut(..count)),
        })
    }

    fn solve(&mut self, batch: &Batch, route: &Route, extension: Option<Extension>, stage: &mut Stage) {
        match (T::FORMAT, extension) {
            (Format::Single, Some(Extension { family, close })) => self.on_lanes(stage, &|cells| {
                close(route, family, cells);
                refuse_beyond_singles(cells);
            }),
            (Format::Single | Format::DoubleDouble, None) => {
                self.on_lanes(stage, &|cells| route.solve(cells))
            }
            _ => {
                while let Some(row) = self.take_first(1) {
                    row.alone(batch, route, extension, stage);
                }
            }
        }
    }

    /// Has `solve` settle the rows as cells of doubles.
    fn on_lanes(&mut self, stage: &mut Stage, solve: &dyn Fn(&mut Cells)) {
        let has_lows = T::FORMAT == Format::DoubleDouble;
        let width = self.moments.len() + 2 * self.nodes.len();
        stage.resize(if has_lows { 2 * width } else { width }, 0.0);
        let (highs, lows) = stage.split_at_mut(width);
        for (part, numbers) in [&mut *highs, &mut *lows].into_iter().enumerate() {
            for (number, moment) in numbers.iter_mut().zip(self.moments) {
                *number = T::to_lane_parts(moment)[part];
            }
        }

        let (moments, rules) = self.tables(highs);
        let lows_of_cells = has_lows.then(|| self.tables(lows));
        let outcomes = self.outcomes.as_deref_mut();
        let mut cells = Cells::by_rows([self.len, self.stride], moments, rules, self.ranks, outcomes);
        cells.lows = lows_of_cells.map(|(moments, [nodes, weights])| Lows { moments, nodes, weights });
        solve(&mut cells);
        drop(cells);

        let starts = [self.moments.len(), self.moments.len() + self.nodes.len()];
        for (numbers, start) in [&mut *self.nodes, &mut *self.weights].into_iter().zip(starts) {
            for (place, (number, &high)) in numbers.iter_mut().zip(&highs[start..]).enumerate() {
                *number = T::from_lane_parts([high, if has_lows { lows[start + place] } else { 0.0 }]);
            }
        }
    }

    /// Cuts one part of a stage into moments, nodes and weights.
    fn tables<'s>(&self, numbers: &'s mut [f64]) -> (&'s [f64], [&'s mut [f64]; 2]) {
        let (moments, rules) = numbers.split_at_mut(self.moments.len());
        (moments, rules.split_at_mut(self.nodes.len()).into())
    }

    /// Settles one row that the lanes cannot, or cannot extend.
    fn alone(mut self, batch: &Batch, route: &Route, extension: Option<Extension>, stage: &mut Stage) {
        let bits = self.moments.iter().map(T::significand_bits).max().unwrap_or_default();
        let moments = self.moments[..route.job.len].iter().map(|moment| moment.clone().into());
        let wide = WideRow::new(batch, route, moments.collect(), T::FORMAT, bits);
        let mut code = [0];
        let wanted = self.outcomes.take();
        let mut row = Rows { outcomes: Some(&mut code), ..self };
        match wide.ordinary(row.stride) {
            Some(settled) => row.settle(settled, wide.bits()),
            None => row.on_lanes(stage, &|cells| route.solve(cells)),
        }
        if let Some(Extension { family, .. }) = extension {
            let is_realized = row.outcomes.as_deref() == Some(&[Outcome::Realized.code()]);
            match wide.extended(family, row.stride, is_realized) {
                Some(settled) => row.settle(settled, wide.bits()),
                None if is_realized && row.ranks[0] > 0 => code = [Outcome::Boundary.code()],
                None => {}
            }
        }
        wanted.into_iter().for_each(|outcomes| outcomes.copy_from_slice(&code));
    }

    /// Gives the one row its outcome and its rule.
    fn settle(&mut self, (outcome, rule): Settled, bits: u32) {
        let unused = [Number::from(0), Number::from(0)];
        for j in 0..self.stride {
            let [node, weight] = rule.get(j).unwrap_or(&unused);
            self.nodes[j] = T::from_number(node, bits);
            self.weights[j] = T::from_number(weight, bits);
        }
        self.ranks[0] = rank_code(outcome, rule.len());
        self.outcomes.iter_mut().for_each(|outcomes| outcomes[0] = outcome.code());
    }
}

/// Takes away the extended rules that singles cannot hold. Their check has left room for the rounding, but not for the range.
fn refuse_beyond_singles(cells: &mut Cells) {
    for row in 0..cells.ranks.len() {
        let (Table::Rows(nodes), Table::Rows(weights)) = (&cells.nodes, &cells.weights) else { return };
        let rank = usize::try_from(cells.ranks[row]).unwrap_or(0);
        let nodes = &nodes[row * cells.stride..][..rank];
        let weights = &weights[row * cells.stride..][..rank];
        let is_held = |&x: &f64| (x as f32).is_normal() || f64::from(x as f32) == x;
        if !(nodes.iter().chain(weights).all(is_held) && nodes.is_sorted_by(|&a, &b| (a as f32) < (b as f32)))
        {
            cells.settle(row, Outcome::OutOfRange, &[]);
        }
    }
}
