//! Conversions to and from rug's numbers, with which the tests compare this arithmetic.

use dashu_int::{Sign, UBig};
use rug::integer::Order;

use super::exact::{Integer, Rational, parts};
use super::float::Float;

fn size_from_rug(n: &rug::Integer) -> UBig {
    UBig::from_le_bytes(&n.to_digits(Order::Lsf))
}

fn integer_to_rug(n: &Integer) -> rug::Integer {
    let (sign, size) = n.clone().into_parts();
    let size = rug::Integer::from_digits(&size.to_le_bytes(), Order::Lsf);
    if sign == Sign::Negative { -size } else { size }
}

pub fn rational_from_rug(x: rug::Rational) -> Rational {
    let size = Rational::from_parts(size_from_rug(x.numer()).into(), size_from_rug(x.denom()));
    if x.is_negative() { -size } else { size }
}

pub fn rational_to_rug(x: Rational) -> rug::Rational {
    let [above, below] = parts(&x).map(integer_to_rug);
    (above, below).into()
}

pub fn float_from_rug(x: rug::Float) -> Float {
    match x.to_integer_exp().filter(|_| x.is_normal()) {
        Some((n, exponent)) => {
            Float::unrounded(x.prec(), n.is_negative(), size_from_rug(&n), exponent.into()).rounded()
        }
        None => Float::with_val(x.prec(), x.to_f64()),
    }
}

pub fn float_to_rug(x: Float) -> rug::Float {
    match x.is_normal() {
        true => rug::Float::with_val(x.bits, integer_to_rug(&x.signed_significand())) << x.exponent as i32,
        false => rug::Float::with_val(x.bits, x.to_f64()),
    }
}
