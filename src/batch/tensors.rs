//! Batches of tensors.
//!
//! A tensor's entries are the moments of the weights `αᵈ` at the slopes `β/α`, so its row takes the [route](super::route) of moments on
//! the half-line. One more pass turns each rule into vectors, and checks those. The ladder takes the rest, and with it every row that
//! has the vector `(0, β)`.

use std::sync::Mutex;

use pulp::Simd;

use super::alone::Fallback;
use super::cells::{Cells, Scratch, Table, UNDECIDED, expect, rank_code};
use super::dispatch::{LaneWork, in_double};
use super::fields::{Stage, rows_on_stage};
use super::group::Selection;
use super::job::{Job, LaneSupport};
use super::options::{Batch, Mode};
use super::packed::Packed;
use super::route::Route;
use crate::algo::{NEAR_BITS, next_moment, vector_slack};
use crate::answer::Outcome;
use crate::error::Error;
use crate::problem::Form;
use crate::scalar::{
    Arithmetic, Floating, Format, LEAST_NORMAL, Number, Vector, inline_power, power_of_two, root_of_doubles,
    vectorized,
};
use crate::solver::Rule;

impl Batch {
    /// Decomposes the tensors whose entries lie one after another in `entries`, with the verdict of
    /// [`Solver::decompose`](crate::Solver::decompose). One bad row never stops the others.
    ///
    /// Each row gets [`rule_len`](Self::rule_len) `vectors`, by rising node and with the unused ones zero. It gets in `ranks` its number
    /// of vectors, or the negative [code](crate::Outcome::code) of a row that has none. The vectors are checked against the entries.
    /// The support, the mode and the fallback are for moments, and are ignored.
    ///
    /// ```
    /// use bincp::{Batch, Outcome};
    ///
    /// let tensors = [9.0, 6.0, 6.0, 9.0, /* not CP */ 1.0, 2.0, 1.0, 9.0];
    /// let mut vectors = [[0.0; 2]; 4];
    /// let mut ranks = [0; 2];
    /// Batch::new(4)?.decompose_into(&tensors, &mut vectors, &mut ranks)?;
    /// assert_eq!(ranks, [2, Outcome::NotRealizable.code()]);
    /// approx::assert_relative_eq!(vectors[..2].as_flattened()[..], [2.0, 1.0, 1.0, 2.0], max_relative = 1e-15);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// Nothing is written after a bad call.
    ///
    /// - [`Error::WrongLength`] if a slice has the wrong length.
    /// - [`Error::BadTolerance`], [`Error::ToleranceTooFine`] or [`Error::BadEmptyBelow`] for a bad option.
    /// - [`Error::NodesOfTensor`] if the batch has [`nodes`](Self::nodes), an extension or a rule by name.
    /// - [`Error::Interrupted`] if the callback asked to stop.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn decompose_into(
        &self,
        entries: &[f64],
        vectors: &mut [[f64; 2]],
        ranks: &mut [i32],
    ) -> Result<(), Error> {
        if self.chooses_moments() {
            return Err(Error::NodesOfTensor);
        }
        let len = self.len;
        let stride = self.rule_len();
        expect("entries", ranks.len().saturating_mul(len), entries.len())?;
        expect("vectors", ranks.len().saturating_mul(stride), vectors.len())?;
        let batch = Self {
            support: None,
            bounds: LaneSupport::HALF_LINE,
            fallback: Fallback::Status,
            ..self.clone()
        };
        let mut route = batch.route(len, Rule::Auto, Mode::Verdict, Format::Double)?;
        route.row.rule = self.rule;

        let share = rows_on_stage(2 * stride);
        let shares = ranks.len().div_ceil(share);
        let blocks = entries.chunks(share * len).zip(vectors.chunks_mut(share * stride));
        let blocks = Mutex::new(blocks.zip(ranks.chunks_mut(share)));
        self.on_threads(shares, &|| {
            let stage = &mut Stage::new();
            while let Some(((entries, vectors), ranks)) =
                blocks.lock().ok().and_then(|mut blocks| blocks.next())
            {
                Tensors { len, stride, entries, vectors, ranks }.solve(&route, stage);
            }
        });
        route.row.finish()
    }
}

/// One block of the caller's rows.
struct Tensors<'a> {
    len: usize,
    stride: usize,
    entries: &'a [f64],
    vectors: &'a mut [[f64; 2]],
    ranks: &'a mut [i32],
}

