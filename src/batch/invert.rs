//! The pass that gives rows their rules, one row to a lane.
//!
//! One factorization says which ranks each lane should try. Then a rule is found and checked for each rank that occurs
//! in the group, and a lane keeps the last that passed. The default mode tries only the rank that the tolerance supports.
//!
//! Sizes are constants where that pays, so that loops unroll and numbers stay in registers: the number of moments for
//! the pass, and the number of nodes for a rule. These are separate functions, so their copies add and do not multiply.

use std::convert::Infallible;

use pulp::Simd;

use super::cells::{Cells, Scratch, Table, UNDECIDED};
use super::dispatch::LaneWork;
use super::group::Selection;
use super::job::Job;
use super::packed::{Packed, exchange_parts, round_to_singles};
use super::units::{LaneUnits, modest_and_zero};
use crate::algo::forecast::{Ranks, forecast};
use crate::algo::invert::{Criteria, Inversion, Passed, Plan, Roots, Spare, quarters, space, spare_space};
use crate::algo::reflect;
use crate::answer::Outcome;
use crate::hankel::Member;
use crate::scalar::{ANY, Floating, Format, Mask, Vector, unroll, vectorized};

/// Calls `$function::<S, F, N>` with `N` the `$size` if that is listed, and otherwise [`ANY`]. Only doubles on a processor
/// with vectors are worth the copies.
macro_rules! by_size {
    ($size:expr, [$($listed:literal)*], $function:ident $arguments:tt) => {
        match $size {
            $($listed if const { S::F64_LANES > 1 && F::IS_DOUBLE } => $function::<S, F, $listed> $arguments,)*
            _ => $function::<S, F, ANY> $arguments,
        }
    };
}

/// Inverts the selected rows, and says whether it settled them all. Those that it did not are [`UNDECIDED`].
pub(super) struct Pass<'a, 'b> {
    pub job: &'a Job<'a>,
    pub cells: &'a mut Cells<'b>,
    pub rows: Selection<'a>,
}

impl LaneWork for Pass<'_, '_> {
    type Output = bool;

    #[inline(always)]
    fn run<S: Simd, F: Packed>(&mut self, simd: S, zero: F) -> bool {
        let is_plain = self.job.member == Member::Gauss
            && self.job.len == self.cells.len
            && self.job.len == 2 * self.cells.stride;
        by_size!(if is_plain { self.job.len / 2 } else { ANY }, [2 3 4 5 6], invert(self, simd, &zero))
    }
}

/// The pass, for Gauss rules of `N` nodes from whole rows, or for any.
#[inline(never)]
fn invert<S: Simd, F: Packed, const N: usize>(pass: &mut Pass, simd: S, like: &F) -> bool {
    vectorized(
        simd,
        #[inline(always)]
        || {
            let job = pass.job;
            let cells = &mut *pass.cells;
            let rows = pass.rows;
            let zero = like.int(0);
            let (len, width, stride, plan) = match N {
                ANY => (job.len, cells.len, cells.stride, job.plan()),
                _ => (2 * N, 2 * N, N, Plan::new(2 * N, N, Member::Gauss)),
            };
            // An inversion and the rule that is kept take 11·N + 5 numbers, and a length can only be a multiple of N.
            let mut fixed = Aligned([[zero; N]; 14]);
            let mut any = Scratch::new();
            if N == ANY {
                any.resize(space(len) + 2 * stride + spare_space(len), zero);
            }
            let room = if N == ANY { &mut any } else { fixed.0.as_flattened_mut() };
            let (space, room) = room.split_at_mut(space(len));
            let (kept, spare) = room.split_at_mut(2 * stride);
            let (nodes, weights) = kept.split_at_mut(stride);
            let mut criteria = job.criteria(zero);
            let mut start = 0;
            let mut settled = true;

            while start < rows.len() {
                let group = rows.group(start, F::Part::WIDTH);
                start += F::Part::WIDTH;
                let moments = Inversion::new(len, space).moments;
                if const { !F::IS_DOUBLE }
                    && let Some(lows) = &cells.lows
                {
                    group.load(&Table::Rows(lows.moments), width, moments);
                    exchange_parts(moments);
                }
                group.load(&cells.moments, width, moments);
                group.prefetch_next(&cells.moments, width, F::Part::WIDTH);
                group.prefetch_next(&cells.nodes, stride, F::Part::WIDTH);
                group.prefetch_next(&cells.weights, stride, F::Part::WIDTH);
                let lanes = LoadedGroup { len, plan, space, spare, criteria: &mut criteria };
                let [rank, outcome] = lanes.solve::<S, N>(simd, job, nodes, weights);
                let undecided = zero.int(UNDECIDED);
                settled &= !outcome.at_most(&undecided).any();
                group.store(nodes, &mut cells.nodes);
                group.store(weights, &mut cells.weights);
                if const { !F::IS_DOUBLE }
                    && let Some(lows) = &mut cells.lows
                {
                    for (numbers, table) in
                        [(&mut *nodes, &mut *lows.nodes), (&mut *weights, &mut *lows.weights)]
                    {
                        exchange_parts(numbers);
                        group.store(numbers, &mut Table::Rows(table));
                    }
                }
                group.store_integers(F::choose(outcome.below(&zero), outcome, rank).high(), cells.ranks);
                if let Some(outcomes) = &mut cells.outcomes {
                    group.store_integers(outcome.high(), outcomes);
                }
            }
            settled
        },
    )
}

