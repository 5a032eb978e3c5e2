//! Takes from a fit, cheapest first, the terms that the others can replace and the freedom that a node does not use.

use super::curve::{Curve, Term, is_regular};
use super::heights::Fit;
use crate::error::Error;
use crate::list::{IntoVec, copied};
use crate::scalar::{Real, dot, length};

/// Simplifies `fit` while `refit` accepts the simpler terms, and says whether it did at all. A term is dropped, or moved
/// to one of the `places`, only if that should move the fit by less than `limit`.
pub(crate) fn prune<F: Real>(
    curve: &Curve<F>,
    fit: &mut Fit<F>,
    places: &[&F],
    limit: &F,
    refit: &mut dyn FnMut(Vec<Term<F>>) -> Result<Option<Fit<F>>, Error>,
) -> Result<bool, Error> {
    let freedom =
        |fit: &Fit<F>| fit.terms.len() + fit.terms.iter().filter(|term| is_loose(curve, term)).count();
    let mut changed = false;
    let mut may_drop = true;
    // Every pass lowers the freedom or ends the drops, which bounds their number.
    while let Some(terms) = simpler(curve, &fit.terms, places, limit, may_drop) {
        let is_drop = terms.len() < fit.terms.len();
        match refit(terms)?.filter(|trial| freedom(trial) < freedom(fit)) {
            Some(trial) => {
                *fit = trial;
                changed = true;
            }
            // One heavy row makes all columns nearly parallel, and every drop look cheap. That says nothing against a move.
            None if is_drop => may_drop = false,
            None => break,
        }
    }
    Ok(changed)
}

fn is_loose<F: Real>(curve: &Curve<F>, term: &Term<F>) -> bool {
    is_regular(&term.node) && !curve.is_end(&term.node)
}

/// The terms after the one simplification that should move the fit least.
fn simpler<F: Real>(
    curve: &Curve<F>,
    terms: &[Term<F>],
    places: &[&F],
    limit: &F,
    may_drop: bool,
) -> Option<Vec<Term<F>>> {
    let mut least = limit.clone();
    let mut choice = None;
    let squares: Vec<F> = terms.iter().map(|term| dot(&term.column, &term.column, limit)).into_vec();
    for (i, term) in terms.iter().enumerate() {
        let moves = places.iter().filter_map(|&place| Some((cost_to_move(curve, term, place)?, Some(place))));
        for (cost, place) in moves.chain(may_drop.then(|| (cost_to_drop(terms, &squares, i), None))) {
            if cost < least {
                least = cost;
                choice = Some((i, place));
            }
        }
    }
    let (i, place) = choice?;
    let mut terms = copied(terms);
    let old = terms.remove(i);
    terms.extend(place.map(|place| curve.term(place.clone(), old.height)));
    Some(terms)
}

/// How far the fit moves if the term goes to `place`; `None` if that is not near.
fn cost_to_move<F: Real>(curve: &Curve<F>, term: &Term<F>, place: &F) -> Option<F> {
    let delta = if !is_loose(curve, term) || !curve.contains(place) {
        None
    } else if is_regular(place) {
        Some((place.minus(&term.node) / &term.node).absolute())
    } else if place.vanishes() {
        curve.columns.is_near(term, place).then(|| term.height.int(1))
    } else {
        let same_side = curve.is_closed() || place.negative() == term.node.negative();
        (curve.columns.is_near(term, place) && same_side).then(|| term.height.int(1))
    };
    Some(delta? * length(&curve.columns.tangent(term), curve.zero()) * &term.height)
}

/// How far the fit moves without term `i`. Each taller one can imitate it up to the square of the angle between them.
fn cost_to_drop<F: Real>(terms: &[Term<F>], squares: &[F], i: usize) -> F {
    let Term { column, height, .. } = &terms[i];
    let taller = terms.iter().enumerate().filter(|(j, other)| *j != i && other.height >= *height);
    taller.fold(height.clone(), |cost, (j, other)| {
        let cosine_squared = dot(column, &other.column, height).squared() / squares[i].times(&squares[j]);
        cost * (height.int(1) - cosine_squared).absolute()
    })
}
