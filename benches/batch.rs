//! The batch path beside scalar Wheeler + QL, on lognormal cells and on simulated fields. Throughput is in rows.

#[path = "common/flow.rs"]
mod flow;
#[path = "common/wheeler.rs"]
mod wheeler;

use std::cell::LazyCell;
use std::time::Duration;

use bincp::{Batch, Densities, Fallback, Family, Instructions, Mode};
use criterion::{Criterion, Throughput, criterion_group, criterion_main};

const ROWS: usize = 1 << 16;

/// Cells of which the share `odd` is half empty, and half of one particle size.
fn cells(len: usize, rows: usize, odd: f64) -> Vec<f64> {
    let mut rng = fastrand::Rng::with_seed(1);
    let cell = |_| {
        let kind = rng.f64();
        let mass = (10.0 * rng.f64()).exp();
        let median = (2.0 * rng.f64() - 1.0).exp();
        let spread = if kind < odd { 1.0 } else { ((0.2 + 0.5 * rng.f64()).powi(2) / 2.0).exp() };
        let mass = if kind < odd / 2.0 { 0.0 } else { mass };
        (0..len as i32).map(move |k| mass * median.powi(k) * spread.powi(k * k))
    };
    (0..rows).flat_map(cell).collect()
}

fn compare<const N: usize, const LEN: usize>(criterion: &mut Criterion) {
    let mut nodes = vec![0.0; ROWS * N];
    let mut weights = vec![0.0; ROWS * N];
    let mut ranks = vec![0; ROWS];
    for (name, odd) in [("smooth", 0.0), ("field", 0.1)] {
        let moments = cells(LEN, ROWS, odd);
        let mut group = criterion.benchmark_group(format!("{name}/{LEN}"));
        group.throughput(Throughput::Elements(ROWS as u64));
        group.bench_function("wheeler", |b| {
            b.iter(|| wheeler::invert::<f64, N, LEN, false>(&moments, &mut nodes, &mut weights))
        });
        let batch = Batch::new(LEN).unwrap();
        let columns: [Vec<f64>; LEN] =
            std::array::from_fn(|k| moments[k..].iter().step_by(LEN).copied().collect());
        group.bench_function("columns", |b| {
            let [mut nodes, mut weights] =
                [&mut nodes, &mut weights].map(|all| all.chunks_mut(ROWS).collect::<Vec<_>>());
            b.iter(|| batch.invert_columns(&columns, &mut nodes, &mut weights, &mut ranks, None).unwrap());
        });
        for (name, batch, step) in [
            ("bincp", batch.clone(), ROWS),
            ("avx2", batch.clone().instructions(Instructions::Avx2), ROWS),
            ("row by row", batch, 1),
        ] {
            group.bench_function(name, |b| {
                b.iter(|| {
                    let rules = nodes
                        .chunks_mut(step * N)
                        .zip(weights.chunks_mut(step * N))
                        .zip(ranks.chunks_mut(step));
                    for (moments, ((nodes, weights), ranks)) in moments.chunks(step * LEN).zip(rules) {
                        batch.invert_into(moments, nodes, weights, ranks, None).unwrap();
                    }
                });
            });
        }
    }
}

fn simulated<const N: usize, const LEN: usize>(criterion: &mut Criterion) {
    const GRID: [usize; 2] = [100, 60];
    let cells = GRID[0] * GRID[1];
    let mut nodes = vec![0.0; cells * N];
    let mut weights = vec![0.0; cells * N];
    let mut ranks = vec![0; cells];
    for (place, flow) in flow::FLOWS.iter().enumerate() {
        let moments = LazyCell::new(|| flow.field(LEN, GRID));
        let mut group = criterion.benchmark_group(format!("simulated/{}/{LEN}", flow.name));
        group.throughput(Throughput::Elements(cells as u64));
        group.bench_function("wheeler", |b| {
            let moments = &*moments;
            b.iter(|| wheeler::invert::<f64, N, LEN, true>(moments, &mut nodes, &mut weights));
        });
        let batch = Batch::new(LEN).unwrap();
        let direct = batch.clone().mode(Mode::Direct).tolerance(flow.tolerance);
        let batches = [
            ("direct", direct.clone()),
            ("direct, avx2", direct.instructions(Instructions::Avx2)),
            ("prefix", batch.clone().fallback(Fallback::Prefix)),
            ("status", batch),
        ];
        // The other fields lie along rank boundaries, where a verdict takes a search.
        for (name, batch) in &batches[..if place == 0 { 4 } else { 2 }] {
            group.bench_function(*name, |b| {
                let moments = &*moments;
                b.iter(|| batch.invert_into(moments, &mut nodes, &mut weights, &mut ranks, None).unwrap());
            });
        }
    }
}