/// A single row is copied by whole vectors, and a load waits for a store that straddles two cache lines.
#[repr(align(64))]
struct Aligned<T>(T);

/// A group's moments, loaded into the `space` of an [`Inversion`].
struct LoadedGroup<'a, F> {
    len: usize,
    /// The rule that rests on all the moments.
    plan: Plan,
    space: &'a mut [F],
    /// Empty where the sizes are constants.
    spare: &'a mut [F],
    criteria: &'a mut Criteria<F>,
}

impl<F: Packed> LoadedGroup<'_, F> {
    /// Fills in each lane's `nodes` and `weights`, and gives their number and the code of the outcome.
    #[inline(always)]
    fn solve<S: Simd, const N: usize>(
        mut self,
        simd: S,
        job: &Job,
        nodes: &mut [F],
        weights: &mut [F],
    ) -> [F; 2] {
        let len = self.len;
        let plan = self.plan;
        let zero = self.criteria.least.int(0);
        let moments = Inversion::new(len, self.space).moments;
        let [is_modest, is_zero] = modest_and_zero(moments);
        let is_empty =
            if let Some(most) = job.direct { moments[0].at_most(&zero.constant(most)) } else { is_zero };
        let mut units = None;
        let mut is_finite = is_modest;
        if (!is_modest).any() {
            is_finite =
                units.insert(LaneUnits::enter(simd, len, self.space, self.criteria, is_modest)).is_finite;
        }
        if job.format == Format::Single && job.direct.is_some() {
            Inversion::new(len, self.space).grains.fill(zero.constant(job.format.grain()));
        }
        let Ranks { first, last, fits: should_fit } = self.ranks::<N>(job);

        nodes.fill(zero);
        weights.fill(zero);
        let mut is_open = is_finite & !is_empty;
        let mut is_realized = is_zero;
        let mut is_truncated = is_empty;
        let mut rank = zero;
        unroll::<N>(
            plan.nodes(),
            #[inline(always)]
            |k| {
                let place = zero.int(k as i32 + 1);
                let wanted = is_open & first.at_most(&place) & place.at_most(&last);
                if !wanted.any() {
                    return true;
                }
                let tried = plan.candidate(k + 1);
                let trial = &mut Trial {
                    len,
                    plan: tried,
                    space: self.space,
                    spare: self.spare,
                    criteria: self.criteria,
                    format: job.format,
                    wanted,
                };
                let mut passed = by_size!(tried.nodes(), [1 2 3 4 5 6], try_rule(trial, simd));
                if const { !F::IS_DOUBLE } && job.direct.is_some() {
                    passed = try_reflected(trial, passed, simd);
                }
                if let Some(units) = &units {
                    passed = units.leave(simd, len, self.space, tried, self.criteria);
                }

                let fits = wanted & passed.realized;
                let is_taken = if job.direct.is_some() { fits | wanted & passed.truncated } else { fits };
                is_realized = is_realized | fits;
                is_open = is_open & !fits;
                if F::IS_DOUBLE {
                    // A rule that was forecast to pass may fail for want of precision, if only on a late moment, and then
                    // double-double decides.
                    is_open = is_open & (is_taken | !wanted);
                    is_truncated = is_truncated | is_taken & last.at_most(&place) & !should_fit;
                } else {
                    is_truncated = is_truncated | is_taken;
                }
                let work = Inversion::new(len, self.space);
                if is_taken.any() {
                    for j in 0..tried.nodes() {
                        nodes[j].assign_where(is_taken, work.nodes[j]);
                        weights[j].assign_where(is_taken, work.weights[j]);
                    }
                }
                rank.assign_where(is_taken, zero.int(tried.nodes() as i32));
                is_open.any()
            },
        );
        if let Some(units) = &units {
            units.reset(Inversion::new(len, self.space), self.criteria);
        }

        let mut outcome = zero.int(UNDECIDED);
        outcome.assign_where(is_truncated, zero.int(Outcome::Truncated.code()));
        outcome.assign_where(is_realized, zero.int(job.success.code()));
        outcome.assign_where(!is_finite, zero.int(Outcome::NotFinite.code()));
        [rank, outcome]
    }

    /// Factors the moments, and gives the numbers of pivots whose rules are worth trying. One more than all of them stands
    /// for Gauss's rule in place of Lobatto's.
    #[inline(always)]
    fn ranks<const N: usize>(&mut self, job: &Job) -> Ranks<F> {
        let mut work = Inversion::new(self.len, self.space);
        let criteria = &*self.criteria;
        let zero = criteria.least.int(0);
        let mut local = [[zero; N]; 8];
        let Ok(pivots) = work.factor::<N, _>(self.plan, criteria, local_or(&mut local, self.spare), |_| {
            Ok::<(), Infallible>(())
        });
        if !criteria.direct {
            let mut local = [[zero; N]; 8];
            let spare = if N == ANY { &mut *self.spare } else { local.as_flattened_mut() };
            let supported = work.supported::<N>(&pivots, criteria, spare);
            return Ranks { first: supported, last: supported, fits: zero.below(&supported) };
        }
        let mut local = [[zero; N]; 8];
        let Ranks { first, mut last, fits } = forecast::<F, N>(
            &work,
            &pivots,
            (criteria, &zero.constant(job.tolerance.sqrt())),
            local_or(&mut local, self.spare),
        );
        if self.plan.member == Member::Lobatto {
            // If Gauss's rule has a node on an end, it is the only rule.
            let all = zero.int(self.plan.pivots as i32);
            last.assign_where(all.at_most(&last), all + zero.int(1));
        }
        // A row that reaches double-double has had a forecast fail.
        Ranks { first: if F::IS_DOUBLE { first } else { zero.int(1) }, last, fits }
    }
}

