//! Observed cells on one rung, and what a mixture makes of them.

use std::rc::Rc;

use super::cells::{Cell, Component, Law, Table};
use super::chances::ChanceCurve;
use super::short::Short;
use super::stretches::Stretches;
use crate::algo::fit::curve::Term;
use crate::algo::fit::objective::{LeastSquares, Metric};
use crate::algo::fit::project::Finder;
use crate::error::Reason;
use crate::list::{IntoVec, filled};
use crate::scalar::{Real, Wide, fused, length};

pub(crate) struct Sample<'a, F> {
    pub(super) cells: &'a [Cell],
    pub(super) shares: Vec<F>,
    pub(super) table: Rc<Table<F>>,
}

/// The quadratic model of the likelihood around some chances.
pub(super) struct Quadratic<F> {
    factors: Vec<F>,
    entries: Vec<F>,
}

impl<F: Real> Quadratic<F> {
    /// The length in this model of a change in the chances and the mass.
    pub fn length(&self, change: &[F]) -> F {
        length(&Metric::Uneven(&self.factors).apply(change), &change[0])
    }

    pub fn objective<'q>(&'q self, curve: &'q ChanceCurve<F>) -> LeastSquares<'q, F> {
        LeastSquares { curve, entries: &self.entries, metric: Metric::Uneven(&self.factors) }
    }
}

/// A mixture, in the units in which its chances are about 1.
pub(crate) struct Fitted<F> {
    pub(super) curve: ChanceCurve<F>,
    pub(super) terms: Vec<Term<F>>,
    /// Of each cell, and last the mass.
    pub(super) chances: Vec<F>,
}

impl<F: Real> Fitted<F> {
    pub(super) fn new(table: &Rc<Table<F>>, atoms: &[Component<F>]) -> Self {
        let curve = ChanceCurve::about(table, atoms);
        let terms = terms_of(&curve, atoms);
        Self { chances: chances_of(&curve, &terms), curve, terms }
    }

    /// For any `cells`, observed or not.
    pub fn of(kernel: &Law, cells: &[Cell], atoms: &[Component<F>]) -> Self {
        Self::new(&Rc::new(Table::new(kernel, cells, &atoms[0].mass)), atoms)
    }

    /// The chances of its `cells`, in full.
    pub fn chances(&self, cells: &[Cell]) -> Vec<Wide<F>> {
        let ways = self.curve.columns.table.kernel.ways(cells, self.curve.zero());
        self.without_ways().zip(ways).map(|(chance, ways)| chance * ways).into_vec()
    }

    /// The mean of p or of the rate, given each cell. `None` where the mixture cannot have it.
    pub fn posterior(&self) -> Vec<Option<F>> {
        let kernel = &self.curve.columns.table.kernel;
        let weighted = |term: &Term<F>| Term {
            height: kernel.chances(&term.node)[0].times(&term.height),
            ..term.clone()
        };
        let moments = chances_of(&self.curve, &self.terms.iter().map(weighted).into_vec());
        let mean = |(moment, chance): (&F, &F)| chance.positive().then(|| moment.over(chance));
        moments.iter().zip(&self.chances[..self.curve.order()]).map(mean).into_vec()
    }

    pub(super) fn without_ways(&self) -> impl Iterator<Item = Wide<F>> {
        self.chances
            .iter()
            .zip(&self.curve.columns.units)
            .map(|(chance, &unit)| Wide::new(chance.clone(), unit))
    }
}

impl<'a, F: Real> Sample<'a, F> {
    /// The `cells` are in rising order, and their positive `shares` add up to 1.
    pub fn new(kernel: &Law, cells: &'a [Cell], shares: Vec<F>) -> Self {
        Self { cells, table: Rc::new(Table::new(kernel, cells, &shares[0])), shares }
    }

    /// The bits that a chance loses to the size of its exponent.
    pub fn lost_bits(&self) -> u32 {
        self.table.lost_bits as u32
    }

