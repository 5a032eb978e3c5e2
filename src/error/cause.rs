//! Why a call gave no answer. "Not CP" is an answer, never an error.

use std::fmt;

use super::limits::{
    MAX_BITS, MAX_COMPANION_RANK, MAX_DENSE_ORDER, MAX_DIGITS, MAX_EVALUATIONS, MAX_EXPONENT,
    MAX_LONG_ENTRIES, MAX_NODES, MAX_ORDER, MAX_TRIALS,
};
use super::report::Report;

/// Bad input, a bad option, or an answer that its type cannot hold. Its text names the cause.
///
/// ```
/// use bincp::{BinaryTensor, Error};
///
/// let error = BinaryTensor::new([1.0, f64::NAN]).unwrap_err();
/// assert_eq!(error, Error::NotFinite { index: 1 });
/// assert_eq!(error.to_string(), "entry 1 is NaN or infinite");
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// Text that is not a finite number.
    NotANumber {
        /// The start of the text.
        text: String,
    },
    /// A fraction over zero.
    ZeroDenominator,
    /// A number longer than [`MAX_DIGITS`].
    TooManyDigits {
        /// How many it has.
        digits: usize,
    },
    /// A number whose decimal exponent is past [`MAX_EXPONENT`].
    ExponentTooLarge,
    /// An entry of a problem that is NaN or infinite. The functions that take plain slices give [`BadArgument`](Self::BadArgument) instead.
    NotFinite {
        /// Its place, from 0.
        index: usize,
    },
    /// Fewer than two entries.
    TooFewEntries,
    /// More entries than order [`MAX_ORDER`] has; or for the nearest point of rounded moments, than [`MAX_LONG_ENTRIES`].
    TooManyEntries,
    /// A dense array that is not symmetric.
    Asymmetric {
        /// The first index, in row-major order, whose entry differs from that of its sorted form.
        index: Vec<usize>,
    },
    /// A dense array asked of a tensor past [`MAX_DENSE_ORDER`].
    TooLargeForDense,
    /// A tolerance outside `0 ≤ τ < 1`.
    BadTolerance,
    /// A tolerance that the answer's type is too coarse to meet: it must be at least 4(d+1)ε.
    ToleranceTooFine,
    /// A support whose lower end is not below its upper end.
    BadSupport,
    /// A number of digits that is zero or past [`MAX_DIGITS`].
    BadDigits,
    /// A precision below 53 bits, past [`MAX_BITS`], or capped below that of the answer.
    BadPrecision,
    /// More terms than [`MAX_COMPANION_RANK`] for the companion method.
    CompanionTooLarge,
    /// A rule that would put a node at an infinite end of the support.
    NodeAtInfinity,
    /// A next moment given at odd order, where there is no family to choose from.
    NextAtOddOrder,
    /// A next moment outside the range from l to u.
    NextOutOfRange,
    /// A rounded next moment whose last digits cannot tell l from u.
    NextTooCoarse,
    /// A result too large or too small for the answer's type.
    OutOfRange,
    /// A mass for [`Batch::empty_below`](crate::Batch::empty_below) that is negative or not finite.
    BadEmptyBelow,
    /// An end of the support that is neither zero nor a normal double, in a batch's direct mode.
    EndOutOfRange,
    /// A slice whose length does not suit the call.
    WrongLength {
        /// The argument.
        name: &'static str,
        /// The length that it should have.
        expected: usize,
        /// The length that it has.
        found: usize,
    },
    /// A weight of an [`Objective`](crate::Objective) that is not positive and finite.
    BadWeight {
        /// Its place, from 0.
        index: usize,
    },
    /// The chi-square norm asked of moments, which have no counts.
    ChiSquareOfMoments,
    /// An entry to keep that the problem does not have.
    NoSuchEntry {
        /// The place asked for, from 0.
        index: usize,
        /// The last place.
        order: usize,
    },
    /// Entries to keep that no CP tensor, or no measure on the support, has. Where they are not consecutive, it may also be
    /// that any such point is 2⁶⁴ times larger than they and the input suggest.
    CannotKeep,
    /// A computation reached the cap on its precision or on its steps. It is what
    /// [`Verdict::Undecided`](crate::Verdict::Undecided) is to a verdict.
    Undecided(Report),
    /// The progress callback asked to stop.
    Interrupted,
    /// An empty slice, where a kernel needs at least one number.
    Empty {
        /// The argument.
        name: &'static str,
    },
    /// A number that a call cannot take. For a problem's own entries, see [`NotFinite`](Self::NotFinite).
    BadArgument {
        /// The argument that holds it.
        name: &'static str,
        /// Its place, from 0.
        index: usize,
        /// What it must be, such as `finite` or `positive`.
        needed: &'static str,
    },
    /// Two nodes that are equal, or too close for this precision to weigh them.
    EqualNodes {
        /// The place of the first, from 0.
        first: usize,
        /// The place of the second.
        second: usize,
    },
    /// A root that is not real, or so near another that rounding has made them a complex pair.
    ComplexRoot {
        /// How many real roots were found before it.
        index: usize,
    },
    /// A result of a kernel that is beyond the range of its type, or rests on a number that is.
    Overflow {
        /// What was being computed.
        name: &'static str,
        /// Its place, from 0.
        index: usize,
    },
    /// Fewer nodes than the rule can have, or more than [`MAX_NODES`].
    BadNodes {
        /// The fewest that it can have.
        least: usize,
    },
    /// Too few entries for the nodes that were asked for.
    TooFewForNodes {
        /// Those nodes.
        nodes: usize,
        /// The entries that they need.
        needed: usize,
        /// The entries that there are.
        found: usize,
    },
    /// A number of nodes or a rule by name, asked of a tensor.
    NodesOfTensor,
    /// A question that only moments in powers can be asked.
    NeedsPowers {
        /// The question.
        name: &'static str,
    },
    /// Legendre's or Chebyshev's basis on a support with an infinite end.
    UnboundedBasis,
    /// A measure of mass zero, where a distribution is needed, or a weight function that was zero wherever it was asked.
    NoMass,
    /// A weight function that is negative or not finite.
    BadWeightFunction {
        /// Where, as nearly as an `f64` can say.
        at: f64,
        /// What it is there.
        value: f64,
    },
    /// A weight function that lacks a moment: as far as it is followed, it is a power of the distance that falls too slowly.
    NoSuchMoment {
        /// The first such power of x.
        order: usize,
        /// The end of the support at which the integral does not converge.
        end: f64,
    },
    /// A weight function whose rule has no digit after [`MAX_EVALUATIONS`] calls.
    UnsettledWeight,
    /// A rank of 0.
    BadRank,
    /// Standard errors or a covariance together with a norm or weights.
    TwoMetrics,
    /// An entry of a covariance matrix that is not finite, or differs from its mirror image.
    BadCovariance {
        /// Its row, from 0.
        row: usize,
        /// Its column.
        column: usize,
    },
    /// A covariance matrix that is not positive definite, or is within the rounding of its entries of one that is not.
    NotPositiveDefinite {
        /// The first entry that the ones before it leave no variance, from 0.
        index: usize,
    },
    /// Counts that are all zero, or rows without one trial.
    NoObservations,
    /// More of something than its [limit](crate::limits) allows.
    TooMany {
        /// What is counted.
        what: &'static str,
        /// The most that there may be.
        limit: usize,
    },
    /// A [`Family`](crate::Family) on a support that it does not live on.
    WrongFamily {
        /// Its name.
        family: &'static str,
        /// The support that it needs.
        needed: &'static str,
    },
    /// A closure of fewer than 3 moments.
    TooFewForClosure,
    /// An extension without a number of nodes, or with a rule other than Gauss's.
    BadExtension,
    /// The uncertainty of an extended rule, which the moments do not determine.
    UncertaintyOfExtension,
    /// A ζ chain asked of the whole line.
    NoChain,
    /// A row with more trials than [`MAX_TRIALS`].
    TooManyTrials {
        /// Its place, from 0.
        index: usize,
    },
    /// A weight function whose rule depends on values that its type cannot show. A wider type may have them.
    WeightOutOfRange {
        /// About where they are needed, as nearly as an `f64` can say.
        at: f64,
        /// Whether the weight underflows there. If not, that is as far as its tail is followed.
        underflows: bool,
    },
    /// A rule that needs more rows than its [`Jacobi`](crate::hankel::Jacobi) matrix has.
    MatrixTooShort {
        /// The nodes that were asked for.
        nodes: usize,
        /// The most that a rule of this kind can have.
        most: usize,
    },
    /// Fixed nodes that no rule of this length has, with positive weights.
    NoSuchRule {
        /// The nodes that were asked for, the fixed ones among them.
        nodes: usize,
    },
    /// Entries that [`algo::decompose`](crate::algo::decompose) could neither decompose nor refute with the digits of their type.
    TypeTooCoarse,
    /// A certificate asked of a nearest point that has none.
    CannotCertify {
        /// What stands in the way, and why.
        reason: &'static str,
    },
    /// A share of the way from l to u that is not from 0 to 1.
    BadShare,
    /// A share of the way from l to u, where one of them is infinite.
    UnboundedRange,
    /// A dense array with an axis whose length is not 2, or with no axis.
    NotBinary {
        /// The length of each axis.
        shape: Vec<usize>,
    },
    /// An even number of nodes for Kronrod's rule.
    EvenKronrod,
    /// A measure that has no Kronrod rule of this length with real nodes in the support and positive weights.
    NoKronrod {
        /// The nodes that were asked for.
        nodes: usize,
    },
    /// An anti-Gauss rule, or a rule through a chosen node, that has a node outside the support.
    NodeOutsideSupport,
    /// Something that Kronrod's rule, the anti-Gauss rule and a rule through a chosen node do not have.
    NotForThisRule {
        /// What was asked for.
        what: &'static str,
    },
    /// A share or a quantile of a gamma or beta kernel whose standard deviation is below about 10⁻⁴ of its distance from the nearer end.
    NarrowKernel,
}

