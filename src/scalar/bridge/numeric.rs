//! The operators in all their forms, num-traits and approx.

macro_rules! numeric {
    ([$($generics:tt)*] $type:ty) => {
        operators!([$($generics)*] $type);
        operators_with_doubles!([$($generics)*] $type);
        operators!(@one [$($generics)*] $type, Rem rem RemAssign rem_assign);
        numeric!(@borrowed [$($generics)*] $type: Add add Sub sub Mul mul Div div Rem rem);
        numeric!(@fold [$($generics)*] $type, Sum sum 0 Add add);
        numeric!(@fold [$($generics)*] $type, Product product 1 Mul mul);

        impl<$($generics)*> num_traits::Zero for $type {
            #[inline]
            fn zero() -> Self {
                0.into()
            }
            fn is_zero(&self) -> bool {
                self.class() == 0.0
            }
        }

        impl<$($generics)*> num_traits::One for $type {
            #[inline]
            fn one() -> Self {
                1.into()
            }
        }

        impl<$($generics)*> num_traits::Num for $type {
            type FromStrRadixErr = $crate::Error;

            /// Only radix 10 is read.
            fn from_str_radix(text: &str, radix: u32) -> Result<Self, $crate::Error> {
                if radix == 10 { text.parse() } else { Err($crate::Error::not_a_number(text)) }
            }
        }

        impl<$($generics)*> num_traits::Signed for $type {
            #[inline]
            fn abs(&self) -> Self {
                if self.class().is_sign_negative() { -self.clone() } else { self.clone() }
            }
            fn abs_sub(&self, other: &Self) -> Self {
                if self <= other { 0.into() } else { self - other }
            }
            fn signum(&self) -> Self {
                self.class().signum().into()
            }
            fn is_positive(&self) -> bool {
                self.class().is_sign_positive()
            }
            fn is_negative(&self) -> bool {
                self.class().is_sign_negative()
            }
        }

        impl<$($generics)*> approx::AbsDiffEq for $type {
            type Epsilon = Self;

            /// The type's ε, from which nalgebra takes its convergence tolerance.
            #[inline]
            fn default_epsilon() -> Self {
                Functions::epsilon()
            }
            fn abs_diff_eq(&self, other: &Self, epsilon: Self) -> bool {
                num_traits::Signed::abs(&(self - other)) <= epsilon
            }
        }

        impl<$($generics)*> approx::RelativeEq for $type {
            fn default_max_relative() -> Self {
                <Self as approx::AbsDiffEq>::default_epsilon()
            }
            fn relative_eq(&self, other: &Self, epsilon: Self, max_relative: Self) -> bool {
                let [a, b, gap] = [self, other, &(self - other)].map(num_traits::Signed::abs);
                let near = gap <= epsilon || gap <= if a < b { b } else { a } * max_relative;
                self == other || gap.class().is_finite() && near
            }
        }

        impl<$($generics)*> approx::UlpsEq for $type {
            fn default_max_ulps() -> u32 {
                <f64 as approx::UlpsEq>::default_max_ulps()
            }
            /// A unit is ε times the larger size, since a double-double has no fixed last place.
            fn ulps_eq(&self, other: &Self, epsilon: Self, max_ulps: u32) -> bool {
                let relative = <Self as approx::AbsDiffEq>::default_epsilon() * Self::from(max_ulps);
                approx::RelativeEq::relative_eq(self, other, epsilon, relative)
            }
        }
    };
    (@borrowed [$($generics:tt)*] $type:ty:) => {};
    (@borrowed [$($generics:tt)*] $type:ty: $Op:ident $op:ident $($rest:ident)*) => {
        impl<$($generics)*> std::ops::$Op for &$type {
            type Output = $type;
            #[inline]
            fn $op(self, other: Self) -> $type {
                std::ops::$Op::$op(self.clone(), other)
            }
        }
        numeric!(@borrowed [$($generics)*] $type: $($rest)*);
    };
    (@fold [$($generics:tt)*] $type:ty, $Fold:ident $fold:ident $start:literal $Op:ident $op:ident) => {
        impl<$($generics)*> std::iter::$Fold for $type {
            fn $fold<I: Iterator<Item = Self>>(terms: I) -> Self {
                terms.fold($start.into(), std::ops::$Op::$op)
            }
        }
        impl<'a, $($generics)*> std::iter::$Fold<&'a $type> for $type {
            fn $fold<I: Iterator<Item = &'a Self>>(terms: I) -> Self {
                terms.fold($start.into(), std::ops::$Op::$op)
            }
        }
    };
}
