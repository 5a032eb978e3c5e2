//! Vectors of doubles, one problem to a lane.
//!
//! Every operation is the IEEE one, so a lane holds the same bits as the scalar code, on every
//! instruction set. All of this must be inlined into the function that `pulp` dispatches to, and a
//! closure is not reliably inlined: hence the macro. Nor are pulp's `abs_f64s` and `neg_f64s`, so the sign bit is set here.

use std::ops::{AddAssign, BitAnd, BitOr, DivAssign, MulAssign, Neg, Not, SubAssign};

use pulp::bytemuck::{cast_slice, cast_slice_mut};
use pulp::{Arch, Simd};

use super::arithmetic::{Arithmetic, Floating, Mask};
use super::pairs::Pairs;

/// The array of `$body` for each of the `N` registers, of which there are one or two. Thousands of these are inlined
/// into one function, and written as a loop they would double the time that the crate takes to compile.
macro_rules! each {
    ($i:ident => $body:expr) => {{
        let mut result = [each!(@ 0, $i => $body); N];
        if const { N == 2 } {
            result[N - 1] = each!(@ N - 1, $i => $body);
        }
        result
    }};
    (@ $register:expr, $i:ident => $body:expr) => {{
        let $i = $register;
        $body
    }};
}

/// `$body` as a function of its own: see [`Arithmetic::with_instructions`].
macro_rules! instruction {
    ($simd:expr, $body:expr) => {
        vectorized(
            $simd,
            #[inline(always)]
            || $body,
        )
    };
}

/// Doubles side by side, with access to each: a plain `f64` is the vector of one lane.
pub(crate) trait Vector: Floating + Copy {
    const WIDTH: usize;

    fn lanes(&self) -> &[f64];

    fn lanes_mut(&mut self) -> &mut [f64];

    /// Two numbers for each lane, from `values[place(lane)]` on.
    fn load_pairs(&self, values: &[f64], place: impl Fn(usize) -> usize) -> [Self; 2];

    fn store_pairs(pairs: [Self; 2], values: &mut [f64], place: impl Fn(usize) -> usize);

    /// Puts whole numbers that an `i32` holds in the first of `integers`.
    fn to_integers(self, integers: &mut [i32]);

    /// Applies `change` to the bits of each lane.
    #[inline(always)]
    fn map_bits(mut self, change: impl Fn(u64) -> u64) -> Self {
        for lane in self.lanes_mut() {
            *lane = f64::from_bits(change(lane.to_bits()));
        }
        self
    }
}

impl Vector for f64 {
    const WIDTH: usize = 1;

    #[inline(always)]
    fn lanes(&self) -> &[f64] {
        std::slice::from_ref(self)
    }

    #[inline(always)]
    fn lanes_mut(&mut self) -> &mut [f64] {
        std::slice::from_mut(self)
    }

    #[inline(always)]
    fn load_pairs(&self, values: &[f64], place: impl Fn(usize) -> usize) -> [Self; 2] {
        [values[place(0)], values[place(0) + 1]]
    }

    #[inline(always)]
    fn store_pairs(pairs: [Self; 2], values: &mut [f64], place: impl Fn(usize) -> usize) {
        [values[place(0)], values[place(0) + 1]] = pairs;
    }

    #[inline(always)]
    fn to_integers(self, integers: &mut [i32]) {
        integers[0] = self as i32;
    }
}

/// `N` registers, whose independent operations hide each other's latency.
///
/// pulp's registers are aligned only as a double is, and one that straddles two cache lines takes twice as long to move.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(crate) struct Lanes<S: Simd, const N: usize>(S, [S::f64s; N]);

/// The masks of the first register and the last, which may be the same. As an array, those of AVX-512 would be packed
/// into one integer, and unpacked for each use.
#[derive(Clone, Copy)]
pub(crate) struct Masks<S: Simd>(S, S::m64s, S::m64s);

impl<S: Simd, const N: usize> Lanes<S, N> {
    #[inline(always)]
    pub fn splat(simd: S, x: f64) -> Self {
        const { assert!(N == 1 || N == 2) };
        Self(simd, [simd.splat_f64s(x); N])
    }
}

