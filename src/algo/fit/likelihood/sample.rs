//! Observed cells on one rung, and what a mixture makes of them.

use crate::algo::fit::curve::{Curve, Term};
use crate::algo::fit::marginals::{Cell, Marginals};
use crate::algo::fit::objective::{LeastSquares, Metric};
use crate::algo::fit::project::Finder;
use crate::error::Reason;
use crate::hankel::{Ends, binomials};
use crate::list::IntoVec;
use crate::scalar::{Arithmetic, Real, Wide, length};

/// A term of a mixture: the odds `p/(1 − p)` of a success, which may be infinite, and its share of the mass.
#[derive(Clone, Debug)]
pub(crate) struct Atom<F> {
    pub odds: F,
    pub mass: F,
}

impl<F: Real> Atom<F> {
    /// p and `1 − p`.
    pub fn chances(&self) -> [Wide<F>; 2] {
        let one = self.odds.int(1);
        let failure = if self.odds.finite() { self.odds.plus(&one).inverse() } else { one.int(0) };
        [if self.odds.finite() { failure.times(&self.odds) } else { one }, failure].map(Wide::from)
    }
}

pub(crate) struct Sample<'a, F> {
    pub(super) cells: &'a [Cell],
    pub(super) shares: Vec<F>,
    /// Its columns are the chances of 0 to d successes.
    pub(super) curve: Curve<F>,
    pub(super) marginals: Marginals<F>,
    factorials: Vec<Wide<F>>,
}

/// The quadratic model of the likelihood around some chances.
pub(super) struct Quadratic<F> {
    factors: Vec<F>,
    target: Vec<F>,
}

impl<F: Real> Quadratic<F> {
    /// The length in this model of a change in the chances and the mass.
    pub fn length(&self, change: &[F]) -> F {
        length(&Metric::Weighted(&self.factors).apply(change), &change[0])
    }
}

impl<'a, F: Real> Sample<'a, F> {
    /// The `cells` are in rising order, and their positive `shares` add up to 1.
    pub fn new(cells: &'a [Cell], shares: Vec<F>) -> Result<Self, Reason> {
        let marginals = Marginals::new(cells, &shares[0]);
        let one = Wide::from(shares[0].int(1));
        let ends = Ends { lower: Some(one.value.int(0)), upper: None };
        let curve =
            Curve::new(binomials(marginals.order(), one.clone()).into_vec(), &ends).ok_or(Reason::Range)?;
        let mut factorials = vec![one];
        (1..=marginals.order())
            .for_each(|n| factorials.push(factorials[n - 1].times(&factorials[0].int(n as i32))));
        Ok(Self { cells, shares, curve, marginals, factorials })
    }

    /// `C(n, k)`.
    pub(super) fn ways(&self, cell: &Cell) -> Wide<F> {
        let all = &self.factorials;
        let Cell { trials, successes } = *cell;
        all[trials].over(&all[successes].times(&all[trials - successes]))
    }

    /// What `atom` adds to the chance of each of any `cells`, but for its number of ways.
    pub(super) fn parts(&self, atom: &Atom<F>, cells: &[Cell]) -> Vec<Wide<F>> {
        let powers = |first: Wide<F>, x: &Wide<F>| -> Vec<_> {
            std::iter::successors(Some(first), |power| Some(power.times(x)))
                .take(self.factorials.len())
                .into_vec()
        };
        let [success, failure] = atom.chances();
        let successes = powers(atom.mass.clone().into(), &success);
        let failures = powers(success.int(1), &failure);
        cells
            .iter()
            .map(|cell| successes[cell.successes].times(&failures[cell.trials - cell.successes]))
            .into_vec()
    }

