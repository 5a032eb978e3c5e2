//! The elementary functions. dashu rounds them correctly for regular numbers. The special values are those of a double's functions.

use std::cmp::Ordering;
use std::ops::RemAssign;

use dashu_float::round::mode::{HalfEven, Zero};
use dashu_float::{Context, FBig, FpError, FpResult, Repr};
use dashu_int::Sign;

use super::float::{Class, Float, odd_part};

/// The functions of one argument: each name, and the arguments that dashu takes beside the number.
macro_rules! from_dashu {
    ($($name:ident($($cache:expr)?))*) => {$(
        pub fn $name(self) -> Self {
            match self.is_normal() {
                true => self.result(self.context().$name(&self.repr() $(, $cache)?)),
                false => Self::with_val(self.bits, self.stand_in().$name()),
            }
        }
    )*};
}

/// The ways to an integer, by name. A double below 1 in size shows each, and a number with no bits after the point is one.
macro_rules! to_integers {
    ($($name:ident)*) => {$(
        pub fn $name(self) -> Self {
            if !self.is_normal() || self.exponent >= 0 {
                self
            } else if self.top() <= 0 {
                Self::with_val(self.bits, (self.stand_in() * if self.top() == 0 { 0.75 } else { 0.25 }).$name())
            } else {
                self.like(FBig::from_repr(self.repr(), self.context()).$name().into_repr())
            }
        }
    )*};
}

impl Float {
    from_dashu!(
        cbrt() exp(None) exp_m1(None) ln(None) ln_1p(None) log2(None) log10(None) sin(None) cos(None) tan(None) asin(None)
        sinh(None) cosh(None) tanh(None) asinh(None) acosh(None) atanh(None)
    );
    to_integers!(floor ceil round trunc);

    pub fn exp2(self) -> Self {
        power(Self::with_val(self.bits, 2), &self)
    }

    pub fn acos(self) -> Self {
        match self.class {
            Class::Regular => self.result(self.context().acos(&self.repr(), None)),
            Class::Zero => pi(self.bits) << -1,
            _ => Self::with_val(self.bits, f64::NAN),
        }
    }

    pub fn atan(self) -> Self {
        self.atan2(&Self::with_val(1, 1))
    }

    pub fn atan2(self, x: &Self) -> Self {
        if self.is_normal() && x.is_normal() {
            return self.result(self.context().atan2(&self.repr(), &x.repr(), None));
        }
        // The angle is a multiple of π/4.
        let angle = self.stand_in().atan2(x.stand_in());
        let size = match (angle.abs() / std::f64::consts::FRAC_PI_4).round() {
            1.0 => pi(self.bits) << -2,
            2.0 => pi(self.bits) << -1,
            3.0 => Self::with_val(self.bits, 1).atan2(&Self::with_val(1, -1)),
            4.0 => pi(self.bits),
            _ => return Self::with_val(self.bits, angle),
        };
        if angle < 0.0 { -size } else { size }
    }

    pub fn hypot(self, other: &Self) -> Self {
        match (self.class, other.class) {
            (Class::Regular, Class::Regular) => {
                self.result(self.context().hypot(&self.repr(), &other.repr()))
            }
            (Class::Regular, Class::Zero) => self.abs(),
            (Class::Zero, Class::Regular) => Self::with_val(self.bits, other).abs(),
            _ => Self::with_val(self.bits, self.stand_in().hypot(other.stand_in())),
        }
    }

    fn context(&self) -> Context<HalfEven> {
        Context::new(self.bits as usize)
    }

    /// A regular number in dashu's form.
    fn repr(&self) -> Repr<2> {
        Repr::new(self.signed_significand(), self.exponent as isize)
    }

    /// The way back, at the precision of `self`.
    fn like(&self, repr: Repr<2>) -> Self {
        let is_negative = repr.sign() == Sign::Negative;
        if repr.is_infinite() {
            return Self::special(self.bits, Class::Infinite, is_negative);
        }
        let (significand, exponent) = repr.into_parts();
        Self::unrounded(self.bits, is_negative, significand.into_parts().1, exponent as i64).rounded()
    }

    fn result(&self, result: FpResult<FBig<HalfEven>>) -> Self {
        match result {
            Ok(value) => self.like(value.value().into_repr()),
            Err(FpError::Overflow(sign)) => Self::special(self.bits, Class::Infinite, sign == Sign::Negative),
            Err(FpError::Underflow(sign)) => Self::special(self.bits, Class::Zero, sign == Sign::Negative),
            Err(_) => Self::with_val(self.bits, f64::NAN),
        }
    }
}

impl RemAssign<&Self> for Float {
    /// Has the sign of `self`.
    fn rem_assign(&mut self, other: &Self) {
        if (self.stand_in() % other.stand_in()).is_nan() {
            *self = Self::with_val(self.bits, f64::NAN);
        } else if self.is_normal() && other.is_normal() && self.top() >= other.top() {
            // The remainder is no longer than the longer operand.
            let context = Context::<Zero>::new(self.bits.max(other.bits) as usize);
            let remainder =
                context.rem(&self.repr(), &other.repr()).map(|rest| rest.map(|rest| rest.with_rounding()));
            *self = Self { is_negative: self.is_negative, ..self.result(remainder) };
        }
    }
}

pub fn power(x: Float, exponent: &Float) -> Float {
    // Doubles of the same kind: a base on the same side of 1, and an exponent that is a fraction, odd or even.
    let side_of_one = x.clone().abs().partial_cmp(&Float::with_val(1, 1));
    let parity = exponent.is_normal().then(|| odd_part(exponent).1.cmp(&0));
    let kind = |x: &Float, order: Option<Ordering>| {
        x.stand_in() * order.map_or(1.0, |order| libm::exp2((order as i8).into()))
    };
    let rough = libm::pow(kind(&x, side_of_one), kind(exponent, parity));
    if !x.is_normal() || !exponent.is_normal() || rough.is_nan() || rough.abs() == 1.0 {
        return Float::with_val(x.bits, rough);
    }
    let base = x.abs();
    Float {
        is_negative: rough < 0.0,
        ..base.result(base.context().powf(&base.repr(), &exponent.repr(), None))
    }
}

pub fn pi(bits: u32) -> Float {
    let zero = Float::new(bits);
    zero.like(zero.context().pi(None).value().into_repr())
}
