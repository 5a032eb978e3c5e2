//! A weight function: its samples are points, and their spacing is halved until their rule settles. Where they show a jump, a kink or a
//! pole, the support is split, and the halving starts again on the pieces.
//!
//! The error is an estimate. No sampling can see a peak that lies between its places.

use super::breaks::Breaks;
use super::function::{Evaluate, Function, Outline};
use super::lattice::of_lattice;
use super::points::Gathered;
use super::rough::{self, Located, Rough};
use super::share::{self, NO_DIGIT, Shares};
use super::side::{FIRST_LEVEL, Stop};
use super::survey::Survey;
use super::walk::Walk;
use crate::algo::Measure;
use crate::error::{Error, Halt};
use crate::list::IntoVec;
use crate::problem::{DEFAULT_EPSILONS, Moments, Support};
use crate::scalar::{Number, Real, Wide};
use crate::solver::decompose::agreement::change;
use crate::solver::ladder::{Budget, GUARD_BITS, Rung, Task, climb_to_output};
use crate::solver::options::Settings;

/// No rule counts as settled before this level, at which there are some 500 samples. A low bump on a slope is no peak to the survey,
/// and only the samples can show it.
const LEAST_LEVEL: i64 = 6;

/// A narrow piece has about 30 samples at the first level. So many calls take it to one level past the least, with its ends.
const CALLS_PER_PIECE: usize = 256;

/// With so many samples for each node on one side of the median, the outer nodes there no longer rest on single samples. What the rule
/// then lacks beyond the last of them, no finer spacing will supply. The other side does not count: it may have nearly all the samples.
const SAMPLES_PER_NODE: usize = 4;

/// A rough place is located until its share is this many bits below the last digit, so that 256 of them do not show.
const LOCATED_BITS: u32 = 8;

/// The moments, and their estimated error.
#[cfg_attr(not(debug_assertions), inline)]
pub(crate) fn of_weight(
    evaluate: Evaluate,
    outline: &Outline,
    nodes: usize,
    support: Support,
    settings: &Settings,
) -> Result<(Moments, Number), Error> {
    let gathered = Gathered::new(nodes, settings)?;
    let mut function = Function::new(evaluate, outline, settings);
    if outline.is_discrete {
        return of_lattice(&mut function, &outline.quantiles, gathered, support);
    }
    let breaks = Breaks::new(&support, &outline.breaks, settings.format)?;
    let survey = Survey::new(&mut function, &breaks, &outline.quantiles)?;
    let mut task = Refinement { function, nodes, support, breaks, survey, doubts: Vec::new() };
    climb_to_output(&mut task, settings.format.bits() + GUARD_BITS, settings)
}

struct Refinement<'a, 'f> {
    function: Function<'a, 'f>,
    nodes: usize,
    support: Support,
    breaks: Breaks,
    survey: Survey,
    /// Each break that was located, and `log₂` of the mass that may lie on the wrong side of it.
    doubts: Vec<(Number, f64)>,
}

impl Task for Refinement<'_, '_> {
    type Output = (Moments, Number);

    fn budget(&self) -> Budget {
        Budget::for_range()
    }

    /// Each round spends calls of the function, and those are limited.
    fn attempt<F: Real>(&mut self, rung: &Rung<F>) -> Result<Self::Output, Halt> {
        loop {
            self.survey.forget_poles_at(&self.breaks);
            if let Some(settled) = self.halve(rung.zero())? {
                return Ok(settled);
            }
        }
    }
}

