//! Samples a weight function for the trapezoidal rule in t, after a double-exponential change of variable (Takahasi and Mori).
//!
//! With `s = exp(c·sinh t)`, a place is `s/(1 + s)` of the way along an interval, s from the end of a half-line, or
//! `(s − 1/s)/2` on the whole line. The integrand then falls off doubly exponentially in t, also at a singular end.
//!
//! The function sees only places in the answer's type, which cannot come nearer to an end than its last digit. So the weight
//! next to an end is taken to be a power of the distance, which is measured. That power carries each value from the rounded
//! place to the true one.

use std::f64::consts::LN_2;

use super::grading::Focus;
use super::survey::{Function, Peak, Survey};
use crate::error::Error;
use crate::hankel::Ends;
use crate::problem::Support;
use crate::scalar::{Arithmetic, Format, Number, Real, Wide};

/// A power is measured over this many bits of the distance, and again over as many more to see how sure it is. A single has room for
/// fewer.
fn power_bits(format: Format) -> i64 {
    if format == Format::Single { 5 } else { 12 }
}

/// A function is not asked for places within this many bits of the last digit of an end, where its own formula cancels.
const CLEARANCE_BITS: i64 = 8;

/// The unit of a half-line is no further than this many bits below its end. That leaves room for the clearance and for both
/// measurements of the power, with a few bits to spare.
fn far_bits(format: Format) -> i64 {
    let bits = format.bits().min(f64::MANTISSA_DIGITS);
    i64::from(bits) - CLEARANCE_BITS - 2 * power_bits(format) - 5
}

/// At an end that is 0 it is asked down to this many times the bits of its type: far enough for a weight that is no power, such
/// as a logarithm, and well within the range of an `f64`. An infinite end is followed as far.
pub(super) const REACH: i64 = 4;

/// A power this close to −1 cannot be told from it.
pub(super) const POWER_DOUBT: f64 = 1e-3;

pub(super) struct Sample<F> {
    pub place: Wide<F>,
    /// `log₂` of the distance from the end that it nears, or from 0 on the whole line.
    pub distance: f64,
    /// The function's value, and that times `dx/dt`.
    pub value: Wide<F>,
    pub weight: Wide<F>,
    /// The share of that weight that rests on a guess.
    pub doubt: f64,
}

/// A finite end.
struct Edge<F> {
    /// As the function knows it.
    end: Wide<F>,
    /// +1 at the lower end, and −1 at the upper.
    inward: Wide<F>,
    /// The least distance at which the function is asked, and its value there.
    nearest: [Wide<F>; 2],
    power: f64,
    power_doubt: f64,
}

pub(super) struct Sampler<'a, F> {
    function: Function<'a>,
    format: Format,
    like: F,
    ends: Ends<Wide<F>>,
    edges: [Option<Edge<F>>; 2],
    /// The width of the support; or else see [`unbounded_unit`].
    pub unit: Wide<F>,
    pub evaluations: usize,
}

impl<'a, F: Real> Sampler<'a, F> {
    pub fn new(
        function: Function<'a>,
        support: &Support,
        survey: &Survey,
        format: Format,
        like: &F,
    ) -> Result<Self, Error> {
        let ends = support.0.map(|end| Wide::rounded(end, like));
        let width = support.lower().zip(support.upper()).map(|(lower, upper)| upper.minus(lower));
        let unit = Wide::rounded(&width.unwrap_or_else(|| unbounded_unit(support, survey, format)), like);
        let mut sampler =
            Self { function, format, like: like.clone(), ends, edges: [None, None], unit, evaluations: 0 };
        for (side, end) in [support.lower(), support.upper()].into_iter().enumerate() {
            sampler.edges[side] = end.map(|end| sampler.edge(end, 1 - 2 * side as i32)).transpose()?;
        }
        Ok(sampler)
    }

    /// Whether t leads to a finite end as it falls, which is side 0, or as it rises.
    pub fn is_bounded(&self, side: usize) -> bool {
        self.edge_toward(side).is_some()
    }

    /// The end that this side leads to, for a message.
    pub fn infinity(&self, side: usize) -> f64 {
        if side == 1 && self.ends.upper.is_none() { f64::INFINITY } else { f64::NEG_INFINITY }
    }

