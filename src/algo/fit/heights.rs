//! Nonnegative least squares on given nodes: the inner loop of Lawson and Hanson's method.
//!
//! From any nonnegative heights, step toward the unconstrained optimum until a height reaches zero, drop that
//! term, and repeat. The distance never grows, and the heights that remain are optimal for their nodes.

use super::curve::Term;
use super::objective::LeastSquares;
use crate::algo::qr::Qr;
use crate::list::copied;
use crate::scalar::{Real, length};

/// Terms with the positive heights that bring them nearest to the entries of an objective.
#[derive(Clone)]
pub(crate) struct Fit<F> {
    pub terms: Vec<Term<F>>,
    /// Of the terms' columns, in their order.
    pub qr: Qr<F>,
    /// `Qᵀ` times the residual, which starts with one zero for each term.
    pub reduced: Vec<F>,
    pub distance: F,
    /// The rounding error of the residual. A change in the fit that is smaller means nothing.
    pub noise: F,
}

impl<F: Real> Fit<F> {
    pub fn new(objective: &LeastSquares<F>, mut terms: Vec<Term<F>>) -> Self {
        let target = &*objective.target();
        let zero = objective.curve.zero().clone();
        let rounding = zero.machine_epsilon() * zero.constant(2.0 * (target.len() as f64).sqrt());
        let mut qr = Qr::new(target.len(), terms.len());
        let mut was_reversed = false;
        loop {
            while let Some(term) = terms.get(qr.columns()) {
                // A column within rounding of the span of the others adds nothing; nor does one of NaN.
                let column = objective.metric.apply(&term.column);
                if !(objective.metric.size(&column, term.peak) * &rounding)
                    .below(&qr.push(column.iter().cloned()))
                {
                    qr.truncate(qr.columns() - 1);
                    terms.remove(qr.columns());
                }
            }
            let mut reduced = copied(target);
            qr.reduce(&mut reduced);
            let best = qr.back_substitute(&reduced);
            let has_either_sign =
                |term: &Term<F>| objective.curve.has_two_infinities() && term.node == objective.curve.upper;
            let reversed =
                terms.iter().zip(&best).position(|(term, best)| best.negative() && has_either_sign(term));
            // A height that is negative both ways round is only rounding, and its term leaves below.
            was_reversed = reversed.is_some() && !was_reversed;
            if let Some(i) = reversed.filter(|_| was_reversed) {
                terms[i].column.iter_mut().for_each(|entry| *entry = entry.negated());
                qr.truncate(i);
                continue;
            }
            let blocked = terms.iter().zip(&best).enumerate().filter(|(_, (_, best))| !best.positive());
            let first = blocked
                .map(|(i, (term, best))| {
                    let room = term.height.minus(best);
                    (i, if room.positive() { term.height.over(&room) } else { zero.clone() })
                })
                .reduce(|least, next| if least.1 < next.1 { least } else { next });
            let Some((leaving, share)) = first else {
                terms.iter_mut().zip(best).for_each(|(term, best)| term.height = best);
                reduced[..terms.len()].fill(zero.clone());
                let size = terms.iter().fold(length(target, &zero), |size, term| size + &term.height);
                return Self {
                    distance: length(&reduced, &zero),
                    noise: (rounding * size)
                        .shifted(objective.metric.lost_bits() + objective.curve.columns.lost_bits()),
                    terms,
                    qr,
                    reduced,
                };
            };
            for (term, best) in terms.iter_mut().zip(best) {
                term.height = ((best - &term.height) * &share + &term.height).larger(zero.clone());
            }
            terms.remove(leaving);
            qr.truncate(leaving);
        }
    }

    pub fn nodes(&self) -> impl Iterator<Item = &F> {
        self.terms.iter().map(|term| &term.node)
    }

    pub fn finite_nodes(&self) -> impl Iterator<Item = &F> {
        self.nodes().filter(|node| node.finite())
    }

    /// The target less the fit, in the metric. Its error is [`noise`](Self::noise), but along the columns only
    /// ε of its length.
    pub fn residual(&self) -> Vec<F> {
        let mut residual = self.reduced.clone();
        self.qr.expand(&mut residual);
        residual
    }
}
