//! A weight function: its samples are points, and their spacing is halved until their rule settles.
//!
//! The error is an estimate. No sampling can see a peak that lies between its places.

use super::points::Gathered;
use super::sampler::Sampler;
use super::survey::{Function, Survey};
use super::walk::{FIRST_LEVEL, Walk};
use crate::algo::Measure;
use crate::error::{Error, Halt, Report};
use crate::problem::{DEFAULT_EPSILONS, Moments, Support};
use crate::scalar::{Number, Real, Wide};
use crate::solver::decompose::agreement::change;
use crate::solver::ladder::{Budget, GUARD_BITS, Rung, Task, climb};
use crate::solver::options::Settings;

/// No rule counts as settled before this level, at which there are some 500 samples. A low bump on a slope is no peak to the survey,
/// and only the samples can show it.
const LEAST_LEVEL: i64 = 6;

/// With so many samples for each node on one side of the median, the outer nodes there no longer rest on single samples. What the rule
/// then lacks beyond the last of them, no finer spacing will supply. The other side does not count: it may have nearly all the samples.
const SAMPLES_PER_NODE: usize = 4;

/// A rule that still changes by more than `2` to this power has no digit.
const NO_DIGIT: f64 = -4.0;

/// The moments, and their estimated error.
#[cfg_attr(not(debug_assertions), inline)]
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
        let Self { nodes, settings, .. } = *self;
        let gathered = Gathered::new(nodes, settings)?;
        let survey = Survey::new(self.function, &self.support, settings)?;
        let sampler = Sampler::new(self.function, &self.support, &survey, settings.format, like)?;
        let mut walk = Walk::new(sampler, &survey, gathered, nodes, settings);

        let bits = f64::from(settings.format.bits());
        let tolerance = settings.format.epsilons(DEFAULT_EPSILONS, 2 * nodes).log2_size();
        let mut before = Measure::default();
        // The rule's last two changes, as `log₂`.
        let mut changes = [f64::INFINITY; 2];
        for level in FIRST_LEVEL.. {
            walk.refine(level)?;
            let is_last = walk.is_last();
            if walk.gathered.points.len() < 2 * nodes.max(2) && !is_last {
                continue;
            }
            let matrix = walk.matrix()?.ok_or_else(|| walk.cause_of_no_points())?;
            let rule = walk.gathered.rule().map(|x| Wide::rounded(x, like));
            if before.nodes.len() == rule.nodes.len() {
                let moved = change(&before, &rule, f64::NEG_INFINITY);
                changes = [changes[1], moved.max(walk.unresolved(&matrix))];
            }
            before = rule;
            if level < LEAST_LEVEL && !is_last {
                continue;
            }

            let loss = walk.loss(&matrix);
            if loss.share > NO_DIGIT {
                if is_last || level > LEAST_LEVEL && loss.samples >= SAMPLES_PER_NODE * nodes {
                    return Err(loss.cause.into());
                }
                continue;
            }
            let rounding = walk.rounding(&matrix, &before);
            let settled = tolerance.max(rounding);
            // Past half the digits a level would double them, so one that gains little has met the function's own noise.
            let is_noise = changes[0] < -bits / 2.0 && changes[1] > changes[0] - 1.0;
            // Slow convergence is irregular, and one small change may be luck.
            let last_change = if changes[1] <= settled { changes[1] } else { changes[0].max(changes[1]) };
            if last_change <= settled.max(loss.share) || is_noise || is_last {
                let doubt = walk.doubt - matrix.beta[0].log2_size();
                let error = last_change.max(loss.share).max(doubt).max(rounding);
                if error > NO_DIGIT {
                    break;
                }
                let error = settings.format.store_error(&Wide::two_to(error, &0.0).to_number())?;
                return Ok((walk.gathered.moments(matrix, self.support.clone(), &error), error));
            }
        }
        Err(Error::UnsettledWeight.into())
    }
}
