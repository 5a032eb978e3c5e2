//! Chooses where to cut a piece that has a negative control. Any place is valid, and a good one saves work.
//!
//! Halving takes one cut for each bit of the distance of a root from the real line. A form with a margin of 10⁻¹⁰⁰ would need hundreds for
//! each minimum. So two better places are tried first.
//!
//! - **Past the roots at one end.** Beyond Hong's bound (1998), a polynomial and all its derivatives are positive. A cut there leaves a
//!   piece with no negative control, and a short one.
//! - **At a minimum.** There the first two controls of each side are equal, however small they are.
//!
//! The form is evaluated exactly, so a place where it is not positive ends the search.

use libm::exp2;

use super::form::{IntegerForm, point_at};
use super::piece::Piece;
use crate::error::{Error, Step};
use crate::hankel::binomials;
use crate::scalar::{Arithmetic, Integer, Ratio, Sign};

/// A cut past the roots at one end must be within the quarter at that end. Otherwise halving does as well.
const NEAR_END_BITS: f64 = 2.0;

/// A minimum is sought no nearer to an end than about the width over two to this power. So a piece is shorter than its parent by that share.
const MARGIN_BITS: i64 = 4;

/// A step toward a minimum doubles its bits, or halves its bracket. After this many the lowest place so far is taken.
const MOST_STEPS: usize = 64;

/// A place is rounded to this many bits below the accuracy that it needs.
const ROUNDING_BITS: f64 = 3.0;

/// The form at one place.
#[derive(Clone)]
pub(super) struct Evaluation {
    pub place: Ratio,
    pub sign: Sign,
    /// `log₂` of the size of its value.
    pub level: f64,
}

pub(super) struct Cutter {
    /// The form, and its first three derivatives in the place.
    forms: [IntegerForm; 4],
    /// `log₂ C(d,k)`.
    ways: Vec<f64>,
}

/// A sample, with what a step toward a minimum needs.
struct Probe {
    sample: Evaluation,
    /// The three derivatives at the whole [point](point_at).
    derivatives: [Integer; 3],
    /// `log₂` of the sizes of the first two at the place, over the value.
    relative_levels: [f64; 2],
}

impl Cutter {
    pub fn new(form: &IntegerForm) -> Self {
        let slope = form.slope();
        let bend = slope.slope();
        let third = bend.slope();
        let ways = binomials(form.degree(), Integer::new(1)).map(|ways| ways.log2_size()).collect();
        Self { forms: [form.clone(), slope, bend, third], ways }
    }

    /// A place just past the roots at one end of the `piece`, if its negative controls all come from such roots.
    pub fn past_roots(&self, piece: &Piece) -> Option<Evaluation> {
        let coefficient = |(control, ways): (Integer, &f64)| (control.sign(), control.log2_size() + ways);
        let mut coefficients: Vec<_> = piece.least_controls().zip(&self.ways).map(coefficient).collect();
        let from_start = hong_bound(&coefficients);
        coefficients.reverse();
        let from_end = hong_bound(&coefficients);
        let bound = Some(from_start.min(from_end)).filter(|&bound| bound <= -NEAR_END_BITS)?;
        // The bound is on the odds of the share of the width, and the share is less than its odds.
        let distance =
            (piece.width() * Ratio::from_f64(exp2(bound - bound.floor()))).shifted(bound.floor() as i64);
        let [from, to] = &piece.span;
        let further = distance.clone().shifted(1);
        Some(self.sample(match from_start <= from_end {
            true => simplest(&from.plus(&distance), &from.plus(&further)),
            false => simplest(&to.minus(&further), &to.minus(&distance)),
        }))
    }

    /// A minimum near the lowest control, or else the middle of the `piece`.
    pub fn inside(&self, piece: &Piece, step: Step) -> Result<Evaluation, Error> {
        let [from, to] = &piece.span;
        let width = piece.width();
        let margin = width.clone().shifted(-MARGIN_BITS);
        let leeway = margin.clone().shifted(-2);
        let around = |place: Ratio| simplest(&place.minus(&leeway), &place.plus(&leeway));
        let limits = [around(from.plus(&margin)), around(to.minus(&margin))];
        let lowest = piece.least_controls().zip(0..).min().map_or(0, |(_, k)| k);
        let guess = width.int(lowest) / width.int(self.forms[0].degree() as i32) * &width + from;
        let start = self.probe(around(guess).clamp(limits[0].clone(), limits[1].clone()));
        if start.is_final(&width) {
            return Ok(start.sample);
        }
        let limit = self.probe(limits[usize::from(start.is_falling())].clone());
        if limit.sample.sign != Sign::Positive {
            return Ok(limit.sample);
        } else if limit.is_falling() == start.is_falling() {
            return Ok(self.sample(middle(from, to)));
        }
        self.descend(start, limit.sample.place, &width, step)
    }