impl Refinement<'_, '_> {
    /// The moments and their error, or `None` if there are new breaks.
    fn halve<F: Real>(&mut self, like: &F) -> Result<Option<(Moments, Number)>, Error> {
        let Self { function, breaks, doubts, .. } = self;
        let nodes = self.nodes;
        let format = function.settings.format;
        let mut walk = Walk::new(function, breaks, &self.survey, nodes, like)?;

        let bits = f64::from(format.bits());
        let tolerance = format.epsilons(DEFAULT_EPSILONS, 2 * nodes).log2_size();
        let mut before = Measure::default();
        // The rule's last three changes, as `log₂`.
        let mut changes = [f64::INFINITY; 3];
        let mut rough_before = 0;
        for level in FIRST_LEVEL.. {
            match walk.refine(level, function) {
                Ok(()) => {}
                Err(Stop::Failed(error)) => return Err(error),
                Err(Stop::Pole(place, error)) => {
                    return breaks.add(place).then_some(None).ok_or(error);
                }
            }
            let is_last = walk.is_last(function);
            if walk.gathered.points.len() < 2 * nodes.max(2) && !is_last {
                continue;
            }
            let matrix = walk.matrix()?.ok_or_else(|| walk.cause_of_no_points())?;
            let shares = walk.shares(&matrix);
            let rule = walk.gathered.rule().to_wide(like);
            if before.nodes.len() == rule.nodes.len() {
                let moved = change(&before, &rule, f64::NEG_INFINITY);
                changes = [changes[1], changes[2], moved.max(walk.unresolved(&shares))];
            }
            before = rule;
            let rounding = walk.rounding(&shares, &before);
            let settled = tolerance.max(rounding);

            let share_of = |rough: &Rough<F>| shares.of(&rough.centre, rough.error);
            let rough = walk.rough.iter().filter(|rough| share_of(rough) > settled).into_vec();
            if !rough.is_empty() && !is_last && can_afford(rough.len(), breaks, function) {
                // While their number grows, others are still too close together to stand out. And one that is gone a level later
                // was smooth.
                let is_complete = rough.len() <= std::mem::replace(&mut rough_before, rough.len());
                if is_complete && split(&rough, &shares, function, breaks, doubts)? {
                    return Ok(None);
                }
                continue;
            }
            rough_before = 0;
            if level < LEAST_LEVEL && !is_last {
                continue;
            }

            let loss = walk.loss(&shares);
            if loss.share > NO_DIGIT {
                if is_last || level > LEAST_LEVEL && loss.samples >= SAMPLES_PER_NODE * nodes {
                    return Err(loss.cause);
                }
                continue;
            }
            let [earlier, previous, latest] = changes;
            // Past half the digits a level would double them, and across a kink it gains two bits. Two levels that each gain less
            // than one have met the function's own noise.
            let is_noise = earlier < -bits / 2.0 && previous > earlier - 1.0 && latest > earlier - 2.0;
            // Slow convergence is irregular, and one small change may be luck.
            let last_change = if latest <= settled { latest } else { previous.max(latest) };
            if last_change <= settled.max(loss.share) || is_noise || is_last {
                let at_ends = walk.doubt - shares.whole_mass();
                let at_breaks =
                    doubts.iter().map(|(place, mass)| shares.of(&Wide::rounded(place, like), *mass));
                let at_rough_places = share::sum(rough.into_iter().map(share_of).chain(at_breaks));
                let error = last_change.max(loss.share).max(rounding).max(at_ends).max(at_rough_places);
                if error > NO_DIGIT {
                    break;
                }
                let error = format.store_error(&Wide::two_to(error, &0.0).to_number())?;
                return Ok(Some((walk.gathered.moments(matrix, self.support.clone(), &error), error)));
            }
        }
        Err(Error::UnsettledWeight)
    }
}

/// Whether the calls that are left can locate so many `more` breaks, and then integrate all the pieces.
fn can_afford(more: usize, breaks: &Breaks, function: &Function) -> bool {
    let locating = more * rough::calls_to_locate(function.settings.format.bits());
    locating + (breaks.ends.len() + more) * CALLS_PER_PIECE < function.calls_left()
}

/// Makes breaks of the `rough` places, and says whether any is new.
fn split<F: Real>(
    rough: &[&Rough<F>],
    shares: &Shares<F>,
    function: &mut Function,
    breaks: &mut Breaks,
    doubts: &mut Vec<(Number, f64)>,
) -> Result<bool, Error> {
    let format = function.settings.format;
    let negligible =
        |rough: &Rough<F>| -f64::from(format.bits() + LOCATED_BITS) - shares.of(&rough.centre, 0.0);
    let searches = rough.iter().map(|&rough| (rough.clone(), negligible(rough)));
    let known = doubts.len();
    for Located { place, doubt } in rough::locate(function, searches, &rough[0].centre.value)? {
        let place = format.store_number(&place.to_number());
        if breaks.add(place.clone()) {
            doubts.push((place, doubt));
        }
    }
    Ok(doubts.len() > known)
}
