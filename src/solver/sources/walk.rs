//! The samples of a weight function as points, at ever finer spacings, and an account of what they leave out.
//!
//! Mass w at x changes a rule by about its *share* `w/λ(x)`, where Christoffel's function λ is the most mass that x can have.
//! That decides which samples matter, wherever the weight lies and however far its tails reach. But λ needs a rule. So the plainly
//! heavy samples are gathered first, and the rest wait for the rule of those.

use std::f64::consts::LN_2;

use super::grading::{Focus, Grading};
use super::points::Gathered;
use super::sampler::{REACH, Sample, Sampler};
use super::survey::{Bulk, Peak, RESOLUTION, Survey};
use super::tail::{self, LogPoint, Tail};
use crate::algo::Measure;
use crate::algo::markov::christoffel;
use crate::error::Error;
use crate::error::limits::MAX_EVALUATIONS;
use crate::hankel::Jacobi;
use crate::list::IntoVec;
use crate::scalar::{Arithmetic, Format, Number, Real, Wide};
use crate::solver::ladder::is_top;
use crate::solver::options::Settings;

/// The first spacing in τ is two to minus this.
pub(super) const FIRST_LEVEL: i64 = 4;

/// A tail ends this many bits below the last digit of its moment. An orthonormal polynomial of degree n can be n at an end,
/// and its square at the most nodes, 2¹¹, is then 2²².
const TAIL_BITS: f64 = 22.0;

/// The square of an orthogonal polynomial is smaller than its leading power by 2 bits a degree on an interval, and less in the
/// tails of a peak. With so many a degree, few samples that matter have to wait. This decides only the cost.
const CANCELLED_BITS: f64 = 3.0;

/// An infinite end is searched for mass up to `2` to this power, whatever has been found before.
const SEARCHED_BITS: f64 = 32.0;

/// Where the values of a type run out, as `log₂`.
struct Floor {
    /// A weight that drops to zero from below this has underflowed. From above, it has ended.
    underflow: f64,
    /// Below this, a value in hardware floats is *faint*: it may have passed through subnormal numbers, and lost its digits.
    faint: f64,
}

impl Floor {
    /// The least normal double is 2⁻¹⁰²², and the least normal single 2⁻¹²⁶. Each level has the same share of that exponent.
    fn of(format: Format) -> Self {
        match format {
            Format::Single => Self { underflow: -111.0, faint: -123.0 },
            _ => Self { underflow: -900.0, faint: -1000.0 },
        }
    }
}

/// A sample this many bits below the heaviest takes the rotations out of the range of hardware floats.
const RANGE_BITS: f64 = 800.0;

/// A peak narrower than this in t gets samples of its own. A wider one is resolved after a few halvings.
const NARROW: f64 = 1.0 / 64.0;

/// At most so many peaks do, since each adds to the cost of every sample. The halving must resolve the others.
const MOST_FOCI: usize = 8;

/// A sample that is not among the gathered points.
struct Waiting<F> {
    place: Wide<F>,
    /// Without the spacing.
    weight: Wide<F>,
    /// `log₂` of the function's value.
    level: f64,
}

/// Mass that no sample stands for.
struct Unsampled<F> {
    place: Wide<F>,
    /// As `log₂`, which may be infinite.
    mass: f64,
    underflows: bool,
}

/// The share of the mass that the function cannot show, as `log₂`, and the error to give if that leaves no digit.
pub(super) struct Loss {
    pub share: f64,
    pub cause: Error,
    /// How many samples have been gathered on that side of the median where the most is lost.
    pub samples: usize,
}

