//! Chooses the instruction set at run time, and the type that a pass runs on.

#![cfg_attr(
    not(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64")),
    allow(unused, reason = "other processors take one row at a time")
)]

use pulp::{Arch, Scalar, Simd};

use super::packed::Packed;
use crate::scalar::{Lanes, Twofold, narrow};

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
    pub(super) fn arch(self) -> Arch {
        match self {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Avx2 => pulp::x86::V3::try_new().map_or(Arch::Scalar, Arch::V3),
            Self::Scalar => Arch::Scalar,
            _ => Arch::new(),
        }
    }
}

/// Fewer rows than this are faster one at a time than in a vector that is nearly empty.
const FEW: usize = 3;

/// The registers of a vector of doubles. Their independent operations hide the latency of a division.
const REGISTERS: usize = 2;

/// Work on rows, written once for every type of lane.
pub(super) trait LaneWork {
    type Output;

    /// Runs on lanes like `zero`. The instructions of `simd` are allowed only inside [`vectorized`](crate::scalar::vectorized).
    fn run<S: Simd, F: Packed>(&mut self, simd: S, zero: F) -> Self::Output;
}

/// Runs `work` in doubles on so many `rows`.
#[inline(always)]
pub(super) fn in_double<K: LaneWork>(arch: Arch, rows: usize, mut work: K) -> K::Output {
    match arch {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        Arch::V4(simd) if rows >= FEW => work.run(simd, Lanes::<_, REGISTERS>::splat(simd, 0.0)),
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        Arch::V3(simd) if rows >= FEW => work.run(simd, Lanes::<_, REGISTERS>::splat(simd, 0.0)),
        #[cfg(target_arch = "aarch64")]
        Arch::Neon(simd) if rows >= FEW => work.run(simd, Lanes::<_, REGISTERS>::splat(simd, 0.0)),
        _ => match narrow(arch) {
            Some(simd) => work.run(simd, 0.0),
            None => work.run(Scalar, 0.0),
        },
    }
}

/// Runs `work` in double-double.
pub(super) fn in_double_double<K: LaneWork>(arch: Arch, mut work: K) -> K::Output {
    match narrow(arch) {
        Some(simd) => work.run(simd, Twofold::new(Lanes::<_, 1>::splat(simd, 0.0))),
        None => work.run(Scalar, Twofold::new(0.0)),
    }
}
