//! The exact reading: a proven verdict, and then every digit by a computed bound.

use super::classify::{Classifier, Factored};
use super::family::{Choice, Family};
use super::ladder::{Halt, Task, climb};
use super::{Settings, publish, range, refute, roots};
use crate::algo::measure::Measure;
use crate::decomposition::{Decomposition, NextRange};
use crate::error::Error;
use crate::hankel::{Chains, Factor, Jacobi, Member, Shape};
use crate::problem::{DEFAULT_EPSILONS, Data};
use crate::report::{Precision, Reason, Report};
use crate::scalar::{Arith, Ball, Format, Magnitude, Number, Proving, Ratio, Real};
use crate::verdict::{Summary, Verdict};

/// The bits beyond the answer's with which to start: a d-th power and the bounds on the roots take some.
const GUARD_BITS: u32 = 32;

pub(super) fn check(data: &Data, settings: &Settings) -> Result<Verdict<Summary>, Error> {
    let (mut classifier, mut report) = (Classifier::new(data, settings), Report::default());
    let shape = match shape(&mut classifier, &mut report)? {
        None => return Ok(Verdict::Undecided(report)),
        Some(Shape::Outside { realized }) => return refuted(data, realized, settings, report),
        Some(shape) => shape,
    };
    if classifier.by_rationals && report.precision != Precision::Rational {
        report
            .climbs
            .push((std::mem::replace(&mut report.precision, Precision::Rational), Reason::UnsurePivot));
    }
    let summary = Summary { report, ..classifier.summary(shape) };
    Ok(match shape {
        Shape::Boundary { realized, .. } if realized <= data.order() && !data.is_tensor() => {
            Verdict::Limit(summary)
        }
        _ => Verdict::Cp(summary),
    })
}

/// The proven shape, or `None` if it is undecided.
pub(super) fn shape(classifier: &mut Classifier, report: &mut Report) -> Result<Option<Shape>, Error> {
    let shape = climb(classifier, 0, classifier.settings, report)?;
    if classifier.has_last_resort() {
        report.precision = Precision::Rational;
        return classifier.use_rationals().map(Some);
    }
    Ok(shape)
}

/// `report` tells what was tried before.
pub(super) fn decompose(
    data: &Data,
    settings: &Settings,
    mut report: Report,
) -> Result<Verdict<Decomposition<Number>>, Error> {
    let least = settings.format.bits() + GUARD_BITS;
    let mut task = Decomposer { classifier: Classifier::new(data, settings), choice: None };
    (task.classifier.wanted, task.classifier.wants_roots) = (least, true);
    // Double-double is a cheap first look at how fast this problem loses bits, even where it cannot give the digits.
    let outcome = climb(&mut task, Format::DoubleDouble.bits(), settings, &mut report)?;
    if task.classifier.has_last_resort() {
        task.classifier.use_rationals()?;
    }
    match (outcome, task.classifier.shape) {
        (_, Some(Shape::Outside { realized })) => refuted(data, realized, settings, report),
        (Some(Some(terms)), _) => Ok(publish::verdict(terms, report)),
        _ => Ok(Verdict::Undecided(report)),
    }
}

fn refuted<A>(
    data: &Data,
    realized: usize,
    settings: &Settings,
    mut report: Report,
) -> Result<Verdict<A>, Error> {
    Ok(refute::outside(data, realized, settings, &mut report)?
        .map_or(Verdict::Undecided(report), Verdict::NotCp))
}

struct Decomposer<'a> {
    classifier: Classifier<'a>,
    choice: Option<Choice>,
}

/// The matrix of the one rule to compute, with what else the answer needs.
struct Closed<F> {
    jacobi: Jacobi<Ball<F>>,
    at: Factor,
    excess: Vec<Ball<F>>,
    /// In the problem's own units.
    reach: Option<NextRange<Ball<F>>>,
}

impl Task for Decomposer<'_> {
    /// `None` outside the cone.
    type Output = Option<Decomposition<Number>>;

    fn attempt<F: Real>(&mut self, like: &F) -> Result<Self::Output, Halt> {
        let Classifier { data, settings, frame, .. } = self.classifier;
        let factored = self.classifier.factor(like)?;
        let shape = factored.found.shape;
        if let Shape::Outside { .. } = shape {
            return Ok(None);
        }
        let (format, bits) = (settings.format, settings.format.bits());
        let left =
            factored.found.jacobi.beta.last().map_or(f64::INFINITY, Ball::accuracy).min(like.bits().into());
        if !settings.fixed && left < f64::from(bits) {
            let least = like.bits() + bits - left as u32 + GUARD_BITS;
            return Err(Halt::Climb(
                Reason::Digits,
                Some(self.classifier.bits_to_try(&factored.found.jacobi).max(least)),
            ));
        }

        let Closed { jacobi, at, excess, reach } = self.close(&factored)?;
        let mut measure = if settings.fixed {
            roots::rough(&jacobi, &factored, at, excess.len(), settings)?
        } else {
            // Bits beyond those that the factorization left right would only cost time.
            let kept = (left as u32 + GUARD_BITS).min(like.bits());
            roots::proven(&jacobi.map(|x| x.with_bits(kept)), &factored, at, settings)?
        };
        measure.excess = excess;
        settings.watch.step("checking", like.bits(), 0, 1)?;
        // From here on nothing cancels but in the range of the next moment.
        let cancels = reach.is_some() || data.support.straddles_zero();
        let checking = like.with_bits(like.bits().min(bits + GUARD_BITS));
        let brief = if cancels { like } else { &checking };
        let measure =
            frame.with_units(data.order(), &measure, |x, unit| x.with_bits(brief.bits()).shifted(unit));
        let mut terms = publish::translate(data, measure, brief);
        terms.unique = self.classifier.summary(shape).unique;
        terms.next_range = self.next_range(&terms, reach);
        if !settings.fixed {
            let accuracy = settle(&mut terms, data);
            if accuracy < f64::from(bits + 1) {
                // With no digit right there is no telling how many are missing.
                let missing = if accuracy > 0.0 { bits + 1 - accuracy as u32 } else { like.bits() };
                return Err(Halt::Climb(Reason::Digits, Some(like.bits() + missing + GUARD_BITS)));
            }
        }
        let promised = Ratio::integer(i128::from(DEFAULT_EPSILONS) * data.entries.len() as i128)
            .shifted(1 - i64::from(bits));
        publish::store(data, terms, format, Some(&promised.into()), &checking).map(Some)
    }
}

