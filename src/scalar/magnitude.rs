//! Upper bounds on sizes: 53 bits and an exponent that never overflows.
//!
//! Every operation rounds up, so a formula in magnitudes bounds the same formula in real numbers.
//!
//! The exponent counts blocks of 512 bits, and a double holds the rest. Nearly all results stay in their block, and then an operation
//! is that of doubles, with no bits to take apart.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Range};

use super::exponent::{power_of_two, split};

/// Multiplying by this makes up for two roundings to nearest, and for its own.
const UP: f64 = 1.0 + 2.0 * f64::EPSILON;

/// With so many bits to a block, no product or quotient of two mantissas leaves the normal doubles.
const BLOCK_BITS: i64 = 512;

const MANTISSAS: Range<f64> = power_of_two(-BLOCK_BITS / 2)..power_of_two(BLOCK_BITS / 2);

/// Blocks saturate here, far past the exponents of any scalar, so that repeated squaring cannot wrap them.
const LAST_BLOCK: i64 = 1 << 50;

/// `mantissa·2^(512·block)` with one of the [`MANTISSAS`], or zero, or infinity.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Magnitude {
    mantissa: f64,
    block: i64,
}

impl Magnitude {
    pub const ZERO: Self = Self { mantissa: 0.0, block: -2 * LAST_BLOCK };
    pub const INFINITE: Self = Self { mantissa: f64::INFINITY, block: 2 * LAST_BLOCK };

    #[inline]
    pub const fn two_to(exponent: i64) -> Self {
        let block = (exponent + BLOCK_BITS / 2).div_euclid(BLOCK_BITS);
        Self { mantissa: power_of_two(exponent - block * BLOCK_BITS), block }
    }

    /// A bound on any number that rounds to `mantissa·2^exponent`, for a mantissa as [`split`] gives it. NaN gives infinity.
    #[inline]
    pub fn above(mantissa: f64, exponent: i64) -> Self {
        let unit = Self::two_to(exponent);
        Self::new(mantissa.abs() * UP * unit.mantissa, unit.block)
    }

    /// A bound on a double, or on a double-double whose high part it is.
    #[inline]
    pub fn of_double(x: f64) -> Self {
        #[inline(never)]
        fn of_any_size(x: f64) -> Magnitude {
            let (mantissa, exponent) = split(x);
            Magnitude::above(mantissa, exponent)
        }

        let mantissa = x.abs() * UP;
        if MANTISSAS.contains(&mantissa) { Self { mantissa, block: 0 } } else { of_any_size(x) }
    }

    /// For a `mantissa` that is at most one block out of range.
    #[inline]
    fn new(mantissa: f64, block: i64) -> Self {
        if MANTISSAS.contains(&mantissa) && (-LAST_BLOCK..LAST_BLOCK).contains(&block) {
            Self { mantissa, block }
        } else {
            Self::carried(mantissa, block)
        }
    }

    #[inline(never)]
    fn carried(mantissa: f64, block: i64) -> Self {
        let carry = i64::from(mantissa >= MANTISSAS.end) - i64::from(mantissa < MANTISSAS.start);
        if mantissa == 0.0 {
            Self::ZERO
        } else if mantissa.is_finite() && block + carry < LAST_BLOCK {
            Self {
                mantissa: mantissa * power_of_two(-carry * BLOCK_BITS),
                block: (block + carry).max(-LAST_BLOCK),
            }
        } else {
            Self::INFINITE
        }
    }

    #[inline(never)]
    pub fn count(n: usize) -> Self {
        Self::of_double(n as f64)
    }

    /// A lower bound on `a − other`, where `self` is `a.magnitude()`; zero if that may not be positive.
    #[inline(never)]
    pub fn least_minus(self, other: Self) -> Self {
        if !(self > other && self.is_finite()) {
            return Self::ZERO;
        }
        // `Real::magnitude` overestimates by less than 4ε, and this formula rounds twice.
        let difference = self.mantissa * (1.0 - 16.0 * f64::EPSILON) - other.in_block(self.block);
        Self::new(difference.max(0.0), self.block)
    }

    #[inline(never)]
    pub fn shifted(self, shift: i64) -> Self {
        let unit = Self::two_to(shift);
        Self::new(self.mantissa * unit.mantissa, self.block + unit.block)
    }

    #[inline(never)]
    pub fn square_root(self) -> Self {
        Self::new((self.mantissa * power_of_two((self.block & 1) * BLOCK_BITS)).sqrt() * UP, self.block >> 1)
    }

    pub fn is_zero(self) -> bool {
        self.mantissa == 0.0
    }

    pub fn is_finite(self) -> bool {
        self.mantissa.is_finite()
    }

    #[inline(never)]
    pub fn log2_size(self) -> f64 {
        let (mantissa, exponent) = self.parts();
        libm::log2(mantissa) + exponent as f64
    }

    /// As [`split`] gives them.
    pub fn parts(self) -> (f64, i64) {
        let (mantissa, exponent) = split(self.mantissa);
        (mantissa, if self.is_zero() { 0 } else { exponent + self.block * BLOCK_BITS })
    }

    pub fn max(self, other: Self) -> Self {
        if self < other { other } else { self }
    }

    pub fn min(self, other: Self) -> Self {
        if self < other { self } else { other }
    }

    /// `self + a·b`, in one call.
    #[inline(never)]
    pub fn plus_product(self, a: Self, b: Self) -> Self {
        self.sum(a.product(b))
    }

    #[inline(always)]
    fn sum(self, other: Self) -> Self {
        match self.block.cmp(&other.block) {
            Ordering::Equal => Self::new((self.mantissa + other.mantissa) * UP, self.block),
            Ordering::Greater => Self::new((self.mantissa + other.in_block(self.block)) * UP, self.block),
            Ordering::Less => Self::new((self.in_block(other.block) + other.mantissa) * UP, other.block),
        }
    }

    #[inline(always)]
    fn product(self, other: Self) -> Self {
        Self::new(self.mantissa * other.mantissa * UP, self.block + other.block)
    }

    /// The mantissa in the units of a `block` that is no lower than its own. Two blocks down, it is less than 2⁻⁵¹² of any mantissa
    /// there, which every margin for rounding covers.
    #[inline]
    fn in_block(self, block: i64) -> f64 {
        const UNITS: [f64; 3] = [1.0, power_of_two(-BLOCK_BITS), 0.0];
        self.mantissa * UNITS[((block - self.block) as u64).min(2) as usize]
    }
}

impl PartialOrd for Magnitude {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        (self.block, self.mantissa).partial_cmp(&(other.block, other.mantissa))
    }
}

impl Add for Magnitude {
    type Output = Self;

    #[inline(never)]
    fn add(self, other: Self) -> Self {
        self.sum(other)
    }
}

impl Mul for Magnitude {
    type Output = Self;

    /// Zero times infinity is infinite: nothing is known of a factor with no bound.
    #[inline(never)]
    fn mul(self, other: Self) -> Self {
        self.product(other)
    }
}

impl Div for Magnitude {
    type Output = Self;

    /// An upper bound, if the divisor is a lower one.
    #[inline(never)]
    fn div(self, other: Self) -> Self {
        Self::new(self.mantissa / other.mantissa * UP, self.block - other.block)
    }
}
