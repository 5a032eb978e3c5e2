//! The form `Σ c[k]·x^(d−k)·yᵏ` with whole coefficients.

use crate::error::Error;
use crate::error::limits::MAX_FORM_SIZE;
use crate::hankel::product;
use crate::scalar::{Arithmetic, Integer, Ratio};

/// The coefficients c. Without any, it is the derivative of a constant.
#[derive(Clone, Debug)]
pub(crate) struct IntegerForm(pub Vec<Integer>);

impl IntegerForm {
    /// The least positive multiple of these `coefficients` that is whole. Each is looked at only if those before are within the limit.
    pub fn new(coefficients: impl ExactSizeIterator<Item = Ratio>) -> Result<Self, Error> {
        let degree = coefficients.len().saturating_sub(1).max(1) as u64;
        let most_bits = MAX_FORM_SIZE / (degree * degree);
        let mut denominator = Integer::new(1);
        let mut largest_bits = 0;
        let mut seen = Vec::new();
        for coefficient in coefficients {
            let [above, below] = coefficient.parts();
            largest_bits = largest_bits.max(above.bits().saturating_sub(below.bits()));
            denominator *= below.over(&below.clone().gcd(&denominator));
            if largest_bits + denominator.bits() > most_bits {
                let what = "bits in a coefficient of a form of this degree, over one denominator";
                return Err(Error::TooMany { what, limit: most_bits as usize });
            }
            seen.push(coefficient);
        }
        Ok(Self(Ratio::over_one_denominator(&seen).0).primitive())
    }

    pub fn one() -> Self {
        Self(vec![Integer::new(1)])
    }

    pub fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    /// Those of the longest coefficient.
    pub fn bits(&self) -> u64 {
        self.0.iter().map(Integer::bits).max().unwrap_or(0)
    }

    /// The form over the greatest common divisor of its coefficients.
    pub fn primitive(mut self) -> Self {
        let content = self.0.iter().fold(Integer::default(), Integer::gcd);
        if !content.is_zero() {
            self.0.iter_mut().for_each(|coefficient| *coefficient /= &content);
        }
        self
    }

    pub fn value(&self, point: &[Integer; 2]) -> Integer {
        value_by_halves(&self.0, point)
    }

    /// `∂/∂y`.
    pub fn derivative(&self) -> Self {
        Self(self.0.iter().zip(0..).skip(1).map(|(c, k)| c.int(k) * c).collect())
    }

    /// `∂/∂y − ∂/∂x`, which is the derivative in the place.
    pub fn slope(&self) -> Self {
        let mut slope = self.derivative();
        for ((entry, c), k) in slope.0.iter_mut().zip(&self.0).zip(0..) {
            entry.add_product(c, &c.int(k - self.degree() as i32));
        }
        slope
    }

    pub fn times(&self, other: &Self) -> Self {
        Self(product(&self.0, &other.0))
    }

    /// The quotient, if it is exact. By Gauss's lemma a quotient by a primitive form is whole if it is exact in the rationals.
    pub fn over(&self, divisor: &Self) -> Option<Self> {
        let lead = divisor.0.iter().rposition(|coefficient| !coefficient.is_zero())?;
        let mut rest = self.0.clone();
        let mut quotient = vec![Integer::default(); self.degree().checked_sub(divisor.degree())? + 1];
        for (k, entry) in quotient.iter_mut().enumerate().rev() {
            *entry = rest[k + lead].over(&divisor.0[lead]);
            let opposite = entry.negated();
            rest[k..].iter_mut().zip(&divisor.0).for_each(|(sum, c)| sum.add_product(c, &opposite));
            if !rest[k + lead].is_zero() {
                return None;
            }
        }
        rest.iter().all(Integer::is_zero).then_some(Self(quotient))
    }
}

/// The least whole multiple of the vector at a `place`.
pub(super) fn point_at(place: &Ratio) -> [Integer; 2] {
    let [above, below] = place.parts();
    [below - &above, above]
}

/// Horner's rule would multiply a long number by a short one d times. Halves multiply numbers of one length, which is far quicker.
fn value_by_halves(coefficients: &[Integer], point @ [x, y]: &[Integer; 2]) -> Integer {
    if coefficients.len() < 2 {
        return coefficients.first().cloned().unwrap_or_default();
    }
    let (low, high) = coefficients.split_at(coefficients.len() / 2);
    value_by_halves(low, point) * x.power(high.len()) + value_by_halves(high, point) * y.power(low.len())
}