impl Tensors<'_> {
    #[cfg_attr(not(debug_assertions), inline)]
    fn solve(self, route: &Route, stage: &mut Stage) {
        let Self { len, stride, entries, vectors, ranks } = self;
        let job = &route.job;
        // The upper rule has the vector (0, β).
        if route.row.rule == Rule::Upper || !route.has_lanes() {
            ranks.fill(UNDECIDED);
        } else {
            stage.resize(2 * vectors.len(), 0.0);
            let (slopes, weights) = stage.split_at_mut(vectors.len());
            let cells = &mut Cells::by_rows([len, stride], entries, [slopes, weights], ranks, None);
            route.on_lanes(cells);
            in_double(
                job.arch,
                cells.ranks.len(),
                VectorPass { job, cells, vectors: vectors.as_flattened_mut() },
            );
        }

        for (row, rank) in ranks.iter_mut().enumerate().filter(|(_, rank)| **rank < 0) {
            let vectors = &mut vectors[row * stride..][..stride];
            vectors.fill([0.0; 2]);
            if *rank == UNDECIDED {
                let entries = entries[row * len..][..len].iter().map(Number::from);
                let data = route.row.data(entries, Form::Entries, job.tolerance.into());
                let (outcome, found) = route
                    .row
                    .on_ladder(data, job.format, stride, false)
                    .unwrap_or((Outcome::Undecided, Vec::new()));
                for (vector, found) in vectors.iter_mut().zip(&found) {
                    *vector = found.each_ref().map(Number::to_f64);
                }
                *rank = rank_code(outcome, found.len());
            }
        }
    }
}

/// Turns the rule of each row into `vectors`. A row becomes undecided if they fail their check.
struct VectorPass<'a, 'b> {
    job: &'a Job<'a>,
    cells: &'a mut Cells<'b>,
    vectors: &'a mut [f64],
}

impl LaneWork for VectorPass<'_, '_> {
    type Output = ();

    #[inline(never)]
    fn run<S: Simd, F: Packed>(&mut self, simd: S, like: F) {
        vectorized(
            simd,
            #[inline(always)]
            || {
                let Cells { len, stride, .. } = *self.cells;
                let (Table::Rows(all_slopes), Table::Rows(all_weights)) =
                    (&self.cells.nodes, &self.cells.weights)
                else {
                    return;
                };
                let zero = like.high().int(0);
                let budget = zero.constant(self.job.tolerance - vector_slack(len, &0.0));
                let mut room = Scratch::new();
                room.resize(len + 4 * stride, zero);
                let (entries, room) = room.split_at_mut(len);
                let (rule, vectors) = room.split_at_mut(2 * stride);
                let (slopes, weights) = rule.split_at_mut(stride);
                let rows = Selection::First(self.cells.ranks.len());
                for start in (0..rows.len()).step_by(F::Part::WIDTH) {
                    let group = rows.group(start, F::Part::WIDTH);
                    group.load(&self.cells.moments, len, entries);
                    group.load(&Table::Rows(all_slopes), stride, slopes);
                    group.load(&Table::Rows(all_weights), stride, weights);
                    let is_doubtful = may_reach_second_axis(slopes, len);
                    to_vectors(slopes, weights, len - 1, vectors);
                    let has_failed = is_doubtful | !reproduces(entries, slopes, weights, budget);
                    group.store(vectors, &mut Table::Rows(self.vectors));
                    let mut ranks = group.load_integers(&zero, self.cells.ranks);
                    ranks.assign_where(has_failed & zero.below(&ranks), zero.int(UNDECIDED));
                    group.store_integers(&ranks, self.cells.ranks);
                }
            },
        );
    }
}

/// The lanes in which a rule of full rank at even order has a last slope that is [near](crate::algo::is_near) infinity. The solver may
/// put that vector on the second axis. With two slopes that needs `a[1] = 0`, and then there is no rule.
#[inline(always)]
fn may_reach_second_axis<V: Vector>(slopes: &[V], len: usize) -> V::Mask {
    match slopes {
        [_, .., before, last] if len % 2 == 1 => {
            (*before * last.constant(power_of_two(NEAR_BITS))).below(last)
        }
        _ => slopes[0].below(&slopes[0]),
    }
}

/// Puts α and β of each term in `vectors`, and replaces the `slopes` and `weights` by those that these stand for. A weight that is too
/// near underflow becomes NaN.
#[inline(always)]
fn to_vectors<V: Vector>(slopes: &mut [V], weights: &mut [V], order: usize, vectors: &mut [V]) {
    let zero = slopes[0].int(0);
    let least = zero.constant(LEAST_NORMAL);
    for j in 0..slopes.len() {
        let is_used = zero.below(&weights[j]);
        let alpha = root_of_doubles(weights[j].larger(least), order);
        let beta = alpha * slopes[j];
        let has_digits = least.below(&weights[j]) & (least.below(&beta) | slopes[j].at_most(&zero));
        vectors[2 * j] = V::choose(is_used, alpha, zero);
        vectors[2 * j + 1] = beta;
        slopes[j] = beta / alpha;
        let weight = V::choose(has_digits, inline_power(&alpha, order), zero.constant(f64::NAN));
        weights[j] = V::choose(is_used, weight, zero);
    }
}

/// The lanes in which the terms give each entry within the relative `budget`. The `weights` are used up.
#[inline(always)]
fn reproduces<V: Vector>(entries: &[V], slopes: &[V], weights: &mut [V], budget: V) -> V::Mask {
    let zero = budget.int(0);
    // What the sums may have lost to underflow. The rule has shown already that an entry is 0 only if its terms are.
    let margin = zero.constant(-LEAST_NORMAL);
    let mut holds = zero.at_most(&zero);
    for entry in entries {
        let sum = next_moment(weights, slopes, &zero);
        let error = (sum - *entry).absolute();
        holds = holds & (error.below(&sum.times_plus(&budget, &margin)) | (sum + error).at_most(&zero));
    }
    holds
}
