//! The calls that a numerical code makes in a loop, beside scalar Wheeler + QL in the same type. Each takes the same rows of 8 moments.

#[allow(dead_code)]
#[path = "common/wheeler.rs"]
mod wheeler;

use std::time::Duration;

use bincp::nalgebra::RealField;
use bincp::{
    Batch, BinaryTensor, DoubleDouble, Field, Mode, Moments, Objective, Solver, Support, algo, hankel,
};
use criterion::{Criterion, Throughput, criterion_group, criterion_main};

const ROWS: usize = 1 << 12;
const NODES: usize = 4;
const LEN: usize = 2 * NODES;

/// The moments of nodes that are about a factor of 3 apart.
fn rows<T: Field>(like: &T) -> Vec<T> {
    let mut rng = fastrand::Rng::with_seed(1);
    let row = |_| {
        let nodes = [0.1, 0.3, 1.0, 3.0].map(|size| like.constant(size * (1.0 + 0.5 * rng.f64())));
        (0..LEN).map(move |k| nodes.iter().fold(like.int(0), |sum, node| sum + node.power(k)))
    };
    (0..ROWS).flat_map(row).collect()
}

fn in_type<T: Field + RealField + Copy>(criterion: &mut Criterion, name: &str, mode: Mode) {
    let mut group = criterion.benchmark_group(name);
    group.throughput(Throughput::Elements(ROWS as u64));
    let moments = rows(&T::zero());
    let mut nodes = vec![T::zero(); NODES * ROWS];
    let mut weights = nodes.clone();
    let mut ranks = vec![0; ROWS];
    group.bench_function("wheeler", |b| {
        b.iter(|| wheeler::invert::<T, NODES, LEN, false>(&moments, &mut nodes, &mut weights))
    });

    let batch = Batch::new(LEN).unwrap().mode(mode);
    group.bench_function("batch", |b| {
        b.iter(|| batch.invert_as(&moments, &mut nodes, &mut weights, &mut ranks, None).unwrap())
    });

    let mut factors = hankel::Factors::default();
    group.bench_function("kernels", |b| {
        b.iter(|| {
            for row in moments.chunks(LEN) {
                hankel::factor_into(row, &mut factors).unwrap();
                algo::gauss_rule_into(factors.alpha(), factors.beta(), &mut nodes, &mut weights).unwrap();
            }
        })
    });
}

fn types(criterion: &mut Criterion) {
    // Singles are too coarse for a verdict on four nodes.
    in_type::<f32>(criterion, "f32", Mode::Direct);
    in_type::<f64>(criterion, "f64", Mode::Verdict);
    in_type::<DoubleDouble>(criterion, "dd", Mode::Verdict);
}

/// Their baseline is `f64/wheeler`.
fn questions(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("f64");
    group.throughput(Throughput::Elements(ROWS as u64));
    let inside = rows(&0.0);
    let mut vectors = vec![[0.0; 2]; NODES * ROWS];
    let mut ranks = vec![0; ROWS];
    let batch = Batch::new(LEN).unwrap();
    group.bench_function("batch of tensors", |b| {
        b.iter(|| batch.decompose_into(&inside, &mut vectors, &mut ranks).unwrap())
    });

    // The paper's tensor of order 7 that is not CP, with each entry drifting by up to 3%.
    let drifted = |row: usize| {
        let entries = [1.0, 1.0, 1.0, 1.0, 1.0, 2.0, 1.0, 2.0].into_iter().enumerate();
        entries.map(move |(k, entry)| entry * (1.0 + 0.03 * ((k * k) as f64 + row as f64 / 1000.0).cos()))
    };
    let outside: Vec<f64> = (0..ROWS).flat_map(drifted).collect();
    let solver = Solver::<f64>::new();
    let tensor = |row: &[f64]| BinaryTensor::new(row).unwrap();
    let mut each = |name: &str, rows: &[f64], ask: &mut dyn FnMut(&[f64])| {
        group.bench_function(name, |b| b.iter(|| rows.chunks(LEN).for_each(&mut *ask)));
    };
    each("one rule", &inside, &mut |row| {
        let moments = Moments::new(row, Support::half_line()).unwrap();
        assert!(solver.decompose(&moments).unwrap().cp().is_some());
    });
    each("one decomposition", &inside, &mut |row| {
        assert!(solver.decompose(&tensor(row)).unwrap().cp().is_some())
    });
    each("one witness", &outside, &mut |row| {
        assert!(solver.check(&tensor(row)).unwrap().witness().is_some())
    });
    each("one nearest, cold", &outside, &mut |row| {
        assert!(*solver.nearest(&tensor(row)).unwrap().distance() > 0.0)
    });
    let mut objective = Objective::new();
    each("one nearest, warm", &outside, &mut |row| {
        let nearest = solver.nearest_with(&tensor(row), &objective).unwrap();
        objective = Objective::new().starting_at(nearest.decomposition().nodes());
    });
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(200)).measurement_time(Duration::from_secs(1));
    targets = types, questions
}
criterion_main!(benches);
