//! The likeliest mixture of Poisson counts.

use bincp::rug::{Float, Rational};
use bincp::*;
use fastrand::Rng;

use super::fit::{Atom, recover};
use crate::{Checked, exact};

/// A histogram of just the counts that the mixture expects, as far as they are above 10⁻⁴⁰. Nothing is likelier than that.
fn check_histogram(rng: &mut Rng) -> Checked<&'static str> {
    let unit = rng.choice([1, 1, 4, 16]).unwrap();
    let count = rng.usize(1..5);
    let mut roots = rng.choose_multiple(0..7, count);
    roots.sort_unstable();
    let atoms: Vec<Atom> =
        roots.iter().map(|root| [(unit * root * root, 2).into(), rng.i32(1..10).into()]).collect();
    let rates = || atoms.iter().map(|[rate, _]| Float::with_val(256, rate));
    let mut parts: Vec<_> = rates().zip(&atoms).map(|(rate, [_, weight])| (-rate).exp() * weight).collect();
    let mut counts = Vec::new();
    for events in 1.. {
        let count = parts.iter().fold(Float::new(256), |sum, part| sum + part);
        if count < 1e-40 && rates().all(|rate| rate < events) {
            break;
        }
        counts.push(if count < 1e-40 { Rational::new() } else { count.to_rational().unwrap() });
        parts.iter_mut().zip(rates()).for_each(|(part, rate)| *part *= rate / events);
    }
    recover(&Observations::from_poisson_counts(counts).unwrap(), Rank::Any, &atoms)?;
    Ok("a histogram")
}

/// Groups of rows that are within half an event of their group's mean. That is less spread than Poisson's, so a group's likeliest mixture is
/// its pooled rate. Each row has a chance below 2⁻⁵⁰ under another group's term.
fn check_exposures(rng: &mut Rng) -> Checked<&'static str> {
    let unit = 10f64.powi(rng.i32(-90..90));
    let mut mean = 300.0 * 10f64.powf(3.0 * rng.f64());
    let mut rows = Vec::new();
    let mut atoms = Vec::new();
    for _ in 0..rng.usize(1..5) {
        let row = |_| {
            let time = 1.0 + rng.f64();
            ((mean * time).round() as usize, time * unit)
        };
        let group: Vec<_> = (0..1 + mean as usize % 12).map(row).collect();
        let events: usize = group.iter().map(|row| row.0).sum();
        let exposure: Rational = group.iter().map(|row| exact(row.1)).sum();
        atoms.push([Rational::from(events) / exposure, group.len().into()]);
        rows.extend(group);
        mean *= 3.0 + 5.0 * rng.f64();
    }
    rng.shuffle(&mut rows);
    recover(&Observations::from_exposures(rows).unwrap(), Rank::Any, &atoms)?;
    Ok("exposures")
}

fn check(seed: u64) -> Checked<&'static str> {
    let rng = &mut Rng::with_seed(seed);
    if rng.bool() { check_histogram(rng) } else { check_exposures(rng) }
}

#[test]
fn a_planted_poisson_mixture_is_the_likeliest() {
    super::run("events", 60, &[154, 717], check);
}
