//! The quadrature rule of a Jacobi matrix: an eigenvalue is a node, and for its eigenvector z the weight is
//! `mass·z₀²/‖z‖²`.
//!
//! The entries of z are the orthonormal polynomials at the node, and follow their recurrence from either end of the
//! matrix. Each direction is stable only while the entries grow: from the top alone, the rule of a Poisson distribution
//! has no digit left at 40 nodes. So the two runs are joined at the largest entry (Fernando's twisted factorization).
//! Then a tiny weight keeps its own digits, and the one row that z does not satisfy gives a Newton step for the node.
//!
//! The nodes start as [eigenvalues](super::eigenvalues) in the type itself, or where that is quicker as [seeds](super::seeds) in doubles.

use std::ops::RangeInclusive;

use super::eigenvalues::{eigenvalues_into, rising};
use super::seeds::seeds_into;
use crate::error::{Error, Step};
use crate::scalar::{Scalar, binade, check_argument, check_result, fused, is_finite, may_have_derivatives};

/// The nodes, rising, and the weights of the Gauss rule with the recurrence `pₖ₊₁ = (x − αₖ)·pₖ − βₖ·pₖ₋₁`, in O(n²).
///
/// There is a node for each `α`. `beta[0]` is the mass, and one `β` more is allowed and ignored. A node errs by a few ε
/// of the largest, and a weight relatively by that over the distance to the next node. One that
/// underflows is 0. The last two steps are Newton's, so dual numbers give the derivatives, up to the third.
///
/// ```
/// let (nodes, weights) = bincp::algo::gauss_rule(&[0.0, 0.0], &[1.0, 4.0])?;
/// assert_eq!((nodes, weights), (vec![-2.0, 2.0], vec![0.5, 0.5]));
/// # Ok::<(), bincp::Error>(())
/// ```
///
/// # Errors
/// If `alpha` is empty, if the lengths do not match, if a number is not finite or a `β` not positive, if two nodes are
/// so close that the weights miss the mass by √ε, or if a node or a derivative overflows. Each error names the place.
pub fn gauss_rule<T: Scalar>(alpha: &[T], beta: &[T]) -> Result<(Vec<T>, Vec<T>), Error> {
    let mut nodes = Vec::new();
    let mut weights = Vec::new();
    gauss_rule_into(alpha, beta, &mut nodes, &mut weights).map(|()| (nodes, weights))
}

/// [`gauss_rule`] into the memory of `nodes` and `weights`, which also serves as work space.
///
/// # Errors
/// As for [`gauss_rule`]. Both vectors are then empty.
pub fn gauss_rule_into<T: Scalar>(
    alpha: &[T],
    beta: &[T],
    nodes: &mut Vec<T>,
    weights: &mut Vec<T>,
) -> Result<(), Error> {
    let outcome = check(alpha, beta)
        .and_then(|()| match seeds_into(alpha, beta, nodes) {
            true => refine_all(alpha, beta, Steps::from_seed(&alpha[0]), nodes, weights, &|_| Ok(())),
            false => watched_gauss_rule(alpha, beta, Effort::Unchecked, nodes, weights, &|_| Ok(())),
        })
        .and_then(|()| check_result("weight", weights))
        .and_then(|()| check_mass(&beta[0], nodes, weights));
    outcome.inspect_err(|_| [nodes, weights].into_iter().for_each(Vec::clear))
}

/// Refuses coefficients that are not those of a measure. A last `β` without its `α` is not looked at.
pub(super) fn check<T: Scalar>(alpha: &[T], beta: &[T]) -> Result<(), Error> {
    let n = alpha.len();
    check_argument("alpha", alpha)?;
    if !(n..=n + 1).contains(&beta.len()) {
        return Err(Error::WrongLength { name: "beta", expected: n, found: beta.len() });
    }
    check_beta(&beta[..n])
}

pub(super) fn check_beta<T: Scalar>(beta: &[T]) -> Result<(), Error> {
    check_argument("beta", beta)?;
    let refused = beta.iter().position(|beta| *beta <= beta.int(0));
    refused.map_or(Ok(()), |index| Err(Error::BadArgument { name: "beta", index, needed: "positive" }))
}

