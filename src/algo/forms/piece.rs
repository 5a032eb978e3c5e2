//! A form between two places, in fixed point.
//!
//! Its *controls* are the entries of its [tensor](super::restrict) there, which have the signs of its coefficients. Exact ones would grow
//! by d bits for each bit of a place. These are whole multiples of one unit. A row of de Casteljau's algorithm takes means of the row before
//! and rounds them, so it adds less than two units to their error. A control that is no less than that error is proven not to be negative.

use super::form::IntegerForm;
use crate::error::{Error, Step};
use crate::hankel::binomials;
use crate::scalar::{Arithmetic, Integer, Ratio};

/// The form's value at the end of a piece must be this many bits above the error. Its controls come near its values as it is cut, so
/// that keeps the error from being the reason for a cut.
const CLEAR_BITS: i64 = 16;

/// A new unit is at least this many bits below that value, which leaves room for the errors of 2⁴⁶ rows.
const GUARD_BITS: i64 = 64;

pub(super) struct Piece {
    pub span: [Ratio; 2],
    controls: Vec<Integer>,
    /// The exponent of their unit.
    unit: i64,
    /// Each errs by less than so many units.
    error: Integer,
}

impl Piece {
    /// The piece from 0 to 1, of a form whose first and last coefficients are positive.
    pub fn whole(form: &IntegerForm) -> Self {
        let least = form.0[0].bits().min(form.0[form.degree()].bits());
        Self::whole_in(form, least as i64 - GUARD_BITS)
    }

    fn whole_in(form: &IntegerForm, unit: i64) -> Self {
        let entries = form.0.iter().zip(binomials(form.degree(), Integer::new(1)));
        let controls = entries.map(|(c, ways)| c.clone().shifted(-unit) / ways).collect();
        // One rounding for the shift, and one for the quotient.
        Self { span: [0, 1].map(Ratio::integer), controls, unit, error: Integer::new(2) }
    }

    pub fn width(&self) -> Ratio {
        self.span[1].minus(&self.span[0])
    }

    /// The least that each control can be, in units.
    pub fn least_controls(&self) -> impl Iterator<Item = Integer> {
        self.controls.iter().map(|control| control.minus(&self.error))
    }

    pub fn is_nonnegative(&self) -> bool {
        self.controls.iter().all(|control| *control >= self.error)
    }

    /// Those of the longest control.
    fn bits(&self) -> i64 {
        self.controls.iter().map(Integer::bits).max().unwrap_or(0) as i64
    }

    /// The error after a [split](Self::split).
    fn error_of_parts(&self) -> Integer {
        self.error.plus(&Integer::new(2 * self.controls.len() as i128))
    }

    /// The same piece of the `form`, in a unit that is fine enough for a value of 2 to this `level`.
    pub fn fine_enough(self, form: &IntegerForm, level: i64, step: Step) -> Result<Self, Error> {
        if self.unit + self.error_of_parts().bits() as i64 + CLEAR_BITS <= level {
            return Ok(self);
        }
        // The bits grow by half at least, so all the earlier units together cost no more than the last.
        let whole = Self::whole_in(form, (level - GUARD_BITS).min(self.unit - self.bits() / 2));
        let [up_to_end, _] = whole.split(&self.span[1], step)?;
        let [_, between] = up_to_end.split(&self.span[0], step)?;
        Ok(between)
    }

    /// The pieces on either side of a `place`, by de Casteljau's algorithm.
    pub fn split(self, place: &Ratio, step: Step) -> Result<[Self; 2], Error> {
        // A difference of two controls has one bit more than they. With one more again, rounding the share costs less than half a unit.
        let exact = place.minus(&self.span[0]) / self.width();
        let bits = self.bits() + 2;
        let [share, whole] = exact.shifted(bits).floor().shifted(-bits).parts();
        let shift = 1 - whole.bits() as i64;
        let error = self.error_of_parts();
        let Self { span: [from, to], controls: mut row, unit, .. } = self;
        let mut left = Vec::with_capacity(row.len());
        let mut right = Vec::with_capacity(row.len());
        while let Some((first, last)) = row.first().zip(row.last()) {
            step(0)?;
            left.push(first.clone());
            right.push(last.clone());
            for k in 1..row.len() {
                let change = (row[k].minus(&row[k - 1]) * &share).shifted(shift);
                row[k - 1] += change;
            }
            row.pop();
        }
        right.reverse();
        let piece = |span, controls| Self { span, controls, unit, error: error.clone() };
        Ok([piece([from, place.clone()], left), piece([place.clone(), to], right)])
    }
}
