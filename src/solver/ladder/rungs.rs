//! The rungs, the step from one to the next, and the one place where a climb ends.

use super::budget::Budget;
use crate::error::limits::MAX_BITS;
use crate::error::{Error, Exhausted, Halt, Precision, Reason, Report};
use crate::scalar::BigFloat;
use crate::scalar::{DoubleDouble, Field, Format};

/// Work that can be done at any precision, and can tell whether that precision was enough.
pub trait Computation {
    /// The answer, in a type that does not depend on the rung. A [`Number`](crate::Number) keeps every digit.
    type Output;

    /// Tries at the precision of `zero`, from which [`Field::number`] and the like make other numbers.
    ///
    /// # Errors
    /// A [`Halt`] says what to do next: [`Halt::Climb`], [`Halt::GiveUp`] or [`Halt::Fail`]. A kernel's `?` climbs where more precision may
    /// help.
    fn attempt<T: Field>(&mut self, zero: &T) -> Result<Self::Output, Halt>;
}

/// The rungs on which to try a [`Computation`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ladder {
    pub(super) first: Format,
    pub(super) max_bits: u32,
}

impl Ladder {
    /// The rungs from `f64` up to `max_bits` bits. A computation that can never succeed climbs all of them.
    pub fn up_to(max_bits: u32) -> Self {
        Self { first: Format::Double, max_bits }
    }

    /// Starts at the lowest rung that has this many bits, or else at the highest.
    pub fn starting_at(self, bits: u32) -> Self {
        Self { first: rung_with(bits, self.max_bits), ..self }
    }

    /// The first answer that `computation` vouches for, and the way to it.
    ///
    /// # Errors
    /// [`Error::Undecided`] if the rungs run out or the computation gives up, the computation's own error if it fails,
    /// and [`Error::BadPrecision`] for a top below 53 bits or past the [limit](crate::limits::MAX_BITS).
    pub fn climb<C: Computation>(&self, computation: &mut C) -> Result<(C::Output, Report), Error> {
        if !(Format::Double.bits()..=MAX_BITS).contains(&self.max_bits) {
            return Err(Error::BadPrecision);
        }
        let mut report = Report::default();
        let mut rung = Some(self.first);
        while let Some(format) = rung {
            report.precision = format.precision();
            let outcome = match format {
                Format::Single | Format::Double => computation.attempt(&0.0),
                Format::DoubleDouble => computation.attempt(&DoubleDouble::default()),
                _ => computation.attempt(&BigFloat::zero(format.bits())),
            };
            match outcome {
                Ok(output) => return Ok((output, report)),
                // The top of this ladder is the computation's whole budget.
                Err(halt) => rung = self.after(format, halt, Budget::bits(u32::MAX), &mut report)?,
            }
        }
        Err(Error::Undecided(report))
    }

    /// The rung to try after `rung` ended in `halt`, or `None` if the climb is over. The `report` records why.
    pub(super) fn after(
        &self,
        rung: Format,
        halt: Halt,
        budget: Budget,
        report: &mut Report,
    ) -> Result<Option<Format>, Error> {
        let (reason, hint) = match halt {
            Halt::Fail(error) => return Err(error),
            Halt::GiveUp(reason) => {
                report.climbs.push((rung.precision(), reason));
                return Ok(None);
            }
            Halt::Climb(reason, hint) => (reason, hint),
        };
        report.climbs.push((rung.precision(), reason));
        if reason == Reason::Range && matches!(rung.precision(), Precision::Mpfr(_)) {
            // No rung has a wider range than MPFR's.
            return Ok(None);
        }

        let bits = rung.bits();
        let doubled = 2 * bits - 1;
        let allowed = budget.bits_after(reason);
        // Growing by a quarter at least bounds the total cost however poor the hints are.
        let wanted = hint.map_or(doubled, |hint| hint.clamp(bits + bits / 4, doubled.max(allowed)));
        let next = rung_with(wanted, self.max_bits);
        if next.bits() <= bits {
            report.exhausted = Some(Exhausted::Cap(bits));
        } else if bits >= allowed {
            report.exhausted = Some(Exhausted::Bits(allowed));
        }
        Ok(report.exhausted.is_none().then_some(next))
    }
}

/// The lowest rung with `bits` bits, or the highest within the cap.
pub(super) fn rung_with(bits: u32, cap: u32) -> Format {
    if bits <= Format::Double.bits() || cap < Format::DoubleDouble.bits() {
        return Format::Double;
    }
    if bits.min(cap) > Format::DoubleDouble.bits() {
        // Whole limbs cost no more, and MPFR's short paths need one bit to spare.
        return Format::Mpfr((bits.min(cap) | 63).min(cap));
    }
    Format::DoubleDouble
}
