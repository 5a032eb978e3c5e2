//! Prints the answers to a seeded set of every question, with all their digits. `scripts/test-targets` compares them across processors.

use std::fmt::Debug;
use std::ops::Range;

use bincp::*;
use fastrand::Rng;

const SEEDS: u64 = 60;

#[cfg(not(target_family = "wasm"))]
fn print(line: &str) {
    println!("{line}");
}

/// Bare WebAssembly has no output, so its host takes each byte.
#[cfg(target_family = "wasm")]
fn print(line: &str) {
    #[link(wasm_import_module = "host")]
    unsafe extern "C" {
        safe fn put(byte: u32);
    }
    line.bytes().chain(*b"\n").for_each(|byte| put(byte.into()));
}

fn show(question: &str, answer: impl Debug) {
    print(&format!("{question}: {answer:?}"));
}

/// A random `usize` would depend on the width of a pointer.
fn size(rng: &mut Rng, range: Range<u32>) -> usize {
    rng.u32(range) as usize
}

/// The moments of a few random points in [0, 1], each off by up to this share. Nothing here calls the platform's functions.
fn moments(rng: &mut Rng, len: usize, noise: f64) -> Vec<f64> {
    let mut row = vec![0.0; len];
    for _ in 0..size(rng, 1..len as u32 + 1) {
        let node = rng.f64();
        let mut term = 0.1 + rng.f64();
        for entry in &mut row {
            *entry += term;
            term *= node;
        }
    }
    row.iter().map(|entry| entry * (1.0 + noise * (rng.f64() - 0.5))).collect()
}

fn exact_questions(rng: &mut Rng) -> Result<(), Error> {
    let order = size(rng, 2..40);
    let power = size(rng, 1..4);
    let entries: Result<Vec<Number>, _> = (0..=order).map(|k| format!("1/{}", k + power).parse()).collect();
    let tensor = BinaryTensor::new(entries?)?;
    show("exact", tensor.decompose());
    show("digits", Solver::<BigFloat>::new().digits(60).decompose(&tensor));
    let form = BinaryTensor::new((0..7).map(|_| rng.i32(-3..9)))?;
    show("copositive", Solver::<f64>::new().copositive(&form));
    show("nearest to 40 digits", Solver::<BigFloat>::new().digits(40).nearest(&form));
    Ok(())
}

fn rounded_questions(rng: &mut Rng) -> Result<(), Error> {
    let solver = Solver::<f64>::new();
    let len = size(rng, 3..14);
    let clean = Moments::new(moments(rng, len, 0.0), Support::half_line())?;
    show("rounded", solver.decompose(&clean));
    show("double-double", Solver::<DoubleDouble>::new().decompose(&clean));
    show("recurrence", solver.recurrence(&clean));
    show("bounds", solver.bounds(&clean, [0.25, 0.5]));
    show("density", solver.density(&clean, Family::Gamma));
    show("extension", solver.clone().nodes(9).extend(Family::Lognormal).decompose(&clean));
    show("nearest", solver.nearest(&BinaryTensor::new(moments(rng, len, 0.1))?));
    show("fit", solver.fit(&Observations::from_counts((0..len).map(|_| rng.u32(1..99)))?));
    let kink = rng.f64();
    show("weight", solver.moments_of_weight(|x| (x - kink).abs(), 4, Support::interval(0, 1)?));
    Ok(())
}

fn batches(rng: &mut Rng) -> Result<(), Error> {
    let len = size(rng, 3..14);
    let rows: Vec<f64> = (0..40).flat_map(|row| moments(rng, len, [0.0, 0.0, 1e-6, 1e-2][row % 4])).collect();
    for mode in [Mode::Verdict, Mode::Direct] {
        let mut rules = Rules::new();
        Batch::new(len)?.mode(mode).invert(&rows, &mut rules)?;
        show("batch", rules);
    }
    Ok(())
}

fn main() -> Result<(), Error> {
    for seed in 0..SEEDS {
        print(&format!("seed {seed}"));
        let rng = &mut Rng::with_seed(seed);
        exact_questions(rng)?;
        rounded_questions(rng)?;
        batches(rng)?;
    }
    Ok(())
}
