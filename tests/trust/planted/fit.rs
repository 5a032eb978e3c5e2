//! The likeliest mixture.
//!
//! Let a mixture give k successes the chance `f[k]`, and let `G = Σ g[k]·B[k](p)` be zero at its chances. For the counts
//! `f[k]·(1 − g[k])` its gradient is `1 − G`. So it is the likeliest if G is nowhere negative, and the likeliest of its rank if G is tiny.

use bincp::limits::{MAX_ORDER, MAX_TRIALS};
use bincp::rug::{Float, Integer, Rational};
use bincp::*;
use fastrand::Rng;

use super::projection::{binomials, order};
use super::{answered, within_steps};
use crate::oracle::multiply;
use crate::{Checked, exact, require};

const MOST_STEPS: u64 = 100_000;

/// A chance, and how many of the observations have it.
pub type Atom = [Rational; 2];

/// Up to `most` chances that are multiples of `1/parts`, whose zeros need no more than this `degree` of G.
fn atoms(rng: &mut Rng, parts: i32, most: usize, degree: usize) -> Vec<Atom> {
    let count = rng.usize(1..=most.min(degree / 2).max(1));
    let mut places =
        if degree < 2 { vec![parts * rng.i32(0..2)] } else { rng.choose_multiple(0..=parts, count) };
    places.sort_unstable();
    places.into_iter().map(|place| [(place, parts).into(), rng.i32(1..10).into()]).collect()
}

/// `p − root`, as a form in `1 − p` and p.
fn factor(root: &Rational) -> Vec<Rational> {
    vec![-root.clone(), 1 - root.clone()]
}

/// The expected counts in so many `trials`.
fn expected(atoms: &[Atom], trials: usize) -> Vec<Float> {
    let part = |[chance, weight]: &Atom, k: usize| {
        let power = |x: Rational, n: usize| rug::ops::Pow::pow(Float::with_val(256, x), n as u32);
        power(chance.clone(), k) * power(1 - chance.clone(), trials - k) * weight
    };
    let count = |(k, ways): (usize, Rational)| {
        atoms.iter().fold(Float::new(256), |sum, atom| sum + part(atom, k)) * ways
    };
    binomials(trials).into_iter().enumerate().map(count).collect()
}

/// A histogram for which G has zeros at the `atoms` and `crossings`, and whose largest `|g[k]|` is `2^step`.
fn histogram(atoms: &[Atom], crossings: &[Rational], trials: usize, step: i32) -> Vec<Float> {
    let mut form = crossings.iter().fold(vec![1.into()], |form, place| multiply(&form, &factor(place)));
    for [chance, _] in atoms {
        let zero = match chance {
            end if *end == 0 => vec![0.into(), 1.into()],
            end if *end == 1 => vec![1.into(), 0.into()],
            inner => multiply(&factor(inner), &factor(inner)),
        };
        form = multiply(&form, &zero);
    }
    let form = multiply(&form, &binomials(trials + 1 - form.len()));
    let g: Vec<_> = form.into_iter().zip(binomials(trials)).map(|(c, ways)| c / ways).collect();
    let unit = g.iter().map(|g| g.clone().abs()).max().unwrap() >> step;
    expected(atoms, trials).into_iter().zip(g).map(|(count, g)| count * (1 - g / &unit)).collect()
}

pub fn recover(observations: &Observations, rank: Rank, atoms: &[Atom]) -> Checked<Mixture<f64>> {
    let named = |fault: String| format!("{fault}: {} trials, {rank:?}, {atoms:?}", observations.order());
    let found = answered(within_steps(Solver::<f64>::new(), MOST_STEPS).fit_with(observations, rank))
        .map_err(named)?;
    let terms = found.decomposition();
    let is_near = |found: &f64, planted: &Rational| (exact(found) - planted).abs() <= planted.clone() >> 36;
    let mut pairs = terms.nodes().iter().zip(terms.weights()).zip(atoms);
    require!(
        terms.rank() == atoms.len()
            && pairs.all(|((x, w), [chance, weight])| is_near(x, chance) && is_near(w, weight)),
        "{}",
        named(format!("the chances {:?} with the weights {:?}", terms.nodes(), terms.weights()))
    );
    require!(rank != Rank::Any || *found.gap() <= 1e-10 && !found.is_local(), "the gap {}", found.gap());
    Ok(found)
}

fn of_counts(counts: &[Float]) -> Observations {
    // Counts that small move no term, and would only send a long histogram beyond the range of a double.
    let count = |count: &Float| count.to_rational().filter(|_| count.to_f64() > 1e-40).unwrap_or_default();
    Observations::from_counts(counts.iter().map(count)).unwrap()
}

