//! What tensors and moments have in common.
//!
//! With `a[k] = Σ αᵈ·(β/α)ᵏ`, a tensor's entries are the moments of weights `αᵈ` at the slopes `β/α` on
//! `[0, ∞)`. The one difference is that a tensor may use the vector `(0, β)`, which is mass at infinity.

use std::sync::Arc;

use super::modified::{Kind, Modified};
use super::support::Support;
use crate::algo::Measure;
use crate::algo::forms::IntegerForm;
use crate::error::Error;
use crate::error::limits::{MAX_BITS, MAX_LONG_ENTRIES, MAX_ORDER};
use crate::hankel::{Jacobi, binomials};
use crate::list::IntoVec;
use crate::scalar::{Arithmetic, Number, Ratio, Real, Sign, Wide};

/// The form in which the entries came, and in which answers go back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Entries,
    /// `C(d,k)·a[k]`. The entries held are the `a[k]`.
    Counts,
    Moments,
}

/// A validated problem.
#[derive(Clone, Debug)]
pub struct Data {
    pub(crate) entries: Vec<Number>,
    pub(crate) form: Form,
    pub(crate) support: Support,
    /// Zero for the exact reading.
    pub(crate) tolerance: Number,
    /// Whether the caller has replaced the default one.
    pub(crate) is_tolerance_chosen: bool,
    /// For moments whose entry k is `∫ Pₖ dμ`, in a basis other than the powers.
    pub(crate) basis: Option<Arc<Modified>>,
}

/// Two problems are equal whoever chose their tolerance.
impl PartialEq for Data {
    fn eq(&self, other: &Self) -> bool {
        let Self { entries, form, support, tolerance, is_tolerance_chosen: _, basis } = self;
        (entries, form, support, tolerance, basis)
            == (&other.entries, &other.form, &other.support, &other.tolerance, &other.basis)
    }
}

impl Data {
    pub(crate) fn new(
        entries: impl Iterator<Item = Number>,
        form: Form,
        support: Support,
    ) -> Result<Self, Error> {
        let entries = listed(entries, if form == Form::Moments { MAX_LONG_ENTRIES } else { MAX_ORDER + 1 });
        let may_be_long = form == Form::Moments && !entries.iter().all(Number::is_exact);
        check_length_up_to(entries.len(), if may_be_long { MAX_LONG_ENTRIES } else { MAX_ORDER + 1 })?;
        check_entries(&entries)?;
        let tolerance = check_tolerance(default_tolerance(&entries, entries.len()))?;
        Ok(Self { tolerance, ..Self::exact(entries, form, support) })
    }

    /// Entries in powers that need no checking, read exactly.
    pub(crate) fn exact(entries: Vec<Number>, form: Form, support: Support) -> Self {
        Self { entries, form, support, tolerance: 0.into(), is_tolerance_chosen: false, basis: None }
    }

    pub(super) fn choose_tolerance(&mut self, tolerance: Number) {
        self.is_tolerance_chosen |= tolerance != self.tolerance;
        self.tolerance = tolerance;
    }

    /// The entries, rounded to the precision of `like` and in any range.
    pub(crate) fn wide_entries<F: Real>(&self, like: &F) -> Vec<Wide<F>> {
        self.entries.iter().map(|entry| Wide::rounded(entry, like)).into_vec()
    }

    /// The entries in the form in which they came.
    pub(crate) fn as_given(&self) -> Vec<Number> {
        if self.form != Form::Counts {
            return self.entries.clone();
        }
        let terms = self.entries.iter().zip(binomials(self.order(), Ratio::integer(1)));
        terms.map(|(entry, binomial)| Number::derived(entry.to_ratio() * binomial, [entry])).collect()
    }

    /// A positive multiple of the form of a tensor, whose coefficients are its counts.
    pub(crate) fn integer_form(&self) -> Result<IntegerForm, Error> {
        let ways: Vec<_> = binomials(self.order(), Ratio::integer(1)).collect();
        IntegerForm::new(self.entries.iter().zip(ways).map(|(entry, ways)| entry.to_ratio() * ways))
    }