/// All sizes here are logarithms to base 2.
pub(super) struct Walk<'a, F> {
    pub gathered: Gathered<'a>,
    /// How many samples have been gathered below the centre, and above it.
    counts: [usize; 2],
    /// The largest part of a level's weight that rests on a guess.
    pub doubt: f64,
    sampler: Sampler<'a, F>,
    survey: &'a Survey,
    grading: Grading<F>,
    settings: &'a Settings,
    nodes: usize,
    level: i64,
    /// The top moment is taken about this place, so that a weight far from 0 keeps its tails.
    centre: Wide<F>,
    /// The largest term yet of the mass, and of the top moment.
    largest: [f64; 2],
    /// The function's height in the bulk, or 1 if that is more. A factor so large may have scaled up a subnormal number.
    height: f64,
    waiting: Vec<Waiting<F>>,
    /// What lies beyond the last sample of each side.
    remainders: [Option<Unsampled<F>>; 2],
    /// The greatest |t| on each side at which there was mass.
    farthest: [f64; 2],
}

impl<'a, F: Real> Walk<'a, F> {
    pub fn new(
        sampler: Sampler<'a, F>,
        survey: &'a Survey,
        gathered: Gathered<'a>,
        nodes: usize,
        settings: &'a Settings,
    ) -> Self {
        let zero = sampler.unit.value.int(0);
        let bulk = survey.bulk.unwrap_or(Bulk { median: 0.0, spread: 1.0, mass: f64::NEG_INFINITY });
        let mut walk = Self {
            gathered,
            counts: [0; 2],
            doubt: f64::NEG_INFINITY,
            sampler,
            survey,
            grading: Grading::new(Vec::new(), &zero),
            settings,
            nodes,
            level: FIRST_LEVEL,
            centre: zero.constant(bulk.median).into(),
            largest: [bulk.mass, f64::NEG_INFINITY],
            height: (bulk.mass - libm::log2(bulk.spread)).max(0.0),
            waiting: Vec::new(),
            remainders: [None, None],
            farthest: [0.0; 2],
        };
        let mut foci = Vec::new();
        for peak in survey.peaks.iter().filter(|peak| may_matter(peak, bulk, nodes, settings)) {
            let focus = walk.sampler.focus(peak);
            let side = usize::from(focus.t > 0.0);
            walk.farthest[side] = walk.farthest[side].max(focus.t.abs());
            let is_resolvable = peak.width > RESOLUTION * peak.place.abs() && focus.width > RESOLUTION;
            if is_resolvable && focus.width < NARROW && foci.len() < MOST_FOCI {
                // A normal peak is then evenly sampled over the five or more standard deviations that hold its mass.
                foci.push(Focus { width: 4.0 * focus.width, ..focus });
            }
        }
        walk.grading = Grading::new(foci, &zero);
        walk
    }

    /// Whether another level would pass the limit on calls. It makes as many as all before it, and a few more at the ends.
    pub fn is_last(&self) -> bool {
        let calls = self.sampler.evaluations;
        self.survey.evaluations + 2 * calls + calls / 64 > MAX_EVALUATIONS
    }

    /// Goes to the spacing `2^−level`, by adding the places between those that there are.
    pub fn refine(&mut self, level: i64) -> Result<(), Error> {
        self.level = level;
        self.gathered.points.iter_mut().for_each(|(_, weight)| *weight = weight.clone().shifted(-1));
        let sides = [self.follow(1)?, self.follow(0)?];
        let mut doubt = Wide::from(0.0);
        for (samples, side) in sides.into_iter().zip([1, 0]) {
            self.remainders[side] = self.remainder(side, &samples)?;
            for Sample { place, value, weight, doubt: guessed, .. } in samples {
                doubt += Wide::two_to(weight.log2_size(), &0.0) * Wide::from(guessed);
                if weight.value.positive() {
                    self.waiting.push(Waiting { place, weight, level: value.log2_size() });
                }
            }
        }
        self.doubt = doubt.log2_size() + (1 - level) as f64;
        self.gather(|walk, sample| {
            let terms = walk.terms(&sample.place, &sample.weight);
            !walk.is_below(terms, CANCELLED_BITS * walk.order()) && walk.is_in_range(sample)
        })?;
        Ok(())
    }

