//! The pure-Rust floats against MPFR, bit for bit. The proofs rest on their rounding.

use bincp::nalgebra::{ComplexField, RealField};
use bincp::rug::float::{Special, exp_max, exp_min};
use bincp::rug::ops::Pow;
use bincp::rug::{Float, Integer, Rational};
use bincp::scalar::{Arithmetic, Floating};
use bincp::{BigFloat, Field, Mp, Number};
use fastrand::Rng;

use crate::{Checked, require, runner};

/// Random bits, a few bits, or long runs of ones and zeros. The last two make ties and carries.
fn significand(rng: &mut Rng, bits: u32) -> Integer {
    let change = [2, 2, 40, 4 * bits][rng.usize(..4)];
    let length = if rng.u8(..4) == 0 { rng.u32(1..=bits) } else { bits };
    let mut bit = true;
    let mut n = Integer::new();
    for place in (0..length).rev() {
        n.set_bit(place, bit);
        bit ^= rng.u32(..change) == 0;
    }
    n.set_bit(0, length == 1 || rng.bool());
    n
}

/// A float just below `2^top`, or now and then a special one.
fn float(rng: &mut Rng, bits: u32, top: i32) -> Float {
    let size = match rng.u8(..60) {
        0 => Float::with_val(bits, Special::Zero),
        1 => Float::with_val(bits, Special::Infinity),
        2 => Float::with_val(bits, Special::Nan),
        3 => Float::with_val(bits, 1),
        _ => {
            let n = significand(rng, bits);
            Float::with_val(bits, &n) >> n.significant_bits() << top
        }
    };
    if rng.bool() { size } else { -size }
}

fn same(name: &str, operands: &[&Float], found: impl Into<Float>, expected: Float) -> Checked {
    let found = found.into();
    let is_same = found.is_nan() && expected.is_nan() || found.total_cmp(&expected).is_eq();
    require!(
        is_same && found.prec() == expected.prec(),
        "{name} of {operands:x?} is {found:x}, and not {expected:x}"
    );
    Ok(())
}

/// Two operands: ordinary, cancelling, at the gaps where the smaller one decides a tie, or at the ends of the range.
fn operands(rng: &mut Rng) -> (&'static str, Float, Float) {
    let bits = [53, 64, 127, 128, 255, rng.u32(53..700), rng.u32(53..3000)][rng.usize(..7)];
    let other_bits = if rng.u8(..4) == 0 { rng.u32(53..2 * bits) } else { bits };
    let end = [exp_min(), exp_max(), exp_min() / 2, exp_max() / 2][rng.usize(..4)] + rng.i32(-2..3);
    let (kind, top, other_top) = match rng.u8(..6) {
        0 => ("ordinary", rng.i32(-99..99), rng.i32(-99..99)),
        1 => ("a tie", 0, rng.i32(-3..3) + [-1, 1][rng.usize(..2)] * bits as i32),
        2 => ("the range", end, [end, rng.i32(-2..3), -end][rng.usize(..3)]),
        3 => ("a subnormal double", rng.i32(-1080..-1015), rng.i32(1020..1028)),
        4 => ("any exponent", rng.i32(exp_min()..exp_max()), rng.i32(exp_min()..exp_max())),
        _ => {
            let top = [0, exp_min() + 60][rng.usize(..2)];
            let a = float(rng, bits, top);
            let change_top = top - rng.i32(0..=bits as i32);
            let b = Float::with_val(other_bits, &a + &float(rng, bits, change_top));
            return ("cancellation", a, if rng.bool() { b } else { -b });
        }
    };
    (kind, float(rng, bits, top), float(rng, other_bits, other_top))
}

