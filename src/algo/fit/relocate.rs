//! Moves all the nodes at once, by one linear least-squares solve.
//!
//! With S the shift `m[k] → m[k+1]`, moments have the nodes of the polynomial q exactly when `q(S)·m = 0`. Write
//! the new polynomial as `q·σ`, with `σ = 1 + Σ cⱼ/(x − xⱼ)`. It annihilates the data a if
//!
//! ```text
//! a + Σ cⱼ·uⱼ = Σ wⱼ·(xⱼᵏ)        where (S − xⱼ)·uⱼ = a,
//! ```
//!
//! which is linear in c and w. The new nodes are the zeros of σ. This is the Steiglitz–McBride iteration, in
//! the basis of vector fitting: on data of the right rank it is exact from any start. With the fitted moments in
//! place of a in `uⱼ` it is a Gauss–Newton step, along the coefficients of q.
//!
//! Those coefficients are the reason. A step that adds to the nodes errs by its own square, which holds it to
//! the square root of the residual; this one errs by its product with the residual, and can be of order 1.

use super::target::{Fit, Target};
use crate::algo::measure::Place;
use crate::algo::secular::{Fraction, Secular};
use crate::scalar::Real;

/// A step is halved at most this often, to keep the nodes real or to lower the cost.
pub(super) const MOST_HALVINGS: usize = 10;

type Places<F> = Vec<Place<F>>;

/// A way to move the nodes that are not held.
pub(super) struct Step<F> {
    pub secular: Secular<F>,
    held: Vec<Place<F>>,
    /// The cost that the linear model predicts.
    pub predicted: f64,
}

impl<F: Real> Target<F> {
    /// Prony's nodes for the data, weighted by the present `places`, and the cost that it predicts.
    pub(super) fn relocated(&self, places: &[Place<F>], held: &[Place<F>]) -> Option<(Vec<Place<F>>, f64)> {
        let (mut places, mut held) = (places.to_vec(), held.to_vec());
        // A node that leaves the support is put on its end, and the others must then allow for that.
        loop {
            let mut step = self.step(&places, &held, &self.moments)?;
            let stopped;
            (places, stopped) = self.destination(&mut step)?;
            if !hold(&mut held, stopped) {
                return Some((places, step.predicted));
            }
        }
    }

    /// The Gauss–Newton step from `fit`. A node on an end stays there if the step would take it outside.
    pub(super) fn descent(&self, fit: &Fit<F>, held: &[Place<F>]) -> Option<Step<F>> {
        let mut held = held.to_vec();
        loop {
            let mut step = self.step(&fit.places, &held, &fit.moments)?;
            if !fit.places.iter().any(|place| self.is_end(place) && !held.contains(place)) {
                return Some(step);
            }
            let (_, mut stopped) = self.destination(&mut step)?;
            stopped.retain(|end| fit.places.contains(end));
            if !hold(&mut held, stopped) {
                return Some(step);
            }
        }
    }

    pub(super) fn is_end(&self, place: &Place<F>) -> bool {
        place.node().is_none_or(|x| self.ends.iter().any(|end| end == x))
    }

    fn step(&self, places: &[Place<F>], held: &[Place<F>], signal: &[F]) -> Option<Step<F>> {
        let both = places.contains(&Place::BothInfinities);
        let lagged: Vec<F> = signal.iter().zip(&self.onward).map(|(x, ratio)| x.times(ratio)).collect();
        let (mut columns, mut filtered) = (Vec::new(), Vec::new());
        let (mut fractions, mut kept) = (Vec::new(), Vec::new());
        for place in places {
            let peak = self.peak(place);
            columns.push(self.column(place, peak));
            if held.contains(place) || both && place.node().is_none() {
                kept.push(place.clone());
                continue;
            }
            // These two forms make σ about 1 at the middle row. With only the first, the solve could shrink
            // the residual of every row by drawing a large node in.
            let (fraction, column) = match place.node() {
                Some(x) if 2 * peak <= self.order() => {
                    (Fraction::Inner(x.clone()), self.recur(x, peak, self.zero(), Some(&lagged)))
                }
                Some(x) => (Fraction::Outer(x.clone()), self.recur(x, peak, self.zero(), Some(&signal[1..]))),
                None => {
                    let led = signal[1..].iter().zip(&self.back).map(|(x, ratio)| x.times(ratio));
                    (Fraction::Linear, led.chain([self.zero()]).collect())
                }
            };
            fractions.push(fraction);
            filtered.push(column);
        }
        columns.append(&mut filtered);
        let (solution, predicted) = self.combine(&columns)?;
        let coefficients = solution[places.len()..].iter().map(F::negated).collect();
        let reach = self.radius(self.order() - 1).larger(self.radius(self.order().saturating_sub(2)));
        Some(Step { secular: Secular { fractions, coefficients, reach }, held: kept, predicted })
    }

    /// Where `step` leads, once it is short enough to keep the nodes real, and the ends that stopped a node.
    pub(super) fn destination(&self, step: &mut Step<F>) -> Option<(Places<F>, Places<F>)> {
        let zeros = (0..MOST_HALVINGS).find_map(|_| {
            step.secular.zeros().or_else(|| {
                step.secular.halve();
                None
            })
        })?;
        let (mut places, mut stopped) = (step.held.clone(), Vec::new());
        for zero in zeros {
            let end = self.barrier(&zero);
            stopped.extend(end.clone());
            places.push(end.unwrap_or(zero));
        }
        Some((arranged(places), stopped))
    }

    /// The end through which `place` has left the support, if it has.
    fn barrier(&self, place: &Place<F>) -> Option<Place<F>> {
        let end = match (place.node(), &self.ends.lower, &self.ends.upper) {
            (Some(x), ..) if self.contains(x) => return None,
            (Some(x), Some(lower), Some(upper)) => {
                return Some(Place::At(if x < lower { lower } else { upper }.clone()));
            }
            (None, Some(_), Some(upper)) => return Some(Place::At(upper.clone())),
            (Some(x), Some(end), None) | (Some(x), None, Some(end)) => {
                // Far outside a half-line is just past its infinite end.
                let near = x.minus(end).absolute() < self.radius((self.order() - 1) / 2) + end.absolute();
                near.then(|| Place::At(end.clone()))
            }
            _ => None,
        };
        Some(end.unwrap_or(Place::Infinity))
    }
}

/// Adds `ends` to the places that are `held`, and says whether any was new.
fn hold<F: Real>(held: &mut Vec<Place<F>>, mut ends: Vec<Place<F>>) -> bool {
    ends.retain(|end| !held.contains(end));
    held.extend_from_slice(&ends);
    !ends.is_empty()
}

/// The places in rising order, each once.
pub(super) fn arranged<F: Real>(mut places: Vec<Place<F>>) -> Vec<Place<F>> {
    places.retain(|place| place.node().is_none_or(F::finite));
    places.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
    places.dedup();
    places
}
