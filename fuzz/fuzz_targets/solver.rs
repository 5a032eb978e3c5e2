//! Any doubles, through every entry point: no panic, no NaN, and every witness holds.

#![no_main]

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};

use bincp::*;
use libfuzzer_sys::fuzz_target;

/// Slow input is stopped through the progress callback, so only a loop that never reports can time out.
const MOST_STEPS: usize = 20_000;

fn check_terms(terms: &Decomposition<f64>) {
    assert!(
        terms
            .nodes()
            .iter()
            .chain(terms.vectors().as_flattened())
            .chain(terms.excess())
            .all(|x| x.is_finite())
    );
    assert!(terms.nodes().is_sorted() && terms.weights().iter().all(|&w| w > 0.0 && w.is_finite()));
    assert!(terms.residual().is_finite());
}

fn ask(solver: &Solver<f64>, problem: &impl Problem, question: u8, tolerance: f64) {
    match question % 4 {
        0 => assert!(
            solver
                .check(problem)
                .iter()
                .filter_map(Verdict::witness)
                .all(|witness| witness.holds_for(problem))
        ),
        1 => {
            let objective = Objective::new().keep((question & 4 != 0).then_some(0));
            if let Ok(nearest) = solver.nearest_with(problem, &objective) {
                check_terms(nearest.decomposition());
                assert!(nearest.distance().is_finite() && nearest.entries().iter().all(|x| x.is_finite()));
            }
        }
        _ => match solver.decompose(problem) {
            Ok(Verdict::Cp(terms) | Verdict::Limit(terms)) => {
                check_terms(&terms);
                assert!(*terms.residual() <= tolerance.max(1e-13));
            }
            Ok(Verdict::NotCp(witness)) => assert!(witness.holds_for(problem)),
            _ => {}
        },
    }
}

fuzz_target!(|bytes: &[u8]| {
    let [form, options, question, reading, rest @ ..] = bytes else { return };
    // Small integers reach the boundary of the cone, which arbitrary doubles never do.
    let mut entries: Vec<f64> = match reading % 3 {
        0 => rest.as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes)).collect(),
        1 => rest.iter().map(|&byte| f64::from(byte as i8)).collect(),
        _ => rest
            .as_chunks()
            .0
            .iter()
            .map(|&[digit, power]| f64::from(digit as i8) * 10f64.powi((power as i8).into()))
            .collect(),
    };
    entries.truncate(12);
    let tolerance = [0.0, 1e-13, 1e-6, 0.1][usize::from(reading / 3 % 4)];

    let steps = AtomicUsize::new(0);
    let go_on = move |_: &Progress| {
        if steps.fetch_add(1, Ordering::Relaxed) < MOST_STEPS {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    };
    let rule = [Rule::Auto, Rule::Auto, Rule::Lower, Rule::Upper][usize::from(options % 4)];
    let mut solver = if options & 4 == 0 { Solver::new().max_bits(4096) } else { Solver::fixed() }
        .rule(rule)
        .on_progress(go_on);
    if options & 8 != 0 {
        solver = solver.method(Method::Companion);
    }
    if options & 48 == 48 {
        solver = solver.next(entries.pop().unwrap_or(0.0));
    }

    const INFINITY: f64 = f64::INFINITY;
    let ends =
        [(0.0, INFINITY), (-INFINITY, INFINITY), (0.0, 1.0), (-1.0, 1.0), (-INFINITY, 2.0), (0.1, 7.0)];
    let Some(&(lower, upper)) = ends.get(usize::from(form % 8)) else {
        let tensor =
            if form % 2 == 0 { BinaryTensor::new(&entries) } else { BinaryTensor::from_counts(&entries) };
        return tensor
            .and_then(|a| a.with_tolerance(tolerance))
            .iter()
            .for_each(|a| ask(&solver, a, *question, tolerance));
    };
    let support = Support::interval(lower, upper).unwrap();
    let Ok(moments) = Moments::new(&entries, support.clone()).and_then(|m| m.with_tolerance(tolerance))
    else {
        return;
    };
    match question / 8 % 8 {
        0 => assert!(
            solver.recurrence(&moments).iter().all(|found| found.beta().iter().all(|&beta| beta > 0.0))
        ),
        1 => {
            let fallback = [Fallback::Status, Fallback::Prefix, Fallback::Repair][usize::from(question % 3)];
            let (batch, mut rules) =
                (Batch::new(entries.len()).unwrap().support(support).rule(rule), Rules::new());
            if batch.tolerance(tolerance).fallback(fallback).invert(&entries, &mut rules).is_ok() {
                let rule = rules.get(0).unwrap();
                assert!(
                    rule.nodes().iter().all(|x| (lower..=upper).contains(x))
                        && rule.weights().iter().all(|&w| w > 0.0)
                );
            }
        }
        _ => ask(&solver, &moments, *question, tolerance),
    }
});
