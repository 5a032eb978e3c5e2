//! Finiteness and size of any [`Scalar`], which offers only arithmetic, comparisons and its `Debug` text.

use std::cmp::Ordering;
use std::fmt::{self, Write};

use super::arithmetic::Scalar;
use crate::error::Error;

/// Whether the value is finite. A dual number compares by its value alone, so this does not see its derivatives.
pub(crate) fn is_finite<T: Scalar>(x: &T) -> bool {
    x.minus(x) == x.int(0)
}

/// Whether the value is finite and has lost no bit to underflow. Zero has not all its bits.
pub(crate) fn has_all_bits<T: Scalar>(x: &T) -> bool {
    is_finite(x) && x.times(&x.machine_epsilon()) != x.int(0)
}

/// Whether the type has room for a second number beside its value, as a dual number has. It has none if one
/// significand fills more than half of its bits. For `f32` and `f64` the compiler finds the answer.
#[inline(always)]
pub(crate) fn may_have_derivatives<T: Scalar>(like: &T) -> bool {
    let half_of_the_bits = 4 * size_of::<T>() as i32;
    !T::IS_VALUE_ALONE && like.constant(0.5f64.powi(half_of_the_bits)) <= like.machine_epsilon()
}

/// Whether any part of a number is NaN. No comparison sees a derivative, so only the number's text can tell.
fn shows_nan<T: Scalar>(x: &T) -> bool {
    struct StopAtNan;
    impl Write for StopAtNan {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            if text.contains("NaN") { Err(fmt::Error) } else { Ok(()) }
        }
    }
    write!(StopAtNan, "{x:?}").is_err()
}

/// The place of the first number that is NaN or infinite, or has a derivative that is.
pub(crate) fn first_not_finite<T: Scalar>(numbers: &[T]) -> Option<usize> {
    let like = numbers.first()?;
    // Each part of x − x is 0 where that of x is finite, and else NaN. So one text can clear all the numbers.
    let is_text_needed =
        may_have_derivatives(like) && shows_nan(&numbers.iter().fold(like.int(0), |sum, x| sum + x.minus(x)));
    numbers.iter().position(|x| !is_finite(x) || is_text_needed && shows_nan(&x.minus(x)))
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
    let mut power = size.int(1);
    let mut exponent = 0;
    if *size < power {
        let (power, exponent) = binade(&size.inverse().larger(power));
        return (power.inverse(), -exponent);
    }
    let fits = |candidate: T| candidate <= *size && is_finite(&candidate);
    while fits(power.plus(&power)) {
        let mut factor = size.int(2);
        let mut bits = 1;
        while fits(power.times(&factor.squared())) {
            factor = factor.squared();
            bits *= 2;
        }
        power *= factor;
        exponent += bits;
    }
    (power, exponent)
}

/// `x·2^shift`. Three factors reach across the whole range of a type, while each is well inside it.
pub(crate) fn times_two_to<T: Scalar>(x: &T, shift: i64) -> T {
    if shift == 0 {
        return x.clone();
    }
    let base = x.constant(if shift < 0 { 0.5 } else { 2.0 });
    let count = shift.unsigned_abs() as usize;
    let third = base.power(count / 3);
    x.times(&base.power(count % 3)).times(&third).times(&third).times(&third)
}

/// The order of numbers, with NaN last.
pub(crate) fn rising<T: Scalar>(a: &T, b: &T) -> Ordering {
    a.partial_cmp(b).unwrap_or_else(|| b.at_most(b).cmp(&a.at_most(a)))
}
