//! A weight function: its samples are points, and their spacing is halved until their rule settles.
//!
//! The error is an estimate. No sampling can see a peak that lies between its places.

use std::ops::Add;

use super::points::Gathered;
use super::sampler::{Function, POWER_DOUBT, REACH, Sample, Sampler};
use crate::algo::Measure;
use crate::algo::markov::christoffel;
use crate::error::limits::MAX_EVALUATIONS;
use crate::error::{Error, Halt, Report};
use crate::hankel::Jacobi;
use crate::problem::{DEFAULT_EPSILONS, Moments, Support};
use crate::scalar::{Arithmetic, Format, Number, Real, Wide};
use crate::solver::agreement::change;
use crate::solver::basis::GUARD_BITS;
use crate::solver::ladder::{Budget, Rung, Task, climb};
use crate::solver::settings::Settings;

/// The first spacing in t is two to minus this.
const FIRST_LEVEL: i64 = 4;

/// A tail ends this many bits below the last digit of its moment. An orthonormal polynomial of degree n can be n at an end,
/// and its square at the most nodes, 2¹¹, is then 2²².
const TAIL_BITS: f64 = 22.0;

/// The square of an orthogonal polynomial can be far smaller than its leading power where the mass is: by 2 bits a degree on an
/// interval, and less in the tails of a peak. A sample is dropped only if it is this many bits a degree more below the rest.
const CANCELLED_BITS: f64 = 3.0;

/// An infinite end is searched for mass up to `2` to this power, whatever has been found before.
const SEARCHED_BITS: f64 = 32.0;

/// Below this `log₂`, a value in hardware floats is about to underflow.
const UNDERFLOW: f64 = -900.0;

/// In hardware floats a sample is *faint* this many bits below the largest, or [`UNDERFLOW`] and an eighth of these below 1. It
/// has lost its digits, or would take the rotations out of their range, so it is left out and counted as an error.
const FAINT_BITS: f64 = 800.0;

/// A rule that still changes by more than `2` to this power has no digit.
const NO_DIGIT: f64 = -4.0;

/// The moments, and their estimated error.
pub(crate) fn of_weight(
    function: Function,
    nodes: usize,
    support: Support,
    settings: &Settings,
) -> Result<(Moments, Number), Error> {
    let mut report = Report::default();
    let mut task = Refinement { function, nodes, support, settings };
    climb(&mut task, settings.format.bits() + GUARD_BITS, settings, &mut report)?
        .ok_or(Error::Undecided(report))
}

struct Refinement<'a, 'f> {
    function: Function<'f>,
    nodes: usize,
    support: Support,
    settings: &'a Settings,
}

impl Task for Refinement<'_, '_> {
    type Output = (Moments, Number);

    /// It starts with all the bits that it needs, and climbs only for a wider range.
    fn budget(&self) -> Budget {
        Budget::bits(0)
    }

