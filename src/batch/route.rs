//! The way of a block of rows, from the cheapest pass to the most costly. Each works on the rows that are still undecided.
//!
//! | pass | settles | in the direct mode |
//! | --- | --- | --- |
//! | invert in doubles | empty cells, point masses, well-conditioned rows | nearly every row |
//! | refute, and invert the prefix | plain violations | a mean outside the support |
//! | invert in double-double | rows whose rule needed more digits | the same |
//! | one row at a time | the rest, on the ladder | the rest, by its mass alone |

use std::sync::atomic::{AtomicBool, Ordering};

use super::cells::{Cells, UNDECIDED};
use super::dispatch::{in_double, in_double_double};
use super::group::Selection;
use super::invert::Pass;
use super::job::Job;
use super::refute::Refutation;
use crate::answer::{Decomposition, Outcome, Verdict};
use crate::error::Error;
use crate::problem::{Data, Form, Objective, Support};
use crate::scalar::{Format, Number};
use crate::solver::{
    Posed, Rule, Settings, Watch, decompose, decompose_after_lanes, longest_rule, prefix_rule, repair,
};

/// Rows go through all their passes this many at a time, while they are in the cache. It is also a thread's share.
pub(super) const BLOCK: usize = 4096;

/// What a row gets that is not realizable.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fallback {
    /// No rule, and [`Outcome::NotRealizable`].
    #[default]
    Status,
    /// The rule of its longest realizable prefix. A mass alone goes to the point of the support nearest the mean.
    Prefix,
    /// The rule of the nearest realizable moments in the relative norm, with the mass kept if it is positive.
    Repair,
}

/// A row's outcome, and its nodes with their weights.
type Settled = (Outcome, Vec<[f64; 2]>);

pub(super) struct Route<'a> {
    pub job: Job<'a>,
    /// `None` for the half-line.
    pub support: Option<&'a Support>,
    pub rule: Rule,
    pub fallback: Fallback,
    pub watch: &'a Watch,
    /// Once it is, no further row goes to the ladder.
    pub is_interrupted: AtomicBool,
}

