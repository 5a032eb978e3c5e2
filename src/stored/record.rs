//! A value as a record under a version.

use std::fmt;

use serde::de::{DeserializeOwned, Error as _};
use serde::{Deserialize, Deserializer, Serialize};

use crate::error::Error;

/// A change to any record needs a new version, and a way to read every older one.
const VERSION: u32 = 1;

/// A type with a stored form. It cannot be named outside the crate.
pub trait Storable: Sized {
    type Record: Serialize + DeserializeOwned;

    fn record(&self) -> Self::Record;

    fn restore(record: Self::Record) -> Result<Self, Refusal>;
}

/// Why a record is no value of its type.
pub enum Refusal {
    /// A constructor would refuse it.
    Input(Error),
    /// No answer is like it.
    Invalid(&'static str),
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::Input(error)
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Input(error) => error.fmt(f),
            Self::Invalid(rule) => f.write_str(rule),
        }
    }
}

/// Refuses a record unless this `rule` `holds`.
pub(super) fn require(holds: bool, rule: &'static str) -> Result<(), Refusal> {
    if holds { Ok(()) } else { Err(Refusal::Invalid(rule)) }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Versioned<R> {
    /// It comes first, so that a later format is refused for its version and not for its fields.
    #[serde(deserialize_with = "known_version")]
    version: u32,
    pub value: R,
}

impl<R> Versioned<R> {
    pub fn new(value: R) -> Self {
        Self { version: VERSION, value }
    }
}

fn known_version<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
    match u32::deserialize(deserializer)? {
        VERSION => Ok(VERSION),
        other => Err(D::Error::custom(format_args!(
            "this was stored in version {other} of bincp's format, and this release reads version {VERSION}"
        ))),
    }
}

/// Implements serde's traits for [`Storable`] types.
macro_rules! versioned {
    ($([$($generics:tt)*] $type:ty),* $(,)?) => {$(
        impl<$($generics)*> serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                $crate::stored::record::Versioned::new(self.record()).serialize(serializer)
            }
        }

        impl<'de, $($generics)*> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let stored = $crate::stored::record::Versioned::deserialize(deserializer)?;
                Self::restore(stored.value).map_err(serde::de::Error::custom)
            }
        }
    )*};
}