    fn attempt<F: Real>(&mut self, rung: &Rung<F>) -> Result<Self::Output, Halt> {
        let like = rung.zero();
        let (settings, bits) = (self.settings, f64::from(self.settings.format.bits()));
        let gathered = Gathered::new(self.nodes, settings)?;
        let sampler = Sampler::new(self.function, &self.support, settings.format, like)?;
        let order = (2 * self.nodes - 1) as f64;
        let mut walk = Walk {
            sampler,
            gathered,
            settings,
            order,
            peaks: [f64::NEG_INFINITY; 2],
            doubt: f64::NEG_INFINITY,
            faint: Vec::new(),
            farthest: [0.0; 2],
        };
        let settled = settings.format.epsilons(DEFAULT_EPSILONS, 2 * self.nodes).log2_size();
        let (mut before, mut changes) = (Measure::default(), [f64::INFINITY; 2]);
        for level in FIRST_LEVEL.. {
            walk.refine(level)?;
            let is_last = 2 * walk.sampler.evaluations > MAX_EVALUATIONS;
            if walk.gathered.points.len() < 2 * self.nodes.max(2) && !is_last {
                continue;
            }
            let matrix = walk.gathered.matrix()?.ok_or(Error::NoMass)?;
            // A single node is gathered as two, which may need moments that there are not.
            let single = || Measure::finite(matrix.alpha[..1].to_vec(), matrix.beta[..1].to_vec());
            let rule =
                if self.nodes == 1 { single() } else { walk.gathered.rule() }.map(|x| Wide::rounded(x, like));
            if before.nodes.len() == rule.nodes.len() {
                changes = [changes[1], change(&before, &rule, f64::NEG_INFINITY)];
            }
            // Past half the digits a level would double them, so one that gains little has met the function's own noise.
            let is_noise = changes[0] < -bits / 2.0 && changes[1] > changes[0] - 1.0;
            if changes[1] <= settled || is_noise || is_last {
                // Slow convergence is irregular, and one small change may be luck.
                let last = if changes[1] <= settled { changes[1] } else { changes[0].max(changes[1]) };
                let unseen = walk.unseen(&matrix, level);
                let error = last.max(unseen).max(walk.doubt - matrix.beta[0].log2_size()).max(1.0 - bits);
                if unseen > NO_DIGIT {
                    return Err(Error::OutOfRange.into());
                } else if error > NO_DIGIT {
                    break;
                }
                let error = settings.format.store_error(&Wide::two_to(error, &0.0).to_number())?;
                return Ok((walk.gathered.moments(matrix, self.support.clone(), &error), error));
            }
            before = rule;
        }
        Err(Error::UnsettledWeight.into())
    }
}

/// All sizes here are logarithms to base 2.
struct Walk<'a, F> {
    sampler: Sampler<'a, F>,
    gathered: Gathered<'a>,
    settings: &'a Settings,
    order: f64,
    /// The largest term yet of the mass, and of the top moment.
    peaks: [f64; 2],
    /// The largest share of a level's weight that rests on a guess.
    doubt: f64,
    /// The faint samples' places and weights.
    faint: Vec<[Wide<F>; 2]>,
    /// The greatest t on each side at which there was mass.
    farthest: [f64; 2],
}

