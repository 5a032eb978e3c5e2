//! An axis for numbers of any exponent: linear where that shows them all, and logarithmic where not.

use bincp::Number;
use bincp::front::numbers::decade;

use crate::figure::brief;

/// More decades than this between the least and the greatest value leave most of a linear axis flat.
const LINEAR_DECADES: f64 = 3.0;
/// The part of an axis that stays free at each end, so that no mark sits on the frame.
const MARGIN: f64 = 0.05;
const TICKS: f64 = 5.0;

/// A number as its sign and the logarithm of its size, which an `f64` holds whatever the number.
#[derive(Clone, Copy)]
pub struct Value {
    sign: f64,
    decades: f64,
}

impl From<&Number> for Value {
    fn from(number: &Number) -> Self {
        let sign = number.partial_cmp(&0.into()).map_or(0.0, |sign| f64::from(sign as i8));
        Self { sign, decades: decade(number) }
    }
}

pub struct Axis {
    scale: Scale,
    low: f64,
    high: f64,
}

#[derive(Clone, Copy)]
enum Scale {
    /// In units of this power of ten.
    Linear(f64),
    /// In whole steps.
    Index,
    Logarithmic,
}

impl Axis {
    /// An axis that shows all these values and, unless it is logarithmic, zero too if `from_zero`.
    pub fn spanning(values: &[Value], from_zero: bool) -> Self {
        let (least, greatest) =
            extent(values.iter().filter(|value| value.sign != 0.0).map(|value| value.decades));
        if greatest - least > LINEAR_DECADES && values.iter().all(|value| value.sign > 0.0) {
            return Self::new(Scale::Logarithmic, least, greatest);
        }
        Self::linear(values, from_zero)
    }

    pub fn linear(values: &[Value], from_zero: bool) -> Self {
        let (_, greatest) =
            extent(values.iter().filter(|value| value.sign != 0.0).map(|value| value.decades));
        let scale = Scale::Linear(if greatest.is_finite() { greatest.floor() } else { 0.0 });
        let (low, high) =
            extent(values.iter().map(|&value| scale.apply(value)).chain(from_zero.then_some(0.0)));
        match high - low {
            // Ticks cannot tell closer values apart in a few digits.
            1e-3.. => Self::new(scale, low, high),
            0.0.. => Self::new(scale, if from_zero { low } else { low - 1.0 }, high + 1.0),
            _ => Self::new(scale, 0.0, 1.0),
        }
    }

    /// For `0..=last`.
    pub fn index(last: usize) -> Self {
        Self::new(Scale::Index, 0.0, last as f64)
    }

    fn new(scale: Scale, low: f64, high: f64) -> Self {
        let margin = MARGIN * (high - low);
        Self { scale, low: low - margin, high: high + margin }
    }

    pub fn caption(&self, name: &str) -> String {
        if matches!(self.scale, Scale::Logarithmic) { format!("{name} (log scale)") } else { name.into() }
    }

    /// How far along the axis a value lies, from 0 to 1.
    pub fn place(&self, value: Value) -> f64 {
        self.fraction(self.scale.apply(value))
    }

    /// Where zero lies, or the low end where there is none.
    pub fn base(&self) -> f64 {
        self.place(Value { sign: 0.0, decades: f64::NEG_INFINITY })
    }

    fn fraction(&self, scaled: f64) -> f64 {
        ((scaled - self.low) / (self.high - self.low)).clamp(0.0, 1.0)
    }

    /// Round values, each with its place and its text.
    pub fn ticks(&self) -> Vec<(f64, String)> {
        let rough = (self.high - self.low) / TICKS;
        let power = 10_f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 5.0].map(|round| round * power).into_iter().find(|&step| step >= 0.8 * rough);
        let least = if matches!(self.scale, Scale::Linear(_)) { 0.0 } else { 1.0 };
        let step = step.unwrap_or(10.0 * power).max(least);
        let multiples = (self.low / step).ceil() as i64..=(self.high / step).floor() as i64;
        multiples.map(|n| n as f64 * step).map(|at| (self.fraction(at), self.scale.name(at))).collect()
    }
}

impl Scale {
    fn apply(self, value: Value) -> f64 {
        match self {
            Self::Linear(unit) => value.sign * 10_f64.powf(value.decades - unit),
            Self::Index => value.sign * 10_f64.powf(value.decades),
            Self::Logarithmic if value.sign > 0.0 => value.decades,
            Self::Logarithmic => f64::NEG_INFINITY,
        }
    }

    fn name(self, scaled: f64) -> String {
        let (mantissa, exponent) = match self {
            Self::Linear(unit) => (scaled, unit),
            Self::Index => (scaled, 0.0),
            Self::Logarithmic => (1.0, scaled),
        };
        if mantissa == 0.0 || (-3.0..4.0).contains(&exponent) {
            brief(&(mantissa * 10_f64.powf(exponent.clamp(-3.0, 4.0))).into(), 6)
        } else {
            format!("{}e{exponent}", brief(&mantissa.into(), 6))
        }
    }
}

fn extent(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| (low.min(value), high.max(value)))
}
