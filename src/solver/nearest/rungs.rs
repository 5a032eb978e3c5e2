//! The projection on the ladder: each rung starts from the nodes of the one below.
//!
//! An answer is *sound* once its error is a few roundings of the answer's type, relative to the norm of the
//! input. That is the promise. But a distance far below that norm has few digits then, and so has a small term;
//! so the climb goes on, within a limit, until the answer is *sharp* too.

use std::cmp::Ordering;

use super::answer::Draft;
use super::kept::{AllowedNodes, choices, runs};
use super::weighting::Weighting;
use crate::algo::fit::{Projection, Request, project};
use crate::error::{Error, Halt, Reason};
use crate::hankel::Ends;
use crate::problem::Data;
use crate::scalar::{Arithmetic, Number, Real, Wide};
use crate::solver::frame::Frame;
use crate::solver::ladder::{Budget, Rung, Task};
use crate::solver::settings::{SOUND_EPSILONS, Settings};
use crate::solver::starts::{are_alike, lift};

/// The bits that are sharp enough for the distance of rounded data, and that two rungs must share for their
/// difference to measure the lower one's error.
const SHARP_BITS: f64 = 12.0;

/// Sharpness is pursued this many bits beyond the answer's: the span of all doubles.
const MOST_EXTRA_BITS: u32 = 2048;

/// Newton's steps for each entry that a wide rung may take from one start, to sharpen a sound answer. It needs less than one as a rule,
/// but a descent that creeps among nearly dependent terms takes hundreds, and minutes.
const SHARPENING_STEPS: usize = 16;

/// A search that has failed past double-double, and fails again with this many times the bits, is not short of precision.
const FAILURE_FACTOR: u32 = 4;

/// Kept entries count as impossible once any point that has them is `2^FAR` times further away than both the input's norm
/// and the norm that they ask for themselves.
const FAR: f64 = 64.0;

pub(super) struct Rungs<'a> {
    data: &'a Data,
    weighting: &'a Weighting<'a>,
    kept: &'a [usize],
    nodes: AllowedNodes,
    settings: &'a Settings,
    most_terms: Option<usize>,
    /// The nodes of the rung below, infinite ones too. With a limit on the terms, those of each optimum that may be the best.
    starts: Vec<Vec<Number>>,
    /// What that rung found, and its bits.
    below: Option<(Vec<Number>, u32)>,
    /// The bits of the first rung past double-double on which the search failed.
    first_failure: Option<u32>,
    /// The bits that are asked of the next rung.
    next_bits: u32,
    /// The last sound answer.
    pub sound: Option<Draft>,
}

impl<'a> Rungs<'a> {
    pub fn new(
        data: &'a Data,
        weighting: &'a Weighting,
        kept: &'a [usize],
        nodes: AllowedNodes,
        settings: &'a Settings,
    ) -> Self {
        Self {
            data,
            weighting,
            kept,
            nodes,
            settings,
            most_terms: None,
            starts: vec![Vec::new()],
            below: None,
            first_failure: None,
            next_bits: 0,
            sound: None,
        }
    }

    /// Allows at most so many terms, and looks for them from each of the `starts`.
    pub fn limit(&mut self, most_terms: usize, starts: Vec<Vec<Number>>) -> Result<(), Error> {
        (self.most_terms, self.starts) = (Some(most_terms), starts);
        let is_possible = match &self.nodes {
            // A run of entries that does not pin the nodes is inside its cone, and needs a node for every two.
            AllowedNodes::Any | AllowedNodes::Unknown => {
                runs(self.data, self.kept).all(|run| run.len() <= 2 * most_terms)
            }
            AllowedNodes::Pinned(nodes) => !choices(nodes, self.most_terms).is_empty(),
        };
        if is_possible { Ok(()) } else { Err(Error::CannotKeep) }
    }

