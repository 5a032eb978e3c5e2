//! The way of a block of rows to their closures.
//!
//! | step | settles |
//! | --- | --- |
//! | close on the lanes | rows whose moments are all clear of their limits, and those that fewer kernels match |
//! | the direct mode | the rest: a rank boundary is one that it reproduces |
//! | close the clear prefix | the rows that it truncates |
//!
//! A density that fails its check is tried again in double-double, and an extended rule alone, by a slower kernel. If that fails
//! too, the row keeps the rule of the direct mode.

use std::convert::Infallible;

use pulp::Simd;

use super::cells::{Cells, Table, UNDECIDED};
use super::dispatch::{LaneWork, in_double, in_double_double};
use super::group::{Group, Selection};
use super::job::Job;
use super::packed::Packed;
use super::route::{BLOCK, Route, retain, select};
use super::units::{are_finite, leave_units, rescale};
use crate::algo::closure::{Family, LEAST_MOMENTS, Mixer, Stopping, Work};
use crate::algo::invert::Criteria;
use crate::answer::Outcome;
use crate::scalar::{Arithmetic, Mask, Vector, vectorized};

/// Halving alone finds a width to all the digits of a double-double in this many steps.
const MOST_STEPS: usize = 128;

/// Rounding a lognormal width moves a moment by up to 2ε of its logarithm, which within the range of a double is less than this.
pub(super) const WIDTH_ROUNDING: f64 = 1.0 / (1u64 << 40) as f64;

/// The closure is a density, or else a rule with as many nodes as the cells have room for.
pub(super) struct Closing<'a, const IS_DENSITY: bool> {
    pub route: &'a Route<'a>,
    pub family: Family,
}

impl<const IS_DENSITY: bool> Closing<'_, IS_DENSITY> {
    /// Settles every row of one block.
    pub fn solve(&self, cells: &mut Cells) {
        // The steps tell each other their outcomes, whether or not the caller wants them.
        let mut spare = [0; BLOCK];
        let cells = &mut cells.with_outcomes(&mut spare);
        let job = &self.route.job;
        let count = cells.ranks.len();
        let prefixes = &mut [0; BLOCK];
        if self.close(job, cells, Selection::First(count), prefixes) {
            return;
        }
        let mut list = [0; BLOCK];
        let mut short_list = [0; BLOCK];
        let rows = select(&mut list, 0..count as u16, |row| cells.ranks[row] == UNDECIDED);
        self.close_again(
            job,
            cells,
            select(&mut short_list, rows.iter().copied(), |row| prefixes[row] == job.len as i32),
            prefixes,
        );
        let rows = retain(rows, |row| cells.ranks[row] == UNDECIDED);
        self.directly(cells, rows);

        // A density rests on an odd number of moments.
        let step = if IS_DENSITY { 2 } else { 1 };
        let is_truncated =
            |row: usize| cells.outcomes.as_ref().is_some_and(|codes| codes[row] == Outcome::Truncated.code());
        let rows = retain(rows, |row| {
            is_truncated(row) && (LEAST_MOMENTS as i32..job.len as i32).contains(&prefixes[row])
        });
        for len in (LEAST_MOMENTS..job.len).step_by(step) {
            let job = &Job { len, success: Outcome::Truncated, ..*job };
            let rows = select(&mut short_list, rows.iter().copied(), |row| {
                (len..len + step).contains(&(prefixes[row] as usize))
            });
            if !rows.is_empty() && !self.close(job, cells, Selection::Listed(rows), &mut [0; BLOCK]) {
                let rows = retain(rows, |row| cells.ranks[row] == UNDECIDED);
                self.close_again(job, cells, rows, &mut [0; BLOCK]);
                let rows = retain(rows, |row| cells.ranks[row] == UNDECIDED);
                self.directly(cells, rows);
            }
        }
    }

    /// Says whether it settled all the `rows`.
    fn close(&self, job: &Job, cells: &mut Cells, rows: Selection, prefixes: &mut [i32]) -> bool {
        in_double(
            job.arch,
            rows.len(),
            ClosingPass::<IS_DENSITY> { job, family: self.family, cells, rows, prefixes },
        )
    }

    /// For `rows` that are clear, and whose closure failed in doubles.
    fn close_again(&self, job: &Job, cells: &mut Cells, rows: &[u16], prefixes: &mut [i32]) {
        if rows.is_empty() {
            return;
        }
        let mut pass = ClosingPass::<IS_DENSITY> {
            job,
            family: self.family,
            cells,
            rows: Selection::Listed(rows),
            prefixes,
        };
        if const { IS_DENSITY } {
            in_double_double(job.arch, pass);
        } else {
            pass.extend_alone();
        }
    }

    /// Gives `rows` their ordinary rules.
    fn directly(&self, cells: &mut Cells, rows: &[u16]) {
        self.route.solve_listed(cells, rows);
        for row in rows.iter().map(|&row| usize::from(row)) {
            let rank = cells.ranks[row];
            let is_outside = self.route.is_mean_outside(cells, row);
            let Some(outcome) = cells.outcomes.as_mut().map(|outcomes| &mut outcomes[row]) else { continue };
            let is_realized = *outcome == Outcome::Realized.code();
            if is_realized && rank > 0 {
                *outcome = Outcome::Boundary.code();
            }
            if let Some((widths, matched)) = &mut cells.kernels {
                let own = if rank == 1 && is_outside { 1 } else { 2 * rank.max(0) };
                (widths[row], matched[row]) =
                    (0.0, if is_realized { self.route.job.len as i32 } else { own });
            }
        }
    }
}