impl Error {
    /// Whether the answer's type was too narrow, so that a wider one such as `BigFloat` would get an answer.
    pub fn needs_wider_type(&self) -> bool {
        matches!(
            self,
            Self::OutOfRange | Self::ToleranceTooFine | Self::WeightOutOfRange { .. } | Self::TypeTooCoarse
        )
    }

    pub(crate) fn not_a_number(text: &str) -> Self {
        // Enough to recognize the text by, however long it is.
        const SHOWN: usize = 40;
        Self::NotANumber { text: text.chars().take(SHOWN).collect() }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotANumber { text } => write!(f, "{text:?} is not a finite number"),
            Self::ZeroDenominator => write!(f, "a fraction has the denominator 0"),
            Self::TooManyDigits { digits } => {
                write!(f, "a number has {digits} digits; the limit is {MAX_DIGITS}")
            }
            Self::ExponentTooLarge => write!(f, "a decimal exponent is past the limit of ±{MAX_EXPONENT}"),
            Self::NotFinite { index } => write!(f, "entry {index} is NaN or infinite"),
            Self::TooFewEntries => write!(f, "a problem needs at least two entries"),
            Self::TooManyEntries => {
                write!(
                    f,
                    "too many entries: the limit is order {MAX_ORDER}, or {} entries. `nearest` alone takes up to {MAX_LONG_ENTRIES} rounded moments",
                    MAX_ORDER + 1
                )
            }
            Self::Asymmetric { index } => {
                let mut sorted = index.clone();
                sorted.sort_unstable();
                write!(f, "the array is not symmetric: entry {index:?} differs from entry {sorted:?}")
            }
            Self::TooLargeForDense => write!(f, "a dense array is limited to order {MAX_DENSE_ORDER}"),
            Self::EndOutOfRange => write!(
                f,
                "the direct mode needs each end of the support to be 0, infinite or a normal double"
            ),
            Self::BadEmptyBelow => write!(f, "`empty_below` must be finite and at least 0"),
            Self::BadTolerance => write!(f, "the tolerance must be at least 0 and below 1"),
            Self::ToleranceTooFine => {
                write!(f, "the tolerance is finer than the answer's precision can meet; raise either one")
            }
            Self::BadSupport => write!(f, "the support's lower end must be below its upper end"),
            Self::BadDigits => write!(f, "the digits must be from 1 to the limit of {MAX_DIGITS}"),
            Self::BadPrecision => {
                write!(f, "the precision must be from 53 to {MAX_BITS} bits, and no less than the answer's")
            }
            Self::CompanionTooLarge => write!(
                f,
                "the companion method is limited to {MAX_COMPANION_RANK} terms; use the Jacobi method"
            ),
            Self::NodeAtInfinity => {
                write!(f, "this rule needs a node at an end of the support that is infinite")
            }
            Self::NextAtOddOrder => write!(f, "the next moment can be chosen only at even order"),
            Self::NextOutOfRange => write!(f, "the next moment must lie between l and u"),
            Self::NextTooCoarse => write!(
                f,
                "the next moment has too few digits to tell l from u: give it as a fraction, or ask for the lower or upper rule"
            ),
            Self::OutOfRange => {
                write!(f, "a result is beyond the range of the answer's type; use a wider type")
            }
            // No length can be recommended: 27 entries are a tensor on three dimensions, and not 32 with 5 missing.
            Self::WrongLength { name: "array", found, .. } => write!(
                f,
                "{found} entries are not a binary tensor, whose dense array has the length 2 along every axis"
            ),
            Self::WrongLength { name, expected, found } => {
                write!(f, "`{name}` has length {found}, where {expected} is needed")
            }
            Self::BadWeight { index } => write!(f, "weight {index} is not a positive finite number"),
            Self::ChiSquareOfMoments => {
                write!(f, "the chi-square norm is for counts and tensors, not moments")
            }
            Self::NoSuchEntry { index, order } => {
                write!(f, "cannot keep entry {index}: the entries are numbered 0 to {order}")
            }
            Self::CannotKeep => {
                write!(
                    f,
                    "no CP tensor or realizable moments have the entries to keep, or none of the allowed rank; keep fewer"
                )
            }
            Self::Undecided(report) => {
                write!(f, "no answer was settled at a precision up to {}", report.precision().name())?;
                report.climbs().last().map_or(Ok(()), |(_, reason)| write!(f, ": {reason}"))?;
                report.exhausted().map_or(Ok(()), |budget| write!(f, ", at {budget}"))
            }
            Self::Interrupted => write!(f, "interrupted"),
            Self::Empty { name } => write!(f, "`{name}` is empty"),
            Self::BadArgument { name, index, needed } => write!(f, "`{name}[{index}]` is not {needed}"),
            Self::EqualNodes { first, second } => {
                write!(f, "nodes {first} and {second} cannot be told apart at this precision")
            }
            Self::ComplexRoot { index } => write!(f, "root {index} is not real at this precision"),
            Self::Overflow { name, index } => {
                write!(f, "{name} {index} left the range of its type; change the units, or use a wider type")
            }
            Self::BadNodes { least } => {
                write!(f, "the nodes of this rule must be from {least} to the limit of {MAX_NODES}")
            }
            Self::TooFewForNodes { nodes, needed, found } => {
                write!(f, "this rule with {nodes} nodes needs {needed} entries, and there are {found}")
            }
            Self::NodesOfTensor => write!(
                f,
                "a number of nodes or a rule by name is for moments: for a tensor, ask for the nearest one of that rank"
            ),
            Self::NeedsPowers { name } => {
                write!(f, "`{name}` is for moments in powers, not in another basis")
            }
            Self::UnboundedBasis => {
                write!(f, "this basis is mapped to the support, so both ends must be finite")
            }
            Self::NoMass => write!(
                f,
                "no mass was found, so there is no distribution; if a weight function has a narrow peak, give its place as a break"
            ),
            Self::BadWeightFunction { at, value } => {
                write!(f, "the weight is {value:?} at {at:?}: it must be finite and at least 0")
            }
            Self::NoSuchMoment { order, end } => write!(
                f,
                "the weight has no moment of order {order}: toward {end:?}, it does not converge within the range of the type"
            ),
            Self::UnsettledWeight => write!(
                f,
                "the weight's rule did not settle in {MAX_EVALUATIONS} calls: give the places where it jumps, kinks or peaks as breaks"
            ),
            Self::WeightOutOfRange { at, underflows: true } => write!(
                f,
                "the weight underflows near {at:.3e}, where the rule still needs it: ask for fewer nodes, or use a wider type"
            ),
            Self::WeightOutOfRange { at, underflows: false } => write!(
                f,
                "the rule still needs the weight beyond {at:.3e}, which is as far as it is followed: ask for fewer nodes, or use a wider type"
            ),
            Self::MatrixTooShort { nodes, most } => write!(
                f,
                "the Jacobi matrix is too short for this rule with {nodes} nodes: it has rows for at most {most}"
            ),
            Self::NoSuchRule { nodes } => {
                write!(f, "no rule of {nodes} nodes with positive weights has the fixed nodes among its own")
            }
            Self::TypeTooCoarse => write!(
                f,
                "the digits of this type cannot tell whether the tensor is CP: use a wider type, or a larger tolerance"
            ),
            Self::CannotCertify { reason } => write!(f, "the distance has no certificate for {reason}"),
            Self::BadShare => write!(f, "the share of the way from l to u must be from 0 to 1"),
            Self::UnboundedRange => write!(
                f,
                "on this support the next moment has no bound, so there is no share of the way: choose the next moment itself"
            ),
            Self::NotBinary { shape } => match shape.iter().max() {
                Some(dimension @ 3..) => write!(
                    f,
                    "an array of shape {shape:?} has the dimension {dimension}, and bincp takes only binary tensors, of dimension 2"
                ),
                _ => write!(
                    f,
                    "an array of shape {shape:?} is not a binary tensor, which has the length 2 along every axis"
                ),
            },
            Self::EvenKronrod => {
                write!(f, "Kronrod's rule has an odd number of nodes: the n of a Gauss rule, and n + 1 more")
            }
            Self::NoKronrod { nodes } => write!(
                f,
                "no Kronrod rule of {nodes} nodes is real, positive and within the support: for an error estimate, take anti-gauss with {} nodes",
                nodes / 2 + 1
            ),
            Self::NarrowKernel => write!(
                f,
                "a kernel is too narrow for its shares to have ten digits: take normal kernels on the whole line"
            ),
            Self::NodeOutsideSupport => write!(f, "this rule has a node outside the support"),
            Self::NotForThisRule { what } => {
                write!(
                    f,
                    "{what} is not for Kronrod's rule, the anti-Gauss rule or a rule through a chosen node"
                )
            }
            Self::BadRank => write!(f, "the rank must be at least 1"),
            Self::TwoMetrics => write!(
                f,
                "errors and a covariance set the norm themselves: leave out the norm and the weights"
            ),
            Self::BadCovariance { row, column } => write!(
                f,
                "the covariance must be finite and symmetric: see row {row} and column {column}, counting from 0"
            ),
            Self::NotPositiveDefinite { index } => write!(
                f,
                "the covariance is not positive definite: given the others, entry {index} has no variance left. \
                 For shares with a fixed sum, keep every entry and pass their standard errors alone"
            ),
            Self::NoObservations => {
                write!(f, "there are no observations: every count is zero, or there is no trial")
            }
            Self::WrongFamily { family, needed } => {
                write!(f, "the {family} family needs {needed} for its support")
            }
            Self::TooFewForClosure => write!(f, "a closure needs at least 3 moments"),
            Self::BadExtension => {
                write!(f, "an extension needs a number of nodes, and gives Gauss's rule and no other")
            }
            Self::UncertaintyOfExtension => {
                write!(
                    f,
                    "an extended rule has no uncertainty: its family determines it, and not the moments"
                )
            }
            Self::NoChain => write!(f, "a zeta chain needs a support with a finite end"),
            Self::TooManyTrials { index } => write!(f, "`trials[{index}]` is past the limit of {MAX_TRIALS}"),
            Self::TooMany { what, limit } => write!(f, "too many {what}: the limit is {limit}"),
        }
    }
}

impl std::error::Error for Error {}