fn check_histogram(rng: &mut Rng, trials: usize) -> Checked<&'static str> {
    let atoms = atoms(rng, 12, 5, trials);
    let step = if rng.bool() { 0 } else { -rng.i32(0..20) };
    let counts = histogram(&atoms, &[], trials, step);
    if counts.iter().filter(|count| **count > 0).count() < atoms.len() {
        return Ok("too few outcomes to determine the weights");
    }
    let found = recover(&of_counts(&counts), Rank::Any, &atoms)?;
    let mut deviance = Float::new(256);
    for ((count, planted), found) in counts.iter().zip(expected(&atoms, trials)).zip(found.entries()) {
        require!((planted.to_f64() - found).abs() <= 1e-9 * found + 1e-300, "the expected count {found}");
        if *count > 0 {
            deviance += (count.clone() / planted).ln() * count * 2;
        }
    }
    require!(
        (deviance.to_f64() - found.deviance()).abs() <= 1e-9 * found.deviance() + 1e-20,
        "the deviance {}",
        found.deviance()
    );
    Ok("a histogram")
}

/// There are so many observations that either criterion pays for each planted term, and G is so small that it pays for no other.
fn check_rank(rng: &mut Rng, trials: usize) -> Checked<&'static str> {
    let trials = trials.max(4);
    let mut atoms = atoms(rng, 6, 3, trials - 2);
    atoms.iter_mut().for_each(|[_, weight]| *weight <<= 30);
    let crossings: Vec<Rational> =
        rng.choose_multiple(0..6, 2).iter().map(|j| (2 * j + 1, 12).into()).collect();
    let counts = histogram(&atoms, &crossings, trials, -20);
    let rank =
        rng.choice([Rank::AtMost(atoms.len()), Rank::AtMost(atoms.len()), Rank::Aic, Rank::Bic]).unwrap();
    recover(&of_counts(&counts), rank, &atoms)?;
    Ok(if rank == Rank::AtMost(atoms.len()) { "a chosen rank" } else { "a criterion" })
}

/// Rows of a few trials, with just the counts that the mixture expects for each number of them. Nothing is likelier than that.
fn check_short_rows(rng: &mut Rng) -> Checked<&'static str> {
    let parts = rng.i32(2..5);
    let most = rng.usize(2..=8 - parts as usize);
    let mut atoms = atoms(rng, parts, 3, most);
    let mut rows = Vec::new();
    let mut copies = 0;
    for trials in (0..=most).filter(|&trials| trials == most || rng.bool()) {
        let scale = parts.pow(trials as u32);
        for (successes, count) in expected(&atoms, trials).into_iter().enumerate() {
            let count: Integer = (count * scale).to_integer().unwrap();
            rows.extend(std::iter::repeat_n((successes, trials), count.to_usize().unwrap()));
        }
        copies += scale;
    }
    atoms.iter_mut().for_each(|[_, weight]| *weight *= copies);
    recover(&Observations::from_trials(rows).unwrap(), Rank::Any, &atoms)?;
    Ok("short rows")
}

/// Groups of rows that are within one success of their group's chance. That is less spread than a binomial has, so a group's
/// likeliest mixture is its pooled chance. The groups are so far apart that each has a chance below 2⁻⁵⁰ under another's term.
fn check_long_rows(rng: &mut Rng, most: usize) -> Checked<&'static str> {
    let centres: &[f64] = match most {
        ..120 => &[0.2 + 0.6 * rng.f64()],
        120..800 => &[0.1, 0.85],
        _ => &[0.0, 0.2, 0.45, 0.7, 1.0],
    };
    let mut rows = Vec::new();
    let mut atoms = Vec::new();
    for centre in centres {
        let row = |trials: usize| ((centre * trials as f64).round() as usize, trials);
        let lengths = (0..rng.usize(..12)).map(|_| rng.usize(most / 2..=most));
        let group: Vec<_> = lengths.chain([most]).map(row).collect();
        let successes: usize = group.iter().map(|row| row.0).sum();
        let trials: usize = group.iter().map(|row| row.1).sum();
        atoms.push([(successes, trials).into(), group.len().into()]);
        rows.extend(group);
    }
    rng.shuffle(&mut rows);
    recover(&Observations::from_trials(rows).unwrap(), Rank::Any, &atoms)?;
    Ok("long rows")
}

fn check(seed: u64) -> Checked<&'static str> {
    let rng = &mut Rng::with_seed(seed);
    let trials = order(rng, seed, MAX_ORDER);
    match rng.u8(..8) {
        _ if trials == MAX_ORDER && seed % 20_000 < 10_000 => check_long_rows(rng, trials),
        _ if trials == MAX_ORDER => check_histogram(rng, trials),
        0 if trials > 12 => check_long_rows(rng, 4 * trials),
        1 if trials > 12 => {
            let most = MAX_TRIALS >> rng.u32(..20);
            check_long_rows(rng, most)
        }
        0 | 1 => check_short_rows(rng),
        2 | 3 if trials <= 32 => check_rank(rng, trials),
        _ => {
            let trials = trials - rng.usize(..2);
            check_histogram(rng, trials)
        }
    }
}

#[test]
fn a_planted_mixture_is_the_likeliest() {
    super::run("fit", 200, &[682, 1516], check);
}
