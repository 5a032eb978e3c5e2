//! Writes a form as `q²·h`, where h has no repeated root.
//!
//! Let `bᵢ` have each root of multiplicity at least i once. A root of multiplicity m is in `⌊m/2⌋` of `b₂, b₄, …`, so q is their product.
//! Greatest common divisors give them one after another (Musser, 1971).

use super::form::IntegerForm;
use crate::error::{Error, Step};
use crate::scalar::{Arithmetic, Integer, Sign};

/// The values of two forms often share a small factor by chance. A base with this many bits to spare has room for it.
const SPARE_BITS: u64 = 32;

/// q and h, for a `form` whose last coefficient is not zero.
pub(super) fn split_square(form: &IntegerForm, step: Step) -> Result<[IntegerForm; 2], Error> {
    let mut root = IntegerForm::one();
    if form.degree() < 2 {
        return Ok([root, form.clone()]);
    }
    let [mut repeated, mut distinct, _] = common_factor(form, &form.derivative(), step)?;
    let mut rest = IntegerForm::one();
    loop {
        // What is left of the form is `distinct·repeated`, and that is `even²·odd·beyond`.
        let [even, odd, beyond] = common_factor(&distinct, &repeated, step)?;
        root = root.times(&even);
        rest = rest.times(&odd);
        if beyond.degree() == 0 {
            // Either sign will do for q, and a person expects a plus first.
            if root.0[0].sign() == Sign::Negative {
                root.0.iter_mut().for_each(|coefficient| *coefficient = coefficient.negated());
            }
            return Ok([root, rest.times(&beyond)]);
        }
        [distinct, _, repeated] = common_factor(&even, &beyond, step)?;
    }
}

/// The greatest common divisor, and `a` and `b` over it (Char, Geddes and Gonnet, 1989).
///
/// Both are evaluated at a base that is more than twice the coefficients of one. The digits of the integers' divisor are then the
/// coefficients of the forms' divisor, but for a factor, if the form that they make divides both. That factor divides the resultant of the
/// two quotients, so a base that is large enough always succeeds.
fn common_factor(a: &IntegerForm, b: &IntegerForm, step: Step) -> Result<[IntegerForm; 3], Error> {
    let mut bits = (a.bits().min(b.bits()) + SPARE_BITS) as i64;
    loop {
        step(0)?;
        let base = [Integer::new(1), Integer::new(1).shifted(bits)];
        let divisor = digits(a.value(&base).gcd(&b.value(&base)), bits).primitive();
        if let Some((a, b)) = a.over(&divisor).zip(b.over(&divisor)) {
            return Ok([divisor, a, b]);
        }
        bits *= 2;
    }
}

/// The digits of `number` in the base `2^bits`, each from minus to plus half of that.
fn digits(mut number: Integer, bits: i64) -> IntegerForm {
    let half = Integer::new(1).shifted(bits - 1);
    let mut digits = Vec::new();
    while !number.is_zero() {
        let rest = number.plus(&half).shifted(-bits);
        digits.push(number - rest.clone().shifted(bits));
        number = rest;
    }
    IntegerForm(digits)
}
