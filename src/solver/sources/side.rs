//! One level's samples on one side of a piece, from its middle outward until the weight has ended. All sizes here are logarithms to
//! base 2.

use super::edge::beside;
use super::function::{Floor, Function};
use super::piece::{Piece, Site};
use super::share::{Largest, Term, order};
use super::tail::{self, LogPoint, Tail};
use crate::error::Error;
use crate::list::IntoVec;
use crate::scalar::{Arithmetic, Number, Real, Wide};

/// The first spacing in τ is two to minus this.
pub(super) const FIRST_LEVEL: i64 = 4;

/// An infinite end is searched for mass up to `2` to this power, whatever has been found before.
const SEARCHED_BITS: f64 = 32.0;

/// The function is asked for many places at once: up to where the level before ended, and from there so far in τ at a time. No side
/// of a double ends before 3.
const FIRST_EXTENT: f64 = 3.0;
const LOOKAHEAD: f64 = 1.0;

/// But never for more than so many places beyond that end, which may be wasted, or for more than so many in all.
const MOST_AHEAD: usize = 16;
const MOST_AT_ONCE: usize = 2048;

/// Why a level was not completed.
pub(super) enum Stop {
    /// The function has no finite value at this place, but has on both sides of it.
    Pole(Number, Error),
    Failed(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

pub(super) struct Sample<F> {
    pub place: Wide<F>,
    /// The function's value.
    pub level: f64,
    /// That times the slope of its site.
    pub weight: Wide<F>,
    /// The share of that weight that rests on a guess.
    pub doubt: f64,
}

/// Mass that no sample stands for.
pub(super) struct Unsampled<F> {
    pub place: Wide<F>,
    /// It may be infinite.
    pub mass: f64,
    pub underflows: bool,
}

/// What all the sides of a walk have in common.
pub(super) struct Course<F> {
    pub nodes: usize,
    pub level: i64,
    pub centre: Wide<F>,
    pub largest: Largest,
    /// The function's value in the bulk.
    pub height: f64,
    pub floor: Floor,
}

impl<F: Real> Course<F> {
    /// A sample's term, with a weight that does not yet include the spacing.
    pub fn term(&self, place: &Wide<F>, weight: &Wide<F>) -> Term {
        Term { mass: weight.log2_size(), distance: place.minus(&self.centre).log2_size() }
    }

    fn has_mass(&self) -> bool {
        self.largest.mass.is_finite()
    }

    fn is_negligible(&self, sample: &Sample<F>) -> bool {
        self.largest.hides(self.term(&sample.place, &sample.weight))
    }
}

pub(super) struct Side {
    index: usize,
    /// The greatest |t| at which there is known to be mass.
    farthest: f64,
    /// The τ at which the level before ended.
    extent: f64,
}

impl Side {
    pub fn new(index: usize, farthest: f64) -> Self {
        Self { index, farthest, extent: FIRST_EXTENT }
    }

    /// The samples that are new at the course's level.
    pub fn follow<F: Real>(
        &mut self,
        piece: &Piece<F>,
        course: &mut Course<F>,
        function: &mut Function,
    ) -> Result<Vec<Sample<F>>, Stop> {
        let spacing = libm::ldexp(1.0, (piece.coarsening - course.level) as i32);
        let (first, stride) = if course.level == FIRST_LEVEL { (1 - self.index, 1) } else { (1, 2) };
        let tau = |k: usize| (first + k * stride) as f64 * spacing;
        let count = |length: f64| (length / (stride as f64 * spacing)).ceil() as usize;
        let bits = f64::from(function.settings.format.bits());
        let mut samples = Vec::new();
        loop {
            let ahead = match self.extent - tau(samples.len()) {
                known if known > 0.0 => (count(known) + 1).min(MOST_AT_ONCE),
                _ => count(LOOKAHEAD).min(MOST_AHEAD),
            };
            let sites = self.sites(piece, (samples.len()..samples.len() + ahead).map(tau), function)?;
            let places = sites.iter().filter_map(|site| site.query.asked.clone()).into_vec();
            let mut values = function.values(&places, &piece.unit.value)?.into_iter();
            course.floor = function.floor(course.height);
            for Site { place, t, distance, slope, query } in sites {
                let value = match query.asked.and_then(|asked| Some((asked, values.next()?))) {
                    None => query.factor,
                    Some((_, Ok(value))) => value * query.factor,
                    // Far out in a tail that has ended, a formula such as x²·exp(−x) overflows.
                    Some((_, Err(error)))
                        if !is_negative(&error) && self.has_ended(piece, &samples, course) =>
                    {
                        self.extent = tau(samples.len());
                        return Ok(samples);
                    }
                    Some((asked, Err(error))) => return Err(diagnose(asked, error, &piece.unit, function)),
                };
                let sample =
                    Sample { place, level: value.log2_size(), weight: slope * value, doubt: query.doubt };
                let term = course.term(&sample.place, &sample.weight);
                course.largest.meet(term);
                if !course.largest.dwarfs(term) {
                    self.farthest = self.farthest.max(t);
                }
                samples.push(sample);

                let is_at_reach = piece.is_at_reach(self.index, distance);
                let is_hidden = course.largest.hides(term);
                let is_far_enough = if piece.is_bounded(self.index) {
                    is_hidden
                        && (is_at_reach || course.has_mass() && piece.unit.log2_size() - distance > bits)
                } else {
                    is_at_reach || is_hidden && course.has_mass() && distance >= SEARCHED_BITS
                };
                if is_far_enough && t >= self.farthest {
                    self.extent = tau(samples.len() - 1);
                    return Ok(samples);
                }
            }
        }
    }

    /// The mass beyond the `samples` toward an infinite end, if they stop before their terms have fallen to nothing.
    pub fn remainder<F: Real>(
        &self,
        piece: &Piece<F>,
        samples: &[Sample<F>],
        course: &Course<F>,
    ) -> Result<Option<Unsampled<F>>, Error> {
        let Some(index) = samples.iter().rposition(|sample| sample.level.is_finite()) else {
            return Ok(None);
        };
        let last = &samples[index];
        let is_cut = index + 1 < samples.len();
        let underflows = is_cut && last.level < course.floor.underflow;
        if piece.is_bounded(self.index) || course.is_negligible(last) || is_cut && !underflows {
            return Ok(None);
        }
        let point = |sample: &Sample<F>| LogPoint {
            distance: sample.place.minus(&course.centre).log2_size(),
            level: sample.level,
        };
        let mut sure = samples.iter().map(point).into_vec();
        sure.retain(|point| point.level.is_finite() && point.level >= course.floor.faint);
        match tail::beyond(point(last), &sure, order(course.nodes)) {
            Tail::Diverges(order) => Err(Error::NoSuchMoment { order, end: piece.infinity(self.index) }),
            Tail::Remainder(mass) => Ok(Some(Unsampled { place: last.place.clone(), mass, underflows })),
        }
    }

    /// The sites at these `taus`, but only one that is as far out as a weight is followed.
    fn sites<F: Real>(
        &self,
        piece: &Piece<F>,
        taus: impl Iterator<Item = f64>,
        function: &Function,
    ) -> Result<Vec<Site<F>>, Error> {
        let mut sites: Vec<Site<F>> = Vec::new();
        for tau in taus {
            if sites.last().is_some_and(|last| piece.is_at_reach(self.index, last.distance)) {
                break;
            }
            function.step()?;
            sites.push(piece.site(self.index, tau));
        }
        Ok(sites)
    }

    /// Whether the `samples` toward an infinite end have fallen to nothing.
    fn has_ended<F: Real>(&self, piece: &Piece<F>, samples: &[Sample<F>], course: &Course<F>) -> bool {
        !piece.is_bounded(self.index)
            && course.has_mass()
            && samples.last().is_some_and(|last| course.is_negligible(last))
    }
}

fn is_negative(error: &Error) -> bool {
    matches!(error, Error::BadWeightFunction { value, .. } if value.is_sign_negative() && !value.is_nan())
}

/// What the `error` of a bad value at `place` means.
fn diagnose<F: Real>(place: Number, error: Error, unit: &Wide<F>, function: &mut Function) -> Stop {
    if is_negative(&error) {
        return Stop::Failed(error);
    }
    match function.levels(&beside(&place, unit, function.settings.format)) {
        Ok(levels) if levels.iter().all(Option::is_some) => Stop::Pole(place, error),
        Ok(_) => Stop::Failed(error),
        Err(error) => Stop::Failed(error),
    }
}