    /// The tolerance for entries that were rounded to as many digits as the longest shows.
    ///
    /// With n digits each is off by at most 5·10⁻ⁿ of itself, and the search is sure to find a fit only within τ/√(d+1).
    /// The default tolerance is added for the errors before the printing, and for the answer's own.
    pub(crate) fn printed_tolerance(&self) -> Number {
        let len = self.entries.len();
        let default = default_tolerance(&self.entries, self.entries.len());
        let (digits, lost_bits) = match self.kind() {
            Some(Kind::Centred { shown_digits, lost_bits, .. }) => (*shown_digits, *lost_bits),
            _ => (Number::most_shown_digits(&self.as_given()), 0),
        };
        if digits == 0 {
            return magnified(&default, lost_bits);
        }
        let rounding = Ratio::from_f64(5.0 * (len as f64).sqrt()).times_power_of_ten(-i64::from(digits));
        magnified(&(rounding + default.to_ratio()).into(), lost_bits)
    }

    /// The same kind of problem with other entries, read exactly.
    pub(crate) fn exactly(&self, entries: Vec<Number>) -> Self {
        Self { basis: self.basis.clone(), ..Self::exact(entries, self.form, self.support.clone()) }
    }

    /// The same problem in powers, read exactly. `step` is told of each moment.
    pub(crate) fn in_powers(&self, step: impl Fn(usize) -> Result<(), Error>) -> Result<Self, Error> {
        let entries = match &self.basis {
            Some(basis) => basis.power_moments(&self.entries, step)?,
            None => self.entries.clone(),
        };
        Ok(Self { basis: None, ..self.exactly(entries) })
    }

    /// The entries for the monic form of the basis, and that basis, in the arithmetic of `convert`.
    pub(crate) fn monic<F: Arithmetic>(&self, convert: impl Fn(&Number) -> F) -> (Vec<F>, Jacobi<F>) {
        match &self.basis {
            Some(basis) => basis.monic_problem(&self.entries, convert),
            None => (self.entries.iter().map(convert).collect(), Jacobi::default()),
        }
    }

    /// How far the true value can be from one that is `given` within the tolerance of it, such as a mean.
    pub(crate) fn error_of(&self, given: &Number) -> Number {
        let tolerance = self.tolerance.to_ratio();
        (given.to_ratio().size() * &tolerance / (Ratio::integer(1) - tolerance)).into()
    }

    /// How many entries were given. Standardized moments and cumulants leave out the mass.
    pub(crate) fn given_len(&self) -> usize {
        self.entries.len() - usize::from(matches!(self.kind(), Some(Kind::Centred { has_mass: false, .. })))
    }

    pub(crate) fn kind(&self) -> Option<&Kind> {
        self.basis.as_ref().map(|basis| &basis.kind)
    }

    /// The same entries, with no more than their default tolerance, which allows only for their rounding.
    pub(crate) fn within_rounding(&self) -> Self {
        let default = default_tolerance(&self.entries, self.entries.len());
        Self {
            tolerance: if default < self.tolerance { default } else { self.tolerance.clone() },
            ..self.clone()
        }
    }

    /// The first `len` entries, with the same tolerance.
    pub(crate) fn prefix(&self, len: usize) -> Self {
        let tolerance = self.tolerance.clone();
        let is_tolerance_chosen = self.is_tolerance_chosen;
        Self { tolerance, is_tolerance_chosen, ..self.exactly(self.entries[..len].to_vec()) }
    }

    /// The data of a measure's own power moments, up to the same order, read exactly.
    pub(crate) fn of_measure(&self, measure: &Measure<Number>) -> Self {
        let moments = measure.map(Number::to_ratio).moments(self.entries.len(), &Ratio::default());
        Self { basis: None, ..self.exactly(moments.into_iter().map(Number::from).collect()) }
    }

    /// Whether there are more entries than any question takes but that of the nearest point.
    pub(crate) fn is_long(&self) -> bool {
        self.order() > MAX_ORDER
    }

