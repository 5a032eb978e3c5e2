//! Floats to digits and back, each way rounded once.
//!
//! A power of ten can have 10⁹ bits, so it is only enclosed, ever more closely until both ends round alike. A tie needs a power that is
//! no longer than the number or its digits, and the enclosure soon holds such a power exactly.

use std::f64::consts::LOG10_2;

use dashu_int::UBig;
use dashu_int::ops::BitTest;

use super::float::Float;

/// A power below 2³¹ magnifies the rounding of its factors by that much. With these bits beyond the result's, one more enclosure is
/// seldom needed.
const GUARD_BITS: usize = 64;

/// The nearest `count` digits of a finite number that is not zero, and the power of ten of the first.
pub fn to_decimal(x: &Float, count: usize) -> (String, i64) {
    let nearest_integer = |mut scaled: Float| {
        scaled.round_at(0);
        scaled.significand
    };
    // The estimate errs low, so the exponent rises until no digit is left over: three times at most.
    let mut exponent = ((x.top() - 1) as f64 * LOG10_2 - 0.5).floor() as i64;
    loop {
        // A digit has under four bits, and there may be two digits too many.
        let scaled = Float { bits: 4 * (count as u32 + 2), ..x.clone() };
        let digits = times_power_of_ten(&scaled, count as i64 - 1 - exponent, nearest_integer).to_string();
        if digits.len() <= count {
            return (digits, exponent);
        }
        exponent += 1;
    }
}

/// The way back.
pub fn from_decimal(bits: u32, digits: &str, exponent: i64) -> Option<Float> {
    let whole = Float::unrounded(bits, false, digits.parse().ok()?, 0);
    Some(times_power_of_ten(&whole, exponent + 1 - digits.len() as i64, Float::rounded))
}

/// What `round` makes of `|x|·10^power`, which it gets rounded to odd.
fn times_power_of_ten<R: PartialEq>(x: &Float, power: i64, round: impl Fn(Float) -> R) -> R {
    let mut length = x.bits as usize + GUARD_BITS;
    loop {
        let [first, second] = [false, true].map(|is_upper| {
            let (fives, shift) = power_of_five(power.unsigned_abs(), length, is_upper);
            round(match power < 0 {
                true => Float::unrounded_quotient(
                    x.bits,
                    false,
                    [&x.significand, &fives],
                    x.exponent + power - shift,
                ),
                false => Float::unrounded_quotient(
                    x.bits,
                    false,
                    [&(&x.significand * fives), &UBig::ONE],
                    x.exponent + power + shift,
                ),
            })
        });
        if first == second {
            return first;
        }
        length *= 2;
    }
}

/// A lower or an upper bound on `5^power`, as an integer of about this `length` and a power of two.
fn power_of_five(power: u64, length: usize, is_upper: bool) -> (UBig, i64) {
    let mut fives = UBig::ONE;
    let mut shift = 0;
    for place in (0..power.bit_len()).rev() {
        fives = fives.sqr() * if power.bit(place) { 5u8 } else { 1 };
        let dropped = fives.bit_len().saturating_sub(length);
        fives = (fives >> dropped) + u8::from(is_upper && dropped > 0);
        shift = 2 * shift + dropped as i64;
    }
    (fives, shift)
}
