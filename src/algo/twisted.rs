//! The eigenvector z of a Jacobi matrix at a node. It gives the weight `mass·z₀²/‖z‖²`, and a Newton step for the node.
//!
//! The entries of z are the orthonormal polynomials at the node, and follow their recurrence from either end of the
//! matrix. Each direction is stable only while the entries grow: from the top alone, the rule of a Poisson distribution
//! has no digit left at 40 nodes. So the two runs are joined at the largest entry (Fernando's twisted factorization).
//! Then a tiny weight keeps its own digits, and the one row that z does not satisfy gives the step.

use std::mem::swap;
use std::ops::RangeInclusive;

use crate::scalar::{Scalar, binade, fused, is_finite, may_have_derivatives};

/// How many scalars a [`Symmetric`] matrix needs for each row.
pub(super) const SPACE: usize = 4;

/// The Newton steps that a node has yet to take.
#[derive(Clone, Copy)]
pub(super) struct Steps {
    /// Whether it first needs as many as it takes to converge.
    is_rough: bool,
    /// How many follow those.
    last: usize,
}

impl Steps {
    pub fn exactly(count: usize) -> Self {
        Self { is_rough: false, last: count }
    }

    /// A seed has no derivatives. Once its value is right, two steps give them up to the third.
    pub fn from_seed<T: Scalar>(like: &T) -> Self {
        Self { is_rough: true, last: if may_have_derivatives(like) { 2 } else { 0 } }
    }
}

/// The matrix with `√β` on both sides of its diagonal.
pub(super) struct Symmetric<'a, T> {
    diagonal: &'a [T],
    /// `√βₖ₊₁`, which joins rows k and k + 1, and then zero.
    beside: &'a [T],
    /// `−1/√βₖ₊₁`.
    inverses: &'a [T],
    /// The run from the top.
    downward: &'a mut [T],
    /// The power of two by which that run was scaled down on reaching each row. Nearly all are 1.
    shrinks: &'a mut [T],
    /// Whether any of them is not 1.
    has_shrunk: bool,
    /// The size past which a run is scaled down, and its negative. Its square is well within the range of an `f32`.
    large: T,
    minus_large: T,
}

pub(super) struct Eigenvector<T> {
    /// The row at which the runs are joined.
    pub joint: usize,
    /// `‖z‖²`, in the scale of the run from the top.
    square: T,
    /// What `(J − node)·z` has in that row, where it is not 0.
    residual: T,
    /// The Rayleigh quotient, less the node.
    pub correction: T,
}

impl<'a, T: Scalar> Symmetric<'a, T> {
    pub fn new(alpha: &'a [T], beta: &[T], space: &'a mut [T]) -> Self {
        let n = alpha.len();
        let (beside, space) = space.split_at_mut(n);
        let (inverses, space) = space.split_at_mut(n);
        let (downward, shrinks) = space.split_at_mut(n);
        for k in 1..n {
            beside[k - 1] = beta[k].square_root();
            inverses[k - 1] = -beside[k - 1].inverse();
            shrinks[k] = beta[k].int(1);
        }
        let large = alpha[0].int(1 << 30);
        Self {
            diagonal: alpha,
            beside,
            inverses,
            downward,
            shrinks,
            has_shrunk: false,
            minus_large: large.negated(),
            large,
        }
    }

    /// Takes the `steps` for the `node`, and gives its vector. Unless the `joint` is known, the first vector finds it for the others.
    pub fn refine(&mut self, node: &mut T, mut steps: Steps, joint: Option<usize>) -> Eigenvector<T> {
        let mut rows = joint.map_or(0..=self.diagonal.len() - 1, |joint| joint..=joint);
        let mut step_before = None;
        fused::<T, _>(
            #[inline(always)]
            || loop {
                let vector = self.eigenvector(node, rows);
                if steps.is_rough {
                    let length = vector.correction.absolute();
                    let is_shrinking = step_before.is_none_or(|before| length.plus(&length) < before);
                    steps.is_rough = is_shrinking && self.rounding(node, vector.joint) < length;
                    step_before = Some(length);
                }
                if !steps.is_rough {
                    let Some(last) = steps.last.checked_sub(1) else { return vector };
                    steps.last = last;
                }
                if is_finite(&vector.correction) {
                    *node += vector.correction;
                }
                rows = vector.joint..=vector.joint;
            },
        )
    }

    /// A step that rounding explains: that of `node − α` in the `joint`'s row. Both may be 0, and then ε² of the matrix is enough.
    #[inline(always)]
    fn rounding(&self, node: &T, joint: usize) -> T {
        let epsilon = node.machine_epsilon();
        let size = node.absolute() + self.diagonal[joint].absolute();
        epsilon.clone().times_plus(&self.beside[0], &size) * epsilon
    }

