//! The samples of a weight function as points, at ever finer spacings, and an account of what they leave out.
//!
//! A sample matters by its [share](super::share), which needs a rule. So the plainly heavy samples are gathered first, and the rest
//! wait for the rule of those. All sizes here are logarithms to base 2.

use std::f64::consts::LN_2;

use super::breaks::Breaks;
use super::function::Function;
use super::piece::Piece;
use super::points::Gathered;
use super::rough::{self, Rough};
use super::share::{self, Largest, Shares, Term, negligible_share, order};
use super::side::{Course, Sample, Side, Stop, Unsampled};
use super::survey::{Bulk, Peak, Survey};
use crate::algo::Measure;
use crate::error::Error;
use crate::hankel::Jacobi;
use crate::list::IntoVec;
use crate::scalar::{Arithmetic, Format, Number, Real, Wide};
use crate::solver::ladder::is_top;
use crate::solver::options::Settings;

/// A sample this many bits below the heaviest takes the rotations out of the range of hardware floats.
const RANGE_BITS: f64 = 800.0;

/// A sample that is not among the gathered points.
struct Waiting<F> {
    place: Wide<F>,
    /// Without the spacing.
    weight: Wide<F>,
    /// The function's value.
    level: f64,
}

/// The share of the mass that the function cannot show, and the error to give if that leaves no digit.
pub(super) struct Loss {
    pub share: f64,
    pub cause: Error,
    /// How many samples have been gathered on that side of the median where the most is lost.
    pub samples: usize,
}

pub(super) struct Walk<'a, F> {
    pub gathered: Gathered<'a>,
    /// The largest part of a level's weight that rests on a guess.
    pub doubt: f64,
    /// Where this level's samples are not smooth.
    pub rough: Vec<Rough<F>>,
    /// How many samples have been gathered below the centre, and above it.
    counts: [usize; 2],
    pieces: Vec<(Piece<F>, [Side; 2])>,
    course: Course<F>,
    survey: &'a Survey,
    settings: &'a Settings,
    /// The calls that the function had had before the first level.
    earlier_calls: usize,
    waiting: Vec<Waiting<F>>,
    /// What lies beyond the last sample toward each infinite end.
    remainders: Vec<Unsampled<F>>,
}

impl<'a, F: Real> Walk<'a, F> {
    pub fn new<'s: 'a>(
        function: &mut Function<'s, '_>,
        breaks: &Breaks,
        survey: &'a Survey,
        nodes: usize,
        like: &F,
    ) -> Result<Self, Error> {
        let settings = function.settings;
        let bulk = survey.bulk.unwrap_or(Bulk { median: 0.0, spread: 1.0, mass: f64::NEG_INFINITY });
        let peaks = survey.peaks.iter().filter(|peak| may_matter(peak, bulk, nodes, settings)).into_vec();
        let mut pieces = Vec::new();
        for (ends, coarsening) in breaks.pieces() {
            let mut piece = Piece::new(function, ends, coarsening, survey, like)?;
            let farthest = piece.grade(&peaks);
            pieces.push((piece, [0, 1].map(|index| Side::new(index, farthest[index]))));
        }
        let height = bulk.mass - libm::log2(bulk.spread);
        let course = Course {
            nodes,
            level: 0,
            centre: like.constant(bulk.median).into(),
            largest: Largest::new(bulk.mass, nodes, settings.format),
            height,
            floor: function.floor(height),
        };
        Ok(Self {
            gathered: Gathered::new(nodes, settings)?,
            doubt: f64::NEG_INFINITY,
            rough: Vec::new(),
            counts: [0; 2],
            pieces,
            course,
            survey,
            settings,
            earlier_calls: function.calls,
            waiting: Vec::new(),
            remainders: Vec::new(),
        })
    }

    /// Whether another level would pass the limit on calls. It makes as many as all before it, and a few more at the ends.
    pub fn is_last(&self, function: &Function) -> bool {
        let calls = function.calls - self.earlier_calls;
        calls + calls / 64 > function.calls_left()
    }