    pub(crate) fn order(&self) -> usize {
        self.entries.len() - 1
    }

    /// Whether `rows` rows of a factorization in rationals have a bounded cost. A number in them is a ratio of
    /// determinants of at most that order, so its length is at most about that many times the length of all the data.
    pub(crate) fn has_short_rationals(&self, rows: usize) -> bool {
        self.bit_length() * rows as u64 <= u64::from(MAX_BITS)
    }

    /// The bits of all the entries and ends, as fractions.
    pub(crate) fn bit_length(&self) -> u64 {
        self.entries.iter().chain(self.support.0.iter()).map(Number::fraction_bits).sum()
    }

    /// Every number that states the problem: the entries, the ends and the steps of the basis.
    pub(crate) fn numbers(&self) -> impl Iterator<Item = &Number> {
        let basis = self.basis.iter().flat_map(|basis| basis.numbers());
        self.entries.iter().chain(self.support.0.iter()).chain(basis)
    }

    /// The rows of the Hankel matrix.
    pub(crate) fn rows(&self) -> usize {
        self.entries.len() / 2 + 1
    }

    pub(crate) fn is_exact(&self) -> bool {
        self.tolerance.is_zero()
    }

    /// Whether every entry is an exact number, whatever the tolerance.
    pub(crate) fn has_exact_entries(&self) -> bool {
        self.entries.iter().all(Number::is_exact)
    }

    pub(crate) fn is_tensor(&self) -> bool {
        self.form != Form::Moments
    }
}

/// The default tolerance is this many ε for each entry: a d-th power alone magnifies a rounding d times.
pub(crate) const DEFAULT_EPSILONS: u32 = 8;

/// The default tolerance of a batch's direct mode and of a density, unless the usual one is larger. A simulation's moments drift by
/// thousands of roundings, and at 10⁻¹² no Gauss rule would pass in a quarter of its cells.
pub(crate) const SIMULATION_TOLERANCE: f64 = 1e-10;

/// Up to one more than the `most` of some `numbers`, which shows that there are too many.
pub(crate) fn listed(numbers: impl IntoIterator<Item: Into<Number>>, most: usize) -> Vec<Number> {
    numbers.into_iter().take(most + 1).map(Into::into).collect()
}

/// The tolerance of `len` entries that are made from `numbers`.
pub(crate) fn default_tolerance(numbers: &[Number], len: usize) -> Number {
    Number::spacing(numbers, DEFAULT_EPSILONS * len as u32)
}

/// A `tolerance` that is so many `bits` coarser, but still below 1.
pub(super) fn magnified(tolerance: &Number, bits: u32) -> Number {
    let most = Number::from(Ratio::integer(15).shifted(-4));
    let magnified = tolerance.clone().shifted(bits.into());
    if magnified < most { magnified } else { most }
}

#[inline]
pub(crate) fn check_length(len: usize) -> Result<(), Error> {
    check_length_up_to(len, MAX_ORDER + 1)
}

#[inline]
fn check_length_up_to(len: usize, most: usize) -> Result<(), Error> {
    match len {
        ..2 => Err(Error::TooFewEntries),
        _ if len > most => Err(Error::TooManyEntries),
        _ => Ok(()),
    }
}

pub(super) fn check_entries(entries: &[Number]) -> Result<(), Error> {
    if let Some(index) = entries.iter().position(|entry| !entry.is_finite()) {
        return Err(Error::NotFinite { index });
    }
    entries.iter().try_for_each(|entry| entry.check_size())
}

pub(crate) fn check_tolerance(tolerance: Number) -> Result<Number, Error> {
    // The default tolerance of the widest floats is smaller than any entry may be.
    if tolerance.exponent().is_some_and(|exponent| exponent.unsigned_abs() > u64::from(MAX_BITS)) {
        return Err(Error::ExponentTooLarge);
    }
    if tolerance.sign() != Sign::Negative && tolerance < 1.into() {
        Ok(tolerance)
    } else {
        Err(Error::BadTolerance)
    }
}
