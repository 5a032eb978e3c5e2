//! What tensors and moments have in common.
//!
//! With `a[k] = Σ αᵈ·(β/α)ᵏ`, a tensor's entries are the moments of weights `αᵈ` at the slopes `β/α` on
//! `[0, ∞)`. The one difference is that a tensor may use the vector `(0, β)`, which is mass at infinity.

use crate::error::Error;
use crate::limits::{MAX_EXPONENT, MAX_ORDER};
use crate::scalar::{Number, Sign};
use crate::support::Support;

/// A [`BinaryTensor`](crate::BinaryTensor) or [`Moments`](crate::Moments). The trait is sealed.
pub trait Problem: Holds + Sync {}

/// Gives the solver a problem's data.
pub trait Holds {
    #[doc(hidden)]
    fn data(&self) -> &Data;
}

/// The form in which the entries came, and in which answers go back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Entries,
    /// `C(d,k)·a[k]`. The entries held are the `a[k]`.
    Counts,
    Moments,
}

/// A validated problem.
#[derive(Clone, Debug, PartialEq)]
pub struct Data {
    pub(crate) entries: Vec<Number>,
    pub(crate) form: Form,
    pub(crate) support: Support,
    /// Zero for the exact reading.
    pub(crate) tolerance: Number,
}

impl Data {
    pub(crate) fn new(
        entries: impl Iterator<Item = Number>,
        form: Form,
        support: Support,
    ) -> Result<Self, Error> {
        let entries: Vec<Number> = entries.take(MAX_ORDER + 2).collect();
        check_length(entries.len())?;
        if let Some(index) = entries.iter().position(|entry| !entry.is_finite()) {
            return Err(Error::NotFinite { index });
        }
        entries.iter().try_for_each(|entry| check_size(entry).map(drop))?;
        let tolerance = Number::spacing(&entries, DEFAULT_EPSILONS * entries.len() as u32);
        Self { entries, form, support, tolerance: 0.into() }.with_tolerance(tolerance)
    }

    pub(crate) fn with_tolerance(self, tolerance: Number) -> Result<Self, Error> {
        Ok(Self { tolerance: check_tolerance(tolerance)?, ..self })
    }

    /// The same kind of problem with other entries, read exactly.
    pub(crate) fn exactly(&self, entries: Vec<Number>) -> Self {
        Self { entries, form: self.form, support: self.support.clone(), tolerance: 0.into() }
    }

    /// The first `len` entries, with the same tolerance.
    pub(crate) fn prefix(&self, len: usize) -> Self {
        Self { tolerance: self.tolerance.clone(), ..self.exactly(self.entries[..len].to_vec()) }
    }

    pub(crate) fn order(&self) -> usize {
        self.entries.len() - 1
    }

    pub(crate) fn is_exact(&self) -> bool {
        self.tolerance.is_zero()
    }

    pub(crate) fn is_tensor(&self) -> bool {
        self.form != Form::Moments
    }
}

/// The default tolerance is this many ε for each entry: a d-th power alone magnifies a rounding d times.
pub(crate) const DEFAULT_EPSILONS: u32 = 8;

pub(crate) fn check_length(len: usize) -> Result<(), Error> {
    match len {
        ..2 => Err(Error::TooFewEntries),
        _ if len > MAX_ORDER + 1 => Err(Error::TooManyEntries),
        _ => Ok(()),
    }
}

pub(crate) fn check_tolerance(tolerance: Number) -> Result<Number, Error> {
    let tolerance = check_size(tolerance)?;
    if tolerance.sign() != Sign::Negative && tolerance < 1.into() {
        Ok(tolerance)
    } else {
        Err(Error::BadTolerance)
    }
}

/// Refuses an exponent past the limit, whose exact value would take unbounded memory.
#[inline]
pub(crate) fn check_size<N: std::borrow::Borrow<Number>>(number: N) -> Result<N, Error> {
    // The binary exponent is known to within 1, and a decimal one of 100,000 reaches up to 10¹⁰⁰⁰⁰¹.
    const MOST: i64 = ((MAX_EXPONENT + 1) as f64 * std::f64::consts::LOG2_10) as i64 + 2;
    match number.borrow().exponent() {
        Some(exponent) if exponent.abs() > MOST => Err(Error::ExponentTooLarge),
        _ => Ok(number),
    }
}
