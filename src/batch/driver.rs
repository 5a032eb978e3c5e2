//! Inverts many rows of `f64` moments: vector lanes first, and the ladder for the rows that they leave.

use rayon::prelude::*;

use super::vector::{Instructions, Job, Rows};
use crate::answer::{Decomposition, Outcome, Rules, Verdict};
use crate::error::Error;
use crate::problem::{DEFAULT_EPSILONS, Data, Form, Objective, Support, check_length};
use crate::scalar::{Format, Number};
use crate::solver::{
    RESERVED_EPSILONS, Rule, Settings, decompose, decompose_after_lanes, longest_rule, repair,
};

/// Rows go through all their passes this many at a time, while they are in the cache. It is also a thread's share.
const BLOCK: usize = 4096;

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

/// Turns rows of moments into quadrature rules, each one checked, at a few nanoseconds a moment.
///
/// A row's result is that of [`Solver::decompose`](crate::Solver::decompose) in `f64`, and does not depend on its
/// place in the batch, the number of threads or the instruction set. With one thread and up to 20 moments, rows
/// that are empty, a point mass or well inside the cone allocate nothing.
///
/// ```
/// use bincp::{Batch, Outcome, Rules};
///
/// let cells = [2.0, 4.0, 10.0, 28.0, /* empty */ 0.0, 0.0, 0.0, 0.0, /* corrupt */ 1.0, 2.0, 1.0, 9.0];
/// let mut rules = Rules::new();
/// Batch::new(4)?.invert(&cells, &mut rules)?;
/// assert_eq!(rules.get(0).unwrap().nodes(), [1.0, 3.0]);
/// assert!(rules.get(1).unwrap().nodes().is_empty());
/// assert_eq!(rules.get(2).unwrap().outcome(), Outcome::NotRealizable);
/// # Ok::<(), bincp::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Batch {
    len: usize,
    support: Support,
    rule: Rule,
    tolerance: f64,
    fallback: Fallback,
    threads: usize,
    instructions: Instructions,
}

impl Batch {
    /// For rows of `len` moments on `[0, ∞)`, with the tolerance `8·len·ε`, on the calling thread.
    ///
    /// # Errors
    /// If `len` is below 2 or past the [limits](crate::limits).
    #[inline]
    pub fn new(len: usize) -> Result<Self, Error> {
        check_length(len)?;
        let (support, rule, fallback, instructions) = Default::default();
        Ok(Self {
            len,
            support,
            rule,
            tolerance: epsilons(DEFAULT_EPSILONS, len),
            fallback,
            threads: 1,
            instructions,
        })
    }

    /// Where the nodes may lie.
    #[inline]
    pub fn support(self, support: Support) -> Self {
        Self { support, ..self }
    }

    /// Chooses among several rules.
    #[inline]
    pub fn rule(self, rule: Rule) -> Self {
        Self { rule, ..self }
    }

    /// The relative tolerance: at least `4·len·ε`, or zero to read each row exactly, which is far slower.
    #[inline]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// What a row gets that is not realizable.
    #[inline]
    pub fn fallback(self, fallback: Fallback) -> Self {
        Self { fallback, ..self }
    }

    /// The most threads to use, with 0 for one on each core. They live only as long as a call.
    #[inline]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Limits the instruction set.
    #[inline]
    pub fn instructions(self, instructions: Instructions) -> Self {
        Self { instructions, ..self }
    }

    /// The most nodes of a rule: `(len + 1)/2`, or `len/2 + 1` for Lobatto's.
    #[inline]
    pub fn rule_len(&self) -> usize {
        if self.rule == Rule::Upper { self.len / 2 + 1 } else { self.len.div_ceil(2) }
    }

