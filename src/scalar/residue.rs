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
        number.to_ratio().residues(PRIME as u32)[1] != 0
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
    /// By Fermat's little theorem. Dividing by zero gives zero.
    fn div_assign(&mut self, other: &Self) {
        *self *= other.power(PRIME as usize - 2);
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
        let [numerator, denominator] = number.to_ratio().shifted(shift).residues(PRIME as u32);
        Self(numerator.into()) / Self(denominator.into())
    }

    /// Residues have no order. "Positive" stands for nonzero, so that a factorization runs on to its
    /// first zero; only that position means anything.
    fn sign(&self) -> Sign {
        if self.0 == 0 { Sign::Unsure } else { Sign::Positive }
    }
}
