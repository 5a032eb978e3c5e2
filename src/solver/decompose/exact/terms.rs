//! The terms of exact entries, with every digit proven by a computed bound.

use super::classify::{Classifier, Factored};
use super::family::{Choice, Rationals};
use crate::algo::{Corrector, Measure, confine};
use crate::answer::{Decomposition, NextRange};
use crate::error::{Error, Halt, Reason};
use crate::hankel::{Factor, Jacobi, Member, Shape};
use crate::list::IntoVec;
use crate::problem::DEFAULT_EPSILONS;
use crate::scalar::{Arithmetic, Ball, Magnitude, Number, Proving, Real};
use crate::solver::decompose::roots;
use crate::solver::ladder::{Budget, GUARD_BITS, Rung, Task};
use crate::solver::options::{Next, Settings};
use crate::solver::pose::Posed;
use crate::solver::publish::{self, range};

/// A correction is O(n³) where the rule was O(n²). Past this many nodes, more bits are the cheaper remedy.
const MOST_CORRECTED_NODES: usize = 64;

/// Each correction squares the error, and the first starts from most of the digits.
const MOST_CORRECTIONS: usize = 3;

pub(super) struct Decomposer<'a> {
    pub classifier: Classifier<'a>,
    choice: Option<Choice>,
    /// The entries that the rule has. An anti-Gauss rule lacks the last two.
    pub matched: &'a Posed<'a>,
}

/// The matrix of the one rule to compute, with what else the answer needs.
pub(super) struct Closed<F> {
    pub jacobi: Jacobi<Ball<F>>,
    pub at: Factor,
    pub excess: Vec<Ball<F>>,
    /// In the problem's own units.
    pub leeway: Option<NextRange<Ball<F>>>,
    /// A node that was chosen, and so is known exactly.
    pub node: Option<Ball<F>>,
}

impl Task for Decomposer<'_> {
    /// `None` outside the cone.
    type Output = Option<Decomposition<Number>>;

    fn budget(&self) -> Budget {
        self.classifier.budget()
    }

    fn attempt<F: Real>(&mut self, rung: &Rung<F>) -> Result<Self::Output, Halt> {
        let Some((factored, left)) = self.factor(rung)? else { return Ok(None) };
        let closed = self.close(&factored)?;
        self.solve(&factored, &closed, left, rung).map(Some)
    }
}

impl<'a> Decomposer<'a> {
    pub fn new(data: &'a Posed<'a>, settings: &'a Settings) -> Self {
        let mut classifier = Classifier::new(data, settings);
        classifier.wanted = settings.format.bits() + GUARD_BITS;
        classifier.wants_roots = true;
        Self { classifier, choice: None, matched: data }
    }

    /// The factorization, and the bits that it leaves right. `None` outside the cone.
    pub fn factor<F: Real>(&mut self, rung: &Rung<F>) -> Result<Option<(Factored<F>, u32)>, Halt> {
        let like = rung.zero();
        let settings = self.classifier.settings;
        let factored = self.classifier.factor(like)?;
        if let Shape::Outside { .. } = factored.found.shape {
            return Ok(None);
        }
        let bits = settings.format.bits();
        let left =
            factored.found.jacobi.beta.last().map_or(f64::INFINITY, Ball::accuracy).min(like.bits().into());
        if !settings.fixed && left < f64::from(bits) {
            let least = like.bits() + bits - left as u32 + GUARD_BITS;
            return Err(Halt::Climb(
                Reason::Digits,
                Some(self.classifier.bits_to_try(&factored.found.jacobi).max(least)),
            ));
        }

        Ok(Some((factored, left as u32)))
    }

