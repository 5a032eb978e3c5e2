//! The caller's weight function: how it is called, how often, and where its values run out.

use std::f64::consts::LOG2_E;

use crate::error::Error;
use crate::error::limits::{MAX_EVALUATIONS, MAX_INTEGERS};
use crate::list::IntoVec;
use crate::scalar::{Format, Number, Real, Sign, Wide};
use crate::solver::options::Settings;

/// A natural logarithm below minus this is taken for that of 0. The longest Laguerre rule needs about −8,300.
const LARGEST_LOGARITHM: f64 = 65_536.0;

/// `log₂` of a value that no double can hold. A logarithm that shows one was not taken of a double.
const BELOW_DOUBLES: f64 = -1076.0;

/// The weight at places that the answer's type holds.
pub(crate) enum Evaluate<'a> {
    Each(&'a mut dyn FnMut(&Number) -> Number),
    /// One value for each place. A call may cost far more than a place does.
    All(&'a mut dyn FnMut(&[Number]) -> Vec<Number>),
}

/// What is known of a weight function before it is called.
#[derive(Default)]
pub struct Outline {
    /// Places where it jumps, kinks or peaks.
    pub breaks: Vec<Number>,
    /// Places where it has mass, in rising order.
    pub quantiles: Vec<f64>,
    /// Whether the function gives the natural logarithm of the weight.
    pub is_logarithm: bool,
    /// Whether it gives masses at the integers, and not a density.
    pub is_discrete: bool,
}

/// A value, or the error that it is negative or not finite. Whether that matters depends on where it is.
pub(super) type Value<F> = Result<Wide<F>, Error>;

pub(super) struct Function<'a, 'f> {
    evaluate: Evaluate<'f>,
    pub settings: &'a Settings,
    is_logarithm: bool,
    /// Whether it has shown a value below the range of doubles.
    has_wide_range: bool,
    pub calls: usize,
    most_calls: usize,
}

impl<'a, 'f> Function<'a, 'f> {
    pub fn new(evaluate: Evaluate<'f>, outline: &Outline, settings: &'a Settings) -> Self {
        let most_calls = if outline.is_discrete { MAX_INTEGERS } else { MAX_EVALUATIONS };
        let is_logarithm = outline.is_logarithm;
        Self { evaluate, settings, is_logarithm, has_wide_range: false, calls: 0, most_calls }
    }

    pub fn calls_left(&self) -> usize {
        self.most_calls - self.calls
    }

    /// Reports progress, and stops if that is asked.
    pub fn step(&self) -> Result<(), Error> {
        self.settings.watch.step("weight", self.settings.format.bits(), self.calls, self.most_calls)
    }

    /// `log₂` of each value, or `None` for a bad one.
    pub fn levels(&mut self, places: &[Number]) -> Result<Vec<Option<f64>>, Error> {
        let given = self.call(places)?;
        Ok(given.iter().map(|given| self.level(given)).collect())
    }

    /// The values, at the precision of `like`.
    pub fn values<F: Real>(&mut self, places: &[Number], like: &F) -> Result<Vec<Value<F>>, Error> {
        let given = self.call(places)?;
        let value = |(place, given): (&Number, &Number)| match self.level(given) {
            None => Err(Error::BadWeightFunction { at: place.to_f64(), value: given.to_f64() }),
            Some(f64::NEG_INFINITY) => Ok(like.int(0).into()),
            Some(_) if self.is_logarithm => Ok(Wide::exponential(&like.rounded(given, 0))),
            Some(_) => Ok(Wide::rounded(given, like)),
        };
        Ok(places.iter().zip(&given).map(value).into_vec())
    }

    /// Where the values run out, if the function has this `height` in its bulk, as `log₂`. A factor so large may have scaled up a
    /// subnormal number.
    pub fn floor(&self, height: f64) -> Floor {
        // The least normal double is 2⁻¹⁰²², and the least normal single 2⁻¹²⁶. Each level has the same share of that exponent.
        let [underflow, faint] = match self.settings.format {
            Format::Single => [-111.0, -123.0],
            format if format.is_hardware() && !self.has_wide_range => [-900.0, -1000.0],
            _ => [-900.0, f64::NEG_INFINITY],
        };
        Floor { underflow: underflow + height.max(0.0), faint: faint + height.max(0.0) }
    }

    fn call(&mut self, places: &[Number]) -> Result<Vec<Number>, Error> {
        if places.len() > self.calls_left() {
            return Err(Error::UnsettledWeight);
        }
        let at_once = if matches!(self.evaluate, Evaluate::All(_)) { places.len().max(1) } else { 1 };
        let mut given = Vec::with_capacity(places.len());
        for part in places.chunks(at_once) {
            self.step()?;
            self.calls += part.len();
            match &mut self.evaluate {
                Evaluate::Each(evaluate) => given.push(evaluate(&part[0])),
                Evaluate::All(evaluate) => given.extend(evaluate(part)),
            }
        }
        given.resize(places.len(), f64::NAN.into());
        Ok(given)
    }

    fn level(&mut self, given: &Number) -> Option<f64> {
        if !self.is_logarithm {
            return (given.is_finite() && given.sign() != Sign::Negative).then(|| given.log2_size());
        }
        let logarithm = given.to_f64();
        self.has_wide_range |= logarithm.is_finite() && logarithm * LOG2_E < BELOW_DOUBLES;
        let level = if logarithm < -LARGEST_LOGARITHM { f64::NEG_INFINITY } else { logarithm * LOG2_E };
        (logarithm <= LARGEST_LOGARITHM).then_some(level)
    }
}

/// Where the values of a function run out, as `log₂`.
#[derive(Clone, Copy)]
pub(super) struct Floor {
    /// A weight that drops to zero from below this has underflowed. From above, it has ended.
    pub underflow: f64,
    /// Below this, a value is *faint*: it may have passed through subnormal numbers, and lost its digits.
    pub faint: f64,
}