impl Route<'_> {
    /// Settles every row of one block.
    #[inline(always)]
    pub fn solve(&self, cells: &mut Cells) {
        let job = &self.job;
        let count = cells.ranks.len();
        if job.tolerance == 0.0 || !job.bounds.is_held {
            (0..count).for_each(|row| self.alone(cells, row));
        } else if !in_double(job.arch, count, Pass { job, cells, rows: Selection::First(count) }) {
            self.later_passes(cells);
        }
    }

    /// Settles these `rows`, which must be all that are undecided.
    pub fn solve_listed(&self, cells: &mut Cells, rows: &[u16]) {
        if !in_double(
            self.job.arch,
            rows.len(),
            Pass { job: &self.job, cells, rows: Selection::Listed(rows) },
        ) {
            self.later_passes(cells);
        }
    }

    #[inline(never)]
    fn later_passes(&self, cells: &mut Cells) {
        let job = &self.job;
        let mut list = [0; BLOCK];
        let mut rows = select(&mut list, 0..cells.ranks.len() as u16, |row| cells.ranks[row] == UNDECIDED);
        if job.direct.is_some() {
            for row in rows.iter().map(|&row| usize::from(row)) {
                if self.is_mean_outside(cells, row, job.tolerance) {
                    self.mass_alone(cells, row);
                }
            }
            rows = retain(rows, |row| cells.ranks[row] == UNDECIDED);
        } else if self.fallback != Fallback::Repair {
            let prefixes = &mut [0; BLOCK];
            let listed = Selection::Listed(rows);
            in_double(job.arch, rows.len(), Refutation { job, cells, rows: listed, prefixes });
            self.settle_violations(cells, rows, prefixes);
            rows = retain(rows, |row| prefixes[row] == job.len as i32);
        }
        in_double_double(job.arch, Pass { job, cells, rows: Selection::Listed(rows) });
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
            match (self.fallback, len) {
                (Fallback::Status, _) => cells.settle(row, Outcome::NotRealizable, &[]),
                (_, 0 | 1) => self.mass_alone(cells, row),
                _ => {}
            }
        }
        let mut list = [0; BLOCK];
        let mut above = if self.fallback == Fallback::Status { 0 } else { self.job.len };
        while let Some(len @ 2..) = lengths().map(|(_, len)| len).filter(|&len| len < above).max() {
            above = len;
            let ends = &self.job.bounds.ends;
            let Ok(member) = prefix_rule(self.rule, len, ends).member(len - 1, ends) else {
                continue;
            };
            let job = &Job { len, member, success: Outcome::Truncated, ..self.job };
            let rows = select(&mut list, rows.iter().copied(), |row| prefixes[row] == len as i32);
            if !in_double(job.arch, rows.len(), Pass { job, cells, rows: Selection::Listed(rows) }) {
                let rows = Selection::Listed(retain(rows, |row| cells.ranks[row] == UNDECIDED));
                in_double_double(job.arch, Pass { job, cells, rows });
            }
        }
    }

    /// Settles a row that the lanes have left.
    #[cold]
    fn alone(&self, cells: &mut Cells, row: usize) {
        if self.job.direct.is_some() {
            return self.mass_alone(cells, row);
        }
        let (outcome, rule) = match self.on_ladder((0..self.job.len).map(|k| cells.moment(row, k))) {
            Ok(Some((_, rule))) if rule.len() > cells.stride => (Outcome::Undecided, Vec::new()),
            Ok(Some(solved)) => solved,
            Ok(None) => return self.mass_alone(cells, row),
            Err(Error::NotFinite { .. }) => (Outcome::NotFinite, Vec::new()),
            Err(Error::OutOfRange) => (Outcome::OutOfRange, Vec::new()),
            Err(error) => {
                self.is_interrupted.fetch_or(error == Error::Interrupted, Ordering::Relaxed);
                (Outcome::Undecided, Vec::new())
            }
        };
        cells.settle(row, outcome, &rule);
    }

    /// `None` if the prefix that the row should get is its mass alone.
    fn on_ladder(&self, moments: impl Iterator<Item = f64>) -> Result<Option<Settled>, Error> {
        if self.is_interrupted.load(Ordering::Relaxed) {
            return Err(Error::Interrupted);
        }
        let data =
            Data::new(moments.map(Number::from), Form::Moments, self.support.cloned().unwrap_or_default())?;
        let data = Posed::from(Data { tolerance: self.job.tolerance.into(), ..data });
        let settings =
            Settings { rule: self.rule, watch: self.watch.clone(), ..Settings::new(Format::Double) };
        let decompose = if data.is_exact() { decompose } else { decompose_after_lanes };
        Ok(match (decompose(&data, &settings)?, self.fallback) {
            (Verdict::Cp(terms), _) => Some((Outcome::Realized, pairs(terms))),
            (Verdict::Limit(terms), _) => Some((Outcome::Limit, pairs(terms))),
            (Verdict::Undecided(_), _) => Some((Outcome::Undecided, Vec::new())),
            (Verdict::NotCp(_), Fallback::Status) => Some((Outcome::NotRealizable, Vec::new())),
            (Verdict::NotCp(_), Fallback::Prefix) => {
                longest_rule(&data, &settings)?.map(|terms| (Outcome::Truncated, pairs(terms)))
            }
            (Verdict::NotCp(_), Fallback::Repair) => {
                let objective = Objective::new().keep((data.entries[0] > 0.into()).then_some(0));
                Some((Outcome::Repaired, pairs(repair(&data, &objective, &settings)?.decomposition)))
            }
        })
    }

    /// Whether a row's mean is past an end by more than this `share` of that end.
    pub fn is_mean_outside(&self, cells: &Cells, row: usize, share: f64) -> bool {
        let [mass, first] = [0, 1].map(|k| cells.moment(row, k));
        let ends = &self.job.bounds.ends;
        let moved = |end: f64, by: f64| end.abs().mul_add(by, end) * mass;
        ends.lower.is_some_and(|end| first < moved(end.high, -share))
            || ends.upper.is_some_and(|end| first > moved(end.high, share))
    }

    /// Gives a row its mass, if that is positive, at the point of the support that is nearest to its mean.
    fn mass_alone(&self, cells: &mut Cells, row: usize) {
        let [mass, first] = [0, 1].map(|k| cells.moment(row, k));
        let ends = self.job.bounds.ends.map(|end| end.high);
        let node = (first / mass)
            .max(ends.lower.unwrap_or(f64::NEG_INFINITY))
            .min(ends.upper.unwrap_or(f64::INFINITY));
        // A mean that underflows is lost unless it gives the first moment, to its tolerance or its last digit.
        let allowed = self.job.tolerance.max(2.0 * f64::EPSILON) * first.abs() + f64::from_bits(1);
        let is_held = self.is_mean_outside(cells, row, 0.0) || node.mul_add(mass, -first).abs() <= allowed;
        if mass <= 0.0 {
            cells.settle(row, Outcome::Truncated, &[]);
        } else if node.is_finite() && is_held {
            cells.settle(row, Outcome::Truncated, &[[node + 0.0, mass]]);
        } else {
            cells.settle(row, Outcome::OutOfRange, &[]);
        }
    }
}

/// The nodes with their weights.
fn pairs(terms: Decomposition<Number>) -> Vec<[f64; 2]> {
    terms.nodes().iter().zip(terms.weights()).map(|(node, weight)| [node.to_f64(), weight.to_f64()]).collect()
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
