//! Any doubles, through every entry point: no panic, no NaN, and every witness holds.

#![no_main]

mod kernels;

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};

use bincp::*;
use libfuzzer_sys::fuzz_target;

/// Slow input is stopped through the progress callback, so only a loop that never reports can time out.
const MOST_STEPS: usize = 20_000;

fn within_steps() -> impl Fn(&Progress) -> ControlFlow<()> {
    let steps = AtomicUsize::new(0);
    move |_| {
        if steps.fetch_add(1, Ordering::Relaxed) < MOST_STEPS {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    }
}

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
            let mut objective = Objective::new().keep((question & 4 != 0).then_some(0));
            if question & 64 != 0 {
                objective = objective.errors([tolerance]);
            } else if question & 8 != 0 {
                let (len, correlation) = (problem.order() + 1, 1.0 - tolerance);
                let row = |i: usize| (0..len).map(move |j| correlation.powi(i.abs_diff(j) as i32));
                objective = objective.covariance((0..len).map(row));
            }
            if question & 128 != 0 {
                objective = objective.rank(2);
            }
            if question & 32 != 0 {
                objective = objective.starting_at(problem.entries().iter().take(3));
            }
            if let Ok(nearest) = solver.nearest_with(problem, &objective) {
                for errors in solver.standard_errors(problem, &objective, nearest.decomposition()).iter() {
                    assert!(errors.node_errors().iter().chain(errors.weight_errors()).all(|x| *x >= 0.0));
                }
                check_terms(nearest.decomposition());
                assert!(nearest.distance().is_finite() && nearest.entries().iter().all(|x| x.is_finite()));
            }
        }
        2 if question & 128 != 0 => {
            assert!(solver.condition_bits(problem).iter().filter_map(Verdict::cp).all(|bits| !bits.is_nan()))
        }
        _ => match solver.decompose(problem) {
            Ok(Verdict::Cp(terms) | Verdict::Limit(terms)) => {
                check_terms(&terms);
                assert!(*terms.residual() <= tolerance.max(1e-13));
                for errors in solver.uncertainty(problem, &terms).iter() {
                    assert!(errors.node_errors().iter().chain(errors.weight_errors()).all(|x| *x >= 0.0));
                }
            }
            Ok(Verdict::NotCp(witness)) => assert!(witness.holds_for(problem)),
            _ => {}
        },
    }
}

fn check_bounds(verdict: Result<Verdict<Bounds<f64>>, Error>) {
    for bounds in verdict.iter().filter_map(Verdict::cp) {
        assert!(bounds.lower().iter().zip(bounds.upper()).all(|(lower, upper)| lower <= upper));
    }
}

fn close(solver: &Solver<f64>, moments: &Moments, entries: &[f64], family: Family, nodes: usize) {
    let extended = solver.clone().nodes(nodes).extend(family).decompose(moments);
    extended.iter().filter_map(Verdict::cp).for_each(check_terms);
    for density in solver.density(moments, family).iter().filter_map(Verdict::cp) {
        assert!(*density.width() >= 0.0 && density.at(0.5).iter().all(|value| *value >= 0.0));
        assert!(density.cdf(0.5).iter().all(|share| (0.0..=1.0).contains(share)));
        assert!(density.quantile(0.25).iter().all(|place| place.is_finite()));
        solver.secondary_rules(density, nodes).iter().flatten().for_each(check_terms);
    }
    let (batch, mut rules) =
        (Batch::new(entries.len()).unwrap().support(moments.support().clone()), Rules::new());
    if batch.clone().nodes(nodes).extend(family).invert(entries, &mut rules).is_ok() {
        let rule = rules.get(0).unwrap();
        assert!(rule.nodes().iter().all(|x| x.is_finite()) && rule.weights().iter().all(|&w| w > 0.0));
    }
    let [nodes, weights, widths, chain] =
        &mut [batch.density_len(), batch.density_len(), 1, entries.len()].map(|len| vec![0.0; len]);
    let [ranks, matched, outcomes] = &mut [[0]; 3];
    _ = batch.densities(entries, family, Densities { nodes, weights, widths, ranks, matched, outcomes });
    _ = batch.chains(entries, chain, ranks);
    let back = &mut vec![0.0; entries.len()];
    _ = batch.moments_of_chains(entries, back, ranks);
    assert!([nodes, weights, widths, chain, back].iter().all(|found| found.iter().all(|x| x.is_finite())));
}

