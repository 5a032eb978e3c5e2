//! The pass that gives rows their rules, one row to a lane.
//!
//! One factorization says which ranks each lane should try. Then a rule is found and checked for each rank that occurs
//! in the group, and a lane keeps the last that passed. The default mode tries only the rank that the tolerance supports.
//!
//! Sizes are constants where that pays, so that loops unroll and numbers stay in registers: the number of moments for
//! the pass, and the number of nodes for a rule. These are separate functions, so their copies add and do not multiply.

use std::convert::Infallible;

use pulp::Simd;

use super::cells::{Cells, Room, UNDECIDED};
use super::dispatch::Kernel;
use super::group::Selection;
use super::job::Job;
use super::packed::Packed;
use super::units::{Units, survey};
use crate::algo::forecast::{Ranks, forecast};
use crate::algo::invert::{Criteria, Inversion, Passed, Plan, Roots, Spare, quarters, space};
use crate::answer::Outcome;
use crate::hankel::{Factor, Member};
use crate::scalar::{ANY, Mask, Vector};

/// The most nodes that are compiled as a constant.
const MOST_NODES: usize = 6;

/// Calls `$function::<S, F, N>` with `N` the `$size` if that is listed, and otherwise [`ANY`]. Only doubles on a processor
/// with vectors are worth the copies.
macro_rules! by_size {
    ($size:expr, [$($listed:literal)*], $function:ident $arguments:tt) => {
        match $size {
            $($listed if const { S::F64_LANES > 1 && matches!(F::ROOTS, Roots::Polynomial) } => {
                $function::<S, F, $listed> $arguments
            })*
            _ => $function::<S, F, ANY> $arguments,
        }
    };
}

/// Inverts the selected rows, and says whether it settled them all. Those that it did not are [`UNDECIDED`].
pub(super) struct Pass<'a, 'b> {
    pub job: &'a Job,
    pub cells: &'a mut Cells<'b>,
    pub rows: Selection<'a>,
}

impl Kernel for Pass<'_, '_> {
    type Output = bool;

    #[inline(always)]
    fn run<S: Simd, F: Packed>(self, simd: S, zero: F) -> bool {
        let is_plain = self.job.member == Member::Gauss && self.job.len == self.cells.len;
        by_size!(if is_plain { self.job.len / 2 } else { ANY }, [2 3 4 5 6], launch(self, simd, zero))
    }
}

/// How many numbers a pass needs: an inversion, the rule that is kept, and spare room. From 4 moments on it is at most
/// `12·len`.
const fn room(len: usize) -> usize {
    space(len) + 2 * (len / 2 + 1) + 4 * len
}

/// Spare room: `local` if it has a size, since nothing else can point into it.
#[inline(always)]
fn local_or<'a, F, const N: usize>(local: &'a mut [[F; N]; 8], shared: &'a mut [F]) -> Spare<'a, F> {
    quarters(if N == ANY { shared } else { local.as_flattened_mut() })
}

/// Enters the instruction set, with room for the work.
#[inline(never)]
fn launch<S: Simd, F: Packed, const N: usize>(pass: Pass, simd: S, like: F) -> bool {
    simd.vectorize(
        #[inline(always)]
        || {
            let (zero, mut exact, mut any);
            zero = like.int(0);
            let room: &mut [F] = if N != ANY {
                exact = [[zero; N]; 24];
                exact.as_flattened_mut()
            } else {
                any = Room::new();
                any.resize(room(pass.cells.len), zero);
                &mut any
            };
            groups::<S, F, N>(pass, simd, room)
        },
    )
}

