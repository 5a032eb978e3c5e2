//! The number types, each as the text of a [`Number`]. A format's own floats could lose digits, and JSON has no infinite ones.

use std::cell::Cell;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::record::{Refusal, require};
use crate::scalar::{BigFloat, Mp};
use crate::scalar::{DoubleDouble, Field, Number, Sign};

impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.to_stored())
    }
}

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::from_stored(&String::deserialize(deserializer)?).map_err(D::Error::custom)
    }
}

/// What `convert` makes with a function from numbers to `T`, unless that has lost a digit of one.
pub(super) fn in_type<T: Field, A>(convert: impl FnOnce(&dyn Fn(&Number) -> T) -> A) -> Result<A, Refusal> {
    let is_lossless = Cell::new(true);
    let converted = convert(&|number| {
        let value = T::from_number(number, number.binary_bits().max(f64::MANTISSA_DIGITS));
        is_lossless
            .set(is_lossless.get() && (number.sign() == Sign::Unsure || Number::from(&value) == *number));
        value
    });
    require(
        is_lossless.get(),
        "a stored number has more digits or range than the type that it is read into",
    )?;
    Ok(converted)
}

pub(super) fn are_finite<'a>(numbers: impl IntoIterator<Item = &'a Number>) -> bool {
    numbers.into_iter().all(Number::is_finite)
}

/// Whether each is a size: it may be infinite.
pub(super) fn are_nonnegative<'a>(numbers: impl IntoIterator<Item = &'a Number>) -> bool {
    numbers.into_iter().all(|number| matches!(number.sign(), Sign::Zero | Sign::Positive))
}

macro_rules! as_text {
    ($([$($generics:tt)*] $type:ty),*) => {$(
        impl<$($generics)*> Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                Number::from(self).serialize(serializer)
            }
        }

        impl<'de, $($generics)*> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let number = Number::deserialize(deserializer)?;
                in_type(|convert| convert(&number)).map_err(D::Error::custom)
            }
        }
    )*};
}

as_text!([] DoubleDouble);
as_text!([] BigFloat, [const BITS: u32] Mp<BITS>);