    pub fn fitted(&self, atoms: &[Component<F>]) -> Fitted<F> {
        Fitted::new(&self.table, atoms)
    }

    /// The mean logarithm to base 2 of the `fitted` chances over the greatest that they could be, to about 16 digits.
    pub fn score(&self, fitted: &Fitted<F>) -> f64 {
        let level = |(chance, top): (Wide<F>, &f64)| chance.shifted(-(*top as i64)).log2_size();
        let levels = fitted.without_ways().zip(&self.table.tops).map(level);
        levels.zip(&self.shares).map(|(level, share)| level * share.nearest_double()).sum()
    }

    /// The largest gradient less 1, for a `fitted` mixture of mass 1 that gives every cell a chance; and its rounding error.
    pub fn gap(&self, fitted: &Fitted<F>) -> Result<[Wide<F>; 2], Reason> {
        let curve = ChanceCurve::at_modes(&self.table, &self.shares);
        let one = curve.zero().int(1);
        let shares =
            self.shares.iter().zip(&curve.columns.units).map(|(share, &unit)| Wide::new(share.clone(), unit));
        let pulls = shares.zip(fitted.without_ways()).map(|(share, chance)| share / chance);
        let pulls = pulls.chain([one.negated().into()]).into_vec();
        let unit = pulls.iter().map(|pull| pull.exponent).fold(0, i64::max);
        let mut finder = finder(&curve);
        finder.least_size = one.shifted(-unit);
        finder.value_bits = one.bits().into();
        let (maxima, floor) =
            finder.maxima(&pulls.iter().map(|pull| pull.in_units(unit)).into_vec(), &fitted.terms)?;
        let gap = maxima.into_iter().map(|maximum| maximum.value).fold(floor.int(0), F::larger);
        Ok([gap, floor].map(|x| Wide::new(x, unit)))
    }

    pub(super) fn quadratic(&self, around: &[F]) -> Result<Quadratic<F>, Reason> {
        let around = &around[..self.cells.len()];
        let one = around[0].int(1);
        let factor = |(share, chance): (&F, &F)| share.square_root() / chance;
        let factors = self.shares.iter().zip(around).map(factor).chain([one.clone()]).into_vec();
        let entries = around.iter().map(|chance| chance.shifted(1)).chain([one.int(0)]).into_vec();
        around.iter().all(F::normal).then_some(Quadratic { factors, entries }).ok_or(Reason::Range)
    }
}

/// For a curve in the units of its modes.
pub(super) fn finder<F: Real>(curve: &ChanceCurve<F>) -> Finder<'_, F> {
    let mut finder = match Short::new(&curve.columns) {
        Some(short) => Finder::new(curve, Box::new(short)),
        None => Finder::new(curve, Box::new(Stretches::new(&curve.columns))),
    };
    finder.least_size = curve.zero().int(1);
    finder
}

pub(super) fn terms_of<F: Real>(curve: &ChanceCurve<F>, atoms: &[Component<F>]) -> Vec<Term<F>> {
    atoms.iter().map(|Component { node, mass }| curve.term(node.clone(), mass.clone())).into_vec()
}

/// The mixture of `terms`, with its mass made 1.
pub(super) fn atoms_of<F: Real>(terms: &[Term<F>]) -> Vec<Component<F>> {
    let Some(total) = terms.iter().map(|term| term.height.clone()).reduce(F::add) else { return Vec::new() };
    terms.iter().map(|term| Component { node: term.node.clone(), mass: term.height.over(&total) }).into_vec()
}

/// The chance of each cell, and last the mass.
pub(super) fn chances_of<F: Real>(curve: &ChanceCurve<F>, terms: &[Term<F>]) -> Vec<F> {
    let mut sums = filled(curve.zero().clone(), curve.order() + 1);
    fused::<F, _>(
        #[inline(always)]
        || {
            for Term { column, height, .. } in terms {
                for (sum, entry) in sums.iter_mut().zip(column) {
                    sum.add_product(entry, height);
                }
            }
        },
    );
    sums
}
