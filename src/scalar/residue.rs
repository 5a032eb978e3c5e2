//! Arithmetic modulo a prime. What is nonzero here is nonzero, which spares rationals on large input.

use std::ops::{AddAssign, DivAssign, MulAssign, Neg, SubAssign};

use super::arithmetic::Arithmetic;
use super::number::Number;
use super::operators::Borrowing;
use super::proving::Proving;
use super::sign::Sign;

/// The largest prime below 2³². A pivot that vanishes here by chance costs time, never correctness.
const PRIME: u64 = (1 << 32) - 5;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Residue(u64);

impl Residue {
    /// Whether `number` has a residue, which it has unless the prime divides its denominator.
    pub fn exists(number: &Number) -> bool {
        number.as_ratio().residues(PRIME as u32)[1] != 0
    }
}

impl AddAssign<&Self> for Residue {
    fn add_assign(&mut self, other: &Self) {
        self.0 = (self.0 + other.0) % PRIME;
    }
}

impl SubAssign<&Self> for Residue {
    fn sub_assign(&mut self, other: &Self) {
        *self += -*other;
    }
}

impl MulAssign<&Self> for Residue {
    fn mul_assign(&mut self, other: &Self) {
        self.0 = self.0 * other.0 % PRIME;
    }
}

impl DivAssign<&Self> for Residue {
    /// By Euclid's algorithm, in which each remainder is a known multiple of the divisor. Dividing by zero gives zero.
    fn div_assign(&mut self, other: &Self) {
        let mut remainders = [PRIME as u32, other.0 as u32];
        let mut multiples = [0_i64, 1];
        while remainders[1] != 0 {
            let [larger, smaller] = remainders;
            remainders = [smaller, larger % smaller];
            multiples = [multiples[1], multiples[0] - i64::from(larger / smaller) * multiples[1]];
        }
        *self *= Self(multiples[0].rem_euclid(PRIME as i64) as u64);
    }
}

impl Neg for Residue {
    type Output = Self;

    fn neg(self) -> Self {
        Self((PRIME - self.0) % PRIME)
    }
}

operators!([] Residue);

impl Borrowing for Residue {}

impl Arithmetic for Residue {
    fn int(&self, n: i32) -> Self {
        Self(i64::from(n).rem_euclid(PRIME as i64) as u64)
    }
}

impl Proving for Residue {
    fn lift(&self, number: &Number, shift: i64) -> Self {
        let [numerator, denominator] = number.as_ratio().residues(PRIME as u32);
        let unit = if shift < 0 { Self(2).inverse() } else { Self(2) }.power(shift.unsigned_abs() as usize);
        Self(numerator.into()) / Self(denominator.into()) * unit
    }

    /// Residues have no order. "Positive" stands for nonzero, so that a factorization runs on to its
    /// first zero; only that position means anything.
    fn sign(&self) -> Sign {
        if self.0 == 0 { Sign::Unsure } else { Sign::Positive }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quotient_times_its_divisor_is_the_dividend() {
        let mut rng = fastrand::Rng::with_seed(1);
        for divisor in (0..1000).map(|_| rng.u64(1..PRIME)).chain([1, 2, PRIME - 1]) {
            assert_eq!((Residue(12345) / Residue(divisor) * Residue(divisor)).0, 12345);
        }
        assert_eq!((Residue(1) / Residue(0)).0, 0);
    }
}
