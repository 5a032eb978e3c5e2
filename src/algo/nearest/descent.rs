//! Descends to the nearest point of the cone: polish the nodes, add the dual's maxima, and repeat.
//!
//! A fit x is nearest to b exactly when `⟨b − x, c(t)⟩` is zero at its own nodes and positive at no other. A
//! maximum of that dual is worth a term if the *gain*, its value over the part of its column that the fit cannot
//! imitate, is above the rounding error: that is how far the term would move the fit. The value alone would miss
//! the terms that smooth data needs, whose columns are within 10⁻¹⁵ of the others' span.

use super::blend::Blend;
use super::curve::{Curve, Term, is_regular};
use super::newton::Model;
use super::peaks::{Finder, Peak};
use super::stride::Stride;
use super::{Failure, Step};
use crate::algo::least_squares::{dot, length};
use crate::report::Reason;
use crate::scalar::Real;

/// Newton's steps between two searches of the dual.
const MOST_STEPS: usize = 40;

pub(super) struct Descent<'a, F> {
    pub curve: &'a Curve<F>,
    pub finder: &'a Finder<'a, F>,
    pub target: &'a [F],
    /// Stop once it is known on which side of this the distance lies.
    pub threshold: Option<&'a F>,
    pub step: Step<'a>,
}

/// Where a descent ended.
pub(super) struct Landing<F> {
    pub blend: Blend<F>,
    /// The dual's maxima that are above its rounding error.
    pub peaks: Vec<Peak<F>>,
    /// A lower bound on the distance of the whole cone.
    pub least: F,
    /// How far the fit would move if rounding did not hide the rest of the way.
    pub doubt: F,
}

