//! The types that rows are worked in: vectors of doubles, and of double-doubles.

use crate::algo::invert::Roots;
use crate::scalar::{Floating, LEAST_NORMAL, Twofold, Vector};

/// A working type made of vectors of doubles.
pub(super) trait Packed: Floating + Copy {
    type Part: Vector<Mask = Self::Mask>;

    /// The least size at which a number has all its bits.
    const LEAST: f64;

    const ROOTS: Roots;

    fn from_parts(high: Self::Part, low: Self::Part) -> Self;

    fn parts(self) -> [Self::Part; 2];

    fn high(&self) -> &Self::Part;

    fn high_mut(&mut self) -> &mut Self::Part;
}

impl<V: Vector> Packed for V {
    type Part = V;

    const LEAST: f64 = LEAST_NORMAL;

    const ROOTS: Roots = Roots::Polynomial;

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

    const ROOTS: Roots = Roots::Matrix;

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
