//! The way of a block of rows, from the cheapest pass to the most costly. Each works on the rows that are still undecided.
//!
//! | pass | settles | in the direct mode |
//! | --- | --- | --- |
//! | invert in doubles | empty cells, point masses, well-conditioned rows | nearly every row |
//! | refute, and invert the prefix | plain violations | a mean outside the support |
//! | invert in double-double | rows whose rule needed more digits | the same |
//! | one row at a time | the rest, on the ladder | the rest, by its mass alone |
//!
//! Rows of double-doubles are inverted in that precision at once, and not again.

use super::alone::{Alone, Fallback, mass_alone};
use super::cells::{Cells, UNDECIDED};
use super::dispatch::{in_double, in_double_double};
use super::group::Selection;
use super::invert::Pass;
use super::job::Job;
use super::refute::Refutation;
use crate::answer::Outcome;
use crate::list::IntoVec;
use crate::problem::Form;
use crate::scalar::{Format, Number, Real, Twofold};
use crate::solver::prefix_rule;

/// Rows go through all their passes this many at a time, while they are in the cache. It is also a thread's share.
pub(super) const BLOCK: usize = 4096;

pub(super) struct Route<'a> {
    pub job: Job<'a>,
    /// For a row that leaves the lanes.
    pub row: Alone<'a>,
}