    /// The vector whose two runs are joined at the best of `rows`.
    #[inline(always)]
    fn eigenvector(&mut self, node: &T, rows: RangeInclusive<usize>) -> Eigenvector<T> {
        let (first, last) = rows.into_inner();
        let minus_node = node.negated();
        self.run_from_top(&minus_node, last);
        let Self { diagonal, beside, inverses, downward: z, shrinks, has_shrunk, .. } = &*self;

        // The run from the bottom: an entry, the one below it, and the sum of squares below it. The product of the two
        // runs is largest where the eigenvector is, even if each has gone astray beyond that row.
        let mut run = [node.int(1), node.int(0), node.int(0)];
        let mut above = node.int(0);
        let mut largest = node.int(0);
        let mut best = None;
        for k in (first..diagonal.len()).rev() {
            if first < last {
                let product = z[k].times(&run[0]).absolute();
                if largest < product && is_finite(&product) {
                    largest = product;
                    best = Some((k, run.clone()));
                }
                if *has_shrunk && k > 0 && shrinks[k] < node.int(1) {
                    largest = largest.over(&shrinks[k]);
                }
            }
            if k == first {
                break;
            }
            let [entry, below, sum] = &mut run;
            sum.add_product(entry, entry);
            self.diagonal_term(&mut above, &minus_node, k, entry);
            above.add_product(&beside[k], below);
            above.multiply_by(&inverses[k - 1]);
            swap(below, entry);
            swap(entry, &mut above);
            if self.is_large(entry) {
                // Only ratios matter in this run, so it can be kept from overflow.
                let shrink = entry.absolute().inverse();
                [entry, below, &mut *sum, &mut largest].into_iter().for_each(|x| x.multiply_by(&shrink));
                sum.multiply_by(&shrink);
            }
        }

        let (joint, [entry, below, sum]) = best.unwrap_or((first, run));
        self.bring_to_one_scale(joint);
        let scale = self.downward[joint].over(&entry);
        let mut square = scale.squared() * sum;
        for entry in &self.downward[..=joint] {
            square.add_product(entry, entry);
        }
        let z = &self.downward;
        self.upper_terms(&mut above, &minus_node, joint, [&z[joint.saturating_sub(1)], &z[joint]]);
        let residual = (below * scale).times_plus(&self.beside[joint], &above);
        Eigenvector { joint, correction: z[joint].over(&square) * residual.clone(), square, residual }
    }

    /// Runs from `z₀ = 1` down to the row `last`. An overflow would hide the rows after it, where the largest entry may be,
    /// so the run is scaled down as it grows. Powers of two do that without changing a digit.
    #[inline(always)]
    fn run_from_top(&mut self, minus_node: &T, last: usize) {
        let mut above = minus_node.int(0);
        let mut entry = minus_node.int(1);
        let mut next = minus_node.int(0);
        for k in 0..last {
            self.upper_terms(&mut next, minus_node, k, [&above, &entry]);
            next.multiply_by(&self.inverses[k]);
            self.downward[k].clone_from(&entry);
            swap(&mut above, &mut entry);
            swap(&mut entry, &mut next);
            if self.is_large(&entry) {
                std::hint::cold_path();
                // One factor of `large` nearly always does, and is far cheaper to find.
                let is_near = entry.absolute() < self.large.squared();
                let shrink = if is_near { self.large.inverse() } else { unit_of(&entry) };
                entry.multiply_by(&shrink);
                above.multiply_by(&shrink);
                self.shrinks[k + 1] = shrink;
                self.has_shrunk = true;
            }
        }
        self.downward[last] = entry;
    }

    /// Gives the run from the top, down to the joint, the scale that it has there.
    #[inline(always)]
    fn bring_to_one_scale(&mut self, joint: usize) {
        let entry = &mut self.downward[joint];
        let is_dual = may_have_derivatives(entry);
        if !self.has_shrunk && !is_dual {
            return;
        }
        // The derivatives of a/b hold powers of b and b′. With b = ‖z‖² these leave the range long before b does, so a
        // dual number's vector is brought to a norm near 1.
        let mut factor = if is_dual { unit_of(entry) } else { entry.int(1) };
        entry.multiply_by(&factor);
        for k in (0..joint).rev() {
            factor.multiply_by(&self.shrinks[k + 1]);
            self.downward[k].multiply_by(&factor);
        }
        self.shrinks.fill(factor.int(1));
        self.has_shrunk = false;
    }

    /// `mass·z₀²/‖z‖²` for the vector just found.
    #[inline(always)]
    pub fn weight(&self, mass: &T, Eigenvector { square, .. }: &Eigenvector<T>) -> T {
        let top = &self.downward[0];
        if is_finite(square) { mass.over(square).times(top).times(top) } else { mass.int(0) }
    }

    /// By how much the joint's diagonal entry would have to fall, for the vector just found to satisfy that row too.
    pub fn defect(&self, Eigenvector { joint, residual, .. }: &Eigenvector<T>) -> T {
        residual.over(&self.downward[*joint])
    }

    #[inline(always)]
    fn is_large(&self, entry: &T) -> bool {
        self.large < *entry || *entry < self.minus_large
    }

    /// Puts `(αₖ − node)·entry` in `term`. Like the next function it works in place, which spares MPFR's numbers an allocation.
    #[inline(always)]
    fn diagonal_term(&self, term: &mut T, minus_node: &T, k: usize, entry: &T) {
        term.clone_from(&self.diagonal[k]);
        term.increase_by(minus_node);
        term.multiply_by(entry);
    }

    /// Puts in `sum` what row `k` of `J − node` makes of its own `entry` and, unless it is the top row, the one `above`.
    #[inline(always)]
    fn upper_terms(&self, sum: &mut T, minus_node: &T, k: usize, [above, entry]: [&T; 2]) {
        self.diagonal_term(sum, minus_node, k, entry);
        if k > 0 {
            sum.add_product(&self.beside[k - 1], above);
        }
    }
}

/// The power of two that brings `x` near 1.
fn unit_of<T: Scalar>(x: &T) -> T {
    binade(&x.absolute().inverse()).0
}