    /// Finds a minimum between a `probe` and a `limit` toward which it falls.
    fn descend(
        &self,
        mut probe: Probe,
        limit: Ratio,
        width: &Ratio,
        step: Step,
    ) -> Result<Evaluation, Error> {
        let mut bracket = [limit.clone(), limit];
        let mut lowest = probe.sample.clone();
        for _ in 0..MOST_STEPS {
            step(0)?;
            bracket[usize::from(!probe.is_falling())] = probe.sample.place.clone();
            let [from, to] = &bracket;
            let next = probe.toward_minimum(width).filter(|next| from < next && next < to);
            probe = self.probe(next.unwrap_or_else(|| middle(from, to)));
            if probe.is_final(width) {
                return Ok(probe.sample);
            } else if probe.sample.level < lowest.level {
                lowest = probe.sample.clone();
            }
        }
        Ok(lowest)
    }

    fn sample(&self, place: Ratio) -> Evaluation {
        let value = self.forms[0].value(&point_at(&place));
        let level = value.log2_size() - self.forms[0].degree() as f64 * place_bits(&place);
        Evaluation { place, sign: value.sign(), level }
    }

    fn probe(&self, place: Ratio) -> Probe {
        let point = point_at(&place);
        let derivatives = [1, 2, 3].map(|order| self.forms[order].value(&point));
        let sample = self.sample(place);
        let relative_level = |order: usize| {
            let degree = self.forms[order].degree() as f64;
            derivatives[order - 1].log2_size() - degree * place_bits(&sample.place) - sample.level
        };
        Probe { relative_levels: [1, 2].map(relative_level), sample, derivatives }
    }
}

impl Probe {
    fn is_falling(&self) -> bool {
        self.derivatives[0].sign() == Sign::Negative
    }

    /// Whether the form is not positive here, or its tangent stays positive over this `width`.
    fn is_final(&self, width: &Ratio) -> bool {
        self.sample.sign != Sign::Positive || self.relative_levels[0] + width.log2_size() <= 0.0
    }

    /// Schröder's step `g·g′/(g′² − g·g″)` for the slope g, which converges quadratically to a root of any multiplicity.
    ///
    /// A place is [final](Self::is_final) within `value/(g′·width)` of the minimum, so it is rounded to that. Far from the minimum the
    /// same quotient is about the error of the step.
    fn toward_minimum(&self, width: &Ratio) -> Option<Ratio> {
        let [slope, bend, third] = &self.derivatives;
        let divisor = bend.squared() - slope.times(third);
        if divisor.is_zero() || bend.is_zero() {
            return None;
        }
        let bits =
            ((self.relative_levels[1] + width.log2_size()).max(-width.log2_size()) + ROUNDING_BITS) as i64;
        let [above, below] = self.sample.place.parts();
        let units = (above * &divisor - slope.times(bend)).shifted(bits) / (divisor * below);
        Some(Ratio::from(units).shifted(-bits))
    }
}

/// `log₂` of Hong's bound, for a polynomial whose `coefficients` have these signs and levels, by rising power.
fn hong_bound(coefficients: &[(Sign, f64)]) -> f64 {
    let overtaken_at = |k: usize| {
        let higher = coefficients[k..].iter().zip(0..).filter(|((sign, _), _)| *sign == Sign::Positive);
        higher
            .map(|((_, level), gap)| (coefficients[k].1 - level) / f64::from(gap))
            .fold(f64::INFINITY, f64::min)
    };
    let negative = (0..coefficients.len()).filter(|&k| coefficients[k].0 == Sign::Negative);
    1.0 + negative.map(overtaken_at).fold(f64::NEG_INFINITY, f64::max)
}

/// `log₂` of the denominator of a `place`, which is a power of two.
fn place_bits(place: &Ratio) -> f64 {
    (place.lengths()[1] - 1) as f64
}

/// The simplest place in the middle quarter.
fn middle(from: &Ratio, to: &Ratio) -> Ratio {
    let centre = from.plus(to).shifted(-1);
    let eighth = to.minus(from).shifted(-3);
    simplest(&centre.minus(&eighth), &centre.plus(&eighth))
}

/// The multiple of the highest power of two that has one above `from` and up to `to`.
fn simplest(from: &Ratio, to: &Ratio) -> Ratio {
    let last_multiple = |bits: i64| to.clone().shifted(bits).floor().shifted(-bits);
    let mut bits = (-to.minus(from).log2_size()).floor() as i64 - 1;
    while last_multiple(bits) <= *from {
        bits += 1;
    }
    last_multiple(bits)
}