impl<S: Pairs, const N: usize> Vector for Lanes<S, N> {
    const WIDTH: usize = N * S::F64_LANES;

    #[inline(always)]
    fn lanes(&self) -> &[f64] {
        cast_slice(&self.1)
    }

    #[inline(always)]
    fn lanes_mut(&mut self) -> &mut [f64] {
        cast_slice_mut(&mut self.1)
    }

    #[inline(always)]
    fn load_pairs(&self, values: &[f64], place: impl Fn(usize) -> usize) -> [Self; 2] {
        let pairs: [_; N] =
            each!(i => self.0.load_pairs(values, #[inline(always)] |lane| place(i * S::F64_LANES + lane)));
        [Self(self.0, each!(i => pairs[i][0])), Self(self.0, each!(i => pairs[i][1]))]
    }

    #[inline(always)]
    fn store_pairs([a, b]: [Self; 2], values: &mut [f64], place: impl Fn(usize) -> usize) {
        let _: [(); N] = each!(i => a.0.store_pairs([a.1[i], b.1[i]], values, #[inline(always)] |lane| place(i * S::F64_LANES + lane)));
    }

    #[inline(always)]
    fn to_integers(self, integers: &mut [i32]) {
        let _: [(); N] = each!(i => self.0.to_integers(self.1[i], &mut integers[i * S::F64_LANES..]));
    }
}

macro_rules! lanewise {
    ($($Assign:ident $assign:ident $instruction:ident),*) => {$(
        impl<S: Simd, const N: usize> $Assign<&Self> for Lanes<S, N> {
            #[inline(always)]
            fn $assign(&mut self, other: &Self) {
                instruction!(self.0, self.1 = each!(i => self.0.$instruction(self.1[i], other.1[i])))
            }
        }
    )*};
}

lanewise!(AddAssign add_assign add_f64s, SubAssign sub_assign sub_f64s);
lanewise!(MulAssign mul_assign mul_f64s, DivAssign div_assign div_f64s);
operators!([S: Simd, const N: usize] Lanes<S, N>);

impl<S: Simd, const N: usize> Neg for Lanes<S, N> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        instruction!(self.0, Self(self.0, each!(i => self.0.xor_f64s(self.1[i], self.0.splat_f64s(-0.0)))))
    }
}

impl<S: Simd, const N: usize> Arithmetic for Lanes<S, N> {
    #[inline(always)]
    fn int(&self, n: i32) -> Self {
        Self::splat(self.0, n.into())
    }

    #[inline(always)]
    fn with_instructions<R>(&self, kernel: impl FnOnce() -> R) -> R {
        vectorized(self.0, kernel)
    }

    #[inline(always)]
    fn scale_add(&mut self, b: &Self, c: &Self) {
        instruction!(self.0, self.1 = each!(i => self.0.mul_add_f64s(self.1[i], b.1[i], c.1[i])))
    }

    #[inline(always)]
    fn add_product(&mut self, a: &Self, b: &Self) {
        *self = a.times_plus(b, self);
    }

    #[inline(always)]
    fn sub_product(&mut self, a: &Self, b: &Self) {
        instruction!(self.0, self.1 = each!(i => self.0.negate_mul_add_f64s(a.1[i], b.1[i], self.1[i])))
    }
}

impl<S: Simd, const N: usize> Floating for Lanes<S, N> {
    type Mask = Masks<S>;

    #[inline(always)]
    fn constant(&self, x: f64) -> Self {
        Self::splat(self.0, x)
    }

    #[inline(always)]
    fn machine_epsilon(&self) -> Self {
        self.constant(f64::EPSILON)
    }

    #[inline(always)]
    fn absolute(&self) -> Self {
        let all_but_sign = f64::from_bits(u64::MAX >> 1);
        instruction!(
            self.0,
            Self(self.0, each!(i => self.0.and_f64s(self.1[i], self.0.splat_f64s(all_but_sign))))
        )
    }

    #[inline(always)]
    fn square_root(&self) -> Self {
        instruction!(self.0, Self(self.0, each!(i => self.0.sqrt_f64s(self.1[i]))))
    }

    #[inline(always)]
    fn below(&self, other: &Self) -> Self::Mask {
        instruction!(self.0, {
            let masks: [_; N] = each!(i => self.0.less_than_f64s(self.1[i], other.1[i]));
            Masks(self.0, masks[0], masks[N - 1])
        })
    }

    #[inline(always)]
    fn at_most(&self, other: &Self) -> Self::Mask {
        instruction!(self.0, {
            let masks: [_; N] = each!(i => self.0.less_than_or_equal_f64s(self.1[i], other.1[i]));
            Masks(self.0, masks[0], masks[N - 1])
        })
    }

    #[inline(always)]
    fn choose(mask: Self::Mask, yes: Self, no: Self) -> Self {
        instruction!(
            yes.0,
            Self(
                yes.0,
                each!(i => yes.0.select_f64s(if i == 0 { mask.1 } else { mask.2 }, yes.1[i], no.1[i]))
            )
        )
    }

    // Only on x86 do these instructions treat NaN and signed zeros as the comparison does.
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    #[inline(always)]
    fn larger(self, other: Self) -> Self {
        instruction!(self.0, Self(self.0, each!(i => self.0.max_f64s(self.1[i], other.1[i]))))
    }

    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    #[inline(always)]
    fn smaller(self, other: Self) -> Self {
        instruction!(self.0, Self(self.0, each!(i => self.0.min_f64s(self.1[i], other.1[i]))))
    }
}

impl<S: Simd> BitAnd for Masks<S> {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        instruction!(self.0, Self(self.0, self.0.and_m64s(self.1, other.1), self.0.and_m64s(self.2, other.2)))
    }
}

impl<S: Simd> BitOr for Masks<S> {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        instruction!(self.0, Self(self.0, self.0.or_m64s(self.1, other.1), self.0.or_m64s(self.2, other.2)))
    }
}

