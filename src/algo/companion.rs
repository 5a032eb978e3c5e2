//! The paper's route to the nodes: the roots of g as the eigenvalues of its companion matrix.
//!
//! The roots are meant to be real, so the QR algorithm needs only real shifts. On a complex pair it does not converge.

use std::cmp::Ordering;

use super::eigenvalues::{nearer_shift, sort_rising};
use crate::error::limits::MAX_COMPANION_RANK;
use crate::error::{Error, Step};
use crate::scalar::{Scalar, binade, check_argument, check_result, is_finite};

/// For each eigenvalue. The iteration is quadratic, but may wander first on a matrix this far from normal.
const MOST_SWEEPS: usize = 100;

/// The roots of a polynomial that has only real ones, in rising order, in O(n³).
///
/// The coefficients come by rising power. The last two steps are Newton's, so dual numbers give the derivatives of a
/// simple root, up to the third. A root that is many decades below the largest may have only its absolute accuracy.
/// Roots are far more sensitive to coefficients than to a recurrence: where you have that, prefer
/// [`gauss_rule`](super::gauss_rule).
///
/// ```
/// assert_eq!(bincp::algo::companion_roots(&[3.0, -4.0, 1.0])?, [1.0, 3.0]);
/// # Ok::<(), bincp::Error>(())
/// ```
///
/// # Errors
/// - [`Error::Empty`] if `polynomial` is empty, and [`Error::CompanionTooLarge`] past [`MAX_COMPANION_RANK`].
/// - [`Error::BadArgument`] if a coefficient is not finite or the last one is zero.
/// - [`Error::ComplexRoot`] if a root is not real. Rounding can do that to a multiple root, or to a pair that is tiny beside the largest
///   root.
/// - [`Error::Overflow`] if a root, or the ratio of a coefficient to the last one, leaves the range of `T`.
pub fn companion_roots<T: Scalar>(polynomial: &[T]) -> Result<Vec<T>, Error> {
    let mut roots = Vec::new();
    companion_roots_into(polynomial, &mut roots).map(|()| roots)
}

/// [`companion_roots`] into the memory of `roots`, which also serves as work space.
///
/// # Errors
/// As for [`companion_roots`]. `roots` is then empty.
pub fn companion_roots_into<T: Scalar>(polynomial: &[T], roots: &mut Vec<T>) -> Result<(), Error> {
    let outcome = check_argument("polynomial", polynomial).and_then(|()| match polynomial.split_last() {
        Some((leading, rest)) if *leading == leading.int(0) => Err(Error::BadArgument {
            name: "polynomial",
            index: rest.len(),
            needed: "a nonzero leading coefficient",
        }),
        // A second step serves higher derivatives.
        _ => watched_companion_roots(polynomial, roots, &|_| Ok(())).and_then(|()| {
            polish(polynomial, roots);
            check_result("root", roots)
        }),
    });
    outcome.inspect_err(|_| roots.clear())
}

/// [`companion_roots_into`] for coefficients that are not checked. `step` is told of each sweep, with the number of
/// roots found.
pub(crate) fn watched_companion_roots<T: Scalar>(
    g: &[T],
    roots: &mut Vec<T>,
    step: Step,
) -> Result<(), Error> {
    let n = g.len() - 1;
    if n > MAX_COMPANION_RANK {
        return Err(Error::CompanionTooLarge);
    }
    roots.clear();
    roots.resize(n * (n + 3), g[n].int(0));
    let (found, space) = roots.split_at_mut(n);
    let (rotations, entries) = space.split_at_mut(2 * n);
    // Roots at zero are known, and their columns of zeros could not be balanced.
    let zeros = g[..n].iter().take_while(|&c| *c == c.int(0)).count();
    if zeros < n && g[zeros].over(&g[n]) == g[n].int(0) {
        return Err(Error::Overflow { name: "root", index: zeros });
    }
    let mut matrix = Hessenberg::companion(&g[zeros..], entries);
    matrix.balance();
    for (index, last) in (zeros..).zip((0..n - zeros).rev()) {
        for sweep in 0.. {
            step(index)?;
            match matrix.block_start(last) {
                first if first == last => break,
                _ if !is_finite(&matrix[[last, last]]) => {
                    return Err(Error::Overflow { name: "root", index });
                }
                _ if sweep == MOST_SWEEPS => return Err(Error::ComplexRoot { index }),
                first => matrix.sweep(first, last, &matrix.shift(last, sweep), rotations.as_chunks_mut().0),
            }
        }
        found[index].clone_from(&matrix[[last, last]]);
    }
    sort_rising(found);
    polish(g, found);
    roots.truncate(n);
    check_result("root", roots)
}

/// One step of Newton's method for each root, unless it would go halfway to a neighbour.
fn polish<T: Scalar>(g: &[T], roots: &mut [T]) {
    for i in 0..roots.len() {
        let x = &roots[i];
        let mut value = x.int(0);
        let mut slope = x.int(0);
        for coefficient in g.iter().rev() {
            slope.scale_add(x, &value);
            value.scale_add(x, coefficient);
        }
        let step = value / slope;
        let mut neighbours = [i.wrapping_sub(1), i + 1].into_iter().filter_map(|j| roots.get(j));
        if is_finite(&step) && neighbours.all(|other| step.plus(&step).absolute() < x.minus(other).absolute())
        {
            roots[i] -= step;
        }
    }
}