    /// A peak's place and width in t, by the inverse of the change of variable.
    pub fn focus(&self, &Peak { place, width, .. }: &Peak) -> Focus {
        let unit = self.unit.to_number().to_f64();
        let Ends { lower, upper } = self.ends.map(|end| (place - end.to_number().to_f64()).abs());
        // `ln s`, and the size of its derivative.
        let (logarithm, slope) = match (lower, upper) {
            (Some(lower), Some(upper)) => (libm::log(lower / upper), 1.0 / lower + 1.0 / upper),
            (Some(distance), None) | (None, Some(distance)) => (libm::log(distance / unit), 1.0 / distance),
            (None, None) => (libm::asinh(place / unit), 1.0 / libm::hypot(unit, place)),
        };
        let c = self.steepness();
        Focus { t: libm::asinh(logarithm / c), width: width * slope / libm::hypot(c, logarithm) }
    }

    /// c. It is near π on an interval and π/2 otherwise, which are best for a weight with no singularity near the support.
    fn steepness(&self) -> f64 {
        if self.ends.iter().count() == 2 { 3.0 } else { 1.5 }
    }

    /// The sample at `−t` on side 0, and at t on side 1.
    pub fn sample(&mut self, side: usize, t: &F) -> Result<Sample<F>, Error> {
        let one = self.unit.int(1);
        let is_interval = self.edges.iter().all(Option::is_some);
        let half_c = Wide::from(self.like.constant(self.steepness() / 2.0));
        let growth = Wide::exponential(t);
        let decay = growth.inverse();
        let s = Wide::exponential(&(growth.minus(&decay) * &half_c).in_units(0));
        let rate = (growth + decay) * half_c;
        let Some(edge) = self.edge_toward(side) else {
            let sign = one.int(self.infinity(side).signum() as i32);
            let end = self.ends.iter().next().cloned();
            let (offset, slope) = match end {
                Some(_) => (s.clone(), s),
                None => (s.minus(&s.inverse()).shifted(-1), s.plus(&s.inverse()).shifted(-1)),
            };
            let offset = offset * &self.unit;
            let slope = slope * &self.unit;
            let distance = offset.log2_size();
            let place = offset * sign + end.unwrap_or(one.int(0));
            let value = self.value(&self.format.store_number(&place.to_number()))?;
            return Ok(Sample { place, distance, weight: slope * rate * &value, value, doubt: 0.0 });
        };
        let share = if is_interval { s.plus(&one).inverse() } else { s.inverse() };
        let distance = share.times(&self.unit);
        let slope = if is_interval { (one - share) * &distance } else { distance.clone() };
        let (value, doubt) = self.value_near(edge, &distance)?;
        let (end, inward) = if edge == 0 { (&self.ends.lower, 1) } else { (&self.ends.upper, -1) };
        // Past all that is asked of the function, a place only strains the range.
        let is_beyond = distance.exponent < self.unit.exponent - 2 * REACH * i64::from(self.format.bits());
        let offset = distance.times(&distance.int(if is_beyond { 0 } else { inward }));
        let place = end.iter().fold(offset, |offset, end| offset + end);
        Ok(Sample { place, distance: distance.log2_size(), weight: slope * rate * &value, value, doubt })
    }

    fn edge_toward(&self, side: usize) -> Option<usize> {
        match (&self.edges, side) {
            ([Some(_), _], 0) => Some(0),
            ([None, Some(_)], 0) | ([Some(_), Some(_)], 1) => Some(1),
            _ => None,
        }
    }

    /// The value at this `distance` from an edge, and its relative doubt.
    fn value_near(&mut self, edge: usize, distance: &Wide<F>) -> Result<(Wide<F>, f64), Error> {
        let Some(Edge { end, inward, nearest, power, power_doubt }) = &self.edges[edge] else {
            return Ok((distance.int(0), 0.0));
        };
        let power = *power;
        let power_doubt = *power_doubt;
        if distance.magnitude() < nearest[0].magnitude() {
            let bits = distance.over(&nearest[0]).log2_size();
            return Ok((Wide::two_to(power * bits, &self.like) * &nearest[1], -bits * power_doubt));
        }
        let [asked, value] = self.probe(&end.clone(), &inward.clone(), distance)?;
        let step = libm::log1p((distance.minus(&asked) / asked).in_units(0).convert(&0.0));
        Ok((
            Wide::from(self.like.constant(libm::expm1(power * step))) * &value + value,
            step.abs() * power_doubt,
        ))
    }