impl Decomposer<'_> {
    fn next_range<F: Real>(
        &self,
        terms: &Decomposition<Ball<F>>,
        reach: Option<NextRange<Ball<F>>>,
    ) -> Option<NextRange<Ball<F>>> {
        let (Classifier { data, settings, .. }, zero) = (&self.classifier, terms.residual.int(0));
        if let Some(Choice::Between(_, range)) = &self.choice {
            return Some(range.map(|end| zero.lift(end, 0)));
        }
        if !terms.excess.is_empty() || !range::is_reported(data, terms.rank()) {
            return None;
        }
        let parts = terms
            .nodes
            .iter()
            .zip(&terms.weights)
            .map(|(node, weight)| node.power(data.order() + 1) * weight);
        let parts: Vec<_> = parts.collect();
        // At a fixed precision nothing else would notice that they underflowed.
        let in_range = parts.iter().all(Ball::in_range);
        (in_range || !settings.fixed).then(|| range::around(parts.into_iter(), reach, zero))
    }

    fn choose(&mut self, shape: Shape) -> Result<Option<&Choice>, Error> {
        let Classifier { data, settings, .. } = self.classifier;
        if self.choice.is_none() {
            self.choice = match &settings.next {
                Some(next) => Some(Family::new(data, settings)?.with_next(next)?),
                None if shape == Shape::Interior => {
                    Some(Choice::Member(Choice::by_rule(data, settings.rule)?))
                }
                None => None,
            };
        }
        Ok(self.choice.as_ref())
    }

    fn close<F: Real>(
        &mut self,
        Factored { found, ends, entries }: &Factored<F>,
    ) -> Result<Closed<F>, Error> {
        let Classifier { data, frame, .. } = self.classifier;
        let (open, excess) = (&found.jacobi, found.excess.clone());
        let mut closed = Closed { jacobi: open.clone(), at: Factor::ONE, excess, reach: None };
        match (found.shape, self.choose(found.shape)?) {
            (Shape::Boundary { at, .. }, _) => closed.at = at,
            (_, Some(Choice::Between(alpha, _))) => {
                closed.jacobi.alpha.push(entries[0].lift(alpha, -frame.length))
            }
            (_, Some(&Choice::Member(member))) => {
                if range::is_reported(data, open.beta.len()) {
                    let own = frame.leave_matrix(open, Ball::shifted);
                    closed.reach =
                        Some(range::reach(data, &own, &ends.map(|end| end.shifted(frame.length)), member));
                }
                closed.at = member.ends();
                if data.is_tensor() && closed.at.upper {
                    // The vector (0, β) takes the last entry's margin, and the rest has the lower rule.
                    let mut margin = open.pivot();
                    closed.at.upper = false;
                    if member == Member::Lobatto {
                        margin *=
                            Chains::along(&open.alpha, &open.beta, ends).odd.lower.unwrap_or(margin.int(1));
                        closed.jacobi.alpha.pop();
                        closed.jacobi.close(Member::LowerRadau, ends);
                    } else {
                        closed.jacobi.beta.pop();
                    }
                    closed.excess = vec![margin];
                } else {
                    closed.jacobi.close(member, ends);
                }
            }
            (_, None) => {}
        }
        Ok(closed)
    }
}

/// The fewest bits that are right in any number. Where a support straddles 0, a number that may be zero becomes
/// zero, and its bits count from the size of its kind.
fn settle<F: Real>(terms: &mut Decomposition<Ball<F>>, data: &Data) -> f64 {
    let signed = data.support.straddles_zero();
    let least = |nodes: &[Ball<F>]| nodes.iter().map(Ball::least).fold(Magnitude::ZERO, Magnitude::max);
    let largest = least(&terms.nodes);
    let sizes = terms.nodes.iter().zip(&terms.weights).filter(|_| signed);
    let next = least(&sizes.map(|(node, weight)| node.power(data.order() + 1) * weight).collect::<Vec<_>>());
    let excess = least(&terms.excess) * largest;

    let mut accuracy = f64::INFINITY;
    let mut note = |bits: f64| accuracy = accuracy.min(bits);
    terms.weights.iter().chain(terms.vectors.iter().flatten()).for_each(|x| note(x.accuracy()));
    terms.nodes.iter_mut().for_each(|x| note(x.settle(largest, signed)));
    terms.excess.iter_mut().for_each(|x| note(x.settle(excess, signed)));
    if let Some(NextRange { lower, upper }) = &mut terms.next_range {
        let scale = lower.iter().chain(&*upper).map(Ball::least).fold(next, Magnitude::max);
        lower.iter_mut().chain(upper).for_each(|x| note(x.settle(scale, signed)));
    }
    accuracy
}

/// The exact moments of a measure.
pub(super) fn moments_of(measure: &Measure<Number>, order: usize) -> Vec<Number> {
    measure.map(Number::to_ratio).moments(order, &Ratio::default()).into_iter().map(Number::from).collect()
}