fn check_arithmetic(seed: u64) -> Checked<&'static str> {
    let rng = &mut Rng::with_seed(seed);
    let (kind, a, b) = operands(rng);
    let [x, y] = [&a, &b].map(|x| BigFloat::from(x.clone()));
    let given = &[&a, &b];
    same("the sum", given, x.plus(&y), a.clone() + &b)?;
    same("the difference", given, x.minus(&y), a.clone() - &b)?;
    same("the product", given, x.times(&y), a.clone() * &b)?;
    same("the quotient", given, x.over(&y), a.clone() / &b)?;
    same("the inverse", given, x.inverse(), a.clone().recip())?;
    same("the square", given, x.squared(), a.clone().square())?;
    same("the root", given, x.square_root(), a.clone().sqrt())?;
    same("the root of the square", given, x.squared().square_root(), a.clone().square().sqrt())?;
    same("the rounding", given, x.number(&y.clone().into()), Float::with_val(a.prec(), &b))?;
    for (x, a) in [(&x, &a), (&y, &b)] {
        same("the double", given, Float::with_val(53, x.to_f64()), Float::with_val(53, a.to_f64()))?;
    }
    require!(x.partial_cmp(&y) == a.partial_cmp(&b), "{a:x} and {b:x} are in the wrong order");

    let fraction = Rational::from((significand(rng, 2 * a.prec()), significand(rng, a.prec())));
    same("a fraction", given, x.number(&Number::from(&fraction)), Float::with_val(a.prec(), &fraction))?;
    if a.is_normal() && seed.is_multiple_of(4) {
        check_printing(&a, rng.usize(1..60))?;
    }
    Ok(kind)
}

fn check_printing(a: &Float, digits: usize) -> Checked {
    let x = BigFloat::from(a.clone());
    let read = |text: &str, bits| Float::with_val(bits, Float::parse(text).unwrap());
    let (is_negative, expected, point) = a.to_sign_string_exp(10, Some(digits));
    let found = format!("{x:.*e}", digits - 1);
    let expected = format!("{}{expected}e{}", if is_negative { "-" } else { "" }, point.unwrap() - 1);
    require!(found.replace('.', "") == expected, "{a:x} prints as {found}, and not {expected}");
    same("the shortest digits", &[a], read(&format!("{x:e}"), a.prec()), a.clone())
}

fn check_functions(seed: u64) -> Checked<&'static str> {
    const BITS: u32 = 150;
    let rng = &mut Rng::with_seed(seed);
    // The cost of a sine grows with its argument's exponent.
    let mut argument = || {
        let top =
            [rng.i32(-2..4), rng.i32(-40..40), rng.i32(-400..400), rng.i32(exp_min()..0)][rng.usize(..4)];
        float(rng, BITS, top)
    };
    let [a, b, c] = [argument(), argument(), argument()];
    let [x, y, z] = [&a, &b, &c].map(|x| Mp::<BITS>::from(x.clone()));
    let given = &[&a, &b, &c];
    macro_rules! unary {
        ($($name:ident)*) => {$(same(stringify!($name), given, x.clone().$name(), a.clone().$name())?;)*};
    }
    unary!(floor ceil round trunc cbrt exp exp2 exp_m1 ln ln_1p log2 log10 sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh);
    same("atan2", given, x.clone().atan2(y.clone()), a.clone().atan2(&b))?;
    same("hypot", given, x.clone().hypot(y.clone()), a.clone().hypot(&b))?;
    same("the power", given, x.clone().powf(y.clone()), a.clone().pow(&b))?;
    same("the remainder", given, x.clone() % y.clone(), a.clone() % &b)?;
    same("mul_add", given, x.mul_add(y, z), a.clone().mul_add(&b, &c))?;
    Ok("functions")
}

#[test]
fn each_operation_has_mpfrs_bits() {
    runner::run("operations", 10 * runner::setting("BINCP_CASES", 3000), &[], check_arithmetic);
}

#[test]
fn each_elementary_function_has_mpfrs_bits() {
    runner::run("functions", runner::setting("BINCP_PLANTED", 300), &[], check_functions);
}