    /// Goes to the spacing `2^−level`, by adding the places between those that there are.
    pub fn refine(&mut self, level: i64, function: &mut Function) -> Result<(), Stop> {
        self.course.level = level;
        self.gathered.points.iter_mut().for_each(|(_, weight)| *weight = weight.clone().shifted(-1));
        self.remainders.clear();
        self.rough.clear();
        let mut doubt = Wide::from(0.0);
        for (piece, [lower, upper]) in &mut self.pieces {
            let above = upper.follow(piece, &mut self.course, function)?;
            let below = lower.follow(piece, &mut self.course, function)?;
            self.remainders.extend(upper.remainder(piece, &above, &self.course)?);
            self.remainders.extend(lower.remainder(piece, &below, &self.course)?);

            // These samples are every second one of their level.
            let samples = below.into_iter().rev().chain(above).into_vec();
            let masses = samples.iter().map(|sample| (&sample.place, sample.weight.shifted(1 - level)));
            let cliff = self.course.floor.underflow;
            let is_shown = |middle: usize| samples[middle - 1].level.max(samples[middle + 1].level) > cliff;
            self.rough.extend(rough::find(
                &masses.into_vec(),
                &is_shown,
                &piece.bounds,
                self.settings.format,
            ));

            for Sample { place, level: log_value, weight, doubt: guessed, .. } in samples {
                doubt += Wide::two_to(weight.log2_size(), &0.0) * Wide::from(guessed);
                if weight.value.positive() {
                    self.waiting.push(Waiting { place, weight, level: log_value });
                }
            }
        }
        self.doubt = doubt.log2_size() + (1 - level) as f64;
        self.gather(|walk, sample| {
            !walk.course.largest.dwarfs(walk.term(sample)) && walk.is_in_range(sample)
        })?;
        Ok(())
    }

    /// The matrix of all the samples that matter, or `None` if there are none.
    pub fn matrix(&mut self) -> Result<Option<Jacobi<Number>>, Error> {
        let Some(matrix) = self.gathered.matrix()? else { return Ok(None) };
        // More mass only raises λ, so no sample's share is larger than this matrix says.
        let shares = self.shares(&matrix);
        let has_any_range = !is_top(Format::DoubleDouble.bits(), self.settings);
        let is_changed = self.gather(|walk, sample| {
            (has_any_range || walk.is_in_range(sample))
                && walk.share_of(sample, &shares) > negligible_share(walk.settings.format)
        })?;
        if is_changed { self.gathered.matrix() } else { Ok(Some(matrix)) }
    }

    pub fn shares(&self, matrix: &Jacobi<Number>) -> Shares<F> {
        let spread = self.survey.bulk.map(|bulk| libm::log2(bulk.spread));
        Shares::new(matrix, self.course.nodes, spread, &self.course.centre.value)
    }

    /// The share of the surveyed peaks that the samples are still too far apart to meet.
    pub fn unresolved(&self, shares: &Shares<F>) -> f64 {
        let is_missed =
            |peak: &&Peak| self.pieces.iter().any(|(piece, _)| piece.misses(peak, self.course.level));
        share::sum(self.survey.peaks.iter().filter(is_missed).map(|peak| shares.at(peak.place, peak.mass)))
    }

    /// What rounding in the function does to the `rule`. Its effect on the changes between levels is random, and may be small by luck.
    ///
    /// A rounded place moves a value by ε of that place over the width of its peak. And a value `e^−E` errs by E·ε, where E is
    /// largest at the lightest node.
    pub fn rounding(&self, shares: &Shares<F>, rule: &Measure<Wide<F>>) -> f64 {
        let of_peak = |peak: &Peak| {
            libm::log2(peak.place.abs() / peak.width) + shares.at(peak.place, peak.mass).min(0.0)
        };
        let of_bulk = self.survey.bulk.map(|bulk| libm::log2(bulk.median.abs() / bulk.spread));
        let lightest = rule.weights.iter().map(Wide::log2_size).fold(f64::INFINITY, f64::min);
        let of_tail = libm::log2(LN_2 * (shares.whole_mass() - lightest));
        let epsilons =
            self.survey.peaks.iter().map(of_peak).chain(of_bulk).chain([of_tail]).fold(0.0, f64::max);
        epsilons + 1.0 - f64::from(self.settings.format.bits())
    }

