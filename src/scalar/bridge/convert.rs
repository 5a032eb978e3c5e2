//! Conversions between a wide float and text, primitives and [`Number`].

use crate::error::Error;
use crate::scalar::field::Sealed;
use crate::scalar::number::Number;

/// Reads what [`Number`] reads, and also the zeros, infinities and NaN that `f64` prints.
pub(crate) fn parse<T: Sealed>(text: &str) -> Result<T, Error> {
    let number = match (text.parse::<Number>(), text.trim().parse::<f64>()) {
        (Ok(number), Ok(zero)) if number.is_zero() => zero.into(),
        (Err(Error::NotANumber { .. }), Ok(special)) => special.into(),
        (number, _) => number?,
    };
    Ok(T::from_number(&number, T::FORMAT.bits()))
}

/// An integer as a primitive, if it fits.
pub(crate) fn primitive<I: std::str::FromStr>(integer: &Number) -> Option<I> {
    // The size is looked at first, because the exact value may be huge.
    (integer.to_f64().abs() <= u128::MAX as f64).then(|| integer.to_string().parse().ok())?
}

macro_rules! conversions {
    ([$($generics:tt)*] $type:ty) => {
        conversions!(@from [$($generics)*] $type: f32 f64 i32 i64 i128 u32 u64 u128 Number);

        impl<$($generics)*> From<&Number> for $type {
            /// The nearest value.
            #[inline]
            fn from(x: &Number) -> Self {
                Self::from_number(x, Self::FORMAT.bits())
            }
        }

        impl<$($generics)*> std::str::FromStr for $type {
            type Err = $crate::Error;

            /// The value nearest to what [`Number`] reads. Also reads `inf` and `NaN`.
            fn from_str(text: &str) -> Result<Self, Self::Err> {
                $crate::scalar::bridge::convert::parse(text)
            }
        }

        impl<$($generics)*> $type {
            /// The nearest `f64`.
            #[inline]
            pub fn to_f64(&self) -> f64 {
                Number::from(self).to_f64()
            }
        }

        impl<$($generics)*> num_traits::FromPrimitive for $type {
            conversions!(@methods from_i64 i64, from_u64 u64, from_i128 i128, from_u128 u128, from_f64 f64);
        }

        impl<$($generics)*> num_traits::ToPrimitive for $type {
            conversions!(@integers to_i64 i64, to_u64 u64, to_i128 i128, to_u128 u128);

            fn to_f64(&self) -> Option<f64> {
                Some(Self::to_f64(self))
            }
        }

        // As between simba's own floats, a cast may round and never fails.
        conversions!(@subset [$($generics)*] $type, $type, Clone::clone, Clone::clone);
        conversions!(@subset [$($generics)*] $type, f64, Self::to_f64, |&x: &f64| x.into());
        conversions!(@subset [$($generics)*] f64, $type, |&x: &f64| x.into(), <$type>::to_f64);
        conversions!(@subset [$($generics)*] f32, $type, |&x: &f32| x.into(), |x: &$type| x.to_f64() as f32);
    };
    (@from [$($generics:tt)*] $type:ty:) => {};
    (@from [$($generics:tt)*] $type:ty: $source:ident $($rest:ident)*) => {
        impl<$($generics)*> From<$source> for $type {
            /// The nearest value.
            #[inline]
            fn from(x: $source) -> Self {
                Self::from(&Into::<Number>::into(x))
            }
        }
        conversions!(@from [$($generics)*] $type: $($rest)*);
    };
    (@methods $($name:ident $source:ty),*) => {$(
        fn $name(x: $source) -> Option<Self> {
            Some(x.into())
        }
    )*};
    (@integers $($name:ident $target:ty),*) => {$(
        fn $name(&self) -> Option<$target> {
            $crate::scalar::bridge::convert::primitive(&Functions::trunc(self.clone()).into())
        }
    )*};
    (@subset [$($generics:tt)*] $sub:ty, $super:ty, $up:expr, $down:expr) => {
        impl<$($generics)*> simba::scalar::SubsetOf<$super> for $sub {
            #[inline]
            fn to_superset(&self) -> $super {
                $up(self)
            }
            #[inline]
            fn from_superset_unchecked(x: &$super) -> Self {
                $down(x)
            }
            fn is_in_subset(_: &$super) -> bool {
                true
            }
        }
    };
}
