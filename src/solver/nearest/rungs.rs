//! The projection on the ladder: each rung starts from the nodes of the one below.
//!
//! An answer is *sound* once its error is a few roundings of the answer's type, relative to the norm of the
//! input. That is the promise. But a distance far below that norm has few digits then, and so has a small term;
//! so the climb goes on, within a limit, until the answer is [*sharp*](super::sharpness) too.

use std::cmp::Ordering;

use super::answer::Draft;
use super::covariance::Map;
use super::kept::{AllowedNodes, allowed_nodes, choices, of_single_term, runs};
use super::sharpness::{Below, EXTRA_BITS, faintest_bits, has_sharp_distance};
use super::starts::lift;
use super::weighting::Weighting;
use crate::algo::fit::{BestTerm, Projection, Request, is_strict, project};
use crate::answer::Decomposition;
use crate::error::{Error, Halt, Reason};
use crate::hankel::Ends;
use crate::list::{IntoVec, sort_by};
use crate::problem::Data;
use crate::scalar::{Number, Real, Wide};
use crate::solver::ladder::{Budget, GUARD_BITS, Rung, Task};
use crate::solver::options::{SOUND_EPSILONS, Settings};
use crate::solver::pose::Frame;

/// A kept entry must be met this many bits within what is allowed. The other three quarters are for rounding the terms.
const KEPT_MARGIN_BITS: f64 = 2.0;

/// A leap to the answer's precision takes twice the usual guard, since falling short would cost a rung of twice the bits.
const LEAP_GUARD_BITS: u32 = 2 * GUARD_BITS;

/// A rung with this many bits beyond the answer's is *wide*. A failure there costs seconds, so the first one ends the sharpening.
const WIDE_BITS: u32 = 512;

/// Newton's steps for each entry that a wide rung may take from one start, to sharpen a sound answer. It needs less than one as a rule,
/// but a descent that creeps among nearly dependent terms takes hundreds, and minutes.
const SHARPENING_STEPS: usize = 16;

/// A search that has failed past double-double, and fails again with this many times the bits, is not short of precision.
const FAILURE_FACTOR: u32 = 4;

/// Kept entries count as impossible once any point that has them is `2^FAR` times further away than both the input's norm
/// and the norm that they ask for themselves.
const FAR: f64 = 64.0;

/// Why a sound answer is not sharp.
#[derive(Clone, Copy)]
enum Lack {
    /// The input is exact, and its distance is still only rounding.
    Distance,
    /// Its numbers are short of bits: of so many, if that is known.
    Digits(Option<u32>),
    /// It may miss a term that is too faint for the precision.
    Terms,
}

pub(super) struct Projecting<'a> {
    data: &'a Data,
    weighting: &'a Weighting<'a>,
    kept: &'a [usize],
    nodes: AllowedNodes,
    settings: &'a Settings,
    most_terms: Option<usize>,
    /// The nodes of the rung below, infinite ones too. With a limit on the terms, those of each optimum that may be the best.
    starts: Vec<Vec<Number>>,
    /// The caller's nodes, which the first rung tries before any other start.
    pub warm_start: Option<Vec<Number>>,
    below: Below,
    /// The bits of the first rung past double-double on which the search failed.
    first_failure: Option<u32>,
    /// The bits that are asked of the next rung.
    next_bits: u32,
    /// The last sound answer.
    pub sound: Option<Draft>,
    /// What it lacks to be sharp.
    lack: Option<Lack>,
    /// Terms that give long data within their tolerance. Shorter data have shown that by their verdict.
    pub within_tolerance: Option<Decomposition<Number>>,
}