    /// The matrix of all the samples that matter, or `None` if there are none.
    pub fn matrix(&mut self) -> Result<Option<Jacobi<Number>>, Error> {
        let Some(matrix) = self.gathered.matrix()? else { return Ok(None) };
        // More mass only raises λ, so no sample's share is larger than this matrix says.
        let wide = self.widened(&matrix);
        let has_any_range = !is_top(Format::DoubleDouble.bits(), self.settings);
        let is_changed = self.gather(|walk, sample| {
            (has_any_range || walk.is_in_range(sample))
                && walk.share_of(sample, &wide) > -negligible_bits(walk.settings)
        })?;
        if is_changed { self.gathered.matrix() } else { Ok(Some(matrix)) }
    }

    /// The share of the surveyed peaks that the samples are still too far apart to meet.
    pub fn unresolved(&self, matrix: &Jacobi<Number>) -> f64 {
        let matrix = self.widened(matrix);
        let number = |x: f64| self.centre.value.constant(x);
        let is_missed = |peak: &&Peak| {
            let Focus { t, width } = self.sampler.focus(peak);
            libm::log2(width) + self.grading.slope(&number(t)).log2_size() < -self.level as f64
        };
        let share = |peak: &Peak| self.share(&number(peak.place).into(), peak.mass, &matrix);
        log_sum(self.survey.peaks.iter().filter(is_missed).map(share))
    }

    /// What rounding in the function does to the `rule` of `matrix`. Its effect on the changes between levels is random, and may
    /// be small by luck.
    ///
    /// A rounded place moves a value by ε of that place over the width of its peak. And a value `e^−E` errs by E·ε, where E is
    /// largest at the lightest node.
    pub fn rounding(&self, matrix: &Jacobi<Number>, rule: &Measure<Wide<F>>) -> f64 {
        let matrix = self.widened(matrix);
        let of_peak = |peak: &Peak| {
            let share = self.share(&self.centre.value.constant(peak.place).into(), peak.mass, &matrix);
            libm::log2(peak.place.abs() / peak.width) + share.min(0.0)
        };
        let of_bulk = self.survey.bulk.map(|bulk| libm::log2(bulk.median.abs() / bulk.spread));
        let lightest = rule.weights.iter().map(Wide::log2_size).fold(f64::INFINITY, f64::min);
        let of_tail = libm::log2(LN_2 * (matrix.beta[0].log2_size() - lightest));
        let epsilons =
            self.survey.peaks.iter().map(of_peak).chain(of_bulk).chain([of_tail]).fold(0.0, f64::max);
        epsilons + 1.0 - f64::from(self.settings.format.bits())
    }

    /// What the faint samples and the remainders would change in the rule of `matrix`.
    pub fn loss(&self, matrix: &Jacobi<Number>) -> Loss {
        let matrix = self.widened(matrix);
        let faint =
            self.waiting.iter().filter(|sample| self.is_faint(sample.level) || !self.is_in_range(sample));
        let mut parts: Vec<_> =
            faint.map(|sample| (self.share_of(sample, &matrix), &sample.place, true)).into_vec();
        for Unsampled { place, mass, underflows } in self.remainders.iter().flatten() {
            parts.push((self.share(place, *mass, &matrix), place, *underflows));
        }
        let largest = parts.iter().max_by(|a, b| a.0.total_cmp(&b.0));
        let samples = largest.map_or(0, |(_, place, _)| self.counts[self.side_of(place)]);
        let cause = match largest {
            Some(&(_, place, underflows)) => {
                Error::WeightOutOfRange { at: place.to_number().to_f64(), underflows }
            }
            None => Error::UnsettledWeight,
        };
        Loss { share: log_sum(parts.iter().map(|part| part.0)), cause, samples }
    }

    /// Why no sample was gathered.
    pub fn cause_of_no_points(&self) -> Error {
        match self.waiting.iter().max_by(|a, b| a.level.total_cmp(&b.level)) {
            Some(highest) if highest.level < Floor::of(self.settings.format).faint => {
                Error::WeightOutOfRange { at: highest.place.to_number().to_f64(), underflows: true }
            }
            None if self.survey.bulk.is_none() && self.survey.peaks.is_empty() => Error::NoMass,
            _ => Error::UnsettledWeight,
        }
    }

