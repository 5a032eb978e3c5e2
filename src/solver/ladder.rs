//! The precision ladder: `f64`, double-double, then MPFR at ever more bits.
//!
//! A computation is tried on one rung after another, each time from its original input, until it has an answer that it
//! can vouch for. The solver climbs this way, and so can a [`Computation`] of your own:
//!
//! ```
//! use bincp::ladder::{Computation, Halt, Ladder};
//! use bincp::{Field, Precision, Reason, hankel};
//!
//! /// The last pivot of the Hilbert matrix of this size, to 53 bits.
//! struct LastPivot(i32);
//!
//! impl Computation for LastPivot {
//!     type Output = f64;
//!
//!     fn attempt<T: Field>(&mut self, zero: &T) -> Result<f64, Halt> {
//!         let moments: Vec<T> = (1..2 * self.0).map(|k| zero.int(k).inverse()).collect();
//!         let factors = hankel::factor(&moments)?;
//!         let last = factors.pivots().len() - 1;
//!         if factors.lost_bits()[last] + 53 > zero.significand_bits() {
//!             return Err(Reason::Digits.into());
//!         }
//!         Ok(factors.pivots()[last].clone().into().to_f64())
//!     }
//! }
//!
//! let (pivot, report) = Ladder::up_to(1024).climb(&mut LastPivot(4))?;
//! assert_eq!((pivot, report.precision()), (1.0 / 2800.0, Precision::DoubleDouble));
//! # Ok::<(), bincp::Error>(())
//! ```

use super::settings::Settings;
pub use crate::error::Halt;
use crate::error::limits::MAX_BITS;
use crate::error::{Error, Precision, Reason, Report};
#[cfg(feature = "mpfr")]
use crate::scalar::BigFloat;
use crate::scalar::{DoubleDouble, Field, Format, Real, Twofold};

/// Work that can be done at any precision, and can tell whether that precision was enough.
pub trait Computation {
    /// The answer, in a type that does not depend on the rung. A [`Number`](crate::Number) keeps every digit.
    type Output;

    /// Tries at the precision of `zero`, from which [`Field::number`] and the like make other numbers.
    ///
    /// # Errors
    /// A [`Halt`] says whether to climb. A kernel's `?` climbs where more precision may help.
    fn attempt<T: Field>(&mut self, zero: &T) -> Result<Self::Output, Halt>;
}

/// The rungs on which to try a [`Computation`]. Without the `mpfr` feature they end at double-double.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ladder {
    first: Format,
    max_bits: u32,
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
        let output = self.run(&mut report, |rung| match rung {
            Format::Double => computation.attempt(&0.0),
            Format::DoubleDouble => computation.attempt(&DoubleDouble::default()),
            #[cfg(feature = "mpfr")]
            _ => computation.attempt(&BigFloat::zero(rung.bits())),
        })?;
        match output {
            Some(output) => Ok((output, report)),
            None => Err(Error::Undecided(report)),
        }
    }

    /// Records the way in `report`. `None` means undecided.
    fn run<A>(
        &self,
        report: &mut Report,
        mut attempt: impl FnMut(Format) -> Result<A, Halt>,
    ) -> Result<Option<A>, Error> {
        let mut rung = self.first;
        loop {
            report.precision = rung.precision();
            let (reason, next) = match attempt(rung) {
                Ok(output) => return Ok(Some(output)),
                Err(Halt::Fail(error)) => return Err(error),
                Err(Halt::GiveUp(reason)) => (reason, rung),
                // No rung has a wider range than MPFR's.
                Err(Halt::Climb(Reason::Range, _)) if matches!(report.precision, Precision::Mpfr(_)) => {
                    (Reason::Range, rung)
                }
                Err(Halt::Climb(reason, hint)) => {
                    // Growing by a quarter at least bounds the total cost however poor the hints are.
                    let bits =
                        hint.map_or(2 * rung.bits() - 1, |hint| hint.max(rung.bits() + rung.bits() / 4));
                    (reason, rung_with(bits, self.max_bits))
                }
            };
            report.climbs.push((report.precision, reason));
            if next.bits() <= rung.bits() {
                return Ok(None);
            }
            rung = next;
        }
    }
}

/// A [`Computation`] of the solver's, on the working types that have error bounds.
pub(super) trait Task {
    type Output;

    /// Tries at the precision of `like`, which is zero.
    fn attempt<F: Real>(&mut self, like: &F) -> Result<Self::Output, Halt>;
}

/// Runs `task` from the first rung with at least `least_bits` bits, and records the way in `report`. `None`
/// means undecided. A fixed precision has one rung, whatever `least_bits` is.
pub(super) fn climb<T: Task>(
    task: &mut T,
    least_bits: u32,
    settings: &Settings,
    report: &mut Report,
) -> Result<Option<T::Output>, Error> {
    let ladder = if settings.fixed {
        Ladder { first: settings.format, max_bits: settings.format.bits() }
    } else {
        Ladder::up_to(settings.max_bits).starting_at(least_bits)
    };
    ladder.run(report, |rung| match rung {
        Format::Double => task.attempt(&0.0),
        Format::DoubleDouble => task.attempt(&Twofold::<f64>::default()),
        #[cfg(feature = "mpfr")]
        _ => task.attempt(&BigFloat::zero(rung.bits())),
    })
}

/// Ends the climb once a failure cannot be put down to the arithmetic, which has half as many bits again as the answer.
pub(super) fn conclusive<T>(outcome: Result<T, Halt>, format: Format, like: &impl Real) -> Result<T, Halt> {
    match outcome {
        Err(Halt::Climb(reason, _)) if reason != Reason::Range && 2 * like.bits() > 3 * format.bits() => {
            Err(Halt::GiveUp(reason))
        }
        outcome => outcome,
    }
}

/// Whether the rung with `bits` bits is the last that `settings` allow.
pub(super) fn is_top(bits: u32, settings: &Settings) -> bool {
    settings.fixed || rung_with(bits + 1, settings.max_bits).bits() <= bits
}

/// The lowest rung with `bits` bits, or the highest within the cap.
fn rung_with(bits: u32, cap: u32) -> Format {
    if bits <= Format::Double.bits() || cap < Format::DoubleDouble.bits() {
        return Format::Double;
    }
    #[cfg(feature = "mpfr")]
    if bits.min(cap) > Format::DoubleDouble.bits() {
        // Whole limbs cost no more, and MPFR's short paths need one bit to spare.
        return Format::Mpfr((bits.min(cap) | 63).min(cap));
    }
    Format::DoubleDouble
}
