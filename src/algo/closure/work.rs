//! The work space of a closure, and the steps from moments to a chain and from a chain to a rule.

use std::convert::Infallible;

use super::extend::extend;
use super::family::Family;
use super::kernel::Kernel;
use crate::algo::gauss::{Effort, watched_gauss_rule};
use crate::algo::invert::{Criteria, Inversion, Roots, quarters, space_with_room};
use crate::algo::measure::confine;
use crate::error::Error;
use crate::error::limits::MAX_CLOSURE_NODES;
use crate::hankel::chain::{chain_into, cut};
use crate::hankel::{CLEARANCE_SPACE, Ends, Factor, Factorization, Reader};
use crate::scalar::{ANY, Floating};

/// A family is fitted to the mass, the mean and the variance.
pub(crate) const LEAST_MOMENTS: usize = 3;

/// Up to this many nodes, an extended rule takes its roots from its polynomial.
/// A longer extension spreads its nodes over so many decades that its polynomial loses the small ones, and the check fails.
const FEW_NODES: usize = 5;

/// Refuses a closure of `len` moments with so many `nodes` or kernels, unless it is within the limits.
pub(crate) fn check_size(len: usize, nodes: usize) -> Result<(), Error> {
    match (len, nodes) {
        (..LEAST_MOMENTS, _) => Err(Error::TooFewForClosure),
        (_, ..=MAX_CLOSURE_NODES) => Ok(()),
        _ => Err(Error::TooMany { what: "nodes or kernels for a closure", limit: MAX_CLOSURE_NODES }),
    }
}

pub(crate) struct Work<F> {
    /// As they were given, but for their units.
    pub moments: Vec<F>,
    /// How far each may be missed.
    pub allowed: Vec<F>,
    pub chain: Vec<F>,
    /// The most nodes of a rule.
    room: usize,
    space: Vec<F>,
    pub spare: Vec<F>,
}

impl<F: Floating> Work<F> {
    /// For `len` moments, and rules of up to so many `nodes`.
    pub fn new(len: usize, nodes: usize, zero: &F) -> Self {
        let room = nodes.max(len / 2 + 1);
        let list = |len| vec![zero.clone(); len];
        let space = list(space_with_room(len, room));
        let spare = list((8 * room).max(CLEARANCE_SPACE * len));
        Self { moments: list(len), allowed: list(len), chain: list(2 * room), room, space, spare }
    }

