//! The way to bounds: the verdict first, and then each bound on the lowest rung that gives its digits.

use super::discrete::Distribution;
use super::envelope::{Envelope, Source};
use super::quantile;
use crate::algo::Measure;
use crate::answer::{Bounds, Verdict};
use crate::error::limits::MAX_BOUNDS;
use crate::error::{Error, Halt, Report};
use crate::hankel::Shape;
use crate::problem::Support;
use crate::scalar::{Ball, Format, Number, Proving, Real, Sign, Wide};
use crate::solver::decompose::exact::{self, Rationals};
use crate::solver::decompose::reading;
use crate::solver::ladder::{Budget, GUARD_BITS, Rung, Task, climb};
use crate::solver::options::{Rule, Settings};
use crate::solver::pose::{Origin, Posed};

/// The bits beyond the answer's to which a bound is found, so that it rounds as the true one does but for near ties.
const EXTRA_BITS: u32 = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Question {
    Shares,
    Quantiles,
}

#[cfg_attr(not(debug_assertions), inline)]
pub(crate) fn bounds(
    data: &Posed,
    question: Question,
    asked: &[Number],
    settings: &Settings,
) -> Result<Verdict<Bounds<Number>>, Error> {
    if asked.len() > MAX_BOUNDS {
        return Err(Error::TooMany { what: "points or levels", limit: MAX_BOUNDS });
    }
    match question {
        Question::Shares => Number::check_all("points", asked, "finite", |_| true)?,
        Question::Quantiles => Number::check_all("levels", asked, "from 0 to 1", |level| {
            level.sign() != Sign::Negative && *level <= 1.into()
        })?,
    }
    let verdict = match data.is_exact() {
        true => reading::check(data, settings)?.map(|_| Measure::default()),
        false => reading::decompose_in_any_range(data, settings).0?.map(|terms| match terms.offsets[..] {
            [] => terms.measure,
            _ => Measure { nodes: terms.offsets, ..terms.measure },
        }),
    };
    let fit = match verdict {
        Verdict::Cp(ref fit) | Verdict::Limit(ref fit) => fit.clone(),
        Verdict::NotCp(witness) => return Ok(Verdict::NotCp(witness)),
        Verdict::Undecided(report) => return Ok(Verdict::Undecided(report)),
    };

    if let Some(distribution) = Distribution::of(data.given(), settings.format) {
        let pairs = asked.iter().map(|asked| match question {
            Question::Shares => distribution.shares(asked),
            Question::Quantiles => distribution.quantiles(asked),
        });
        let bounds = stored(pairs, question, &data.support, settings.format, Report::default())?;
        return Ok(verdict.map(|_| bounds));
    }

    let (moments, shifts) = as_moments(data, question, settings)?;
    if moments.entries[0].is_zero() {
        return Err(Error::NoMass);
    }
    let mut report = Report::default();
    let powers = moments.is_exact().then(|| moments.in_powers(settings)).transpose()?;
    let mut boundary = None;
    if let Some(powers) = &powers {
        let mut classified = Report::default();
        match exact::shape(powers, settings, &mut classified)? {
            Some(Shape::Boundary { index, .. }) => {
                boundary = Some((index, Rationals::new(powers, settings)?))
            }
            Some(_) => {}
            None => return Ok(Verdict::Undecided(classified)),
        }
    }
    let mut found = vec![None; asked.len()];
    if let (Some(powers), None, Question::Quantiles, false) = (&powers, &boundary, question, settings.fixed) {
        for side in [0, 1].into_iter().filter(|side| asked.contains(&Number::from(*side))) {
            let pair = end_of_mass(powers, side, settings)?;
            let places = found.iter_mut().zip(asked).filter(|(_, level)| **level == side.into());
            places.for_each(|(found, _)| found.clone_from(&pair));
        }
    }
    let source = Source { data: &moments, settings, boundary, fit };
    let mut task = Bounder { source: &source, question, asked, shifts, found };
    if climb(&mut task, settings.format.bits() + GUARD_BITS, settings, &mut report)?.is_none() {
        return Ok(Verdict::Undecided(report));
    }
    let support = if data.is_tensor() { &moments.support } else { &data.given().support };
    let bounds = stored(task.found.into_iter().flatten(), question, support, settings.format, report)?;
    Ok(verdict.map(|_| bounds))
}

/// The least and the greatest that the mass can begin at for `side` 0, or end at for 1, for exact moments inside the cone. These
/// are the quantiles of the levels 0 and 1. `None` if the precision is capped too low to prove them.
///
/// No search finds their digits, since the bound on the share meets such a level flatly. But the measure that keeps furthest from
/// one end is known: Gauss's rule, or at even order Radau's with a node on the other end. If that end is infinite, the node is too.
fn end_of_mass(powers: &Posed, side: usize, settings: &Settings) -> Result<Option<[Number; 2]>, Error> {
    let order = powers.order();
    let (len, rule) = match order.is_multiple_of(2) {
        true if powers.support.end(1 - side).is_finite() => (order + 1, [Rule::Upper, Rule::Lower][side]),
        true => (order, Rule::Lower),
        false => (order + 1, Rule::Lower),
    };
    let nodes = match reading::decompose(&powers.prefix(len), &Settings { rule, ..settings.without_nodes() })
    {
        Ok(Verdict::Cp(terms)) => terms.measure.nodes,
        Ok(_) | Err(Error::OutOfRange) => return Ok(None),
        Err(error) => return Err(error),
    };
    let end = powers.support.end(side);
    Ok(Some(if side == 0 { [end, nodes[0].clone()] } else { [nodes[nodes.len() - 1].clone(), end] }))
}

