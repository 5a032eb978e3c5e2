//! The ways to a Jacobi matrix.
//!
//! Moments of r nodes have a pivot r of zero, which rounding makes a small number of either sign. So a row is kept only if its
//! [margin is clear](crate::hankel::clearance) while each of the `len` moments moves by `len·ε` of its scale. Forming moment k
//! from nodes and weights takes about k roundings, and so does factoring it.

use std::convert::Infallible;

use super::workspace::Workspace;
use crate::algo::gauss::{check, check_beta};
use crate::algo::lanczos::add_points;
use crate::algo::scale::{Scale, Typical, TypicalInBasis};
use crate::algo::units::Units;
use crate::error::Error;
use crate::hankel::{CLEARANCE_SPACE, Ends, Jacobi, Variables, clearance, leading_matrix_into};
use crate::scalar::{Scalar, check_argument, check_result, has_all_bits, times_two_to};

/// So many points go down the matrix together: enough to fill the processor's vectors, and few enough to stay in its cache.
const BLOCK: usize = 256;

impl<T: Scalar> Jacobi<T> {
    /// The matrix with these coefficients. `beta[0]` is the mass, and there may be one `β` more than there are `α`.
    ///
    /// # Errors
    /// [`Error::Empty`] if `alpha` is empty, [`Error::WrongLength`] if the lengths do not match, and [`Error::BadArgument`] if a number is
    /// not finite or a `β` is not positive.
    pub fn new(alpha: &[T], beta: &[T]) -> Result<Self, Error> {
        fresh_matrix(|matrix, _| Self::new_into(alpha, beta, matrix))
    }

    /// [`new`](Self::new) into the memory of `matrix`.
    ///
    /// # Errors
    /// As for `new`. The matrix is then empty.
    pub fn new_into(alpha: &[T], beta: &[T], matrix: &mut Self) -> Result<(), Error> {
        refill(matrix, |matrix| {
            check(alpha, beta)?;
            check_beta(beta)?;
            matrix.assign(alpha, beta);
            Ok(())
        })
    }

    /// The matrix of the moments `m[k] = Σ w·xᵏ`, with only the rows whose pivots stand clear of the rounding of `T`.
    ///
    /// So the moments of r nodes give r rows, however many moments there are. The matrix also ends where the moments stop being
    /// those of a measure, or have underflowed. Each row that is kept takes two moments.
    ///
    /// ```
    /// let moments: Vec<f64> = (0..8).map(|k| 0.1_f64.powi(k) + 0.7_f64.powi(k)).collect();
    /// assert_eq!(bincp::hankel::Jacobi::from_moments(&moments)?.alpha().len(), 2);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::TooFewEntries`] for fewer than two moments, [`Error::BadArgument`] if one is not finite or the mass is not positive, and
    /// [`Error::Overflow`] if a coefficient leaves the range of `T`.
    pub fn from_moments(moments: &[T]) -> Result<Self, Error> {
        fresh_matrix(|matrix, space| Self::from_moments_into(moments, matrix, space))
    }

    /// [`from_moments`](Self::from_moments) into the memory of `matrix`.
    ///
    /// # Errors
    /// As for `from_moments`. The matrix is then empty.
    pub fn from_moments_into(
        moments: &[T],
        matrix: &mut Self,
        space: &mut Workspace<T>,
    ) -> Result<(), Error> {
        refill(matrix, |matrix| {
            check_moments(moments)?;
            // An even moment that has underflowed is coarser than its scale says.
            let coarse = (2..moments.len()).step_by(2).find(|&k| !has_all_bits(&moments[k]));
            let moments = &moments[..coarse.unwrap_or(moments.len())];
            let units = Units::of(moments, true);
            let Workspace { input, changes, spare, open: powers, .. } = space;
            input.clear();
            input.extend(units.enter(moments));
            changes.clone_from(input);
            Typical { signed: true }.fill(input, changes);
            powers.truncate(0);
            keep_clear_rows(input, powers, changes, matrix, spare)?;

            for alpha in &mut matrix.alpha {
                *alpha = times_two_to(alpha, units.length);
            }
            for beta in &mut matrix.beta[1..] {
                *beta = times_two_to(beta, 2 * units.length);
            }
            matrix.beta[0].clone_from(&moments[0]);
            check_range(matrix)
        })
    }

