//! Fits a Gauss rule to all the entries of a row in another basis, by the Gauss–Newton method.
//!
//! The rule of r nodes has the first 2r entries with all their noise, and magnifies that noise in the later ones. Least squares spreads
//! it over all of them. If r nodes can fit, the rule starts with most of their digits, and a step or two find the rest.

use crate::algo::sensitivity::{Atom, Rows, responses};
use crate::algo::{Measure, confine};
use crate::error::{Error, Halt};
use crate::hankel::{Ends, Factor};
use crate::list::IntoVec;
use crate::scalar::{Arithmetic, Floating, Real, Wide};
use crate::solver::options::Settings;
use crate::solver::pose::InBasis;

/// The polish stops this many bits below the tolerance. That leaves fifteen sixteenths of it for rounding the rule to the answer's type.
const WELL_WITHIN_BITS: i64 = 4;

/// A step takes about 16 operations for each entry and each pair of nodes. Up to this many such pairs, it takes under a second.
const MOST_WORK: usize = 1 << 22;

/// The terms of a discrete measure are within so many of the least rank that the pivots prove. A smooth measure has dozens of ranks past that,
/// each nearly as good as the next, and a rule among them is polished only if a step takes a few milliseconds.
const NEAR_LEAST: usize = 3;
const MOST_WORK_PAST_LEAST: usize = 1 << 15;

/// A full step doubles the digits, so 16 reach any tolerance, and as many again may be damped. A start that needs more is not near a fit.
const MOST_STEPS: usize = 32;

/// A step is halved at most this often. One that is longer still would not be done within those steps.
const MOST_HALVINGS: i64 = 5;

/// A decimal digit, in whole bits. The errors are in units of the entries' scales.
const DIGIT_BITS: f64 = 3.0;

/// The errors have settled once two steps in a row change their length by less than this many bits. A rise is no reason to stop: a step that
/// moves ill-determined nodes much nearer first adds the square of its length to the errors, and the next steps take that back.
const SETTLED_BITS: f64 = 0.125;

/// Whether the errors of `rule` are so large that it is no start for a fit.
pub(super) fn has_no_digit<F: Real>(basis: &InBasis<F>, rule: &Measure<Wide<F>>) -> bool {
    Fit::new(basis, rule.clone()).length.log2_size() > -DIGIT_BITS
}

/// The `rule` once its errors have settled or are well within the tolerance. `None` if they are then not within it.
pub(super) fn polished<F: Real>(
    basis: &InBasis<F>,
    rule: &Measure<Wide<F>>,
    settings: &Settings,
) -> Result<Option<Measure<Wide<F>>>, Error> {
    let len = basis.entries.len();
    let rank = rule.nodes.len();
    if rank == 0 || 2 * rank > len {
        return Ok(None);
    }
    let mut fit = Fit::new(basis, rule.clone());
    let mut was_level = false;
    for _ in 0..MOST_STEPS {
        let Some(next) = fit.step(basis, settings)? else { return Ok(None) };
        let is_level = (fit.length.log2_size() - next.length.log2_size()).abs() < SETTLED_BITS;
        fit = next;
        if is_level && was_level || fit.length.shifted(WELL_WITHIN_BITS).below(&basis.tolerance) {
            break;
        }
        was_level = is_level;
    }
    Ok(fit.errors.iter().all(|error| error.absolute().below(&basis.tolerance)).then_some(fit.rule))
}

/// The `rule` with one node fewer: the two neighbours whose merging leaves the least errors become one, at their centre of mass.
pub(super) fn merged<F: Real>(basis: &InBasis<F>, rule: &Measure<Wide<F>>) -> Option<Measure<Wide<F>>> {
    let rank = rule.nodes.len();
    let merge = |j: usize| {
        let mut shorter = rule.clone();
        let gap = shorter.nodes.remove(j) - &shorter.nodes[j - 1];
        let weight = shorter.weights.remove(j);
        shorter.weights[j - 1] += &weight;
        shorter.nodes[j - 1] += gap * weight / &shorter.weights[j - 1];
        Fit::new(basis, shorter)
    };
    let best =
        (1..rank).map(merge).reduce(|best, next| if next.length.below(&best.length) { next } else { best });
    best.map(|fit| fit.rule)
}

