//! Searches for the fewest terms that reproduce rounded data within its tolerance.
//!
//! Each rung goes on from the nodes of the one below, and is left as soon as its rounding could be what keeps a
//! fit from the tolerance. So a low rung may give the answer, but it never rules a rank out.

use libm::{exp2, log2};

use super::screen::{levels, sign_of_terms};
use crate::algo::fit::{Growth, Projection, Request, Searcher, Target, project};
use crate::algo::{Measure, slack};
use crate::error::{Error, Halt, Reason, Report};
use crate::hankel::Ends;
use crate::list::IntoVec;
use crate::scalar::{Number, Real, Sign, Wide};
use crate::solver::ladder::{Budget, Rung, Task, climb, is_top};
use crate::solver::options::{RESERVED_EPSILONS, Settings};
use crate::solver::pose::{Frame, Posed};

/// A cost says something about the data only if it is this many bits above the working precision: the next
/// step of a fit needs a few digits of the residual.
const RESIDUAL_BITS: u32 = 20;

/// A search that has not settled with this many bits more than the tolerance needs is not short of precision.
const MOST_EXTRA_BITS: u32 = 128;

/// A projection has settled once its error is this many bits below the tolerance.
const SETTLED_BITS: f64 = 6.0;

/// A bound on the error of a few binary logarithms in `f64`, for any exponent within the limits.
const LOG_ERROR: f64 = 1e-9;

/// What the search came to.
pub(crate) enum Search {
    /// A measure in the problem's own units that leaves room within the tolerance for its rounding.
    Fit(Measure<Number>),
    /// No fit exists within τ/√(d+1), and none was found within τ.
    NoFit,
    Undecided,
}

/// For data that the [screen](super::screen) has not ruled out.
pub(crate) fn fewest_terms(data: &Posed, settings: &Settings, report: &mut Report) -> Result<Search, Error> {
    if let Some(search) = by_zeros(data) {
        return Ok(search);
    }
    let frame = Frame { mass: 0, ..data.frame };
    let mut task = Fitting { data, settings, frame, levels: levels(data, frame), start: Measure::default() };
    Ok(climb(&mut task, 0, settings, report)?.unwrap_or(Search::Undecided))
}

