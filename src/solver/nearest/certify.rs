//! Encloses the distance of a tensor a from the cone between proven bounds.
//!
//! At the nearest point x, the form with the coefficients `c[k] = W[k]·(x − a)[k]` is copositive, and `−Σ c[k]·a[k] = ‖x − a‖²`. A computed
//! x errs by some δ in the norm, and so each coefficient by at most `δ·√W[k]`. Raised by that much, the computed form is copositive too.
//! The exact test then proves it, so nothing rests on δ but the success.
//!
//! Raising it lowers the bound by about `δ·√(d+1)·‖a‖/‖x − a‖`. So x is found again, with as many more bits as keep that below the last
//! digit of the distance.

use std::f64::consts::{LOG2_10, LOG10_2};

use libm::log2;

use super::route::refine;
use crate::algo::forms::IntegerForm;
use crate::answer::{Copositivity, DistanceCertificate, FormCertificate, Nearest};
use crate::error::{Error, Reason};
use crate::hankel::binomials;
use crate::problem::{Data, ExactNorm, Form, Objective};
use crate::scalar::{Arithmetic, Integer, Number, Ratio, Sign};
use crate::solver::copositive::copositive;
use crate::solver::options::{SOUND_EPSILONS, Settings};

/// δ is taken this many bits above what a nearest point promises, since that promise is only checked in floating point.
const SAFETY_BITS: f64 = 2.0;

/// Each bound is found to this many bits beyond the answer's before it is rounded.
const BOUND_GUARD_BITS: u32 = 8;

/// The certificate for these `vectors` of the `nearest` point.
#[cfg_attr(not(debug_assertions), inline)]
pub(crate) fn certify(
    data: &Data,
    objective: &Objective,
    nearest: &Nearest<Number>,
    vectors: Vec<[Number; 2]>,
    settings: &Settings,
) -> Result<DistanceCertificate, Error> {
    let bits = settings.format.working().bits();
    let mut norm = ExactNorm::new(data, objective, (bits + BOUND_GUARD_BITS).into())?;
    let components: Vec<Ratio> = vectors.iter().flatten().map(Number::to_ratio).collect();
    let upper = decimal_root(norm.squared_distance(&components)?, bits, Sign::Positive);
    let mut certificate = DistanceCertificate {
        bounds: [0.into(), upper],
        vectors: vectors.into_iter().map(|vector| vector.map(Number::into_exact)).collect(),
        separator: vec![0.into(); data.entries.len()],
        form_certificate: FormCertificate::of(IntegerForm::one(), Vec::new()),
    };
    let size = norm.squared_distance(&[])?.log2_size() / 2.0;
    if nearest.distance.is_zero() || !size.is_finite() {
        return Ok(certificate);
    }

    let len = data.entries.len();
    let cancelled = (size - nearest.distance.log2_size()).max(0.0);
    let lost = 2.0 * cancelled + log2(f64::from(SOUND_EPSILONS)) + 1.5 * log2(len as f64) + SAFETY_BITS;
    let finer = settings.finer((bits + BOUND_GUARD_BITS).saturating_add(lost as u32));
    let error = finer.format.epsilons(SOUND_EPSILONS, len);
    norm = ExactNorm::new(data, objective, (finer.format.bits() + BOUND_GUARD_BITS).into())?;
    // With a tolerance, the search ends at its first promise. Exact entries would have it go on to the digits of every term.
    let rounded = Data { tolerance: error.clone(), ..data.clone() };
    let point = refine(&rounded, objective, nearest.decomposition.nodes(), &finer)?;
    let separator = separator(&norm, &entries_of(&point, data), size + error.log2_size() + SAFETY_BITS)?;
    let Copositivity::Copositive(form_certificate) = copositive(&separator, settings)? else {
        let mut report = point.decomposition.report;
        report.climbs.push((report.precision, Reason::Digits));
        return Err(Error::Undecided(report));
    };
    // A precision that is fixed or capped may be too coarse to separate the entries at all.
    let lower = decimal_root(norm.squared_separation(&separator), bits, Sign::Negative);
    if !lower.is_zero() {
        certificate.bounds[0] = lower;
        certificate.separator = separator.0.into_iter().map(|c| Ratio::from(c).into()).collect();
        certificate.form_certificate = form_certificate;
    }
    Ok(certificate)
}

/// The `a[k]` of a nearest `point`, which has them in the form of the `data`.
fn entries_of(point: &Nearest<Number>, data: &Data) -> Vec<Ratio> {
    let given = point.entries.iter().map(Number::to_ratio);
    if data.form != Form::Counts {
        return given.collect();
    }
    given.zip(binomials(data.order(), Ratio::integer(1))).map(|(count, ways)| count / ways).collect()
}

/// The form of a `point` that errs by at most 2 to this `level`, with each coefficient raised to a multiple of a power of two.
fn separator(norm: &ExactNorm, point: &[Ratio], level: f64) -> Result<IntegerForm, Error> {
    let coefficient = |((x, a), [weight, _]): ((&Ratio, &Ratio), &[Ratio; 2])| {
        let unit = (level + weight.log2_size() / 2.0).ceil() as i64;
        ((x.minus(a) * weight).shifted(-unit).floor() + Ratio::integer(2)).shifted(unit)
    };
    let coefficients: Vec<Ratio> =
        point.iter().zip(&norm.entries).zip(&norm.weights).map(coefficient).collect();
    IntegerForm::new(coefficients.into_iter())
}

/// The significant digits of a bound on a distance that has so many `bits`.
pub(crate) fn bound_digits(bits: u32) -> usize {
    (f64::from(bits.max(f64::MANTISSA_DIGITS)) * LOG10_2).ceil() as usize + 1
}

/// The root of a `square` as a decimal, rounded to this `side`. It is far enough out that the nearest number of so many `bits` is a bound too.
fn decimal_root(square: Ratio, bits: u32, side: Sign) -> Number {
    if square.sign() == Sign::Zero {
        return 0.into();
    }
    // Rounding changes the root by at most 2⁻ᵇⁱᵗˢ of itself, and so its square by less than three times that.
    let outward = if side == Sign::Positive { 1 } else { -1 };
    let square = Ratio::integer(3 * outward).shifted(-i64::from(bits)) * &square + square;
    let digits = bound_digits(bits);
    // One digit too many, or two where the logarithm is a little low.
    let mut places = digits as i64 - (square.log2_size() / 2.0 / LOG2_10).floor() as i64;
    let [scaled, _] = square.times_power_of_ten(2 * places).floor().parts();
    let mut root = scaled.root(2);
    let limit = Integer::new(10).power(digits);
    while root >= limit {
        root /= Integer::new(10);
        places -= 1;
    }
    Ratio::from(root + Integer::new(outward.max(0))).times_power_of_ten(-places).into()
}
