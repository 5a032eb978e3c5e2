//! The precision ladder: f64, double-double, then MPFR at ever more bits.
//!
//! A [`Task`] is tried on one rung after another, each time from the original input, until it has an answer
//! that it can vouch for.

use super::Settings;
use crate::error::Error;
use crate::report::{Precision, Reason, Report};
#[cfg(feature = "mpfr")]
use crate::scalar::BigFloat;
use crate::scalar::{Format, Real, Twofold};

/// Why an attempt gave no answer.
#[derive(Debug)]
pub(crate) enum Halt {
    /// Try a higher rung, of about this many bits if the attempt can tell.
    Climb(Reason, Option<u32>),
    /// No precision will help: the problem is undecided.
    GiveUp(Reason),
    Fail(Error),
}

impl From<Reason> for Halt {
    fn from(reason: Reason) -> Self {
        Self::Climb(reason, None)
    }
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Fail(error)
    }
}

pub(crate) trait Task {
    type Output;

    /// Tries at the precision of `like`, which is zero.
    fn attempt<F: Real>(&mut self, like: &F) -> Result<Self::Output, Halt>;
}

/// Runs `task` from the first rung with at least `least_bits` bits, and records the way in `report`. `None`
/// means undecided. A fixed precision has one rung, whatever `least_bits` is.
pub(crate) fn climb<T: Task>(
    task: &mut T,
    least_bits: u32,
    settings: &Settings,
    report: &mut Report,
) -> Result<Option<T::Output>, Error> {
    let mut rung = if settings.fixed { settings.format } else { rung_with(least_bits, settings.max_bits) };
    loop {
        let (precision, outcome) = match rung {
            Format::Double => (Precision::Double, task.attempt(&0.0)),
            Format::DoubleDouble => (Precision::DoubleDouble, task.attempt(&Twofold::<f64>::default())),
            #[cfg(feature = "mpfr")]
            _ => (Precision::Mpfr(rung.bits()), task.attempt(&BigFloat::zero(rung.bits()))),
        };
        report.precision = precision;
        let (reason, next) = match outcome {
            Ok(output) => return Ok(Some(output)),
            Err(Halt::Fail(error)) => return Err(error),
            Err(Halt::GiveUp(reason)) => (reason, rung),
            // No rung has a wider range than MPFR's.
            Err(Halt::Climb(Reason::Range, _)) if matches!(precision, Precision::Mpfr(_)) => {
                (Reason::Range, rung)
            }
            Err(Halt::Climb(reason, hint)) => {
                // Growing by a quarter at least bounds the total cost however poor the hints are.
                let bits = hint.map_or(2 * rung.bits() - 1, |hint| hint.max(rung.bits() + rung.bits() / 4));
                (reason, rung_with(bits, settings.max_bits))
            }
        };
        report.climbs.push((precision, reason));
        if settings.fixed || next.bits() <= rung.bits() {
            return Ok(None);
        }
        rung = next;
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