impl<'a> Projecting<'a> {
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
            warm_start: None,
            below: Below::default(),
            first_failure: None,
            next_bits: 0,
            sound: None,
            lack: None,
            within_tolerance: None,
        }
    }

    /// Allows at most so many terms, and looks for them from each of the `starts`.
    pub fn limit(&mut self, most_terms: usize, starts: Vec<Vec<Number>>) -> Result<(), Error> {
        self.most_terms = Some(most_terms);
        self.starts = starts;
        if most_terms == 1
            && !matches!(self.nodes, AllowedNodes::Pinned(_))
            && let Some(nodes) = of_single_term(self.data, self.kept, self.settings)
        {
            self.nodes = AllowedNodes::Pinned(nodes);
        }
        let is_possible = match &self.nodes {
            // A run of entries that does not pin the nodes is inside its cone, and needs a node for every two.
            AllowedNodes::Any | AllowedNodes::Unknown => {
                runs(self.data, self.kept).all(|run| run.len() <= 2 * most_terms)
            }
            AllowedNodes::Pinned(nodes) => !choices(nodes, self.most_terms).is_empty(),
        };
        if is_possible { Ok(()) } else { Err(Error::CannotKeep) }
    }

    /// Finds the nodes that exact kept entries determine to the rung's `bits`. With only the answer's, every rung would solve the same
    /// slightly wrong problem, and they would agree on it.
    fn refine_pinned_nodes(&mut self, bits: u32) -> Result<(), Error> {
        if matches!(self.nodes, AllowedNodes::Pinned(_))
            && self.data.is_exact()
            && bits > self.settings.format.bits()
        {
            let settings = self.settings.finer(bits);
            if let finer @ AllowedNodes::Pinned(_) = allowed_nodes(self.data, self.kept, &settings)? {
                self.nodes = finer;
            }
        }
        Ok(())
    }

    /// The ends of the support, and the map of a covariance, at the precision of `like`.
    fn ends_and_map<F: Real>(&self, like: &F) -> Result<(Ends<F>, Option<Map<F>>), Halt> {
        let is_open =
            |ends: &Ends<F>| ends.lower.is_none() || ends.upper.is_none() || ends.lower < ends.upper;
        let ends = Frame::default().round_ends(self.data, like).filter(is_open).ok_or(Reason::Range)?;
        let map = self.weighting.covariance.as_ref().map(|matrix| matrix.map(self.kept, like)).transpose()?;
        Ok((ends, map))
    }

    /// The best projection from any start. Those that may be as good become the starts of the next rung.
    fn project<F: Real>(&mut self, request: &Request<F>, rung: &Rung<F>) -> Result<Projection<F>, Halt> {
        let like = rung.zero();
        let Request { map, pinned, .. } = *request;
        let step = |done, total| rung.step("projection", done, total);
        let project_from = |start: Vec<Number>, is_warm: bool| {
            let start: Vec<F> = start.iter().map(|node| lift(node, like)).into_vec();
            project(&Request { start: &start, is_warm, ..*request }, &step)
        };
        // The problem is convex, so every descent that converges ends at the same point. One that does not leaves no trace.
        let mut found =
            match self.warm_start.take().filter(|_| !pinned).map(|start| project_from(start, true)) {
                Some(Ok(projection)) if projection.has_converged() => vec![projection],
                Some(Err(failure @ Halt::Fail(_))) => return Err(failure),
                _ => Vec::new(),
            };
        let starts = match &self.nodes {
            AllowedNodes::Pinned(nodes) => choices(nodes, self.most_terms),
            _ if found.is_empty() => self.starts.clone(),
            _ => Vec::new(),
        };
        let mut halt = Halt::from(Reason::Convergence);
        for start in starts {
            match project_from(start, false) {
                Ok(projection) => found.push(projection),
                Err(failure @ Halt::Fail(_)) => return Err(failure),
                Err(failure) => halt = failure,
            }
        }
        // One that has the kept entries comes before any that has not.
        let allowed = if pinned { like.rounded(&self.data.tolerance, 1) } else { like.int(0) };
        let unit = found.iter().map(|each| each.unit).max().unwrap_or(0);
        let rank = |each: &Projection<F>| {
            (each.violation > each.rounding.plus(&allowed), each.distance.shifted(each.unit - unit))
        };
        sort_by(&mut found, |a, b| rank(a).partial_cmp(&rank(b)).unwrap_or(Ordering::Equal));
        let Some(mut best) = found.first().cloned() else { return Err(halt) };
        found.retain(|each| each.may_be_as_near_as(&best));
        found.dedup_by(|later, kept| are_alike(&later.nodes, &kept.nodes));
        self.starts = found
            .iter()
            .chain(found.is_empty().then_some(&best))
            .map(|each| each.nodes.iter().map(F::to_number).into_vec())
            .into_vec();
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
        let violation = found.violation.log2_size();
        let tolerance = || self.data.tolerance.log2_size();
        match self.nodes {
            AllowedNodes::Pinned(_) if accurate && violation > allowed.max(tolerance() + 1.0) => {
                Err(Error::CannotKeep)
            }
            AllowedNodes::Pinned(_) => Ok(accurate),
            AllowedNodes::Unknown if violation > allowed && found.least.log2_size() > natural() + FAR => {
                Err(Error::CannotKeep)
            }
            _ => Ok(accurate && violation <= allowed - KEPT_MARGIN_BITS),
        }
    }

    /// What a sound answer lacks to be sharp. For exact input, its terms have the `error` that the rung below shows.
    fn lack<F: Real>(&self, request: &Request<F>, found: &Projection<F>, error: Option<f64>) -> Option<Lack> {
        let wanted = self.settings.format.bits();
        if !self.data.is_exact() {
            return (!has_sharp_distance(found, self.data, self.weighting, wanted))
                .then_some(Lack::Digits(None));
        }
        // Two rungs can agree on a distance of 0 that both have rounded away.
        if found.distance <= found.rounding {
            return Some(Lack::Distance);
        }
        let Some(error) = error else { return Some(Lack::Digits(None)) };
        let missing = error + f64::from(wanted);
        if missing > 0.0 {
            return Some(Lack::Digits(Some(missing as u32 + 1)));
        }
        let has_all_terms = match (&self.nodes, self.most_terms) {
            (AllowedNodes::Pinned(nodes), most_terms) => {
                found.nodes.len() >= nodes.len().min(most_terms.unwrap_or(usize::MAX))
            }
            // The rank binds, so a point with room for another term is not the optimum.
            (_, Some(most_terms)) => found.nodes.len() == most_terms,
            (_, None) => is_strict(request, found, error),
        };
        (!has_all_terms).then_some(Lack::Terms)
    }

    /// Whether the slopes of the distance are an inequality that the whole cone meets, in standard errors.
    fn has_inequality(&self) -> bool {
        self.weighting.has_errors() && self.kept.is_empty() && self.most_terms.is_none()
    }

    /// Leaves the rung with so many `bits`, on which the search itself has failed.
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