    /// The same for the modified moments `Σ w·πₖ(x)`, in the monic polynomials with `πₖ₊₁ = (x − aₖ)·πₖ − bₖ·πₖ₋₁`.
    ///
    /// A basis that is nearly orthogonal for the measure keeps far more rows than the powers do. `a` and `b` each need one entry
    /// fewer than the moments. `b[0]` is not used, and the others may have any sign. A moment that is exactly 0 is taken to be exact.
    ///
    /// # Errors
    /// As for [`from_moments`](Self::from_moments). Also [`Error::WrongLength`] if `a` or `b` is too short, [`Error::BadArgument`] if one
    /// of their numbers is not finite, and [`Error::Overflow`] if a pivot leaves the range of `T`.
    pub fn from_modified_moments(moments: &[T], a: &[T], b: &[T]) -> Result<Self, Error> {
        fresh_matrix(|matrix, space| Self::from_modified_moments_into(moments, a, b, matrix, space))
    }

    /// [`from_modified_moments`](Self::from_modified_moments) into the memory of `matrix`.
    ///
    /// # Errors
    /// As for `from_modified_moments`. The matrix is then empty.
    pub fn from_modified_moments_into(
        moments: &[T],
        a: &[T],
        b: &[T],
        matrix: &mut Self,
        space: &mut Workspace<T>,
    ) -> Result<(), Error> {
        refill(matrix, |matrix| {
            check_moments(moments)?;
            let steps = moments.len() - 1;
            for (name, list) in [("a", a), ("b", b)] {
                let too_short = Error::WrongLength { name, expected: steps, found: list.len() };
                check_argument(name, list.get(..steps).ok_or(too_short)?)?;
            }
            let Workspace { changes, spare, open: basis, .. } = space;
            basis.assign(&a[..steps], &b[..steps]);
            moments.clone_into(changes);
            TypicalInBasis(basis).fill(moments, changes);
            keep_clear_rows(moments, basis, changes, matrix, spare)?;
            check_range(matrix)
        })
    }

    /// The first `n` rows of the matrix of these weighted points, in O(n) for each point. It is stable at any size.
    ///
    /// Points of weight 0 are skipped. If fewer than `n` distinct places are left, there is one row for each.
    ///
    /// # Errors
    /// - [`Error::BadNodes`] if `n` is 0.
    /// - [`Error::WrongLength`] if the lengths differ, and [`Error::Empty`] if there is no point.
    /// - [`Error::BadArgument`] if a number is not finite or a weight is negative, and [`Error::NoMass`] if no weight is positive.
    /// - [`Error::Overflow`] if a coefficient leaves the range of `T`.
    pub fn from_points(places: &[T], weights: &[T], n: usize) -> Result<Self, Error> {
        fresh_matrix(|matrix, space| Self::from_points_into(places, weights, n, matrix, space))
    }

    /// [`from_points`](Self::from_points) into the memory of `matrix`.
    ///
    /// # Errors
    /// As for `from_points`. The matrix is then empty.
    pub fn from_points_into(
        places: &[T],
        weights: &[T],
        n: usize,
        matrix: &mut Self,
        space: &mut Workspace<T>,
    ) -> Result<(), Error> {
        refill(matrix, |matrix| {
            check_points(places, weights, n)?;
            let zero = weights[0].int(0);
            let mut points = places.iter().zip(weights).filter(|(_, weight)| zero < **weight).peekable();
            let rows = count_distinct(points.clone().map(|(place, _)| place), n, &mut space.input);
            if rows == 0 {
                return Err(Error::NoMass);
            }
            matrix.alpha.resize(rows, zero.clone());
            matrix.beta.resize(rows, zero.clone());
            while points.peek().is_some() {
                space.input.clear();
                space.spare.clear();
                for (place, weight) in points.by_ref().take(BLOCK) {
                    space.input.push(place.clone());
                    space.spare.push(weight.clone());
                }
                add_points(matrix, &space.input, &mut space.spare);
            }
            check_range(matrix)
        })
    }
}

