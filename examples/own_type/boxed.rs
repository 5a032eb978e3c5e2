//! A number of a user's own, with only what the traits ask for.

use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use bincp::scalar::{Arithmetic, Floating};

#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub struct Boxed(pub Box<f64>);

macro_rules! operators {
    ($($Op:ident $op:ident $Assign:ident $assign:ident),*) => {$(
        impl $Op for Boxed {
            type Output = Self;

            fn $op(self, other: Self) -> Self {
                Self(Box::new((*self.0).$op(*other.0)))
            }
        }

        impl $Assign for Boxed {
            fn $assign(&mut self, other: Self) {
                (*self.0).$assign(*other.0);
            }
        }
    )*};
}

operators!(Add add AddAssign add_assign, Sub sub SubAssign sub_assign);
operators!(Mul mul MulAssign mul_assign, Div div DivAssign div_assign);

impl Neg for Boxed {
    type Output = Self;

    fn neg(self) -> Self {
        self.constant(-*self.0)
    }
}

impl Arithmetic for Boxed {
    fn int(&self, n: i32) -> Self {
        self.constant(n.into())
    }
}

impl Floating for Boxed {
    type Mask = bool;

    fn constant(&self, x: f64) -> Self {
        Self(Box::new(x))
    }

    fn machine_epsilon(&self) -> Self {
        self.constant(f64::EPSILON)
    }

    fn absolute(&self) -> Self {
        self.constant(self.0.abs())
    }

    fn square_root(&self) -> Self {
        self.constant(self.0.sqrt())
    }

    fn below(&self, other: &Self) -> bool {
        self < other
    }

    fn at_most(&self, other: &Self) -> bool {
        self <= other
    }

    fn choose(mask: bool, yes: Self, no: Self) -> Self {
        if mask { yes } else { no }
    }
}
