//! A binary float with MPFR's range and MPFR's rounding.
//!
//! [`Float::rounded`] is the only place that rounds, and it rounds to nearest with ties to even. So a result errs by at most half a
//! unit in its last place, unless it overflows or underflows.
//!
//! A value that has no finite expansion reaches it *rounded to odd*: cut off at least two bits beyond the precision, with its last bit
//! set. Every number of that precision, and every midpoint between two, is even at that length. So the odd number lies on the same
//! side of each as the value does, and rounds as the value would.

use std::cmp::Ordering;
use std::ops::{Neg, Shl};

use dashu_int::ops::{BitTest, DivRem, PowerOfTwo};
use dashu_int::{Sign, UBig, Word};

use super::exact::{Integer, Rational};

/// A regular number lies in `[2^(top − 1), 2^top)`, with a `top` of at most this size.
const MOST_TOP: i64 = (1 << 30) - 1;

/// The last place of a subnormal double.
const DOUBLE_GRAIN: i64 = -1074;

#[derive(Clone)]
pub struct Float {
    pub(super) bits: u32,
    pub(super) class: Class,
    pub(super) is_negative: bool,
    /// The size of a regular number is `significand·2^exponent`. The significand is not padded to the precision, which keeps small
    /// integers cheap.
    pub(super) significand: UBig,
    pub(super) exponent: i64,
}

/// In the order of their sizes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Class {
    Zero,
    Regular,
    Infinite,
    NotANumber,
}

/// What a float can be made of.
pub trait Source {
    fn nearest(self, bits: u32) -> Float;
}

impl Float {
    pub fn new(bits: u32) -> Self {
        Self::special(bits, Class::Zero, false)
    }

    pub fn with_val(bits: u32, source: impl Source) -> Self {
        source.nearest(bits)
    }

    pub(super) fn special(bits: u32, class: Class, is_negative: bool) -> Self {
        Self { bits, class, is_negative, significand: UBig::ZERO, exponent: 0 }
    }

    /// `±significand·2^exponent`, as an intermediate result: it may be longer than its `bits`, and beyond the range.
    pub(super) fn unrounded(bits: u32, is_negative: bool, significand: UBig, exponent: i64) -> Self {
        let class = if significand.is_zero() { Class::Zero } else { Class::Regular };
        Self { bits, class, is_negative, significand, exponent }
    }

    /// `±above/below·2^exponent` likewise, rounded to odd.
    pub(super) fn unrounded_quotient(
        bits: u32,
        is_negative: bool,
        [above, below]: [&UBig; 2],
        exponent: i64,
    ) -> Self {
        let shift = (bits as usize + 2 + below.bit_len()).saturating_sub(above.bit_len());
        let (mut quotient, remainder) = (above << shift).div_rem(below);
        if !remainder.is_zero() {
            quotient.set_bit(0);
        }
        Self::unrounded(bits, is_negative, quotient, exponent - shift as i64)
    }

    /// The nearest number that has the precision and is within the range.
    pub(super) fn rounded(mut self) -> Self {
        if self.class != Class::Regular {
            return self;
        }
        let top = self.top();
        // Half the least number is a tie, and goes to zero.
        let is_above_half_the_least = top == -MOST_TOP - 1 && !self.significand.is_power_of_two();
        self.round_at(top - i64::from(self.bits));
        match self.top() {
            top if top > MOST_TOP => Self::special(self.bits, Class::Infinite, self.is_negative),
            top if top >= -MOST_TOP => self,
            _ if is_above_half_the_least => Self { significand: UBig::ONE, exponent: -MOST_TOP - 1, ..self },
            _ => Self::special(self.bits, Class::Zero, self.is_negative),
        }
    }

    /// Goes to the nearest multiple of `2^place`, and to the even one of two.
    pub(super) fn round_at(&mut self, place: i64) {
        if place <= self.exponent {
            return;
        }
        // Dropping more than all the bits and one more changes nothing.
        let dropped = (place - self.exponent).min(self.significand.bit_len() as i64 + 1) as usize;
        let is_tie = || self.significand.trailing_zeros() == Some(dropped - 1);
        let goes_up = self.significand.bit(dropped - 1) && (self.significand.bit(dropped) || !is_tie());
        self.significand >>= dropped;
        self.exponent = place;
        if goes_up {
            self.significand += 1u8;
        }
    }

    /// The least power of two above a regular number, as its exponent.
    pub(super) fn top(&self) -> i64 {
        self.exponent + self.significand.bit_len() as i64
    }

    pub(super) fn signed_significand(&self) -> Integer {
        Integer::from_parts(
            if self.is_negative { Sign::Negative } else { Sign::Positive },
            self.significand.clone(),
        )
    }

    pub fn prec(&self) -> u32 {
        self.bits
    }

    pub fn get_exp(&self) -> Option<i32> {
        self.is_normal().then(|| self.top() as i32)
    }

    pub fn is_finite(&self) -> bool {
        self.class <= Class::Regular
    }

    pub fn is_normal(&self) -> bool {
        self.class == Class::Regular
    }

