//! The exact reading of 1/(k+1): each rung, each method, each stage, and growth with the order beside bare MPFR.

#[path = "common/unproven.rs"]
mod unproven;

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use bincp::rug::Rational;
use bincp::{BigFloat, BinaryTensor, DoubleDouble, Field, Method, Moments, Solver, Support};
use criterion::{Criterion, criterion_group, criterion_main};

fn hilbert(order: u32) -> BinaryTensor {
    BinaryTensor::new((1..=order + 1).map(|k| Rational::from((1, k)))).unwrap()
}

fn rungs(criterion: &mut Criterion) {
    fn rung<T: Field>(criterion: &mut Criterion, name: &str, solver: Solver<T>) {
        let mut group = criterion.benchmark_group(format!("order 7/{name}"));
        let a = hilbert(7);
        group.bench_function("check", |b| b.iter(|| solver.check(&a)));
        for method in [Method::Jacobi, Method::Companion] {
            let solver = solver.clone().method(method);
            group.bench_function(format!("{method:?}"), |b| b.iter(|| solver.decompose(&a)));
        }
    }
    rung(criterion, "f64", Solver::<f64>::fixed());
    rung(criterion, "dd", Solver::<DoubleDouble>::fixed());
    rung(criterion, "256 bits", Solver::<BigFloat>::fixed().bits(256));
    rung(criterion, "1024 bits", Solver::<BigFloat>::fixed().bits(1024));
    rung(criterion, "automatic", Solver::<f64>::new());
    criterion.bench_function("order 7/rationals", |b| {
        b.iter(|| Solver::<f64>::new().exact_next_range(&hilbert(7)))
    });
}

/// A stage lasts from each report of its progress to the next report of any stage.
fn stages(criterion: &mut Criterion) {
    let reports = Arc::new(Mutex::new(Vec::new()));
    let a = hilbert(201);
    let log = Arc::clone(&reports);
    let solver = Solver::<BigFloat>::new().digits(50).on_progress(move |progress| {
        log.lock().unwrap().push((progress.stage(), Instant::now()));
        ControlFlow::Continue(())
    });
    for stage in ["factorization", "roots", "checking"] {
        let once = |_| {
            solver.decompose(&a).unwrap();
            let mut reports = std::mem::take(&mut *reports.lock().unwrap());
            reports.push(("", Instant::now()));
            reports
                .windows(2)
                .filter(|pair| pair[0].0 == stage)
                .map(|pair| pair[1].1 - pair[0].1)
                .sum::<Duration>()
        };
        criterion.bench_function(&format!("order 201 to 50 digits/{stage}"), |b| {
            b.iter_custom(|runs| (0..runs).map(once).sum())
        });
    }
}

fn growth(criterion: &mut Criterion) {
    for (order, digits) in [(41, 16), (201, 16), (41, 50), (201, 50), (101, 1000), (1001, 30)] {
        let mut group = criterion.benchmark_group(format!("order {order} to {digits} digits"));
        let solver = Solver::<BigFloat>::new().digits(digits);
        let moments = Moments::new(hilbert(order).entries(), Support::half_line()).unwrap();
        group.bench_function("proven", |b| b.iter(|| solver.decompose(&moments)));
        group.bench_function("unproven", |b| {
            let proven = solver.decompose(&moments).unwrap().into_cp().unwrap();
            let [_, weight] = unproven::rule(order, digits).remove(0);
            let error = BigFloat::from(weight) / &proven.weights()[0] - 1.0;
            assert!(
                error.to_double().abs() <= 10_f64.powi(1 - digits as i32),
                "the baseline is off by {error}"
            );
            b.iter(|| unproven::rule(order, digits))
        });
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(100)).measurement_time(Duration::from_millis(500));
    targets = rungs, stages, growth
}
criterion_main!(benches);
