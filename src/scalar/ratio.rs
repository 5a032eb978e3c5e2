//! Exact rationals.

use std::cmp::Ordering;
use std::fmt;

use super::arithmetic::Arithmetic;
use super::backend;
use super::integer::Integer;
use super::operators::Borrowing;
use super::sign::Sign;

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Ratio(pub(super) backend::Rational);

impl Ratio {
    pub fn integer(n: i128) -> Self {
        Integer::new(n).into()
    }

    /// The value of a finite double.
    pub fn from_f64(x: f64) -> Self {
        Self(backend::rational_of_double(x))
    }

    pub fn to_f64(&self) -> f64 {
        backend::nearest_double(&self.0)
    }

    /// The numerator and the denominator, if each is within an `i32`.
    pub fn to_short(&self) -> Option<[i32; 2]> {
        let [above, below] = backend::parts(&self.0).map(|n| i32::try_from(n).ok());
        Some([above?, below?])
    }

    /// The bit lengths of the numerator and the denominator.
    pub fn lengths(&self) -> [u64; 2] {
        backend::parts(&self.0).map(backend::bit_length)
    }

    /// The longer of those two: the bits of the fraction's *height*.
    pub fn height_bits(&self) -> u64 {
        let [above, below] = self.lengths();
        above.max(below)
    }

    /// The numerator and the denominator modulo `prime`.
    pub fn residues(&self, prime: u32) -> [u32; 2] {
        backend::parts(&self.0).map(|n| backend::residue(n, prime))
    }

    /// The integer written by ASCII `digits`.
    pub fn from_digits(digits: &str) -> Self {
        Self(digits.parse::<backend::Integer>().unwrap_or_default().into())
    }

    /// `self·2^shift`.
    pub fn shifted(self, shift: i64) -> Self {
        if shift == 0 {
            return self;
        }
        let factor = Self::from(Integer::new(1).shifted(shift.abs()));
        if shift > 0 { self * factor } else { self / factor }
    }

    pub fn sign(&self) -> Sign {
        match backend::parts(&self.0)[0].cmp(&backend::Integer::default()) {
            Ordering::Less => Sign::Negative,
            Ordering::Equal => Sign::Zero,
            Ordering::Greater => Sign::Positive,
        }
    }

    /// `|self|`.
    pub fn size(self) -> Self {
        if self.sign() == Sign::Negative { -self } else { self }
    }

    /// The nearest integer, with ties to even.
    pub fn nearest(self) -> Self {
        let raised = self + Self::integer(1).shifted(-1);
        let tie = raised.lengths()[1] == 1;
        if tie { raised.shifted(-1).floor().shifted(1) } else { raised.floor() }
    }

    pub fn floor(self) -> Self {
        Self(backend::floor(self.0))
    }

    /// `values` as numerators over one denominator. Integers spare a long sum the gcd of every step.
    pub fn over_one_denominator(values: &[Self]) -> (Vec<Integer>, Self) {
        let parts: Vec<_> = values.iter().map(Self::parts).collect();
        let mut common = Integer::new(1);
        for [_, below] in &parts {
            common *= below.over(&below.clone().gcd(&common));
        }
        (parts.into_iter().map(|[above, below]| common.over(&below) * above).collect(), common.into())
    }

    /// The numerator and the denominator.
    pub fn parts(&self) -> [Integer; 2] {
        backend::parts(&self.0).map(|part| Integer(part.clone()))
    }

    /// Two fractions that enclose the `n`-th root of a positive number, to so many `bits`. They are equal if the root is a fraction.
    pub fn root_between(self, n: u32, bits: u64) -> [Self; 2] {
        let [above, below] = self.parts().map(|part| Self::from(part.root(n)));
        let rational = above / below;
        if rational.power(n as usize) == self {
            return [rational.clone(), rational];
        }
        let shift = bits as i64 - (self.log2_size() / f64::from(n)) as i64;
        let [scaled, _] = self.shifted(shift * i64::from(n)).floor().parts();
        let root = scaled.root(n);
        [root.clone(), root + Integer::new(1)].map(|end| Self::from(end).shifted(-shift))
    }

    /// `log₂|self|` to about 16 digits, which is −∞ for zero.
    pub fn log2_size(&self) -> f64 {
        let [above, below] = self.parts();
        above.log2_size() - below.log2_size()
    }

    /// `self·10^exponent`.
    pub fn times_power_of_ten(self, exponent: i64) -> Self {
        let factor = self.int(10).power(exponent.unsigned_abs() as usize);
        if exponent >= 0 { self * factor } else { self / factor }
    }
}

impl From<Integer> for Ratio {
    fn from(n: Integer) -> Self {
        Self(n.0.into())
    }
}

// Callers divide only by what they have seen to be nonzero.
wrapper_operators!(Ratio);

impl Arithmetic for Ratio {
    without_copies!(plus +, minus -, times *, over /);

    fn int(&self, n: i32) -> Self {
        Self::integer(n.into())
    }
}

impl Borrowing for Ratio {}

impl fmt::Display for Ratio {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = self.0.to_string();
        f.pad_integral(self.sign() != Sign::Negative, "", text.trim_start_matches('-'))
    }
}