    /// The rule of a `closed` matrix, whose factorization has `left` so many bits right.
    pub fn solve<F: Real>(
        &self,
        factored: &Factored<F>,
        closed: &Closed<F>,
        left: u32,
        rung: &Rung<F>,
    ) -> Result<Decomposition<Number>, Halt> {
        let like = rung.zero();
        let settings = self.classifier.settings;
        let Factored { entries, ends, found } = factored;
        let publish = |rule| self.publish(rule, closed, found.shape, like);
        if !settings.fixed {
            // Bits beyond those that the factorization left right would only cost time.
            let kept = (left + GUARD_BITS).min(like.bits());
            let matrix = closed.jacobi.map(|x| x.with_bits(kept));
            return match roots::proven_on_one_scale(&matrix, ends, closed.at, settings)?.map(publish) {
                // A node may be far smaller than the others, and yet too heavy to be taken for 0. More bits would not change those bounds.
                None | Some(Err(Halt::Climb(..))) => {
                    publish(roots::proven(&matrix, entries, ends, closed.at, settings)?)
                }
                Some(outcome) => outcome,
            };
        }
        // A fixed precision works on the centres, and promises only the residual.
        let centre = |x: &Ball<F>| x.mid.clone();
        let exact = |x: &F| Ball::exact(x.clone());
        let moments: Vec<F> = entries.iter().map(centre).into_vec();
        let ends = ends.map(centre);
        let mut rule = roots::compute(&closed.jacobi.map(centre), &moments, &ends, closed.at, settings)?;
        let finite = &moments[..self.matched.entries.len() - closed.excess.len()];
        let corrections = if rule.nodes.len() <= MOST_CORRECTED_NODES && !settings.has_closing() {
            MOST_CORRECTIONS
        } else {
            0
        };
        let mut corrector = Corrector::default();
        for done in 0..corrections {
            match publish(rule.map(exact)) {
                Err(Halt::Climb(Reason::Residual, _)) => rung.step("correction", done, corrections)?,
                outcome => return outcome,
            }
            if !corrector.step(&mut rule, finite, closed.at) {
                return Err(Reason::Residual.into());
            }
            confine(&mut rule.nodes, &ends, closed.at);
        }
        publish(rule.map(exact))
    }

    /// Rounds and checks the nodes and weights of a `closed` matrix.
    fn publish<F: Real>(
        &self,
        mut rule: Measure<Ball<F>>,
        Closed { excess, leeway, node, .. }: &Closed<F>,
        shape: Shape,
        like: &F,
    ) -> Result<Decomposition<Number>, Halt> {
        let Classifier { data, settings, .. } = self.classifier;
        let frame = data.frame;
        let format = settings.format;
        let bits = settings.format.bits();
        if let Some(node) = node {
            let distance = |other: &Ball<F>| other.mid.minus(&node.mid).absolute();
            let nearest = rule.nodes.iter_mut().reduce(|a, b| if distance(b) < distance(a) { b } else { a });
            nearest.into_iter().for_each(|nearest| nearest.clone_from(node));
        }
        let measure = Measure { excess: excess.clone(), ..rule };
        settings.watch.step("checking", like.bits(), 0, 1)?;
        // From here on nothing cancels but in the range of the next moment.
        let cancels = leeway.is_some() || data.support.straddles_zero();
        let checking = like.with_bits(like.bits().min(bits + GUARD_BITS));
        let brief =
            &if cancels { measure.weights.first().map_or(like, |weight| &weight.mid) } else { &checking }
                .int(0);
        let measure =
            frame.with_units(data.order(), &measure, |x, unit| x.with_bits(brief.bits()).shifted(unit));
        let freedom = shape.freedom(data.entries.len());
        let mut terms = publish::translate(data, measure, freedom, Ball::exact(brief.int(0)))?;
        terms.has_range &= !settings.has_closing();
        terms.next_range = self.next_range(&terms, leeway.clone());
        if !settings.fixed {
            let accuracy = least_accuracy(&mut terms, data);
            if accuracy < f64::from(bits + 1) {
                // With no digit right there is no telling how many are missing.
                let missing = if accuracy > 0.0 { bits + 1 - accuracy as u32 } else { like.bits() };
                return Err(Halt::Climb(Reason::Digits, Some(like.bits() + missing + GUARD_BITS)));
            }
        }
        let promised = format.epsilons(DEFAULT_EPSILONS, data.entries.len());
        publish::store(self.matched, terms, format, Some(&promised), &checking)
    }

    fn next_range<F: Real>(
        &self,
        terms: &Decomposition<Ball<F>>,
        leeway: Option<NextRange<Ball<F>>>,
    ) -> Option<NextRange<Ball<F>>> {
        let Classifier { data, settings, .. } = &self.classifier;
        let zero = terms.residual.int(0);
        if let Some(Choice::Diagonal(_, range)) = &self.choice {
            return Some(range.map(|end| zero.lift(end, 0)));
        }
        let rule = terms.nodes().iter().cloned().zip(terms.weights().iter().cloned());
        // At a fixed precision nothing else would notice an underflow.
        let in_range = |x: &Ball<F>| x.in_range() || !settings.fixed;
        terms.has_range.then(|| range::around_terms(rule, data.order(), leeway, zero, in_range))?
    }

