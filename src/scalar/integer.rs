//! Exact integers.

use std::cmp::Ordering;

use super::arithmetic::Arithmetic;
use super::backend;
use super::operators::Borrowing;
use super::sign::Sign;

/// A quotient is rounded toward zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Integer(pub(super) backend::Integer);

impl Integer {
    pub fn new(n: i128) -> Self {
        Self(n.into())
    }

    /// Reads hexadecimal digits, with an optional sign.
    pub fn from_hexadecimal(digits: &str) -> Option<Self> {
        backend::Integer::from_str_radix(digits, 16).ok().map(Self)
    }

    pub fn to_hexadecimal(&self) -> String {
        format!("{:x}", self.0)
    }

    /// The length of `|self|`.
    pub fn bits(&self) -> u64 {
        backend::bit_length(&self.0)
    }

    pub fn gcd(self, other: &Self) -> Self {
        Self(backend::gcd(self.0, &other.0))
    }

    /// The `n`-th root of a number that is not negative, rounded down.
    pub fn root(self, n: u32) -> Self {
        Self(backend::root(self.0, n))
    }

    pub fn sign(&self) -> Sign {
        match self.0.cmp(&backend::Integer::default()) {
            Ordering::Less => Sign::Negative,
            Ordering::Equal => Sign::Zero,
            Ordering::Greater => Sign::Positive,
        }
    }

    pub fn is_zero(&self) -> bool {
        self.sign() == Sign::Zero
    }

    /// `self·2^shift`, rounded down.
    pub fn shifted(self, shift: i64) -> Self {
        let places = shift.unsigned_abs() as usize;
        Self(if shift < 0 { self.0 >> places } else { self.0 << places })
    }

    /// `log₂|self|` to about 16 digits, which is −∞ for zero.
    pub fn log2_size(&self) -> f64 {
        let dropped = self.bits().saturating_sub(f64::MANTISSA_DIGITS.into());
        let leading = i64::try_from(self.clone().shifted(-(dropped as i64)).0).unwrap_or(0);
        libm::log2((leading as f64).abs()) + dropped as f64
    }
}

// Callers divide only by what they have seen to be nonzero.
wrapper_operators!(Integer);

impl Arithmetic for Integer {
    without_copies!(plus +, minus -, times *, over /);

    fn int(&self, n: i32) -> Self {
        Self(n.into())
    }

    fn add_product(&mut self, a: &Self, b: &Self) {
        self.0 += &a.0 * &b.0;
    }
}

impl Borrowing for Integer {}