    pub fn is_sign_negative(&self) -> bool {
        self.is_negative
    }

    pub fn cmp0(&self) -> Option<Ordering> {
        match self.class {
            Class::NotANumber => None,
            Class::Zero => Some(Ordering::Equal),
            _ => Some(if self.is_negative { Ordering::Less } else { Ordering::Greater }),
        }
    }

    pub fn abs(self) -> Self {
        Self { is_negative: false, ..self }
    }

    pub fn to_f64(&self) -> f64 {
        let size = match self.class {
            Class::Zero => 0.0,
            Class::Infinite => f64::INFINITY,
            Class::NotANumber => return f64::NAN,
            Class::Regular => {
                let mut short = self.clone();
                short.round_at((self.top() - i64::from(f64::MANTISSA_DIGITS)).max(DOUBLE_GRAIN));
                let exponent = short.exponent.min(f64::MAX_EXP.into()) as i32;
                libm::ldexp(u64::try_from(short.significand).unwrap_or(0) as f64, exponent)
            }
        };
        if self.is_negative { -size } else { size }
    }

    pub fn to_rational(&self) -> Option<Rational> {
        if !self.is_normal() {
            return self.is_finite().then(Rational::default);
        }
        let (odd, exponent) = odd_part(self);
        let places = exponent.unsigned_abs() as usize;
        Some(if exponent < 0 {
            Rational::from_parts(odd, UBig::ONE << places)
        } else {
            (odd << places).into()
        })
    }

    /// Compares the sizes of two numbers that are not NaN.
    fn cmp_size(&self, other: &Self) -> Ordering {
        if !self.is_normal() || !other.is_normal() {
            return self.class.cmp(&other.class);
        }
        self.top().cmp(&other.top()).then_with(|| match self.exponent - other.exponent {
            0 => self.significand.cmp(&other.significand),
            shift @ 1.. => (&self.significand << shift as usize).cmp(&other.significand),
            shift => self.significand.cmp(&(&other.significand << -shift as usize)),
        })
    }
}

impl Source for f64 {
    fn nearest(self, bits: u32) -> Float {
        if !self.is_finite() {
            let class = if self.is_nan() { Class::NotANumber } else { Class::Infinite };
            return Float::special(bits, class, self < 0.0);
        }
        let (significand, exponent, sign) = num_traits::Float::integer_decode(self);
        Float::unrounded(bits, sign < 0, significand.into(), exponent.into()).rounded()
    }
}

impl Source for i32 {
    fn nearest(self, bits: u32) -> Float {
        Float::unrounded(bits, self < 0, self.unsigned_abs().into(), 0).rounded()
    }
}

impl Source for &Float {
    fn nearest(self, bits: u32) -> Float {
        Float { bits, ..self.clone() }.rounded()
    }
}

impl Source for &Rational {
    fn nearest(self, bits: u32) -> Float {
        unrounded_fraction(self, bits).rounded()
    }
}

fn unrounded_fraction(x: &Rational, bits: u32) -> Float {
    let (sign, above) = x.numerator().clone().into_parts();
    Float::unrounded_quotient(bits, sign == Sign::Negative, [&above, x.denominator()], 0)
}

impl Neg for Float {
    type Output = Self;

    fn neg(self) -> Self {
        Self { is_negative: !self.is_negative, ..self }
    }
}

impl Shl<i32> for Float {
    type Output = Self;

    fn shl(self, shift: i32) -> Self {
        Self { exponent: self.exponent.saturating_add(shift.into()), ..self }.rounded()
    }
}

impl PartialEq for Float {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd for Float {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        let by_size = || if self.is_negative { other.cmp_size(self) } else { self.cmp_size(other) };
        Some(self.cmp0()?.cmp(&other.cmp0()?).then_with(by_size))
    }
}

/// The value of a finite double.
pub fn rational_of_double(x: f64) -> Rational {
    Float::with_val(f64::MANTISSA_DIGITS, x).to_rational().unwrap_or_default()
}

pub fn nearest_double(x: &Rational) -> f64 {
    unrounded_fraction(x, f64::MANTISSA_DIGITS).to_f64()
}

/// The first 64 bits of the significand, unless the number is zero, infinite or NaN.
pub fn leading_bits(x: &Float) -> Option<u64> {
    let words = x.significand.as_words().iter().rev().take((u128::BITS / Word::BITS) as usize);
    let top = words.fold(0, |top, &word| top << Word::BITS | u128::from(word));
    x.is_normal().then(|| (top << top.leading_zeros() >> u64::BITS) as u64)
}

/// A finite number that is not zero, as an odd integer and a power of two.
pub fn odd_part(x: &Float) -> (Integer, i64) {
    let zeros = x.significand.trailing_zeros().unwrap_or(0);
    (x.signed_significand() >> zeros, x.exponent + zeros as i64)
}

pub fn largest(bits: u32) -> Float {
    Float::unrounded(bits, false, UBig::ones(bits as usize), MOST_TOP - i64::from(bits))
}
