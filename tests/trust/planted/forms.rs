//! Forms with repeated roots, roots on the axes, roots that nearly meet and margins down to 10⁻¹⁰⁰, against Sturm's theorem.

use bincp::rug::{Integer, Rational};
use bincp::*;
use fastrand::Rng;

use super::{answered, within_steps};
use crate::certificates::{check_form, value};
use crate::oracle::{is_copositive, multiply, power};
use crate::{Checked, exact, require};

const MOST_STEPS: u64 = 20_000;

/// Halving would take 166 cuts for a margin of 10⁻¹⁰⁰ at one double root.
const MOST_CUTS_FOR_EACH_DEGREE: usize = 6;

fn tiny(rng: &mut Rng) -> Rational {
    power(&Rational::from((1, 10)), [1, 3, 20, 100][rng.usize(..4)])
}

/// A root on an axis, a rational root, two roots that nearly meet on the line or off it, or any quadratic.
fn factor(rng: &mut Rng) -> Vec<Rational> {
    let line = vec![Rational::from(rng.i32(1..9)), Rational::from(-rng.i32(1..9))];
    match rng.u8(..8) {
        0 => [0, 1].map(Rational::from).into(),
        1 => [1, 0].map(Rational::from).into(),
        2 => {
            let mut pair = multiply(&line, &line);
            pair[0] += tiny(rng) * [-1, 1, 1][rng.usize(..3)];
            pair
        }
        3 | 4 => [rng.i32(1..9), rng.i32(-9..9), rng.i32(-2..9)].map(Rational::from).into(),
        _ => line,
    }
}

fn form(rng: &mut Rng) -> Vec<Rational> {
    let mut form = vec![Rational::from((rng.i32(1..9), rng.i32(1..9)))];
    while form.len() < 2 || form.len() < 10 && rng.u8(..4) > 0 {
        let factor = factor(rng);
        for _ in 0..[1, 2, 2, 2, 2, 3, 4][rng.usize(..7)] {
            form = multiply(&form, &factor);
        }
    }
    let degree = form.len() - 1;
    let margin = tiny(rng) * rng.i32(-1..=1);
    if rng.bool() {
        form[rng.usize(..=degree)] += margin;
    } else {
        form.iter_mut().zip(0..).for_each(|(c, k)| *c += margin.clone() * Integer::from(degree).binomial(k));
    }
    // A change of units moves every root toward an axis.
    let unit = [0, 0, 0, 1, -1, 60, -60][rng.usize(..7)];
    form.into_iter().zip(0..).map(|(c, k): (_, i32)| c << (unit * k)).collect()
}

fn check(seed: u64) -> Checked<&'static str> {
    let form = form(&mut Rng::with_seed(seed));
    let tensor = BinaryTensor::from_counts(&form).unwrap();
    let proof = answered(within_steps(Solver::<f64>::new(), MOST_STEPS).copositive(&tensor))?;
    require!(
        proof.is_copositive() == is_copositive(&form),
        "it is wrongly called {}: {form:?}",
        proof.status()
    );
    require!(proof.holds_for(&tensor) == Ok(true), "the library refuses its own proof: {form:?}");
    match &proof {
        Copositivity::NotCopositive(point) => {
            let point = point.each_ref().map(exact);
            require!(
                point.iter().all(|x| *x >= 0) && value(&form, &point) < 0,
                "it is not negative at {point:?}"
            );
            Ok("not copositive")
        }
        Copositivity::Copositive(certificate) => {
            check_form(&form, certificate)?;
            let cuts = certificate.cuts().len();
            require!(cuts <= MOST_CUTS_FOR_EACH_DEGREE * tensor.order(), "it takes {cuts} cuts: {form:?}");
            Ok(match (certificate.square().len(), cuts) {
                (1, 0) => "no negative coefficient",
                (1, _) => "cuts",
                (_, 0) => "a square",
                _ => "a square and cuts",
            })
        }
    }
}

#[test]
fn copositivity_agrees_with_sturms_theorem() {
    super::run("forms", 300, &[], check);
}
