//! Prints a wide float as the standard library prints an `f64`.
//!
//! A precision rounds the exact value once, ties to even. Without one, the digits are the fewest that read
//! back as the same value.

use std::f64::consts::{LOG2_10, LOG10_2};
use std::fmt::{self, Formatter};

use super::real::Real;

/// A positive decimal: `digits` with a point after the first, times `10^exponent`.
pub(super) struct Scientific {
    pub digits: String,
    pub exponent: i64,
}

impl fmt::Display for Scientific {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}e{}", with_point(&self.digits, self.digits.len() as i64 - 1), self.exponent)
    }
}

/// What printing needs of a finite number that is not zero. Signs are ignored.
pub(super) trait Print: Real {
    /// The nearest decimal of `count ≥ 1` digits.
    fn nearest(&self, count: usize) -> Scientific;

    /// Whether `decimal` rounds to this number.
    fn reads_back(&self, decimal: &Scientific) -> bool;
}

/// The fewest digits that read back as `x`.
fn shortest(x: &impl Print) -> Scientific {
    // A decimal this short survives the trip through binary, so a shorter one shows as trailing zeros.
    // Three more digits always do for MPFR, and a double-double's own expansion ends within 1,400.
    let mut count = if x.normal() { (f64::from(x.bits() - 1) * LOG10_2).max(1.0) as usize } else { 1 };
    loop {
        let mut decimal = x.nearest(count);
        if x.reads_back(&decimal) {
            decimal.digits.truncate(decimal.digits.trim_end_matches('0').len());
            return decimal;
        }
        count += 1;
    }
}

/// `digits·10^(−places)`, written out.
fn with_point(digits: &str, places: i64) -> String {
    let Ok(places @ 1..) = usize::try_from(places) else {
        return digits.to_owned() + &"0".repeat(places.unsigned_abs() as usize);
    };
    let mut text = "0".repeat((places + 1).saturating_sub(digits.len())) + digits;
    text.insert(text.len() - places, '.');
    text
}

/// `Display`: positional notation.
pub(super) fn positional(x: &impl Print, f: &mut Formatter<'_>) -> fmt::Result {
    if !x.finite() || x.vanishes() {
        return fmt::Display::fmt(&x.split().0, f);
    }
    let text = match f.precision().map(|places| places as i64) {
        // Far below the last place, the exact value could be long and is not needed.
        Some(places) if x.log2_size() < -(places as f64) * LOG2_10 - 2.0 => with_point("0", places),
        Some(places) => {
            let units = x.to_number().to_ratio().size().times_power_of_ten(places).nearest();
            with_point(&units.to_string(), places)
        }
        None => {
            let Scientific { digits, exponent } = shortest(x);
            with_point(&digits, digits.len() as i64 - 1 - exponent)
        }
    };
    f.pad_integral(x.positive(), "", &text)
}

/// `LowerExp`: scientific notation.
pub(super) fn scientific(x: &impl Print, f: &mut Formatter<'_>) -> fmt::Result {
    if !x.finite() || x.vanishes() {
        return fmt::LowerExp::fmt(&x.split().0, f);
    }
    let decimal = f.precision().map_or_else(|| shortest(x), |places| x.nearest(places + 1));
    f.pad_integral(x.positive(), "", &decimal.to_string())
}

/// `Debug`: whichever notation is easier to read, with the thresholds of `f64`.
pub(super) fn either(x: &impl Print, f: &mut Formatter<'_>) -> fmt::Result {
    let moderate = x.constant(1e-4) <= x.absolute() && x.absolute() < x.constant(1e16);
    if moderate || x.vanishes() || f.precision().is_some() { positional(x, f) } else { scientific(x, f) }
}

/// Implements `Display`, `LowerExp` and `Debug` by printing `$inner`, with `$x` the value.
macro_rules! printing {
    ([$($generics:tt)*] $type:ty, $x:ident => $inner:expr) => {
        printing!(@one [$($generics)*] $type, $x => $inner, Display positional);
        printing!(@one [$($generics)*] $type, $x => $inner, LowerExp scientific);
        printing!(@one [$($generics)*] $type, $x => $inner, Debug either);
    };
    (@one [$($generics:tt)*] $type:ty, $x:ident => $inner:expr, $Trait:ident $style:ident) => {
        impl<$($generics)*> std::fmt::$Trait for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                let $x = self;
                $crate::scalar::print::$style($inner, f)
            }
        }
    };
}
