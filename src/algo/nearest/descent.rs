//! Descends to the nearest point of the cone: polish the nodes, add the dual's maxima, and repeat.
//!
//! A fit x is nearest to b exactly when `⟨b − x, c(t)⟩` is zero at its own nodes and positive at no other. A
//! maximum of that dual is worth a term if the *gain*, its value over the part of its column that the fit cannot
//! imitate, is above the rounding error: that is how far the term would move the fit. The value alone would miss
//! the terms that smooth data needs, whose columns are within 10⁻¹⁵ of the others' span.

use std::cmp::Ordering;

use super::Step;
use super::blend::Blend;
use super::curve::{Curve, Term};
use super::newton::Model;
use super::peaks::{Finder, Peak};
use super::stride::Stride;
use crate::error::{Halt, Reason};
use crate::scalar::{Real, dot, length};

/// Newton's steps between two searches of the dual.
const MOST_STEPS: usize = 40;

/// While terms are missing, the nodes are polished only until a step is this many bits below the distance.
const ROUGH_BITS: i64 = 3;

/// After this many rounds that bring the fit no nearer, as far as rounding can show, it is going in circles.
const MOST_IDLE_ROUNDS: usize = 4;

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

impl<F: Real> Landing<F> {
    /// With no dual to search.
    fn plain(blend: Blend<F>) -> Self {
        Self { peaks: Vec::new(), least: blend.noise.int(0), doubt: blend.noise.clone(), blend }
    }
}

impl<F: Real> Descent<'_, F> {
    pub fn run(&self, start: Vec<Term<F>>) -> Result<Landing<F>, Halt> {
        let mut blend = Blend::new(start, self.target);
        let (mut rough, mut tidied, mut idle) = (true, false, 0);
        // A round adds a term at least, and there are at most d/2 + 1; the rest is for those that leave again.
        let rounds = 100 + 4 * self.target.len();
        for round in 0..rounds {
            let (model, settled) = self.polish(&mut blend, rough, &|| (self.step)(round, rounds))?;
            if !(blend.distance.finite() && model.decrement.finite()) {
                return Err(Reason::Range.into());
            }
            if blend.distance <= blend.noise {
                self.tidy(&mut blend)?;
                return Ok(Landing::plain(blend));
            }
            let dual = if settled { model.dual(&blend) } else { blend.residual() };
            let (peaks, floor) = self.finder.peaks(&dual, &blend.terms)?;
            let least = self.least_distance(&blend, &dual, &peaks, &floor);
            if self.threshold.is_some_and(|threshold| blend.distance <= *threshold || least > *threshold) {
                return Ok(Landing { doubt: blend.distance.minus(&least), blend, peaks, least });
            }
            let (fresh, doubt) = worthwhile(&peaks, &blend, &model, settled);
            if fresh.is_empty() && rough && model.decrement > blend.noise {
                rough = false;
            } else if !fresh.is_empty() && idle < MOST_IDLE_ROUNDS && !tidied {
                let before = blend.distance.clone();
                blend = self.enlarge(blend, settled.then_some(model), fresh);
                let gained = before - &blend.distance;
                idle = if gained > blend.noise { 0 } else { idle + 1 };
                rough = gained > blend.distance.shifted(-3 * ROUGH_BITS);
            } else if !tidied && self.tidy(&mut blend)? {
                tidied = true;
            } else {
                let doubt = doubt.larger(self.hidden_gain(&blend, &model, &dual, &floor));
                return Ok(Landing { blend, peaks, least, doubt });
            }
        }
        Err(Reason::Convergence.into())
    }

    /// Adds terms: within a step of the model if that can be trusted, and else with the other nodes at rest.
    fn enlarge(&self, blend: Blend<F>, model: Option<Model<F>>, fresh: Vec<Term<F>>) -> Blend<F> {
        if let Some(mut model) = model {
            model.admit(&blend, fresh.iter().cloned());
            if let Some((next, _)) = Stride::new(self.curve, &blend, &model).take(self.target, &mut 1.0) {
                return next;
            }
        }
        Blend::new(blend.terms.into_iter().chain(fresh).collect(), self.target)
    }

    /// The nearest point that uses only these terms, by Lawson and Hanson's outer loop.
    pub fn among(&self, allowed: Vec<Term<F>>) -> Landing<F> {
        let zero = self.curve.zero();
        let mut blend = Blend::new(allowed.clone(), self.target);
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
        Landing::plain(Blend::new(blend.terms, self.target))
    }

    /// Takes Newton's steps, and says whether they settled: to the rounding error, or if `rough` only so far
    /// that the terms still missing stand out.
    pub fn polish(
        &self,
        blend: &mut Blend<F>,
        rough: bool,
        step: &dyn Fn() -> Result<(), crate::Error>,
    ) -> Result<(Model<F>, bool), Halt> {
        let mut model = Model::new(self.curve, blend);
        let mut share = 1.0;
        for _ in 0..MOST_STEPS {
            step()?;
            if model.decrement <= blend.noise
                || rough && model.decrement <= blend.distance.shifted(-ROUGH_BITS)
            {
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
            if !nearer && model.decrement >= older.decrement {
                return Ok((model, true));
            }
        }
        Ok((model, false))
    }

    /// How far a maximum that is lost below the `floor` could move the fit. It needs a stretch between two nodes on
    /// which the dual does not come clear of the floor.
    fn hidden_gain(&self, blend: &Blend<F>, model: &Model<F>, dual: &[F], floor: &F) -> F {
        let zero = self.curve.zero();
        let mut nodes: Vec<&F> =
            blend.terms.iter().map(|term| &term.node).filter(|node| node.finite()).collect();
        nodes.sort_by(|a, b| a.partial_cmp(b).unwrap_or(Ordering::Equal));
        let gain = |pair: &[&F]| {
            let column = self.curve.term(pair[0].plus(pair[1]).shifted(-1), zero.clone()).column;
            let blur = length(&column, zero) * floor;
            (dot(dual, &column, zero).absolute() < blur.shifted(2))
                .then(|| blur / model.novelty(blend, &column))
        };
        nodes.windows(2).filter_map(gain).fold(zero.clone(), F::larger).smaller(blend.distance.clone())
    }

    /// For any y and any x in the cone, `‖y‖·‖b − x‖ ≥ ⟨y, b⟩ − max f·Σ height·‖column‖₁`. The sum is at most
    /// `√(d+1)·‖x‖ ≤ √(d+1)·‖b‖` for the nearest x where no entries cancel; otherwise the fit's own stands in.
    fn least_distance(&self, blend: &Blend<F>, dual: &[F], peaks: &[Peak<F>], floor: &F) -> F {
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

/// The terms at those maxima whose gain stands out from what the nodes have yet to do, and the largest of all these.
fn worthwhile<F: Real>(
    peaks: &[Peak<F>],
    blend: &Blend<F>,
    model: &Model<F>,
    settled: bool,
) -> (Vec<Term<F>>, F) {
    let noise = blend.noise.clone();
    let enough = if settled { noise.larger(model.decrement.clone()).shifted(1) } else { noise };
    let (mut fresh, mut largest) = (Vec::new(), model.decrement.clone());
    for Peak { term, product, .. } in peaks {
        let gain = product.over(&model.novelty(blend, &term.column).larger(product.machine_epsilon()));
        fresh.extend((gain > enough).then(|| term.clone()));
        largest = largest.larger(gain);
    }
    (fresh, largest)
}
