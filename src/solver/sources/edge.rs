//! A weight next to a finite end of its piece.
//!
//! The function sees only places in the answer's type, which cannot come nearer to an end than its last digit. So the weight
//! there is taken to be a power of the distance, which is measured. That power carries each value from the rounded place to the
//! true one, and stands for the function where that cannot be asked.

use std::f64::consts::LN_2;

use super::function::Function;
use crate::error::Error;
use crate::list::IntoVec;
use crate::scalar::{Arithmetic, Format, Number, Real, Wide};

/// A function is not asked for places within this many bits of the last digit of an end, where its own formula cancels.
pub(super) const CLEARANCE_BITS: i64 = 8;

/// At an end that is 0 it is asked down to this many times the bits of its type: far enough for a weight that is no power, such
/// as a logarithm, and well within the range of an `f64`. An infinite end is followed as far.
pub(super) const REACH: i64 = 4;

/// A power this close to −1 cannot be told from it.
pub(super) const POWER_DOUBT: f64 = 1e-3;

/// A power is measured over a *span* of so many bits of the distance, and again over as many more to see how sure it is. The long
/// span averages out a formula's noise. A single has room for fewer bits.
fn long_span(format: Format) -> i64 {
    if format == Format::Single { 5 } else { 12 }
}

/// The short span stays within a narrow piece, or within a narrow peak at its end.
const SHORT_SPAN: i64 = 2;

/// The bits that both measurements over a `span` take, if they are to stay in the near half of a piece.
const fn room_for(span: i64) -> i64 {
    2 * span + 2
}

/// The unit of a half-line is no further than this many bits below its end. That leaves room for the clearance and for the long
/// span, with a few bits to spare.
pub(super) fn far_bits(format: Format) -> i64 {
    let bits = format.bits().min(f64::MANTISSA_DIGITS);
    i64::from(bits) - CLEARANCE_BITS - room_for(long_span(format)) - 3
}

/// The exponent of the nearest place to 0 that a function is asked at. Below it, the type's numbers lose digits and then vanish.
fn least_exponent(format: Format) -> i64 {
    match format.grain() {
        0.0 => i64::from(i32::MIN),
        grain => grain.split().1 + i64::from(format.bits()),
    }
}

/// The exponent of the least distance at which a function is asked, from an end whose own exponent is `size`.
fn clearance(size: i64, format: Format) -> i64 {
    (size + CLEARANCE_BITS - i64::from(format.bits())).max(least_exponent(format))
}

/// Whether the ends of a piece from `lower` to `upper` can be measured.
pub(super) fn has_room(lower: &Number, upper: &Number, format: Format) -> bool {
    let least = |size: i64| clearance(size, format) + room_for(SHORT_SPAN);
    // An exponent may be off by one from that of the rounded number.
    let is_wide = || upper.minus(lower).exponent() > lower.exponent().max(upper.exponent()).map(least);
    !lower.is_finite() || !upper.is_finite() || lower < upper && is_wide()
}

/// The places on both sides of `place` that are as near as a function is asked, if that were an end in a piece with this `unit`.
pub(super) fn beside<F: Real>(place: &Number, unit: &Wide<F>, format: Format) -> [Number; 2] {
    let size = place.exponent().unwrap_or(unit.exponent);
    let distance = Number::from(1).shifted(clearance(size, format));
    [place.minus(&distance), place.plus(&distance)].map(|place| format.store_number(&place))
}

/// An end of a piece.
pub(super) struct End {
    pub place: Number,
    /// Whether the support goes on beyond it.
    pub is_break: bool,
}

pub(super) struct Edge<F> {
    /// As the function knows it.
    end: Wide<F>,
    /// +1 at the lower end, and −1 at the upper.
    inward: Wide<F>,
    format: Format,
    /// The least distance at which the function is asked.
    nearest: Probe<F>,
    power: Power,
}

#[derive(Clone)]
struct Probe<F> {
    distance: Wide<F>,
    value: Wide<F>,
}

/// How to get the weight at some distance from an end: `factor` times the function at the place `asked`, or `factor` alone.
pub(super) struct Query<F> {
    pub asked: Option<Number>,
    pub factor: Wide<F>,
    /// The share of the result that rests on a guess.
    pub doubt: f64,
}