/// Puts the rows of the positive pivots in an empty `matrix`, and gives the number of leading moments whose margins are clear while
/// each moves by its entry of `changes`.
pub(super) fn factor_and_judge<T: Scalar>(
    moments: &[T],
    basis: &Jacobi<T>,
    ends: &Ends<T>,
    changes: &[T],
    matrix: &mut Jacobi<T>,
    spare: &mut Vec<T>,
) -> usize {
    let zero = moments[0].int(0);
    moments.clone_into(spare);
    spare.extend_from_slice(moments);
    let Ok(()) = leading_matrix_into(
        spare,
        basis,
        |pivot| pivot.int(0) < *pivot,
        matrix,
        |_| Ok::<(), Infallible>(()),
    );
    let len = matrix.alpha.len() + matrix.beta.len();
    if len == 0 {
        return 0;
    }
    spare.resize(CLEARANCE_SPACE * len, zero.clone());
    let clear =
        clearance(&matrix.alpha, &matrix.beta, ends, Variables::Modified(basis), &changes[..len], spare);
    (1..=len).take_while(|&count| zero.constant(count as f64) <= clear.count).count()
}

/// The same on the whole line, where only the clear rows are kept. The `scales` become the changes.
fn keep_clear_rows<T: Scalar>(
    moments: &[T],
    basis: &Jacobi<T>,
    scales: &mut [T],
    matrix: &mut Jacobi<T>,
    spare: &mut Vec<T>,
) -> Result<(), Error> {
    let rounding = moments[0].machine_epsilon() * moments[0].constant(moments.len() as f64);
    scales.iter_mut().for_each(|scale| scale.multiply_by(&rounding));
    let clear = factor_and_judge(moments, basis, &Ends { lower: None, upper: None }, scales, matrix, spare);
    // The judgement divides by the pivots. One that is out of range fails it, which must not pass for the end of the nodes.
    let mut pivot = rounding.int(1);
    for (index, beta) in matrix.beta.iter().enumerate().take(clear / 2 + 1) {
        pivot.multiply_by(beta);
        if !has_all_bits(&pivot) {
            return Err(Error::Overflow { name: "pivot", index });
        }
    }
    // The mass and the mean need no judgement.
    matrix.truncate(clear.max(2));
    if matrix.beta.is_empty() { Err(Error::Overflow { name: "pivot", index: 0 }) } else { Ok(()) }
}

/// How many of the `places` differ, up to `most`.
fn count_distinct<'a, T: Scalar + 'a>(
    places: impl Iterator<Item = &'a T>,
    most: usize,
    seen: &mut Vec<T>,
) -> usize {
    seen.clear();
    for place in places {
        if seen.len() == most {
            break;
        }
        if !seen.contains(place) {
            seen.push(place.clone());
        }
    }
    seen.len()
}

fn check_moments<T: Scalar>(moments: &[T]) -> Result<(), Error> {
    if moments.len() < 2 {
        return Err(Error::TooFewEntries);
    }
    check_argument("moments", moments)?;
    if moments[0] <= moments[0].int(0) {
        return Err(Error::BadArgument { name: "moments", index: 0, needed: "a positive mass" });
    }
    Ok(())
}

fn check_points<T: Scalar>(places: &[T], weights: &[T], n: usize) -> Result<(), Error> {
    if n == 0 {
        return Err(Error::BadNodes { least: 1 });
    }
    if weights.len() != places.len() {
        return Err(Error::WrongLength { name: "weights", expected: places.len(), found: weights.len() });
    }
    check_argument("places", places)?;
    check_argument("weights", weights)?;
    let negative = weights.iter().position(|weight| *weight < weight.int(0));
    negative.map_or(Ok(()), |index| Err(Error::BadArgument { name: "weights", index, needed: "at least 0" }))
}

fn check_range<T: Scalar>(matrix: &Jacobi<T>) -> Result<(), Error> {
    check_result("alpha", &matrix.alpha)?;
    check_result("beta", &matrix.beta)?;
    let underflowed = matrix.beta.iter().position(|beta| !has_all_bits(beta));
    underflowed.map_or(Ok(()), |index| Err(Error::Overflow { name: "beta", index }))
}

/// The matrix that `fill` makes in fresh memory.
fn fresh_matrix<T>(
    fill: impl FnOnce(&mut Jacobi<T>, &mut Workspace<T>) -> Result<(), Error>,
) -> Result<Jacobi<T>, Error> {
    let mut matrix = Jacobi::default();
    fill(&mut matrix, &mut Workspace::default()).map(|()| matrix)
}

/// Empties the `matrix` before `fill` runs, and again if that fails.
fn refill<T>(
    matrix: &mut Jacobi<T>,
    fill: impl FnOnce(&mut Jacobi<T>) -> Result<(), Error>,
) -> Result<(), Error> {
    matrix.truncate(0);
    fill(matrix).inspect_err(|_| matrix.truncate(0))
}