    /// The best projection from any start. Those that may be as good become the starts of the next rung.
    fn project<F: Real>(&mut self, entries: &[Wide<F>], rung: &Rung<F>) -> Result<Projection<F>, Halt> {
        let like = rung.zero();
        let is_open =
            |ends: &Ends<F>| ends.lower.is_none() || ends.upper.is_none() || ends.lower < ends.upper;
        let ends = Frame::default().round_ends(self.data, like).filter(is_open).ok_or(Reason::Range)?;
        let (starts, pinned) = match &self.nodes {
            AllowedNodes::Pinned(nodes) => (choices(nodes, self.most_terms), true),
            _ => (self.starts.clone(), false),
        };
        let scales = self.weighting.scales(entries);
        let map = self.weighting.covariance.as_ref().map(|matrix| matrix.map(self.kept, like)).transpose()?;
        let (kept, most_terms, map) = (self.kept, self.most_terms, map.as_deref());
        let request = Request { map, kept, pinned, most_terms, ..Request::new(entries, &scales, &ends) };
        let step = |done, total| rung.step("projection", done, total);
        let (mut found, mut halt) = (Vec::new(), Halt::from(Reason::Convergence));
        for start in starts {
            let start: Vec<F> = start.iter().map(|node| lift(node, like)).collect();
            match project(&Request { start: &start, ..request }, &step) {
                Ok(projection) => found.push(projection),
                Err(failure @ Halt::Fail(_)) => return Err(failure),
                Err(failure) => halt = failure,
            }
        }
        // One that has the kept entries comes before any that has not.
        let allowed = if pinned { like.rounded(&self.data.tolerance, 1) } else { like.int(0) };
        let rank =
            |each: &Projection<F>| (each.violation > each.rounding.plus(&allowed), each.distance.clone());
        found.sort_by(|a, b| rank(a).partial_cmp(&rank(b)).unwrap_or(Ordering::Equal));
        let Some(mut best) = found.first().cloned() else { return Err(halt) };
        let may_be_best =
            |each: &Projection<F>| each.distance.minus(&each.error) <= best.distance.plus(&best.error);
        found.retain(may_be_best);
        found.dedup_by(|later, kept| are_alike(&later.nodes, &kept.nodes));
        self.starts = found
            .iter()
            .chain(found.is_empty().then_some(&best))
            .map(|each| each.nodes.iter().map(F::to_number).collect())
            .collect();
        // A map that is rounded is the map of another covariance.
        let condition =
            map.into_iter().flatten().flatten().fold(like.clone(), |sum, entry| sum + entry.squared());
        best.error = best.error.larger(condition * like.machine_epsilon() * &best.distance);
        Ok(best)
    }

    /// `log₂` of the relative error that is promised.
    fn allowed<F>(&self, found: &Projection<F>) -> f64 {
        // Keeping entries costs bits that a fixed precision cannot make up.
        let lost = if self.settings.fixed { found.lost_bits as f64 } else { 0.0 };
        self.settings.format.epsilons(SOUND_EPSILONS, self.data.entries.len()).log2_size() + lost
    }

    /// What the terms of a sound answer may leave of its entries: the most that a kept one may miss by, and as much again for
    /// rounding them.
    fn residual<F>(&self, found: &Projection<F>) -> Number {
        let pinned =
            matches!(self.nodes, AllowedNodes::Pinned(_)).then(|| self.data.tolerance.log2_size() + 1.0);
        Wide::two_to(pinned.into_iter().fold(self.allowed(found), f64::max) + 1.0, &0.0).to_number()
    }

    /// Whether the moments and the kept entries are as near as promised; an error if the latter never will be.
    fn is_sound<F: Real>(&self, found: &Projection<F>) -> Result<bool, Error> {
        let allowed = self.allowed(found);
        let natural =
            || found.size.log2_size().max(self.weighting.size_from_kept(self.kept) - found.unit as f64);
        let accurate = found.error.log2_size() <= found.size.log2_size() + allowed;
        let (violation, tolerance) = (found.violation.log2_size(), self.data.tolerance.log2_size());
        match self.nodes {
            AllowedNodes::Pinned(_) if accurate && violation > allowed.max(tolerance + 1.0) => {
                Err(Error::CannotKeep)
            }
            AllowedNodes::Pinned(_) => Ok(accurate),
            AllowedNodes::Unknown if violation > allowed && found.least.log2_size() > natural() + FAR => {
                Err(Error::CannotKeep)
            }
            _ => Ok(accurate && violation <= allowed - 2.0),
        }
    }