/// The weights of two close nodes err independently, and so their sum shows it. Half the digits may be lost.
fn check_mass<T: Scalar>(mass: &T, nodes: &[T], weights: &[T]) -> Result<(), Error> {
    let error = weights.iter().fold(mass.int(-1), |sum, weight| sum + weight.over(mass));
    let gap = |second: &usize| nodes[*second].minus(&nodes[second - 1]);
    match (1..nodes.len()).min_by(|a, b| rising(&gap(a), &gap(b))) {
        Some(second) if mass.machine_epsilon() < error.squared() => {
            Err(Error::EqualNodes { first: second - 1, second })
        }
        _ => Ok(()),
    }
}

/// Whether anyone will check the rule against its moments.
#[derive(Clone, Copy)]
pub(crate) enum Effort {
    /// The rare matrix that all but splits may fail that check, which is cheaper than a further sweep for every one.
    Checked,
    /// The eigenvalues are safe for every matrix, and a second Newton step serves higher derivatives.
    Unchecked,
}

/// [`gauss_rule_into`] without its tests of the input and the mass. `step` is told of each node, twice.
pub(crate) fn watched_gauss_rule<T: Scalar>(
    alpha: &[T],
    beta: &[T],
    effort: Effort,
    nodes: &mut Vec<T>,
    weights: &mut Vec<T>,
    step: Step,
) -> Result<(), Error> {
    let epsilon = beta[0].machine_epsilon();
    let (tolerance, last) = match effort {
        Effort::Checked => (epsilon, 1),
        Effort::Unchecked => (epsilon.squared(), 2),
    };
    eigenvalues_into(alpha, beta, &tolerance, nodes, weights, &step)?;
    refine_all(alpha, beta, Steps { is_rough: false, last }, nodes, weights, step)
}

/// The Newton steps that a node has yet to take.
#[derive(Clone, Copy)]
struct Steps {
    /// Whether it first needs as many as it takes to converge.
    is_rough: bool,
    /// How many follow those.
    last: usize,
}

impl Steps {
    /// A seed has no derivatives. Once its value is right, two steps give them up to the third.
    fn from_seed<T: Scalar>(like: &T) -> Self {
        Self { is_rough: true, last: if may_have_derivatives(like) { 2 } else { 0 } }
    }
}

/// Takes the `steps` for each of the `nodes`, and finds the `weights`.
fn refine_all<T: Scalar>(
    alpha: &[T],
    beta: &[T],
    steps: Steps,
    nodes: &mut [T],
    weights: &mut Vec<T>,
    step: Step,
) -> Result<(), Error> {
    let n = alpha.len();
    let mass = &beta[0];
    weights.clear();
    weights.resize(5 * n, mass.int(0));
    let (found, space) = weights.split_at_mut(n);
    let mut matrix = Symmetric::new(alpha, beta, space);
    fused::<T, _>(
        #[inline(always)]
        || {
            for (i, (node, weight)) in nodes.iter_mut().zip(found).enumerate() {
                step(i)?;
                *weight = matrix.refine(node, mass, steps);
            }
            Ok(())
        },
    )?;
    weights.truncate(n);
    check_result("node", nodes)?;
    let unordered = nodes.windows(2).position(|pair| pair[1] <= pair[0]);
    unordered.map_or(Ok(()), |first| Err(Error::EqualNodes { first, second: first + 1 }))
}

/// The matrix with `√β` on both sides of its diagonal.
struct Symmetric<'a, T> {
    diagonal: &'a [T],
    /// `√βₖ₊₁`, which joins rows k and k + 1, and then zero.
    beside: &'a [T],
    inverses: &'a [T],
    /// The run from the top.
    downward: &'a mut [T],
    /// The power of two by which that run was scaled down on reaching each row. Nearly all are 1.
    shrinks: &'a mut [T],
    /// Whether any of them is not 1.
    has_shrunk: bool,
    /// The size past which a run is scaled down. Its square is well within the range of an `f32`.
    large: T,
}

struct Eigenvector<T> {
    /// The row at which the runs are joined.
    joint: usize,
    /// `‖z‖²`, in the scale of the run from the top.
    square: T,
    /// The entry below that row, in the run from the bottom, and what scales that run to this.
    below: T,
    scale: T,
}