fn prove(solver: &Solver<f64>, tensor: &BinaryTensor) {
    if let Ok(proof) = solver.copositive(tensor) {
        assert_ne!(proof.holds_for(tensor), Ok(false));
    }
    let objective = Objective::new();
    if let Ok(certificate) =
        solver.nearest(tensor).and_then(|nearest| solver.certify(tensor, &objective, &nearest))
    {
        assert_ne!(certificate.holds_for(tensor, &objective), Ok(false));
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
    kernels::run_kernels(&entries);
    kernels::run_matrices(&entries, usize::from(question % 8));
    let tolerance = [0.0, 1e-13, 1e-6, 0.1][usize::from(reading / 3 % 4)];

    let rule = match options % 4 {
        0 | 1 => Rule::Auto,
        side if options & 64 == 0 => [Rule::Lower, Rule::Upper][usize::from(side - 2)],
        _ => Rule::NAMED[usize::from(question / 32)].1,
    };
    let mut solver = if options & 4 == 0 { Solver::new().max_bits(4096) } else { Solver::fixed() }
        .rule(rule)
        .on_progress(within_steps());
    if options & 8 != 0 {
        solver = solver.method(Method::Companion);
    }
    if options & 48 == 48 {
        let chosen = entries.pop().unwrap_or(0.0);
        solver = match options / 64 {
            0 | 1 => solver.next(chosen),
            2 => solver.between(chosen / 100.0),
            _ => solver.through(chosen),
        };
    }

    const INFINITY: f64 = f64::INFINITY;
    let ends =
        [(0.0, INFINITY), (-INFINITY, INFINITY), (0.0, 1.0), (-1.0, 1.0), (-INFINITY, 2.0), (0.1, 7.0)];
    let Some(&(lower, upper)) = ends.get(usize::from(form % 8)) else {
        if form & 8 != 0 {
            let rank = [Rank::Any, Rank::AtMost(1), Rank::AtMost(2), Rank::Aic][usize::from(question % 4)];
            let observations = match form / 16 % 4 {
                0 => Observations::from_counts(&entries),
                1 => Observations::from_poisson_counts(&entries),
                2 => Observations::from_exposures(rest.iter().map(|&count| usize::from(count)).zip(&entries)),
                _ => Observations::from_trials(
                    rest.as_chunks().0.iter().map(|&[k, n]| (usize::from(k % 32), usize::from(n % 64))),
                ),
            };
            if let Ok(mixture) = observations.and_then(|counts| solver.fit_with(&counts, rank)) {
                check_terms(mixture.decomposition());
                assert!(
                    [mixture.log_likelihood(), mixture.deviance(), mixture.gap()]
                        .iter()
                        .all(|x| x.is_finite())
                );
            }
            return;
        }
        let tensor = match form / 64 {
            0 | 1 => BinaryTensor::new(&entries),
            2 => BinaryTensor::from_counts(&entries),
            _ => BinaryTensor::from_array(&[2, 2, 2], &entries),
        };
        let Ok(tensor) = tensor.and_then(|tensor| tensor.with_tolerance(tolerance)) else { return };
        return match form / 16 % 4 {
            0 => prove(&solver, &tensor),
            1 => kernels::decompose_row(
                &Batch::new(entries.len()).unwrap().on_progress(within_steps()),
                &entries,
            ),
            _ => ask(&solver, &tensor, *question, tolerance),
        };
    };
    let support = Support::interval(lower, upper).unwrap();
    let (pairs, nodes) = (entries.as_chunks().0.iter().map(|&[x, y]| (x, y)), usize::from(reading / 12) + 1);
    let moments = match usize::from(form / 8) {
        0..16 => Moments::new(&entries, support.clone()),
        16 => solver.moments_of_points(pairs, nodes, support.clone()),
        17 => Moments::from_recurrence(
            pairs.clone().map(|pair| pair.0),
            pairs.map(|pair| pair.1),
            support.clone(),
        ),
        18 if let [a, b, c, ref breaks @ ..] = entries[..] => {
            let weight = |x: f64| x.abs().powf(a) * (b * x - c * x * x).exp();
            solver
                .moments_of_weight_with_breaks(weight, nodes.min(4), support.clone(), breaks)
                .map(|found| found.0)
        }
        19 => {
            let steps = entries.windows(3).cycle().take(12).map(|step| [0, 1, 2].map(|j| step[j].into()));
            Moments::in_basis(&entries, &Basis::ThreeTerm(steps.collect()), support.clone())
        }
        index => Moments::in_basis(&entries, &Basis::NAMED[index % Basis::NAMED.len()].1, support.clone()),
    };
    let Ok(moments) = moments.and_then(|m| m.with_tolerance(tolerance)) else { return };
    match question / 8 % 8 {
        0 => assert!(
            solver.recurrence(&moments).iter().all(|found| found.beta().iter().all(|&beta| beta > 0.0))
        ),
        1 if entries.len() > 1 => {
            let fallback = [Fallback::Status, Fallback::Prefix, Fallback::Repair][usize::from(question % 3)];
            let (batch, mut rules) =
                (Batch::new(entries.len()).unwrap().support(support).rule(rule), Rules::new());
            let batch = batch.mode(if question & 64 == 0 { Mode::Verdict } else { Mode::Direct });
            if batch.tolerance(tolerance).fallback(fallback).invert(&entries, &mut rules).is_ok() {
                let rule = rules.get(0).unwrap();
                assert!(
                    rule.nodes().iter().all(|x| (lower..=upper).contains(x))
                        && rule.weights().iter().all(|&w| w > 0.0)
                );
            }
        }
        2 => check_bounds(solver.bounds(&moments, &entries[..1])),
        3 => check_bounds(solver.quantile_bounds(&moments, [f64::from(question % 8) / 7.0])),
        4 if entries.len() > 1 => {
            close(&solver, &moments, &entries, Family::NAMED[usize::from(question % 4)].1, nodes)
        }
        5 if entries.len() > 1 => {
            let mode = if question & 64 == 0 { Mode::Verdict } else { Mode::Direct };
            let batch =
                Batch::new(entries.len()).unwrap().support(support).mode(mode).on_progress(within_steps());
            kernels::invert_as(&batch, &entries.iter().map(|&x| x as f32).collect::<Vec<_>>());
            kernels::invert_as(&batch, &entries.iter().map(|&x| DoubleDouble::from(x)).collect::<Vec<_>>());
        }
        _ => ask(&solver, &moments, *question, tolerance),
    }
});