/// Closes the selected rows, and says whether it settled them all. Each gets in `prefixes` how many of its moments are clear.
struct ClosingPass<'a, 'b, const IS_DENSITY: bool> {
    job: &'a Job<'a>,
    family: Family,
    cells: &'a mut Cells<'b>,
    rows: Selection<'a>,
    prefixes: &'a mut [i32],
}

impl<const IS_DENSITY: bool> LaneWork for ClosingPass<'_, '_, IS_DENSITY> {
    type Output = bool;

    #[inline(always)]
    fn run<S: Simd, F: Packed>(&mut self, simd: S, zero: F) -> bool {
        if const { IS_DENSITY } { self.mix(simd, &zero) } else { self.extend(simd, &zero) }
    }
}

impl<const IS_DENSITY: bool> ClosingPass<'_, '_, IS_DENSITY> {
    #[inline(never)]
    fn extend<F: Packed>(&mut self, simd: impl Simd, like: &F) -> bool {
        vectorized(
            simd,
            #[inline(always)]
            || {
                let len = self.job.len;
                let n = self.cells.stride;
                let zero = like.int(0);
                let mut settled = true;
                let mut work = Work::new(len, n, &zero);
                for start in (0..self.rows.len()).step_by(F::Part::WIDTH) {
                    let group = self.rows.group(start, F::Part::WIDTH);
                    let (criteria, [mass, length], clear) = self.enter(&group, &mut work, 0.0);
                    let mut passed = zero.int(len as i32).at_most(&clear);
                    if passed.any() {
                        passed = work.extended_rule(self.family, n, &criteria, passed);
                    }
                    let found = work.inversion(len);
                    let nodes = &mut found.nodes[..n];
                    let weights = &mut found.weights[..n];
                    passed = passed & leave_units(nodes, length) & leave_units(weights, mass);
                    settled &= self.leave(
                        &group,
                        [nodes, weights],
                        zero.int(n as i32),
                        (passed, zero.int(self.job.success.code())),
                    );
                }
                settled
            },
        )
    }

    #[cold]
    fn extend_alone(&mut self) {
        let len = self.job.len;
        let n = self.cells.stride;
        let mut work = Work::new(len, n, &0.0);
        for start in 0..self.rows.len() {
            let group = self.rows.group(start, 1);
            let (criteria, [mass, length], _) = self.enter(&group, &mut work, 0.0);
            let passed = work.stable_rule(self.family, n, &criteria);
            let found = work.inversion(len);
            let nodes = &mut found.nodes[..n];
            let weights = &mut found.weights[..n];
            match (passed, leave_units(nodes, length) & leave_units(weights, mass), &group) {
                (Some(true), true, _) => {
                    _ = self.leave(&group, [nodes, weights], n as f64, (true, self.job.success.code().into()))
                }
                (None | Some(true), _, Group::Run(row)) => self.cells.settle(*row, Outcome::OutOfRange, &[]),
                _ => {}
            }
        }
    }