/// The cosine and the sine of the direction `(x, y)`, up to their common sign. No square of an entry can overflow.
fn rotation<T: Scalar>(x: &T, y: &T) -> [T; 2] {
    let is_steep = x.absolute() < y.absolute();
    let ratio = if is_steep { x.over(y) } else { y.over(x) };
    let larger = (ratio.squared() + x.int(1)).square_root().inverse();
    if is_steep { [ratio.times(&larger), larger] } else { [larger.clone(), ratio * larger] }
}

/// A square matrix, by rows, with zeros below its subdiagonal.
struct Hessenberg<'a, T> {
    n: usize,
    entries: &'a mut [T],
}

impl<T> std::ops::Index<[usize; 2]> for Hessenberg<'_, T> {
    type Output = T;

    fn index(&self, [i, j]: [usize; 2]) -> &T {
        &self.entries[i * self.n + j]
    }
}

impl<T> std::ops::IndexMut<[usize; 2]> for Hessenberg<'_, T> {
    fn index_mut(&mut self, [i, j]: [usize; 2]) -> &mut T {
        &mut self.entries[i * self.n + j]
    }
}

impl<'a, T: Scalar> Hessenberg<'a, T> {
    fn companion(g: &[T], zeros: &'a mut [T]) -> Self {
        let n = g.len() - 1;
        let mut matrix = Self { n, entries: zeros };
        (0..n).for_each(|j| matrix[[0, j]] = -g[n - 1 - j].over(&g[n]));
        (1..n).for_each(|i| matrix[[i, i - 1]] = g[n].int(1));
        matrix
    }

    /// Scales rows and columns by powers of two until each pair has about the same norm (Parlett and Reinsch).
    fn balance(&mut self) {
        // A pass carries a scale one place along the subdiagonal at least.
        for _ in 0..2 * self.n + 8 {
            if (0..self.n).fold(true, |balanced, i| self.balance_pair(i) & balanced) {
                return;
            }
        }
    }

    /// Balances row and column `i`, and says whether they were so already.
    fn balance_pair(&mut self, i: usize) -> bool {
        // Until the first sweep, only the top row and the subdiagonal are not zero.
        let n = self.n;
        let zero = self[[i, i]].int(0);
        let in_row = || if i == 0 { 1..n } else { i - 1..i }.map(|j| [i, j]);
        let in_column = || [0, i + 1].into_iter().filter(|&j| j != i && j < n).map(|j| [j, i]);
        let row = in_row().map(|place| self[place].absolute()).fold(zero.clone(), T::larger);
        let column = in_column().map(|place| self[place].absolute()).fold(zero.clone(), T::larger);
        let is_near = row < column.times(&zero.int(4)) && column < row.times(&zero.int(4));
        if is_near || row == zero || column == zero {
            return true;
        }
        let (factor, exponent) = binade(&(row.square_root() / column.square_root()));
        in_row().for_each(|place| self[place] /= factor.clone());
        in_column().for_each(|place| self[place] *= factor.clone());
        exponent == 0
    }

    /// The first row of the block that ends at `last`. The entry to its left is negligible beside the diagonal, and so is
    /// what it adds to the eigenvalue below it, which may be far smaller (Ahues and Tisseur).
    fn block_start(&self, last: usize) -> usize {
        let epsilon = self[[last, last]].machine_epsilon();
        let is_negligible = |&i: &usize| {
            let before = &self[[i - 1, i - 1]];
            let corner = &self[[i, i]];
            let below = self[[i, i - 1]].absolute();
            below <= (before.absolute() + corner.absolute()).times(&epsilon)
                && below * self[[i - 1, i]].absolute()
                    <= (before.minus(corner).times(corner)).absolute().times(&epsilon)
        };
        (1..=last).rev().find(is_negligible).unwrap_or(0)
    }

    /// Wilkinson's shift where it is real. Otherwise, and every tenth sweep to break a cycle, one near the corner.
    fn shift(&self, last: usize, sweep: usize) -> T {
        let corner = &self[[last, last]];
        let before = &self[[last - 1, last - 1]];
        let below = &self[[last, last - 1]];
        let half = before.minus(corner) / corner.int(2);
        let product = below.times(&self[[last - 1, last]]);
        match half.clone().times_plus(&half, &product).partial_cmp(&corner.int(0)) {
            _ if sweep % 10 == 9 => corner.plus(below),
            Some(Ordering::Greater) => corner.minus(&nearer_shift(corner, before, &product)),
            // The square root of zero would give a dual number an infinite derivative.
            Some(Ordering::Equal) => corner.plus(&half),
            _ => corner.clone(),
        }
    }

    /// Replaces the block `H` from `first` to `last` by `RQ + shift`, for `QR = H − shift`.
    fn sweep(&mut self, first: usize, last: usize, shift: &T, rotations: &mut [[T; 2]]) {
        (first..=last).for_each(|i| self[[i, i]] -= shift.clone());
        for i in first..last {
            rotations[i] = rotation(&self[[i, i]], &self[[i + 1, i]]);
            (i..=last).for_each(|j| self.rotate([i, j], [i + 1, j], &rotations[i]));
            self[[i + 1, i]] = shift.int(0);
        }
        for (j, rotation) in (first..last).zip(&rotations[first..]) {
            (first..j + 2).for_each(|i| self.rotate([i, j], [i, j + 1], rotation));
        }
        (first..=last).for_each(|i| self[[i, i]] += shift.clone());
    }

    fn rotate(&mut self, a: [usize; 2], b: [usize; 2], [cosine, sine]: &[T; 2]) {
        (self[a], self[b]) =
            (cosine.times(&self[a]) + sine.times(&self[b]), cosine.times(&self[b]) - sine.times(&self[a]));
    }
}
