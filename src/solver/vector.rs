//! Runs the direct inversion over many rows, one to a lane, with the instruction set chosen at run time.
//!
//! Rows go through in passes. The first tries the full rank on all of them, and each later one gathers the rows
//! that support one lower rank into full vectors. What is left repeats the passes in double-double.

use pulp::{Arch, Simd, WithSimd};

use super::group::{Group, Stack};
use super::rounded::shared;
use crate::algo::invert::{Inversion, Plan, space};
use crate::hankel::{Ends, Member};
use crate::scalar::{Lanes, Lanewise, Mask, Real, Twofold, Vector};
use crate::support::Support;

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
        let wanted = |rank: i32, limit: usize| if rank < 0 && rank > -(limit as i32) { -rank } else { 0 };
        while let Some(next @ 1..) = rows.ranks.iter().map(|&rank| wanted(rank, pivots)).max() {
            pivots = next as usize;
            self.pass(rows, pivots, twofold);
        }
        rows.ranks.iter().fold(0, |all, rank| all | rank) >= 0
    }

    #[inline]
    fn pass(&self, rows: &mut Rows, pivots: usize, twofold: bool) -> bool {
        let (job, plan) = (self, self.plan(pivots));
        // Where the work is so little that loops cost as much, the commonest sizes are compiled apart.
        let size = if plan == (Plan { pivots: self.len.div_ceil(2), member: Member::Gauss }) {
            self.len
        } else {
            ANY
        };
        match (twofold, rows.ranks.len() < FEW, size) {
            (true, ..) => self.arch.dispatch(Pass::<TWOFOLD, ANY> { job, rows, plan }),
            (_, true, 4) => self.arch.dispatch(Pass::<SINGLE, 4> { job, rows, plan }),
            (_, true, 6) => self.arch.dispatch(Pass::<SINGLE, 6> { job, rows, plan }),
            (_, true, 8) => self.arch.dispatch(Pass::<SINGLE, 8> { job, rows, plan }),
            (_, true, _) => self.arch.dispatch(Pass::<SINGLE, ANY> { job, rows, plan }),
            (_, false, 4) => self.arch.dispatch(Pass::<WIDE, 4> { job, rows, plan }),
            (_, false, _) => self.arch.dispatch(Pass::<WIDE, ANY> { job, rows, plan }),
        }
    }

    #[inline(always)]
    fn plan(&self, pivots: usize) -> Plan {
        Plan::new(self.len, pivots, self.member)
    }
}

const SINGLE: u8 = 0;
const WIDE: u8 = 1;
const TWOFOLD: u8 = 2;

/// A length that is known only at run time.
const ANY: usize = 0;

/// One plan, tried on every row that waits for it. Each kind is a function of its own, with its own stack frame. A
/// `LEN` other than [`ANY`] is the job's, and the plan is then the Gauss rule of all its moments.
struct Pass<'a, 'b, const KIND: u8, const LEN: usize> {
    job: &'a Job,
    rows: &'a mut Rows<'b>,
    plan: Plan,
}

impl<const KIND: u8, const LEN: usize> WithSimd for Pass<'_, '_, KIND, LEN> {
    /// Whether all those rows were solved.
    type Output = bool;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> bool {
        // The constant conditions keep the other kinds from being compiled here.
        if const { KIND == TWOFOLD } {
            self.run(Twofold::new(Lanes::<S, 1>::splat(simd, 0.0)))
        } else if const { KIND == SINGLE || S::F64_LANES == 1 } {
            self.run(0.0)
        } else {
            self.run(Lanes::<S, 4>::splat(simd, 0.0))
        }
    }
}

impl<const KIND: u8, const LEN: usize> Pass<'_, '_, KIND, LEN> {
    #[inline(always)]
    fn run<F: Stack>(self, zero: F) -> bool {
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
        let terms = shared(len, ends, job.signed, zero.constant(job.tolerance), &zero.constant(f64::EPSILON));

        let (mut next, mut solved) = (0, true);
        while let Some(group) = Group::waiting(rows.ranks, -(plan.pivots as i32), F::Part::WIDTH, &mut next) {
            group.load(rows.moments, work.moments);
            let (passed, supported) = work.run(plan, &terms);
            let mut size = zero;
            for moment in work.moments.iter() {
                size += moment.modulus();
            }
            let failed = F::select(zero.below(&supported), -supported, zero.int(UNSUPPORTED));
            let ranks = F::select(
                passed,
                zero.int(plan.nodes() as i32),
                F::select(size.at_most(&zero), zero, failed),
            );
            solved &= !ranks.below(&zero).any();
            for j in 0..stride {
                let (node, weight) =
                    if j < plan.nodes() { (work.nodes[j], work.weights[j]) } else { (zero, zero) };
                (work.nodes[j], work.weights[j]) =
                    (F::select(passed, node, zero), F::select(passed, weight, zero));
            }
            group.store(&work.nodes[..stride], rows.nodes);
            group.store(&work.weights[..stride], rows.weights);
            group.store_integers(&ranks, rows.ranks);
        }
        solved
    }
}