impl<S: Simd> Not for Masks<S> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        instruction!(self.0, Self(self.0, self.0.not_m64s(self.1), self.0.not_m64s(self.2)))
    }
}

impl<S: Simd> Mask for Masks<S> {
    #[inline(always)]
    fn any(self) -> bool {
        instruction!(self.0, self.0.first_true_m64s(self.0.or_m64s(self.1, self.2)) < S::F64_LANES)
    }
}

/// Runs a `kernel` on numbers of type `F` where fused and vector instructions are allowed. Only what is inlined into it gains, and it is
/// compiled twice: with them and without. A number that owns memory, as MPFR's do, would gain nothing.
#[inline(always)]
pub(crate) fn fused<F, R>(kernel: impl FnOnce() -> R) -> R {
    if const { std::mem::needs_drop::<F>() } {
        return kernel();
    }
    match narrow(Arch::new()) {
        Some(simd) => vectorized(simd, kernel),
        None => kernel(),
    }
}

/// [`fused`] with AVX-512 too, for a kernel whose loops are long and independent.
#[inline(always)]
pub(crate) fn widest<F, R>(kernel: impl FnOnce() -> R) -> R {
    if const { std::mem::needs_drop::<F>() } { kernel() } else { Arch::new().dispatch(kernel) }
}

/// The same for a chosen instruction set. The bound makes a closure `FnOnce`: pulp would call any other through a shim,
/// which is not inlined.
#[inline(always)]
pub(crate) fn vectorized<R>(simd: impl Simd, kernel: impl FnOnce() -> R) -> R {
    simd.vectorize(kernel)
}

/// The least instruction set that has fused products. AVX-512 is compiled only where it pays most, since each copy of a
/// pass adds to the build.
#[inline(always)]
pub(crate) fn narrow(arch: Arch) -> Option<impl Pairs> {
    match arch {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        Arch::V4(simd) => Some(*simd),
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        Arch::V3(simd) => Some(simd),
        #[cfg(target_arch = "aarch64")]
        Arch::Neon(simd) => Some(simd),
        #[cfg(not(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64")))]
        _ => None::<pulp::Scalar>,
        #[cfg(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64"))]
        _ => None,
    }
}