    /// Inverts the rows that lie one after another in `moments`. One bad row never stops the others.
    ///
    /// # Errors
    /// If `moments` is not whole rows, if the tolerance is bad, or if the rule needs an end that is infinite.
    /// `rules` is then empty.
    pub fn invert(&self, moments: &[f64], rules: &mut Rules) -> Result<(), Error> {
        let (count, Rules { stride, nodes, weights, ranks, outcomes }) = (moments.len() / self.len, rules);
        *stride = self.rule_len();
        nodes.resize(count * *stride, 0.0);
        weights.resize(count * *stride, 0.0);
        ranks.resize(count, 0);
        outcomes.resize(count, 0);
        self.invert_into(moments, nodes, weights, ranks, Some(outcomes)).inspect_err(|_| ranks.clear())
    }

    /// [`invert`](Self::invert) into the caller's memory. Each row gets [`rule_len`](Self::rule_len) nodes and
    /// weights, the unused ones zero; in `ranks` its number of nodes, or the negative [`Outcome::code`] of a row
    /// that has no rule; and in `outcomes` its code in any case.
    ///
    /// # Errors
    /// As for [`invert`](Self::invert), and if a slice has the wrong length. Nothing is then written.
    #[inline]
    pub fn invert_into(
        &self,
        moments: &[f64],
        nodes: &mut [f64],
        weights: &mut [f64],
        ranks: &mut [i32],
        outcomes: Option<&mut [i32]>,
    ) -> Result<(), Error> {
        let (count, job) = (ranks.len(), self.job()?);
        let expect = |name, found, each: usize| match count.saturating_mul(each) {
            expected if expected != found => Err(Error::WrongLength { name, expected, found }),
            _ => Ok(()),
        };
        expect("moments", moments.len(), self.len)?;
        expect("nodes", nodes.len(), job.stride())?;
        expect("weights", weights.len(), job.stride())?;
        expect("outcomes", outcomes.as_ref().map_or(count, |outcomes| outcomes.len()), 1)?;
        let rows = Rows { moments, nodes, weights, ranks };
        if count <= BLOCK {
            self.block(&job, rows, outcomes)
        } else {
            self.blocks(&job, rows, outcomes)
        }
        Ok(())
    }

    #[inline]
    fn job(&self) -> Result<Job, Error> {
        if !(0.0..1.0).contains(&self.tolerance) {
            return Err(Error::BadTolerance);
        }
        if self.tolerance != 0.0 && self.tolerance < epsilons(2 * RESERVED_EPSILONS, self.len) {
            return Err(Error::ToleranceTooFine);
        }
        let member = self.rule.member(self.len - 1, &self.support)?;
        Ok(Job::new(self.len, member, &self.support, self.tolerance, self.instructions))
    }

    fn blocks(&self, job: &Job, rows: Rows, outcomes: Option<&mut [i32]>) {
        let (room, count) = (BLOCK * job.stride(), rows.ranks.len().div_ceil(BLOCK));
        let mut outcomes = outcomes.into_iter().flat_map(|outcomes| outcomes.chunks_mut(BLOCK));
        let rules = rows.nodes.chunks_mut(room).zip(rows.weights.chunks_mut(room));
        let blocks = rows.moments.chunks(BLOCK * self.len).zip(rules).zip(rows.ranks.chunks_mut(BLOCK));
        let blocks = blocks.map(|((moments, (nodes, weights)), ranks)| {
            (Rows { moments, nodes, weights, ranks }, outcomes.next())
        });
        let solve = |(rows, outcomes)| self.block(job, rows, outcomes);

        let threads = match self.threads {
            0 => std::thread::available_parallelism().map_or(1, usize::from),
            threads => threads,
        };
        // A pool of its own leaves nothing behind. If no thread can be had, this one does the work.
        match (threads > 1).then(|| rayon::ThreadPoolBuilder::new().num_threads(threads.min(count)).build()) {
            Some(Ok(pool)) => pool.install(|| blocks.par_bridge().for_each(solve)),
            _ => blocks.for_each(solve),
        }
    }