    /// This level's samples on one side, from τ = 0 outward.
    fn follow(&mut self, side: usize) -> Result<Vec<Sample<F>>, Error> {
        let bits = self.settings.format.bits();
        let (first, stride) = if self.level == FIRST_LEVEL { (1 - side, 1) } else { (1, 2) };
        let spacing = libm::ldexp([-1.0, 1.0][side], -self.level as i32);
        let mut samples = Vec::new();
        for j in (first..).step_by(stride) {
            let calls = self.survey.evaluations + self.sampler.evaluations;
            self.settings.watch.step("weight", bits, calls, MAX_EVALUATIONS)?;
            let (t, stretch) = self.grading.invert(j as f64 * spacing, bits + TAIL_BITS as u32);
            let mut sample = match self.sampler.sample(side, &t.absolute()) {
                // Far out in a tail that has ended, a formula such as x²·exp(−x) overflows.
                Err(Error::BadWeightFunction { value, .. })
                    if value.partial_cmp(&0.0).is_none_or(|sign| sign.is_gt())
                        && self.has_ended(side, &samples) =>
                {
                    break;
                }
                sample => sample?,
            };
            sample.weight *= Wide::from(stretch);

            let terms = self.terms(&sample.place, &sample.weight);
            self.largest = [0, 1].map(|k| self.largest[k].max(terms[k]));
            let t = t.convert(&0.0).abs();
            if !self.is_below(terms, CANCELLED_BITS * self.order()) {
                self.farthest[side] = self.farthest[side].max(t);
            }
            let is_done = t >= self.farthest[side] && self.is_far_enough(side, &sample);
            samples.push(sample);
            if is_done {
                break;
            }
        }
        Ok(samples)
    }

    /// Whether a side can end with its `last` sample.
    fn is_far_enough(&self, side: usize, last: &Sample<F>) -> bool {
        let bits = f64::from(self.settings.format.bits());
        let reach = REACH as f64 * bits;
        let has_mass = self.largest[0].is_finite();
        if self.sampler.is_bounded(side) {
            let depth = self.sampler.unit.log2_size() - last.distance;
            return depth > if has_mass { bits } else { reach } && self.is_negligible(last);
        }
        last.distance >= reach || has_mass && last.distance >= SEARCHED_BITS && self.is_negligible(last)
    }

    /// Whether the `samples` toward an infinite end have fallen to nothing.
    fn has_ended(&self, side: usize, samples: &[Sample<F>]) -> bool {
        !self.sampler.is_bounded(side)
            && self.largest[0].is_finite()
            && samples.last().is_some_and(|last| self.is_negligible(last))
    }

    /// The mass beyond the `samples` toward an infinite end, if they stop before their terms have fallen to nothing.
    fn remainder(&self, side: usize, samples: &[Sample<F>]) -> Result<Option<Unsampled<F>>, Error> {
        let Some(index) = samples.iter().rposition(|sample| sample.value.value.positive()) else {
            return Ok(None);
        };
        let last = &samples[index];
        let is_cut = index + 1 < samples.len();
        let underflows =
            is_cut && last.value.log2_size() < Floor::of(self.settings.format).underflow + self.height;
        if self.sampler.is_bounded(side) || self.is_negligible(last) || is_cut && !underflows {
            return Ok(None);
        }
        let point = |sample: &Sample<F>| LogPoint {
            distance: sample.place.minus(&self.centre).log2_size(),
            level: sample.value.log2_size(),
        };
        let mut sure: Vec<_> = samples.iter().map(point).into_vec();
        sure.retain(|point| point.level.is_finite() && !self.is_faint(point.level));
        match tail::beyond(point(last), &sure, self.order()) {
            Tail::Diverges(order) => Err(Error::NoSuchMoment { order, end: self.sampler.infinity(side) }),
            Tail::Remainder(mass) => Ok(Some(Unsampled { place: last.place.clone(), mass, underflows })),
        }
    }

