//! Searches for the fewest terms that reproduce rounded data within its tolerance.
//!
//! Each rung goes on from the nodes of the one below, and is left as soon as its rounding could be what keeps a
//! fit from the tolerance. So a low rung may give the answer, but it never rules a rank out.

use super::Settings;
use super::frame::Frame;
use super::ladder::{Halt, Task, climb};
use super::settings::RESERVED_EPSILONS;
use crate::algo::fit::{Fit, Fitter, Growth, Place, Target};
use crate::algo::measure::Measure;
use crate::algo::residual::slack;
use crate::error::Error;
use crate::problem::Data;
use crate::report::{Reason, Report};
use crate::scalar::{Number, Real, Sign};

/// A cost says something about the data only if it is this many bits above the working precision: the next
/// step of a fit needs a few digits of the residual.
const GUARD_BITS: u32 = 20;

/// What the search came to.
pub(super) enum Search {
    /// A measure in the problem's own units that leaves room within the tolerance for its rounding.
    Fit(Measure<Number>),
    /// No fit exists within τ/√(d+1), and none was found within τ.
    NoFit,
    Undecided,
}

pub(super) fn fewest_terms(data: &Data, settings: &Settings, report: &mut Report) -> Result<Search, Error> {
    if let Some(search) = by_signs(data) {
        return Ok(search);
    }
    let frame = Frame { mass: 0, ..Frame::of(data) };
    let mut task = Fitting { data, settings, frame, levels: levels(data, frame), start: Measure::default() };
    Ok(climb(&mut task, 0, settings, report)?.unwrap_or(Search::Undecided))
}

/// The sign that every term gives to `m[k]`, unless terms can cancel there.
fn sign_of_terms(data: &Data, k: usize) -> Option<Sign> {
    if k.is_multiple_of(2) || data.support.lower().is_some_and(|end| end.sign() != Sign::Negative) {
        Some(Sign::Positive)
    } else {
        (!data.support.straddles_zero()).then_some(Sign::Negative)
    }
}

/// Settles data with an entry that is zero or has the wrong sign, where terms cannot cancel. A relative
/// tolerance changes no sign, and a zero leaves room only for a node at 0 and an excess.
fn by_signs(data: &Data) -> Option<Search> {
    let (entries, order) = (&data.entries, data.order());
    let mut has_zero = order == 1 && entries[1].is_zero();
    for (k, entry) in entries.iter().enumerate() {
        match sign_of_terms(data, k) {
            Some(_) if entry.is_zero() => has_zero = true,
            Some(sign) if sign != entry.sign() => return Some(Search::NoFit),
            _ => {}
        }
    }
    if !has_zero {
        return None;
    }
    let (lower, upper, zero) = (data.support.lower(), data.support.upper(), Number::from(0));
    let mut measure = Measure::default();
    if !entries[0].is_zero() {
        if lower.is_some_and(|end| *end > zero) || upper.is_some_and(|end| *end < zero) {
            return Some(Search::NoFit);
        }
        measure.nodes.push(zero);
        measure.weights.push(entries[0].clone());
    }
    let Some(first) = (1..=order).find(|&k| !entries[k].is_zero()) else { return Some(Search::Fit(measure)) };
    measure.excess = entries[first..].to_vec();
    let positive = entries[first].sign() == Sign::Positive;
    let reachable = data.support.0.allow_excess(order, first, positive);
    Some(if reachable { Search::Fit(measure) } else { Search::NoFit })
}

/// `log₂` of `Σ w·|x|ᵏ` for a measure with these moments. Where an odd moment can cancel it is a guess from the
/// even ones, by log-convexity: the most that it can be between two of them, and the least after the last.
fn levels(data: &Data, frame: Frame) -> Vec<f64> {
    let level = |(k, entry): (usize, &Number)| entry.log2_size() - frame.unit(k) as f64;
    let mut levels: Vec<f64> = data.entries.iter().enumerate().map(level).collect();
    for k in (1..levels.len()).filter(|&k| sign_of_terms(data, k).is_none()) {
        levels[k] = levels[k].max(match levels.get(k + 1) {
            Some(above) => (levels[k - 1] + above) / 2.0,
            None if k >= 3 => (3.0 * levels[k - 1] - levels[k - 3]) / 2.0,
            None => f64::NEG_INFINITY,
        });
    }
    levels
}