/// Whether a rule of this `rank` is worth polishing or merging, where no fit has fewer nodes than the `least`.
pub(super) fn is_affordable(len: usize, rank: usize, least: usize) -> bool {
    len * rank * rank <= if rank <= least + NEAR_LEAST { MOST_WORK } else { MOST_WORK_PAST_LEAST }
}

struct Fit<F> {
    rule: Measure<Wide<F>>,
    scales: Vec<Wide<F>>,
    /// What the rule leaves of each entry, over its scale.
    errors: Vec<Wide<F>>,
    /// The Euclidean length of those.
    length: Wide<F>,
}

impl<F: Real> Fit<F> {
    fn new(basis: &InBasis<F>, rule: Measure<Wide<F>>) -> Self {
        let scales = basis.scales(&rule);
        let relative = |(error, scale): (Wide<F>, &Wide<F>)| {
            if scale.value.vanishes() { scale.clone() } else { error / scale }
        };
        let errors: Vec<_> = basis.errors(&rule).into_iter().zip(&scales).map(relative).into_vec();
        let length = errors.iter().fold(errors[0].int(0), |sum, error| sum + error.squared()).square_root();
        Self { rule, scales, errors, length }
    }

    /// The fit after one step, which is damped until it keeps the nodes in order and at least half of each weight.
    fn step(&self, basis: &InBasis<F>, settings: &Settings) -> Result<Option<Self>, Error> {
        let Some(direction) = self.direction(basis, settings)? else { return Ok(None) };
        let damped = |halvings: i64| {
            let moved = |(x, change): (&Wide<F>, &Wide<F>)| change.shifted(-halvings) + x;
            let mut nodes: Vec<_> = self.rule.nodes.iter().zip(&direction.nodes).map(moved).into_vec();
            let weights: Vec<_> = self.rule.weights.iter().zip(&direction.weights).map(moved).into_vec();
            confine(&mut nodes, &basis.ends, Factor::ONE);
            let keeps_weights =
                weights.iter().zip(&self.rule.weights).all(|(new, old)| old.below(&new.shifted(1)));
            (keeps_weights && nodes.is_sorted_by(Wide::below)).then(|| Measure::finite(nodes, weights))
        };
        Ok((0..=MOST_HALVINGS).find_map(damped).map(|rule| Self::new(basis, rule)))
    }

    /// The change of each node and weight. A node on an end is held there if it would move outward. `None` if the terms are too nearly
    /// dependent, so that fewer would do.
    fn direction(&self, basis: &InBasis<F>, settings: &Settings) -> Result<Option<Measure<Wide<F>>>, Error> {
        let like = &self.length.value.int(0);
        let progress = |done, total| Ok(settings.watch.step("fit", like.bits(), done, total)?);
        let is_at = |end: &Option<Wide<F>>, node: &Wide<F>| {
            end.as_ref().is_some_and(|end| end.minus(node).value.vanishes())
        };
        let Ends { lower, upper } = &basis.ends;
        let atom = |(node, weight): (&Wide<F>, &Wide<F>)| Atom {
            node: node.clone(),
            complement: None,
            weight: weight.clone(),
            is_at_end: is_at(lower, node) || is_at(upper, node),
            is_held: false,
        };
        let mut atoms: Vec<_> = self.rule.nodes.iter().zip(&self.rule.weights).map(atom).into_vec();
        loop {
            let scaled = Rows::InBasis(&basis.monic, &self.scales[..]);
            let found = match responses(&atoms, &[], self.errors.len(), scaled, like, &progress) {
                Ok(found) => found,
                Err(Halt::Fail(error)) => return Err(error),
                Err(_) => return Ok(None),
            };
            let changes =
                found.atoms.iter().map(|[node, weight]| (node.to(&self.errors), weight.to(&self.errors)));
            let (nodes, weights): (Vec<_>, Vec<_>) = changes.into_vecs();
            let moves_outward = |(atom, change): &(&mut Atom<F>, &Wide<F>)| {
                is_at(lower, &atom.node) && change.value.negative()
                    || is_at(upper, &atom.node) && change.value.positive()
            };
            match atoms.iter_mut().zip(&nodes).find(moves_outward) {
                Some((atom, _)) => atom.is_held = true,
                None => return Ok(Some(Measure::finite(nodes, weights))),
            }
        }
    }
}