impl<F: Real> Walk<'_, F> {
    /// Goes to the spacing `2^−level`, by adding the places between those that there are.
    fn refine(&mut self, level: i64) -> Result<(), Error> {
        self.gathered.points.iter_mut().for_each(|(_, weight)| *weight = weight.clone().shifted(-1));
        let mut doubt = 0.0;
        for side in [1, 0] {
            let (first, stride) = if level == FIRST_LEVEL { (1 - side, 1) } else { (1, 2) };
            let mut tail = Vec::new();
            for j in (first..).step_by(stride) {
                self.settings.watch.step(
                    "weight",
                    self.settings.format.bits(),
                    self.sampler.evaluations,
                    MAX_EVALUATIONS,
                )?;
                let t = j as f64 / (1u64 << level) as f64;
                let sample = match self.sampler.sample(side, t) {
                    // Far out in a tail that has ended, a formula such as x²·exp(−x) overflows.
                    Err(Error::BadWeightFunction { value, .. })
                        if value.partial_cmp(&0.0).is_none_or(|sign| sign.is_gt())
                            && self.has_ended(side, &tail) =>
                    {
                        break;
                    }
                    sample => sample?,
                };
                let (terms, distance) = (self.terms(&sample), sample.distance);
                self.peaks = [0, 1].map(|k| self.peaks[k].max(terms[k]));
                if !self.is_below(terms, CANCELLED_BITS * self.order) {
                    doubt += sample.doubt * libm::exp2(terms[0] - self.peaks[0]);
                    self.farthest[side] = self.farthest[side].max(t);
                    self.keep(&sample, level)?;
                }
                tail.push(sample);
                if t >= self.farthest[side] && self.is_done(side, distance, &tail)? {
                    break;
                }
            }
        }
        self.doubt = libm::log2(doubt) + self.peaks[0] + (1 - level) as f64;
        Ok(())
    }

    fn keep(&mut self, Sample { place, value, weight, .. }: &Sample<F>, level: i64) -> Result<(), Error> {
        let is_faint = value.log2_size() < UNDERFLOW - FAINT_BITS / 8.0
            || weight.log2_size() < self.peaks[0] - FAINT_BITS;
        if is_faint && matches!(self.settings.format, Format::Double | Format::DoubleDouble) {
            self.faint.push([place.clone(), weight.clone()]);
            return Ok(());
        }
        self.gathered.add(place.to_number(), weight.shifted(-level).to_number())
    }

    /// How much the faint samples would change the rule of `matrix`: each by its share of the most mass that its place can have.
    fn unseen(&self, matrix: &Jacobi<Number>, level: i64) -> f64 {
        let matrix = matrix.map(|x| Wide::rounded(x, &self.sampler.unit.value));
        let share =
            |[place, weight]: &[Wide<F>; 2]| christoffel(&matrix, place).pop().map(|most| weight.over(&most));
        self.faint.iter().filter_map(share).fold(self.sampler.unit.int(0), Add::add).log2_size()
            - level as f64
    }

    /// What a sample adds to the mass and to the top moment, but for the spacing.
    fn terms(&self, sample: &Sample<F>) -> [f64; 2] {
        let size = sample.weight.log2_size();
        [size, size + self.order * sample.place.log2_size()]
    }

    fn is_below(&self, terms: [f64; 2], more_bits: f64) -> bool {
        let margin = f64::from(self.settings.format.bits()) + TAIL_BITS + more_bits;
        terms.iter().zip(self.peaks).all(|(term, peak)| *term <= peak - margin)
    }

    /// Whether the samples toward an infinite end have fallen to nothing.
    fn has_ended(&self, side: usize, tail: &[Sample<F>]) -> bool {
        let is_nothing = |sample: &Sample<F>| self.is_below(self.terms(sample), 0.0);
        !self.sampler.is_bounded(side) && self.peaks[0].is_finite() && tail.last().is_some_and(is_nothing)
    }

    /// Whether this side has been followed far enough.
    fn is_done(&self, side: usize, distance: f64, tail: &[Sample<F>]) -> Result<bool, Error> {
        let (bits, has_mass) = (f64::from(self.settings.format.bits()), self.peaks[0].is_finite());
        let (reach, last) = (REACH as f64 * bits, &tail[tail.len() - 1]);
        if self.sampler.is_bounded(side) {
            let depth = self.sampler.unit.log2_size() - distance;
            return Ok(depth > if has_mass { bits } else { reach } && self.is_below(self.terms(last), 0.0));
        }
        if distance < if has_mass { SEARCHED_BITS } else { reach } {
            return Ok(false);
        }
        let mut positive = tail.iter().rev().filter(|sample| sample.value.value.positive());
        let (Some(outer), inner) = (positive.next(), positive.next()) else { return Ok(true) };
        let is_cut = last.value.value.vanishes();
        if self.is_below(self.terms(outer), 0.0) || is_cut && outer.value.log2_size() > UNDERFLOW {
            return Ok(true);
        }
        if !is_cut && distance < reach {
            return Ok(false);
        }
        // A weight like `x^−p` has the moments below `p − 1`.
        let fall = |inner: &Sample<F>| {
            (inner.value.log2_size() - outer.value.log2_size()) / (outer.distance - inner.distance)
        };
        let order = (inner.map_or(0.0, fall) - 1.0 - POWER_DOUBT).ceil().clamp(0.0, self.order) as usize;
        Err(Error::NoSuchMoment { order, end: self.sampler.infinity(side) })
    }
}
