//! What each scalar's arithmetic costs: `cargo bench --bench scalars`.

use std::hint::black_box;

use bincp::DoubleDouble;
use bincp::nalgebra::{RealField, convert};
use criterion::{Criterion, Throughput, criterion_group, criterion_main};

/// Enough operations to hide the loop, on operands that stay in the first cache.
const COUNT: usize = 128;

fn time<T: RealField>(criterion: &mut Criterion, operation: &str, scalar: &str, apply: impl Fn(T, T) -> T) {
    // Roots fill the significand: MPFR is quicker on short ones.
    let values: Vec<T> = (0..=COUNT).map(|k| convert::<f64, T>(k as f64 + 1.5).sqrt()).collect();
    let mut group = criterion.benchmark_group(operation);
    group.throughput(Throughput::Elements(COUNT as u64)).bench_function(scalar, |bencher| {
        bencher.iter(|| {
            for pair in black_box(&values).windows(2) {
                black_box(apply(pair[0].clone(), pair[1].clone()));
            }
        });
    });
}

fn arithmetic<T: RealField>(criterion: &mut Criterion, scalar: &str) {
    // Every other line includes this copy of the operands, which for MPFR is two allocations.
    time::<T>(criterion, "copy", scalar, |a, _| a);
    time::<T>(criterion, "add", scalar, |a, b| a + b);
    time::<T>(criterion, "multiply", scalar, |a, b| a * b);
    time::<T>(criterion, "divide", scalar, |a, b| a / b);
    time::<T>(criterion, "sqrt", scalar, |a, _| a.sqrt());
    time::<T>(criterion, "exp", scalar, |a, _| a.exp());
}

fn scalars(criterion: &mut Criterion) {
    arithmetic::<f64>(criterion, "f64");
    arithmetic::<DoubleDouble>(criterion, "double-double");
    arithmetic::<bincp::Mp<127>>(criterion, "mpfr-127");
    arithmetic::<bincp::Mp<256>>(criterion, "mpfr-256");
    arithmetic::<bincp::Mp<1024>>(criterion, "mpfr-1024");
    arithmetic::<bincp::Mp<4096>>(criterion, "mpfr-4096");
}

criterion_group!(benches, scalars);
criterion_main!(benches);