impl<F: Real> Edge<F> {
    /// Measures the power at the lower end of a piece with this `unit` for `side` 0, and at the upper for 1.
    pub fn new(function: &mut Function, end: &End, side: usize, unit: &Wide<F>) -> Result<Self, Error> {
        let format = function.settings.format;
        let bits = i64::from(format.bits());
        let mut edge = Self {
            end: Wide::rounded(&format.store_within_range(&end.place)?, &unit.value),
            inward: unit.int([1, -1][side]),
            format,
            nearest: Probe { distance: unit.int(0), value: unit.int(0) },
            power: Power { exponent: 0.0, doubt: 0.0, diverges: false },
        };
        if unit.exponent < least_exponent(format) + room_for(SHORT_SPAN) {
            return Err(Error::OutOfRange);
        }
        let deepest = unit.exponent + (1 - REACH) * bits;
        // At an end of the support a formula may subtract numbers as large as the unit.
        let size = if end.is_break { deepest } else { unit.exponent };
        let probed = if end.place.is_zero() {
            // A formula such as x/(eˣ − 1) gives out long before the type does.
            match edge.measure(function, clearance(deepest, format), unit) {
                Err(Error::BadWeightFunction { .. }) => {
                    edge.measure(function, clearance(unit.exponent, format), unit)
                }
                probed => probed,
            }
        } else {
            edge.measure(function, clearance(size.max(edge.end.exponent), format), unit)
        };
        (edge.nearest, edge.power) = probed?;
        if edge.power.diverges {
            return Err(Error::NoSuchMoment { order: 0, end: end.place.to_f64() });
        }
        Ok(edge)
    }

    pub fn query(&self, distance: &Wide<F>) -> Query<F> {
        let like = &distance.value;
        let Power { exponent, doubt, .. } = self.power;
        if distance.magnitude() < self.nearest.distance.magnitude() {
            let bits = distance.over(&self.nearest.distance).log2_size();
            let factor = Wide::two_to(exponent * bits, like) * &self.nearest.value;
            return Query { asked: None, factor, doubt: -bits * doubt };
        }
        let asked = self.place_at(distance);
        let rounded = self.distance_of(&asked);
        let step = libm::log1p((distance.minus(&rounded) / rounded).in_units(0).convert(&0.0));
        let factor = like.constant(libm::expm1(exponent * step)) + like.int(1);
        Query { asked: Some(asked), factor: factor.into(), doubt: step.abs() * doubt }
    }

    /// The probe at the distance `2^nearest`, and the surer of the powers over the spans that there is room for.
    fn measure(
        &self,
        function: &mut Function,
        nearest: i64,
        unit: &Wide<F>,
    ) -> Result<(Probe<F>, Power), Error> {
        let long = long_span(self.format);
        let mut spans = vec![long, SHORT_SPAN];
        spans.retain(|span| nearest + room_for(*span) <= unit.exponent);
        let shifts = [0].into_iter().chain(spans.iter().flat_map(|span| [*span, 2 * span]));
        let places = shifts.map(|shift| self.place_at(&unit.int(1).shifted(nearest + shift))).into_vec();
        if spans.is_empty() {
            let needed = "near enough to 0 for its width";
            return Err(Error::BadArgument { name: "support", index: 0, needed });
        }
        let mut probes = Vec::new();
        for (place, value) in places.iter().zip(function.values(&places, &unit.value)?) {
            probes.push(Probe { distance: self.distance_of(place), value: value? });
        }
        let power =
            |k: usize| Power::of([&probes[0], &probes[2 * k + 1], &probes[2 * k + 2]], spans[k], long);
        let surer = |kept: Power, other: Power| if other.doubt < kept.doubt { other } else { kept };
        let power = (1..spans.len()).map(power).fold(power(0), surer);
        Ok((probes.swap_remove(0), power))
    }

    fn place_at(&self, distance: &Wide<F>) -> Number {
        self.format.store_number(&(distance.times(&self.inward) + &self.end).to_number())
    }

    fn distance_of(&self, place: &Number) -> Wide<F> {
        Wide::rounded(place, &self.end.value).minus(&self.end).absolute()
    }
}

#[derive(Clone, Copy)]
struct Power {
    exponent: f64,
    /// How far the exponent drifts over the long span.
    doubt: f64,
    /// Whether the weight has no finite mass.
    diverges: bool,
}

impl Power {
    /// From three `probes`, each a `span` beyond the one before.
    fn of<F: Real>(probes: [&Probe<F>; 3], span: i64, long_span: i64) -> Self {
        let between = |near: &Probe<F>, far: &Probe<F>| {
            far.value.over(&near.value).log2_size() / far.distance.over(&near.distance).log2_size()
        };
        let exponent = between(probes[0], probes[1]);
        let drift = (between(probes[1], probes[2]) - exponent) / span as f64;
        if !drift.is_finite() {
            // A weight that is there at the first probe and gone at a later one may have any power.
            let doubt = if probes[0].value.value.vanishes() { 0.0 } else { 1.0 };
            return Self { exponent: 0.0, doubt, diverges: false };
        }
        // With L bits to go, `1/(x·Lᶜ)` has the power `c/(L·ln 2) − 1`. So its drift shows c, and there is no mass unless c > 1.
        let is_slow = (exponent + 1.0) * (exponent + 1.0) * LN_2 < drift;
        let doubt = drift.abs() * long_span as f64 + f64::EPSILON;
        Self { exponent, doubt, diverges: exponent < POWER_DOUBT - 1.0 || is_slow }
    }
}
