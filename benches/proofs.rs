//! What a proof costs: `cargo bench --bench proofs`.

use bincp::rug::{Integer, Rational};
use bincp::{BinaryTensor, Objective, Solver};
use criterion::{Criterion, criterion_group, criterion_main};
use fastrand::Rng;

/// A form of this `degree`, whose coefficients have so many `digits`.
fn random(rng: &mut Rng, degree: usize, digits: u32) -> Vec<Integer> {
    let most = 10_i128.pow(digits);
    (0..=degree).map(|_| rng.i128(-most..most).into()).collect()
}

fn squared(form: &[Integer]) -> Vec<Integer> {
    let mut square = vec![Integer::new(); 2 * form.len() - 1];
    for (k, c) in form.iter().enumerate() {
        square[k..].iter_mut().zip(form).for_each(|(sum, other)| *sum += c * other);
    }
    square
}

/// The `form` and this multiple of `xᵈ + yᵈ`.
fn raised(mut form: Vec<Integer>, by: i32) -> Vec<Integer> {
    let degree = form.len() - 1;
    form[0] += by;
    form[degree] += by;
    form
}

/// Mignotte's `(x − a·y)ᵐ·x²⁰⁰⁻ᵐ + y²⁰⁰`, whose m roots near `1/a` are about as close as those of any form of its size.
fn mignotte(a: i64, squarings: usize) -> Vec<Integer> {
    let mut form = (0..squarings).fold(vec![1.into(), (-a).into()], |form, _| squared(&form));
    form.resize(200, Integer::new());
    form.push(1.into());
    form
}

fn copositive(criterion: &mut Criterion) {
    let rng = &mut Rng::with_seed(1);
    let square = squared(&random(rng, 100, 14));
    let forms = [
        ("a square", square.clone()),
        ("just above a square", raised(square.clone(), 1)),
        ("just below a square", raised(square, -1)),
        ("two close roots", mignotte(10_i64.pow(15), 1)),
        ("four close roots", mignotte(10_i64.pow(7), 2)),
    ];
    let mut group = criterion.benchmark_group("copositive, degree 200, 30 digits");
    group.sample_size(10);
    for (name, form) in forms {
        let form = BinaryTensor::from_counts(form).unwrap();
        group.bench_function(name, |bencher| bencher.iter(|| form.copositive().unwrap()));
    }
}

fn certify(criterion: &mut Criterion) {
    let rng = &mut Rng::with_seed(1);
    let mut smooth: Vec<_> = (1..=51).map(|n| Rational::from((1, n))).collect();
    smooth[25] *= Rational::from((1_000_001, 1_000_000));
    let tensors = [
        ("random", BinaryTensor::new(random(rng, 50, 3))),
        ("smooth, near the cone", BinaryTensor::new(smooth)),
    ];
    let solver = Solver::<f64>::new();
    let mut group = criterion.benchmark_group("nearest and its certificate, order 50");
    group.sample_size(10);
    for (name, tensor) in tensors {
        let tensor = tensor.unwrap();
        group.bench_function(name, |bencher| {
            bencher.iter(|| {
                solver.certify(&tensor, &Objective::new(), &solver.nearest(&tensor).unwrap()).unwrap()
            });
        });
    }
}

criterion_group!(benches, copositive, certify);
criterion_main!(benches);
