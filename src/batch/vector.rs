//! Runs the direct inversion over many rows, one to a lane, with the instruction set chosen at run time.
//!
//! Rows go through in passes. The first tries the full rank on all of them, and each later one gathers the rows
//! that support one lower rank into full vectors. What is left repeats the passes in double-double.

use pulp::{Arch, Scalar, Simd};

use super::group::{Group, Packed, prefetch};
use crate::algo::invert::{Inversion, Plan, space};
use crate::hankel::{Ends, Member};
use crate::problem::Support;
use crate::scalar::{Floating, Lanes, Mask, Real, Twofold, Vector};
use crate::solver::criteria;

/// The widest instructions that a [`Batch`](crate::Batch) may use. All give the same bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Instructions {
    /// The best that the processor has: AVX-512, AVX2, NEON or none.
    #[default]
    Auto,
    /// At most AVX2, for processors that slow their clock under AVX-512.
    Avx2,
    /// No vector instructions.
    Scalar,
}

impl Instructions {
    #[inline]
    fn arch(self) -> Arch {
        match self {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Avx2 => pulp::x86::V3::try_new().map_or(Arch::Scalar, Arch::V3),
            Self::Scalar => Arch::Scalar,
            _ => Arch::new(),
        }
    }
}

/// Rows of up to this many moments need no allocation.
const STACK_LEN: usize = 20;

/// Fewer rows than this are faster one at a time than in a vector that is nearly empty.
const FEW: usize = 3;

/// What the rows share.
pub(super) struct Job {
    len: usize,
    member: Member,
    ends: Ends<Twofold<f64>>,
    signed: bool,
    tolerance: f64,
    arch: Arch,
}

/// Rows in, and rules out. A row that is not solved has a negative rank: minus the pivots that it supports, or
/// [`UNSUPPORTED`].
pub(super) struct Rows<'a> {
    pub moments: &'a [f64],
    pub nodes: &'a mut [f64],
    pub weights: &'a mut [f64],
    pub ranks: &'a mut [i32],
}

const UNSUPPORTED: i32 = i32::MIN;

impl Rows<'_> {
    /// The most pivots below `limit` with which any row waits for a pass.
    fn most_pivots_below(&self, limit: usize) -> Option<usize> {
        let waiting = 1 - limit as i32..0;
        let least = self.ranks.iter().map(|rank| if waiting.contains(rank) { *rank } else { 0 }).min()?;
        (least < 0).then_some(least.unsigned_abs() as usize)
    }
}

impl Job {
    #[inline]
    pub fn new(
        len: usize,
        member: Member,
        support: &Support,
        tolerance: f64,
        instructions: Instructions,
    ) -> Self {
        let ends = support.0.map(|end| Twofold::default().rounded(end, 0));
        Self { len, member, ends, signed: support.straddles_zero(), tolerance, arch: instructions.arch() }
    }

    /// Whether `f64` holds the ends of the support, without which the lanes would solve on another.
    #[inline]
    pub fn holds(&self, support: &Support) -> bool {
        self.ends.iter().zip(support.0.iter()).all(|(end, exact)| end.high.is_normal() || exact.is_zero())
    }

    /// The nodes that each row has room for.
    #[inline]
    pub fn stride(&self) -> usize {
        self.plan(self.len.div_ceil(2)).nodes()
    }

    /// Solves what `f64` can, and says whether that is every row.
    #[inline]
    pub fn in_double(&self, rows: &mut Rows) -> bool {
        let full = self.len.div_ceil(2);
        rows.ranks.fill(-(full as i32));
        if self.pass(rows, full, false) {
            return true;
        }
        self.passes_below(rows, full, false)
    }

    /// Solves what double-double can of the rest, and says whether that is every row.
    pub fn in_double_double(&self, rows: &mut Rows) -> bool {
        self.passes_below(rows, self.len, true)
    }

    fn passes_below(&self, rows: &mut Rows, mut pivots: usize, twofold: bool) -> bool {
        while let Some(next) = rows.most_pivots_below(pivots) {
            pivots = next;
            self.pass(rows, pivots, twofold);
        }
        rows.ranks.iter().fold(0, |all, rank| all | rank) >= 0
    }

    #[inline]
    fn pass(&self, rows: &mut Rows, pivots: usize, twofold: bool) -> bool {
        let pass = Pass { job: self, plan: self.plan(pivots), rows };
        let wide = !twofold && pass.rows.ranks.len() >= FEW;
        match self.arch {
            // AVX-512 is compiled only where it pays most: each copy of the kernel adds to the build.
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Arch::V4(simd) if wide => pass.wide(simd),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Arch::V4(simd) => pass.narrow(*simd, twofold),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Arch::V3(simd) => {
                if wide {
                    pass.wide(simd)
                } else {
                    pass.narrow(simd, twofold)
                }
            }
            #[cfg(target_arch = "aarch64")]
            Arch::Neon(simd) => {
                if wide {
                    pass.wide(simd)
                } else {
                    pass.narrow(simd, twofold)
                }
            }
            _ if twofold => pass.launch::<_, _, ANY>(Scalar, Twofold::new(0.0)),
            _ => pass.launch::<_, _, ANY>(Scalar, 0.0),
        }
    }

