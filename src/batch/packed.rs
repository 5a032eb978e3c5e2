//! The types that rows are worked in: vectors of doubles, and of double-doubles.

use crate::scalar::{Arithmetic, Floating, LEAST_NORMAL, LEAST_TWOFOLD, Twofold, Vector};

/// A working type made of vectors of doubles.
pub(super) trait Packed: Floating + Copy {
    type Part: Vector<Mask = Self::Mask>;

    /// The least size at which a number has all its bits.
    const LEAST: f64;

    /// Whether this is the first precision, whose kernels are built for speed.
    const IS_DOUBLE: bool;

    fn from_parts(high: Self::Part, low: Self::Part) -> Self;

    fn parts(self) -> [Self::Part; 2];

    fn high(&self) -> &Self::Part;

    fn high_mut(&mut self) -> &mut Self::Part;
}

/// Exchanges the high and the low part of each double-double. Only the high parts can be loaded and stored.
#[inline(always)]
pub(super) fn exchange_parts<F: Packed>(numbers: &mut [F]) {
    for number in numbers {
        let [high, low] = number.parts();
        *number = F::from_parts(low, high);
    }
}

/// Rounds each of `numbers` to an `f32`. Unless it `may_underflow`, one that loses digits by that becomes NaN.
#[inline(always)]
pub(super) fn round_to_singles<F: Packed>(numbers: &mut [F], may_underflow: bool) {
    for number in numbers {
        let zero = number.high().int(0);
        let size = number.high().absolute();
        let mut single = number.high().map_bits(
            #[inline(always)]
            |bits| f64::from(f64::from_bits(bits) as f32).to_bits(),
        );
        if !may_underflow {
            let is_cut = zero.below(&size) & size.below(&zero.constant(f32::MIN_POSITIVE.into()));
            single.assign_where(is_cut, zero.constant(f64::NAN));
        }
        *number = F::from_parts(single, zero);
    }
}

impl<V: Vector> Packed for V {
    type Part = V;

    const LEAST: f64 = LEAST_NORMAL;

    const IS_DOUBLE: bool = true;

    #[inline(always)]
    fn from_parts(high: V, _low: V) -> Self {
        high
    }

    #[inline(always)]
    fn parts(self) -> [V; 2] {
        [self, self.int(0)]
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

impl<V: Vector> Packed for Twofold<V> {
    type Part = V;

    const LEAST: f64 = LEAST_TWOFOLD;

    const IS_DOUBLE: bool = false;

    #[inline(always)]
    fn from_parts(high: V, low: V) -> Self {
        Self { high, low }
    }

    #[inline(always)]
    fn parts(self) -> [V; 2] {
        [self.high, self.low]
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
