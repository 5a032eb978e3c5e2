//! Takes from a fit what the tolerance does not need: whole terms, and then the freedom of its outer nodes.

use super::relocate::arranged;
use super::target::{Fit, Place};
use super::{Attempt, Fitter};
use crate::error::Error;
use crate::scalar::Real;

/// A node is tried on an end if it is `2^NEAR` times closer to it than to its neighbour. The outer nodes of a
/// Gauss rule for a smooth density are 4 to 20 times closer, and should stay where they are.
const NEAR: i64 = 6;

impl<F: Real> Fitter<'_, F> {
    /// Drops terms from `fit` while the others can make up for them.
    pub fn prune(&mut self, mut fit: Fit<F>) -> Result<Fit<F>, Error> {
        while fit.places.len() > 1 {
            // The term that the others can best replace without moving is the one most likely to be spare.
            let without = |j: usize| self.target.weigh([&fit.places[..j], &fit.places[j + 1..]].concat());
            let rest = (0..fit.places.len()).filter_map(without).min_by(|a, b| a.cost.total_cmp(&b.cost));
            let Some(rest) = rest else { break };
            let held = self.anchor(&rest.places);
            let Some(shorter) = self.within(rest.places, &held)? else { break };
            fit = shorter;
        }
        Ok(fit)
    }

    /// Puts the outer nodes of `fit` on the ends that they are near, where the tolerance allows it. Finite ends
    /// come first, so that a tie does not make a limit.
    pub fn snap(&mut self, mut fit: Fit<F>) -> Result<Fit<F>, Error> {
        let mut held: Vec<_> = fit.places.iter().filter(|place| self.target.is_end(place)).cloned().collect();
        let ends = self.target.ends.clone();
        for (end, from_below) in [(ends.lower, true), (ends.upper, false)] {
            let mut nodes: Vec<&F> = fit.nodes().collect();
            if !from_below {
                nodes.reverse();
            }
            let (Some(end), Some(&outer)) = (end, nodes.first()) else { continue };
            let gap = nodes.get(1).map_or_else(|| outer.modulus(), |next| next.minus(outer).modulus());
            if end != *outer && end.minus(outer).modulus().shifted(NEAR) < gap {
                let moves = [(outer.clone(), Place::At(end))];
                self.replace(&mut fit, &mut held, &moves)?;
            }
        }
        if self.target.ends.iter().count() < 2 && !fit.places.contains(&Place::Infinity) {
            self.send_to_infinity(&mut fit, &mut held)?;
        }
        Ok(fit)
    }

    /// Tries the largest node as an excess, or on the line at odd order the largest two.
    fn send_to_infinity(&mut self, fit: &mut Fit<F>, held: &mut Vec<Place<F>>) -> Result<(), Error> {
        let mut nodes: Vec<F> = fit.nodes().cloned().collect();
        nodes.sort_by(|a, b| b.log2_size().total_cmp(&a.log2_size()));
        let ran_away = |count: usize| match &nodes[(count - 1).min(nodes.len())..] {
            [last, next, ..] => !next.vanishes() && next.modulus().shifted(NEAR) < last.modulus(),
            _ => false,
        };
        let mut moves: Vec<_> = nodes.iter().cloned().zip([Place::Infinity, Place::BothInfinities]).collect();
        if self.target.is_line()
            && self.target.order() % 2 == 1
            && ran_away(2)
            && self.replace(fit, held, &moves)?
        {
            return Ok(());
        }
        moves.truncate(1);
        if ran_away(1) && !held.contains(&Place::At(nodes[0].clone())) {
            self.replace(fit, held, &moves)?;
        }
        Ok(())
    }

    /// Moves nodes of `fit` to places where they are then `held`, if the tolerance allows it.
    fn replace(
        &mut self,
        fit: &mut Fit<F>,
        held: &mut Vec<Place<F>>,
        moves: &[(F, Place<F>)],
    ) -> Result<bool, Error> {
        let stays = |place: &&Place<F>| moves.iter().all(|(node, _)| place.node() != Some(node));
        let arrivals = moves.iter().map(|(_, place)| place.clone());
        let places = arranged(fit.places.iter().filter(stays).cloned().chain(arrivals.clone()).collect());
        let more: Vec<_> = held.iter().cloned().chain(arrivals).collect();
        let Some(moved) = self.within(places, &more)? else { return Ok(false) };
        (*fit, *held) = (moved, more);
        Ok(true)
    }

    /// The fit reached from `places`, if it is within the tolerance.
    pub fn within(&mut self, places: Vec<Place<F>>, held: &[Place<F>]) -> Attempt<F> {
        match self.settle(places, held)? {
            Some(fit) => self.level(&fit, held),
            None => Ok(None),
        }
    }
}