    #[inline(always)]
    fn plan(&self, pivots: usize) -> Plan {
        Plan::new(self.len, pivots, self.member)
    }
}

/// A length that is known only at run time.
const ANY: usize = 0;

/// One plan, tried on every row that waits for it. Each way to run it says whether all those rows were solved.
struct Pass<'a, 'b> {
    job: &'a Job,
    rows: &'a mut Rows<'b>,
    plan: Plan,
}

impl Pass<'_, '_> {
    /// The job's length if the plan is the Gauss rule of all the moments. Where loops would cost as much as the
    /// arithmetic, such a length is compiled as a constant.
    #[inline]
    fn gauss_len(&self) -> usize {
        if self.plan.member == Member::Gauss && 2 * self.plan.pivots == self.job.len {
            self.job.len
        } else {
            ANY
        }
    }

    #[inline]
    fn wide<S: Simd>(self, simd: S) -> bool {
        let zero = Lanes::<S, 4>::splat(simd, 0.0);
        if self.gauss_len() == 4 {
            self.launch::<_, _, 4>(simd, zero)
        } else {
            self.launch::<_, _, ANY>(simd, zero)
        }
    }

    #[inline]
    fn narrow<S: Simd>(self, simd: S, twofold: bool) -> bool {
        match self.gauss_len() {
            _ if twofold => self.launch::<_, _, ANY>(simd, Twofold::new(Lanes::<S, 1>::splat(simd, 0.0))),
            4 => self.launch::<_, _, 4>(simd, 0.0),
            6 => self.launch::<_, _, 6>(simd, 0.0),
            8 => self.launch::<_, _, 8>(simd, 0.0),
            _ => self.launch::<_, _, ANY>(simd, 0.0),
        }
    }

    /// Enters the instruction set. Everything below is inlined into this one function.
    #[inline(never)]
    fn launch<S: Simd, F: Packed, const LEN: usize>(self, simd: S, like: F) -> bool {
        simd.vectorize(
            #[inline(always)]
            || self.run::<F, LEN>(like.int(0)),
        )
    }

    #[inline(always)]
    fn run<F: Packed, const LEN: usize>(self, zero: F) -> bool {
        let Self { job, rows, plan } = self;
        let (len, stride, plan) = match LEN {
            ANY => (job.len, job.stride(), plan),
            _ => (LEN, LEN / 2, Plan::new(LEN, LEN / 2, Member::Gauss)),
        };
        let (mut stack, mut heap);
        let scratch: &mut [F] = if len <= STACK_LEN {
            stack = [zero; space(STACK_LEN)];
            &mut stack
        } else {
            heap = vec![zero; space(len)];
            &mut heap
        };
        let mut work = Inversion::new(len, scratch);
        let (mut ends, part) = (Ends { lower: None, upper: None }, zero.high());
        for (end, given) in [(&mut ends.lower, job.ends.lower), (&mut ends.upper, job.ends.upper)] {
            if let Some(given) = given {
                *end = Some(F::from_parts(part.constant(given.high), part.constant(given.low)));
            }
        }
        let (tolerance, epsilon) = (zero.constant(job.tolerance), zero.constant(f64::EPSILON));
        let criteria = criteria(len, ends, job.signed, tolerance, &epsilon, zero.constant(F::LEAST));

        let (mut next, mut solved) = (0, true);
        while let Some(group) = Group::waiting(rows.ranks, -(plan.pivots as i32), F::Part::WIDTH, &mut next) {
            group.load(rows.moments, work.moments);
            if let (Group::Run(_), true) = (&group, F::Part::WIDTH > 1) {
                prefetch(rows.moments.get(next * len..(next + F::Part::WIDTH) * len).unwrap_or_default());
            }
            let (passed, supported) = work.run(plan, &criteria);
            let mut size = zero;
            for moment in work.moments.iter() {
                size += moment.absolute();
            }
            let failed = F::choose(zero.below(&supported), -supported, zero.int(UNSUPPORTED));
            let ranks = F::choose(
                passed,
                zero.int(plan.nodes() as i32),
                F::choose(size.at_most(&zero), zero, failed),
            );
            solved &= !ranks.below(&zero).any();
            for j in 0..stride {
                let (node, weight) =
                    if j < plan.nodes() { (work.nodes[j], work.weights[j]) } else { (zero, zero) };
                (work.nodes[j], work.weights[j]) =
                    (F::choose(passed, node, zero), F::choose(passed, weight, zero));
            }
            group.store(&work.nodes[..stride], rows.nodes);
            group.store(&work.weights[..stride], rows.weights);
            group.store_integers(&ranks, rows.ranks);
        }
        solved
    }
}