impl<'a, T: Scalar> Symmetric<'a, T> {
    fn new(alpha: &'a [T], beta: &[T], space: &'a mut [T]) -> Self {
        let n = alpha.len();
        let (beside, space) = space.split_at_mut(n);
        let (inverses, space) = space.split_at_mut(n);
        let (downward, shrinks) = space.split_at_mut(n);
        for k in 1..n {
            beside[k - 1] = beta[k].square_root();
            inverses[k - 1] = beside[k - 1].inverse();
            shrinks[k] = beta[k].int(1);
        }
        let large = alpha[0].int(1 << 30);
        Self { diagonal: alpha, beside, inverses, downward, shrinks, has_shrunk: false, large }
    }

    /// Takes the `steps` for the `node`, and gives its weight. The first vector finds the joint for the others.
    #[inline(always)]
    fn refine(&mut self, node: &mut T, mass: &T, mut steps: Steps) -> T {
        let mut rows = 0..=self.diagonal.len() - 1;
        let mut step_before = None;
        loop {
            let vector = self.eigenvector(node, rows);
            let correction = self.correction(node, &vector);
            if steps.is_rough {
                let length = correction.absolute();
                let is_shrinking = step_before.is_none_or(|before| length.plus(&length) < before);
                steps.is_rough = is_shrinking && self.rounding(node, vector.joint) < length;
                step_before = Some(length);
            }
            if !steps.is_rough {
                let Some(last) = steps.last.checked_sub(1) else { return self.weight(mass, &vector) };
                steps.last = last;
            }
            if is_finite(&correction) {
                *node += correction;
            }
            rows = vector.joint..=vector.joint;
        }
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
        self.run_from_top(node, last);
        let Self { diagonal, beside, inverses, downward: z, shrinks, has_shrunk, large } = self;

        // The run from the bottom: an entry, the one below it, and the sum of squares below it. The product of the two
        // runs is largest where the eigenvector is, even if each has gone astray beyond that row.
        let mut run = [node.int(1), node.int(0), node.int(0)];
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
            let mut above = node.minus(&diagonal[k]);
            sum.add_product(entry, entry);
            above.multiply_by(entry);
            above.sub_product(&beside[k], below);
            above.multiply_by(&inverses[k - 1]);
            *below = std::mem::replace(entry, above);
            if *large < entry.absolute() {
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
        Eigenvector { joint, square, below, scale }
    }

    /// Runs from `z₀ = 1` down to the row `last`. An overflow would hide the rows after it, where the largest entry may be,
    /// so the run is scaled down as it grows. Powers of two do that without changing a digit.
    #[inline(always)]
    fn run_from_top(&mut self, node: &T, last: usize) {
        let mut above = node.int(0);
        let mut entry = node.int(1);
        for k in 0..last {
            let mut next = self.rest(node, k, &entry, &above);
            next.multiply_by(&self.inverses[k]);
            self.downward[k].clone_from(&entry);
            above = std::mem::replace(&mut entry, next);
            if self.large < entry.absolute() {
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
    fn weight(&self, mass: &T, Eigenvector { square, .. }: &Eigenvector<T>) -> T {
        let top = &self.downward[0];
        if is_finite(square) { mass.over(square).times(top).times(top) } else { mass.int(0) }
    }

    /// The Rayleigh quotient of the vector just found, less the node.
    #[inline(always)]
    fn correction(&self, node: &T, Eigenvector { joint, square, below, scale }: &Eigenvector<T>) -> T {
        let z = &self.downward;
        let rest = self.rest(node, *joint, &z[*joint], &z[joint.saturating_sub(1)]);
        below.times(scale).times_plus(&self.beside[*joint], &-rest) * z[*joint].over(square)
    }

    /// What row `k` leaves for the entry below it, given its own `entry` and, unless it is the top row, the one `above`.
    #[inline(always)]
    fn rest(&self, node: &T, k: usize, entry: &T, above: &T) -> T {
        let mut rest = node.minus(&self.diagonal[k]);
        rest.multiply_by(entry);
        if k > 0 {
            rest.sub_product(&self.beside[k - 1], above);
        }
        rest
    }
}

/// The power of two that brings `x` near 1.
fn unit_of<T: Scalar>(x: &T) -> T {
    binade(&x.absolute().inverse()).0
}
