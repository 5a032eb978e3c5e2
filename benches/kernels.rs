//! The bare kernels from `f32` up, as two of four nodes close in. Each benchmark's name gives the digits that it got
//! right. Then the same work by nalgebra's dense decompositions.

#[allow(dead_code)]
#[path = "../examples/accuracy/trial.rs"]
mod trial;

use std::hint::black_box;
use std::time::Duration;

use bincp::nalgebra::DMatrix;
use bincp::{Method, algo, hankel};
use criterion::{Criterion, criterion_group, criterion_main};
use trial::{Setting, Subject, Width};

fn near_a_boundary(criterion: &mut Criterion) {
    for decades in [1, 2, 6, 12, 24] {
        let subject = Subject::close_pair(decades).unwrap();
        let mut group = criterion.benchmark_group(format!("kernels/gap 1e-{decades}"));
        for width in [Width::Single, Width::Double, Width::DoubleDouble, Width::Bits(256)] {
            for method in [Method::Jacobi, Method::Companion] {
                let setting = Setting::Kernels(width);
                let Some(trial) = subject.run(setting, method) else { continue };
                let time = |_| setting.solve(&subject.tensor, method).unwrap().1;
                group.bench_function(format!("{width}/{method:?}/{:.0} digits", trial.digits.floor()), |b| {
                    b.iter_custom(|runs| (0..runs).map(time).sum())
                });
            }
        }
    }
}

/// Laguerre's weight in `f64`.
fn beside_nalgebra(criterion: &mut Criterion) {
    for n in [4, 10] {
        let mut group = criterion.benchmark_group(format!("kernels/{n} nodes"));
        let moments: Vec<f64> = (0..2 * n).map(|k| (1..=k).map(|j| j as f64).product()).collect();
        let factors = hankel::factor(&moments).unwrap();
        let alpha = factors.alpha();
        let beta = factors.beta();
        let g = factors.polynomial(n);
        let hankel = DMatrix::from_fn(n, n, |i, j| moments[i + j]);
        let jacobi = DMatrix::from_fn(n, n, |i, j| match i.abs_diff(j) {
            0 => alpha[i],
            1 => beta[i.max(j)].sqrt(),
            _ => 0.0,
        });
        let companion =
            DMatrix::from_fn(n, n, |i, j| if i == 0 { -g[n - 1 - j] } else { f64::from(i == j + 1) });

        let mut reused = factors.clone();
        let mut nodes = Vec::new();
        let mut weights = Vec::new();
        group.bench_function("factor", |b| b.iter(|| hankel::factor_into(black_box(&moments), &mut reused)));
        group.bench_function("nalgebra Cholesky", |b| b.iter(|| hankel.clone().cholesky()));
        group.bench_function("gauss_rule", |b| {
            b.iter(|| algo::gauss_rule_into(alpha, beta, &mut nodes, &mut weights))
        });
        group.bench_function("nalgebra SymmetricEigen", |b| {
            b.iter(|| jacobi.clone().try_symmetric_eigen(f64::EPSILON, 999))
        });
        group.bench_function("companion_roots", |b| b.iter(|| algo::companion_roots_into(&g, &mut nodes)));
        group.bench_function("nalgebra Schur", |b| b.iter(|| companion.clone().try_schur(f64::EPSILON, 999)));
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(100)).measurement_time(Duration::from_millis(300));
    targets = near_a_boundary, beside_nalgebra
}
criterion_main!(benches);
