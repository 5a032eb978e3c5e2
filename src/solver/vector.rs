//! Runs the direct inversion over many rows, one to a lane, with the instruction set chosen at run time.
//!
//! Rows go through in passes. The first tries the full rank on all of them, and each later one gathers the rows
//! that support one lower rank into full vectors. What is left repeats the passes in double-double.

use pulp::{Arch, Simd, WithSimd};

use super::rounded::shared;
use crate::algo::invert::{Inversion, Plan, space};
use crate::hankel::{Ends, Member};
use crate::scalar::{Lanes, Lanewise, Real, Twofold, Vector};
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

/// The most lanes of any vector: four registers of AVX-512.
const MOST_LANES: usize = 32;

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
        match (twofold, rows.ranks.len() < FEW) {
            (true, _) => self.arch.dispatch(Pass::<TWOFOLD> { job, rows, plan }),
            (false, true) => self.arch.dispatch(Pass::<SINGLE> { job, rows, plan }),
            (false, false) => self.arch.dispatch(Pass::<WIDE> { job, rows, plan }),
        }
    }

    #[inline(always)]
    fn plan(&self, pivots: usize) -> Plan {
        Plan::new(self.len, pivots, self.member)
    }
}

/// A working type made of vectors of doubles.
trait Stack: Lanewise + Copy {
    type Part: Vector;

    fn from_parts(high: Self::Part, low: Self::Part) -> Self;

    fn high(&self) -> &Self::Part;

    fn high_mut(&mut self) -> &mut Self::Part;
}

impl<V: Vector> Stack for V {
    type Part = V;

    #[inline(always)]
    fn from_parts(high: V, _low: V) -> Self {
        high
    }

    #[inline(always)]
    fn high(&self) -> &V {
        self
    }

    #[inline(always)]
    fn high_mut(&mut self) -> &mut V {
        self
    }
}

impl<V: Vector> Stack for Twofold<V> {
    type Part = V;

    #[inline(always)]
    fn from_parts(high: V, low: V) -> Self {
        Self { high, low }
    }

    #[inline(always)]
    fn high(&self) -> &V {
        &self.high
    }

    #[inline(always)]
    fn high_mut(&mut self) -> &mut V {
        &mut self.high
    }
}

const SINGLE: u8 = 0;
const WIDE: u8 = 1;
const TWOFOLD: u8 = 2;

/// One plan, tried on every row that waits for it. Each kind is a function of its own, with its own stack frame.
struct Pass<'a, 'b, const KIND: u8> {
    job: &'a Job,
    rows: &'a mut Rows<'b>,
    plan: Plan,
}

impl<const KIND: u8> WithSimd for Pass<'_, '_, KIND> {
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

impl<const KIND: u8> Pass<'_, '_, KIND> {
    #[inline(always)]
    fn run<F: Stack>(mut self, zero: F) -> bool {
        let (job, part) = (self.job, zero.high());
        let (mut stack, mut heap);
        let scratch: &mut [F] = if job.len <= STACK_LEN {
            stack = [zero; space(STACK_LEN)];
            &mut stack
        } else {
            heap = vec![zero; space(job.len)];
            &mut heap
        };
        let mut work = Inversion::new(job.len, scratch);
        let mut ends = Ends { lower: None, upper: None };
        for (end, given) in [(&mut ends.lower, job.ends.lower), (&mut ends.upper, job.ends.upper)] {
            if let Some(given) = given {
                *end = Some(F::from_parts(part.constant(given.high), part.constant(given.low)));
            }
        }
        let terms =
            shared(job.len, ends, job.signed, zero.constant(job.tolerance), &zero.constant(f64::EPSILON));

        let (width, waiting) = (F::Part::WIDTH, -(self.plan.pivots as i32));
        let (mut next, mut solved, mut group) = (0, true, [0; MOST_LANES]);
        loop {
            let mut count = 0;
            while count < width && next < self.rows.ranks.len() {
                group[count] = next;
                count += usize::from(self.rows.ranks[next] == waiting);
                next += 1;
            }
            if count == 0 {
                return solved;
            }
            self.load(&group[..count], &mut work);
            let (passed, supported) = work.run(self.plan, &terms);
            let ranks = F::select(passed, zero.int(self.plan.nodes() as i32), -supported);
            solved &= self.store(&group[..count], &work, ranks.high().lanes());
        }
    }

    /// Spare lanes repeat the first row, so that they converge with it.
    #[inline(always)]
    fn load<F: Stack>(&self, group: &[usize], work: &mut Inversion<F>) {
        let len = self.job.len;
        for lane in 0..F::Part::WIDTH {
            let start = group.get(lane).unwrap_or(&group[0]) * len;
            for (vector, &moment) in work.moments.iter_mut().zip(&self.rows.moments[start..start + len]) {
                vector.high_mut().lanes_mut()[lane] = moment;
            }
        }
    }

    #[inline(always)]
    fn store<F: Stack>(&mut self, group: &[usize], work: &Inversion<F>, ranks: &[f64]) -> bool {
        let (len, stride, n, mut solved) = (self.job.len, self.job.stride(), self.plan.nodes(), true);
        for (lane, (&row, &rank)) in group.iter().zip(ranks).enumerate() {
            let nodes = &mut self.rows.nodes[row * stride..][..stride];
            let weights = &mut self.rows.weights[row * stride..][..stride];
            for (j, (node, weight)) in nodes.iter_mut().zip(weights).enumerate() {
                (*node, *weight) = match j < n && rank > 0.0 {
                    true => (work.nodes[j].high().lanes()[lane], work.weights[j].high().lanes()[lane]),
                    false => (0.0, 0.0),
                };
            }
            let spoilt =
                rank == 0.0 && self.rows.moments[row * len..][..len].iter().any(|&moment| moment != 0.0);
            self.rows.ranks[row] = if spoilt { UNSUPPORTED } else { rank as i32 };
            solved &= self.rows.ranks[row] >= 0;
        }
        solved
    }
}
