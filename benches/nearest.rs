//! The nearest point: noisy tensors by order, the repair of moments, smooth data near the cone, and long curves.

use std::f64::consts::FRAC_PI_2;

use bincp::{BinaryTensor, Moments, Objective, Problem, Solver, Support};
use criterion::{Criterion, criterion_group, criterion_main};
use fastrand::Rng;

/// A number of mean 0 and variance 1.
fn error(rng: &mut Rng) -> f64 {
    (rng.f64() - 0.5) * 12f64.sqrt()
}

/// Four unit vectors, and noise of the same size in each orthonormal coordinate.
fn noisy_tensor(rng: &mut Rng, order: i32, noise: f64) -> BinaryTensor {
    let vectors = [(); 4].map(|()| (rng.f64() * FRAC_PI_2).sin_cos());
    let mut binomial = 1f64;
    let entry = |k: i32| {
        let clean: f64 = vectors.iter().map(|(beta, alpha)| alpha.powi(order - k) * beta.powi(k)).sum();
        let entry = clean + noise * error(rng) / binomial.sqrt();
        binomial *= f64::from(order - k) / f64::from(k + 1);
        entry
    };
    BinaryTensor::new((0..=order).map(entry)).unwrap()
}

/// The moments `1/(k+1)` of the uniform measure, with this relative noise.
fn noisy_moments(rng: &mut Rng, order: i32, noise: f64) -> Moments {
    Moments::new((0..=order).map(|k| (1.0 + noise * error(rng)) / f64::from(k + 1)), Support::half_line())
        .unwrap()
}

/// Three exponentials, with errors of 0.01.
fn decay(rng: &mut Rng, len: i32) -> Moments {
    let clean = |time: f64| [2.0, 12.0, 70.0].iter().map(|rate| f64::exp(-rate * time)).sum::<f64>();
    let entry = |k: i32| clean(f64::from(k) / f64::from(len)) + 0.01 * error(rng);
    Moments::new((0..len).map(entry), Support::interval(0, 1).unwrap()).unwrap()
}

fn time(criterion: &mut Criterion, name: &str, problems: &[impl Problem], objective: &Objective) {
    let solver = Solver::<f64>::new();
    let mut problems = problems.iter().cycle();
    criterion.bench_function(name, |bencher| {
        bencher.iter(|| solver.nearest_with(problems.next().unwrap(), objective).unwrap());
    });
}

fn nearest(criterion: &mut Criterion) {
    let rng = &mut Rng::with_seed(1);
    for order in [7, 20, 50, 200] {
        let tensors: Vec<_> =
            [1e-1, 1e-2, 1e-4].repeat(30).into_iter().map(|noise| noisy_tensor(rng, order, noise)).collect();
        time(criterion, &format!("nearest/tensor/{order}"), &tensors, &Objective::new());
    }
    let cells: Vec<_> = (0..90).map(|_| noisy_moments(rng, 5, 0.05)).collect();
    time(criterion, "nearest/repair/5", &cells, &Objective::new().keep([0]));
    let smooth: Vec<_> = (0..3).map(|_| noisy_moments(rng, 41, 1e-12)).collect();
    time(criterion, "nearest/smooth/41", &smooth, &Objective::new());
    for len in [1600, 16_000] {
        time(
            criterion,
            &format!("nearest/decay/{len}"),
            &[decay(rng, len)],
            &Objective::new().errors([0.01]),
        );
    }
}

criterion_group!(benches, nearest);
criterion_main!(benches);