impl Task for Projecting<'_> {
    type Output = ();

    fn budget(&self) -> Budget {
        let wanted = self.settings.format.bits();
        let failure_bits = self.first_failure.map_or(u32::MAX, |bits| FAILURE_FACTOR * bits);
        let Some(lack) = self.lack else {
            return Budget::bits(wanted + EXTRA_BITS).failing_at(failure_bits);
        };
        let faintest = || if self.data.is_exact() { faintest_bits(self.data, self.weighting) } else { 0 };
        let bits = match lack {
            Lack::Terms => wanted + faintest(),
            // A term that the last of those rungs finds needs one more, of twice the bits, to show its digits.
            Lack::Distance | Lack::Digits(_) => (wanted + EXTRA_BITS).max(2 * (wanted + faintest())),
        };
        let wide = wanted + WIDE_BITS;
        let budget = Budget::bits(bits).failing_at(failure_bits.min(wide));
        // An answer without one digit of its distance is not worth keeping to save steps.
        if self.next_bits < wide || matches!(lack, Lack::Distance) {
            return budget;
        }
        budget.steps(SHARPENING_STEPS * self.data.entries.len() * self.starts.len())
    }

    fn attempt<F: Real>(&mut self, rung: &Rung<F>) -> Result<(), Halt> {
        let like = rung.zero();
        let bits = like.bits();
        let doubled = 2 * bits - 1;
        // Once the nodes are known to a double-double, Newton's method can go to any precision at once.
        let next = if bits == f64::MANTISSA_DIGITS {
            doubled
        } else {
            doubled.max(self.settings.format.bits() + LEAP_GUARD_BITS)
        };

        self.refine_pinned_nodes(bits)?;
        let entries = self.data.wide_entries(like);
        let scales = self.weighting.scales(&entries);
        let (ends, map) = match self.ends_and_map(like) {
            Err(Halt::Climb(reason, _)) => return Err(self.failed(reason, bits, next)),
            posed => posed?,
        };
        let best_term = BestTerm::new();
        let request = Request {
            map: map.as_deref(),
            kept: self.kept,
            pinned: matches!(self.nodes, AllowedNodes::Pinned(_)),
            most_terms: self.most_terms,
            best_term: Some(&best_term),
            answer_bits: self.settings.format.bits(),
            ..Request::new(&entries, &scales, &ends)
        };
        let found = match self.project(&request, rung) {
            Err(Halt::Climb(reason, _)) => return Err(self.failed(reason, bits, next)),
            found => found?,
        };

        let error = if self.data.is_exact() { self.below.error_of(&found, self.data) } else { None };
        if !self.is_sound(&found)? {
            // Half the working bits are more than rounding can explain.
            let stalled = found.rounding.log2_size() + f64::from(bits / 2) < found.error.log2_size()
                && found.violation <= found.rounding;
            return Err(if stalled {
                self.failed(Reason::Convergence, bits, next)
            } else {
                self.climb_to(Reason::Digits, next)
            });
        }
        let draft = Draft::new(self.data, &entries, &found, self.residual(&found), self.has_inequality());
        if self.data.is_long() {
            self.within_tolerance = draft.as_fit_of(self.data, self.settings)?;
            if self.within_tolerance.is_some() {
                return Ok(());
            }
        }
        self.sound = Some(draft);
        self.lack = if self.settings.fixed { None } else { self.lack(&request, &found, error) };
        match self.lack {
            None => Ok(()),
            Some(Lack::Digits(Some(missing))) => Err(self.climb_to(Reason::Digits, bits + missing)),
            Some(_) => Err(self.climb_to(Reason::Digits, doubled)),
        }
    }
}

/// Whether two starts have led to one optimum: their rising nodes share a quarter of their bits.
fn are_alike<F: Real>(a: &[F], b: &[F]) -> bool {
    let is_near =
        |(x, y): (&F, &F)| x == y || x.minus(y).absolute() < x.absolute().shifted(-i64::from(x.bits() / 4));
    a.len() == b.len() && a.iter().zip(b).all(is_near)
}