    fn choose(&mut self, shape: Shape) -> Result<Option<&Choice>, Error> {
        let Classifier { data, settings, .. } = self.classifier;
        if self.choice.is_none() {
            self.choice = match &settings.next {
                Some(Next::Moment(next)) => Some(Rationals::new(data, settings)?.with_next(next)?),
                _ if shape != Shape::Interior => None,
                Some(Next::Share(share)) => Some(Choice::of_share(share, data)?),
                Some(Next::Node(_)) | None => Some(Choice::Member(settings.rule.member_for(data)?)),
            };
        }
        Ok(self.choice.as_ref())
    }

    fn close<F: Real>(
        &mut self,
        Factored { found, ends, entries }: &Factored<F>,
    ) -> Result<Closed<F>, Error> {
        let data = self.classifier.data;
        let frame = data.frame;
        let open = &found.jacobi;
        let excess = found.excess.clone();
        let mut closed = Closed { jacobi: open.clone(), at: Factor::ONE, excess, leeway: None, node: None };
        let width = || {
            if data.is_tensor() {
                return Some(frame.leave_matrix(open, Ball::shifted).tensor_width());
            }
            let unit = frame.unit(data.entries.len());
            open.next_width_by(&found.chains, ends).map(|width| width.shifted(unit))
        };
        match (found.shape, self.choose(found.shape)?) {
            (Shape::Boundary { at, .. }, _) => closed.at = at,
            (_, Some(Choice::Diagonal(alpha, _))) => {
                closed.jacobi.alpha.push(entries[0].lift(alpha, -frame.length))
            }
            (_, Some(Choice::Share(share))) => {
                // The rest of the way has digits of its own, also where the share is all but 1.
                let [share, rest] =
                    [share, &Number::from(1).minus(share)].map(|part| entries[0].lift(part, 0));
                let step = if data.is_tensor() {
                    Some(
                        frame
                            .leave_matrix(open, Ball::shifted)
                            .tensor_step(&share, &rest)
                            .shifted(-frame.length),
                    )
                } else {
                    found.chains.room(ends).map(|room| room * &share)
                };
                closed.leeway = Some(NextRange {
                    lower: width().map(|width| width * share),
                    upper: width().map(|width| width * rest),
                });
                closed.jacobi = closed.jacobi.closed(Member::LowerRadau, ends);
                closed.jacobi.alpha[open.alpha.len()] += step.ok_or(Error::UnboundedRange)?;
            }
            (_, Some(&Choice::Member(member))) => {
                if range::is_reported(data, open.beta.len()) {
                    closed.leeway = Some(range::within(width(), member, &entries[0]));
                }
                closed.at = member.ends();
                if data.is_tensor() && closed.at.upper {
                    let (jacobi, excess) = closed.jacobi.closed_at_infinity(member, ends);
                    closed.jacobi = jacobi;
                    closed.excess = vec![excess];
                    closed.at.upper = false;
                } else {
                    closed.jacobi = closed.jacobi.closed(member, ends);
                }
            }
            (_, None) => {}
        }
        Ok(closed)
    }
}

/// The fewest bits that are right in any number. Where a support straddles 0, a number that may be zero becomes
/// zero, and its bits count from the size of its kind.
fn least_accuracy<F: Real>(terms: &mut Decomposition<Ball<F>>, data: &Posed) -> f64 {
    let signed = data.support.straddles_zero();
    let least = |nodes: &[Ball<F>]| nodes.iter().map(Ball::least).fold(Magnitude::ZERO, Magnitude::max);
    let largest = least(&terms.measure.nodes);
    let sizes = terms.measure.nodes.iter().zip(&terms.measure.weights).filter(|_| signed);
    let next = least(&sizes.map(|(node, weight)| node.power(data.order() + 1) * weight).into_vec());
    let excess = least(&terms.measure.excess) * largest;

    let mut accuracy = f64::INFINITY;
    let mut note = |bits: f64| accuracy = accuracy.min(bits);
    terms.measure.weights.iter().chain(terms.vectors.iter().flatten()).for_each(|x| note(x.accuracy()));
    terms.measure.nodes.iter_mut().for_each(|x| note(x.zero_if_unsure(largest, signed)));
    terms.measure.excess.iter_mut().for_each(|x| note(x.zero_if_unsure(excess, signed)));
    if let Some(NextRange { lower, upper }) = &mut terms.next_range {
        let scale = lower.iter().chain(&*upper).map(Ball::least).fold(next, Magnitude::max);
        lower.iter_mut().chain(upper).for_each(|x| note(x.zero_if_unsure(scale, signed)));
    }
    accuracy
}