    /// The bits that would make a sound answer sharp, or `None` if it is.
    ///
    /// For exact input every number is to be right in its last digit. The change from the rung below is that
    /// rung's error, and this rung's is smaller by the bits between them.
    fn bits_to_sharpen<F: Real>(&mut self, found: &Projection<F>) -> Option<u32> {
        let (like, wanted) = (&found.distance, f64::from(self.settings.format.bits()));
        let blur = found.error.log2_size() - found.distance.log2_size();
        if !self.data.is_exact() {
            // An inequality has the digits of the distance, and its users check it.
            let sharp = if self.weighting.has_errors() { wanted - SHARP_BITS } else { SHARP_BITS };
            return (blur > -sharp).then_some(2 * like.bits() - 1);
        }
        let measure = &found.measure;
        let distance = Wide::new(like.clone(), found.unit);
        let numbers = || measure.numbers().chain([&distance]);
        let (older, bits) =
            self.below.replace((numbers().map(Wide::to_number).collect(), like.bits())).unwrap_or_default();
        let widest = measure.nodes.iter().map(Wide::log2_size).fold(f64::NEG_INFINITY, f64::max);
        let change = |(i, (new, old)): (usize, (&Wide<F>, &Number))| {
            let counts_from_widest = i < measure.nodes.len() && self.data.support.straddles_zero();
            let size = if counts_from_widest { widest } else { new.log2_size() };
            let change = new.minus(&Wide::rounded(old, like));
            if change.value.vanishes() { f64::NEG_INFINITY } else { change.log2_size() - size }
        };
        let worst = numbers().zip(&older).enumerate().map(change).fold(-f64::from(bits), f64::max);
        if older.len() != numbers().count() || worst > -SHARP_BITS {
            return Some(2 * like.bits() - 1);
        }
        let needed = wanted + SHARP_BITS + f64::from(bits) + worst;
        (f64::from(like.bits()) < needed).then_some(needed as u32 + 1)
    }
}

impl Task for Rungs<'_> {
    type Output = ();

    fn budget(&self) -> Budget {
        let wanted = self.settings.format.bits();
        let budget = Budget::bits(wanted + MOST_EXTRA_BITS);
        let failure_bits = self.first_failure.map_or(u32::MAX, |bits| FAILURE_FACTOR * bits);
        if self.sound.is_none() {
            return budget.failing_at(failure_bits);
        }
        // A rung that can only sharpen the answer is not worth the seconds that a failure costs at this width.
        let wide = wanted + MOST_EXTRA_BITS / 4;
        let budget = budget.failing_at(failure_bits.min(wide));
        if self.next_bits < wide {
            return budget;
        }
        budget.steps(SHARPENING_STEPS * self.data.entries.len() * self.starts.len())
    }

    fn attempt<F: Real>(&mut self, rung: &Rung<F>) -> Result<(), Halt> {
        let like = rung.zero();
        let (bits, wanted) = (like.bits(), self.settings.format.bits());
        // Once the nodes are known to a double-double, Newton's method can go to any precision at once.
        let next = if bits == f64::MANTISSA_DIGITS { 2 * bits - 1 } else { (2 * bits - 1).max(wanted + 64) };
        let entries = self.data.wide_entries(like);
        let found = match self.project(&entries, rung) {
            Err(Halt::Climb(reason, _)) => return Err(self.failed(reason, bits, next)),
            found => found?,
        };
        let sound = self.is_sound(&found)?;
        let sharper = self.bits_to_sharpen(&found);
        if !sound {
            // Half the working bits are more than rounding can explain.
            let stalled = found.rounding.log2_size() + f64::from(bits / 2) < found.error.log2_size()
                && found.violation <= found.rounding;
            return Err(if stalled {
                self.failed(Reason::Convergence, bits, next)
            } else {
                self.climb_to(Reason::Digits, next)
            });
        }
        self.sound = Some(Draft::new(self.data, &entries, &found, self.residual(&found)));
        match sharper {
            Some(more) if !self.settings.fixed => Err(self.climb_to(Reason::Digits, more)),
            _ => Ok(()),
        }
    }
}

impl Rungs<'_> {
    fn failed(&mut self, reason: Reason, bits: u32, next: u32) -> Halt {
        if bits > 2 * f64::MANTISSA_DIGITS {
            self.first_failure.get_or_insert(bits);
        }
        self.climb_to(reason, next)
    }

    fn climb_to(&mut self, reason: Reason, bits: u32) -> Halt {
        self.next_bits = bits;
        Halt::Climb(reason, Some(bits))
    }
}