    /// Gathers the waiting samples that are `wanted` and not faint, and says whether there were any.
    fn gather(&mut self, wanted: impl Fn(&Self, &Waiting<F>) -> bool) -> Result<bool, Error> {
        let before = self.counts;
        for sample in std::mem::take(&mut self.waiting) {
            if !self.is_faint(sample.level) && wanted(self, &sample) {
                self.gathered
                    .add(sample.place.to_number(), sample.weight.shifted(-self.level).to_number())?;
                self.counts[self.side_of(&sample.place)] += 1;
            } else {
                self.waiting.push(sample);
            }
        }
        Ok(self.counts != before)
    }

    fn side_of(&self, place: &Wide<F>) -> usize {
        usize::from(place.minus(&self.centre).value.positive())
    }

    fn widened(&self, matrix: &Jacobi<Number>) -> Jacobi<Wide<F>> {
        matrix.map(|x| Wide::rounded(x, &self.centre.value))
    }

    fn share_of(&self, sample: &Waiting<F>, matrix: &Jacobi<Wide<F>>) -> f64 {
        self.share(&sample.place, sample.weight.log2_size() - self.level as f64, matrix)
    }

    /// λ rests on the moments below the top one. That has one more factor of the distance, in units of the last row's.
    /// And the weight of an outer node changes as a power of that node, of up to the top order.
    fn share(&self, place: &Wide<F>, mass: f64, matrix: &Jacobi<Wide<F>>) -> f64 {
        let last = self.nodes.min(matrix.beta.len()) - 1;
        let most = christoffel(matrix, place)[last].log2_size();
        let distance = place.minus(&matrix.alpha[last]).log2_size();
        // A single node has no variance to measure by, and the weight may have none.
        let spread = self.survey.bulk.map_or(distance, |bulk| libm::log2(bulk.spread));
        let lever = distance - if last == 0 { spread } else { matrix.beta[last].log2_size() / 2.0 };
        mass - most + lever.max(0.0) + libm::log2(self.order())
    }

    fn order(&self) -> f64 {
        (2 * self.nodes - 1) as f64
    }

    /// What a sample adds to the mass and to the top moment, but for the spacing.
    fn terms(&self, place: &Wide<F>, weight: &Wide<F>) -> [f64; 2] {
        let size = weight.log2_size();
        [size, size + self.order() * place.minus(&self.centre).log2_size()]
    }

    fn is_below(&self, terms: [f64; 2], more_bits: f64) -> bool {
        let margin = negligible_bits(self.settings) + more_bits;
        terms.iter().zip(self.largest).all(|(term, largest)| *term <= largest - margin)
    }

    fn is_negligible(&self, sample: &Sample<F>) -> bool {
        self.is_below(self.terms(&sample.place, &sample.weight), 0.0)
    }

    fn is_faint(&self, level: f64) -> bool {
        self.settings.format.is_hardware() && level < Floor::of(self.settings.format).faint + self.height
    }

    fn is_in_range(&self, sample: &Waiting<F>) -> bool {
        !self.settings.format.is_hardware() || sample.weight.log2_size() > self.largest[0] - RANGE_BITS
    }
}

fn negligible_bits(settings: &Settings) -> f64 {
    f64::from(settings.format.bits()) + TAIL_BITS
}

/// Whether a peak shows in the first half of the digits of the mass or of the top moment. A formula that cancels, as
/// `(1 − cos x)/x²` does, has a swarm of lighter ones. Those are left to the halving, and count as an error until it meets them.
fn may_matter(peak: &Peak, bulk: Bulk, nodes: usize, settings: &Settings) -> bool {
    let lever = libm::log2((peak.place - bulk.median).abs() / bulk.spread).max(0.0);
    peak.mass + (2 * nodes - 1) as f64 * lever > bulk.mass - f64::from(settings.format.bits()) / 2.0
}

/// `log₂` of the sum of the numbers with these logarithms.
fn log_sum(logarithms: impl Iterator<Item = f64>) -> f64 {
    // A share of 2⁶⁴ is as bad as an infinite one.
    let terms = logarithms.map(|logarithm| Wide::two_to(logarithm.min(64.0), &0.0));
    terms.fold(Wide::from(0.0), |sum, term| sum + term).log2_size()
}