/// One rule to find and check in the `wanted` lanes. It is left in the inversion.
struct Trial<'a, F: Packed> {
    len: usize,
    plan: Plan,
    space: &'a mut [F],
    spare: &'a mut [F],
    criteria: &'a Criteria<F>,
    /// The rule is checked as this stores it.
    format: Format,
    wanted: F::Mask,
}

#[inline(never)]
fn try_rule<S: Simd, F: Packed, const N: usize>(trial: &mut Trial<F>, simd: S) -> Passed<F::Mask> {
    vectorized(
        simd,
        #[inline(always)]
        || {
            // Captured field by field, the trial would be copied, and the copy would wait for the stores that made it.
            let trial = &mut *trial;
            let mut work = Inversion::new(trial.len, trial.space);
            let criteria = trial.criteria;
            let n = if N == ANY { trial.plan.nodes() } else { N };
            let mut local = [[criteria.least.int(0); N]; 8];
            let roots = if F::IS_DOUBLE { Roots::Polynomial } else { Roots::Matrix };
            let at = trial.plan.member.ends();
            work.find_rule::<N>((n, at), roots, criteria, local_or(&mut local, trial.spare), trial.wanted);
            if trial.format == Format::Single {
                round_to_singles(&mut work.nodes[..n], criteria.direct);
                round_to_singles(&mut work.weights[..n], criteria.direct);
            }
            let mut passed = work.check(n, criteria, local_or(&mut local, trial.spare)[0]);
            if !F::IS_DOUBLE && criteria.direct && trial.format == Format::Double {
                // The nodes must also be distinct as doubles.
                for pair in work.nodes[..n].windows(2) {
                    let rises = pair[0].high().below(pair[1].high());
                    passed =
                        Passed { realized: passed.realized & rises, truncated: passed.truncated & rises };
                }
            }
            passed
        },
    )
}

/// Gives the lanes whose `plain` rule misses a moment [a second try](reflect::try_reflected).
#[inline(always)]
fn try_reflected<S: Simd, F: Packed>(
    trial: &mut Trial<F>,
    plain: Passed<F::Mask>,
    simd: S,
) -> Passed<F::Mask> {
    let Trial { len, plan, criteria, format, wanted, .. } = *trial;
    reflect::try_reflected(
        (len, trial.space),
        plan,
        &criteria.ends,
        (wanted, plain),
        #[inline(always)]
        |space| {
            let trial = &mut Trial { len, plan, space, spare: trial.spare, criteria, format, wanted };
            try_rule::<S, F, ANY>(trial, simd)
        },
    )
}

/// Spare room for 2·N moments: `local` if it has a size, since nothing else can point into it.
#[inline(always)]
fn local_or<'a, F, const N: usize>(local: &'a mut [[F; N]; 8], shared: &'a mut [F]) -> Spare<'a, F> {
    quarters(if N == ANY { shared } else { local.as_flattened_mut() })
}
