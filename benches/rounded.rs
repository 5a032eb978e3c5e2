//! What it costs to find the rank of rounded data: `cargo bench --bench rounded`.

use std::hint::black_box;

use bincp::BinaryTensor;
use criterion::{Criterion, criterion_group, criterion_main};

fn planted(vectors: &[[f64; 2]], order: i32) -> Vec<f64> {
    (0..=order).map(|k| vectors.iter().map(|[a, b]| a.powi(order - k) * b.powi(k)).sum()).collect()
}

fn rounded(criterion: &mut Criterion) {
    let apart = [[0.9, 0.3], [0.8, 0.6], [0.6, 0.8], [0.4, 0.9]];
    let mut violated = planted(&apart, 20);
    violated[10] *= 2.0;
    let factorials =
        (1..=102).scan(1.0, |factorial, n| Some(std::mem::replace(factorial, *factorial * f64::from(n))));
    let cases = [
        ("point mass, order 20", planted(&apart[..1], 20)),
        ("plain violation, order 20", violated),
        ("rank 4, order 20", planted(&apart, 20)),
        ("rank 4 with both axes, order 20", planted(&[[1.0, 0.0], apart[1], apart[2], [0.0, 1.0]], 20)),
        ("rank 4 with a close pair, order 20", planted(&[apart[0], apart[1], [0.8, 0.6001], apart[3]], 20)),
        ("reciprocals, order 101", (1..=102).map(|n| 1.0 / f64::from(n)).collect()),
        ("reciprocals, order 1000", (1..=1001).map(|n| 1.0 / f64::from(n)).collect()),
        ("factorials, order 101", factorials.collect()),
    ];
    let mut group = criterion.benchmark_group("rounded");
    group.sample_size(10);
    for (name, entries) in cases {
        let tensor = BinaryTensor::new(entries).unwrap();
        group.bench_function(name, |bencher| bencher.iter(|| black_box(&tensor).decompose().unwrap()));
    }
}

criterion_group!(benches, rounded);
criterion_main!(benches);