struct Fitting<'a> {
    data: &'a Data,
    settings: &'a Settings,
    frame: Frame,
    levels: Vec<f64>,
    /// The best fit of the rung below.
    start: Measure<Number>,
}

impl Task for Fitting<'_> {
    type Output = Search;

    fn attempt<F: Real>(&mut self, like: &F) -> Result<Search, Halt> {
        let (settings, bits) = (self.settings, like.bits());
        let tolerance = self.data.tolerance.log2_size();
        let needed = (GUARD_BITS + 4).saturating_add(-tolerance as u32);
        let is_top = super::ladder::is_top(bits, settings);
        let is_enough = is_top || bits >= needed;
        let higher = |reason| Halt::Climb(reason, Some(needed.min(2 * bits - 1)));

        let watch = |cost: f64| {
            let done = (cost / tolerance * 1000.0) as usize;
            settings.watch.step("fit", bits, done, 1000)
        };
        let target = self.target(like).ok_or(Reason::Range)?;
        let mut fitter = Fitter::new(target, self.data.support.straddles_zero(), self.budget(like), &watch);
        let floor = if is_enough { f64::NEG_INFINITY } else { f64::from(GUARD_BITS) - f64::from(bits) };
        match fitter.grow(self.places(&self.start, like), floor)?.ok_or(Reason::Range)? {
            Growth::Within(fit) => {
                let fit = fitter.prune(fit)?;
                let fit = fitter.snap(fit)?;
                Ok(Search::Fit(self.leave(&fitter.target, &fit)))
            }
            Growth::Stuck(_) if is_enough => Ok(Search::NoFit),
            Growth::Blurred(fit) | Growth::Stuck(fit) => {
                self.start = self.leave(&fitter.target, &fit);
                Err(higher(Reason::Residual))
            }
        }
    }
}

impl Fitting<'_> {
    fn target<F: Real>(&self, like: &F) -> Option<Target<F>> {
        let Self { data, frame, .. } = *self;
        let ends = data.support.0.map(|end| like.rounded(end, -frame.length));
        let kept = ends.iter().zip(data.support.0.iter()).all(|(x, end)| x.normal() || end.is_zero());
        let moment = |k: usize, unit: i64| like.rounded(&data.entries[k], -unit - frame.unit(k));
        Target::new(self.levels.clone(), ends, moment).filter(|_| kept)
    }

    /// `log₂` of the error that a fit may show at the precision of `like`.
    fn budget<F: Real>(&self, like: &F) -> f64 {
        let (len, tolerance) = (self.data.entries.len(), self.data.tolerance.log2_size());
        let reserved =
            (f64::from(RESERVED_EPSILONS) * len as f64).log2() + 1.0 - f64::from(self.settings.format.bits());
        let spent = (reserved - tolerance).exp2() + (slack(len, like).log2_size() - tolerance).exp2();
        // The last term covers the rounding of the logarithms, for any exponent within the limits.
        tolerance + (1.0 - spent).max(0.0).log2() - 1e-9
    }

    fn places<F: Real>(&self, measure: &Measure<Number>, like: &F) -> Vec<Place<F>> {
        let nodes = measure.nodes.iter().map(|node| Place::At(like.rounded(node, -self.frame.length)));
        let far = [Place::BothInfinities, Place::Infinity].into_iter().skip(2 - measure.excess.len());
        nodes.chain(far).collect()
    }

    fn leave<F: Real>(&self, target: &Target<F>, fit: &Fit<F>) -> Measure<Number> {
        let (measure, shifts) = target.measure(fit);
        let mut left = self.frame.leave(self.data, &measure);
        for (number, shift) in left.weights.iter_mut().chain(&mut left.excess).zip(shifts) {
            *number = number.clone().shifted(shift);
        }
        left
    }
}