    /// The inversion of the first `len` moments.
    #[inline(always)]
    pub fn inversion(&mut self, len: usize) -> Inversion<'_, F> {
        Inversion::with_room(len, self.room, &mut self.space)
    }

    /// Finds the chain of the moments, and [cuts](cut) it at the first whose margins are not clear. Gives the number of those
    /// before it.
    #[inline(always)]
    pub fn survey(&mut self, criteria: &Criteria<F>) -> F {
        criteria.least.with_instructions(
            #[inline(always)]
            || {
                let len = self.moments.len();
                self.refactor(criteria);
                let inversion = Inversion::with_room(len, self.room, &mut self.space);
                let clear = inversion.clearance(criteria, &mut self.allowed, &mut self.spare);
                cut(&mut self.chain[..len], &criteria.ends, &clear)
            },
        )
    }

    /// Finds the whole chain of the moments.
    #[inline(always)]
    pub fn refactor(&mut self, criteria: &Criteria<F>) {
        criteria.least.with_instructions(
            #[inline(always)]
            || {
                let len = self.moments.len();
                Inversion::with_room(len, self.room, &mut self.space).moments.clone_from_slice(&self.moments);
                self.factor(len, &criteria.ends);
            },
        )
    }

    /// Gives the inversion the moments of the nodes, for a `mixture` of this `kernel`.
    #[inline(always)]
    pub(super) fn deconvolve(&mut self, mixture: &[F], kernel: &Kernel<F>) {
        let moments = Inversion::with_room(mixture.len(), self.room, &mut self.space).moments;
        moments.clone_from_slice(mixture);
        kernel.deconvolve(moments, &mut self.spare);
    }

    /// Finds the matrix and the chain of the [inversion](Self::inversion)'s moments.
    #[inline(always)]
    pub(super) fn factor(&mut self, len: usize, ends: &Ends<F>) {
        let work = Inversion::with_room(len, self.room, &mut self.space);
        let [row, older, ..] = quarters(&mut self.spare);
        row[..len].clone_from_slice(work.moments);
        let mut matrix = WholeMatrix(work);
        let Ok(()) = Factorization::new(&mut row[..len], &mut older[..len]).run(
            &mut matrix,
            #[inline(always)]
            |_| Ok::<(), Infallible>(()),
        );
        chain_into(matrix.0.alpha, matrix.0.beta, ends, &mut self.chain[..len]);
    }

    /// Finds the rule of the first `n` rows of that matrix.
    #[inline(always)]
    pub(super) fn find_rule(
        &mut self,
        [len, n]: [usize; 2],
        roots: Roots,
        criteria: &Criteria<F>,
        wanted: F::Mask,
    ) {
        criteria.least.with_instructions(
            #[inline(always)]
            || {
                let mut work = Inversion::with_room(len, self.room, &mut self.space);
                work.find_rule::<ANY>((n, Factor::ONE), roots, criteria, quarters(&mut self.spare), wanted);
            },
        )
    }

    /// After a [survey](Self::survey), leaves in the inversion the rule of `n` nodes that continues the chain, in the `wanted`
    /// lanes. Gives those in which it reproduces the moments.
    #[inline(always)]
    pub fn extended_rule(
        &mut self,
        family: Family,
        n: usize,
        criteria: &Criteria<F>,
        wanted: F::Mask,
    ) -> F::Mask {
        self.extend_matrix(family, n, criteria);
        let roots = if n <= FEW_NODES { Roots::Polynomial } else { Roots::Matrix };
        self.find_rule([self.moments.len(), n], roots, criteria, wanted);
        wanted & self.reproduces(n, criteria)
    }

    #[inline(always)]
    fn extend_matrix(&mut self, family: Family, n: usize, criteria: &Criteria<F>) {
        let len = self.moments.len();
        let work = Inversion::with_room(len, self.room, &mut self.space);
        extend(
            family,
            &criteria.ends,
            len,
            &mut self.chain[..2 * n],
            [work.alpha, work.beta],
            &mut self.spare,
        );
        for k in len.div_ceil(2)..n {
            work.inverse_pivots[k] = work.inverse_pivots[k - 1].over(&work.beta[k]);
        }
    }

    #[inline(always)]
    fn reproduces(&mut self, n: usize, criteria: &Criteria<F>) -> F::Mask {
        Inversion::with_room(self.moments.len(), self.room, &mut self.space)
            .check(n, criteria, &mut self.spare)
            .realized
    }

    /// How many of the leading moments are within the tolerance of these `sums`.
    #[inline(always)]
    pub fn matched(&self, sums: &[F]) -> F {
        let mut count = sums[0].int(0);
        let mut holds = count.at_most(&count);
        for (k, ((moment, sum), allowed)) in self.moments.iter().zip(sums).zip(&self.allowed).enumerate() {
            holds = holds & sum.minus(moment).absolute().at_most(allowed);
            count.assign_where(holds, count.int(k as i32 + 1));
        }
        count
    }
}

/// Reads every row of a factorization. A rule needs only the positive pivots, but a chain must also show the first that is not.
struct WholeMatrix<'a, F>(Inversion<'a, F>);

impl<F: Floating> Reader<F> for WholeMatrix<'_, F> {
    #[inline(always)]
    fn pivot(&mut self, _: &F, _: usize) -> bool {
        true
    }

    #[inline(always)]
    fn coefficients(&mut self, inverse: &F, beta: &F, alpha: Option<&F>, k: usize) -> bool {
        self.0.inverse_pivots[k].clone_from(inverse);
        self.0.beta[k].clone_from(beta);
        if let Some(alpha) = alpha {
            self.0.alpha[k].clone_from(alpha);
        }
        true
    }
}

impl Work<f64> {
    /// [`extended_rule`](Self::extended_rule) by the kernel that is stable for every matrix. The lanes run each eigenvector one way,
    /// which fails at a node far from the others, and their pivots leave the range before the weights do. `None` if those do.
    pub fn stable_rule(&mut self, family: Family, n: usize, criteria: &Criteria<f64>) -> Option<bool> {
        self.extend_matrix(family, n, criteria);
        let work = self.inversion(self.moments.len());
        let [mut nodes, mut weights] = [(); 2].map(|()| Vec::new());
        let alpha = &work.alpha[..n];
        let beta = &work.beta[..n];
        alpha.iter().chain(beta).all(|x| x.is_finite()).then_some(())?;
        let outcome =
            watched_gauss_rule(alpha, beta, Effort::Unchecked, &mut nodes, &mut weights, &|_| Ok(()));
        weights.iter().all(|weight| *weight >= criteria.least).then_some(())?;
        confine(&mut nodes, &criteria.ends, Factor::ONE);
        work.nodes[..n].copy_from_slice(&nodes);
        work.weights[..n].copy_from_slice(&weights);
        Some(outcome.is_ok() && self.reproduces(n, criteria))
    }
}