#[inline(always)]
fn groups<S: Simd, F: Packed, const N: usize>(pass: Pass, simd: S, room: &mut [F]) -> bool {
    let (Pass { job, cells, rows }, zero) = (pass, room[0]);
    let (len, width, stride, plan) = match N {
        ANY => (job.len, cells.len, cells.stride, job.plan()),
        _ => (2 * N, 2 * N, N, Plan::new(2 * N, N, Member::Gauss)),
    };
    let (space, room) = room.split_at_mut(space(len));
    let (kept, spare) = room.split_at_mut(2 * stride);
    let (nodes, weights) = kept.split_at_mut(stride);
    let (mut criteria, mut settled) = (job.criteria(zero), true);

    let mut start = 0;
    while start < rows.len() {
        let group = rows.group(start, F::Part::WIDTH);
        start += F::Part::WIDTH;
        let mut work = Inversion::new(len, space);
        group.load(&cells.moments, width, work.moments);
        group.prefetch_next(&cells.moments, width, F::Part::WIDTH);
        let [is_modest, is_zero] = survey(work.moments);
        let mut is_empty = is_zero;
        if let Some(most) = job.direct {
            is_empty = work.moments[0].at_most(&zero.constant(most));
        }
        let mut units = None;
        if (!is_modest).any() {
            units = Some(Units::enter(simd, Inversion::new(len, space), &mut criteria, &is_modest));
            work = Inversion::new(len, space);
        }
        let is_finite = if let Some(units) = &units { units.is_finite } else { is_modest };

        let mut local = [[zero; N]; 8];
        let Ok(pivots) =
            work.factor::<N, _>(plan, &criteria, local_or(&mut local, spare), |_| Ok::<(), Infallible>(()));
        let (mut ranks, mut most) = (Ranks { first: pivots, last: pivots }, plan.pivots);
        if criteria.direct {
            let mut local = [[zero; N]; 8];
            ranks = forecast::<F, N>(&work, &pivots, &criteria, local_or(&mut local, spare));
            if F::ROOTS == Roots::Matrix {
                // The forecast has failed these rows once.
                ranks.first = zero.int(1);
            }
            if plan.member == Member::Lobatto {
                // Gauss's rule may have a node on an end, and then it is the only rule.
                ranks
                    .last
                    .assign_where(zero.int(most as i32).at_most(&ranks.last), zero.int(most as i32 + 1));
                most += 1;
            }
        }

        for kept in nodes.iter_mut().chain(weights.iter_mut()) {
            *kept = zero;
        }
        let (mut is_open, mut rank) = (is_finite & !is_empty, zero);
        let (mut is_realized, mut is_truncated) = (is_zero, is_empty);
        for pivots in 1..=most {
            let place = zero.int(pivots as i32);
            let wanted = is_open & ranks.first.at_most(&place) & place.at_most(&ranks.last);
            if !wanted.any() {
                continue;
            }
            let tried = if pivots == plan.pivots {
                plan
            } else {
                Plan { pivots: pivots.min(plan.pivots), member: Member::Gauss }
            };
            let (n, at) = (tried.nodes(), tried.member.ends());
            let trial = Trial {
                len,
                space,
                spare,
                criteria: &criteria,
                units: units.as_ref(),
                n,
                at,
                wanted: &wanted,
            };
            let passed = by_size!(n, [1 2 3 4 5 6], try_rule(trial, simd));
            let mut is_taken = wanted & passed.realized;
            (is_realized, is_open) = (is_realized | is_taken, is_open & !is_taken);
            if criteria.direct {
                is_taken = wanted & passed.truncated;
                // In doubles, a rank that was forecast to pass and did not is a matter of precision.
                let is_final = if F::ROOTS == Roots::Matrix { wanted } else { ranks.last.at_most(&place) };
                is_truncated = is_truncated | is_taken & is_final;
            }
            let work = Inversion::new(len, space);
            for j in 0..n {
                nodes[j].assign_where(is_taken, work.nodes[j]);
                weights[j].assign_where(is_taken, work.weights[j]);
            }
            rank.assign_where(is_taken, zero.int(n as i32));
        }
        if let Some(units) = units {
            units.reset(Inversion::new(len, space), &mut criteria);
        }

        let mut outcome = zero.int(UNDECIDED);
        outcome.assign_where(is_truncated, zero.int(Outcome::Truncated.code()));
        outcome.assign_where(is_realized, zero.int(job.success.code()));
        outcome.assign_where(!is_finite, zero.int(Outcome::NotFinite.code()));
        rank.assign_where(outcome.below(&zero), outcome);
        settled &= !(is_finite & !(is_realized | is_truncated)).any();
        group.store(nodes, &mut cells.nodes);
        group.store(weights, &mut cells.weights);
        group.store_integers(rank.high(), cells.ranks);
        if let Some(outcomes) = &mut cells.outcomes {
            group.store_integers(outcome.high(), outcomes);
        }
    }
    settled
}

/// One rule to find and check, with `n` nodes that include the ends in `at`. It is left in the inversion.
struct Trial<'a, F: Packed> {
    len: usize,
    space: &'a mut [F],
    spare: &'a mut [F],
    criteria: &'a Criteria<F>,
    units: Option<&'a Units<F>>,
    n: usize,
    at: Factor,
    wanted: &'a F::Mask,
}

#[inline(never)]
fn try_rule<S: Simd, F: Packed, const N: usize>(trial: Trial<F>, simd: S) -> Passed<F::Mask> {
    simd.vectorize(
        #[inline(always)]
        || {
            let Trial { len, space, spare, criteria, units, n, at, wanted } = trial;
            let (n, mut local) = (if N == ANY { n } else { N }, [[criteria.least.int(0); MOST_NODES + 1]; 4]);
            let spare = if N == ANY { spare } else { local.as_flattened_mut() };
            Inversion::new(len, space).find_rule::<N>((n, at), F::ROOTS, criteria, quarters(spare), *wanted);
            if let Some(units) = units {
                units.round(simd, &mut Inversion::new(len, space), n, at);
            }
            let passed = Inversion::new(len, space).check(n, criteria, quarters(spare));
            if let Some(units) = units {
                units.leave(simd, &mut Inversion::new(len, space), n, at);
            }
            passed
        },
    )
}