    #[inline(never)]
    fn mix<F: Packed>(&mut self, simd: impl Simd, like: &F) -> bool {
        vectorized(
            simd,
            #[inline(always)]
            || {
                let len = self.job.len;
                let zero = like.int(0);
                let mut settled = true;
                let mut mixer = Mixer::new(simd, self.family, len, &zero);
                let all = zero.int(len as i32);
                let [mut nodes, mut weights] = [(); 2].map(|()| vec![zero; self.cells.stride]);
                let stopping =
                    Stopping { most_steps: MOST_STEPS, noise: zero, step: &|_| Ok::<(), Infallible>(()) };
                for start in (0..self.rows.len()).step_by(F::Part::WIDTH) {
                    let group = self.rows.group(start, F::Part::WIDTH);
                    let (criteria, [mass, length], clear) =
                        self.enter(&group, &mut mixer.work, WIDTH_ROUNDING);
                    let needs_more_digits = mixer.allow_for_rounding(&criteria.ends);
                    let Ok(lacks_digits) = mixer.mix(&criteria, &clear, &stopping);
                    let is_whole = all.at_most(&mixer.matched);
                    // Double-double is the last try, and its kernels need only be as good as a shorter row's.
                    let is_final = if const { F::IS_DOUBLE } {
                        !lacks_digits
                    } else {
                        zero.int(len as i32 - 2).at_most(&mixer.matched)
                    };
                    let mut passed = is_whole | all.at_most(&clear) & is_final;
                    if const { F::IS_DOUBLE } && needs_more_digits.any() {
                        // Such a row counts as clear, so that double-double surveys it again.
                        passed = passed & !needs_more_digits;
                        group.store_integers(F::choose(needs_more_digits, all, clear).high(), self.prefixes);
                    }
                    mixer.place(&criteria.ends, &mut nodes, &mut weights);
                    let mut width = [self.family.width(mixer.spread, ln_1p)];
                    if self.family.width_is_length() {
                        passed = passed & leave_units(&mut width, length);
                    }
                    passed = passed & leave_units(&mut nodes, length) & leave_units(&mut weights, mass);
                    let outcome = F::choose(
                        is_whole,
                        zero.int(self.job.success.code()),
                        zero.int(Outcome::Truncated.code()),
                    );
                    settled &= self.leave(&group, [&mut nodes, &mut weights], mixer.rank, (passed, outcome));
                    if let Some((widths, matched)) = &mut self.cells.kernels {
                        group.store(&width, &mut Table::Rows(widths));
                        group.store_integers(mixer.matched.high(), matched);
                    }
                }
                settled
            },
        )
    }

    /// Loads a group in units of its own, and surveys it with a tolerance that is less by a `reserve`. Gives its criteria, its
    /// units, and how many of its moments are clear.
    #[inline(always)]
    fn enter<F: Packed>(
        &mut self,
        group: &Group,
        work: &mut Work<F>,
        reserve: f64,
    ) -> (Criteria<F>, [F::Part; 2], F) {
        let zero = work.moments[0].int(0);
        work.moments.fill(zero);
        group.load(&self.cells.moments, self.cells.len, &mut work.moments);
        let is_sound = are_finite(&work.moments)
            & zero.constant(self.job.direct.unwrap_or_default()).below(&work.moments[0]);
        let mut criteria = Criteria { direct: false, ..self.job.criteria(zero) };
        criteria.budget -= zero.constant(reserve);
        let units = rescale(&mut work.moments, &mut criteria, None);
        let clear = F::choose(is_sound, work.survey(&criteria), zero);
        group.store_integers(clear.high(), self.prefixes);
        (criteria, units, clear)
    }

    /// Stores a group, and says whether every lane has `passed`. The others are undecided.
    #[inline(always)]
    fn leave<F: Packed>(
        &mut self,
        group: &Group,
        [nodes, weights]: [&mut [F]; 2],
        rank: F,
        (passed, outcome): (F::Mask, F),
    ) -> bool {
        let undecided = rank.int(UNDECIDED);
        group.store(nodes, &mut self.cells.nodes);
        group.store(weights, &mut self.cells.weights);
        group.store_integers(F::choose(passed, rank, undecided).high(), self.cells.ranks);
        if let Some(outcomes) = &mut self.cells.outcomes {
            group.store_integers(F::choose(passed, outcome, undecided).high(), outcomes);
        }
        !(!passed).any()
    }
}

/// `ln(1 + x)` in each lane, to the digits of a double.
#[inline(always)]
fn ln_1p<F: Packed>(x: F) -> F {
    let mut high = *x.high();
    for lane in high.lanes_mut() {
        *lane = libm::log1p(*lane);
    }
    F::from_parts(high, high.int(0))
}
