//! The paper's two algorithms in one call.
//!
//! The entries `a[k] = Σ αᵈ⁻ᵏ·βᵏ` are the moments of the weights `αᵈ` at the slopes `β/α ≥ 0`. A vector `(0, β)` adds an *excess* to
//! the last entry alone. The first moment whose margin is not clear tells the rank:
//!
//! | clear moments | the terms |
//! | --- | --- |
//! | 2r | the Gauss rule of r nodes, with or without an excess |
//! | 2r − 1 | the Radau rule of r nodes with one at 0, likewise |
//!
//! Inside the cone all d + 1 are clear. The first row is then the paper's algorithm for odd order, and the second that for even order at
//! the next moment l. The margins are judged only to first order, so the longer rules are tried too if this one misses an entry.

use super::matrix::factor_and_judge;
use super::rules::close_and_solve;
use super::workspace::Workspace;
use crate::algo::gauss::gauss_rule_into;
use crate::algo::invert::{Criteria, quarters};
use crate::algo::measure::next_moment;
use crate::algo::units::Units;
use crate::algo::violation::first_violation;
use crate::error::Error;
use crate::hankel::{Ends, Factor, Jacobi, Member};
use crate::scalar::{Scalar, check_argument, check_result, has_all_bits, nth_root, times_two_to};

/// A rule from the first moments is corrected against them all in at most so many steps. Each squares its error. So a rule that
/// starts with one digit has a double's sixteen after four steps, and sixty-four after six.
const MOST_CORRECTIONS: usize = 6;

/// The nonnegative vectors whose d-th powers add up to the binary tensor with these d + 1 `entries`, or `None` if it is not CP.
///
/// It takes either parity, any rank, and vectors on either axis. The vectors come by rising node, and reproduce each entry within the
/// relative `tolerance`. They are the fewest that it finds. At even order and full rank there are many decompositions, and this is the one
/// with a vector `(α, 0)`. `None` means that a pivot stays negative while the entries move within the tolerance.
///
/// ```
/// let vectors = bincp::algo::decompose(&[9.0, 6.0, 6.0, 9.0], &1e-13)?.expect("it is CP");
/// approx::assert_relative_eq!(vectors.as_flattened(), &[2.0, 1.0, 1.0, 2.0][..], max_relative = 1e-14);
/// assert_eq!(bincp::algo::decompose(&[1.0, 2.0, 1.0], &1e-13)?, None);
/// # Ok::<(), bincp::Error>(())
/// ```
///
/// The check of the answer takes `2(d+1)ε` of the tolerance, and rounding the vectors takes about as much again. With dual numbers,
/// the vectors carry their derivatives along any change that keeps the rank.
///
/// # Errors
/// - [`Error::TooFewEntries`] for fewer than two entries, [`Error::BadArgument`] if one is not finite, and [`Error::BadTolerance`] unless
///   `0 ≤ tolerance < 1`.
/// - [`Error::TypeTooCoarse`] if the digits of `T` cannot tell, and [`Error::Overflow`] if its range is too narrow. The
///   [ladder](crate::ladder) climbs on both. A [`Solver`](crate::Solver) searches harder, in the same type.
pub fn decompose<T: Scalar>(entries: &[T], tolerance: &T) -> Result<Option<Vec<[T; 2]>>, Error> {
    let mut vectors = Vec::new();
    let is_cp = decompose_into(entries, tolerance, &mut vectors, &mut Workspace::default())?;
    Ok(is_cp.then_some(vectors))
}

