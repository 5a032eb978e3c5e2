//! What the formats share: lists, tolerances, and which answers show their terms.

use std::fmt::{self, Write};

use bincp::front::numbers::is_whole;
use bincp::{Mixture, Number};

use crate::figure::{Figure, Real, brief};
use crate::job::Job;

/// A quantile that has no bound has an infinite one.
pub fn is_bounded<T: Real>(bound: &T) -> bool {
    bound.minus(bound) == bound.int(0)
}

/// Whether these can be true counts, and not shares.
pub fn are_whole(numbers: &[Number]) -> bool {
    numbers.iter().all(is_whole)
}

/// The log-likelihood, the deviance, AIC and BIC.
pub fn criteria<T>(mixture: &Mixture<T>) -> [&T; 4] {
    [mixture.log_likelihood(), mixture.deviance(), mixture.aic(), mixture.bic()]
}

/// `[a,b,c]`.
pub fn list<I>(
    out: &mut String,
    items: impl IntoIterator<Item = I>,
    write: impl Fn(&mut String, I) -> fmt::Result,
) -> fmt::Result {
    out.push('[');
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 {
            out.push(',');
        }
        write(out, item)?;
    }
    out.write_char(']')
}

pub fn figures<T: Real>(out: &mut String, job: &Job, numbers: &[T]) -> fmt::Result {
    list(out, numbers, |out, number| write!(out, "{}", Figure(number, job.digits)))
}

/// A tolerance, which may be far below the range of an `f64`.
pub fn tolerance(out: &mut String, tolerance: &Number) -> fmt::Result {
    match tolerance.to_f64() {
        near if near.is_normal() => write!(out, "{}", Figure(&near, None)),
        _ if *tolerance == 0.into() => out.write_char('0'),
        _ => out.write_str(&brief(tolerance, f64::DIGITS as usize)),
    }
}

pub fn nullable(out: &mut String, value: Option<impl fmt::Display>) -> fmt::Result {
    match value {
        Some(value) => write!(out, "{value}"),
        None => out.write_str("null"),
    }
}

/// The values of a density, with `null` where it is infinite.
pub fn heights(out: &mut String, job: &Job, values: &[f64]) -> fmt::Result {
    list(out, values, |out, value| {
        nullable(out, value.is_finite().then_some(Figure(value, height_digits(job))))
    })
}

/// A density is evaluated in doubles, whatever the digits of its kernels.
pub fn height_digits(job: &Job) -> Option<usize> {
    job.digits.map(|digits| digits.min(f64::DIGITS as usize))
}