/// Lognormal GQMOM from 6 moments.
fn extended<const N: usize>(criterion: &mut Criterion) {
    let moments = cells(6, ROWS, 0.0);
    let batch = Batch::new(6).unwrap().nodes(N).extend(Family::Lognormal);
    let mut nodes = vec![0.0; ROWS * N];
    let mut weights = vec![0.0; ROWS * N];
    let mut ranks = vec![0; ROWS];
    batch.invert_into(&moments, &mut nodes, &mut weights, &mut ranks, None).unwrap();
    let ours = nodes.clone();
    wheeler::extend::<N>(&moments, &mut nodes, &mut weights);
    nodes.chunks_mut(N).for_each(|rule| rule.sort_by(f64::total_cmp));
    approx::assert_relative_eq!(ours[..], nodes[..], max_relative = 1e-6);

    let mut group = criterion.benchmark_group(format!("closure/{N} nodes"));
    group.throughput(Throughput::Elements(ROWS as u64));
    group.bench_function("wheeler", |b| b.iter(|| wheeler::extend::<N>(&moments, &mut nodes, &mut weights)));
    for (name, batch) in [("bincp", batch.clone()), ("avx2", batch.instructions(Instructions::Avx2))] {
        group.bench_function(name, |b| {
            b.iter(|| batch.invert_into(&moments, &mut nodes, &mut weights, &mut ranks, None).unwrap())
        });
    }
}

/// Lognormal EQMOM on cells of two sizes and one width, and the ζ chain.
fn densities(criterion: &mut Criterion) {
    let mut rng = fastrand::Rng::with_seed(1);
    let cell = |_| {
        let share = 0.1 + rng.f64();
        let ratio = 1.5 + 3.0 * rng.f64();
        let spread = 1.01 + 0.1 * rng.f64();
        (0..5).map(move |k| (1.0 + share * ratio.powi(k)) * spread.powi(k * k))
    };
    let moments: Vec<f64> = (0..ROWS).flat_map(cell).collect();
    let batch = Batch::new(5).unwrap();
    let [nodes, weights, widths, chains] = &mut [3, 3, 1, 5].map(|each| vec![0.0; each * ROWS]);
    let [ranks, matched, outcomes] = &mut [(); 3].map(|()| vec![0; ROWS]);
    let mut group = criterion.benchmark_group("closure/5 moments");
    group.throughput(Throughput::Elements(ROWS as u64));
    group.bench_function("density", |b| {
        b.iter(|| {
            batch
                .densities(
                    &moments,
                    Family::Lognormal,
                    Densities { nodes, weights, widths, ranks, matched, outcomes },
                )
                .unwrap()
        });
    });
    group.bench_function("chain", |b| b.iter(|| batch.chains(&moments, chains, ranks).unwrap()));
}

/// Growth with the rows and the threads, and what rows cost that leave the first pass.
fn scale(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("scale");
    let mut rules = bincp::Rules::new();
    let corrupt = cells(8, 10_000, 0.0)
        .iter()
        .enumerate()
        .map(|(i, m)| if i % 8 == 3 { m / 9.0 } else { *m })
        .collect();
    for (name, moments, threads) in [
        ("100000 rows", cells(8, 100_000, 0.0), 1),
        ("1000000 rows", cells(8, 1_000_000, 0.0), 1),
        ("1000000 rows on 2 threads", cells(8, 1_000_000, 0.0), 2),
        ("plain violations", corrupt, 1),
    ] {
        let batch = Batch::new(8).unwrap().threads(threads);
        group.throughput(Throughput::Elements(moments.len() as u64 / 8));
        group.bench_function(name, |b| b.iter(|| batch.invert(&moments, &mut rules).unwrap()));
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(200)).measurement_time(Duration::from_millis(800));
    targets = compare::<2, 4>, compare::<3, 6>, compare::<4, 8>, compare::<5, 10>, compare::<6, 12>,
        simulated::<3, 6>, simulated::<4, 8>, extended::<4>, extended::<10>, densities, scale
}
criterion_main!(benches);
