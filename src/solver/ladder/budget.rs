//! What a task may spend before it is undecided.

use crate::error::Reason;
use crate::error::limits::MAX_BITS;
use crate::scalar::{Format, Number};

/// The bits beyond the answer's with which a task starts, where it loses only powers of the order d. A recurrence of d steps loses up
/// to `2·log₂ d` bits, and so does a d-th power with the bounds on its root. That is 24 at the highest order, which leaves 8 to spare.
pub(crate) const GUARD_BITS: u32 = 32;

/// Each number of bits names a last rung: the first that has at least so many.
#[derive(Clone, Copy, Debug)]
pub(in crate::solver) struct Budget {
    /// The last rung for a task that lacks only digits.
    bits: u32,
    /// The last rung for one whose pivot, residual or iteration fails. From there on, rounding is not the cause.
    failure_bits: u32,
    /// The steps of the task's iteration on one rung.
    pub(super) steps: usize,
}

impl Budget {
    /// Climbs for any reason, up to the first rung with so many `bits`.
    pub fn bits(bits: u32) -> Self {
        Self { bits, failure_bits: bits, steps: usize::MAX }
    }

    /// For a task that starts with all the bits that it needs, and climbs only for a wider range.
    pub fn for_range() -> Self {
        Self::bits(0)
    }

    /// For a check of rounded data, whose tolerance is at least the rounding of the answer's `format`. With half as many bits
    /// again, the rung's own rounding is far too small to fail it.
    pub fn for_check(format: Format) -> Self {
        Self::bits(Self::check_bits(format))
    }

    /// The bits of [`for_check`](Self::for_check).
    pub fn check_bits(format: Format) -> u32 {
        3 * format.working().bits() / 2 + 1
    }

    /// For work on `numbers` that are taken exactly, in determinants of at most so many `rows`.
    ///
    /// If the numbers have B bits in all, a determinant that is not zero cancels by at most `rows·B` bits. Two roots of a
    /// polynomial with such coefficients differ within `rows²·B` bits (Mahler), and a weight rests on the square of that gap.
    /// The answer's own bits count sixteen times, for a node that may be 0.
    pub fn for_exact<'a>(numbers: impl IntoIterator<Item = &'a Number>, rows: usize, format: Format) -> Self {
        let length: u64 = numbers.into_iter().map(Number::most_bits).sum();
        let cancelled = length.saturating_mul(2 * (rows * rows) as u64);
        let bits = cancelled.saturating_add(16 * u64::from(format.bits()) + 1);
        Self::bits(bits.min(MAX_BITS.into()) as u32)
    }

    /// The same, but a failure ends the climb from the first rung with so many `bits`.
    pub fn failing_at(self, bits: u32) -> Self {
        Self { failure_bits: bits.min(self.bits), ..self }
    }

    /// The same, with at most so many `steps` on a rung.
    pub fn steps(self, steps: usize) -> Self {
        Self { steps, ..self }
    }

    /// The bits of the last rung, if it is left for this `reason`.
    pub(super) fn bits_after(self, reason: Reason) -> u32 {
        match reason {
            // A wider range is not more precision, and the first rung of MPFR has all of it.
            Reason::Range => u32::MAX,
            Reason::Digits => self.bits,
            Reason::UnsurePivot | Reason::Residual | Reason::Convergence => self.failure_bits,
        }
    }
}
