//! simba's `RealField`, which is all that nalgebra asks of a scalar.

macro_rules! delegate {
    ($($name:ident)*) => {$(
        fn $name(self) -> Self {
            Functions::$name(self)
        }
    )*};
}

/// Functions whose bodies are one expression each.
macro_rules! formulas {
    ($($name:ident($($argument:ident),*) = $body:expr;)*) => {$(
        #[inline]
        fn $name($($argument: Self),*) -> Self {
            $body
        }
    )*};
}

macro_rules! real_field {
    ([$($generics:tt)*] $type:ty) => {
        // simba declares two of these methods unsafe. Their bodies are safe.
        #[allow(unsafe_code)]
        impl<$($generics)*> simba::simd::SimdValue for $type {
            const LANES: usize = 1;
            type Element = Self;
            type SimdBool = bool;

            fn splat(x: Self) -> Self {
                x
            }
            fn extract(&self, _: usize) -> Self {
                self.clone()
            }
            unsafe fn extract_unchecked(&self, _: usize) -> Self {
                self.clone()
            }
            fn replace(&mut self, _: usize, x: Self) {
                *self = x;
            }
            unsafe fn replace_unchecked(&mut self, _: usize, x: Self) {
                *self = x;
            }
            fn select(self, condition: bool, other: Self) -> Self {
                if condition { self } else { other }
            }
        }

        impl<$($generics)*> simba::scalar::Field for $type {}

        impl<$($generics)*> simba::scalar::ComplexField for $type {
            type RealField = Self;

            with_unary_functions!(delegate);
            formulas! {
                from_real(x) = x;
                real(self) = self;
                conjugate(self) = self;
                imaginary(self) = 0.into();
                abs(self) = if self.class().is_sign_negative() { -self } else { self };
                modulus(self) = self.abs();
                signum(self) = self.class().signum().into();
                norm1(self) = self.abs();
                modulus_squared(self) = &self * &self;
                argument(self) = if self.class() >= 0.0 { 0.into() } else { Functions::pi() };
                scale(self, factor) = self * factor;
                unscale(self, factor) = self / factor;
                recip(self) = Self::from(1) / self;
                fract(self) = self.clone() - Functions::trunc(self);
                mul_add(self, factor, term) = Functions::mul_add(self, factor, term);
                hypot(self, other) = Functions::hypot(self, other);
                log(self, base) = Functions::ln(self) / Functions::ln(base);
                powf(self, exponent) = Functions::powf(self, exponent);
                powc(self, exponent) = Functions::powf(self, exponent);
            }

            fn powi(self, n: i32) -> Self {
                Functions::powf(self, n.into())
            }
            fn sin_cos(self) -> (Self, Self) {
                (Functions::sin(self.clone()), Functions::cos(self))
            }
            fn to_exp(self) -> (Self, Self) {
                if self.class() >= 0.0 { (self, 1.into()) } else { (-self, Self::from(-1)) }
            }
            fn is_finite(&self) -> bool {
                self.class().is_finite()
            }
            fn try_sqrt(self) -> Option<Self> {
                (self.class() >= 0.0).then(|| Functions::sqrt(self))
            }
        }

        impl<$($generics)*> simba::scalar::RealField for $type {
            formulas! {
                copysign(self, sign) =
                    if self.is_sign_negative() == sign.is_sign_negative() { self } else { -self };
                max(self, other) = if self < other || self.class().is_nan() { other } else { self };
                min(self, other) = if self > other || self.class().is_nan() { other } else { self };
                clamp(self, least, most) = if self < least { least } else if self > most { most } else { self };
                atan2(self, x) = Functions::atan2(self, x);
                pi() = Functions::pi();
                two_pi() = Self::from(2) * <Self as Functions>::pi();
                frac_pi_2() = Self::two_pi() / Self::from(4);
                frac_pi_3() = Self::two_pi() / Self::from(6);
                frac_pi_4() = Self::two_pi() / Self::from(8);
                frac_pi_6() = Self::two_pi() / Self::from(12);
                frac_pi_8() = Self::two_pi() / Self::from(16);
                frac_1_pi() = Self::from(2) / Self::two_pi();
                frac_2_pi() = Self::from(4) / Self::two_pi();
                frac_2_sqrt_pi() = Functions::sqrt(Self::from(8) / Self::two_pi());
                e() = Functions::exp(1.into());
                ln_2() = Functions::ln(2.into());
                ln_10() = Functions::ln(10.into());
                log2_e() = Self::from(1) / Self::ln_2();
                log10_e() = Self::from(1) / Self::ln_10();
            }

            fn is_sign_positive(&self) -> bool {
                self.class().is_sign_positive()
            }
            fn is_sign_negative(&self) -> bool {
                self.class().is_sign_negative()
            }
            fn min_value() -> Option<Self> {
                Some(-Self::largest())
            }
            fn max_value() -> Option<Self> {
                Some(Self::largest())
            }
        }
    };
}
