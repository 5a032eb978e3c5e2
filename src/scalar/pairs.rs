//! Moves pairs of neighbouring doubles between memory and two registers, a pair to each lane; and whole numbers to memory.
//!
//! On x86 the pairs of the even lanes fill one register and those of the odd lanes another, and one shuffle of each
//! gives the first numbers and the second. Gather instructions, or moves of single numbers, take several times as long.

use pulp::Simd;
use pulp::bytemuck::{cast_slice, cast_slice_mut};

/// An instruction set. The pair of a `lane` starts at `values[place(lane)]`.
pub(crate) trait Pairs: Simd {
    #[inline(always)]
    fn load_pairs(self, values: &[f64], place: impl Fn(usize) -> usize) -> [Self::f64s; 2] {
        let mut registers = [self.splat_f64s(0.0); 2];
        for (i, value) in cast_slice_mut(&mut registers).iter_mut().enumerate() {
            *value = values[place(i % Self::F64_LANES) + i / Self::F64_LANES];
        }
        registers
    }

    #[inline(always)]
    fn store_pairs(self, registers: [Self::f64s; 2], values: &mut [f64], place: impl Fn(usize) -> usize) {
        for (i, value) in cast_slice(&registers).iter().enumerate() {
            values[place(i % Self::F64_LANES) + i / Self::F64_LANES] = *value;
        }
    }

    /// Puts a register of whole numbers in the first of `integers`.
    #[inline(always)]
    fn to_integers(self, register: Self::f64s, integers: &mut [i32]) {
        for (integer, value) in integers.iter_mut().zip(cast_slice::<_, f64>(&[register])) {
            *integer = *value as i32;
        }
    }
}

impl Pairs for pulp::Scalar {}

#[cfg(target_arch = "aarch64")]
impl Pairs for pulp::aarch64::Neon {}

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
mod x86 {
    #[cfg(target_arch = "x86")]
    use std::arch::x86::{__m128d, __m256d};
    #[cfg(target_arch = "x86_64")]
    use std::arch::x86_64::{__m128d, __m256d};

    use pulp::bytemuck::{bytes_of, cast, cast_slice, cast_slice_mut, pod_read_unaligned};
    use pulp::x86::{V3, V4};

    use crate::scalar::pairs::Pairs;

    /// The pairs at two places, side by side.
    #[inline(always)]
    fn join(simd: V3, values: &[f64], low: usize, high: usize) -> __m256d {
        let low: __m128d = pod_read_unaligned(cast_slice(&values[low..low + 2]));
        simd.avx._mm256_set_m128d(pod_read_unaligned(cast_slice(&values[high..high + 2])), low)
    }

    #[inline(always)]
    fn part(simd: V3, both: __m256d, values: &mut [f64], low: usize, high: usize) {
        let halves = (simd.avx._mm256_castpd256_pd128(both), simd.avx._mm256_extractf128_pd::<1>(both));
        cast_slice_mut(&mut values[low..low + 2]).copy_from_slice(bytes_of(&halves.0));
        cast_slice_mut(&mut values[high..high + 2]).copy_from_slice(bytes_of(&halves.1));
    }

    impl Pairs for V3 {
        #[inline(always)]
        fn load_pairs(self, values: &[f64], place: impl Fn(usize) -> usize) -> [Self::f64s; 2] {
            let even = join(self, values, place(0), place(2));
            let odd = join(self, values, place(1), place(3));
            [cast(self.avx._mm256_unpacklo_pd(even, odd)), cast(self.avx._mm256_unpackhi_pd(even, odd))]
        }

        #[inline(always)]
        fn store_pairs(self, [a, b]: [Self::f64s; 2], values: &mut [f64], place: impl Fn(usize) -> usize) {
            part(self, self.avx._mm256_unpacklo_pd(cast(a), cast(b)), values, place(0), place(2));
            part(self, self.avx._mm256_unpackhi_pd(cast(a), cast(b)), values, place(1), place(3));
        }

        #[inline(always)]
        fn to_integers(self, register: Self::f64s, integers: &mut [i32]) {
            cast_slice_mut(&mut integers[..4])
                .copy_from_slice(bytes_of(&self.avx._mm256_cvttpd_epi32(cast(register))));
        }
    }

    impl Pairs for V4 {
        #[inline(always)]
        fn to_integers(self, register: Self::f64s, integers: &mut [i32]) {
            cast_slice_mut(&mut integers[..8])
                .copy_from_slice(bytes_of(&self.avx512f._mm512_cvttpd_epi32(cast(register))));
        }

        #[inline(always)]
        fn load_pairs(self, values: &[f64], place: impl Fn(usize) -> usize) -> [Self::f64s; 2] {
            let avx = self.avx512f;
            let mut registers = [self.avx512f._mm512_setzero_pd(); 2];
            for (lane, register) in registers.iter_mut().enumerate() {
                let low = avx._mm512_castpd256_pd512(join(*self, values, place(lane), place(lane + 2)));
                *register =
                    avx._mm512_insertf64x4::<1>(low, join(*self, values, place(lane + 4), place(lane + 6)));
            }
            let [even, odd] = registers;
            [cast(avx._mm512_unpacklo_pd(even, odd)), cast(avx._mm512_unpackhi_pd(even, odd))]
        }

        #[inline(always)]
        fn store_pairs(self, [a, b]: [Self::f64s; 2], values: &mut [f64], place: impl Fn(usize) -> usize) {
            let avx = self.avx512f;
            let a = cast(a);
            let b = cast(b);
            for (lane, register) in [(0, avx._mm512_unpacklo_pd(a, b)), (1, avx._mm512_unpackhi_pd(a, b))] {
                part(*self, avx._mm512_castpd512_pd256(register), values, place(lane), place(lane + 2));
                part(
                    *self,
                    avx._mm512_extractf64x4_pd::<1>(register),
                    values,
                    place(lane + 4),
                    place(lane + 6),
                );
            }
        }
    }
}
