//! Finiteness and size of any [`Scalar`], from arithmetic and comparisons alone.

use super::arithmetic::Scalar;
use crate::error::Error;

pub(crate) fn is_finite<T: Scalar>(x: &T) -> bool {
    x.minus(x) == x.int(0)
}

/// The place of the first number that is NaN or infinite.
pub(crate) fn first_not_finite<T: Scalar>(numbers: &[T]) -> Option<usize> {
    numbers.iter().position(|x| !is_finite(x))
}

/// Refuses a kernel's argument that is empty, or holds NaN or an infinity.
pub(crate) fn check_argument<T: Scalar>(name: &'static str, numbers: &[T]) -> Result<(), Error> {
    match first_not_finite(numbers) {
        Some(index) => Err(Error::BadArgument { name, index, needed: "finite" }),
        None if numbers.is_empty() => Err(Error::Empty { name }),
        None => Ok(()),
    }
}

/// Refuses a kernel's result that holds NaN or an infinity.
pub(crate) fn check_result<T: Scalar>(name: &'static str, numbers: &[T]) -> Result<(), Error> {
    first_not_finite(numbers).map_or(Ok(()), |index| Err(Error::Overflow { name, index }))
}

/// `(2ᵉ, e)` for the power of two that is farthest from 1 on the way to `size > 0`. Squaring the factor reaches even
/// MPFR's exponents in a few hundred steps.
pub(crate) fn binade<T: Scalar>(size: &T) -> (T, i64) {
    let (mut power, mut exponent) = (size.int(1), 0);
    if *size < power {
        let (power, exponent) = binade(&size.inverse().larger(power));
        return (power.inverse(), -exponent);
    }
    let fits = |candidate: T| candidate <= *size && is_finite(&candidate);
    while fits(power.plus(&power)) {
        let (mut factor, mut bits) = (size.int(2), 1);
        while fits(power.times(&factor.squared())) {
            (factor, bits) = (factor.squared(), 2 * bits);
        }
        (power, exponent) = (power * factor, exponent + bits);
    }
    (power, exponent)
}