impl<F: Real> Descent<'_, F> {
    pub fn run(&self, start: Vec<Term<F>>) -> Result<Landing<F>, Failure> {
        let zero = self.curve.zero();
        let mut blend = Blend::new(start, self.target);
        let (mut rough, mut tidied, mut idle) = (true, false, 0);
        // A round adds a term at least, and there are at most d/2 + 1; the rest is for those that leave again.
        let rounds = 100 + 4 * self.target.len();
        for round in 0..rounds {
            let (mut model, settled) = self.polish(&mut blend, rough, &|| (self.step)(round, rounds))?;
            if !blend.distance.finite() {
                return Err(Reason::Range.into());
            }
            let exact = model.decrement <= blend.noise;
            let dual = if settled { model.dual(&blend) } else { blend.residual() };
            let (peaks, floor) = if blend.distance <= blend.noise {
                (Vec::new(), zero.clone())
            } else {
                self.finder.peaks(&dual, &blend.terms)?
            };
            let least = self.least_distance(&blend, &dual, &peaks, floor);
            if self.threshold.is_some_and(|threshold| blend.distance <= *threshold || least > *threshold) {
                return Ok(Landing { doubt: blend.distance.minus(&least), blend, peaks, least });
            }

            let worth = if settled {
                model.decrement.clone().larger(blend.noise.clone()).shifted(1)
            } else {
                blend.noise.clone()
            };
            let (mut doubt, mut fresh) = (model.decrement.clone(), Vec::new());
            for peak in &peaks {
                let gain =
                    peak.product.over(&model.novelty(&blend, &peak.term.column).larger(zero.epsilon()));
                fresh.extend((gain > worth).then(|| peak.term.clone()));
                doubt = doubt.larger(gain);
            }
            trace!(
                "round {round} terms {} dist {:.3e} dec {:.1e} settled {settled} peaks {} fresh {} doubt {:.1e} noise {:.1e}",
                blend.terms.len(),
                blend.distance.convert(&0.0),
                model.decrement.convert(&0.0),
                peaks.len(),
                fresh.len(),
                doubt.convert(&0.0),
                blend.noise.convert(&0.0)
            );
            if fresh.is_empty() && rough && !exact {
                rough = false;
                continue;
            }
            // Rounds that bring the fit no nearer, as far as rounding can show, are going in circles.
            idle += 1;
            if !fresh.is_empty() && idle <= 4 && !tidied {
                let before = blend.distance.clone();
                model.admit(&blend, fresh.iter().cloned());
                let stride =
                    settled.then(|| Stride::new(self.curve, &blend, &model).take(self.target, &mut 1.0));
                trace!(
                    "  admitted {} dec {:.1e} ok {}",
                    model.entrants(zero).count(),
                    model.decrement.convert(&0.0),
                    stride.as_ref().is_some_and(|s| s.is_some())
                );
                blend = match stride.flatten() {
                    Some((next, _)) => next,
                    None => Blend::new(blend.terms.into_iter().chain(fresh).collect(), self.target),
                };
                let gained = before - &blend.distance;
                idle *= usize::from(gained <= blend.noise);
                rough = gained > blend.distance.shifted(-10);
                continue;
            }
            if !tidied && self.tidy(&mut blend)? {
                tidied = true;
                continue;
            }
            return Ok(Landing { blend, peaks, least, doubt });
        }
        Err(Reason::Convergence.into())
    }

    /// The nearest point that uses only these terms, by Lawson and Hanson's outer loop.
    pub fn among(&self, allowed: &[Term<F>]) -> Landing<F> {
        let zero = self.curve.zero();
        let mut blend = Blend::new(allowed.to_vec(), self.target);
        // Each round takes back a term that was dropped, and brings the fit nearer.
        for _ in 0..3 * allowed.len() {
            let residual = blend.residual();
            let wanted = |term: &&Term<F>| {
                blend.terms.iter().all(|used| used.node != term.node)
                    && dot(&residual, &term.column, zero).positive()
            };
            let Some(term) = allowed.iter().find(wanted) else { break };
            blend.terms.push(Term { height: zero.clone(), ..term.clone() });
            blend = Blend::new(blend.terms, self.target);
        }
        let noise = blend.noise.clone();
        blend.terms.retain(|term| term.height > noise);
        Landing {
            blend: Blend::new(blend.terms, self.target),
            peaks: Vec::new(),
            least: zero.clone(),
            doubt: noise,
        }
    }

    /// Takes Newton's steps, and says whether they settled: to the rounding error, or if `rough` only so far
    /// that the terms still missing stand out.
    fn polish(
        &self,
        blend: &mut Blend<F>,
        rough: bool,
        step: &dyn Fn() -> Result<(), crate::Error>,
    ) -> Result<(Model<F>, bool), Failure> {
        let mut model = Model::new(self.curve, blend);
        let mut share = 1.0;
        for _ in 0..MOST_STEPS {
            step()?;
            if model.decrement <= blend.noise || rough && model.decrement <= blend.distance.shifted(-5) {
                return Ok((model, true));
            }
            share = f64::min(1.0, 4.0 * share);
            let Some((next, newer)) = Stride::new(self.curve, blend, &model).take(self.target, &mut share)
            else {
                break;
            };
            let nearer =
                next.distance < blend.distance.minus(&blend.noise) || next.terms.len() < blend.terms.len();
            *blend = next;
            let older = std::mem::replace(&mut model, newer);
            trace!(
                "   share {share:.3} terms {} dist {:.6e} dec {:.1e}",
                blend.terms.len(),
                blend.distance.convert(&0.0),
                model.decrement.convert(&0.0)
            );
            if !nearer && model.decrement >= older.decrement {
                return Ok((model, true));
            }
        }
        Ok((model, false))
    }

    /// Drops the terms, and puts on an end or on 0 the nodes, that only rounding keeps as they are. Says whether
    /// there were any.
    fn tidy(&self, blend: &mut Blend<F>) -> Result<bool, Failure> {
        let (mut changed, limit) = (false, blend.noise.shifted(2));
        let mut residual = None;
        while let Some(terms) = self.simpler(&blend.terms, &limit) {
            let residual = residual.get_or_insert_with(|| blend.residual());
            let mut trial = Blend::new(terms, self.target);
            self.polish(&mut trial, false, &|| (self.step)(1, 1))?;
            let change: Vec<F> =
                trial.residual().into_iter().zip(residual).map(|(new, old)| new - &*old).collect();
            let freedom = |blend: &Blend<F>| {
                blend.terms.iter().map(|term| 1 + usize::from(self.is_loose(term))).sum::<usize>()
            };
            if !(length(&change, &limit) <= limit && freedom(&trial) < freedom(blend)) {
                break;
            }
            (*blend, changed) = (trial, true);
        }
        Ok(changed)
    }

    fn is_loose(&self, term: &Term<F>) -> bool {
        is_regular(&term.node) && self.curve.inward(term).is_none()
    }

    /// The terms after the one simplification that should move the fit least, if that is near `limit`.
    fn simpler(&self, terms: &[Term<F>], limit: &F) -> Option<Vec<Term<F>>> {
        let (curve, zero) = (self.curve, self.curve.zero());
        let (mut least, mut choice) = (limit.shifted(4), None);
        for (i, term) in terms.iter().enumerate() {
            // A neighbour can imitate a term up to the square of their separation.
            let mut cost = term.height.clone();
            for other in
                terms.iter().filter(|other| !std::ptr::eq(*other, term) && other.height >= term.height)
            {
                let [own, common, others] = [(term, term), (term, other), (other, other)]
                    .map(|(a, b)| dot(&a.column, &b.column, zero));
                cost *= (zero.int(1) - common.squared() / (own * others)).modulus();
            }
            if cost < least {
                (least, choice) = (cost, Some((i, None)));
            }
            if self.is_loose(term) {
                let reach = length(&curve.tangent(term), zero) * &term.height;
                for place in [&curve.lower, &curve.upper, zero] {
                    let cost = match place {
                        _ if *place < curve.lower || *place > curve.upper => continue,
                        _ if place.vanishes() && term.crest == 0 => reach.clone(),
                        _ if !place.finite()
                            && term.crest == curve.order()
                            && (curve.is_closed() || place.negative() == term.node.negative()) =>
                        {
                            reach.clone()
                        }
                        _ if is_regular(place) => (place.minus(&term.node) / &term.node).modulus() * &reach,
                        _ => continue,
                    };
                    if cost < least {
                        (least, choice) = (cost, Some((i, Some(place))));
                    }
                }
            }
        }
        let (i, place) = choice?;
        let mut terms = terms.to_vec();
        let old = terms.remove(i);
        terms.extend(place.map(|place| curve.term(place.clone(), old.height)));
        Some(terms)
    }

    /// For any y and any x in the cone, `‖y‖·‖b − x‖ ≥ ⟨y, b⟩ − max f·Σ height·‖column‖₁`. The sum is at most
    /// `√(d+1)·‖x‖ ≤ √(d+1)·‖b‖` for the nearest x where no entries cancel; otherwise the fit's own stands in.
    fn least_distance(&self, blend: &Blend<F>, dual: &[F], peaks: &[Peak<F>], floor: F) -> F {
        let zero = self.curve.zero();
        let size = length(dual, zero);
        if blend.distance <= blend.noise || !size.normal() {
            return zero.clone();
        }
        // A maximum's value is known to a hundredth; doubling covers that and the fit's standing in.
        let highest = peaks.iter().fold(zero.clone(), |most, peak| most.larger(peak.value.clone())) + floor;
        let heights = blend.terms.iter().fold(length(self.target, zero), |sum, term| sum + &term.height);
        let mass = heights * zero.int(2 * self.target.len() as i32);
        ((dot(dual, self.target, zero) - highest * mass) / size - &blend.noise).larger(zero.clone())
    }
}