    /// The distance that the function was asked at, which is about the one given, and its value.
    fn probe(&mut self, end: &Wide<F>, inward: &Wide<F>, distance: &Wide<F>) -> Result<[Wide<F>; 2], Error> {
        let place = self.format.store_number(&(distance.times(inward) + end).to_number());
        Ok([Wide::rounded(&place, &self.like).minus(end).absolute(), self.value(&place)?])
    }

    /// Measures the power at an end.
    fn edge(&mut self, exact: &Number, inward: i32) -> Result<Edge<F>, Error> {
        let end = Wide::rounded(&self.format.store_within_range(exact)?, &self.like);
        let inward = self.unit.int(inward);
        let bits = i64::from(self.format.bits());
        let span = power_bits(self.format);
        let size = if exact.is_zero() { self.unit.exponent } else { self.unit.exponent.max(end.exponent) };
        let clear = self.unit.int(1).shifted(size + CLEARANCE_BITS - bits);
        if clear.exponent + 2 * span + 2 > self.unit.exponent {
            return Err(Error::BadArgument {
                name: "support",
                index: 0,
                needed: "near enough to 0 for its width",
            });
        }
        let mut probes = |nearest: &Wide<F>| {
            let probes = [0, 1, 2].map(|j| self.probe(&end, &inward, &nearest.shifted(j * span)));
            probes.into_iter().collect::<Result<Vec<_>, _>>()
        };
        // A formula such as x/(eˣ − 1) gives out long before the type does.
        let deep = exact.is_zero().then(|| probes(&clear.shifted((1 - REACH) * bits)).ok()).flatten();
        let mut found = deep.map_or_else(|| probes(&clear), Ok)?;
        let power = |[near, far]: [&[Wide<F>; 2]; 2]| {
            Some(far[1].over(&near[1]).log2_size() / far[0].over(&near[0]).log2_size())
                .filter(|power| power.is_finite())
        };
        let powers = power([&found[0], &found[1]]).zip(power([&found[1], &found[2]]));
        // A weight that is there at the first probe and gone at a later one may have any power.
        let unknown = if found[0][1].value.vanishes() { 0.0 } else { 1.0 };
        let (power, power_doubt) =
            powers.map_or((0.0, unknown), |(near, far)| (near, (near - far).abs() + f64::EPSILON));
        // With L bits to go, `1/(x·Lᶜ)` has the power `c/(L·ln 2) − 1`. So its drift shows c, and there is no mass unless c > 1.
        let drift = powers.map_or(0.0, |(near, far)| far - near);
        let is_slow = (power + 1.0) * (power + 1.0) * LN_2 * (span as f64) < drift;
        if power < POWER_DOUBT - 1.0 || is_slow {
            return Err(Error::NoSuchMoment { order: 0, end: exact.to_f64() });
        }
        Ok(Edge { end, inward, nearest: found.swap_remove(0), power, power_doubt })
    }

    fn value(&mut self, place: &Number) -> Result<Wide<F>, Error> {
        self.evaluations += 1;
        let value = (self.function)(place);
        if !value.is_finite() || value < 0.into() {
            return Err(Error::BadWeightFunction { at: place.to_f64(), value: value.to_f64() });
        }
        Ok(Wide::rounded(&value, &self.like))
    }
}

/// The unit of a support with an infinite end: 1, or the size of a weight that is smaller, but not far below a finite end.
///
/// The power at an end is measured in this unit. On the whole line the places are evenly spaced within it, and could not tell a
/// much smaller peak from 0.
fn unbounded_unit(support: &Support, survey: &Survey, format: Format) -> Number {
    let end = support.0.iter().next();
    let origin = end.map_or(0.0, Number::to_f64);
    let bulk = survey.bulk.map(|bulk| (bulk.median - origin).abs() + bulk.spread);
    let peaks = survey.peaks.iter().filter(|_| end.is_none()).map(|peak| peak.place.abs() + peak.width);
    let exponent = peaks.chain(bulk).map(|size| size.split().1 + 1).fold(0, i64::min);
    let least = end.and_then(Number::exponent).map_or(exponent, |end| end - far_bits(format));
    Number::from(1).shifted(exponent.max(least))
}