    /// The chance of each of any `cells`, with each atom's part of it times its `factor`.
    pub fn chances(
        &self,
        atoms: &[Atom<F>],
        cells: &[Cell],
        factor: impl Fn(&Atom<F>) -> Wide<F>,
    ) -> Vec<Wide<F>> {
        let mut sums = vec![self.factorials[0].int(0); cells.len()];
        for atom in atoms {
            let factor = factor(atom);
            sums.iter_mut().zip(self.parts(atom, cells)).for_each(|(sum, part)| *sum += part * &factor);
        }
        sums.into_iter().zip(cells).map(|(sum, cell)| sum * self.ways(cell)).into_vec()
    }

    /// The chances of the observed cells.
    pub fn fitted(&self, atoms: &[Atom<F>]) -> Vec<Wide<F>> {
        self.chances(atoms, self.cells, |_| self.factorials[0].clone())
    }

    /// The mean logarithm to base 2 of the `fitted` chances, to about 16 digits.
    pub fn score(&self, fitted: &[Wide<F>]) -> f64 {
        self.shares.iter().zip(fitted).map(|(share, chance)| share.convert(&0.0) * chance.log2_size()).sum()
    }

    /// The largest gradient less 1, for a mixture of mass 1 with these `fitted` chances; and its rounding error.
    pub fn gap(&self, fitted: &[Wide<F>]) -> Result<[Wide<F>; 2], Reason> {
        let pulls = self.shares.iter().zip(fitted).map(|(share, chance)| Wide::from(share.clone()) / chance);
        let pulls: Vec<_> = pulls.chain([self.factorials[0].negated()]).into_vec();
        let unit = pulls.iter().map(|pull| pull.exponent).fold(0, i64::max);
        let dual = self.marginals.transposed(&pulls.iter().map(|pull| pull.in_units(unit)).into_vec());
        let mut finder = self.finder()?;
        finder.least_size = finder.least_size.shifted(-unit);
        finder.value_bits = self.curve.zero().bits().into();
        let (maxima, floor) = finder.maxima(&dual, &[])?;
        let gap = maxima.into_iter().map(|maximum| maximum.value).fold(floor.int(0), F::larger);
        Ok([gap, floor].map(|x| Wide::new(x, unit)))
    }

    pub(super) fn finder(&self) -> Result<Finder<'_, F>, Reason> {
        let mut finder = Finder::new(&self.curve).ok_or(Reason::Range)?;
        finder.least_size = self.curve.zero().int(1);
        Ok(finder)
    }

    pub(super) fn quadratic(&self, around: &[F]) -> Result<Quadratic<F>, Reason> {
        let roots = self.shares.iter().map(F::square_root);
        let zero = self.curve.zero();
        let factors =
            roots.clone().zip(around).map(|(root, chance)| root / chance).chain([zero.int(1)]).into_vec();
        let target = roots.map(|root| root.shifted(1)).chain([zero.clone()]).into_vec();
        around.iter().all(F::normal).then_some(Quadratic { factors, target }).ok_or(Reason::Range)
    }

    pub(super) fn objective<'q>(
        &'q self,
        Quadratic { factors, target }: &'q Quadratic<F>,
    ) -> LeastSquares<'q, F> {
        LeastSquares {
            curve: &self.curve,
            entries: target,
            metric: Metric::Marginal(&self.marginals, factors),
        }
    }

    pub(super) fn terms(&self, atoms: &[Atom<F>]) -> Vec<Term<F>> {
        let term = |Atom { odds, mass }: &Atom<F>| {
            let term = self.curve.term(odds.clone(), mass.int(1));
            Term { height: mass.over(&mass_of(&term)), ..term }
        };
        atoms.iter().map(term).into_vec()
    }

    /// The mixture of `terms`, with its mass made 1.
    pub(super) fn atoms(terms: &[Term<F>]) -> Vec<Atom<F>> {
        let Some(total) = terms.iter().map(mass_of).reduce(F::add) else { return Vec::new() };
        terms.iter().map(|term| Atom { odds: term.node.clone(), mass: mass_of(term) / &total }).into_vec()
    }
}

fn mass_of<F: Real>(term: &Term<F>) -> F {
    term.column.iter().fold(term.height.int(0), |sum, entry| sum + entry) * &term.height
}