/// Settles data with a zero where terms cannot cancel, which leaves room only for a node at 0 and an excess.
fn by_zeros(data: &Posed) -> Option<Search> {
    let entries = &data.entries;
    let order = data.order();
    if !(0..=order).any(|k| entries[k].is_zero() && (order == 1 || sign_of_terms(data, k).is_some())) {
        return None;
    }
    let zero = Number::from(0);
    let mut measure = Measure::default();
    if !entries[0].is_zero() {
        if !data.support.contains(&zero) {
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

struct Fitting<'a> {
    data: &'a Posed<'a>,
    settings: &'a Settings,
    frame: Frame,
    levels: Vec<f64>,
    /// The best fit of the rung below.
    start: Measure<Number>,
}

impl Task for Fitting<'_> {
    type Output = Search;

    fn budget(&self) -> Budget {
        Budget::bits(self.needed_bits().saturating_add(MOST_EXTRA_BITS))
    }

    fn attempt<F: Real>(&mut self, rung: &Rung<F>) -> Result<Search, Halt> {
        let like = rung.zero();
        let settings = self.settings;
        let bits = like.bits();
        let tolerance = self.data.tolerance.log2_size();
        let needed = self.needed_bits();
        let higher = |reason| Halt::Climb(reason, (bits < needed).then_some(needed.min(2 * bits - 1)));

        let watch = |cost: f64| {
            let done = (cost / tolerance * 1000.0) as usize;
            rung.step("fit", done, 1000)
        };
        let Self { data, frame, .. } = *self;
        let in_frame = |(k, entry)| Wide::rounded(entry, like).shifted(-frame.unit(k));
        let entries: Vec<_> = data.entries.iter().enumerate().map(in_frame).into_vec();
        let ends = frame.round_ends(data, like).ok_or(Reason::Range)?;
        let target = Target::new(&entries, self.levels.clone(), &ends).ok_or(Reason::Range)?;
        let mut searcher = Searcher::new(target, self.allowed_error(like), &watch);
        let is_last = bits >= needed || is_top(bits, settings);
        let floor = if is_last { f64::NEG_INFINITY } else { f64::from(RESIDUAL_BITS) - f64::from(bits) };
        let start = frame.enter(data.order(), &self.start, like);
        let mut growth = searcher.grow(&start, floor)?.ok_or(Reason::Range)?;

        // The projection is convex, so it has no false minimum. It goes as far as the tolerance, and then to the end.
        let mut settled = false;
        for to_the_end in [false, true] {
            let Growth::Stuck(fit) = &growth else { break };
            let measure = searcher.target.measure(fit);
            self.start = frame.leave(data, &measure, like);
            let found = match self.project(&entries, &ends, &measure, to_the_end) {
                Err(Halt::Climb(reason, _)) => return Err(higher(reason)),
                found => found?,
            };
            let size = |length: &F| length.log2_size() + found.unit as f64;
            if size(&found.least) > self.radius() {
                return Ok(Search::NoFit);
            }
            settled = size(&found.error) < tolerance - SETTLED_BITS;
            growth = searcher.grow(&found.measure.map(|x| x.in_units(0)), floor)?.ok_or(Reason::Range)?;
        }
        match growth {
            Growth::Within(fit) => Ok(Search::Fit(frame.leave(data, &searcher.shorten(fit)?, like))),
            // Even the nearest point leaves a residual r with an entry above the budget b. By duality, no measure
            // has all its errors below ‖r‖₂²/‖r‖₁, which is at least 2b/(1 + √(d+1)).
            Growth::Stuck(_) if settled => Ok(Search::NoFit),
            Growth::Blurred(fit) | Growth::Stuck(fit) => {
                self.start = frame.leave(data, &searcher.target.measure(&fit), like);
                Err(higher(Reason::Residual))
            }
        }
    }
}

impl Fitting<'_> {
    /// The cost of a rank that only just fails can be a few bits below the tolerance, which bounds the worst row.
    fn needed_bits(&self) -> u32 {
        (RESIDUAL_BITS + 4).saturating_add(-self.data.tolerance.log2_size() as u32)
    }

    /// `log₂` of the error that a fit may show at the precision of `like`.
    fn allowed_error<F: Real>(&self, like: &F) -> f64 {
        let len = self.data.entries.len();
        let tolerance = self.data.tolerance.log2_size();
        let reserved =
            log2(f64::from(RESERVED_EPSILONS) * len as f64) + 1.0 - f64::from(self.settings.format.bits());
        let spent = exp2(reserved - tolerance) + exp2(slack(len, like).log2_size() - tolerance);
        tolerance + log2((1.0 - spent).max(0.0)) - LOG_ERROR
    }

    /// Projects the data on the cone in the relative norm, from the nodes of `fit`. Unless it is to go `to_the_end`,
    /// it stops once it knows on which side of the [radius](Self::radius) the distance lies.
    fn project<F: Real>(
        &self,
        entries: &[Wide<F>],
        ends: &Ends<F>,
        fit: &Measure<Wide<F>>,
        to_the_end: bool,
    ) -> Result<Projection<F>, Halt> {
        let like = &entries[0].value;
        let order = self.data.order();
        let mut levels = self.levels.clone();
        if sign_of_terms(self.data, order).is_none() {
            // What cancels in the top moment comes from both sides of 0, so the nearer end bounds it.
            let end = ends.iter().map(F::log2_size).reduce(f64::min).unwrap_or(f64::NEG_INFINITY);
            levels[order] = levels[order].max(levels[order - 1] + end + 1.0) + 1.0;
        }
        let scale = |level: &f64| Wide::two_to(-level, like);
        let scales: Vec<_> = levels.iter().map(scale).into_vec();
        let start: Vec<F> = fit.nodes.iter().map(|node| node.in_units(0)).into_vec();
        let radius: F = like.two_to(self.radius());
        let threshold = (!to_the_end).then_some(&radius);
        let request = Request { start: &start, threshold, ..Request::new(entries, &scales, ends) };
        project(&request, &|done, total| self.settings.watch.step("projection", like.bits(), done, total))
    }

    /// `log₂` of a distance from the cone past which no fit is within τ′ = τ/√(d+1). Such a fit, times `1 − τ′²`,
    /// errs by at most τ′ of each entry; where entries cancel, it errs by τ′/(1 − τ′) of their levels as it is.
    fn radius(&self) -> f64 {
        let tolerance = self.data.tolerance.log2_size();
        let each = exp2(tolerance) / (self.data.entries.len() as f64).sqrt();
        if self.data.support.straddles_zero() { tolerance - log2(1.0 - each) } else { tolerance }
    }
}