/// [`decompose`] into the memory of `vectors`. It gives whether the tensor is CP, and leaves `vectors` empty if it is not.
///
/// # Errors
/// As for [`decompose`]. `vectors` is then empty.
pub fn decompose_into<T: Scalar>(
    entries: &[T],
    tolerance: &T,
    vectors: &mut Vec<[T; 2]>,
    space: &mut Workspace<T>,
) -> Result<bool, Error> {
    vectors.clear();
    check(entries, tolerance)?;
    let zero = entries[0].int(0);
    // The check forms αᵈ, raises a rounded slope to the power k, and adds fewer than d/2 + 2 terms: under 2(d+1)ε in all.
    let slack = zero.machine_epsilon() * zero.constant(2.0 * entries.len() as f64);
    let criteria = Criteria {
        ends: Ends { lower: Some(zero.clone()), upper: None },
        signed: false,
        direct: false,
        tolerance: tolerance.clone(),
        budget: tolerance.minus(&slack),
        least: zero.clone(),
    };
    let outcome = if entries.iter().any(|entry| *entry < zero) {
        Ok(false)
    } else if entries.contains(&zero) {
        on_the_axes(entries, &criteria, vectors)
    } else {
        from_positive_entries(entries, &criteria, vectors, space)
    };
    let outcome = outcome.and_then(|is_cp| check_result("vector", vectors.as_flattened()).map(|()| is_cp));
    if outcome != Ok(true) {
        vectors.clear();
    }
    outcome
}

fn check<T: Scalar>(entries: &[T], tolerance: &T) -> Result<(), Error> {
    if entries.len() < 2 {
        return Err(Error::TooFewEntries);
    }
    check_argument("entries", entries)?;
    let is_valid = tolerance.int(0) <= *tolerance && *tolerance < tolerance.int(1);
    if is_valid { Ok(()) } else { Err(Error::BadTolerance) }
}

/// A vector off the axes makes every entry positive. So beside an entry of 0, only the first and the last can be positive.
fn on_the_axes<T: Scalar>(
    entries: &[T],
    criteria: &Criteria<T>,
    vectors: &mut Vec<[T; 2]>,
) -> Result<bool, Error> {
    let order = entries.len() - 1;
    let zero = entries[0].int(0);
    if entries[1..order].iter().any(|entry| *entry != zero) {
        return Ok(false);
    }
    for (axis, entry) in [&entries[0], &entries[order]].into_iter().enumerate() {
        if *entry == zero {
            continue;
        }
        let mut vector = [zero.clone(), zero.clone()];
        vector[axis] = nth_root(entry, order);
        if !has_all_bits(entry) {
            return Err(Error::Overflow { name: "entry", index: axis * order });
        }
        if !is_within(&vector[axis].power(order), entry, criteria) {
            return Err(Error::TypeTooCoarse);
        }
        vectors.push(vector);
    }
    Ok(true)
}

fn from_positive_entries<T: Scalar>(
    entries: &[T],
    criteria: &Criteria<T>,
    vectors: &mut Vec<[T; 2]>,
    space: &mut Workspace<T>,
) -> Result<bool, Error> {
    let len = entries.len();
    let order = len as i64 - 1;
    // With a mass unit that is a d-th power, the vectors go back to the caller's units exactly.
    let mut units = Units::of(entries, false);
    units.mass -= units.mass % order;
    space.input.clear();
    space.input.extend(units.enter(entries));
    if let Some(index) = space.input.iter().position(|entry| !has_all_bits(entry)) {
        return Err(Error::Overflow { name: "entry", index });
    }

    let Workspace { input, changes, spare, open, .. } = space;
    let slack = criteria.tolerance.minus(&criteria.budget);
    let change = slack.larger(criteria.tolerance.clone());
    changes.clear();
    changes.extend(input.iter().map(|entry| entry.times(&change)));
    open.truncate(0);
    let clear = factor_and_judge(input, &Jacobi::default(), &criteria.ends, changes, open, spare);
    let factored = open.alpha.len() + open.beta.len();
    if clear < len && is_refuted(input, criteria, spare) {
        return Ok(false);
    }
    if !(clear.max(2)..=factored).any(|used| space.find_vectors(used, criteria, vectors)) {
        return Err(Error::TypeTooCoarse);
    }

    for (index, vector) in vectors.iter_mut().enumerate() {
        for (part, shift) in vector.iter_mut().zip([units.mass / order, units.mass / order + units.length]) {
            let is_zero = *part == part.int(0);
            *part = times_two_to(part, shift);
            if !is_zero && !has_all_bits(part) {
                return Err(Error::Overflow { name: "vector", index });
            }
        }
    }
    Ok(true)
}

