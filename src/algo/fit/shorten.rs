//! Takes from a fit what the tolerance does not need: whole terms, and then the freedom of its outer nodes.

use super::relocate::arranged;
use super::target::Fit;
use super::{Attempt, Fitter};
use crate::algo::measure::Place;
use crate::error::Error;
use crate::scalar::Real;

/// A node is tried on an end if it is `2^NEAR` times closer to it than to its neighbour. The outer nodes of a
/// Gauss rule for a smooth density are 4 to 20 times closer, and should stay where they are.
const NEAR: f64 = 6.0;

impl<F: Real> Fitter<'_, F> {
    /// Drops terms from `fit` while the others can make up for them.
    pub fn prune(&mut self, mut fit: Fit<F>) -> Result<Fit<F>, Error> {
        while let Some(weakest) = self.target.weakest(&fit) {
            let mut places = fit.places.clone();
            places.remove(weakest);
            let held = self.anchor(&places);
            let Some(shorter) = self.within(places, &held)? else { break };
            fit = shorter;
        }
        Ok(fit)
    }

    /// Puts nodes of `fit` on the ends that they are near, or on 0, where the tolerance allows it. Infinity comes
    /// last, so that a tie does not make a limit.
    pub fn snap(&mut self, mut fit: Fit<F>) -> Result<Fit<F>, Error> {
        let mut held: Vec<_> = fit.places.iter().filter(|place| self.target.is_end(place)).cloned().collect();
        let marks: Vec<F> =
            self.target.ends.iter().cloned().chain(self.signed.then(|| self.target.zero())).collect();
        for mark in marks {
            let distance = |node: &F| node.minus(&mark).log2_size();
            let mut nodes: Vec<F> = fit.nodes().cloned().collect();
            nodes.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
            let Some(nearest) = nodes.first() else { break };
            let gap = nodes.get(1).map_or_else(|| nearest.log2_size(), distance);
            if *nearest != mark
                && distance(nearest) + NEAR < gap
                && !held.contains(&Place::At(nearest.clone()))
            {
                self.replace(&mut fit, &mut held, &[(nearest.clone(), Place::At(mark))])?;
            }
        }
        if self.target.ends.iter().count() < 2 {
            self.send_to_infinity(&mut fit, &mut held)?;
        }
        Ok(fit)
    }

    /// Tries the nodes that have run far from the rest as an excess. The line has room for two at odd order.
    fn send_to_infinity(&mut self, fit: &mut Fit<F>, held: &mut Vec<Place<F>>) -> Result<(), Error> {
        let room = if self.target.has_two_infinities() { 2 } else { 1 };
        let mut vacant: Vec<_> = [Place::Infinity, Place::BothInfinities].into_iter().take(room).collect();
        vacant.retain(|place| !fit.places.contains(place));
        let mut nodes: Vec<F> = fit.nodes().cloned().collect();
        nodes.sort_by(|a, b| b.log2_size().total_cmp(&a.log2_size()));
        let moves: Vec<_> = nodes.iter().cloned().zip(vacant).collect();
        for count in (1..=moves.len()).rev() {
            let ran_away =
                |next: &F| !next.vanishes() && next.log2_size() + NEAR < nodes[count - 1].log2_size();
            if nodes.get(count).is_some_and(ran_away) && self.replace(fit, held, &moves[..count])? {
                break;
            }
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
    fn within(&mut self, places: Vec<Place<F>>, held: &[Place<F>]) -> Attempt<F> {
        match self.settle(places, held)? {
            Some(fit) if !self.was_missed(&fit) => self.level(&fit, held),
            _ => Ok(None),
        }
    }

    /// Whether `fit` is out of tolerance and, by its cost, the one that the growth has already failed to level.
    fn was_missed(&self, fit: &Fit<F>) -> bool {
        let is_same =
            |(terms, cost): (usize, f64)| terms == fit.places.len() && (fit.cost - cost).abs() < 0.02;
        fit.worst() > self.budget && self.missed.is_some_and(is_same)
    }
}
