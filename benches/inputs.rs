//! Rules from samples, from another basis and from a weight; bounds; and the fit of counts.

use std::time::Duration;

use bincp::{Basis, Moments, Number, Observations, Solver, Support};
use criterion::{Criterion, criterion_group, criterion_main};
use fastrand::Rng;

/// Published counts: Geissler's Saxon families, Beckett and Diaconis's thumbtacks, and Lord and Cressie's test scores.
const HISTOGRAMS: [(&str, &[u32]); 3] = [
    ("families", &[3, 24, 104, 286, 670, 1033, 1343, 1112, 829, 478, 181, 45, 7]),
    ("thumbtacks", &[0, 3, 13, 18, 48, 47, 67, 54, 51, 19]),
    (
        "scores",
        &[
            2, 12, 27, 98, 226, 471, 696, 1052, 1235, 1409, 1550, 1443, 1203, 1001, 776, 622, 424, 319, 220,
            141, 63,
        ],
    ),
];

/// A number from 0 to 1 with a triangular density.
fn triangular(rng: &mut Rng) -> f64 {
    (rng.f64() + rng.f64()) / 2.0
}

fn successes(rng: &mut Rng, trials: usize) -> usize {
    let chance = triangular(rng);
    (0..trials).filter(|_| rng.f64() < chance).count()
}

fn rules(criterion: &mut Criterion) {
    let solver = Solver::<f64>::new();
    let rng = &mut Rng::with_seed(1);
    let unit = Support::interval(0, 1).unwrap();
    let samples: Vec<f64> = (0..1_000_000).map(|_| triangular(rng)).collect();
    criterion.bench_function("rules/a million samples to 20 nodes", |b| {
        b.iter(|| {
            solver.decompose(&solver.moments_of_samples(&samples, 20, Support::line()).unwrap()).unwrap()
        });
    });
    // Those of −ln x.
    let legendre = (0..200).map(|k| if k == 0 { 1.0 } else { (-1f64).powi(k) / f64::from(k * (k + 1)) });
    criterion.bench_function("rules/Legendre moments to 100 nodes", |b| {
        b.iter(|| {
            Moments::in_basis(legendre.clone(), &Basis::Legendre, unit.clone()).unwrap().decompose().unwrap()
        });
    });
    criterion.bench_function("rules/a weight to 30 nodes", |b| {
        b.iter(|| {
            solver.decompose(&solver.moments_of_weight(|x| -x.ln(), 30, unit.clone()).unwrap().0).unwrap()
        });
    });
    let exact: Vec<Number> = (1..=20).map(|k| format!("1/{k}").parse().unwrap()).collect();
    let rounded = exact.iter().map(|moment| moment.to_f64().into()).collect();
    for (name, moments) in [("exact", exact), ("rounded", rounded)] {
        let moments = Moments::new(moments, unit.clone()).unwrap();
        criterion.bench_function(&format!("bounds/1000 points from 20 {name} moments"), |b| {
            b.iter(|| solver.bounds(&moments, (0..1000).map(|j| f64::from(j) / 1000.0)).unwrap());
        });
    }
}

fn fits(criterion: &mut Criterion) {
    let solver = Solver::<f64>::new();
    let rng = &mut Rng::with_seed(1);
    let mut long = vec![0; 1001];
    (0..10_000).for_each(|_| long[successes(rng, 1000)] += 1);
    let rows = (0..10_000)
        .map(|_| rng.usize(1..=500))
        .collect::<Vec<_>>()
        .into_iter()
        .map(|n| (successes(rng, n), n));
    let histograms = HISTOGRAMS.into_iter().chain([("1000 trials", &long[..])]);
    let histograms = histograms.map(|(name, counts)| (name, Observations::from_counts(counts).unwrap()));
    for (name, observations) in
        histograms.chain([("10000 rows of up to 500 trials", Observations::from_trials(rows).unwrap())])
    {
        criterion.bench_function(&format!("fit/{name}"), |b| b.iter(|| solver.fit(&observations).unwrap()));
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(200)).measurement_time(Duration::from_millis(800));
    targets = rules, fits
}
criterion_main!(benches);
