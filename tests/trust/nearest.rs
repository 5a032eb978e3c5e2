//! The nearest point against the conditions for an optimum, in rationals.
//!
//! With the scales S of the norm and `r[k] = S[k]²·(a[k] − x[k])`, a point x of the cone is nearest to a exactly when
//! `Σ r[k]·x[k]` is zero and the polynomial `Σ r[k]·tᵏ` is nowhere positive on the support. An error δ in x changes that
//! polynomial by at most `δ·Σ S[k]·|t|ᵏ`.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};

use bincp::rug::{Float, Integer, Rational};
use bincp::*;

use crate::cases::{Case, case};
use crate::certificates::check_distance;
use crate::oracle::{Ends, is_positive_between};
use crate::starts::start;
use crate::verdicts::{check_out_of_range, check_terms};
use crate::{Checked, exact, problem_of, require};

/// The objective, and the squares of its scales.
pub fn objective(case: &Case, seed: u64) -> (Objective, Vec<Rational>, bool) {
    let (entries, order) = (&case.entries, case.entries.len() - 1);
    let Some(ends) = &case.support else {
        return (
            Objective::new(),
            (0..=order).map(|k| Integer::from(order).binomial(k as u32).into()).collect(),
            false,
        );
    };
    if !ends.is_signed() && entries.iter().all(|entry| *entry != 0) {
        let keeps_mass = seed.is_multiple_of(3) && entries[0] > 0;
        let squares = entries.iter().map(|entry| entry.clone().square().recip());
        return (Objective::new().keep(keeps_mass.then_some(0)), squares.collect(), keeps_mass);
    }
    let size = |k: usize| {
        entries[k.saturating_sub(1)..=k]
            .iter()
            .map(|entry| entry.clone().abs())
            .max()
            .filter(|size| *size > 0)
    };
    let squares: Vec<_> = (0..=order).map(|k| size(k).unwrap_or(1.into()).square().recip()).collect();
    (Objective::new().weights(&squares), squares, false)
}

/// Sturm's chain is quick only on short numbers, and this rounding is nothing beside δ.
fn shortened(x: Rational) -> Rational {
    Float::with_val(96, x).to_rational().unwrap()
}

fn root(square: Rational) -> Rational {
    Float::with_val(64, square).sqrt().to_rational().unwrap()
}

/// Asks for the nearest point, and then again from a good or a bad start.
pub fn check(case: &Case, problem: &impl Problem, seed: u64) -> Checked {
    let (objective, squares, keeps_mass) = objective(case, seed);
    let rng = &mut fastrand::Rng::with_seed(seed);
    let mut check_from = |objective: &Objective| match Solver::<f64>::new().nearest_with(problem, objective) {
        Err(Error::OutOfRange) => {
            let wide = Solver::<BigFloat>::new()
                .nearest_with(problem, objective)
                .map_err(|error| error.to_string())?;
            check_optimum(case, &wide, &squares, keeps_mass)?;
            check_out_of_range(wide.decomposition(), wide.entries().iter().chain([wide.distance()]), 53)?;
            Checked::Ok(start(rng, &wide))
        }
        found => {
            let found = found.map_err(|error| error.to_string())?;
            check_optimum(case, &found, &squares, keeps_mass).map(|()| start(rng, &found))
        }
    };
    let nodes = check_from(&objective).map_err(|why| format!("nearest: {why}"))?;
    check_from(&objective.starting_at(&nodes)).map_err(|why| format!("nearest from {nodes:?}: {why}"))?;
    Ok(())
}

/// Proves the distance of a tensor's nearest point.
pub fn check_certificate(case: &Case, tensor: &BinaryTensor) -> Checked {
    let (objective, squares, _) = objective(case, 0);
    match Solver::<f64>::new().nearest(tensor) {
        Err(Error::OutOfRange) => {
            let wide = Solver::<BigFloat>::new().nearest(tensor).map_err(|error| error.to_string())?;
            check_distance(tensor, &objective, &squares, &wide)
        }
        found => check_distance(tensor, &objective, &squares, &found.map_err(|error| error.to_string())?),
    }
}

pub fn check_optimum<T: Field>(
    case: &Case,
    found: &Nearest<T>,
    squares: &[Rational],
    keeps_mass: bool,
) -> Checked {
    let (given, len) = (&case.entries, case.entries.len());
    let x: Vec<_> = found.entries().iter().map(exact).collect();
    let dot = |a: &[Rational], b: &[Rational]| a.iter().zip(b).map(|(a, b)| a.clone() * b).sum::<Rational>();
    let weighted =
        |a: &[Rational]| a.iter().zip(squares).map(|(a, square)| a.clone() * square).collect::<Vec<_>>();
    let (promised, size): (Rational, _) =
        (Rational::from(32 * len) >> 52, root(dot(&weighted(given), given)));
    // An entry may underflow where the norm does not see it.
    let is_normal = |entry: &T| exact(entry).abs() >= exact(f64::MIN_POSITIVE);
    if found.entries().iter().all(is_normal) {
        let fitted = Case { entries: x.clone(), floats: None, support: case.support.clone(), planted: None };
        check_terms(&fitted, found.decomposition(), &(promised.clone() * 2))?;
    }

    let (change, mut error): (Vec<_>, _) =
        (given.iter().zip(&x).map(|(a, x)| a.clone() - x).collect(), promised * &size);
    let mut r = weighted(&change);
    // A kept mass can force a point far larger than the data, and the distance is then rounded as that point is.
    let (distance, rounding) = (exact(found.distance()), root(dot(&weighted(&x), &x)) >> 51);
    require!((root(dot(&r, &change)) - distance).abs() <= rounding + &error, "the distance is wrong");
    if keeps_mass {
        // The mass's multiplier is whatever makes the first condition hold.
        require!(change[0].clone().abs() <= given[0].clone() >> 52, "the mass has moved");
        r[0] = -dot(&r[1..], &x[1..]) / &x[0];
        error *= 1 + root(dot(&weighted(&x), &x)) * 2;
    }
    require!(dot(&r, &x).abs() <= error.clone() * &size * 2, "a multiple of the answer is nearer");

    let Ends(lower, upper) = case.support.clone().unwrap_or(Ends(Some(0.into()), None));
    let negated = |end: &Option<Rational>| end.clone().map(|end| -end);
    for (sign, from, to) in [(1, lower.clone(), upper.clone()), (-1, negated(&upper), negated(&lower))] {
        let side =
            |k: usize| error.clone() * root(squares[k].clone()) - r[k].clone() * i32::pow(sign, k as u32);
        let from = from.unwrap_or_default().max(0.into());
        let is_empty = size == 0 || to.as_ref().is_some_and(|to| *to <= 0);
        require!(
            is_empty || is_positive_between((0..len).map(side).map(shortened).collect(), &from, to.as_ref()),
            "a further term is nearer"
        );
    }
    Ok(())
}

/// This tensor's entries span 300 decades, and past 1,000 bits the descent creeps for thousands of steps.
#[test]
fn a_sound_answer_is_not_sharpened_without_end() {
    let (case, steps) = (case(2_686_320), AtomicUsize::new(0));
    let solver = Solver::<BigFloat>::new().digits(17).on_progress(move |progress| {
        let is_spent = progress.stage() == "projection" && steps.fetch_add(1, Ordering::Relaxed) > 1000;
        if is_spent { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    let found = solver.nearest(&problem_of(&case)).unwrap();
    assert_eq!(check_optimum(&case, &found, &objective(&case, 0).1, false), Ok(()));
}
