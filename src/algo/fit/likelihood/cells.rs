//! The outcomes that were observed, and the form of their chances.
//!
//! But for a factor that does not depend on the node t, the chance of a cell is `exp(k·u + j·v)`:
//!
//! | kernel | t | k | j | u | v | natural variable θ | one standard error of θ |
//! | --- | --- | --- | --- | --- | --- | --- | --- |
//! | binomial | the odds `p/q` | successes | failures | `ln p` | `ln q` | `2·asin √p` | `1/√(k + j)` |
//! | Poisson | the rate | the count | the exposure | `ln t` | `−t` | `2·√t` | `1/√j` |

use std::f64::consts::{LN_2, PI};

use libm::{atan, log2, tan};

use crate::list::IntoVec;
use crate::scalar::{Arithmetic, Factorials, Number, Real, Wide};

/// Past so many trials, [short pieces](super::stretches) of a dual are cheaper to cut than one long one, even in doubles.
const FEW_TRIALS: usize = 128;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Law {
    Binomial,
    /// The different exposures.
    Poisson(Vec<Number>),
}

/// One outcome.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Cell {
    /// The number of trials, or the place of the exposure among the kernel's.
    pub group: usize,
    /// k.
    pub count: usize,
}

/// A term of a mixture: its node, which for odds may be infinite, and its share of the mass.
#[derive(Clone, Debug)]
pub(crate) struct Component<F> {
    pub node: F,
    pub mass: F,
}

/// A cell in doubles, which do to find where it counts.
#[derive(Clone, Copy)]
pub(super) struct Rough {
    /// k and j.
    pub powers: [f64; 2],
    /// The node at which its chance is greatest.
    pub mode: f64,
    /// The trials or the exposure.
    pub size: f64,
}

impl Rough {
    /// `log₂ exp(k·u + j·v)`, for `logs` that are u and v over `ln 2`.
    #[inline]
    pub fn level(&self, logs: [f64; 2]) -> f64 {
        let part = |side: usize| if self.powers[side] == 0.0 { 0.0 } else { self.powers[side] * logs[side] };
        part(0) + part(1)
    }
}

impl Law {
    pub fn is_binomial(&self) -> bool {
        *self == Self::Binomial
    }

    /// j.
    pub(super) fn rest<F: Real>(&self, cell: &Cell, like: &F) -> F {
        match self {
            Self::Binomial => like.int((cell.group - cell.count) as i32),
            Self::Poisson(exposures) => like.rounded(&exposures[cell.group], 0),
        }
    }

    pub(super) fn rough(&self, cell: &Cell) -> Rough {
        let count = cell.count as f64;
        let rest = self.rest(cell, &0.0);
        let mode = if cell.count == 0 { 0.0 } else { count / rest };
        Rough { powers: [count, rest], mode, size: if self.is_binomial() { count + rest } else { rest } }
    }

    /// p and q, or the rate and 1. The node is their ratio, and the first is the mean count for one trial or a unit of exposure.
    pub fn chances<F: Real>(&self, node: &F) -> [F; 2] {
        let one = node.int(1);
        match self {
            Self::Binomial if !node.finite() => [one, node.int(0)],
            Self::Binomial => {
                let failure = (one + node).inverse();
                [failure.times(node), failure]
            }
            Self::Poisson(_) => [node.clone(), one],
        }
    }

    /// u and v, at a regular node.
    pub(super) fn logs<F: Real>(&self, node: &F) -> [F; 2] {
        let [first, second] = self.chances(node).map(Wide::from);
        [first.logarithm(), if self.is_binomial() { second.logarithm() } else { node.negated() }]
    }

    /// u and v over `ln 2`, at any node.
    pub(super) fn rough_logs<F: Real>(&self, node: &F) -> [f64; 2] {
        let [first, second] = self.chances(node);
        match self {
            Self::Binomial => [first.log2_size(), second.log2_size()],
            Self::Poisson(_) => [log2(node.nearest_double().min(f64::MAX)), -node.nearest_double() / LN_2],
        }
    }

    /// θ.
    pub fn natural(&self, node: f64) -> f64 {
        2.0 * if self.is_binomial() { atan(node.sqrt()) } else { node.sqrt() }
    }

    /// The node at `θ ≥ 0`.
    pub fn node_at(&self, natural: f64) -> f64 {
        let root = match self {
            Self::Binomial if natural >= PI => f64::INFINITY,
            Self::Binomial => tan(natural / 2.0),
            Self::Poisson(_) => natural / 2.0,
        };
        root * root
    }

    /// The factor of each cell's chance: `C(k + j, k)`, or `jᵏ/k!`.
    pub(super) fn ways<F: Real>(&self, cells: &[Cell], like: &F) -> Vec<Wide<F>> {
        let largest = |cell: &Cell| if self.is_binomial() { cell.group } else { cell.count };
        let factorials = Factorials::up_to(cells.iter().map(largest).max().unwrap_or(0), like);
        let mut ways = Vec::with_capacity(cells.len());
        for group in cells.chunk_by(|a, b| a.group == b.group) {
            let trials = self.is_binomial().then(|| factorials.of(group[0].group));
            let of_cell = |cell: &Cell| match &trials {
                Some(trials) => trials.over(&factorials.of(cell.group - cell.count)),
                None => Wide::from(self.rest(cell, like)).power(cell.count),
            };
            ways.extend(group.iter().map(|cell| of_cell(cell) / factorials.of(cell.count)));
        }
        ways
    }
}

/// Cells on one rung.
pub(super) struct Table<F> {
    pub kernel: Law,
    pub rough: Vec<Rough>,
    /// k and j.
    pub counts: Vec<F>,
    pub rests: Vec<F>,
    /// Whether a cell has the group of the one before it, and a count of one more.
    pub follows: Vec<bool>,
    /// The number of trials, if the cells are binomial and all have the same [few](FEW_TRIALS).
    pub few_trials: Option<usize>,
    /// The level of each cell at its mode.
    pub tops: Vec<f64>,
    pub largest_size: f64,
    /// The bits of the largest exponent that counts, which an entry loses.
    pub lost_bits: i64,
    pub ln_2: F,
}

impl<F: Real> Table<F> {
    pub fn new(kernel: &Law, cells: &[Cell], like: &F) -> Self {
        let rough = cells.iter().map(|cell| kernel.rough(cell)).into_vec();
        let tops = rough.iter().map(|cell| cell.level(kernel.rough_logs(&cell.mode))).into_vec();
        // Each logarithm errs by an ε of itself, and by an ε of 1.
        let exponent = |(cell, top): (&Rough, &f64)| {
            top.abs() + if kernel.is_binomial() { cell.size } else { 2.0 * cell.powers[0] }
        };
        let follows = |pair: &[Cell]| pair[1] == Cell { count: pair[0].count + 1, ..pair[0] };
        Self {
            kernel: kernel.clone(),
            counts: cells.iter().map(|cell| like.int(cell.count as i32)).into_vec(),
            rests: cells.iter().map(|cell| kernel.rest(cell, like)).into_vec(),
            follows: std::iter::once(false).chain(cells.windows(2).map(follows)).into_vec(),
            few_trials: Some(cells[0].group).filter(|&trials| {
                kernel.is_binomial() && trials <= FEW_TRIALS && cells[cells.len() - 1].group == trials
            }),
            largest_size: rough.iter().map(|cell| cell.size).fold(0.0, f64::max),
            lost_bits: log2(rough.iter().zip(&tops).map(exponent).fold(1.0, f64::max)) as i64,
            ln_2: Wide::from(like.int(2)).logarithm(),
            rough,
            tops,
        }
    }
}
