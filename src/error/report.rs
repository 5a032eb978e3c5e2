//! Which rung of the ladder gave an answer, and why the lower ones did not.

use std::fmt;

/// The bits that double-double arithmetic keeps: its ε is 2⁻¹⁰⁴.
pub(crate) const DOUBLE_DOUBLE_BITS: u32 = 105;

/// A rung of the precision ladder.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
// A binary format stores a variant by its place, so a new one goes last.
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Precision {
    /// `f64`.
    #[default]
    Double,
    /// Double-double.
    DoubleDouble,
    /// A [`BigFloat`](crate::BigFloat) with this many bits. The name is the same in a pure-Rust build, which gives MPFR's bits.
    Mpfr(u32),
    /// Exact rationals.
    Rational,
}

impl Precision {
    /// The bits of the significand, or `None` for rationals.
    pub fn bits(self) -> Option<u32> {
        match self {
            Self::Double => Some(f64::MANTISSA_DIGITS),
            Self::DoubleDouble => Some(DOUBLE_DOUBLE_BITS),
            Self::Mpfr(bits) => Some(bits),
            Self::Rational => None,
        }
    }

    /// `f64`, `dd`, `mpfr` or `rational`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Double => "f64",
            Self::DoubleDouble => "dd",
            Self::Mpfr(_) => "mpfr",
            Self::Rational => "rational",
        }
    }
}

/// Why a rung was not enough.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
// A binary format stores a variant by its place, so a new one goes last.
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Reason {
    /// The error bound on a pivot reached across zero.
    UnsurePivot,
    /// A value overflowed or underflowed.
    Range,
    /// The error bound on a result was wider than its last digit.
    Digits,
    /// The terms found did not reproduce the entries within the tolerance.
    Residual,
    /// An iteration reached its cap or stalled.
    Convergence,
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::UnsurePivot => "unsure pivot",
            Self::Range => "overflow or underflow",
            Self::Digits => "digits not proven",
            Self::Residual => "residual above the tolerance",
            Self::Convergence => "no convergence",
        })
    }
}

/// The budget that ran out, and so ended a climb.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
// A binary format stores a variant by its place, so a new one goes last.
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Exhausted {
    /// The solver may work with no more than these bits: its precision is fixed or capped, or the ladder ends there.
    Cap(u32),
    /// The question's own budget of working bits. Its data cannot call for more, so a higher cap changes nothing.
    Bits(u32),
    /// The question's own budget of steps at one precision.
    Steps(usize),
}

impl Exhausted {
    /// `cap`, `bits` or `steps`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Cap(_) => "cap",
            Self::Bits(_) => "bits",
            Self::Steps(_) => "steps",
        }
    }
}

impl fmt::Display for Exhausted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Cap(bits) => write!(f, "the solver's cap of {bits} bits"),
            Self::Bits(bits) => write!(f, "this question's budget of {bits} bits"),
            Self::Steps(steps) => write!(f, "this question's budget of {steps} steps"),
        }
    }
}

/// How an answer was reached.
///
/// ```
/// use bincp::{BinaryTensor, Precision};
///
/// let verdict = BinaryTensor::new([2.0, 4.0, 10.0, 28.0])?.decompose()?;
/// assert_eq!(verdict.report().precision(), Precision::Double);
/// assert!(verdict.report().climbs().is_empty());
/// # Ok::<(), bincp::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Report {
    pub(crate) precision: Precision,
    pub(crate) climbs: Vec<(Precision, Reason)>,
    pub(crate) exhausted: Option<Exhausted>,
}

impl Report {
    /// The rung that gave the answer; for an undecided problem, the last one tried.
    pub fn precision(&self) -> Precision {
        self.precision
    }

    /// Each rung that was tried and left, in order, with the reason.
    pub fn climbs(&self) -> &[(Precision, Reason)] {
        &self.climbs
    }

    /// The budget that ended the last climb. For an undecided problem, `None` means that no precision would help, for the last
    /// of the [reasons](Self::climbs).
    pub fn exhausted(&self) -> Option<Exhausted> {
        self.exhausted
    }
}
