//! Arithmetic whose signs are never wrong: balls, rationals and residues.

use super::number::Number;
use super::operators::Borrowing;
use super::ratio::Ratio;
use super::sign::Sign;

/// Arithmetic that starts from the exact input and never reports a wrong sign.
pub(crate) trait Proving: Borrowing {
    /// `number·2^shift`, at the precision of `self`.
    fn lift(&self, number: &Number, shift: i64) -> Self;

    fn sign(&self) -> Sign;
}

impl Proving for Ratio {
    fn lift(&self, number: &Number, shift: i64) -> Self {
        number.to_ratio().shifted(shift)
    }

    fn sign(&self) -> Sign {
        Self::sign(self)
    }
}