/// Whether a witness shows that nothing within the tolerance of the `entries` is CP.
fn is_refuted<T: Scalar>(entries: &[T], criteria: &Criteria<T>, spare: &mut Vec<T>) -> bool {
    let len = entries.len();
    spare.resize(6 * len, entries[0].int(0));
    let (values, spare) = spare.split_at_mut(len);
    let (sizes, spare) = spare.split_at_mut(len);
    first_violation(entries, criteria, [values, sizes], quarters(spare)) < entries[0].constant(len as f64)
}

fn is_within<T: Scalar>(sum: &T, entry: &T, criteria: &Criteria<T>) -> bool {
    sum.minus(entry).absolute() <= entry.times(&criteria.budget)
}

impl<T: Scalar> Workspace<T> {
    /// Looks for `vectors` in the rule of the first `used` entries: alone, and then with an excess.
    fn find_vectors(&mut self, used: usize, criteria: &Criteria<T>, vectors: &mut Vec<[T; 2]>) -> bool {
        let len = self.input.len();
        // An excess is one more term, and with it there may be no more than ⌊d/2⌋ + 1.
        let has_room_for_excess = used < len && used.div_ceil(2) < len.div_ceil(2);
        self.fit(used, len, criteria, vectors)
            || has_room_for_excess && self.fit(used, len - 1, criteria, vectors)
    }

    /// Corrects the rule of the first `used` entries against the first `fitted`, until its `vectors` pass.
    fn fit(&mut self, used: usize, fitted: usize, criteria: &Criteria<T>, vectors: &mut Vec<[T; 2]>) -> bool {
        let Self { open, closed, rule, .. } = self;
        let has_node_at_zero = used % 2 == 1;
        closed.assign(&open.alpha[..used / 2], &open.beta[..used.div_ceil(2)]);
        let solved = if has_node_at_zero {
            close_and_solve(closed, Member::LowerRadau, &criteria.ends, &mut rule.nodes, &mut rule.weights)
        } else {
            gauss_rule_into(&closed.alpha, &closed.beta, &mut rule.nodes, &mut rule.weights)
        };
        if solved.is_err() {
            return false;
        }
        let held = Factor { lower: has_node_at_zero, upper: false };
        for _ in 0..MOST_CORRECTIONS {
            if self.passes(fitted, criteria, vectors) {
                return true;
            }
            if !self.corrector.step(&mut self.rule, &self.input[..fitted], held) {
                return false;
            }
        }
        self.passes(fitted, criteria, vectors)
    }

    /// Turns the rule into `vectors`, and checks them as they are rounded. An entry past the `fitted` ones gets an excess.
    fn passes(&mut self, fitted: usize, criteria: &Criteria<T>, vectors: &mut Vec<[T; 2]>) -> bool {
        let order = self.input.len() - 1;
        let zero = self.input[0].int(0);
        if self.rule.nodes[0] < zero || !self.rule.weights.iter().all(has_all_bits) {
            return false;
        }
        let slopes = &mut self.rounded_rule.nodes;
        let terms = &mut self.rounded_rule.weights;
        vectors.clear();
        slopes.clear();
        terms.clear();
        for (slope, weight) in self.rule.nodes.iter().zip(&self.rule.weights) {
            let alpha = nth_root(weight, order);
            let beta = alpha.times(slope);
            terms.push(alpha.power(order));
            slopes.push(beta.over(&alpha));
            vectors.push([alpha, beta]);
        }
        for (k, entry) in self.input.iter().enumerate() {
            let mut sum = next_moment(terms, slopes, &zero);
            if k == fitted && sum < *entry {
                let beta = nth_root(&entry.minus(&sum), order);
                sum += beta.power(order);
                vectors.push([zero.clone(), beta]);
            }
            if !is_within(&sum, entry, criteria) {
                return false;
            }
        }
        true
    }
}
