//! The solver's options.

use super::progress::Watch;
use crate::error::Error;
use crate::error::limits::MAX_BITS;
use crate::hankel::{Ends, Member};
use crate::problem::Data;
use crate::scalar::{Field, Format, Number};

/// How the nodes and weights are found. Either answer is checked in the same way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The eigenvalues of the Jacobi matrix, in O(d²).
    #[default]
    Jacobi,
    /// The paper's route, in O(d³): the eigenvalues of a companion matrix, then a Vandermonde solve.
    Companion,
}

/// Which decomposition to give where there are several. Data with only one ignores it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// [`Lower`](Self::Lower) where the support allows it. Otherwise, at even order, Radau at the right end,
    /// or on the whole line the rule whose last diagonal Jacobi entry is the mean.
    #[default]
    Auto,
    /// The paper's, with the least next moment: Gauss at odd order, and Radau at the left end at even order.
    Lower,
    /// The one with the greatest next moment: Lobatto at odd order, and Radau at the right end at even order.
    Upper,
}

impl Rule {
    /// The rule that this means for moments of this order inside the cone.
    #[inline]
    pub(crate) fn member<T>(self, order: usize, ends: &Ends<T>) -> Result<Member, Error> {
        match (self, order % 2 == 1, ends.lower.is_some(), ends.upper.is_some()) {
            (Self::Auto | Self::Lower, true, ..) => Ok(Member::Gauss),
            (Self::Upper, true, true, true) => Ok(Member::Lobatto),
            (Self::Auto | Self::Lower, false, true, _) => Ok(Member::LowerRadau),
            (Self::Auto | Self::Upper, false, _, true) => Ok(Member::UpperRadau),
            (Self::Auto, false, false, false) => Ok(Member::Centred),
            _ => Err(Error::NodeAtInfinity),
        }
    }

    /// The same for a problem. A tensor has an upper end: the vector `(0, β)`.
    pub(crate) fn member_for(self, data: &Data) -> Result<Member, Error> {
        match self {
            Self::Upper if data.is_tensor() && data.order() % 2 == 1 => Ok(Member::Lobatto),
            Self::Upper if data.is_tensor() => Ok(Member::UpperRadau),
            _ => self.member(data.order(), &data.support.0),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    /// The type of the answer.
    pub format: Format,
    /// Whether to work in that type alone.
    pub fixed: bool,
    pub max_bits: u32,
    pub method: Method,
    pub rule: Rule,
    pub next: Option<Number>,
    pub watch: Watch,
}

/// Rounding the terms to the answer's type, and checking them, can cost this many ε for each entry. A fit
/// must leave that much of the tolerance unused, and a tolerance must be twice that.
pub(crate) const RESERVED_EPSILONS: u32 = 2;

impl Settings {
    pub fn new(format: Format) -> Self {
        let (method, rule, watch) = Default::default();
        Self { format, fixed: false, max_bits: MAX_BITS, method, rule, next: None, watch }
    }

    /// Rounds a number to the type of the answer.
    pub fn converter<T: Field>(&self) -> impl Fn(&Number) -> T {
        |number| T::from_number(number, self.format.bits())
    }

    /// The same, for a question that any rule answers.
    pub fn any_rule(&self) -> Self {
        Self { rule: Rule::Auto, next: None, ..self.clone() }
    }

    /// Whether the caller set no limit on the precision, and so none on the cost.
    pub fn is_unlimited(&self) -> bool {
        !self.fixed && self.max_bits == MAX_BITS
    }

    /// The least precision of an answer that can meet the problem's tolerance.
    pub fn bits_for(data: &Data) -> u32 {
        let least = f64::from(2 * RESERVED_EPSILONS) * data.entries.len() as f64;
        if data.is_exact() { 0 } else { (1.0 + libm::log2(least) - data.tolerance.log2_size()).ceil() as u32 }
    }

    /// These settings, once they are seen to suit the problem.
    pub fn checked(self, data: &Data) -> Result<Self, Error> {
        let bits = self.format.bits();
        if !(Format::Double.bits()..=self.max_bits).contains(&bits) || self.max_bits > MAX_BITS {
            Err(Error::BadPrecision)
        } else if bits < Self::bits_for(data) {
            Err(Error::ToleranceTooFine)
        } else {
            Ok(self)
        }
    }
}