    /// What the faint samples and the remainders would change in the rule.
    pub fn loss(&self, shares: &Shares<F>) -> Loss {
        let faint = self.waiting.iter().filter(|sample| self.is_faint(sample) || !self.is_in_range(sample));
        let mut parts = faint.map(|sample| (self.share_of(sample, shares), &sample.place, true)).into_vec();
        for Unsampled { place, mass, underflows } in &self.remainders {
            parts.push((shares.of(place, *mass), place, *underflows));
        }
        let largest = parts.iter().max_by(|a, b| a.0.total_cmp(&b.0));
        let samples = largest.map_or(0, |(_, place, _)| self.counts[self.side_of(place)]);
        let cause = match largest {
            Some(&(_, place, underflows)) => {
                Error::WeightOutOfRange { at: place.to_number().to_f64(), underflows }
            }
            None => Error::UnsettledWeight,
        };
        Loss { share: share::sum(parts.iter().map(|part| part.0)), cause, samples }
    }

    /// Why no sample was gathered.
    pub fn cause_of_no_points(&self) -> Error {
        match self.waiting.iter().max_by(|a, b| a.level.total_cmp(&b.level)) {
            Some(highest) if self.is_faint(highest) => {
                Error::WeightOutOfRange { at: highest.place.to_number().to_f64(), underflows: true }
            }
            None if self.survey.bulk.is_none() && self.survey.peaks.is_empty() => Error::NoMass,
            _ => Error::UnsettledWeight,
        }
    }

    /// Gathers the waiting samples that are `wanted` and not faint, and says whether there were any.
    fn gather(&mut self, wanted: impl Fn(&Self, &Waiting<F>) -> bool) -> Result<bool, Error> {
        let before = self.counts;
        for sample in std::mem::take(&mut self.waiting) {
            if !self.is_faint(&sample) && wanted(self, &sample) {
                let weight = sample.weight.shifted(-self.course.level);
                self.gathered.add(sample.place.to_number(), weight.to_number())?;
                self.counts[self.side_of(&sample.place)] += 1;
            } else {
                self.waiting.push(sample);
            }
        }
        Ok(self.counts != before)
    }

    fn side_of(&self, place: &Wide<F>) -> usize {
        usize::from(place.minus(&self.course.centre).value.positive())
    }

    fn term(&self, sample: &Waiting<F>) -> Term {
        self.course.term(&sample.place, &sample.weight)
    }

    fn share_of(&self, sample: &Waiting<F>, shares: &Shares<F>) -> f64 {
        shares.of(&sample.place, sample.weight.log2_size() - self.course.level as f64)
    }

    fn is_faint(&self, sample: &Waiting<F>) -> bool {
        sample.level < self.course.floor.faint
    }

    fn is_in_range(&self, sample: &Waiting<F>) -> bool {
        !self.settings.format.is_hardware()
            || sample.weight.log2_size() > self.course.largest.mass - RANGE_BITS
    }
}

/// Whether a peak shows in the first half of the digits of the mass or of the top moment. A formula that cancels, as
/// `(1 − cos x)/x²` does, has a swarm of lighter ones. Those are left to the halving, and count as an error until it meets them.
fn may_matter(peak: &Peak, bulk: Bulk, nodes: usize, settings: &Settings) -> bool {
    let lever = libm::log2((peak.place - bulk.median).abs() / bulk.spread).max(0.0);
    peak.mass + order(nodes) * lever > bulk.mass - f64::from(settings.format.bits()) / 2.0
}