/// The moments whose measure is bounded, and the least and the most that must be added to its nodes.
fn as_moments<'a>(
    data: &'a Posed,
    question: Question,
    settings: &Settings,
) -> Result<(Posed<'a>, [Number; 2]), Error> {
    let unmoved = [0.into(), 0.into()];
    Ok(match data.origin() {
        None if data.is_tensor() => (data.of_nodes().into(), unmoved),
        None => (data.given().into(), unmoved),
        // A quantile of exact entries owes every digit, and adding the mean to it may cancel.
        Some(_) if data.is_exact() && question == Question::Quantiles && !settings.fixed => {
            (data.about_zero(settings)?, unmoved)
        }
        Some(Origin { mean, error }) => (data.widened(error), [mean.minus(error), mean.plus(error)]),
    })
}

/// The answer, from the `pairs` of a lower and an upper bound.
fn stored(
    pairs: impl Iterator<Item = [Number; 2]>,
    question: Question,
    support: &Support,
    format: Format,
    report: Report,
) -> Result<Bounds<Number>, Error> {
    let mut bounds = Bounds { lower: Vec::new(), upper: Vec::new(), report };
    for [lower, upper] in pairs {
        // Raising a share that underflows would take a lower bound past it.
        let underflows = question == Question::Shares && format.store_number(&lower).is_zero();
        bounds.lower.push(if underflows { 0.into() } else { store(&lower, question, support, format)? });
        bounds.upper.push(store(&upper, question, support, format)?);
    }
    Ok(bounds)
}

fn store(bound: &Number, question: Question, support: &Support, format: Format) -> Result<Number, Error> {
    match question {
        // An upper bound is 0 only where the share must be.
        Question::Shares => {
            format.store_error(bound).map(|share| if share < 1.into() { share } else { 1.into() })
        }
        Question::Quantiles if !bound.is_finite() => Ok(bound.clone()),
        Question::Quantiles => format.store_within_range(support.nearest(bound)),
    }
}

struct Bounder<'a> {
    source: &'a Source<'a>,
    question: Question,
    asked: &'a [Number],
    shifts: [Number; 2],
    found: Vec<Option<[Number; 2]>>,
}

impl Task for Bounder<'_> {
    type Output = ();

    fn budget(&self) -> Budget {
        let Source { data, settings, .. } = self.source;
        let longest = self.asked.iter().max_by_key(|asked| asked.most_bits());
        Budget::for_exact(data.numbers().chain(longest).chain(&self.shifts), data.rows(), settings.format)
    }

    fn attempt<F: Real>(&mut self, rung: &Rung<F>) -> Result<(), Halt> {
        let like = rung.zero();
        let envelope = Envelope::new(self.source, like)?;
        let mut outcome = Ok(());
        for j in 0..self.asked.len() {
            rung.step("bounds", j, self.asked.len())?;
            if self.found[j].is_none() {
                match self.pair(&envelope, &self.asked[j], like) {
                    Ok(pair) => self.found[j] = Some(pair),
                    Err(halt @ Halt::Climb(..)) => outcome = Err(halt),
                    Err(halt) => return Err(halt),
                }
            }
        }
        outcome
    }
}

impl Bounder<'_> {
    fn pair<F: Real>(&self, envelope: &Envelope<F>, asked: &Number, like: &F) -> Result<[Number; 2], Halt> {
        let Source { data, settings, .. } = self.source;
        let [least, most] = &self.shifts;
        let bits = settings.format.bits();
        let wanted = settings.format.bits() + EXTRA_BITS;
        let pair = match self.question {
            Question::Shares if least == most => {
                envelope.at(&asked.minus(least), wanted)?.map(|share| share.to_number())
            }
            Question::Shares => {
                let [lower, _] = envelope.at(&asked.minus(most), wanted)?;
                let [_, upper] = envelope.at(&asked.minus(least), wanted)?;
                [lower.to_number(), upper.to_number()]
            }
            Question::Quantiles => {
                let moved = |side: usize| {
                    let bound = quantile::bound(envelope, asked, side, wanted)?;
                    Ok::<_, Halt>(if bound.is_finite() { bound.plus(&self.shifts[side]) } else { bound })
                };
                [moved(0)?, moved(1)?]
            }
        };
        // A sharp bound is rounded to the nearest, as every proven number is. Any other is rounded outward.
        if data.is_exact() && !envelope.is_last() {
            return Ok(pair);
        }
        let outward = |side: usize| {
            let bound = &pair[side];
            if !bound.is_finite() || settings.format.store_number(bound) == *bound {
                return bound.clone();
            }
            // In a unit of its own, since a quantile can lie beyond the range of the rung.
            let unit = bound.exponent().unwrap_or(0);
            let ball = Ball::exact(like.clone()).lift(bound, -unit);
            let last_digit = ball.most().shifted(-i64::from(bits));
            Wide::new(ball.widened(last_digit).ends()[side].clone(), unit).to_number()
        };
        Ok([outward(0), outward(1)])
    }
}