    #[inline]
    fn block(&self, job: &Job, mut rows: Rows, mut outcomes: Option<&mut [i32]>) {
        if let Some(outcomes) = &mut outcomes {
            outcomes.fill(Outcome::Realized.code());
        }
        if self.tolerance == 0.0 || !job.holds(&self.support) {
            rows.ranks.fill(-1);
        } else if job.in_double(&mut rows) || job.in_double_double(&mut rows) {
            return;
        }
        self.leftovers(rows, outcomes);
    }

    #[cold]
    fn leftovers(&self, rows: Rows, mut outcomes: Option<&mut [i32]>) {
        let stride = self.rule_len();
        for (row, rank) in rows.ranks.iter_mut().enumerate().filter(|(_, rank)| **rank < 0) {
            let (outcome, rule) = match self.solve(&rows.moments[row * self.len..][..self.len]) {
                Ok((_, rule)) if rule.len() > stride => (Outcome::Undecided, Vec::new()),
                Ok(solved) => solved,
                Err(Error::NotFinite { .. }) => (Outcome::NotFinite, Vec::new()),
                Err(Error::OutOfRange) => (Outcome::OutOfRange, Vec::new()),
                Err(_) => (Outcome::Undecided, Vec::new()),
            };
            for j in 0..stride {
                [rows.nodes[row * stride + j], rows.weights[row * stride + j]] =
                    rule.get(j).copied().unwrap_or_default();
            }
            *rank = if outcome.code() < 0 { outcome.code() } else { rule.len() as i32 };
            if let Some(outcomes) = &mut outcomes {
                outcomes[row] = outcome.code();
            }
        }
    }

    /// One row on the ladder: its outcome, and its nodes with their weights.
    fn solve(&self, row: &[f64]) -> Result<(Outcome, Vec<[f64; 2]>), Error> {
        let data = Data::new(row.iter().map(Number::from), Form::Moments, self.support.clone())?;
        let data = Data { tolerance: self.tolerance.into(), ..data };
        let settings = Settings { rule: self.rule, ..Settings::new(Format::Double) };
        let pairs = |terms: Decomposition<Number>| {
            terms
                .nodes()
                .iter()
                .zip(terms.weights())
                .map(|(node, weight)| [node.to_f64(), weight.to_f64()])
                .collect()
        };
        let decompose = if data.is_exact() { decompose } else { decompose_after_lanes };
        Ok(match (decompose(&data, &settings)?, self.fallback) {
            (Verdict::Cp(terms), _) => (Outcome::Realized, pairs(terms)),
            (Verdict::Limit(terms), _) => (Outcome::Limit, pairs(terms)),
            (Verdict::Undecided(_), _) => (Outcome::Undecided, Vec::new()),
            (Verdict::NotCp(_), Fallback::Status) => (Outcome::NotRealizable, Vec::new()),
            (Verdict::NotCp(_), Fallback::Prefix) => match longest_rule(&data, &settings)? {
                Some(terms) => (Outcome::Truncated, pairs(terms)),
                None => (Outcome::Truncated, self.mass_alone(row)),
            },
            (Verdict::NotCp(_), Fallback::Repair) => {
                let objective = Objective::new().keep((row[0] > 0.0).then_some(0));
                (Outcome::Repaired, pairs(repair(&data, &objective, &settings)?.decomposition))
            }
        })
    }

    fn mass_alone(&self, row: &[f64]) -> Vec<[f64; 2]> {
        let ends = self.support.0.map(Number::to_f64);
        let node = (row[1] / row[0]).max(ends.lower.unwrap_or(f64::MIN)).min(ends.upper.unwrap_or(f64::MAX));
        if row[0] > 0.0 { vec![[node, row[0]]] } else { Vec::new() }
    }
}

#[inline]
fn epsilons(each: u32, len: usize) -> f64 {
    f64::from(each * len as u32) * f64::EPSILON
}