impl Route<'_> {
    /// Settles every row of one block.
    #[inline(always)]
    pub fn solve(&self, cells: &mut Cells) {
        if !self.on_lanes(cells) {
            self.settle_rest(cells);
        }
    }

    /// Settles these `rows`, which must be all that are undecided.
    pub fn solve_listed(&self, cells: &mut Cells, rows: &[u16]) {
        if !self.first_pass(&self.job, cells, Selection::Listed(rows)) {
            self.later_passes(cells);
            self.settle_rest(cells);
        }
    }

    /// Takes a block through the passes on the lanes. `false` means that rows may be left undecided.
    #[inline(always)]
    pub fn on_lanes(&self, cells: &mut Cells) -> bool {
        if !self.has_lanes() {
            cells.ranks.fill(UNDECIDED);
            return false;
        }
        let is_settled = self.first_pass(&self.job, cells, Selection::First(cells.ranks.len()));
        if !is_settled {
            self.later_passes(cells);
        }
        is_settled
    }

    /// The lanes cannot read a row exactly, nor work on a support whose ends they do not hold.
    #[inline(always)]
    pub fn has_lanes(&self) -> bool {
        self.job.tolerance != 0.0 && self.job.bounds.is_held
    }

    /// Inverts `rows` in the lowest precision that holds them, and says whether that settled them all.
    #[inline(always)]
    fn first_pass(&self, job: &Job, cells: &mut Cells, rows: Selection) -> bool {
        if job.format == Format::DoubleDouble {
            in_double_double(job.arch, Pass { job, cells, rows })
        } else {
            in_double(job.arch, rows.len(), Pass { job, cells, rows })
        }
    }

    /// Inverts `rows` that the first pass has left, if the lanes have a higher precision.
    fn second_pass(&self, job: &Job, cells: &mut Cells, rows: &[u16]) {
        if job.format != Format::DoubleDouble {
            in_double_double(job.arch, Pass { job, cells, rows: Selection::Listed(rows) });
        }
    }

    #[inline(never)]
    fn later_passes(&self, cells: &mut Cells) {
        let job = &self.job;
        let mut list = [0; BLOCK];
        let mut rows = select(&mut list, 0..cells.ranks.len() as u16, |row| cells.ranks[row] == UNDECIDED);
        if job.direct.is_some() {
            for row in rows.iter().map(|&row| usize::from(row)) {
                if self.is_mean_outside(cells, row) {
                    self.mass_alone(cells, row);
                }
            }
            rows = retain(rows, |row| cells.ranks[row] == UNDECIDED);
        } else if self.row.fallback != Fallback::Repair {
            let prefixes = &mut [0; BLOCK];
            let listed = Selection::Listed(rows);
            in_double(job.arch, rows.len(), Refutation { job, cells, rows: listed, prefixes });
            self.settle_violations(cells, rows, prefixes);
            rows = retain(rows, |row| prefixes[row] == job.len as i32);
        }
        self.second_pass(job, cells, rows);
    }

    #[inline(never)]
    fn settle_rest(&self, cells: &mut Cells) {
        for row in 0..cells.ranks.len() {
            if cells.ranks[row] == UNDECIDED {
                self.alone(cells, row);
            }
        }
    }

    /// Gives the fallback to those `rows` whose `prefixes` are not all of their moments.
    fn settle_violations(&self, cells: &mut Cells, rows: &[u16], prefixes: &[i32]) {
        let lengths = || rows.iter().map(|&row| (usize::from(row), prefixes[usize::from(row)] as usize));
        for (row, len) in lengths().filter(|&(_, len)| len < self.job.len) {
            match (self.row.fallback, len) {
                (Fallback::Status, _) => cells.settle(row, Outcome::NotRealizable, &[]),
                (_, 0 | 1) => self.mass_alone(cells, row),
                _ => {}
            }
        }
        let mut list = [0; BLOCK];
        let mut above = if self.row.fallback == Fallback::Status { 0 } else { self.job.len };
        while let Some(len @ 2..) = lengths().map(|(_, len)| len).filter(|&len| len < above).max() {
            above = len;
            let ends = &self.job.bounds.ends;
            let Ok(member) = prefix_rule(self.row.rule, len, ends).member(len - 1, ends) else {
                continue;
            };
            let job = &Job { len, member, success: Outcome::Truncated, ..self.job };
            let rows = select(&mut list, rows.iter().copied(), |row| prefixes[row] == len as i32);
            if !self.first_pass(job, cells, Selection::Listed(rows)) {
                let rows = retain(rows, |row| cells.ranks[row] == UNDECIDED);
                self.second_pass(job, cells, rows);
            }
        }
    }

    /// Settles a row that the lanes have left.
    #[cold]
    fn alone(&self, cells: &mut Cells, row: usize) {
        let Job { len, format, tolerance, direct, .. } = self.job;
        let number = |k| match cells.lows {
            Some(_) => cells.twofold(row, k).to_number(),
            None => cells.moment(row, k).into(),
        };
        let settled = if direct.is_some() {
            None
        } else {
            let data = self.row.data((0..len).map(number), Form::Moments, tolerance.into());
            // Only a row that has had a precision above its own can do without the ladder's inversion.
            self.row.on_ladder(data, format, cells.stride, self.has_lanes() && cells.lows.is_none())
        };
        let Some((outcome, rule)) = settled else { return self.mass_alone(cells, row) };
        let twofold = |term: &[Number; 2]| term.each_ref().map(|x| Twofold::default().rounded(x, 0));
        cells.settle(row, outcome, &rule.iter().map(twofold).into_vec());
    }

    /// Whether a row's mean is past an end by more than the tolerance of that end.
    pub fn is_mean_outside(&self, cells: &Cells, row: usize) -> bool {
        let [mass, first] = [0, 1].map(|k| cells.moment(row, k));
        let ends = &self.job.bounds.ends;
        let share = self.job.tolerance;
        let moved = |end: f64, by: f64| end.abs().mul_add(by, end) * mass;
        ends.lower.is_some_and(|end| first < moved(end.high, -share))
            || ends.upper.is_some_and(|end| first > moved(end.high, share))
    }

    /// Gives a row [its mass alone](mass_alone).
    fn mass_alone(&self, cells: &mut Cells, row: usize) {
        let Job { bounds, format, tolerance, .. } = self.job;
        let moments = [0, 1].map(|k| cells.twofold(row, k));
        let (outcome, term) = if cells.lows.is_some() {
            mass_alone(moments, &bounds.ends, Twofold::new(tolerance), format)
        } else {
            let ends = bounds.ends.map(|end| end.high);
            let (outcome, term) = mass_alone(moments.map(|moment| moment.high), &ends, tolerance, format);
            (outcome, term.map(|term| term.map(Twofold::new)))
        };
        cells.settle(row, outcome, term.as_slice());
    }
}

/// Those `rows` that are `wanted`, in `list`. There is no branch to mispredict.
#[inline]
pub(super) fn select(
    list: &mut [u16],
    rows: impl Iterator<Item = u16>,
    wanted: impl Fn(usize) -> bool,
) -> &mut [u16] {
    let mut count = 0;
    for row in rows {
        list[count] = row;
        count += usize::from(wanted(row.into()));
    }
    &mut list[..count]
}

/// The same in place.
#[inline]
pub(super) fn retain(rows: &mut [u16], wanted: impl Fn(usize) -> bool) -> &mut [u16] {
    let mut count = 0;
    for place in 0..rows.len() {
        rows[count] = rows[place];
        count += usize::from(wanted(rows[place].into()));
    }
    &mut rows[..count]
}
