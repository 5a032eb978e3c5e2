//! The types that rows are worked in: vectors of doubles, and of double-doubles.

use crate::scalar::{Floating, LEAST_NORMAL, Twofold, Vector};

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

    const LEAST: f64 = LEAST_NORMAL / f64::EPSILON;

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
